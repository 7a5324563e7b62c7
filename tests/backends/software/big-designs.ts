import { assign } from '../../../compiler/ir/body.js';
import { binary, constant, mux, ref, slice } from '../../../compiler/ir/build.js';
import type { Design, Instance, Module, Process, Signal } from '../../../compiler/ir/design.js';
import type { Statement } from '../../../compiler/ir/statement.js';

// Low designs of any size. Each has an input `x` and an output `y`, of 32 bits.

const wire = (name: string, port?: Signal['port'], width = 32): Signal => ({
  name,
  width,
  kind: 'wire',
  port,
  path: [name],
});
const register = (name: string): Signal => ({ ...wire(name), kind: 'register' });
const [clk, x, y] = [wire('clk', 'input', 1), wire('x', 'input'), wire('y', 'output')];
const many = <T>(count: number, make: (index: number) => T) => Array.from({ length: count }, (_, index) => make(index));
const logic = (body: Statement[]): Process => ({ kind: 'combinational', body });
const clocked = (body: Statement[]): Process => ({ kind: 'clocked', clock: 'clk', edge: 'rise', onReset: [], body });

function moduleOf(name: string, signals: Signal[], processes: Process[], instances: Instance[] = []): Module {
  return { name, signals: [clk, x, y, ...signals], memories: [], instances, processes, enums: [] };
}

const designOf = (...modules: Module[]): Design => ({ top: 'Top', modules });

/** Each register takes one more than the register before it had. */
export function registerChain(count: number) {
  const stages = many(count, (index) => register(`r${index}`));
  const body = stages.map(({ name }, index) =>
    assign(name, binary('add', ref(stages[index - 1] ?? x), constant(32, 1))),
  );
  return designOf(moduleOf('Top', stages, [clocked(body), logic([assign('y', ref(stages[count - 1]))])]));
}

/** Each wire is the one before it plus `x`, unless `x` is its position: then it is zero. */
export function wireChain(count: number) {
  const wires = many(count, (index) => wire(`w${index}`));
  const body = wires.map(({ name }, index) => {
    const sum = binary('add', index > 0 ? ref(wires[index - 1]) : constant(32, 0), ref(x));
    return assign(name, mux(binary('eq', ref(x), constant(32, index)), constant(32, 0), sum));
  });
  return designOf(moduleOf('Top', wires, [logic([...body, assign('y', ref(wires[count - 1]))])]));
}

/** A row of instances, each a `registerChain` of `depth`. */
export function instanceChain(count: number, depth: number) {
  const links = many(count, (index) => wire(`w${index}`));
  const instances = links.map(({ name }, index) => ({
    name: `u${index}`,
    module: 'Stage',
    inputs: [
      { port: 'clk', value: ref(clk) },
      { port: 'x', value: ref(links[index - 1] ?? x) },
    ],
    outputs: [{ port: 'y', signal: name }],
  }));
  const stage = { ...registerChain(depth).modules[0], name: 'Stage' };
  return designOf(stage, moduleOf('Top', links, [logic([assign('y', ref(links[count - 1]))])], instances));
}

/** A register that takes `x` times three for each `x` below `count`, through one long `case` or `if`. */
export function longChoice(count: number, kind: 'case' | 'if') {
  const held = register('held');
  const arms = many(count, (index) => ({
    patterns: [{ value: BigInt(index) }],
    condition: binary('eq', ref(x), constant(32, index)),
    body: [assign('held', binary('add', ref(x), constant(32, 2 * index)))],
  }));
  const choice: Statement = { kind, subject: ref(x), arms, otherwise: [] };
  return designOf(moduleOf('Top', [held], [clocked([choice]), logic([assign('y', ref(held))])]));
}

/** A register that takes how many of the low bits of `x`, counted round and round, are 1, through nested conditions. */
export function deepNesting(depth: number) {
  const held = register('held');
  const nested = (level: number): Statement[] => {
    const note = assign('held', constant(32, level));
    if (level === depth) return [note];
    return [
      note,
      { kind: 'if', arms: [{ condition: slice(ref(x), level % 32, 1), body: nested(level + 1) }], otherwise: [] },
    ];
  };
  return designOf(moduleOf('Top', [held], [clocked(nested(0)), logic([assign('y', ref(held))])]));
}
