// Sequencers as hardware. A program is cut at its pauses into a graph with a state for each (`cut.ts`). Only variables
// that live across a pause get registers (`liveness.ts`); within a cycle, writes are forwarded to reads (`forward.ts`).
// The graph then becomes `if` and `case` again (`structure.ts`), so the output reads like a state machine that a person
// wrote. `machine.ts` runs these steps.
import type { Module, Process } from '../../ir/design.js';
import { byName, freshNames, renameUses } from '../../ir/module.js';
import { NameSupply } from '../../ir/names.js';
import { combinationalBody, latchProcesses, processesOf } from '../../ir/process.js';
import { unseenWires } from '../ungated.js';
import { buildMachine } from './machine.js';
import { intoProcesses } from './processes.js';
import type { Resets } from './processes.js';
import type { ModuleResources } from './storage.js';

/** Turns each sequencer into a state machine, and describes it in `stateMachines`. Raw form in, raw form out. */
export function lowerSequencers(module: Module): Module {
  const { sequencers, ...rest } = module;
  if (!sequencers?.length) return module;
  const resources: ModuleResources = {
    signals: byName(module.signals),
    memories: byName(module.memories),
    names: freshNames(module),
    enumNames: new NameSupply(module.enums.map(({ name }) => name)),
  };
  const clocked = processesOf(module, { combinational: false, clocked: true, latch: false });
  const resets: Resets = new Map(
    clocked.flatMap((clocking) => clocking.onReset.map((assign) => [assign.target, { assign, clocking }])),
  );
  const machines = sequencers.map((sequencer) => buildMachine(sequencer, resources));
  const unseen = unseenWires(module);
  const built = machines.map((machine, index) => intoProcesses(machine, sequencers[index], resources, resets, unseen));

  const added = built.flatMap(({ processes }) => processes);
  const moved = new Set(added.flatMap(({ onReset }) => onReset));
  const remaining = clocked
    .map((process) => ({ ...process, onReset: process.onReset.filter((assign) => !moved.has(assign)) }))
    .filter(({ body, onReset }) => body.length + onReset.length > 0);
  const connections: Process = {
    kind: 'combinational',
    body: [...combinationalBody(module), ...built.flatMap((hardware) => hardware.connections)],
  };
  const renamed = new Map(machines.flatMap((machine) => [...machine.renamed]));
  const rename = (name: string): string => renamed.get(name) ?? name;
  const lowered: Module = {
    ...rest,
    signals: [
      ...module.signals,
      ...built.flatMap(({ signals }) => signals).map((signal) => ({ ...signal, name: rename(signal.name) })),
    ],
    memories: [...module.memories, ...machines.flatMap(({ stacks }) => stacks)],
    processes: [connections, ...remaining, ...added, ...latchProcesses(module)],
    enums: [...module.enums, ...machines.map((machine) => machine.enum)],
    stateMachines: machines.map(({ diagram }) => diagram),
  };
  return renamed.size > 0 ? renameUses(lowered, rename) : lowered;
}
