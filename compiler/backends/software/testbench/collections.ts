// A test's queues and maps, as code over one heap of words. Both are a block of slots whose count is a power of two. A
// queue uses it as a ring. A map keeps its entries side by side, and each slot also holds one bucket of the hash table.
import type { CollectionStep } from '../../../ir/program.js';
import { getOrAdd } from '../../../source/maps.js';
import type { ProgramBuilder } from '../builder.js';
import type { Code, Load, Local, Word } from '../code.js';
import { SUSPENDED } from '../procedural/states.js';
import type { VariableStorage } from '../procedural/storage.js';
import { limbCount } from '../program.js';
import type { Heap } from '../program.js';
import { after, apply, at, call, give, increase, isZero, local, Locals, loopWhile, put, when } from '../words.js';
import type { Operand } from '../words.js';

/** The system gives a page only once it is written, so what is not used costs nothing. */
const HEAP_WORDS = 2 ** 26;
const FULL = `the queues and maps of this test need more than ${HEAP_WORDS / 2 ** 18} MB; take out what is no longer needed`;

/** The first words of a map's slot. Both hold the address of a slot, or zero. */
const [BUCKET, NEXT, KEY] = [0, 1, 2];
const MAX_UNROLLED_WORDS = 4;

/** The `HEADER_WORDS` at a handle. All are zero while there is no block. `order` counts the doublings. */
function headerAt(handle: Word): Record<'size' | 'block' | 'capacity' | 'first' | 'order', Load> {
  const [size, block, capacity, first, order] = [0, 1, 2, 3, 4].map((offset) => at(offset, handle));
  return { size, block, capacity, first, order };
}

/** Compiles the steps on queues and maps. */
export class Collections {
  private readonly layouts = new Map<string, Slots>();

  constructor(
    private readonly builder: ProgramBuilder,
    private readonly storage: VariableStorage,
  ) {}

  /** `words` are those of the step's arguments. */
  perform(step: CollectionStep, words: readonly Word[], locals: Locals): Code {
    const slots = this.slotsFor(step);
    const { keyWords, valueWords, valueOffset } = slots;
    const [handle = this.storage.headerOf(step), index] = words;
    const { size, first, capacity } = headerAt(handle);
    const [answer, ...values] = step.results;
    const slot = locals.fresh();
    const key = (): Code => words.slice(1, 1 + keyWords).map((word, limb) => put(after(slots.wanted, limb), word));
    const find = (): Code => {
      if (keyWords > 0) return [...key(), call(slots.find, [handle], slot)];
      return [when(apply('ltu', index, size), [put(slot, slots.slot(handle, index))], [put(slot, 0)])];
    };
    const store = (): Code => [
      when(isZero(slot), [this.builder.fail('limit', FULL, step.at), give(SUSPENDED)]),
      ...words.slice(-valueWords).map((word, limb) => put(at(valueOffset + limb, slot), word)),
    ];
    switch (step.operation) {
      case 'create':
        return [call(slots.clear, [handle]), ...this.set(answer, handle)];
      case 'clear':
        return [call(slots.clear, [handle])];
      case 'size':
        return this.set(answer, size);
      case 'get':
        return [
          ...find(),
          ...this.set(answer, apply('ne', slot, 0)),
          when(slot, this.storage.receive(values, at(valueOffset, slot))),
        ];
      case 'set':
        return [
          ...find(),
          ...(keyWords > 0 ? [when(isZero(slot), [call(slots.add, [handle], slot)])] : []),
          ...store(),
        ];
      case 'push':
        return [call(slots.add, [handle], slot), ...store()];
      case 'shift':
        return [put(first, apply('and', apply('add', first, 1), apply('sub', capacity, 1))), increase(size, -1)];
      case 'pop':
        return [increase(size, -1)];
      case 'key':
        return [put(slot, slots.slot(handle, index)), ...this.storage.receive([answer], at(KEY, slot))];
      case 'delete':
        return [...key(), call(slots.remove, [handle])];
    }
  }

