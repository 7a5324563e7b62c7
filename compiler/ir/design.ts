// The IR: a design as bit vectors, in which every rule of the language is already decided. This file, `expression.ts`,
// `statement.ts` and `program.ts` hold the types and their invariants; the rest of the folder builds, walks, prints,
// validates and evaluates them. It is small, plain data so that each pass and backend has few cases, and so that it can
// be stored as YAML or handed to a plug-in.
import type { Span } from '../source/span.js';
import type { Expr, Radix } from './expression.js';
import type { Program } from './program.js';
import type { Assign, Commented, Statement } from './statement.js';

/**
 * Immutable, plain data. Elaboration gives the raw form, and lowering turns it into the low form, in which also:
 * - no module has a sequencer (unless it was lowered to run as software);
 * - an expression object may still occur twice, but only where computing it twice costs next to nothing;
 * - a combinational process drives every bit of its targets on every path, and reads none of them;
 * - no wire depends on itself, not even through an instance, counting whole signals rather than bits.
 *
 * An instant runs in rounds. Logic settles; every latch, and every process whose clock has just made its edge or whose
 * asynchronous reset is active, samples; all commit; and the next round begins, until nothing changes. Processes print
 * in order, a module's before its instances'. The first settling, at power-on, makes no edge.
 */
export interface Design {
  readonly top: string;
  /** Each module comes after those that it instantiates. */
  readonly modules: readonly Module[];
}

/** Signals, memories and instances share one set of names. All names match `[A-Za-z_][A-Za-z0-9_]*`. */
export interface Module extends Commented {
  readonly name: string;
  /** Ports are in the order of declaration. */
  readonly signals: readonly Signal[];
  readonly memories: readonly Memory[];
  readonly instances: readonly Instance[];
  /** A signal or memory is written by one process at most; a memory may have one for each clock. */
  readonly processes: readonly Process[];
  readonly enums: readonly Enum[];
  readonly pinDrivers?: readonly PinDriver[];
  readonly sequencers?: readonly Sequencer[];
  /** What each sequencer became, for diagrams. It adds nothing to the module's meaning. */
  readonly stateMachines?: readonly StateMachine[];
  readonly contracts?: readonly Contract[];
  readonly external?: External;
  /** For each name that 0.1.0 gave to something here, such as `stage` in a loop, its name now. Simulations take both. */
  readonly formerNames?: readonly { readonly former: string; readonly name: string }[];
  /** The comment that its source file begins with. */
  readonly fileComment?: string;
  readonly annotations?: readonly Annotation[];
  readonly at?: Span;
}

export interface Signal extends Commented {
  readonly name: string;
  readonly width: number;
  /**
   * A `register` is state: flip-flops or latches, by the process that assigns it. A `pin` is a three-state net, driven
   * by `PinDriver`s here and in every module that it reaches.
   */
  readonly kind: 'wire' | 'register' | 'pin';
  /** Only a pin is `inout`. */
  readonly port?: 'input' | 'output' | 'inout';
  /** How to show the bits. Missing for an unsigned integer. */
  readonly type?: SignalType;
  /**
   * The name in the source, with its fields and elements: `['in', 'data', 0]`. A signal that has one keeps its name and
   * width through lowering, so that tests and waveforms find it. The compiler's temporaries have none.
   */
  readonly path?: readonly (string | number)[];
  /** The name of the outermost bundle that its `path` leads through. */
  readonly bundle?: string;
  /** A register's power-on value; without it, zero (or `x` with four states). On an input of the top, its first value. */
  readonly init?: bigint;
  /** The bits of `init` that are `x` or `dont_care`, and zero in it. Lowering keeps it where it keeps unknown constants. */
  readonly initUnknown?: bigint;
  /** That of `init`. */
  readonly radix?: Radix;
  /** A `clk` or `rst` port that the compiler added, and may remove when nothing uses it. */
  readonly implicit?: true;
  /** What a pin reads when nothing drives it; without it, zero (or `z` with four states). */
  readonly pull?: 'up' | 'down';
  /** In place of `pull`, where the bits of a pin differ. */
  readonly pulls?: Pulls;
  /** Only in a test or proof: this wire shows a signal further down. Instance names, then the signal's name. */
  readonly probe?: readonly string[];
  readonly annotations?: readonly Annotation[];
  readonly at?: Span;
}

