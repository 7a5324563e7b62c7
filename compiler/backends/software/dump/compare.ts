// Code with a comparison for each net, which calls the net's routine if it differs from its shadow. Nets are taken in
// stretches, and stretches of the same shapes share their code, as the instances of a module do. So the code grows with
// the source and not with the design, and compilers are as quick over it as over the hardware's.
import { appendTo, getOrAdd } from '../../../source/maps.js';
import type { ProgramBuilder } from '../builder.js';
import type { Code, Instruction, Local, Word } from '../code.js';
import { limbCount } from '../program.js';
import type { DumpedNet, InstanceLayout } from '../program.js';
import { apply, at, call, local, Locals, put, when, word } from '../words.js';

/** A stretch ends with an instance, if it has the fewest nets by then. */
const MIN_NETS = 8;
const MAX_NETS = 64;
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

export function compareAll(builder: ProgramBuilder, nets: readonly WatchedNet[]): Code {
  const stretches = stretchesOf(nets);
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
  return stretches.map((stretch) => calls.get(stretch)!);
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