  private slotsFor({ keyWidth, valueWidths }: CollectionStep): Slots {
    const [keyWords, valueWords] = [limbCount(keyWidth), valueWidths.reduce((sum, width) => sum + limbCount(width), 0)];
    const { builder } = this;
    if (!builder.heap) {
      const start = builder.layout.allocate(HEAP_WORDS);
      builder.heap = { next: builder.variable(1, [start]), end: start + HEAP_WORDS };
    }
    const { heap } = builder;
    return getOrAdd(this.layouts, `${keyWords} ${valueWords}`, () => new Slots(builder, heap, keyWords, valueWords));
  }

  private set(name: string, value: Word): Code {
    const place = this.storage.place(name);
    return place ? [put(place, value)] : [];
  }
}

/** The routines for slots of one size. Each takes a handle. */
class Slots {
  readonly valueOffset: number;
  /** The key that `find`, `add` and `remove` act on. */
  readonly wanted: Load;
  /** Gives the block back. */
  readonly clear: string;
  /** Gives a new last slot, or zero if the heap is full. */
  readonly add: string;
  /** Only for a map. Gives the slot of the key, or zero. */
  readonly find: string = '';
  readonly remove: string = '';
  private readonly stride: number;
  /** For each `order`, a list of the blocks that were given back, linked by their first words. */
  private readonly spare: Load;
  /** Takes the address of a key too, and gives the address of the word that leads to its slot or ends its chain. */
  private readonly link: string = '';

  constructor(
    builder: ProgramBuilder,
    private readonly heap: Heap,
    readonly keyWords: number,
    readonly valueWords: number,
  ) {
    const routine = (name: string, body: Code, returns = false, parameters = 1): string =>
      builder.routine(`collection_${name}`, body, { parameters, returns });
    this.valueOffset = keyWords > 0 ? KEY + keyWords : 0;
    this.stride = this.valueOffset + valueWords;
    this.wanted = builder.variable(keyWords);
    this.spare = builder.variable(32);
    this.clear = routine('clear', this.clearing());
    if (keyWords > 0) {
      this.link = routine('link', this.linking(), true, 2);
      this.find = routine('find', this.finding(), true);
      this.remove = routine('remove', this.removing());
    }
    this.add = routine('add', this.adding(routine('grow', this.growing())), true);
  }

  slot(handle: Word, index: Operand): Word {
    const { block, capacity, first } = headerAt(handle);
    const position = apply('and', apply('add', first, index), apply('sub', capacity, 1));
    return apply('add', block, apply('mul', position, this.stride));
  }

  private release(handle: Word): Code {
    const { block, order } = headerAt(handle);
    const list = at(this.spare.address, order);
    return [when(block, [put(at(0, block), list), put(list, block)])];
  }

  private clearing(): Code {
    return [...this.release(local(0)), ...Object.values(headerAt(local(0))).map((word) => put(word, 0))];
  }

  /** Moves the slots to a block of twice the size, if there is room for one. */
  private growing(): Code {
    const { heap, stride } = this;
    const [handle, locals] = [local(0), new Locals(1)];
    const { size, block, capacity, first, order } = headerAt(handle);
    const [count, fresh, from, to] = [locals.fresh(), locals.fresh(), locals.fresh(), locals.fresh()];
    const list = at(this.spare.address + 1, order);
    const words = apply('mul', count, stride);
    const carve = [when(apply('ltu', apply('sub', heap.end, heap.next), words), [give()]), put(fresh, heap.next)];
    const move = (index: Word): Code => [
      put(from, this.slot(handle, index)),
      put(to, apply('add', fresh, apply('mul', index, stride))),
      ...copy(locals, stride, at(0, to), at(0, from)),
    ];
    const rehash = (): Code => [
      ...times(locals, capacity, (index) => [put(at(BUCKET, this.slot(handle, index)), 0)]),
      ...times(locals, size, (index) => [put(to, this.slot(handle, index)), ...this.enter(locals, to)]),
    ];
    return [
      put(count, apply('shl', 1, order)),
      when(list, [put(fresh, list), put(list, at(0, fresh))], [...carve, increase(heap.next, words)]),
      ...times(locals, size, move),
      ...this.release(handle),
      ...[put(block, fresh), put(capacity, count), put(first, 0), increase(order)],
      ...(this.keyWords > 0 ? rehash() : []),
    ];
  }

