// The routines that write the lines of a dump. Nets of one shape share a routine, which is told where a net is and what
// its code is.
import { getOrAdd } from '../../../source/maps.js';
import type { ProgramBuilder } from '../builder.js';
import type { Code, Load, Local, Word } from '../code.js';
import { limbCount } from '../program.js';
import type { DumpedNet } from '../program.js';
import {
  after,
  apply,
  at,
  call,
  give,
  increase,
  isZero,
  limbsOf,
  local,
  Locals,
  loop,
  loopWhile,
  put,
  when,
} from '../words.js';
import { packed, putText, putWord } from './bytes.js';
import type { WatchedNet } from './compare.js';
import { binary, decimalRoutine, fourState } from './digits.js';

/** How many arguments a net's routine takes. */
const ARGUMENTS = 4;
/** The most characters in a code. */
const CODE_SIZE = 4;
const [SPACE, NEWLINE, ZERO] = [' ', '\n', '0'].map((text) => packed(text)[0]);
/** Scatters the values of an enum over a table. */
const GOLDEN = 0x9e3779b1 | 0;

type Names = DumpedNet['captions'][number]['names'];

/** The most bytes that a change of a net can take. */
export function textSize({ width, captions }: DumpedNet): number {
  const longest = (names: Names): number =>
    [...names.values()].reduce((most, name) => Math.max(most, name.length), width);
  return captions.reduce((sum, { names }) => sum + longest(names) + CODE_SIZE + 3, width + CODE_SIZE + 3);
}

export class Lines {
  private readonly routines = new Map<string, string>();
  private readonly tables = new Map<Names, number[]>();

  /** `end` holds the place where the text ends, and `weight` counts the words of the values in it. */
  constructor(
    private readonly builder: ProgramBuilder,
    private readonly end: Load,
    private readonly weight: Load,
  ) {}

  /** Writes the number at an address. */
  decimal(cursor: Local, address: Word, limbs: number): Code {
    const routine = getOrAdd(this.routines, `decimal ${limbs}`, () => decimalRoutine(this.builder, limbs));
    return [call(routine, [cursor, address], cursor)];
  }

  printing(net: DumpedNet): Pick<WatchedNet, 'routine' | 'rest'> {
    const { unknown, code, captions } = net;
    // With two states, widths of as many bytes take the same code.
    const width = net.isFourState || net.width === 1 ? net.width : 8 * Math.ceil(net.width / 8);
    const planes = unknown === undefined ? 1 : 2;
    const tables = captions.flatMap((caption) => [
      ...getOrAdd(this.tables, caption.names, () => this.tableOf(caption.names, width)),
      ...packed(caption.code),
      caption.code.length,
    ]);
    const details =
      unknown === undefined && tables.length === 0 ? 0 : this.builder.table([unknown ?? 0, captions.length, ...tables]);
    const shape = {
      width,
      planes,
      isFourState: net.isFourState,
      codeSize: code.length,
      hasCaptions: captions.length > 0,
    };
    const routine = getOrAdd(this.routines, Object.values(shape).join(), () => this.routineFor(shape));
    return { routine, rest: [...packed(code), details] };
  }

  private routineFor({ width, planes, isFourState, codeSize, hasCaptions }: Shape): string {
    const [address, shadow, code, details] = [local(0), local(1), local(2), local(3)];
    const locals = new Locals(ARGUMENTS);
    const [cursor, limb] = [locals.fresh(), locals.fresh()];
    const limbs = limbCount(width);
    const [value, unknown] = [at(0, address), planes > 1 ? at(limbs, shadow) : undefined];
    const keep = (from: Word, offset: number): Code => {
      if (limbs <= 4)
        return Array.from({ length: limbs }, (_, index) => put(at(offset + index, shadow), at(index, from)));
      const copy = put(at(offset, apply('add', shadow, limb)), at(0, apply('add', from, limb)));
      return [put(limb, limbs), loopWhile(limb, [increase(limb, -1), copy])];
    };
    /** Puts the code and the line's end after a character. */
    const finish = (first: Word | number): Code => {
      const start = apply('or', first, apply('shl', code, 8));
      const size = codeSize + 2;
      if (size <= 4) return [putWord(cursor, apply('or', start, NEWLINE << (8 * (size - 1)))), increase(cursor, size)];
      return [
        putWord(cursor, first),
        putWord(apply('add', cursor, 1), code),
        increase(cursor, size - 1),
        ...putText(cursor, '\n'),
      ];
    };
    const digits = (): Code =>
      isFourState ? fourState(cursor, value, unknown, width, locals) : binary(cursor, value, width, locals);
    const line = (): Code => {
      if (width > 1) return [...putText(cursor, 'b'), ...digits(), ...finish(SPACE)];
      if (!unknown) return finish(apply('add', value, ZERO));
      const [x, z] = ['x', 'z'].map((text) => packed(text)[0]);
      return [when(unknown, finish(apply('add', apply('mul', value, z - x), x)), finish(apply('add', value, ZERO)))];
    };
    const body = [
      ...keep(address, 0),
      ...(unknown ? keep(at(0, details), limbs) : []),
      increase(this.weight, limbs),
      put(cursor, this.end),
      ...line(),
      ...(hasCaptions ? [call(this.captionsRoutine(limbs, planes), [cursor, shadow, details], cursor)] : []),
      put(this.end, cursor),
    ];
    return this.builder.routine('change', body, { parameters: ARGUMENTS });
  }

