/**
 * The code of a software program: structured routines over 32-bit words. Every rule of the hardware is already spelled
 * out in it, so a printer translates each node by itself.
 *
 * A word is a pattern of 32 bits; constants are written in signed form. Words have no side effects, never trap, and
 * nest at most 40 deep. Instructions nest at most 60 deep. A routine has a few thousand nodes at most.
 *
 * A *long* word has 64 bits. It starts at a `join`, which only code for C has, and `isLong` tells which words are long.
 * It may be set to a local, or stored in two words of memory, lowest first. It is never an index, a condition or an argument.
 */
export type Word = WordConstant | Local | Load | WordOperation | Select;

export interface WordConstant {
  readonly op: 'const';
  readonly value: number;
}

export interface Local {
  readonly op: 'local';
  readonly local: number;
  readonly isLong?: boolean;
}

/** The word of memory at `address + index`. The index is never negative, and the sum is always inside the memory. */
export interface Load {
  readonly op: 'load';
  readonly address: number;
  readonly index?: Word;
}

/**
 * - `add`, `sub` and `mul` wrap; `mulhi` is the high word of the unsigned product.
 * - `udiv` and `urem` are unsigned, and their divisor is never zero.
 * - `shl`, `shr` (zeros come in) and `sar` (the sign comes in) shift by 0 to 31.
 * - Comparisons give 0 or 1. `lt` and `le` are signed, `ltu` and `leu` unsigned.
 * - `join` makes a long word of a low and a high one. `half` gives the low one back for a constant 0, and the high for 1.
 * - The others also take two long words, or a long word and an amount of 0 to 63. Only their comparisons are not long.
 */
// prettier-ignore
export type WordOp =
  | 'add' | 'sub' | 'mul' | 'mulhi' | 'udiv' | 'urem'
  | 'and' | 'or' | 'xor' | 'shl' | 'shr' | 'sar'
  | 'eq' | 'ne' | 'lt' | 'le' | 'ltu' | 'leu'
  | 'join' | 'half';

export interface WordOperation {
  readonly op: WordOp;
  readonly left: Word;
  readonly right: Word;
}

/** Any word but zero is true, here and in an `if`. Only the chosen side needs computing. */
export interface Select {
  readonly op: 'select';
  readonly condition: Word;
  readonly whenTrue: Word;
  readonly whenFalse: Word;
}

export type Instruction =
  | { readonly kind: 'set'; readonly local: number; readonly value: Word }
  | { readonly kind: 'store'; readonly address: number; readonly index?: Word; readonly value: Word }
  /** Either body may be empty. */
  | { readonly kind: 'if'; readonly condition: Word; readonly then: Code; readonly otherwise: Code }
  /** No value occurs twice and no case falls into the next. No `break` or `continue` leaves a switch. */
  | { readonly kind: 'switch'; readonly subject: Word; readonly cases: readonly SwitchCase[]; readonly otherwise: Code }
  /** Repeats until a `break` or `return`. `break` and `continue` belong to the innermost loop. */
  | { readonly kind: 'loop'; readonly body: Code }
  | { readonly kind: 'break' | 'continue' }
  /** Has a value exactly when the routine `returns` one. */
  | { readonly kind: 'return'; readonly value?: Word }
  /** `result` is the local that takes what the routine returns. Calls never recurse. */
  | { readonly kind: 'call'; readonly routine: string; readonly args: readonly Word[]; readonly result?: number }
  | WideInstruction
  /** Tells the host of `events[event]`. Its payload is the `size` words of memory from `address`. */
  | { readonly kind: 'event'; readonly event: number; readonly address: number; readonly size: Word };

export type Code = readonly Instruction[];

export interface SwitchCase {
  /** In signed form. */
  readonly values: readonly number[];
  readonly body: Code;
}

/**
 * Unsigned arithmetic on numbers of `limbs` words, lowest first, at three addresses that do not overlap. A product
 * wraps, and a divisor is never zero. The operands may be destroyed, and so may the `limbs + 1` words at `spare`.
 */
export interface WideInstruction {
  readonly kind: 'wide';
  readonly op: 'mul' | 'udiv' | 'urem';
  readonly limbs: number;
  readonly left: number;
  readonly right: number;
  readonly result: number;
  readonly spare: number;
}

export interface Routine {
  /** Matches `[a-z][a-z0-9_]*`, holds none of a user's text, and is unique. A printer adds its own prefix. */
  readonly name: string;
  /** The first locals are the parameters. */
  readonly parameters: number;
  /** How many locals there are, parameters included. The others start at zero. */
  readonly locals: number;
  /** If so, every path ends in a `return` with a value. */
  readonly returns: boolean;
  readonly body: Code;
}
