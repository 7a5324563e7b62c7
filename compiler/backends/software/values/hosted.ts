import type { Memory } from '../../../ir/design.js';
import type { HostFunction } from '../../../ir/program.js';
import type { Code, Word } from '../code.js';
import { limbCount } from '../program.js';
import type { HostEvent } from '../program.js';
import { BASE } from '../schedule/schedule.js';
import { apply, at, put, word } from '../words.js';
import { eachLimb } from './bits.js';
import type { Expressions, PlacedMemory } from './expressions.js';
import type { Effect, Limbs } from './value.js';

/**
 * State that the host keeps, such as a black box's model. To the scheduler it is a memory, so reads are pure and see
 * the state from before the edge. Each function takes the memory's place, which tells instances apart, and then the
 * address that is read, of any width, or the value that is written. Both are as wide as the function says.
 */
export interface HostedMemory extends Memory {
  readonly hosted: { readonly read: HostFunction; readonly write: HostFunction };
}

export function isHosted(memory: Memory): memory is HostedMemory {
  return 'hosted' in memory;
}

export function readHosted({ graph, builder }: Expressions, placed: PlacedMemory, address: Limbs): Limbs {
  const { width, hosted } = placed.memory as HostedMemory;
  const size = Math.max(1 + address.length, limbCount(width));
  const start = builder.scratch(size);
  const event = builder.event(eventOf(hosted.read));
  // It is answered even after a failure, since the last instant of a waveform still reads it.
  const code = (words: readonly Word[]): Code => [
    ...fill(start, placed, words),
    { kind: 'event', event, address: start, size: word(size) },
  ];
  const results = eachLimb(width, (limb) => at(start + limb));
  return graph.opaque(
    { inputs: address, code, results, region: placed },
    eachLimb(width, (_, ones) => ones),
  );
}

export function writeHosted({ builder }: Expressions, placed: PlacedMemory, value: Limbs): Effect {
  const start = builder.scratch(1 + value.length);
  const event = eventOf((placed.memory as HostedMemory).hosted.write);
  const code = (words: readonly Word[]): Code => [
    builder.report(event, start, 1 + value.length, fill(start, placed, words)),
  ];
  return { kind: 'code', inputs: value, code, region: placed };
}

function eventOf(callee: HostFunction): HostEvent {
  return {
    kind: 'host',
    callee,
    args: callee.parameters.map(({ width }, offset) => ({ offset, width })),
    at: callee.at,
  };
}

function fill(start: number, { address, based }: PlacedMemory, words: readonly Word[]): Code {
  return [based ? apply('add', BASE, address) : word(address), ...words].map((value, index) =>
    put(at(start + index), value),
  );
}
