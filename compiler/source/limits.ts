/** Bounds that turn a runaway program into a `limit` error. */
export interface Limits {
  /** Bytes in a source or data file. */
  readonly fileSize: number;
  /** Brackets, blocks and conditions open at once. */
  readonly nesting: number;
  /** Calls in progress at compile time. */
  readonly recursion: number;
  /** Work done at compile time: roughly one for each expression evaluated or element visited. */
  readonly steps: number;
  /** Bits in an integer at compile time. */
  readonly integerBits: number;
  /** Bits in a signal. */
  readonly width: number;
  /** Elements in a list or vector, and characters in a string. */
  readonly listSize: number;
  /** Bits in one memory. */
  readonly memoryBits: number;
  /** Signals and connections built in one compilation. */
  readonly hardware: number;
  /** Signals in one design, counting those of a module once for each instance. */
  readonly totalSignals: number;
  /** Levels of instances. */
  readonly instanceDepth: number;
}

export const DEFAULT_LIMITS: Limits = {
  fileSize: 2 ** 24,
  nesting: 200,
  recursion: 500,
  steps: 30_000_000,
  integerBits: 2 ** 20,
  width: 65_536,
  listSize: 2 ** 22,
  memoryBits: 2 ** 30,
  hardware: 1_500_000,
  totalSignals: 20_000_000,
  instanceDepth: 100,
};

/** The name of a limit on the command line. */
export function limitName(limit: keyof Limits): string {
  return limit.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export function limitHint(limit: keyof Limits): string {
  return `if this is meant, raise the limit with \`--limit ${limitName(limit)}=N\``;
}
