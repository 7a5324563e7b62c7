import type { Constant, Expr } from './expression.js';

/** Only in the raw form, as a wire's default: a `dont_care` that gives way to the wire's first connection. */
export interface Ungated extends Constant {
  /** `unseen` promises that the wire's value does not matter in a cycle that makes none of its connections. */
  readonly ungated: 'seen' | 'unseen';
}

export function asUngated(value: Constant, ungated: Ungated['ungated'] = 'seen'): Ungated {
  return { ...value, ungated };
}

export function isUngated(expr: Expr): expr is Ungated {
  return 'ungated' in expr;
}
