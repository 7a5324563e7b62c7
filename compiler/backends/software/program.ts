// Compiles a design to software, for the simulator and for the C, Python and JS outputs. The IR first becomes a graph
// of 32-bit words (`values/`), which is then ordered (`schedule/`) into structured code (`code.ts`). Every rule of the
// hardware is applied on the way there, so `js/`, `c/` and `python/` only print, and cannot disagree. The entries are
// `model.ts`, `test.ts` and `sequencers/index.ts`.
import type { TestOutput, Text, TextPart } from '../../ir/statement.js';
import type { Complete } from '../../ir/coverage.js';
import type { Memory, Module, Signal } from '../../ir/design.js';
import type { HostFunction } from '../../ir/program.js';
import type { Span } from '../../source/span.js';
import type { Load, Routine } from './code.js';

/**
 * One scheduled program, which JS, C and Python only print. All its state is one array of words, so it suspends by
 * returning and resumes by being called again.
 *
 * A value of `width` bits takes `limbCount(width)` words, lowest first, and the bits above its width are zero, for
 * signed values too. Element `i` of a memory starts `i * limbCount(width)` words after the first.
 */
export interface SoftwareProgram {
  /** Words of memory. They start at zero, except for `data`. */
  readonly size: number;
  /** Several entries may share one `words` array, which then needs printing only once. */
  readonly data: readonly { readonly address: number; readonly words: readonly number[] }[];
  readonly heap?: Heap;
  /** Each comes after those that it calls. */
  readonly routines: readonly Routine[];
  readonly events: readonly SoftwareEvent[];
  /**
   * Only on a draft. It takes some time, and gives a faster program if there is one. That program can take over between
   * calls: it has the same events, and needs this one's memory, with its own first contents after that.
   */
  readonly tune?: () => SoftwareProgram | undefined;
}

/** The words for a test's queues and maps. Those from the address in `next` up to `end` are still untouched. */
export interface Heap {
  readonly next: Load;
  readonly end: number;
}

export function limbCount(width: number): number {
  return (width + 31) >>> 5;
}

/** What the program asks of its host. Only a `host` event has an answer. */
export type SoftwareEvent = PrintEvent | FailureEvent | HostEvent | TraceEvent;

/** Prints the text and a line end, or does as a `TestOutput` says. */
export interface PrintEvent {
  readonly kind: 'print';
  readonly origin: 'hardware' | 'program';
  readonly output?: TestOutput['output'];
  readonly text: PayloadText;
}

/**
 * The program has set its `failed` word, and returns once the round of edges is over. Until the host clears that word,
 * there is no other failure and nothing more is printed.
 */
export interface FailureEvent {
  readonly kind: 'failure';
  /** `limit` is a run that would not end; `overflow` is too many calls or threads. */
  readonly reason: 'assert' | 'assume' | 'expect' | 'limit' | 'overflow' | 'deadlock';
  /** The condition as it was written, for the first three reasons. */
  readonly source?: string;
  readonly message?: PayloadText;
  readonly values: readonly { readonly source: string; readonly text: PayloadText }[];
  /** For a check in hardware: the instance is `path` below the scope whose `base` is in this field. */
  readonly instance?: { readonly base: PayloadField; readonly path: readonly string[] };
  /** For a check in a program: the signals that it read. */
  readonly reads?: readonly string[];
  /** Where it happened, if that is known only then: this field is a key of `spans`. */
  readonly places?: { readonly key: PayloadField; readonly spans: ReadonlyMap<number, Span> };
  /** No edge or thread came to make this check. It does not set `failed`, and the host judges it. */
  readonly advisory?: boolean;
  readonly at?: Span;
}

/** A failure in one line that stands alone: `assert count < 3 failed: why`. */
export function headlineOf({ reason, source, message }: FailureEvent): PayloadText {
  if (!source) return message ?? [];
  return [`${reason} ${source} failed`, ...(message ? [': ', ...message] : [])];
}

/** Calls an `extern def`. The host writes the result, cut to its width, over the start of the payload. */
export interface HostEvent {
  readonly kind: 'host';
  readonly callee: HostFunction;
  /** One for each parameter. A string's is its text. */
  readonly args: readonly (PayloadField | PayloadText)[];
  /** The call's place. */
  readonly at?: Span;
}

