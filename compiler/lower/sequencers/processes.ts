import { assign, partitionBody } from '../../ir/body.js';
import { TRUE, unary } from '../../ir/build.js';
import type { ClockedProcess, Clocking, Sequencer, Signal } from '../../ir/design.js';
import { resetIsInactive } from '../../ir/process.js';
import type { Action, Assign, Statement } from '../../ir/statement.js';
import { forEachStep } from '../../ir/traverse.js';
import { getOrAdd } from '../../source/maps.js';
import { loosened } from './loosen.js';
import type { Machine } from './machine.js';
import type { ModuleResources } from './storage.js';
import { onlyIf } from './structure.js';

/** Where a register of the module gets its reset value. */
export type Resets = ReadonlyMap<string, { readonly assign: Assign; readonly clocking: Clocking }>;

export interface SequencerHardware {
  readonly signals: readonly Signal[];
  /** To follow the module's own connections, which hold the defaults. */
  readonly connections: readonly Statement[];
  readonly processes: readonly ClockedProcess[];
}

const WIRES = Symbol('wires');

interface Group {
  readonly clocking: Clocking;
  readonly onReset: Map<string, Assign>;
}

/** Deals a machine's statements out: wires, registers by their reset, and what has none. */
export function intoProcesses(
  machine: Machine,
  sequencer: Sequencer,
  resources: ModuleResources,
  resets: Resets,
  unseen: ReadonlySet<string>,
): SequencerHardware {
  const { clock, edge, reset, stop } = sequencer;
  const groups = new Map<string, Group>();
  const groupFor = ({ clock, edge, reset }: Clocking): Group => {
    const key = [clock, edge, reset?.signal, reset?.active, reset?.async].join();
    return getOrAdd(groups, key, () => ({ clocking: { clock, edge, reset }, onReset: new Map() }));
  };
  const main = groupFor(sequencer);
  const unreset = groupFor({ clock, edge });
  const homes = new Map<string, Group>();
  for (const { name, resetValue } of machine.registers) {
    if (!resetValue && reset) continue;
    homes.set(name, main);
    if (reset && resetValue) main.onReset.set(name, assign(name, resetValue));
  }
  forEachStep(machine.body, (step) => {
    const own = step.kind === 'assign' && resets.get(step.target);
    if (!own) return;
    homes.set(step.target, groupFor(own.clocking));
    groupFor(own.clocking).onReset.set(step.target, own.assign);
  });
  // A string is a signal that stands apart, since neither the reset nor `stop` need hold it back.
  const timer = machine.timer && !homes.has(machine.timer.register.name) ? machine.timer : undefined;
  const homeOf = (action: Action): Group | typeof WIRES | string => {
    if (action.kind !== 'assign') return action.kind === 'write' || reset?.async ? unreset : main;
    if (unseen.has(action.target) || action.target === timer?.register.name) return action.target;
    return resources.signals.get(action.target)?.kind === 'wire' ? WIRES : (homes.get(action.target) ?? unreset);
  };

  const enabled = machine.logic.all([reset ? resetIsInactive(reset) : TRUE, stop ? unary('not', stop) : TRUE]);
  const parts = partitionBody(machine.body, homeOf);
  const bodyOf = (group: Group | typeof WIRES): Statement[] => {
    const body = parts.get(group) ?? [];
    if (group === unreset && timer)
      return [...timer.loosen(parts.get(timer.register.name)!, machine.diagram.register), ...onlyIf(enabled, body)];
    if (group !== main) return onlyIf(enabled, body);
    return stop ? [{ kind: 'if', arms: [{ condition: stop, body: machine.onStop }], otherwise: body }] : body;
  };
  const clocked = [...groups.values()];
  const addresses = [...unseen].flatMap((wire) => loosened(parts.get(wire) ?? []));
  const { bodies, wires, connections } = machine.logic.finish([
    ...clocked.map(bodyOf),
    [...addresses, ...bodyOf(WIRES)],
  ]);
  const processes = clocked.map(({ clocking, onReset }, index): ClockedProcess => {
    return { kind: 'clocked', ...clocking, onReset: [...onReset.values()], body: bodies[index] };
  });
  const registers = machine.registers.map(({ resetValue, ...signal }) =>
    reset && resetValue ? signal : { ...signal, init: 0n },
  );
  return {
    signals: [...registers, ...wires],
    connections: [...machine.status, ...connections, ...bodies[clocked.length]],
    processes: processes.filter(({ body, onReset }) => body.length + onReset.length > 0),
  };
}