/** The bits that are pulled each way. None is in both. */
export interface Pulls {
  readonly up: bigint;
  readonly down: bigint;
}

export type SignalType =
  | { readonly kind: 'number'; readonly signed: boolean; readonly fraction: number }
  | { readonly kind: 'enum'; readonly name: string }
  | { readonly kind: 'clock' };

export interface Enum {
  readonly name: string;
  readonly width: number;
  readonly members: readonly { readonly name: string; readonly value: bigint }[];
  /** For the members that have one. */
  readonly comments?: readonly { readonly member: string; readonly comment: string }[];
}

export interface Memory extends Commented {
  readonly name: string;
  readonly width: number;
  readonly depth: number;
  /** The first words at power-on; the rest are zero. Without it, all are zero (or `x` with four states). */
  readonly init?: readonly bigint[];
  /** As for a signal, for the first words of `init`. */
  readonly initUnknown?: readonly bigint[];
  /** That of `init`. */
  readonly radix?: Radix;
  /** As for a signal. */
  readonly probe?: readonly string[];
  readonly annotations?: readonly Annotation[];
  readonly at?: Span;
}

/** Every input and pin of the module is listed. An output that nothing reads may be left out. */
export interface Instance extends Commented {
  readonly name: string;
  readonly module: string;
  readonly inputs: readonly { readonly port: string; readonly value: Expr }[];
  /** Each drives a whole wire, or joins a whole pin, of the same width, unless it is in `offsets`. */
  readonly outputs: readonly { readonly port: string; readonly signal: string }[];
  /** The pins that join only part of a wider pin, from its bit `low` up. */
  readonly offsets?: readonly { readonly port: string; readonly low: number }[];
  readonly annotations?: readonly Annotation[];
  readonly at?: Span;
}

export type Process = CombinationalProcess | ClockedProcess | LatchProcess;

/** Holds only assignments to wires, and conditions. */
export interface CombinationalProcess {
  readonly kind: 'combinational';
  readonly body: readonly Statement[];
}

/** Assigns registers, writes memories, prints and checks. */
export interface ClockedProcess extends Clocking {
  readonly kind: 'clocked';
  /**
   * Constants for whole registers, assigned instead of running `body` while the reset is active. With a reset,
   * every register that `body` assigns is here, and `body` writes no memory; with an asynchronous one it only assigns.
   */
  readonly onReset: readonly Assign[];
  readonly body: readonly Statement[];
}

/**
 * Holds only assignments to registers, and conditions. It samples in every round, the first at power-on too, and bits
 * that it does not assign keep their values. So it sees only settled logic: a latch that closes as its data changes
 * keeps the old data, and whatever samples in the round in which a latch opens reads its old value. As with any
 * register, no combinational path leads through it.
 */
export interface LatchProcess {
  readonly kind: 'latch';
  readonly body: readonly Statement[];
}

export interface Clocking {
  /** A one-bit signal. It is a derived clock if a process or an instance drives it. */
  readonly clock: string;
  readonly edge: 'rise' | 'fall';
  readonly reset?: Reset;
}

export interface Reset {
  readonly signal: string;
  readonly active: 'high' | 'low';
  readonly async: boolean;
}

/** Drives the bits of a pin where `enable` is 1. Both are as wide as the pin. Two drivers that disagree are a fault. */
export interface PinDriver {
  readonly pin: string;
  readonly enable: Expr;
  readonly value: Expr;
  readonly at?: Span;
}

/**
 * The program's registers and memories have no other writer, and are assigned at most by an `onReset`. Its wires have
 * their defaults in a combinational process, and the program overrides them.
 */