  private adding(grow: string): Code {
    const [handle, locals] = [local(0), new Locals(1)];
    const { size, capacity } = headerAt(handle);
    const slot = locals.fresh();
    const isFull = apply('eq', size, capacity);
    const named = (): Code => [...copy(locals, this.keyWords, at(KEY, slot), this.wanted), ...this.enter(locals, slot)];
    return [
      when(isFull, [call(grow, [handle]), when(isFull, [give(0)])]),
      put(slot, this.slot(handle, size)),
      increase(size),
      ...(this.keyWords > 0 ? named() : []),
      give(slot),
    ];
  }

  /** Puts a slot at the end of its key's chain. */
  private enter(locals: Locals, slot: Local): Code {
    const link = locals.fresh();
    return [put(at(NEXT, slot), 0), call(this.link, [local(0), apply('add', slot, KEY)], link), put(at(0, link), slot)];
  }

  private linking(): Code {
    const [handle, key, locals] = [local(0), local(1), new Locals(2)];
    const [hash, link, differs] = [locals.fresh(), locals.fresh(), locals.fresh()];
    const slot = at(0, link);
    const stir = (factor: number): Code => [
      put(hash, apply('mul', hash, factor)),
      put(hash, apply('xor', hash, apply('shr', hash, 16))),
    ];
    const compare = (limb: Operand): Code => [
      put(differs, apply('or', differs, apply('xor', wordAt(at(KEY, slot), limb), wordAt(at(0, key), limb)))),
    ];
    return [
      ...eachWord(locals, this.keyWords, (limb) => [
        put(hash, apply('xor', hash, wordAt(at(0, key), limb))),
        ...stir(0x9e3779b1),
        ...stir(0x85ebca6b),
      ]),
      put(link, apply('add', this.slot(handle, hash), BUCKET)),
      loopWhile(slot, [
        put(differs, 0),
        ...eachWord(locals, this.keyWords, compare),
        when(isZero(differs), [give(link)]),
        put(link, apply('add', slot, NEXT)),
      ]),
      give(link),
    ];
  }

  private finding(): Code {
    const [handle, link] = [local(0), local(1)];
    const search = [call(this.link, [handle, this.wanted.address], link), give(at(0, link))];
    return [when(headerAt(handle).size, search), give(0)];
  }

  /** The last entry moves into the gap. */
  private removing(): Code {
    const [handle, locals] = [local(0), new Locals(1)];
    const { size } = headerAt(handle);
    const [link, gap, last] = [locals.fresh(), locals.fresh(), locals.fresh()];
    return [
      when(isZero(size), [give()]),
      call(this.link, [handle, this.wanted.address], link),
      put(gap, at(0, link)),
      when(isZero(gap), [give()]),
      put(at(0, link), at(NEXT, gap)),
      increase(size, -1),
      put(last, this.slot(handle, size)),
      when(apply('eq', last, gap), [give()]),
      call(this.link, [handle, apply('add', last, KEY)], link),
      put(at(0, link), gap),
      ...copy(locals, this.stride - NEXT, at(NEXT, gap), at(NEXT, last)),
    ];
  }
}

function times(locals: Locals, count: Operand, body: (index: Word) => Code): Code {
  const index = locals.fresh();
  return [put(index, 0), loopWhile(apply('ltu', index, count), [...body(index), increase(index)])];
}

function eachWord(locals: Locals, count: number, body: (offset: Operand) => Code): Code {
  if (count > MAX_UNROLLED_WORDS) return times(locals, count, body);
  return Array.from({ length: count }, (_, offset) => body(offset)).flat();
}

function wordAt(first: Load, offset: Operand): Load {
  if (typeof offset === 'number') return after(first, offset);
  return at(first.address, first.index ? apply('add', first.index, offset) : offset);
}

function copy(locals: Locals, count: number, to: Load, from: Load): Code {
  return eachWord(locals, count, (offset) => [put(wordAt(to, offset), wordAt(from, offset))]);
}
