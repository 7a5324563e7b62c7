// The step `parityTables`. Each bit of a CRC or of a Hamming code is the parity of some bits of the same few words. Such a
// function is linear, so it is the `xor` of what each four bits of its input give alone, and a table has that.
import type { Expressions } from './expressions.js';
import { joinAll } from './bits.js';
import type { Graph } from './graph.js';
import type { Limbs, Value } from './value.js';

const LOOKUP_BITS = 4;
/** Looking up the whole of one word costs as much as this many parities. */
const PARITIES_PER_WORD = 2;

/** Makes parities, and remembers what they are of. */
export class Parities {
  private readonly operands = new Map<Value, Limbs>();

  of(graph: Graph, limbs: Limbs): Value {
    const fold = (value: Value, shift: number): Value => graph.apply('xor', value, graph.apply('shr', value, shift));
    const parity = graph.apply('and', [16, 8, 4, 2, 1].reduce(fold, joinAll(graph, 'xor', limbs)), 1);
    this.operands.set(parity, limbs);
    return parity;
  }

  /** `pieces` has the bits of a word at which each value goes. Its parities become one piece, if that is cheaper. */
  tabulate(expressions: Expressions, pieces: ReadonlyMap<Value, number>): Iterable<readonly [Value, number]> {
    const { graph } = expressions;
    const parities = [...pieces].filter(([value]) => this.operands.has(value));
    // For each bit of each word that is read, the bits of the result that it flips.
    const flips = new Map<Value, number[]>();
    for (const [parity, places] of parities) {
      for (const limb of this.operands.get(parity)!) {
        const word = graph.only(limb, limb.ones);
        const before = flips.get(word) ?? Array<number>(32).fill(0);
        flips.set(
          word,
          before.map((bits, bit) => ((limb.ones >>> bit) & 1 ? bits ^ places : bits)),
        );
      }
    }
    if (parities.length <= PARITIES_PER_WORD * flips.size) return pieces;
    const lookups = [...flips].flatMap(([word, columns]) => lookUp(expressions, word, columns));
    return [...[...pieces].filter(([value]) => !this.operands.has(value)), [joinAll(graph, 'xor', lookups), 1]];
  }
}

function lookUp({ graph, builder }: Expressions, word: Value, columns: readonly number[]): Value[] {
  const lookups: Value[] = [];
  for (let low = 0; low < 32; low += LOOKUP_BITS) {
    let table = [0];
    for (const column of columns.slice(low, low + LOOKUP_BITS))
      table = [...table, ...table.map((bits) => bits ^ column)];
    const ones = table.reduce((all, bits) => all | bits);
    if (ones === 0) continue;
    const index = graph.apply('and', graph.apply('shr', word, low), table.length - 1);
    lookups.push(graph.load({ address: builder.table(table), index }, ones));
  }
  return lookups;
}
