import { SAMPLES } from '../../../ir/coverage.js';
import type { Complete, Sample } from '../../../ir/coverage.js';
import type { PortDependencies } from '../../../ir/dependencies.js';
import { appendTo } from '../../../source/maps.js';
import type { Code } from '../code.js';
import { limbCount } from '../program.js';
import { readsOf } from '../schedule/place.js';
import { schedule } from '../schedule/schedule.js';
import { restingOf } from '../sleep/shared.js';
import { storeLimbs } from '../values/actions.js';
import { isNegation } from '../values/graph.js';
import type { Effect, Value } from '../values/value.js';
import { codeSize } from '../walk.js';
import { local, Locals } from '../words.js';
import type { InstanceRoutine, InputWord, Resting, SharedModule, SharedOutput } from './shared-instance.js';
import { stateAddress } from './unit.js';
import type { Unit } from './unit.js';

/** Groups of outputs may repeat each other's logic, up to this many nodes for each operation of the module. */
const MAX_OUTPUT_CODE = 16;
const MAX_ARGUMENTS = 8;

/**
 * Compiles a module once for all its instances. Gives nothing where that cannot work, because the module makes a clock
 * or an asynchronous reset of its own, or where it would not pay.
 */
export function shareModule(
  unit: Unit,
  size: number,
  dependencies: PortDependencies,
  wanted: (module: string) => Iterable<string>,
): SharedModule | undefined {
  const { builder, layout } = unit.context;
  const { root } = unit;
  const ports = root.index.module.signals.filter(({ port }) => port);
  const inputs = new Map<number, InputWord>();
  for (const { name, width } of ports.filter(({ port }) => port === 'input')) {
    const first = root.cells.get(name)!.address;
    for (let limb = 0; limb < limbCount(width); limb++)
      inputs.set(first + limb, { port: name, limb, address: first + limb });
  }
  const portOf = (value: Value): string | undefined => inputs.get(stateAddress([value]) ?? -1)?.port;

  const clocks: SharedModule['clocks'][number][] = [];
  for (const { level, edge, flag } of unit.clocks.values()) {
    const port = portOf(level);
    if (port === undefined) return undefined;
    clocks.push({ port, edge, flag: unit.needsFlags ? flag : undefined });
  }
  const asyncResets: SharedModule['asyncResets'][number][] = [];
  for (const reset of unit.asyncResets) {
    const port = portOf(isNegation(reset) ? reset.left : reset);
    if (port === undefined) return undefined;
    asyncResets.push({ port, active: isNegation(reset) ? 'low' : 'high' });
  }

  let written = 0;
  const entry = (
    name: string,
    effects: readonly Effect[],
    improve?: (complete?: Complete) => readonly Effect[] | undefined,
  ): InstanceRoutine & { like(name: string, body: readonly Effect[]): string } => {
    const { all, indexed } = readsOf(effects);
    const used = [...all].flatMap((address) => inputs.get(address) ?? []);
    const passed = used.filter(({ address }) => !indexed.has(address)).slice(0, MAX_ARGUMENTS);
    const given = new Map(passed.map(({ address }, index) => [address, local(1 + index)]));
    const codeOf = (body: readonly Effect[]): Code => schedule(body, new Locals(1 + passed.length), given);
    const code = codeOf(effects);
    written += codeSize(code);
    const routine = builder.routine(name, code, { parameters: 1 + passed.length });
    builder.improveLater(routine, (complete) => {
      const better = improve?.(complete);
      return better && codeOf(better);
    });
    return {
      routine,
      inputs: [...passed, ...used.filter(({ address }) => !given.has(address))],
      passed: passed.length,
      like: (other, body) => builder.routine(other, codeOf(body), { parameters: 1 + passed.length }),
    };
  };

  // Outputs that depend on the same inputs are computed together, so the parent sees no loop that is not there.
  const outputs = new Map<string, SharedOutput>();
  const groups = new Map<string, string[]>();
  for (const { name, width } of ports.filter(({ port }) => port === 'output')) {
    const state = stateAddress(root.read(name));
    const key = dependencies.get(name)!.join();
    const isRegister = state !== undefined && key === '';
    outputs.set(name, { width, address: isRegister ? state : layout.allocate(limbCount(width)) });
    if (isRegister) continue;
    appendTo(groups, key, name);
  }
  for (const names of groups.values()) {
    const effects = names.flatMap((name) =>
      storeLimbs({ address: outputs.get(name)!.address, based: true }, root.read(name)),
    );
    const group = { ...entry('shared_outputs', effects), outputs: names };
    if (groups.size > 1 && written > MAX_OUTPUT_CODE * size) return undefined;
    for (const name of names) outputs.set(name, { ...outputs.get(name)!, group });
  }

  const [ticking, showing] = [unit.tick(), unit.show(wanted)];
  const tick = ticking.effects.length > 0 ? entry('shared_tick', ticking.effects, ticking.improve) : undefined;
  const show = showing.effects.length > 0 ? entry('shared_show', showing.effects) : undefined;
  const checks = unit.audit();
  const audit = checks.length > 0 ? entry('shared_audit', checks) : undefined;
  const samples = new Map<Sample, InstanceRoutine>();
  for (const which of SAMPLES) {
    const effects = unit.sample(which);
    if (effects.length > 0) samples.set(which, entry(`shared_${which}`, effects));
  }
  let known: Resting | undefined;
  const resting = (): Resting => {
    known ??= restingOf(unit, ticking.effects, inputs, (body) => tick!.like('shared_stirring', body));
    return known;
  };
  return { layout, inputs, outputs, clocks, asyncResets, tick, show, audit, samples, scope: showing.scope, resting };
}
