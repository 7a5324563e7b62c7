import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { smtScript } from '../../../compiler/backends/smt/index.js';
import { emit } from '../../../compiler/emit.js';
import { prove } from '../../../runtime/prover/prove.js';
import type { ProofResult } from '../../../runtime/prover/prove.js';
import { runTest } from '../../../runtime/simulator/run.js';
import { compileFile, compileText, sound } from '../../support/hdl.js';
import { LONG, ROOT, run, scratchFolder, testWith } from '../../support/tools.js';

const CASES = 'tests/runtime/prover/cases.hdl';
const LINES = readFileSync(join(ROOT, CASES), 'utf8').split('\n');

function proofOf(body: string, options = '') {
  return sound(compileText(`formal "case"${options} do\n${body}\nend`)).proofs[0];
}

function verdictsByLine({ claims }: ProofResult) {
  const lines = new Map<number, string[]>();
  for (const { at, verdict } of claims) lines.set(at!.line, [...(lines.get(at!.line) ?? []), verdict].sort());
  return lines;
}

describe.each(['z3', 'cvc5'])('with %s', (solver) => {
  for (const proof of sound(compileFile(CASES)).proofs) {
    testWith([solver], proof.name, async () => {
      const result = await prove(proof, { solver, pdr: false });
      const verdicts = verdictsByLine(result);
      const end = LINES.findIndex(
        (text, index) =>
          index >= proof.at!.line && /^ {0,2}end$/.test(text) && !LINES[index + 1]?.trim().match(/^(?!end)./),
      );
      for (let line = proof.at!.line; line <= end; line++)
        if (LINES[line - 1].includes(' # ')) expect(verdicts.has(line), LINES[line - 1]).toBe(true);
      for (const [line, found] of verdicts)
        expect(`${LINES[line - 1].split(' # ')[0]} # ${found.join(' ')}`).toBe(LINES[line - 1]);
      expect(result.flaw).toBeUndefined();
      expect(result.passed).toBe(
        [...verdicts.values()].flat().every((verdict) => !['failed', 'spurious', 'unreached'].includes(verdict)),
      );
    });
  }
});

test('the solver that comes with hdlc proves, covers, and finds a claim vacuous', async () => {
  const body = 'input a: UInt(4)\nassume a < 3\nassert a + a < 5\ncover a == 2\nassert a == 9 if a > 7';
  const { claims } = await prove(proofOf(body, ', depth: 2'));
  expect(claims.map(({ verdict }) => verdict).sort()).toEqual(['proved', 'reached', 'vacuous']);
});

test('the solver that comes with hdlc decides the conformance cases', LONG, async () => {
  for (const [file, passes] of [
    ['holds', true],
    ['fails', false],
  ] as const) {
    for (const proof of sound(compileFile(`tests/conformance/formal/${file}.hdl`)).proofs) {
      const { claims } = await prove(proof);
      expect(new Set(claims.map(({ verdict }) => verdict.replace('reached', 'proved')))).toEqual(
        new Set([passes ? 'proved' : 'failed']),
      );
    }
  }
});

testWith(['z3'], 'the test that is written for a failure fails in the same way', async () => {
  const body = `
    input s: SFixed(2, 2)
    input mode: Mode
    input other: Clock if two
    seen = two ? unsafe_crossing(domain(clock: other) { delay(s, 2, reset: 0) }) : delay(s, 2, reset: 0)
    assert seen != -1.25 || mode != Mode.on, "it can be \\#{#{seen}}"`;
  const source = `enum Mode\n  off\n  idle\n  on\nend\n[false, true].each do |two|\n  formal "clocks \\"#{two}\\"" do${body}\n  end\nend\n`;
  const path = join(scratchFolder([{ path: 'design.hdl', text: source }]), 'trace.hdl');
  for (const proof of sound(compileText(source)).proofs) {
    const [{ example }] = (await prove(proof, { solver: 'z3' })).claims;
    const { failure } = await runTest(sound(compileText(example!.source('design.hdl'), {}, path)).tests[0]);
    expect(example!.isPlain).toBe(true);
    expect(failure?.message).toContain('it can be #{-1.25}');
  }
});

testWith(['z3'], 'a trace that needs unknown state says so, and one that need not does not', async () => {
  const { claims } = await prove(proofOf('input x: UInt(4)\nreg r: UInt(4)\nassert r != 3\nassert r + x != 3'), {
    solver: 'z3',
  });
  expect(claims.map(({ example }) => example!.isPlain)).toEqual([false, true]);
});

testWith(['z3'], 'bounded does not pass under prove: true', async () => {
  const body = 'reg n: UInt(8) = 0\nn := n + 1\nassert n != 200';
  expect(await prove(proofOf(body), { solver: 'z3', pdr: false })).toMatchObject({
    passed: true,
    claims: [{ verdict: 'bounded' }],
  });
  expect(await prove(proofOf(body, ', prove: true'), { solver: 'z3', pdr: false })).toMatchObject({
    passed: false,
    claims: [{ verdict: 'bounded' }],
  });
});