  /**
   * A hash table of an enum's members, as its address and the mask of a row's number. A row is the address of a member, or
   * 0. A member is its value, the size of its text and the text.
   */
  private tableOf(names: Names, width: number): number[] {
    const rows = Array<number>(2 ** Math.ceil(Math.log2(2 * names.size + 1))).fill(0);
    for (const [value, name] of names) {
      const words = limbsOf(value, limbCount(width));
      const mixed = words.reduce((all, word) => all ^ word);
      let row = Math.imul(mixed, GOLDEN) >>> 16;
      while (rows[row % rows.length] !== 0) row++;
      rows[row % rows.length] = this.builder.table([...words, name.length + 1, ...packed(`s${name}`)]);
    }
    return [this.builder.table(rows), rows.length - 1];
  }

  /** A routine of a cursor, a net's shadow and its details. It writes the value's name for each caption, and returns the cursor. */
  private captionsRoutine(limbs: number, planes: number): string {
    return getOrAdd(this.routines, `captions ${limbs} ${planes}`, () => {
      const [shadow, details] = [local(1), local(2)];
      const locals = new Locals(3);
      const [cursor, left, caption, row, member, index, any] = Array.from({ length: 7 }, () => locals.fresh());
      const [table, mask, code, codeSize] = [0, 1, 2, 3].map((offset) => at(offset, caption));
      const [value, size] = [at(0, shadow), at(limbs, member)];
      const gather = (op: 'or' | 'xor', word: (limb: number) => Word): Code => [
        put(any, 0),
        ...Array.from({ length: limbs }, (_, limb) => put(any, apply(op, any, word(limb)))),
      ];
      const find = [
        ...gather('xor', (limb) => after(value, limb)),
        put(row, apply('shr', apply('mul', any, GOLDEN), 16)),
        loop([
          put(member, at(0, apply('add', table, apply('and', row, mask)))),
          when(isZero(member), [{ kind: 'break' }]),
          ...gather('or', (limb) => apply('xor', after(value, limb), at(limb, member))),
          when(isZero(any), [{ kind: 'break' }]),
          increase(row),
        ]),
      ];
      const text = at(limbs + 1, apply('add', member, apply('shr', index, 2)));
      const copy = [
        put(index, 0),
        loopWhile(apply('lt', index, size), [putWord(apply('add', cursor, index), text), increase(index, 4)]),
        increase(cursor, size),
      ];
      const known = [...find, when(member, copy, [...putText(cursor, 's'), ...this.decimal(cursor, shadow, limbs)])];
      const name =
        planes > 1
          ? [...gather('or', (limb) => after(value, limbs + limb)), when(any, putText(cursor, 'sx'), known)]
          : known;
      const ending = [
        ...putText(cursor, ' '),
        putWord(cursor, code),
        increase(cursor, codeSize),
        ...putText(cursor, '\n'),
      ];
      const body = [
        ...[put(cursor, local(0)), put(left, at(1, details)), put(caption, apply('add', details, 2))],
        loopWhile(left, [...name, ...ending, increase(caption, 4), increase(left, -1)]),
        give(cursor),
      ];
      return this.builder.routine('captions', body, { parameters: 3, returns: true });
    });
  }
}

interface Shape {
  readonly width: number;
  /** 2 if the net has words for its unknown bits. */
  readonly planes: number;
  readonly isFourState: boolean;
  readonly codeSize: number;
  readonly hasCaptions: boolean;
}
