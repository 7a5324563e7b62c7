// Random fields of `format`, on signals of random types.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { compileText, passTests } from '../support/hdl.js';
import { Random } from '../support/random.js';

const VALUES = 8;

function randomField(random: Random) {
  const letter = random.pick([...'ddxxXobBfs']);
  const flags = [...(letter === 's' ? '-' : '-+ #00')].filter(() => random.chance(0.25)).join('');
  const precision = letter !== 's' && random.chance(0.3) ? `.${random.between(0, 9)}` : '';
  const template = `<%${flags}${random.chance(0.7) ? random.between(1, 24) : ''}${precision}${letter}>`;
  // A `Float` of Ruby's holds these few bits exactly.
  const isFraction = 'fs'.includes(letter) && random.chance(0.7);
  const width = random.pick(isFraction || letter === 'f' ? [4, 7, 12] : [1, 3, 8, 13, 32, 33, 70]);
  const [signed, fraction] = [random.chance(0.5), isFraction ? random.between(1, 4) : 0];
  const type = `${signed ? 'S' : 'U'}Fixed(${width - fraction}, ${fraction})`;
  const values = Array.from({ length: VALUES }, () => {
    const raw = signed ? BigInt.asIntN(width, random.bits(width)) : random.bits(width);
    const number = Number(raw) / 2 ** fraction;
    return letter === 'f' ? number.toFixed(4) : String(fraction ? number : raw);
  });
  return { template, type, values };
}

/** A module that prints some fields of its inputs, with a test; and the same calls on constants, which are also Ruby. */
export function randomFormats(seed: number) {
  const random = new Random(seed);
  const fields = Array.from({ length: 12 }, () => randomField(random));
  const rounds = Array.from({ length: VALUES }, (_, round) => round);
  const lines = [
    'module Formats',
    ...fields.flatMap(({ template, type }, n) => [`input x${n}: ${type}`, `puts format("${template}", x${n})`]),
    'end',
    'test "formats" do',
    'dut = Formats.new',
    ...rounds.flatMap((round) => [...fields.map(({ values }, n) => `dut.x${n} := ${values[round]}`), 'step']),
    'end',
  ];
  const calls = rounds.flatMap((round) =>
    fields.map(({ template, values }) => `puts format("${template}", ${values[round]})\n`),
  );
  return { text: `${lines.join('\n')}\n`, calls: calls.join('') };
}

export async function checkFormats(seed: number, judge: 'constants' | 'ruby') {
  const { text, calls } = randomFormats(seed);
  const wanted =
    judge === 'ruby'
      ? execFileSync('ruby', { input: calls, encoding: 'utf8' })
      : await passTests(compileText(`test "constants" do\n${calls}end`));
  const labelled = (printed: string) => printed.split('\n').map((line, n) => `${calls.split('\n')[n]}: ${line}`);
  assert.deepEqual(labelled(await passTests(compileText(text))), labelled(wanted));
}