/**
 * What a test that is watched reports.
 * - `instant`: logic has settled. The payload is the time in picoseconds (two words), the cycle (two words), and then for
 *   each word that changed its position in `TestProgram.traced` and its new value.
 * - `text`: the next lines of a dump. The payload is a count of bytes, and the bytes.
 * - `state`: follows the text, as `DUMP_STATE` lays it out. It has the shadows only now and then.
 */
export interface TraceEvent {
  readonly kind: 'trace';
  readonly reports: 'instant' | 'text' | 'state';
}

export function isDumpText(event: SoftwareEvent): boolean {
  return event.kind === 'trace' && event.reports === 'text';
}

/** A value whose changes a program writes as the lines of a value change dump. */
export interface DumpedNet {
  readonly address: number;
  readonly width: number;
  /** All its digits are written, since they may be `x` or `z`. */
  readonly isFourState: boolean;
  /** The address of the bits that are `x` (0 in the value) or `z` (1), if there can be any. */
  readonly unknown?: number;
  /** Codes have up to four characters, and all text is ASCII. */
  readonly code: string;
  /** Further lines, which show the value by its name. */
  readonly captions: readonly { readonly code: string; readonly names: ReadonlyMap<bigint, string> }[];
}

export const DUMP_STATE = {
  /** The bytes of the text that was just reported. */
  size: 0,
  /** The words of the values that were written since the shadows were last reported. */
  weight: 1,
  /** 1 once there has been an instant. */
  begun: 2,
  /** Two words each: the times of the first instant, of the last change and of the last instant. */
  first: 3,
  stamped: 5,
  latest: 7,
  /** Two words each: the time and the cycle of the first instant after cycle 0. */
  edge: 9,
  edgeCycle: 11,
  /** Each net in turn, as it was last written: its words, and then those of `unknown`. */
  shadows: 13,
} as const;

/** A value in an event's payload, `offset` words from its start. */
export interface PayloadField {
  readonly offset: number;
  readonly width: number;
}

/** The IR's `Text`, with each value in the payload. */
export type PayloadText = Text<PayloadField>;

export function isPayloadText(argument: PayloadField | PayloadText): argument is PayloadText {
  return Array.isArray(argument);
}

export type PayloadTextPart = TextPart<PayloadField>;

/** Where an instance's state, and the signals that were asked for, are in memory. Equal signals may share an address. */
export interface InstanceLayout {
  /** The instance's name; empty for the top. */
  readonly name: string;
  readonly module: Module;
  /** Set on the top, and on each instance that runs shared code: what that code adds to its addresses. */
  readonly base?: number;
  readonly signals: ReadonlyMap<string, number>;
  readonly memories: ReadonlyMap<string, number>;
  /** Every register, asked for or not. */
  readonly registers: ReadonlyMap<string, number>;
  readonly children: readonly InstanceLayout[];
}

/** Chooses signals to keep readable. `instance` is the path from the top. */
export type SignalFilter = (instance: readonly string[], signal: Signal) => boolean;

/**
 * A design for a host to drive: it writes inputs, calls a routine, and reads outputs.
 * - `evaluate()` acts on every clock edge and asynchronous reset since the last call, and settles the outputs. The
 *   first call is power-on, and makes no edge.
 * - `step(count)` lowers `clock`, evaluates, and then `count` times (below 2^31) raises and lowers it. It settles the
 *   outputs, and returns the cycles that it made, which are fewer only after a failure.
 * - `show()` settles the inner signals that were asked for. Call it after one of the others.
 */
export interface ModelProgram extends SoftwareProgram {
  readonly top: InstanceLayout;
  /** In the order of declaration. An input has an address of its own. */
  readonly ports: readonly { readonly signal: Signal; readonly address: number }[];
  /** The input that `step` drives: `clk`, else the only clock. With none, `step` just evaluates. */
  readonly clock?: string;
  /** The address of a word that is 1 after a failure. */
  readonly failed: number;
  /** If the design has a `finish`, the address of a word that is not 0 after it. `step` then makes no cycle. */
  readonly finished?: number;
}

