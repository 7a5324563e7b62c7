// Spares a dump the instances of shared code that sleep. The signals inside one follow from its state and its inputs, so
// they need no settling and no comparing until it has run, or an input that they read has changed.
import { appendTo } from '../../../source/maps.js';
import type { ProgramBuilder } from '../builder.js';
import type { Code, Load, Word } from '../code.js';
import type { Dump } from '../dump/index.js';
import { InlinedInstance } from '../hardware/frame.js';
import type { Hardware } from '../hardware/hardware.js';
import type { SharedInstance } from '../hardware/shared-instance.js';
import { schedule } from '../schedule/schedule.js';
import type { Effect, Value } from '../values/value.js';
import { apply, at, call, Locals, put, when } from '../words.js';
import { BitSet } from './bits.js';
import type { Network } from './network.js';
import type { Part } from './parts.js';

/** Dozing begins with a round in which every part runs, so what happened before it needs no noting. */
export function skipSleepers(builder: ProgramBuilder, hardware: Hardware, network: Network, dump: Dump): void {
  const { awake } = network;
  const parts = new Map<SharedInstance, Part>();
  for (const part of awake.items) {
    const [first] = part.members;
    if (!(first instanceof InlinedInstance)) parts.set(first, part);
  }
  if (parts.size === 0) return;
  /** Since the last instant of the dump. */
  const moved = new BitSet(builder, awake.items);
  builder.wrap(network.act, (act) => [...moved.addAll(awake), call(act)]);

  const noteChange = (part: Part, input: Word, held: Load): Code => [
    when(apply('ne', input, held), [put(held, input), ...moved.add([part])]),
  ];
  const regions = [...parts].map(([{ offset, code }, owner]) => ({ address: offset, size: code.layout.size, owner }));
  // An input that only one instance has, such as its select line, is listed among its nets, and is skipped with them.
  const readers = new Map<Value, Part[]>();
  for (const [instance, part] of parts) for (const input of new Set(instance.inputs())) appendTo(readers, input, part);
  const effects = hardware.showing.own.flatMap((effect): readonly Effect[] => {
    if (effect.kind !== 'store' || readers.get(effect.value)?.length !== 1) return [effect];
    const [owner] = readers.get(effect.value)!;
    const { address } = effect.cell;
    regions.push({ address, size: 1, owner });
    return [{ kind: 'code', inputs: [effect.value], code: ([input]) => noteChange(owner, input, at(address)) }];
  });
  const withoutInputs: (readonly [Part, Code])[] = [];
  for (const [instance, effect] of hardware.showing.calls) {
    const part = parts.get(instance);
    if (!part) effects.push(effect);
    else if (effect.inputs.length === 0) withoutInputs.push([part, effect.code([])]);
    else {
      const code = (inputs: readonly Word[]): Code => [
        ...inputs.flatMap((input) => noteChange(part, input, builder.variable())),
        when(moved.has(part), effect.code(inputs)),
      ];
      effects.push({ ...effect, code });
    }
  }
  const show = builder.routine('show_moved', [...schedule(effects, new Locals()), ...moved.forEach(withoutInputs)]);
  builder.wrap(hardware.show, (all) => [when(builder.dozing, [call(show)], [call(all)])]);

  const changes = dump.comparing(regions, (pieces) => moved.forEach(pieces));
  const compare = builder.routine('changes_moved', [...changes, ...moved.clear()]);
  builder.wrap(dump.compare, (all) => [when(builder.dozing, [call(compare)], [call(all)])]);
}
