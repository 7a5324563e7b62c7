import { expect } from 'vitest';
import { assign } from '../../../compiler/ir/body.js';
import { binary, concat, mux, ref, resize, slice, unary } from '../../../compiler/ir/build.js';
import type { Signal } from '../../../compiler/ir/design.js';
import type { BinaryOp, Expr, UnaryOp } from '../../../compiler/ir/expression.js';
import type { Step, Test } from '../../../compiler/ir/program.js';
import { runTest } from '../../../runtime/simulator/run.js';
import { Random } from '../../support/random.js';
import { run, scratchFolder, testWith } from '../../support/tools.js';

const UNARY = { not: '~', neg: '-', andr: '&', orr: '|', xorr: '^' };
// prettier-ignore
const BINARY = {
  add: '+', sub: '-', mul: '*', and: '&', or: '|', xor: '^', shl: '<<', lshr: '>>',
  eq: '==', ne: '!=', ult: '<', ule: '<=', ugt: '>', uge: '>=',
};
const SIGNED = { slt: '<', sle: '<=', sgt: '>', sge: '>=', ashr: '>>>' };
const DIVISIONS = { udiv: 'a / b', urem: 'a % b', sdiv: '$signed(a) / $signed(b)', srem: '$signed(a) % $signed(b)' };

function operators(width: number): [Expr, string][] {
  const [a, b, c] = [ref({ name: 'a', width }), ref({ name: 'b', width }), ref({ name: 'c', width: 1 })];
  const table = (ops: object, make: (op: string, text: string) => [Expr, string]) =>
    Object.entries(ops).map(([op, text]) => make(op, text));
  return [
    ...table(UNARY, (op, text) => [unary(op as UnaryOp, a), `${text}a`]),
    ...table(BINARY, (op, text) => [binary(op as BinaryOp, a, b), `a ${text} b`]),
    ...table(SIGNED, (op, text) => [binary(op as BinaryOp, a, b), `$signed(a) ${text} $signed(b)`]),
    // The language, unlike Verilog, defines division by zero.
    ...table(DIVISIONS, (op, text) => [binary(op as BinaryOp, a, b), `b === 0 && ^a !== 1'bx ? 0 : {${text}}`]),
    [concat([b, slice(a, 1, 1)]), '{b, a[1]}'],
    [resize(a, width + 2), 'a'],
    [resize(a, width + 2, true), '$signed(a)'],
    // Icarus keeps a `z` that both arms share, where the standard's table gives `x`.
    [mux(c, a, b), `c === 1'b0 || c === 1'b1 ? (c ? a : b) : ~(~(c ? a : b))`],
  ];
}

function bits(digits: string): Expr {
  const mask = (letter: string) => BigInt(`0b${[...digits].map((digit) => Number(digit === letter)).join('')}`);
  return { op: 'const', width: digits.length, value: mask('1'), unknown: mask('x'), floating: mask('z') };
}

async function ourLines(width: number, cases: readonly string[][]) {
  const results = operators(width).map(([value], index) => ({ name: `y${index}`, width: value.width, value }));
  const inputs = Object.entries({ a: width, b: width, c: 1, clk: 1, rst: 1 }).map(([name, width]): Signal => ({
    name,
    width,
    kind: 'wire',
    port: 'input',
  }));
  const print: Step = {
    kind: 'print',
    text: results.flatMap((result) => [{ format: 'bin', value: ref(result) }, ' ']),
  };
  const module = {
    name: 'Top',
    signals: [...inputs, ...results.map(({ name, width }): Signal => ({ name, width, kind: 'wire', port: 'output' }))],
    processes: [{ kind: 'combinational' as const, body: results.map(({ name, value }) => assign(name, value)) }],
    memories: [],
    instances: [],
    enums: [],
  };
  const body = cases.flatMap((values): Step[] => [
    ...values.map((digits, index) => assign('abc'[index], bits(digits))),
    { kind: 'call', callee: 'show', args: [], results: [] },
  ]);
  const show = {
    name: 'show',
    parameterCount: 0,
    variables: [],
    resultWidths: [],
    depth: 1,
    body: [print, { kind: 'return', values: [] }],
  };
  const test = {
    name: 'tables',
    design: { top: 'Top', modules: [module] },
    clocks: [{ signal: 'clk', picoseconds: 10 }],
    reset: 'rst',
    program: { variables: [], body, procedures: [show], hostFunctions: [] },
    maxCycles: 1,
  } as Test;
  const lines: string[] = [];
  await runTest(test, { fourState: true, onPrint: ({ text }) => lines.push(text) });
  return lines;
}

function icarusLines(width: number, cases: readonly string[][]) {
  const all = operators(width);
  const text = [
    `module top; reg [${width - 1}:0] a, b; reg c;`,
    ...all.map(([{ width }], index) => `reg [${width - 1}:0] y${index};`),
    'task show; begin',
    ...all.map(([, verilog], index) => `y${index} = ${verilog}; $write("%b ", y${index});`),
    '$display; end endtask initial begin',
    ...cases.map(([a, b, c]) => `a = ${width}'b${a}; b = ${width}'b${b}; c = 1'b${c}; show;`),
    'end endmodule',
  ].join('\n');
  const folder = scratchFolder([{ path: 'top.v', text }]);
  expect(run('iverilog', ['-o', 'top', 'top.v'], folder).stderr).toBe('');
  return run('vvp', ['-n', 'top'], folder).stdout.split('\n').slice(0, -1);
}

async function compare(width: number, cases: readonly string[][]) {
  const named = (lines: string[]) =>
    lines.flatMap((line, row) =>
      operators(width).map(([{ op }], index) => `${op}(${cases[row]}) = ${line.split(' ')[index]}`),
    );
  const [ours, theirs] = [named(await ourLines(width, cases)), named(icarusLines(width, cases))];
  expect(ours).toHaveLength(cases.length * operators(width).length);
  expect(
    ours.flatMap((line, index) => (line === theirs[index] ? [] : [`${line}, not ${theirs[index]}`])).slice(0, 8),
  ).toEqual([]);
}

const DIGITS = [...'01xz'];

testWith(['iverilog'], 'every operator matches Icarus on all two-bit operands', () => {
  const words = DIGITS.flatMap((high) => DIGITS.map((low) => high + low));
  return compare(
    2,
    words.flatMap((a) => words.flatMap((b) => DIGITS.map((c) => [a, b, c]))),
  );
});

testWith(['iverilog'], 'every operator matches Icarus on wide operands', () => {
  const random = new Random('four states');
  const word = () => {
    const noise = random.pick([0, 0, 0.02, 0.3]);
    return [...random.bits(40).toString(2).padStart(40, '0')]
      .map((digit) => (random.chance(noise) ? random.pick(['x', 'z']) : digit))
      .join('');
  };
  return compare(
    40,
    Array.from({ length: 150 }, () => [word(), word(), random.pick(DIGITS)]),
  );
});
