/** What a waveform page holds, as JSON. Times are in picoseconds. */
export interface PageData {
  readonly title: string;
  readonly start: number;
  readonly end: number;
  /** When cycle 0 begins and how long a cycle lasts. */
  readonly cycles: { readonly origin: number; readonly period: number };
  readonly failure?: { readonly time: number; readonly message: string };
  /** Set when the run's beginning did not fit: the name of the VCD that has all of it. */
  readonly wholeRunIn?: string;
  readonly signals: readonly PageSignal[];
  readonly enums: readonly (readonly (readonly [bits: Bits, name: string])[])[];
  /** The changes of each value, as `step:bits` joined by spaces. A step is the time since the last, in base 36. */
  readonly traces: readonly string[];
  /** Picoseconds in a step of 1. */
  readonly tick: number;
}

export interface PageSignal extends NumberFormat {
  /** The instances that lead to it. */
  readonly scope: readonly string[];
  /** Its name, then its fields and elements. */
  readonly path: readonly (string | number)[];
  /** Positions in `traces` and `enums`. */
  readonly trace: number;
  readonly enum?: number;
  /** Whether the page opens with it on view. */
  readonly shown?: true;
}

export interface NumberFormat {
  readonly width: number;
  readonly signed?: boolean;
  readonly fraction?: number;
}

/** Hexadecimal with no leading zeros; or, when a bit is `x` or `z`, a `?` and then every bit. */
export type Bits = string;

export function isUnknown(bits: Bits): boolean {
  return bits.startsWith('?');
}