/**
 * A test with its clocks, threads and hardware. `run(fuel)` goes on for about `fuel` (1 to 2^30) cycles or passes
 * through a loop, and returns a `RUN_STATUS`. Before the first call the host fills in `TEST_HEADER`. Each call ends by
 * reporting the text of a dump so far.
 */
export interface TestProgram extends SoftwareProgram {
  readonly top: InstanceLayout;
  /** The address of each word that `instant`s report. All count as zero before the first instant. */
  readonly traced: readonly number[];
  /** Those of the program's variables that have a fixed address. */
  readonly variables: ReadonlyMap<string, number>;
  /** A tuned program that no longer counts some points for coverage. It can take over as one from `tune` does. */
  without(complete: Complete): TestProgram;
  /** Only on a draft of a big design. */
  readonly sleep?: Sleep;
  /** Missing if it can never skip a cycle. */
  readonly jumps?: Jumps;
}

/** What a host needs to tell whether a test would gain by skipping the cycles in which only counters move. */
export interface Jumps {
  /** For each clock, the address of its count of rising edges. */
  readonly edges: readonly number[];
  /** No cycle that is traced can be skipped. */
  readonly tracesEveryEdge: boolean;
  /** The address of a count of what was skipped: cycles, or parts of a cycle where they are not one `tick` each. */
  readonly skipped: number;
  /**
   * A program that skips, as later ones from `tune` and `without` then do. It can take over as one from `tune` does. Its
   * `run` makes up to 2^28 cycles of any clock beyond its fuel.
   */
  build(): TestProgram;
}

/** The way to a program in which the still parts of the design cost next to nothing. */
export interface Sleep {
  parts(): readonly PartLayout[];
  /** The program is tuned too, and can take over as one from `tune` does. */
  build(): SoftwareProgram;
}

export interface PartLayout {
  readonly registers: readonly Range[];
  /** Of the design's operations. */
  readonly share: number;
}

/** Some words of memory. */
export interface Range {
  readonly address: number;
  readonly size: number;
}

export const RUN_STATUS = { paused: 0, passed: 1, failed: 2 } as const;

/** The first words of a test's memory. */
export const TEST_HEADER = {
  /** Two words: picoseconds since power-on. */
  time: 0,
  /** Two words: rising edges of the first clock since the reset. */
  cycle: 2,
  /** Four words: the state of `random`. */
  seed: 4,
  /** Two words each: the first and last cycle to trace. */
  traceFirst: 8,
  traceLast: 10,
  size: 12,
} as const;

/**
 * A module's sequencers as software. Counts of cycles are two words, and all ones means no bound.
 * - `start()` does what a reset does. It must come first.
 * - `proceed(low, high, untilSync)` runs for at most that many cycles, and returns a `SEQUENCER_STATUS`.
 * - The same in slices: `plan(low, high, untilSync)`, then `advance(fuel)` for as long as it returns `unfinished`.
 * - `alive()` tells whether any sequencer is running or about to begin.
 * - `report()` prints the outputs and the counts of cycles.
 * - `conclude(status)` ends a whole run: it reports, and fails if the sequencers were waiting.
 */
export interface SequencerProgram extends SoftwareProgram {
  readonly top: InstanceLayout;
  /** The ports and the named registers. The host reads the first address, and writes all. */
  readonly signals: readonly { readonly signal: Signal; readonly addresses: readonly number[] }[];
  readonly memories: readonly { readonly memory: Memory; readonly addresses: readonly number[] }[];
  /** The address of a word that is 1 from a failure until the next `start`. */
  readonly failed: number;
  /** The address of a word that the host sets to 1 when it writes anything. */
  readonly touched: number;
  /** The address of the count of cycles so far. */
  readonly cycles: number;
}

/** `paused` is at a `sync` or at the bound; `waiting` sequencers can go on only if the host changes something. */
export const SEQUENCER_STATUS = { ended: 0, paused: 1, waiting: 2, failed: 3, unfinished: 4 } as const;
