// Verilog leaves state with no reset and no power-on value unknown. Synthesis may then start it at whatever is cheapest,
// so a bit that is only ever set becomes a constant one, where a test sees zero until it is set.
import { mask } from '../../ir/bits.js';
import { readsOf } from '../../ir/body.js';
import type { Design, Module } from '../../ir/design.js';
import type { Expr } from '../../ir/expression.js';
import { clockedProcesses, hasUnresetRegister } from '../../ir/process.js';
import type { Statement } from '../../ir/statement.js';
import { bodiesOf, forEachStep } from '../../ir/traverse.js';
import { warningAt } from '../../source/diagnostic.js';
import type { Diagnostic } from '../../source/diagnostic.js';
import { getOrAdd } from '../../source/maps.js';
import { withoutModels } from '../hdl/boxes.js';

/** Masks of the bits that may be given a constant one, and of those that may be given a zero. */
interface Given {
  readonly set: bigint;
  readonly cleared: bigint;
}

const NOTHING: Given = { set: 0n, cleared: 0n };

export function zeroStartWarnings(design: Design): Diagnostic[] {
  if (!design.modules.some(hasStateWithoutStart)) return [];
  const warnings = withoutModels(design).modules.flatMap((module) => {
    if (!hasStateWithoutStart(module)) return [];
    const given = givenIn(module);
    return [...module.signals, ...module.memories].flatMap((state) => {
      const { set, cleared } = given.get(state.name) ?? NOTHING;
      const isDeclared = 'depth' in state || state.path !== undefined;
      if (!isDeclared || state.init !== undefined || (set & ~cleared) === 0n) return [];
      const part = (set & ~cleared) === mask(state.width) ? '' : 'a bit of ';
      const message = `${part}\`${state.name}\` is only ever set, so synthesis of the Verilog may make it a constant one`;
      const hint = 'depth' in state ? 'write `= []` after its type' : 'give it a reset value, or write `, init: 0`';
      return warningAt(state.at, 'zero-start', message, { hint: `to start it at zero as a test does, ${hint}` });
    });
  });
  return [...new Map(warnings.map((warning) => [JSON.stringify(warning.span), warning])).values()];
}

function hasStateWithoutStart(module: Module): boolean {
  return hasUnresetRegister(module) || module.memories.some(({ init }) => init === undefined);
}

/** Of the state that may keep its first value for more than a cycle: it has no reset, and is not written at every edge. */
function givenIn(module: Module): Map<string, Given> {
  const given = new Map<string, Given>();
  const processes = clockedProcesses(module);
  for (const { body } of processes) {
    forEachStep(body, (step) => {
      if (step.kind !== 'assign' && step.kind !== 'write') return;
      const name = step.kind === 'assign' ? step.target : step.memory;
      const value = bitsOf(step.value, name, new Map());
      // At a signal's position, a bit of the value may land anywhere.
      const placed = typeof step.low === 'number' ? shifted(value, step.low) : anywhere(value);
      given.set(name, either(given.get(name) ?? NOTHING, placed));
    });
  }
  for (const { target } of processes.flatMap(({ onReset }) => onReset)) given.delete(target);
  for (const name of processes.flatMap(({ body }) => alwaysWritten(body))) given.delete(name);
  return given;
}

function alwaysWritten(body: readonly Statement[]): string[] {
  return body.flatMap((step) => {
    if (step.kind === 'assign') return readsOf([step]).has(step.target) ? [] : step.target;
    const [first = new Set<string>(), ...others] = bodiesOf(step).map((arm) => new Set(alwaysWritten(arm)));
    return [...first].filter((name) => others.every((names) => names.has(name)));
  });
}

/** Where `self` is chosen, the state holds. */
function bitsOf(expr: Expr, self: string, known: Map<Expr, Given>): Given {
  return getOrAdd(known, expr, () => {
    if (expr.op === 'const') return { set: expr.value, cleared: mask(expr.width) ^ expr.value };
    if (expr.op === 'ref' && expr.name === self) return NOTHING;
    if (expr.op === 'mux') return either(bitsOf(expr.args[1], self, known), bitsOf(expr.args[2], self, known));
    if (expr.op !== 'concat') return { set: 0n, cleared: mask(expr.width) };
    return expr.args.reduce((high, part) => either(shifted(high, part.width), bitsOf(part, self, known)), NOTHING);
  });
}

function either(left: Given, right: Given): Given {
  return { set: left.set | right.set, cleared: left.cleared | right.cleared };
}

function shifted({ set, cleared }: Given, by: number): Given {
  return { set: set << BigInt(by), cleared: cleared << BigInt(by) };
}

function anywhere({ cleared }: Given): Given {
  return { set: 0n, cleared: cleared ? -1n : 0n };
}
