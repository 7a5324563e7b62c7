/** At which level each input of a module resets something, found from how the module uses it. */
import type { Span } from '../source/span.js';
import { targetsOf } from './body.js';
import { ref } from './build.js';
import type { Design, Module, Reset } from './design.js';
import type { Expr } from './expression.js';
import { clockedProcesses, combinationalBody } from './process.js';
import type { Statement } from './statement.js';
import { forEachStep } from './traverse.js';

export type Level = Reset['active'];

/** For each signal that resets something: the levels at which it does, each with one place that shows it. */
export type ResetLevels = Map<string, Map<Level, Span | undefined>>;

/** A signal, or its inverse. */
export interface SignalOrInverse {
  readonly name: string;
  readonly isInverted: boolean;
}

/** Gives a function that follows a bit back through the wires that only copy or invert another. */
export function originFinder(module: Module): (bit: Expr) => SignalOrInverse | undefined {
  const body = combinationalBody(module);
  const conditional = targetsOf(body.filter(({ kind }) => kind !== 'assign'));
  const copies = new Map<string, Expr>();
  for (const statement of body) {
    if (statement.kind === 'assign' && statement.value.width === 1 && !conditional.has(statement.target))
      copies.set(statement.target, statement.value);
  }
  return (bit) => {
    let isInverted = false;
    // The raw form may hold a loop, which a later check reports.
    const passed = new Set<string>();
    for (;;) {
      if (bit.op === 'not') {
        isInverted = !isInverted;
        bit = bit.args[0];
        continue;
      }
      if (bit.op !== 'ref') return undefined;
      if (!copies.has(bit.name) || passed.has(bit.name)) return { name: bit.name, isInverted };
      passed.add(bit.name);
      bit = copies.get(bit.name)!;
    }
  };
}

/** `portsOf` gives the levels of the inputs of the instance at an index. */
export function resetLevels(
  module: Module,
  portsOf: (index: number) => ReadonlyMap<string, Level | undefined>,
): ResetLevels {
  const levels: ResetLevels = new Map();
  const originOf = originFinder(module);
  const note = (bit: Expr, level: Level, at: Span | undefined): void => {
    const origin = originOf(bit);
    if (origin) addLevel(levels, origin.name, origin.isInverted ? opposite(level) : level, at);
  };
  const noteReset = (reset: Reset | undefined, at: Span | undefined): void =>
    reset && note(ref({ name: reset.signal, width: 1 }), reset.active, at);
  for (const { reset, onReset, body } of clockedProcesses(module)) noteReset(reset, onReset[0]?.at ?? firstPlace(body));
  for (const { reset, at } of module.sequencers ?? []) noteReset(reset, at);
  module.instances.forEach((instance, index) => {
    const inner = portsOf(index);
    for (const { port, value } of instance.inputs) {
      const level = inner.get(port);
      if (level) note(value, level, instance.at);
    }
  });
  return levels;
}

export function addLevel(levels: ResetLevels, name: string, level: Level, at: Span | undefined): void {
  const known = levels.get(name) ?? new Map<Level, Span | undefined>();
  if (!known.has(level)) known.set(level, at);
  levels.set(name, known);
}

/** Nothing if the signal resets nothing, or does so at both levels. */
export function onlyLevel(levels: ResetLevels, name: string): Level | undefined {
  const [level, other] = levels.get(name)?.keys() ?? [];
  return other ? undefined : level;
}

/** The level at which an input of the top resets the design. */
export function activeLevel(design: Design, port: string): Level {
  return resetsOfTop(design).get(port) ?? 'high';
}

/** The signals of the top that reset something. One that does so at both levels has no level here. */
export function resetsOfTop(design: Design): ReadonlyMap<string, Level | undefined> {
  const known = new Map<string, Map<string, Level | undefined>>();
  for (const module of design.modules) {
    const levels = resetLevels(module, (index) => known.get(module.instances[index].module)!);
    known.set(module.name, new Map([...levels.keys()].map((name) => [name, onlyLevel(levels, name)])));
  }
  return known.get(design.top)!;
}

function opposite(level: Level): Level {
  return level === 'high' ? 'low' : 'high';
}

function firstPlace(body: readonly Statement[]): Span | undefined {
  let place: Span | undefined;
  forEachStep(body, (statement) => {
    if (statement.kind !== 'if') place ??= statement.at;
  });
  return place;
}
