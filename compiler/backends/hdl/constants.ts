import { mask } from '../../ir/bits.js';
import { constant } from '../../ir/build.js';
import type { Module } from '../../ir/design.js';
import { argumentsOf, mapArguments } from '../../ir/expression.js';
import type { Constant, Expr } from '../../ir/expression.js';
import { byName, mapModuleExprs } from '../../ir/module.js';
import { foldConstants } from '../../ir/operate.js';
import { rewriter } from '../../ir/traverse.js';
import { bitsOf } from './slices.js';
import { liveWrites } from './statements.js';
import { Wiring } from './wiring.js';

const VANISHING: ReadonlySet<Expr['op']> = new Set(['and', 'mul', 'udiv', 'sdiv', 'urem', 'srem']);
/** One constant argument may decide these. */
const FOLDED_BY_ONE: ReadonlySet<Expr['op']> = new Set([...VANISHING, 'shl', 'lshr', 'or']);

/**
 * Folds what outside tools would fold, in case the design was not optimised. GHDL crashes on some operations on
 * constants, and a process that Icarus folds to a constant never runs.
 */
export function withConstantsFolded(module: Module): Module {
  const folded = mapModuleExprs(module, leavesFirst(fold));
  // An attribute may load a memory from outside.
  const tables = byName(module.memories.filter(({ annotations }) => !annotations?.length));
  for (const { memory } of liveWrites(folded)) tables.delete(memory);
  const lookUp = (expr: Expr): Expr =>
    expr.op === 'read' && expr.args[0].op === 'const' && tables.has(expr.memory)
      ? constant(expr.width, tables.get(expr.memory)!.init?.[Number(expr.args[0].value)] ?? 0n)
      : fold(expr);
  return tables.size > 0 ? mapModuleExprs(folded, leavesFirst(lookUp)) : folded;
}

/** Expressions of the low form are trees, so there is no sharing to keep, as `rewriter` would. */
function leavesFirst(rewrite: (expr: Expr) => Expr): (expr: Expr) => Expr {
  return function visit(expr: Expr): Expr {
    return expr.op === 'const' || expr.op === 'ref' ? expr : rewrite(mapArguments(expr, visit));
  };
}

/** Takes an expression whose arguments are folded already. */
export function fold(original: Expr): Expr {
  const expr =
    original.op === 'slice' && original.args[0].op !== 'ref'
      ? bitsOf(original.args[0], original.low, original.width)
      : original;
  // An output gives zero for an unknown bit.
  const folded = foldConstants(expr, (argument) => argument.op === 'const');
  if (folded !== expr) return folded;
  if (!FOLDED_BY_ONE.has(expr.op)) return expr;
  const [first, second] = argumentsOf(expr).map((argument) => (argument.op === 'const' ? argument.value : undefined));
  const isShiftedOut = (expr.op === 'shl' || expr.op === 'lshr') && second !== undefined && second >= expr.width;
  if (isShiftedOut || (VANISHING.has(expr.op) && (first === 0n || second === 0n))) return constant(expr.width, 0);
  return expr.op === 'or' && expr.width === 1 && (first === 1n || second === 1n) ? constant(1, 1) : expr;
}

/** A function that folds an expression further, through the wires of the module that are tied to constants. */
export function throughTiedWires(module: Module): (expr: Expr) => Expr {
  const tied = new Map<string, Expr>();
  const step = (expr: Expr): Expr => (expr.op === 'ref' ? (tied.get(expr.name) ?? expr) : fold(expr));
  for (const [name, definition] of new Wiring(module).definitions) {
    const value = rewriter(step)(definition);
    if (value.op === 'const') tied.set(name, value);
  }
  return rewriter(step);
}

/** Adding it reads better as a subtraction. */
export function isSmallNegative({ width, value }: Constant): boolean {
  return width > 4 && value > mask(width) - 8n;
}
