import type { Span } from '../source/span.js';
import type { EnumLabel, Expr, Radix } from './expression.js';

/** In a process every read sees the value from before the edge, or the settled value, and the last write wins. */
export type Statement = Action | If<Statement> | Case<Statement>;

export type Action = Assign | Write | Print | Check;

/** A comment from the source, which may have several lines. It adds nothing to the meaning. */
export interface Commented {
  readonly comment?: string;
}

/** Drives `value.width` bits of a signal, from bit `low` up. */
export interface Assign extends Commented {
  readonly kind: 'assign';
  readonly target: string;
  /** An expression is an unsigned position; nothing is written unless all the bits land inside the target. */
  readonly low: number | Expr;
  readonly value: Expr;
  /** The value came through `unsafe_crossing`, so the clock-crossing check does not follow it. */
  readonly crossing?: true;
  readonly at?: Span;
}

/** Writes `value.width` bits of a word, from bit `low` up. An address past the depth writes nothing. */
export interface Write extends Commented {
  readonly kind: 'write';
  readonly memory: string;
  readonly address: Expr;
  readonly low: number;
  readonly value: Expr;
  readonly at?: Span;
}

/** Prints the text and a line end. */
export interface Print {
  readonly kind: 'print';
  readonly text: Text;
  /** It has no text and prints nothing, but ends the simulation once this instant is over. Only in a process. */
  readonly finish?: true;
  readonly at?: Span;
}

/** Only in a test. It adds no line end, and may go to a file, whose path is below the test's own folder. */
export interface TestOutput extends Print {
  readonly output?: { readonly file?: string };
}

/** Added to the name of each file of a test that did not pass. */
export const UNFINISHED_SUFFIX = '.partial';

/** A simulation fails when an `assert`, `assume` or `expect` is false. `expect` occurs only in tests. */
export interface Check {
  readonly kind: 'check';
  readonly check: 'assert' | 'assume' | 'cover' | 'expect';
  readonly condition: Expr;
  /** The condition as it was written. Empty for a guard of the language's own, whose `message` stands alone. */
  readonly source: string;
  readonly message?: Text;
  /** What to show on failure, such as each side of a comparison. */
  readonly values?: readonly { readonly source: string; readonly text: Text }[];
  /** A clause of a `Contract`, repeated here for simulation. Proofs and outputs leave it out. */
  readonly fromContract?: true;
  /** An `assume` of a `formal` block inside a module, which a proof takes for granted as it does its own. */
  readonly granted?: true;
  /** A `cover` that is true while something is still owed. A test that ends so gets a warning; all else leaves it out. */
  readonly obligation?: true;
  readonly at?: Span;
}

/** Runs the first arm whose condition is 1, else `otherwise`. `at` is the condition's place. */
export interface If<Item> {
  readonly kind: 'if';
  readonly arms: readonly {
    readonly condition: Expr;
    readonly body: readonly Item[];
    readonly at?: Span;
    readonly comment?: string;
  }[];
  readonly otherwise: readonly Item[];
}

/** Runs the first arm with a pattern that matches, else `otherwise`. Patterns may overlap. `at` is the subject's place. */
export interface Case<Item> extends Commented {
  readonly kind: 'case';
  readonly subject: Expr;
  readonly arms: readonly {
    readonly patterns: readonly Pattern[];
    readonly body: readonly Item[];
    readonly at?: Span;
    readonly comment?: string;
  }[];
  readonly otherwise: readonly Item[];
  readonly at?: Span;
}

/** Matches when the subject equals `value` in every bit outside `ignore`. `value` is zero under `ignore`. */
export interface Pattern {
  readonly value: bigint;
  readonly ignore?: bigint;
  readonly label?: EnumLabel;
  readonly radix?: Radix;
}

export type Text<Value = Expr> = readonly TextPart<Value>[];

export type TextPart<Value = Expr> =
  | string
  /** The exact decimal of value / 2^fraction, with no trailing zeros and no point in a whole number. */
  | { readonly format: 'decimal'; readonly value: Value; readonly signed: boolean; readonly fraction: number }
  /** `hex` is lower case; it and `bin` are padded to the width. `char` takes 8 bits and prints that byte. */
  | { readonly format: 'hex' | 'bin' | 'char'; readonly value: Value }
  /** The text of the option that equals the value, else `otherwise`. Enums print this way. */
  | {
      readonly format: 'choice';
      readonly value: Value;
      readonly options: readonly { readonly value: bigint; readonly text: Text<Value> }[];
      readonly otherwise: Text<Value>;
    };
