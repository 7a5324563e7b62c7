// Writes the changes of a value change dump from inside a test's program, so that the host only hears of whole blocks
// of text. Each net has a shadow, which holds the value that was written last. A draft finds what differs from its shadow
// by going through a table, and tuning replaces that by a comparison and a call for each net.
import type { ProgramBuilder } from '../builder.js';
import type { Code, Instruction, Load, Word } from '../code.js';
import { DUMP_STATE, limbCount, TEST_HEADER } from '../program.js';
import type { DumpedNet } from '../program.js';
import { copyCounter } from '../testbench/counters.js';
import { after, apply, at, call, choose, increase, isZero, local, loopWhile, put, when, word } from '../words.js';
import { putText } from './bytes.js';
import { ARGUMENTS, Lines, textSize } from './lines.js';
import type { Printing } from './lines.js';

/** The host is given the text once there are so many bytes. */
const BLOCK = 2 ** 17;
/** More than a time stamp, the marks around the first values and the bytes that are spoilt after a line can take. */
const SLACK = 128;
/** The least weight from one report of the shadows to the next. */
const SNAPSHOT_WEIGHT = 2 ** 15;
/** With more words than this, compiling their comparisons would cost more than most runs gain. */
const MAX_UNROLLED_WORDS = 2 ** 15;
const WORDS_IN_A_COMPARISON = 8;

export interface Dump {
  /** A routine that reports what has changed. If its argument is 0, only the clock can have. */
  readonly instant: string;
  /** Gives the host all that has been written. */
  readonly flush: Code;
}

interface Watched extends Printing {
  /** Each word of the net, beside its shadow. */
  readonly words: readonly (readonly [value: number, shadow: number])[];
}

export function compileDump(builder: ProgramBuilder, nets: readonly DumpedNet[], clock: Load): Dump {
  const addresses = nets.map(({ address, unknown, width }) =>
    (unknown === undefined ? [address] : [address, unknown]).flatMap((first) =>
      Array.from({ length: limbCount(width) }, (_, limb) => first + limb),
    ),
  );
  const traced = addresses.flat();
  const state = builder.layout.allocate(DUMP_STATE.shadows + traced.length);
  const field = (name: keyof typeof DUMP_STATE): Load => at(state + DUMP_STATE[name]);
  const room = nets.reduce((sum, net) => sum + textSize(net), BLOCK + SLACK);
  const text = builder.layout.allocate(1 + Math.ceil(room / 4));
  const start = 4 * (text + 1);
  const end = builder.variable(1, [start]);
  const [weight, shadows] = [field('weight'), field('shadows').address];

  const lines = new Lines(builder, end, weight);
  let next = shadows;
  const watched = nets.map((net, index): Watched => {
    const shadow = next;
    next += addresses[index].length;
    return { ...lines.printing(net, shadow), words: addresses[index].map((address, limb) => [address, shadow + limb]) };
  });
  const table = builder.table(traced);
  const compare = builder.routine('compare', scan(builder, watched, table, shadows));
  builder.improveLater(compare, () => (traced.length <= MAX_UNROLLED_WORDS ? watched.flatMap(comparisons) : undefined));
  const clocked = watched.filter(({ words }) => words.some(([address]) => address === clock.address));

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
      put(at(shadows, position), apply('xor', at(0, at(table, position)), 1)),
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
    when(isWhole, [call(compare)], clocked.flatMap(comparisons)),
    // A time with no change has no stamp.
    when(apply('eq', weighed, weight), [put(end, before)], copyCounter(stamped, time)),
    // The shadows are reported at once, so that where a page begins does not depend on when the host called.
    when(apply('or', isDue, apply('le', start + BLOCK, end)), [call(flush)]),
  ];
  return { instant: builder.routine('dump', instant, { parameters: 1 }), flush: [call(flush)] };
}

function comparisons({ words, routine, args }: Watched): Code {
  const code: Instruction[] = [];
  for (let first = 0; first < words.length; first += WORDS_IN_A_COMPARISON) {
    const some = words.slice(first, first + WORDS_IN_A_COMPARISON);
    const differences = some.map(([value, shadow]) => apply(words.length > 1 ? 'xor' : 'ne', at(value), at(shadow)));
    code.push(
      when(
        differences.reduce((any, difference) => apply('or', any, difference)),
        [call(routine, args)],
      ),
    );
  }
  return code;
}

/** Does what all the `comparisons` do, with code whose size does not depend on the design's. */
function scan(builder: ProgramBuilder, watched: readonly Watched[], table: number, shadows: number): Code {
  const routines = [...new Set(watched.map(({ routine }) => routine))];
  const numbers = new Map(routines.map((routine, number) => [routine, number]));
  const [position, row] = [local(0), local(1)];
  const rowWords = watched.flatMap(({ routine, args }) => [...args, numbers.get(routine)!]);
  const rows = builder.layout.allocate(rowWords.length, rowWords);
  const owners = watched.flatMap(({ words }, net) => words.map(() => rows + (ARGUMENTS + 1) * net));
  const args = Array.from({ length: ARGUMENTS }, (_, index) => at(index, row));
  const cases = routines.map((routine, number) => ({ values: [number], body: [call(routine, args)] }));
  return [
    loopWhile(apply('lt', position, owners.length), [
      when(apply('ne', at(0, at(table, position)), at(shadows, position)), [
        put(row, at(builder.layout.allocate(owners.length, owners), position)),
        { kind: 'switch', subject: at(ARGUMENTS, row), cases, otherwise: [] },
      ]),
      increase(position),
    ]),
  ];
}