export interface Sequencer extends Clocking {
  readonly name: string;
  /** Without it, the program runs once after reset. */
  readonly start?: Expr;
  /** While 1, the program does nothing and an edge makes it idle. */
  readonly stop?: Expr;
  /** One-bit wires that the sequencer drives. */
  readonly alive: string;
  readonly overflow: string;
  /** Nothing reads `overflow`, so an overflow must fail the simulation. */
  readonly overflowIsFatal: boolean;
  readonly program: Program;
  readonly at?: Span;
}

export interface StateMachine {
  /** The sequencer's name. */
  readonly name: string;
  /** The signal that holds the state. Its enum has a member for each of `states`. */
  readonly register: string;
  /** The first is the state after reset. */
  readonly states: readonly MachineState[];
  readonly at?: Span;
}

export interface MachineState {
  readonly name: string;
  /** Reset and `job.reset`, which leave every state, are not listed. */
  readonly transitions: readonly Transition[];
  /** The state has too many transitions to list them all. */
  readonly incomplete?: true;
  readonly at?: Span;
}

export interface Transition {
  readonly to: string;
  /**
   * The choices along one path to `to`, in order. One in the source has the place of its condition or `when`;
   * one that the compiler made has a `label`: `start`, `counting`, `stack full` or `return`.
   */
  readonly conditions: readonly { readonly holds: boolean; readonly at?: Span; readonly label?: string }[];
}

/** Each name is a wire, which lowering keeps. A result is driven by the contract's argument; the clauses read it. */
export interface Contract {
  readonly results: readonly string[];
  readonly requires: readonly Clause[];
  readonly ensures: readonly Clause[];
  /** 1 where the conditions around the contract hold, so that `requires` must be met. */
  readonly active: string;
  readonly at?: Span;
}

export interface Clause {
  readonly signal: string;
  readonly source: string;
  readonly at?: Span;
}

/** Marks a black box. The module's own logic is its model, and is never written as Verilog or VHDL. */
export interface External {
  /** The name to instantiate, which several modules with different parameters may share. */
  readonly name: string;
  readonly parameters: readonly ExternalParameter[];
  readonly verilog?: ExternalSource;
  readonly vhdl?: ExternalSource;
  /** `logic` if the module's body is a model; its text for a model in JavaScript or C. */
  readonly model?: 'logic' | HostModel;
  /** It is a clock source (`made-clocks.ts`) of this period: in periods of its input if it has one, else in picoseconds. */
  readonly clock?: Fraction;
  /** The module's logic was translated from its source, which needs these files. */
  readonly imported?: readonly ImportedFile[];
  /** Why its source could not be translated. */
  readonly failure?: { readonly message: string; readonly hint?: string; readonly at?: Span };
}

/** Both parts are above zero. */
export interface Fraction {
  readonly numerator: bigint;
  readonly denominator: bigint;
}

export interface ImportedFile {
  /** For data, the path by which the source asks for it. */
  readonly name: string;
  readonly text: string;
  /** Sources are compiled, in their order. Data is an include or a memory image. */
  readonly role: 'source' | 'data';
}

export type ExternalParameter = { readonly name: string } & (
  | {
      readonly kind: 'integer';
      readonly value: bigint;
      /** The bits of a sized number, which `value` fits. Missing for a bare integer. */
      readonly width?: number;
      /** Only with a `width`. */
      readonly signed?: true;
      /** It was written `true` or `false`. Its `width` is 1. */
      readonly boolean?: true;
    }
  | { readonly kind: 'real'; readonly value: number }
  | { readonly kind: 'string'; readonly value: string }
);

export interface ExternalSource {
  /** Where the text was read from, if it was not inline. */
  readonly path?: string;
  readonly text: string;
}

/** A black box's model in JavaScript, unless it names another language. */
export interface HostModel extends ExternalSource {
  readonly language?: 'c';
}

/** A user's data. `keep: true` also stops the removal of what it is attached to. */
export interface Annotation {
  readonly key: string;
  readonly value: Data;
}

export type Data =
  null | boolean | bigint | number | string | readonly Data[] | { readonly entries: readonly Annotation[] };
