import { constant, isKnown } from '../ir/build.js';
import type { Module } from '../ir/design.js';
import type { Expr } from '../ir/expression.js';
import { forEachModuleExpr, mapModuleExprs } from '../ir/module.js';
import { forEachExpr, rewriter } from '../ir/traverse.js';

function isUnknown(expr: Expr): boolean {
  return expr.op === 'const' && !isKnown(expr);
}

/** A function that turns the `x`, `z` and `dont_care` bits of expressions into zeros. */
export function unknownZeroer(): (expr: Expr) => Expr {
  return rewriter((expr) => (expr.op === 'const' && isUnknown(expr) ? constant(expr.width, expr.value) : expr));
}

export function zeroUnknowns(module: Module): Module {
  let found = false;
  const seen = new Set<Expr>();
  const note = (expr: Expr): void => {
    found ||= isUnknown(expr);
  };
  forEachModuleExpr(module, (root) => forEachExpr(root, note, seen));
  return found ? mapModuleExprs(module, unknownZeroer()) : module;
}
