import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Terms } from '../../../compiler/backends/smt/terms.js';
import { BINARY_OPS, isComparison, UNARY_OPS } from '../../../compiler/ir/expression.js';
import { Gates } from '../../../runtime/prover/pdr/gates.js';
import { prove } from '../../../runtime/prover/prove.js';
import type { ProofOptions } from '../../../runtime/prover/prove.js';
import { compileText, sound } from '../../support/hdl.js';
import { Random } from '../../support/random.js';
import { scratchFolder, testWith } from '../../support/tools.js';
import { judgeProver } from './judge/trial.js';

const TWINS = 'input en: Bool\nreg a, b: UInt(4) = 0\n[a, b] := [a + 1, b + 1] if en\n';

async function decide(body: string, options: ProofOptions = {}, keys = ', prove: true') {
  const [proof] = sound(compileText(`formal "case", depth: 2${keys} do\n${body}\nend`)).proofs;
  const { passed, claims } = await prove(proof, { solver: 'z3', yosys: 'yosys', ...options });
  return { passed, claims, verdicts: claims.map(({ verdict }) => verdict) };
}

test('the gates of every operator give its value', () => {
  const random = new Random('gates');
  const terms = new Terms();
  for (const op of [...BINARY_OPS, ...UNARY_OPS]) {
    const width = random.between(3, 9);
    const count = (UNARY_OPS as readonly string[]).includes(op) ? 1 : 2;
    const size = isComparison(op) || /^(and|or|xor)r$/.test(op) ? 1 : width;
    const variables = ['a', 'b'].slice(0, count).map((name) => terms.variable(name, width));
    const gates = new Gates();
    const outputs = gates.bitsOf(terms.apply(op, size, variables));
    for (let trial = 0; trial < 40; trial++) {
      const values = variables.map(() => terms.constant(width, random.bits(width)));
      const levels = [0];
      const levelOf = (literal: number) => levels[literal >> 1] ^ (literal & 1);
      variables.forEach((variable, which) => {
        for (const [bit, literal] of gates.bitsOf(variable).entries())
          levels[literal >> 1] = Number((values[which].value! >> BigInt(bit)) & 1n);
      });
      for (const [gate, [left, right]] of gates.ands) levels[gate >> 1] = levelOf(left) & levelOf(right);
      expect(BigInt(`0b${outputs.map(levelOf).reverse().join('')}`), op).toBe(terms.apply(op, size, values).value);
    }
  }
});

testWith(['z3'], 'the Yosys that comes with hdlc proves what induction leaves bounded', async () => {
  const body = `${TWINS}assert a != 9 || b == 9`;
  expect(await decide(body, { pdr: false })).toMatchObject({ passed: false, verdicts: ['bounded'] });
  expect(await decide(body, { yosys: undefined })).toMatchObject({ passed: true, verdicts: ['proved'] });
});

testWith(['z3', 'yosys'], 'a failure beyond the depth fails only a block that must be proved', async () => {
  const body = `${TWINS}assert a != 9`;
  const [strict, lenient] = [await decide(body), await decide(body, {}, '')];
  expect(strict).toMatchObject({ passed: false, verdicts: ['failed'] });
  expect(lenient).toMatchObject({ passed: true, verdicts: ['bounded'] });
  expect(strict.claims[0].example!.failure!.cycle).toBe(strict.claims[0].example!.step);
  expect(lenient.claims[0].example!.step).toBeGreaterThanOrEqual(10);
});

testWith(['z3', 'yosys'], 'a claim that only pdr proves is still found vacuous', async () => {
  expect((await decide(`input x: Bool\n${TWINS}assert x if a == 9 && b == 3`)).verdicts).toEqual(['vacuous']);
});

testWith(['z3', 'yosys'], 'pdr follows a memory that is an array', async () => {
  const body = 'input at: UInt(6)\nmem m: Vec(40, UInt(2)) = [1]\nreg n: UInt(3) = 0, init: 0\nn := n + 1\n';
  expect((await decide(`${body}m[at] := 2 if n == 5\nassert m[33] != 3\nassert m[34] != 2`)).verdicts).toEqual([
    'proved',
    'failed',
  ]);
});

testWith(['z3'], 'an invariant that the solver does not confirm proves nothing', async () => {
  const yosys = join(scratchFolder([{ path: 'yosys', text: '#!/bin/sh\necho Property proved\n' }]), 'yosys');
  chmodSync(yosys, 0o755);
  expect((await decide(`${TWINS}assert a != 9`, { yosys })).verdicts).toEqual(['bounded']);
});

testWith(['z3', 'yosys'], 'pdr settles the claims of random designs as exhaustive simulation does', async () => {
  const seen = new Set<string>();
  for (let seed = 0; seed < 4; seed++) {
    const { source, verdicts, faults } = await judgeProver(seed, 'z3', { yosys: 'yosys' });
    expect(faults, source).toEqual([]);
    for (const verdict of verdicts) seen.add(verdict);
  }
  expect([...seen]).toEqual(expect.arrayContaining(['proved', 'late']));
});
