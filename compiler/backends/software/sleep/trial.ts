import type { ProgramBuilder } from '../builder.js';
import type { Code, Load, Word } from '../code.js';
import { after, apply, at, call, choose, increase, local, loopWhile, put, when } from '../words.js';
import type { Network } from './network.js';
import { registersOf } from './parts.js';

/** Rounds between trials: the fewest, and roughly the most while parts sleep and while the plain `tick` runs. */
const MIN_WAIT = 126;
const MAX_WAIT_ASLEEP = 500;
const MAX_WAIT_BUSY = 50_000;
/** A still part mostly takes its shortest path, so its sleep saves only this share of its expected cost. */
const SAVED_SHARE = 0.5;

/** The words that a trial sets, to say how to go on. */
export interface Mode {
  /** 1 if rounds go through the network. */
  readonly dozing: Load;
  /** Rounds until the next trial. */
  readonly countdown: Load;
}

/** The first words of a part's row. A range follows for each run of its registers: its address, its copy and its size. */
const ROW = { isMoving: 0, worth: 1, length: 2, ranges: 3 };

/** A routine that takes one round of edges, and puts to sleep each part that it left as it was. */
export function trialRoutine(builder: ProgramBuilder, network: Network, mode: Mode, isEager: boolean): string {
  const { awake, stirred } = network;
  const parts = awake.items.map((part) => ({ part, ...network.parts.get(part)! }));
  const savings = parts.map(({ cost }) => Math.ceil(SAVED_SHARE * cost));
  // Rows of data keep the code small in a design of many parts.
  const rows = parts.map(({ part, overhead }, index) => {
    const ranges = registersOf(part.members).flatMap(({ address, size }) => [
      address,
      builder.layout.allocate(size),
      size,
    ]);
    return [0, savings[index] + overhead, ROW.ranges + ranges.length, ...ranges];
  });
  const starts = rows.map((words) => builder.layout.allocate(words.length, words));

  const [position, row] = [local(0), local(1)];
  const [isMoving, worthOfPart] = [at(ROW.isMoving, row), at(ROW.worth, row)];
  const track = call(trackRoutine(builder), [row]);
  const table = builder.table(starts);
  const forEachAwake = (body: Code): Code => [
    put(position, 0),
    loopWhile(apply('lt', position, parts.length), [
      when(awake.hasAt(position), [put(row, at(table, position)), ...body]),
      increase(position),
    ]),
  ];
  const stirrings = parts.flatMap(({ part, stirring }, index) => {
    const code = [put(stirred, 0), ...stirring, put(at(starts[index] + ROW.isMoving), stirred)];
    return stirring.length > 0 ? [[part, code] as const] : [];
  });
  const [worth, dropped] = [builder.variable(), builder.variable()];
  const judge = when(
    isMoving,
    [put(worth, apply('sub', worth, worthOfPart))],
    [awake.removeAt(position), increase(dropped, worthOfPart)],
  );
  const eagerly = [put(mode.dozing, 1), put(mode.countdown, apply('and', worth, 3))];
  return builder.routine('trial', [
    when(mode.dozing, [], network.rouse),
    call(network.sense),
    ...network.noteEdges,
    ...forEachAwake([track, put(isMoving, 0)]),
    call(builder.routine('stirrings', awake.forEach(stirrings))),
    call(network.act),
    put(
      worth,
      savings.reduce((sum, saving) => sum + saving, 0),
    ),
    put(dropped, 0),
    ...forEachAwake([track, judge]),
    ...(isEager ? eagerly : pacing(builder, mode, worth, dropped)),
  ]);
}

/**
 * Chooses how to run until the next trial, and when that is. `worth` is what sleep saves in a round as things stand, and
 * `dropped` is how much of that comes from the parts that fell asleep just now.
 */
function pacing(builder: ProgramBuilder, { dozing, countdown }: Mode, worth: Word, dropped: Word): Code {
  const [asleep, busy] = [builder.variable(), builder.variable()];
  const waitLonger = (wait: Load, most: number): Code => [
    put(wait, choose(apply('lt', wait, most), apply('add', apply('mul', wait, 2), MIN_WAIT), wait)),
    put(countdown, wait),
  ];
  // A part that woke since the last trial may have done so at once, so its sleep counts for nothing.
  const keepsPaying = apply('lt', dropped, worth);
  const goOn = [
    when(dropped, [put(asleep, 0)]),
    ...waitLonger(asleep, MAX_WAIT_ASLEEP),
    put(busy, apply('shr', busy, 1)),
  ];
  const giveUp = [put(dozing, 0), ...waitLonger(busy, MAX_WAIT_BUSY)];
  const attempt = [put(dozing, 1), put(countdown, MIN_WAIT)];
  return [when(dozing, [when(keepsPaying, goOn, giveUp)], [when(apply('lt', 0, worth), attempt, giveUp)])];
}

/** Copies the registers of a part, and notes in its row if that changed the copy. */
function trackRoutine(builder: ProgramBuilder): string {
  const [row, offset, left, from, to] = [0, 1, 2, 3, 4].map(local);
  const range = at(0, apply('add', row, offset));
  const [source, copy] = [from, to].map((first) => at(0, apply('add', first, left)));
  const word = [
    increase(left, -1),
    when(apply('ne', source, copy), [put(copy, source), put(at(ROW.isMoving, row), 1)]),
  ];
  const pass = [
    put(from, range),
    put(to, after(range)),
    put(left, after(range, 2)),
    loopWhile(left, word),
    increase(offset, 3),
  ];
  const body = [put(offset, ROW.ranges), loopWhile(apply('lt', offset, at(ROW.length, row)), pass)];
  return builder.routine('track', body, { parameters: 1 });
}
