/** The steps that only make a program quicker. Tests switch each off, and compare. Users cannot. */
export interface Speedups {
  /** Computes values of more than 32 bits in words of 64. Only C can print those. */
  readonly longWords: boolean;
  /** A test does not update the registers and memories that nothing reads. */
  readonly dropUnread: boolean;
  /** Tuning also splits on a wide register that takes few values, such as a one-hot state. */
  readonly sparseStates: boolean;
  /** Tuning sorts updates so that registers are read before they are written. */
  readonly reorder: boolean;
}

export const DEFAULT_SPEEDUPS: Speedups = {
  longWords: false,
  dropUnread: true,
  reorder: true,
  sparseStates: true,
};
