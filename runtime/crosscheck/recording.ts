import type { Design, Signal } from '../../compiler/ir/design.js';

/**
 * The file of vectors has a line for each instant at which logic settled, the first being power-on:
 *
 *     cycle mark count  word value  word value ...
 *
 * All are hexadecimal. Each port takes one 32-bit word or more, lowest first, and only the `count` words that changed
 * are listed; before the first line all are zero. A bench sets all the inputs of a line together, lets the design
 * settle, and compares every output. Where `mark` is 1, it prints `MARK` both before it sets and after it compares.
 * Where a black box has a real source, more words follow those of the ports: the bits of each output that may be unknown.
 */
export const VECTOR_FILE = 'vectors.txt';

/** Lines that a bench prints. It ends with `PASSED`, or with `FAILED` and `cycle 7, port y: expected 0x1f, got 0x1e`. */
/** What a replayed design prints in place of a `finish`, so that its bench lives to check the last instant. */
export const FINISH_LINE = 'hdlc: the design finishes';
export const MARK = 'hdlc bench: mark';
export const PASSED = 'hdlc bench: PASS';
export const FAILED = 'hdlc bench: FAIL: ';

export interface RecordedPort {
  readonly signal: Signal;
  /** The name to show in a mismatch. Only letters, digits and `_.[]`. */
  readonly title: string;
  readonly firstWord: number;
  /** The value at power-on. */
  readonly start: bigint;
}

export interface PrintedInstant {
  readonly cycle: number;
  /** One character for each byte. */
  readonly lines: readonly string[];
  /** An event simulator prints these before the bench has read its first line. */
  readonly atPowerOn: boolean;
}

/** What happened at the ports of a test's harness. */
export interface Recording {
  readonly name: string;
  /** Pruned, and ready for a backend. Its top has only inputs and outputs. */
  readonly design: Design;
  readonly inputs: readonly RecordedPort[];
  readonly outputs: readonly RecordedPort[];
  /** For each output, in order, the bits that may be unknown. Missing if no real source of a black box can run. */
  readonly unknowns?: readonly RecordedPort[];
  /** The titles of the outputs that may be unknown throughout. */
  readonly neverKnown?: readonly string[];
  readonly wordCount: number;
  readonly instantCount: number;
  /** The bytes of the vector file. */
  readonly vectors: readonly Uint8Array[];
  /** What the hardware printed, for each marked instant. */
  readonly printed: readonly PrintedInstant[];
  /** Whether a JavaScript model printed as well. Its lines are not in `printed`. */
  readonly modelsPrint?: boolean;
  /** A `finish` in the design acted. */
  readonly finishes?: boolean;
}

export function wordCountOf(signal: Signal): number {
  return Math.ceil(signal.width / 32);
}

/** The number of each word of a port, with the bits that it holds. */
export function wordsOf({ signal, firstWord }: RecordedPort): { word: number; low: number; width: number }[] {
  return Array.from({ length: wordCountOf(signal) }, (_, index) => ({
    word: firstWord + index,
    low: 32 * index,
    width: Math.min(32, signal.width - 32 * index),
  }));
}
