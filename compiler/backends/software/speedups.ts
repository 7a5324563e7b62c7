/** The steps that only make a program quicker. Tests switch each off, and compare. Users cannot. */
export interface Speedups {
  /** Computes values of more than 32 bits in words of 64. Only C can print those. */
  readonly longWords: boolean;
  /** Looks up a word of parities, such as a CRC, in tables. */
  readonly parityTables: boolean;
  /** Multiplies narrow signed numbers without spreading their signs. */
  readonly narrowProducts: boolean;
  /** Compares the low limbs of wide numbers only if the high ones are equal. */
  readonly lazyComparisons: boolean;
  /** Masks both arms of a cheap choice whose condition is hard to predict. */
  readonly blendChoices: boolean;
  /** A test does not update the registers and memories that nothing reads. */
  readonly dropUnread: boolean;
  /** Tuning also splits on a wide register that takes few values, such as a one-hot state. */
  readonly sparseStates: boolean;
  /** Tuning sorts updates so that registers are read before they are written. */
  readonly reorder: boolean;
  /** The still parts of a test's big design sleep. With `eagerly`, every instance is a part, whatever that costs. */
  readonly sleep: boolean | 'eagerly';
  /** A test skips the cycles in which only counters move. */
  readonly jumps: boolean;
  /** It looks for such a jump more rarely while it finds none. Otherwise it looks after every cycle. */
  readonly backOff: boolean;
  /** Nets of a dump that have the same shapes share the code that compares them. */
  readonly shareComparisons: boolean;
  /** A watched test looks only at its clocks when they fall, and makes a lone clock's cycles in a loop. */
  readonly quickWatching: boolean;
  /** A dump neither settles nor compares the signals of shared code's instances while they sleep. */
  readonly skipSleepers: boolean;
}

export const DEFAULT_SPEEDUPS: Speedups = {
  longWords: false,
  parityTables: true,
  narrowProducts: true,
  lazyComparisons: true,
  blendChoices: true,
  dropUnread: true,
  reorder: true,
  sleep: true,
  sparseStates: true,
  jumps: true,
  backOff: true,
  shareComparisons: true,
  quickWatching: true,
  skipSleepers: true,
};
