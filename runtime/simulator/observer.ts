import type { DumpedNet } from '../../compiler/backends/software/program.js';
import type { Enum, Signal } from '../../compiler/ir/design.js';

/** What is seen of a run. */
export interface Selection {
  /** Which signals to see; by default, those that `isNamed`. `instance` is the path from the top. */
  wants?(instance: readonly string[], signal: Signal): boolean;
  /** Only instants in these cycles, both included. Cycle 0 is the reset and all before the next rising edge. */
  readonly cycles?: CycleRange;
  /** Adds the test's named variables to the signals of its top. */
  readonly variables?: boolean;
  /** Adds so many words of each memory, from the first, to the signals of its module. */
  readonly memoryWords?: number;
}

/** Watches a run, instant by instant. */
export interface RunObserver extends Selection {
  /** A module's signals come in their order, before those of its instances. */
  start(signals: readonly ObservedSignal[]): void;
  /**
   * Called each time logic has settled: at power-on, after clocks change, and after the test's writes, once it reads a
   * signal or waits. So several instants may have one time. What the hardware printed on the way came before the call.
   */
  instant(instant: Instant): void;
  /** Called once after `start`, however the run ended. */
  end?(time: number, cycle: number): void;
}

/** Takes a value change dump whose lines the test's program writes, which is many times quicker than observing it. */
export interface RunDump {
  readonly selection: Selection;
  /** A file that an engine may add the text to by itself, in place of calling `text`. */
  readonly descriptor?: number;
  /** Says how each net is to be written. */
  start(listing: Listing): readonly DumpedNet[];
  /** The bytes and the words are valid only during the call. */
  text(bytes: Uint8Array): void;
  /** Follows each piece of text, as `DUMP_STATE` lays it out. */
  state(words: Int32Array): void;
  /** Not called if the run throws an error. */
  end(time: number, cycle: number): void;
}

/** The signals of a selection, and where in the program's memory their nets are. */
export interface Listing {
  readonly signals: readonly ObservedSignal[];
  readonly nets: readonly Omit<DumpedNet, 'code' | 'captions'>[];
}

export interface CycleRange {
  readonly first?: number;
  readonly last?: number;
}

export interface ObservedSignal {
  readonly instance: readonly string[];
  /** It has the width, the type and the `path` in the source. */
  readonly signal: Signal;
  /** The enum that `signal.type` names. */
  readonly enum?: Enum;
  /** Counted from 0 for each observer. Signals that are one wire, such as a port and what drives it, may share a net. */
  readonly net: number;
  /** Where the value starts in `Instant.words`. */
  readonly offset: number;
}

/** Valid only during the call. */
export interface Instant {
  /** Picoseconds since power-on. */
  readonly time: number;
  /** Rising edges of the first clock since the reset. */
  readonly cycle: number;
  /** The first `changeCount` entries are the nets that changed. In an observer's first instant, that is all of them. */
  readonly changes: Int32Array;
  readonly changeCount: number;
  /** Every net's value, as 32-bit words with the lowest first. */
  readonly words: Int32Array;
  /** Only with four states, laid out like `words`: the bits that are `x` (0 in `words`) or `z` (1 in `words`). */
  readonly unknowns?: Int32Array;
  /** A net's bits, unsigned. */
  value(net: number): bigint;
}

/** A port, or a signal with a name in the source. A test's probes only repeat other signals. */
export function isNamed(signal: Signal): boolean {
  return (signal.path !== undefined || signal.port !== undefined) && !signal.probe;
}
