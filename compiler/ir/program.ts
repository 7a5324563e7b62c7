import type { Span } from '../source/span.js';
import type { Allowances } from '../source/warnings.js';
import type { Annotation, Design, SignalType } from './design.js';
import type { Expr } from './expression.js';
import type { Action, Assign, Case, If, Text } from './statement.js';

/**
 * The body of a test or sequencer. Steps run in order, and a read sees every write before it. The exception is a
 * sequencer's assignment to a wire: it drives the wire for this cycle, and a read gives the wire's settled value.
 */
export interface Program {
  readonly variables: readonly Variable[];
  readonly body: readonly Step[];
  readonly procedures: readonly Procedure[];
  readonly hostFunctions: readonly HostFunction[];
}

/** Its name differs from every other name in the module and its programs. It starts at zero. */
export interface Variable {
  readonly name: string;
  readonly width: number;
  readonly type?: SignalType;
  /** As for a signal. A variable with none is a temporary; the elaborator makes one for each operator's result. */
  readonly path?: readonly (string | number)[];
  readonly at?: Span;
}

export type Step = Action | If<Step> | Case<Step> | ControlStep | TestStep;

export type ControlStep =
  /**
   * Repeats `body` then `tail`. `break` leaves the innermost loop and `next` goes to its `tail`. In a sequencer, every
   * path around a loop passes a pause or a call.
   */
  | { readonly kind: 'loop'; readonly body: readonly Step[]; readonly tail: readonly Step[]; readonly at?: Span }
  | { readonly kind: 'break' | 'next' }
  /** Ends the sequencer, or the whole test. */
  | { readonly kind: 'finish' }
  /** Waits for `count` edges: of the sequencer's clock, at least one; in a test, rising edges of `clock`, maybe none. */
  | { readonly kind: 'pause'; readonly count: Expr; readonly clock?: string; readonly at?: Span }
  /** Hands over to the next sequencer in software, and does nothing in hardware. `waiting` marks a `wait_until`. */
  | { readonly kind: 'sync'; readonly waiting?: true; readonly at?: Span }
  /** In a sequencer, a call and a return each pause once. `results` are variables. */
  | {
      readonly kind: 'call' | 'host';
      readonly callee: string;
      readonly args: readonly Expr[];
      /** The arguments of a host function that are strings, which `args` leaves out. */
      readonly texts?: readonly Text[];
      readonly results: readonly string[];
      readonly at?: Span;
    }
  | { readonly kind: 'return'; readonly values: readonly Expr[]; readonly at?: Span };

export type TestStep =
  | CollectionStep
  /** Assigns an input until just after the next rising edge of `clock`; then the input is as it was. */
  | { readonly kind: 'pulse'; readonly assign: Assign; readonly clock: string }
  | { readonly kind: 'wait'; readonly picoseconds: number; readonly at?: Span }
  /** Fills a variable with seeded random bits. */
  | { readonly kind: 'random'; readonly target: string }
  /**
   * Starts a thread, which first runs when this one waits. Threads that are ready run in the order of their creation.
   * The thread has its own copy of the variables in `own`, taken at the fork, and shares the rest.
   */
  | { readonly kind: 'fork'; readonly body: readonly Step[]; readonly own: readonly string[]; readonly at?: Span }
  /** Waits for the threads that this one forked. The test ends when its first thread does. */
  | { readonly kind: 'join'; readonly at?: Span }
  /** Goes on in the same instant, once no thread is ready except those that deferred. */
  | { readonly kind: 'defer' };

/**
 * What a test's `host` step calls to ask whether its argument has a bit that is `x`, `z` or either. No host answers:
 * the rewrite for four states reads the rails in its place, and with two states it gives 0.
 */
export const UNKNOWN_BITS = { 'x?': '%x', 'z?': '%z', 'unknown?': '%unknown' } as const;

export function asksForUnknowns({ callee }: { readonly callee: string }): boolean {
  return Object.values<string>(UNKNOWN_BITS).includes(callee);
}

/** It only copies a variable for a waveform, and is no stimulus. */
export interface ShownAssign extends Assign {
  readonly isShown?: true;
}

export const HANDLE_WIDTH = 32;

