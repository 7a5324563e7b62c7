// Code with a comparison for each net, which calls the net's routine if it differs from its shadow. Nets are taken in
// stretches, and stretches of the same shapes share their code, as the instances of a module do. So the code grows with
// the source and not with the design, and compilers are as quick over it as over the hardware's.
import { appendTo, getOrAdd } from '../../../source/maps.js';
import type { ProgramBuilder } from '../builder.js';
import type { Code, Instruction, Local, Word } from '../code.js';
import { limbCount } from '../program.js';
import type { DumpedNet, InstanceLayout, Range } from '../program.js';
import { apply, at, call, local, Locals, put, when, word } from '../words.js';

/** A stretch ends with an instance, if it has the fewest nets by then. */
const MIN_NETS = 8;
const MAX_NETS = 64;
/** So few nets between guarded ones are not worth a call. */
const MAX_IN_PLACE = 2;
const WORDS_IN_A_COMPARISON = 8;

export interface WatchedNet extends DumpedNet {
  /** The first that has it. */
  readonly instance?: InstanceLayout;
  /** The address of the value that was written last, with its unknown bits after it. */
  readonly shadow: number;
  /** Writes the value, and keeps it in the shadow. It takes the net's address, the shadow's, and `rest`. */
  readonly routine: string;
  readonly rest: readonly number[];
}

type Stretch = readonly WatchedNet[];

/** Words that can have changed only if their owner says so. */
export interface Region<Owner> extends Range {
  readonly owner: Owner;
}

/** Runs each piece of code in turn, unless nothing of its owner's can have changed. */
export type Guard<Owner> = (pieces: readonly (readonly [Owner, Code])[]) => Code;

export function compareAll(builder: ProgramBuilder, nets: readonly WatchedNet[]): Code {
  const stretches = stretchesOf(nets);
  const calls = callsFor(builder, stretches);
  return stretches.map((stretch) => calls.get(stretch)!);
}

/** The nets keep their order, so the text is the same. The regions must not overlap. */
export function compareGuarded<Owner>(
  builder: ProgramBuilder,
  nets: readonly WatchedNet[],
  regions: readonly Region<Owner>[],
  guard: Guard<Owner>,
): Code {
  const sorted = regions.toSorted((left, right) => left.address - right.address);
  const ownerOf = (net: WatchedNet): Owner | undefined => {
    const [first, ...others] = addressesOf(net).map((address) => ownerAt(sorted, address));
    return others.every((other) => other === first) ? first : undefined;
  };
  const runs = runsOf(nets, ownerOf).map(([owner, some]) => ({ owner, stretches: stretchesOf(some) }));
  const calls = callsFor(
    builder,
    runs.flatMap(({ stretches }) => stretches.filter(({ length }) => length > MAX_IN_PLACE)),
  );
  const codeOf = (stretches: readonly Stretch[]): Code =>
    stretches.flatMap((stretch) => calls.get(stretch) ?? compareInPlace(stretch));
  return runsOf(runs, ({ owner }) => owner !== undefined).flatMap(([isGuarded, some]) =>
    isGuarded ? guard(some.map(({ owner, stretches }) => [owner!, codeOf(stretches)])) : codeOf(some[0].stretches),
  );
}

/** The words of a net's value, and then those of its unknown bits. */
export function addressesOf({ address, unknown, width }: DumpedNet): number[] {
  const firsts = unknown === undefined ? [address] : [address, unknown];
  return firsts.flatMap((first) => Array.from({ length: limbCount(width) }, (_, limb) => first + limb));
}

function ownerAt<Owner>(sorted: readonly Region<Owner>[], address: number): Owner | undefined {
  for (let [low, high] = [0, sorted.length]; low < high;) {
    const middle = (low + high) >> 1;
    const region = sorted[middle];
    if (address < region.address) high = middle;
    else if (address >= region.address + region.size) low = middle + 1;
    else return region.owner;
  }
  return undefined;
}

