import { symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { compileModel } from '../../../compiler/backends/software/model.js';
import { codeSize } from '../../../compiler/backends/software/walk.js';
import { findProgram } from '../../../runtime/files/find.js';
import { simulate } from '../../../runtime/simulator/simulation.js';
import { tryDesigns } from '../../random/trial.js';
import { compileText } from '../../support/hdl.js';
import { LONG, scratchFolder, testWith } from '../../support/tools.js';
import { recordReference } from '../hdl/reference.js';
import { checkAgainstEvaluator } from './agreement.js';
import { checkBench } from './standalone/replay.js';
import { SANITISED } from './standalone/support.js';
import { EDGE_WIDTHS, EdgeValues, wideDesign } from './wide-design.js';

// The reference evaluator works these out with BigInt.
const recorded = (width: number) => recordReference('Wide', wideDesign(width), new EdgeValues(width), ['clk'], 200);

describe('wide arithmetic agrees with BigInt on the JS engine', () => {
  const check = (width: number, rounds: number, speedups = {}) =>
    checkAgainstEvaluator(wideDesign(width), new EdgeValues(width), undefined, rounds, speedups);

  test('at 64 bits', () => check(64, 40));

  test.each(EDGE_WIDTHS)('at %i bits', LONG, (width) => check(width, 150));

  test('with its steps switched off', LONG, () => {
    check(64, 150, { parityTables: false, narrowProducts: false, lazyComparisons: false, blendChoices: false });
  });

  test('in quotients of every size', LONG, () => {
    const random = new EdgeValues('quotients');
    const { design } = compileText(`module Top
  input a, b: UInt(64)
  output q = a / b
  output r = a % b
end`);
    const simulation = simulate(design!);
    for (let round = 0; round < 3000; round++) {
      const b = random.bits(random.between(1, 64)) || 1n;
      // A guess is likeliest to be wrong next to a multiple.
      const a = BigInt.asUintN(64, (random.bits(64) / b) * b + BigInt(random.between(-1, 1)));
      simulation.set('a', a).set('b', b);
      if (simulation.bits('q') !== a / b || simulation.bits('r') !== a % b) expect.fail(`${a} / ${b}`);
    }
  });
});

describe('each step acts:', () => {
  const sizeOf = (body: string, speedups = {}) => {
    const { design } = compileText(`require "std/coding"\nmodule Top\n${body}\nend`);
    return codeSize(compileModel(design!, { speedups }).routines.flatMap((routine) => routine.body));
  };

  test('a CRC is looked up', LONG, () => {
    const crc = 'input state, data: UInt(32)\noutput y = crc_update(CRC32, state, data)';
    expect(sizeOf(crc)).toBeLessThan(sizeOf(crc, { parityTables: false }) / 4);
  });

  test('a sorter has no branches', () => {
    const { design } = compileText('module Top\ninput x: Vec(4, UInt(16))\noutput y = x.sort\nend');
    const choices = (blendChoices: boolean) =>
      JSON.stringify(compileModel(design!, { speedups: { blendChoices } }).routines).split('"select"').length - 1;
    expect([choices(true), choices(false) > 0]).toEqual([0, true]);
  });

  test('long words need no carries', () => {
    const sum = 'input a, b, c: UInt(64)\noutput y = a *% b +% c';
    expect(sizeOf(sum, { longWords: true })).toBeLessThan(sizeOf(sum) - 20);
  });
});

describe('long words', () => {
  testWith(['clang'], 'agree with BigInt at the edges of words, with clang', () => {
    for (const width of EDGE_WIDTHS) checkBench(recorded(width), 'c', width === 64 ? ['-O2'] : [], 'clang');
  });

  testWith(['gcc'], 'have no undefined behaviour', () => checkBench(recorded(64), 'c', SANITISED));

  testWith(['gcc'], 'need neither a 128-bit type nor a known order of bytes', () => {
    checkBench(recorded(128), 'c', ['-U__SIZEOF_INT128__', '-U__BYTE_ORDER__']);
  });

  testWith(['clang'], 'the C engine agrees with the judge of the random designs, with clang', async () => {
    const folder = scratchFolder();
    symlinkSync(findProgram('clang')!, join(folder, 'cc'));
    vi.stubEnv('PATH', `${folder}${delimiter}${process.env.PATH}`);
    onTestFinished(() => void vi.unstubAllEnvs());
    const { faults, ran } = await tryDesigns([5, 31, 35], () => ['c-engine']);
    expect(faults).toEqual([]);
    expect(ran).toHaveLength(3);
  });
});