/**
 * Acts on a queue, whose `keyWidth` is zero, or on a map. The first argument is its handle, which is never zero. `where`
 * is a key, or an index from the front of a queue. Sizes and indexes are as wide as a handle. `results` are variables.
 * - `create()` gives the handle of an empty one. The step has one for each thread and call, and empties it each time.
 * - `clear(handle)` empties it, and `size(handle)` gives its size.
 * - `get(handle, where)` gives whether it is there, and then the value, if that has a result too.
 * - `set(handle, where, value)` needs an index to be there.
 * - Of a queue: `push(handle, value)`, and `shift(handle)` and `pop(handle)`, which need an element and give nothing.
 * - Of a map: `delete(handle, key)`, and `key(handle, index)`, which needs an index below the size.
 */
export interface CollectionStep {
  readonly kind: 'collection';
  readonly operation: 'create' | 'clear' | 'size' | 'get' | 'set' | 'push' | 'shift' | 'pop' | 'delete' | 'key';
  readonly keyWidth: number;
  /** A value is one argument or result for each. */
  readonly valueWidths: readonly number[];
  readonly args: readonly Expr[];
  readonly results: readonly string[];
  readonly at?: Span;
}

/** Each call has its own `variables`, the first `parameterCount` of which take the arguments. Every path returns. */
export interface Procedure {
  readonly name: string;
  readonly parameterCount: number;
  readonly variables: readonly Variable[];
  readonly resultWidths: readonly number[];
  /** How many calls of it may be in progress. One more is an overflow. */
  readonly depth: number;
  readonly body: readonly Step[];
  readonly at?: Span;
}

/** An `extern def`. Each body is the inside of a function of the parameters, which returns the result. */
export interface HostFunction {
  readonly name: string;
  /** A string has no width. */
  readonly parameters: readonly (HostValue & { readonly name: string; readonly isString?: true })[];
  readonly result?: HostValue;
  readonly js?: string;
  readonly c?: string;
  readonly python?: string;
  readonly at?: Span;
}

export interface HostValue {
  readonly width: number;
  readonly signed: boolean;
}

/**
 * The top of `design` is a harness around the test's instances. Its inputs are the clocks, `reset`, and all that the
 * program drives; its outputs are the instances' outputs. The program may read any of its signals and memories, after
 * logic has settled, and write its memories and, through probes, registers. A clock starts low and rises after half its period. `reset` is 1 until
 * every clock has risen once, and the program starts just after that.
 */
export interface Test {
  readonly name: string;
  readonly design: Design;
  /** The first is `clk`, whose rising edges after the reset are the test's cycles. */
  readonly clocks: readonly TestClock[];
  readonly reset: string;
  readonly program: Program;
  readonly maxCycles: number;
  /** Only in the raw form. */
  readonly forces?: readonly Force[];
  /** Where it first forces a signal or writes inside an instance, which no port of the real design shows. */
  readonly reachesInside?: Span;
  /** The same test with its unknown bits kept, to learn which outputs the original of imported code may leave unknown. */
  readonly withUnknowns?: Test;
  /** A run has warnings of its own, which comments may silence. */
  readonly allowed?: Allowances;
  readonly at?: Span;
}

/** Wherever the top's input `mask` has a 1, the readers of some signals see its input `value` instead. */
export interface Force {
  /** Each as for a probe: the signal that the source named, and the wires through which it is read. */
  readonly paths: readonly (readonly string[])[];
  readonly mask: string;
  readonly value: string;
}

export interface TestClock {
  readonly signal: string;
  /** The period, which is even. */
  readonly picoseconds: number;
  /** The fraction of a picosecond by which each half period is longer. An edge comes at its exact time, rounded down. */
  readonly excess?: { readonly numerator: number; readonly denominator: number };
}

/** A `formal` block. The inputs of the top of `design` are free, except `clock` and `reset`. */
export interface Proof {
  readonly name: string;
  readonly design: Design;
  readonly clock: string;
  readonly reset: string;
  readonly depth: number;
  readonly mustProve: boolean;
  readonly parameters: readonly Annotation[];
  /** For a block inside a module: its own name, and source text for the module and for the keys of its `domain`. */
  readonly subject?: { readonly title: string; readonly module: string; readonly domain: string };
  /** The prover has warnings of its own, which comments may silence. */
  readonly allowed?: Allowances;
  readonly at?: Span;
}
