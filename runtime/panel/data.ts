// What a panel's page holds, and what it exchanges with its worker. An address is that of a word in the model's memory.
import type { PanelPart, PortBit } from '../../compiler/ir/panel-parts.js';
import type { Bits, NumberFormat, PageData } from '../waveform/page/data.js';

/** Up to this width, each bit of a port has a lamp or a switch of its own. */
export const MAX_SEPARATE_BITS = 16;

export interface PanelData {
  readonly title: string;
  /** From `printBareModel`. */
  readonly model: string;
  /** The addresses of the model's flags. */
  readonly failed: number;
  readonly finished?: number;
  readonly ports: readonly Port[];
  readonly enums: PageData['enums'];
  /** The ports in the waveform, by their positions. */
  readonly traced: readonly number[];
  /** Those that run by themselves. The first is the main clock, whose cycles are counted. */
  readonly clocks: readonly Clock[];
  /** Whether the model's `step` makes a whole cycle of them. */
  readonly canStep: boolean;
  /** The addresses of the clocks that a button drives. */
  readonly handClocks: readonly number[];
  readonly resets: readonly { readonly address: number; readonly activeLevel: 0 | 1 }[];
  readonly parts: readonly Part[];
  /** Cycles a second, if the main clock has a `period:`. */
  readonly realSpeed?: number;
  /** Whether the design is small enough to follow cycle by cycle. */
  readonly opensSlowly: boolean;
}

export interface Port extends NumberFormat {
  /** As in the source: `io.data[0]`. */
  readonly name: string;
  readonly address: number;
  readonly isInput: boolean;
  /** A part, a clock or a pin takes care of it. */
  readonly isHidden: boolean;
  /** A position in `enums`. */
  readonly enum?: number;
  /** For a pin, the positions of the bits that the design drives, and of the driver outside. */
  readonly pin?: { readonly driven: number; readonly value: number; readonly enable: number };
}

export interface Clock {
  readonly name: string;
  readonly address: number;
  readonly picoseconds: number;
}

export interface Cell extends PortBit {
  /** The word that holds the bit. */
  readonly address: number;
}

/** A terminal's `clocksPerBit` is always given here, and counts cycles of the main clock. */
export type Part = PanelPart<Cell>;

export type PartOf<Kind extends Part['kind']> = Extract<Part, { kind: Kind }>;

/** Ports and parts are given by their positions. Only `run` is answered, with a `Report`. */
export type Order =
  | RunOrder
  | { readonly kind: 'set'; readonly values: readonly (readonly [port: number, bits: bigint])[] }
  | { readonly kind: 'press'; readonly part: number; readonly isDown: boolean }
  | { readonly kind: 'type'; readonly part: number; readonly text: string }
  | { readonly kind: 'reset' };

export interface RunOrder {
  readonly kind: 'run';
  /** The run ends at whichever comes first. */
  readonly cycles: number;
  readonly milliseconds: number;
  readonly stopsAtFailure: boolean;
  /** The cycles that the waveform shows. */
  readonly span: number;
}

export interface Report {
  /** The cycles since the reset, and those that this run made. */
  readonly cycle: number;
  readonly made: number;
  readonly state: 'resetting' | 'ready' | 'finished';
  /** The last since the report before. */
  readonly failure?: string;
  /** The ports that have changed. */
  readonly values: ReadonlyMap<number, Bits>;
  /** After a run of many cycles: for each bit of some narrow ports, the share of the time for which it was 1. */
  readonly glow: ReadonlyMap<number, readonly number[]>;
  /** The end of all that was printed, if that has changed. */
  readonly printed?: string;
  /** One for each part. */
  readonly parts: readonly PartReport[];
  /** As in `PageData`, but counted in cycles. */
  readonly waves: Pick<PageData, 'start' | 'end' | 'tick' | 'traces'>;
}

/** Each kind of part fills in its own fields. */
export interface PartReport {
  readonly isDown?: boolean;
  /** The lit segments of each digit. */
  readonly digits?: readonly number[];
  /** A terminal's text, if it has changed. */
  readonly text?: string;
  /** The rows of a screen that have changed, as RGBA. */
  readonly rows?: { readonly top: number; readonly pixels: Uint8ClampedArray<ArrayBuffer> };
  readonly status?: string;
}
