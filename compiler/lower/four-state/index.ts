// Rewrites a test so that it tracks `x` and `z`. Each value becomes several two-state ones, its rails (`rails.ts`): its
// bits, which of them are unknown, and where the unknown came from. The other files do this for one kind of thing each.
// As a rewrite of the IR, it needs nothing of the engines.
import { ifThen } from '../../ir/body.js';
import { ref, slice, TRUE, unary } from '../../ir/build.js';
import type { Module } from '../../ir/design.js';
import { byName, freshNames, isOpaque, variablesOf } from '../../ir/module.js';
import type { Test } from '../../ir/program.js';
import type { Check, Statement } from '../../ir/statement.js';
import { TwoStateModule } from './frame.js';
import { CLOCK_VALUE, numberValue, ORIGIN_VALUE } from './messages.js';
import { ModuleRails } from './module.js';
import { ORIGIN_WIDTH } from './origins.js';
import type { Origin } from './origins.js';
import { programOnRails } from './program.js';
import { any, not } from './rails.js';

export { CLOCK_VALUE, ORIGIN_VALUE };

export type LocatedOrigin = Origin & { readonly instance: readonly string[] };

export interface FourStateTest {
  /** A two-state test in the low form. Every signal keeps its name, and holds its value rail. */
  readonly test: Test;
  /** The signal with the unknown rail of a signal. Those of an opaque black box have none. */
  unknownRail(module: string, signal: string): string | undefined;
  /** What a number in a failed check's `ORIGIN_VALUE` or `CLOCK_VALUE` stands for. */
  origin(number: number): LocatedOrigin;
}

/** Four-state simulation as a two-state design, so that every engine runs it and none pays for it otherwise. */
export function withFourStates(test: Test): FourStateTest {
  const { design } = test;
  const variables = variablesOf(test.program).map(({ name }) => name);
  const originals = byName(design.modules);
  const moduleOf = (name: string): Module => originals.get(name)!;
  const built = new Map<string, ModuleRails>();
  for (const module of design.modules.filter((each) => !isOpaque(each))) {
    const isTop = module.name === design.top;
    built.set(
      module.name,
      new ModuleRails(new TwoStateModule(module, freshNames(module, isTop ? variables : []), isTop), built, moduleOf),
    );
  }
  const top = built.get(design.top)!;
  checkClocks(test, top);
  const program = programOnRails(test.program, top.frame);
  const modules = design.modules.map((module) => built.get(module.name)?.result() ?? module);
  return {
    test: { ...test, design: { ...design, modules }, program },
    unknownRail: (module, signal) => built.get(module)?.frame.rails.get(signal)?.unknown,
    origin: (number) => top.frame.origins.find(number - 1),
  };
}

/** A divided clock is unknown until its register is reset, so clocks are checked only afterwards. */
function checkClocks({ clocks, reset }: Test, { frame, unknownClock }: ModuleRails): void {
  if (unknownClock.op === 'const') return;
  const check: Check = {
    kind: 'check',
    check: 'assert',
    condition: not(any(unknownClock)),
    source: 'that every clock is known',
    values: [
      numberValue(ORIGIN_VALUE, slice(unknownClock, 0, ORIGIN_WIDTH)),
      numberValue(CLOCK_VALUE, slice(unknownClock, ORIGIN_WIDTH, ORIGIN_WIDTH)),
    ],
  };
  // A design that is just clocked may lack the reset or the clock.
  const condition = frame.rails.has(reset) ? unary('not', ref({ name: reset, width: 1 })) : TRUE;
  const body: Statement[] = [ifThen(condition, [check])];
  for (const { signal: clock } of clocks.filter(({ signal }) => frame.rails.has(signal))) {
    for (const edge of ['rise', 'fall'] as const)
      frame.processes.push({ kind: 'clocked', clock, edge, onReset: [], body });
  }
}