/** Gathers neighbours that have the same key. */
function runsOf<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): [Key, Item[]][] {
  const runs: [Key, Item[]][] = [];
  for (const item of items) {
    const [key, last] = [keyOf(item), runs.at(-1)];
    if (last && last[0] === key) last[1].push(item);
    else runs.push([key, [item]]);
  }
  return runs;
}

function callsFor(builder: ProgramBuilder, stretches: readonly Stretch[]): Map<Stretch, Instruction> {
  const groups = new Map<string | Stretch, Stretch[]>();
  for (const stretch of stretches) {
    const shapes = stretch.map(({ routine }) => routine).join();
    appendTo(groups, builder.speedups.shareComparisons ? shapes : stretch, stretch);
  }
  const calls = new Map<Stretch, Instruction>();
  for (const group of groups.values()) {
    const { code, rows } = comparisons(group);
    const routine = builder.routine('compare', code, { parameters: 1 });
    group.forEach((stretch, index) =>
      calls.set(stretch, call(routine, [builder.layout.allocate(rows[index].length, rows[index])])),
    );
  }
  return calls;
}

/** The same for a few nets, with no routine and no locals. */
export function compareInPlace(nets: readonly WatchedNet[]): Code {
  return comparisons([nets]).code;
}

function stretchesOf(nets: readonly WatchedNet[]): Stretch[] {
  const stretches: WatchedNet[][] = [];
  nets.forEach((net, index) => {
    const size = stretches.at(-1)?.length ?? MAX_NETS;
    if (size === MAX_NETS || (size >= MIN_NETS && net.instance !== nets[index - 1].instance)) stretches.push([]);
    stretches.at(-1)!.push(net);
  });
  return stretches;
}

/** The code takes the address of a stretch's row, which holds the numbers in which the stretches differ. */
function comparisons(group: readonly Stretch[]): { code: Code; rows: number[][] } {
  const rows: number[][] = group.map(() => []);
  const code: Instruction[] = [];
  const locals = new Locals(1);
  const bases = new Map<string, Local>();
  const lookUp = (numbers: readonly number[]): Word => {
    if (numbers.every((number) => number === numbers[0])) return word(numbers[0]);
    numbers.forEach((number, index) => rows[index].push(number));
    return at(rows[0].length - 1, local(0));
  };
  /** How far each address is from the first. Addresses that move together share a local. */
  const baseOf = (addresses: readonly number[]): { start: number; base?: Local } => {
    const start = addresses.reduce((least, address) => Math.min(least, address));
    const distances = addresses.map((address) => address - start);
    if (distances.every((distance) => distance === 0)) return { start };
    const base = getOrAdd(bases, distances.join(), () => {
      const fresh = locals.fresh();
      code.push(put(fresh, lookUp(distances)));
      return fresh;
    });
    return { start, base };
  };
  group[0].forEach(({ width, unknown, routine, rest }, position) => {
    const nets = group.map((stretch) => stretch[position]);
    const [value, shadow] = [baseOf(nets.map((net) => net.address)), baseOf(nets.map((net) => net.shadow))];
    const planes = unknown === undefined ? [value] : [value, baseOf(nets.map((net) => net.unknown!))];
    const pairs = planes
      .flatMap(({ start, base }) => Array.from({ length: limbCount(width) }, (_, limb) => at(start + limb, base)))
      .map((limb, index) => [limb, at(shadow.start + index, shadow.base)]);
    const write = call(routine, [
      ...[value, shadow].map(({ start, base }) => (base ? apply('add', base, start) : start)),
      ...rest.map((_, index) => lookUp(nets.map((net) => net.rest[index]))),
    ]);
    for (let first = 0; first < pairs.length; first += WORDS_IN_A_COMPARISON) {
      const some = pairs.slice(first, first + WORDS_IN_A_COMPARISON);
      const differences = some.map(([now, before]) => apply(some.length > 1 ? 'xor' : 'ne', now, before));
      code.push(
        when(
          differences.reduce((any, difference) => apply('or', any, difference)),
          [write],
        ),
      );
    }
  });
  return { code, rows };
}
