import { targetOf, targetsOf } from '../../../ir/body.js';
import type { Clocking, Design, Module } from '../../../ir/design.js';
import { byName, topOf } from '../../../ir/module.js';
import { spellPath } from '../../../ir/names.js';
import { isClocked, latchBody, processesOf } from '../../../ir/process.js';
import type { Action, Statement } from '../../../ir/statement.js';
import { forEachStep } from '../../../ir/traverse.js';
import { DesignError, errorAt } from '../../../source/diagnostic.js';
import type { Span } from '../../../source/span.js';

const SIMULATE = 'or simulate the hardware with `--test` or `--sim`';

export function cannotRun(at: Span | undefined, what: string, remedy: string): DesignError {
  const hint = `${remedy}, ${SIMULATE}`;
  return new DesignError(errorAt(at, 'unsupported', `a software run cannot honour ${what}`, { hint }));
}

/** A signal or memory as the source spells it. */
export function titleOf(module: Module, name: string): string {
  const path = module.signals.find((signal) => signal.name === name)?.path;
  return `\`${path ? spellPath(path) : name}\``;
}

/** Software has no clock, so beside the top's sequencers there may be only logic without state. */
export function refuseOtherHardware(design: Design): void {
  const top = topOf(design);
  const { sequencers = [] } = top;
  if (sequencers.length === 0) {
    const hint = 'only the sequencers of the top itself run as software; choose another with `--top`';
    throw new DesignError(errorAt(top.at, 'unsupported', `\`${top.name}\` has no sequencer to run`, { hint }));
  }
  const action = clockedAction(top);
  if (action) {
    const target = targetOf(action);
    const printing = action.kind === 'print' && action.finish ? '`finish`' : '`puts`';
    const doing = action.kind === 'check' ? `\`${action.check}\`` : printing;
    const what = target ? `${titleOf(top, target)}, which changes` : `this ${doing}, which acts`;
    throw cannotRun(action.at, `${what} on clock edges outside any sequencer`, 'move it into a sequencer');
  }
  const stateful = new Set<string>();
  for (const module of design.modules) {
    const pin = module.signals.find(({ kind }) => kind === 'pin');
    if (pin) throw cannotRun(pin.at, `the three-state pin ${titleOf(module, pin.name)}`, 'use an input and an output');
    const [latched] = targetsOf(latchBody(module));
    const latch = module.signals.find(({ name }) => name === latched);
    if (latch) throw cannotRun(latch.at, `the latch ${titleOf(module, latch.name)}`, 'keep the value in a sequencer');
    const inner = module.instances.find((instance) => stateful.has(instance.module));
    if (inner && module === top) {
      const what = `the instance \`${inner.name}\`, which acts on clock edges`;
      throw cannotRun(inner.at, what, 'do its work in a sequencer of the top');
    }
    if (inner || processesOf(module, { combinational: false, clocked: true, latch: false }).length > 0)
      stateful.add(module.name);
  }
  refuseOtherControls(top);
}

function clockedAction(module: Module): Action | undefined {
  let found: Action | undefined;
  for (const { body } of processesOf(module, { combinational: false, clocked: true, latch: false })) {
    forEachStep<Statement>(body, (step) => {
      if (step.kind === 'if' || step.kind === 'case' || (step.kind === 'check' && step.check === 'cover')) return;
      found ??= step;
    });
  }
  return found;
}

function refuseOtherControls(top: Module): void {
  const signals = byName(top.signals);
  const [first] = top.sequencers!;
  for (const { name, clock, edge, at } of top.sequencers!) {
    if (clock !== first.clock || edge !== first.edge) {
      throw cannotRun(at, `the different clocks of \`${first.name}\` and \`${name}\``, 'put them in one domain');
    }
  }
  for (const { clock, reset } of clockingsOf(top)) {
    for (const [role, name] of [
      ['clock', clock],
      ['reset', reset?.signal],
    ]) {
      const signal = signals.get(name ?? '');
      if (!signal || signal.port === 'input') continue;
      const what = `the ${role} ${titleOf(top, signal.name)}, which the design makes itself`;
      throw cannotRun(
        signal.at,
        what,
        role === 'reset' ? 'stop a sequencer with `job.reset`' : 'slow a sequencer with `step`',
      );
    }
  }
}

export function clockingsOf({ processes, sequencers = [] }: Module): Clocking[] {
  return [...sequencers, ...processes.filter(isClocked)];
}
