// Writes the changes of a value change dump from inside a test's program, so that the host only hears of whole blocks
// of text. Each net has a shadow, which holds the value that was written last.
import type { ProgramBuilder } from '../builder.js';
import type { Code, Instruction, Load, Word } from '../code.js';
import { DUMP_STATE, TEST_HEADER } from '../program.js';
import type { DumpedNet, InstanceLayout } from '../program.js';
import { copyCounter } from '../testbench/counters.js';
import { after, apply, at, call, choose, increase, isZero, local, loopWhile, put, when, word } from '../words.js';
import { putText } from './bytes.js';
import { addressesOf, compareAll, compareGuarded, compareInPlace } from './compare.js';
import type { Guard, Region, WatchedNet } from './compare.js';
import { Lines, textSize } from './lines.js';

/** The host is given the text once there are so many bytes. */
const BLOCK = 2 ** 17;
/** More than a time stamp, the marks around the first values and the bytes that are spoilt after a line can take. */
const SLACK = 128;
/** The least weight from one report of the shadows to the next. */
const SNAPSHOT_WEIGHT = 2 ** 15;

export interface Dump {
  /** A routine that reports what has changed. If its argument is 0, only the clocks can have. */
  readonly instant: string;
  /** Gives the host all that has been written. */
  readonly flush: Code;
  /** The routine that compares every net, and writes those that changed. */
  readonly compare: string;
  /** Code that does the same, but leaves it to `guard` whether to look at the nets in some regions of the memory. */
  comparing<Owner>(regions: readonly Region<Owner>[], guard: Guard<Owner>): Code;
}

export function compileDump(
  builder: ProgramBuilder,
  nets: readonly DumpedNet[],
  top: InstanceLayout,
  clocks: readonly Load[],
): Dump {
  const addresses = nets.map(addressesOf);
  const traced = addresses.flat();
  const state = builder.layout.allocate(DUMP_STATE.shadows + traced.length);
  const field = (name: keyof typeof DUMP_STATE): Load => at(state + DUMP_STATE[name]);
  const room = nets.reduce((sum, net) => sum + textSize(net), BLOCK + SLACK);
  const text = builder.layout.allocate(1 + Math.ceil(room / 4));
  const start = 4 * (text + 1);
  const end = builder.variable(1, [start]);
  const [weight, shadows] = [field('weight'), field('shadows').address];

  const lines = new Lines(builder, end, weight);
  const owners = ownersIn(top);
  let next = shadows;
  const watched = nets.map((net, index): WatchedNet => {
    const shadow = next;
    next += addresses[index].length;
    return { ...net, ...lines.printing(net), shadow, instance: owners.get(net.address) };
  });
  const compare = builder.routine('changes', compareAll(builder, watched));
  const clocked = watched.filter((_, index) => clocks.some(({ address }) => addresses[index].includes(address)));

  const size = field('size');
  const event = (reports: 'text' | 'state', address: number, words: Word): Instruction => {
    return { kind: 'event', event: builder.event({ kind: 'trace', reports }), address, size: words };
  };
  const isDue = apply('le', Math.max(SNAPSHOT_WEIGHT, 8 * traced.length), weight);
  const flush = builder.routine('report', [
    ...[put(size, apply('sub', end, start)), put(at(text), size), put(end, start)],
    when(size, [event('text', text, apply('shr', apply('add', size, 7), 2))]),
    event('state', state, choose(isDue, DUMP_STATE.shadows + traced.length, DUMP_STATE.shadows)),
    when(isDue, [put(weight, 0)]),
  ]);

  const [time, cycle] = [at(TEST_HEADER.time), at(TEST_HEADER.cycle)];
  const [isWhole, cursor, before, weighed, position] = [local(0), local(1), local(2), local(3), local(4)];
  const write = (code: Code): Code => [put(cursor, end), ...code, put(end, cursor)];
  const stamp = write([
    ...putText(cursor, '#'),
    ...lines.decimal(cursor, word(time.address), 2),
    ...putText(cursor, '\n'),
  ]);
  const stamped = field('stamped');
  const first = [
    ...stamp,
    ...write(putText(cursor, '$dumpvars\n')),
    loopWhile(apply('lt', position, traced.length), [
      put(at(shadows, position), apply('xor', at(0, at(builder.table(traced), position)), 1)),
      increase(position),
    ]),
    call(compare),
    ...write(putText(cursor, '$end\n')),
  ];
  const begin = [
    ...(nets.length > 0 ? first : []),
    ...[put(field('begun'), 1), ...copyCounter(field('first'), time), ...copyCounter(stamped, time)],
  ];
  const isSet = (counter: Load): Word => apply('or', counter, after(counter));
  const isLater = apply('or', apply('xor', time, stamped), apply('xor', after(time), after(stamped)));
  const instant = [
    ...copyCounter(field('latest'), time),
    when(isZero(isSet(field('edgeCycle'))), [
      ...copyCounter(field('edgeCycle'), cycle),
      ...copyCounter(field('edge'), time),
    ]),
    when(field('begun'), [], begin),
    ...[put(before, end), put(weighed, weight)],
    when(isLater, stamp),
    when(isWhole, [call(compare)], compareInPlace(clocked)),
    // A time with no change has no stamp.
    when(apply('eq', weighed, weight), [put(end, before)], copyCounter(stamped, time)),
    // The shadows are reported at once, so that where a page begins does not depend on when the host called.
    when(apply('or', isDue, apply('le', start + BLOCK, end)), [call(flush)]),
  ];
  return {
    instant: builder.routine('dump', instant, { parameters: 1 }),
    flush: [call(flush)],
    compare,
    comparing: (regions, guard) => compareGuarded(builder, watched, regions, guard),
  };
}

/** The first instance that has a signal at each address. */
function ownersIn(instance: InstanceLayout, owners = new Map<number, InstanceLayout>()): Map<number, InstanceLayout> {
  for (const address of instance.signals.values()) if (!owners.has(address)) owners.set(address, instance);
  for (const child of instance.children) ownersIn(child, owners);
  return owners;
}
