/** The steps that only make a program quicker. Tests switch each off, and compare. Users cannot. */
export interface Speedups {
  /** Computes values of more than 32 bits in words of 64. Only C can print those. */
  readonly longWords: boolean;
  /** A test does not update the registers and memories that nothing reads. */
  readonly dropUnread: boolean;
}

export const DEFAULT_SPEEDUPS: Speedups = {
  longWords: false,
  dropUnread: true,
};
