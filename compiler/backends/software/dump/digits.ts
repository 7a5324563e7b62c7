// Code that writes numbers at a cursor, and moves the cursor past them.
import type { ProgramBuilder } from '../builder.js';
import type { Code, Load, Local, Word } from '../code.js';
import { limbCount } from '../program.js';
import { after, apply, at, give, increase, isZero, local, Locals, loop, loopWhile, put, when } from '../words.js';
import type { Operand } from '../words.js';
import { countLeadingZeros, packed, putOctet, putWord } from './bytes.js';

const [ZEROS, ZERO, X] = ['0000', '0', 'x'].map((text) => packed(text)[0]);
const BREAK: Code = [{ kind: 'break' }];
/** A decimal number is found in groups of four digits. */
const GROUP = 10_000;

/** The word of a value at a position that is known only as the program runs. */
function limbAt({ address, index }: Load, limb: Word): Load {
  return at(address, index ? apply('add', index, limb) : limb);
}

/** The highest bytes of a word. The cursor stays. */
function octets(cursor: Local, bits: Local, count: number): Code {
  return Array.from({ length: count }, (_, index) =>
    putOctet(apply('add', cursor, 8 * index), apply('and', apply('shr', bits, 24 - 8 * index), 255)),
  );
}

/** Binary digits with no leading zeros. */
export function binary(cursor: Local, value: Load, width: number, locals: Locals): Code {
  const [bits, zeros, limb] = [locals.fresh(), locals.fresh(), locals.fresh()];
  const highest = [
    countLeadingZeros(apply('or', bits, 1), zeros),
    put(bits, apply('shl', bits, zeros)),
    ...octets(cursor, bits, Math.min(4, Math.ceil(width / 8))),
    increase(cursor, apply('sub', 32, zeros)),
  ];
  if (width <= 32) return [put(bits, value), ...highest];
  const lower = [increase(limb, -1), put(bits, limbAt(value, limb))];
  return [
    put(limb, limbCount(width)),
    loop([...lower, when(apply('or', bits, isZero(limb)), BREAK)]),
    ...highest,
    loopWhile(limb, [...lower, ...octets(cursor, bits, 4), increase(cursor, 32)]),
  ];
}

/** Every bit as `0`, `1`, `x` or `z`. Without `unknown`, all are known. */
export function fourState(cursor: Local, value: Load, unknown: Load | undefined, width: number, locals: Locals): Code {
  const [bits, unknowns, limb, count] = [locals.fresh(), locals.fresh(), locals.fresh(), locals.fresh()];
  const shift = apply('sub', 32, count);
  const isSet = (word: Local): Word => apply('and', apply('shr', word, count), 1);
  const level = (first: number, step: number): Code => [
    putWord(cursor, apply('add', first, apply('mul', isSet(bits), step))),
  ];
  const slowly = loopWhile(count, [
    increase(count, -1),
    when(isSet(unknowns), level(X, 2), level(ZERO, 1)),
    increase(cursor),
  ]);
  const quickly = [
    put(bits, apply('shl', bits, shift)),
    ...octets(cursor, bits, Math.min(4, Math.ceil(width / 8))),
    increase(cursor, count),
  ];
  return [
    put(limb, limbCount(width)),
    put(count, ((width - 1) % 32) + 1),
    loopWhile(limb, [
      increase(limb, -1),
      put(bits, limbAt(value, limb)),
      ...(unknown ? [put(unknowns, limbAt(unknown, limb)), when(unknowns, [slowly], quickly)] : quickly),
      put(count, 32),
    ]),
  ];
}

/** A routine of a cursor and a number's address, which writes it in decimal and returns the cursor. */
export function decimalRoutine(builder: ProgramBuilder, limbs: number): string {
  const locals = new Locals(2);
  const [cursor, limb, low, rest, part, count, skipped] = Array.from({ length: 7 }, () => locals.fresh());
  const [source, copy, groups] = [at(0, local(1)), builder.variable(limbs), builder.variable(3 * limbs)];
  /** Divides by halves, so that the remainder from the word above fits beside each. */
  const divide = (word: Load | Local): Code => [
    put(part, apply('or', apply('shl', rest, 16), apply('shr', word, 16))),
    put(rest, apply('or', apply('shl', apply('urem', part, GROUP), 16), apply('and', word, 0xffff))),
    put(word, apply('or', apply('shl', apply('udiv', part, GROUP), 16), apply('udiv', rest, GROUP))),
    put(rest, apply('urem', rest, GROUP)),
  ];
  const keep = [put(limbAt(groups, count), rest), increase(count)];
  const [highest, position] = [limbAt(copy, limb), skipped];
  const whileWide = loopWhile(limb, [
    when(highest, [], [increase(limb, -1), { kind: 'continue' }]),
    ...[put(rest, 0), put(position, limb)],
    loopWhile(position, [...divide(limbAt(copy, position)), increase(position, -1)]),
    ...divide(low),
    ...keep,
  ]);
  const whileLong = loopWhile(apply('leu', GROUP, low), [
    put(rest, apply('urem', low, GROUP)),
    put(low, apply('udiv', low, GROUP)),
    ...keep,
  ]);
  /** Splits a group into two pairs and then four bytes, dividing by 100 and by 10 with products. */
  const spread = [
    put(part, apply('shr', apply('mul', low, 5243), 19)),
    put(low, apply('or', part, apply('shl', apply('sub', low, apply('mul', part, 100)), 16))),
    put(part, apply('and', apply('shr', apply('mul', low, 103), 10), 0x000f_000f)),
    put(low, apply('or', part, apply('shl', apply('sub', low, apply('mul', part, 10)), 8))),
  ];
  const isBelow = (bound: Operand): Word => apply('lt', low, bound);
  const code = [
    ...[put(cursor, local(0)), put(low, source), put(limb, limbs - 1)],
    ...Array.from({ length: limbs - 1 }, (_, index) => put(after(copy, index + 1), after(source, index + 1))),
    whileWide,
    whileLong,
    put(skipped, apply('add', isBelow(10), apply('add', isBelow(100), isBelow(1000)))),
    loop([
      ...spread,
      putWord(cursor, apply('shr', apply('or', low, ZEROS), apply('shl', skipped, 3))),
      increase(cursor, apply('sub', 4, skipped)),
      when(isZero(count), [give(cursor)]),
      ...[increase(count, -1), put(low, limbAt(groups, count)), put(skipped, 0)],
    ]),
  ];
  return builder.routine('decimal', code, { parameters: 2, returns: true });
}