testWith(['z3'], 'assumptions that nothing can meet fail, at once or later', async () => {
  const never = await prove(proofOf('input x: UInt(4)\nassume x > 9\nassume x < 3\nassert x == 5'), { solver: 'z3' });
  const later = await prove(proofOf('reg n: UInt(4) = 0\nn := n + 1\nassume n < 5\nassert n != 9'), { solver: 'z3' });
  expect(never).toMatchObject({
    passed: false,
    flaw: 'nothing can meet the assumptions, so they would prove anything',
  });
  expect(later).toMatchObject({ passed: false, flaw: expect.stringContaining('for 6 cycles') });
});

testWith(['z3'], 'clocks that never settle are refused', async () => {
  const body =
    'input go: Bool\nwire tick: Bool\nup = domain(clock: tick.as(Clock), reset: nil) { reg a: Bool; a := !a; a }\ndown = domain(clock: tick.as(Clock), edge: :fall, reset: nil) { reg b: Bool; b := !b; b }\ntick := go && up == down\nassert go || !tick';
  expect(await prove(proofOf(body), { solver: 'z3' })).toMatchObject({
    passed: false,
    flaw: expect.stringContaining('keep firing'),
  });
});

testWith(['z3'], 'a time-out is unknown, and the solver goes on to the next claim', async () => {
  const body =
    'input a, b: UInt(64)\nassert a < 2 || b < 2 || a * b != 170141183460469231731687303715884105727\nassert a + b >= a';
  const result = await prove(proofOf(body, ', depth: 1'), { solver: 'z3', timeoutSeconds: 1.5 });
  expect(result).toMatchObject({
    passed: false,
    claims: [{ verdict: 'unknown', passed: false }, { verdict: 'proved' }],
  });
});

testWith(['true'], 'a program that is no solver is an error', async () => {
  await expect(prove(proofOf('input a: Bool\nassert a'), { solver: 'true' })).rejects.toThrow(
    'ended without an answer',
  );
});

test('other keys are kept as parameters', () => {
  const { parameters } = proofOf('', ', engine: {name: "pdr", runs: [1, 2.5]}');
  expect(parameters).toEqual([
    {
      key: 'engine',
      value: {
        entries: [
          { key: 'name', value: 'pdr' },
          { key: 'runs', value: [1n, 2.5] },
        ],
      },
    },
  ]);
});

testWith(['z3', 'cvc5'], 'the script that is written out gives the same answers', () => {
  const text = smtScript(sound(compileFile(CASES)).proofs[0]);
  const folder = scratchFolder([{ path: 'proof.smt2', text }]);
  for (const [solver, ...args] of [['z3'], ['cvc5', '--incremental']]) {
    expect(run(solver, [...args, 'proof.smt2'], folder).stdout.match(/^(un)?sat$/gm)).toEqual([
      'unsat',
      'sat',
      'unsat',
      'sat',
      'unsat',
      'unsat',
    ]);
  }
});

const JUDGED: [string, boolean][] = [
  ['n := n == 9 ? 0 : n + 1 if x[0]\nassert n < 10', true],
  ['n := n == 10 ? 0 : n + 1 if x[0]\nassert n < 10', false],
  ['assume x < 3\nn := n >= 8 ? 0 : n + x\nassert n <= 9', true],
  ['assume x < 4\nn := n >= 8 ? 0 : n + x\nassert n <= 9', false],
  ['n := x\nassert n.signed / x.signed * x.signed + n.signed % x.signed == n.signed if x != 0', true],
  ['n := x\nassert n / x == 0 || x != 0', true],
  ['n := x\nassert n.signed >> x < 0 if n[3] && x > 2 && n != 9 || n == 7', false],
];

for (const [body, holds] of JUDGED) {
  testWith(
    ['yosys', 'z3'],
    `Yosys agrees that this ${holds ? 'holds' : 'fails'}: ${body.replaceAll('\n', '; ')}`,
    async () => {
      const { design, proofs } = sound(
        compileText(
          `module Top\ninput x: UInt(4)\noutput reg n: UInt(4) = 0\n${body}\nend\nformal "top", depth: 14 do\nTop.new\nend`,
        ),
      );
      const script =
        'read_verilog -formal Top.v; prep -top Top; sat -seq 15 -set-at 1 rst 1 -set-assumes -prove-asserts -set-init-zero';
      const { stdout } = run('yosys', ['-p', script], scratchFolder(await emit(design!, 'verilog')));
      expect(/SAT proof finished.*(SUCCESS|FAIL)/.exec(stdout)?.[1]).toBe(holds ? 'SUCCESS' : 'FAIL');
      expect((await prove(proofs[0], { solver: 'z3' })).passed).toBe(holds);
    },
  );
}
