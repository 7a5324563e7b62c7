import { partitionBody, readsOf, targetOf, targetsOf } from '../../ir/body.js';
import { concat, constant } from '../../ir/build.js';
import type { Module } from '../../ir/design.js';
import { argumentsOf } from '../../ir/expression.js';
import type { Expr } from '../../ir/expression.js';
import { operate } from '../../ir/operate.js';
import type { Assign, Statement } from '../../ir/statement.js';
import { mapExprs, rewriter } from '../../ir/traverse.js';
import type { Influence } from './influence.js';
import { bitsOf } from './slices.js';
import { changesState, only, plainAssignments } from './statements.js';

/** A run of assignments that can each stand alone, or a body that needs a process. */
export type WireLogic =
  { readonly plain: true; readonly body: Assign[] } | { readonly plain: false; readonly body: Statement[] };

export function wireLogic(module: Module, influence: Influence): WireLogic[] {
  const bodies = module.processes.flatMap((process) => {
    if (process.kind !== 'combinational') return [];
    // One target may feed another through other logic. In one process they would look like a loop.
    const split = targetsOf(process.body).size > 1 && influence.wakesItself(process);
    return split ? [...partitionBody(process.body, targetOf).values()] : [process.body];
  });
  const logic: WireLogic[] = [];
  for (const original of bodies) {
    let body = only(original, changesState);
    if (!plainAssignments(body)) {
      // A process that reads no signal never wakes, and simulators fold constants before they look.
      const folded = only(mapExprs(body, rewriter(fold)), changesState);
      if (readsOf(folded).size === 0) body = finalValues(folded, module);
    }
    const plain = plainAssignments(body);
    const last = logic.at(-1);
    if (!plain) logic.push({ plain: false, body });
    else if (last?.plain) for (const assign of plain) last.body.push(assign);
    else logic.push({ plain: true, body: [...plain] });
  }
  return logic;
}

function fold(expr: Expr): Expr {
  if (expr.op === 'const') return constant(expr.width, expr.value);
  if (expr.op === 'ref' || expr.op === 'read') return expr;
  if (expr.op === 'slice' && expr.args[0].op !== 'ref') expr = bitsOf(expr.args[0], expr.low, expr.width);
  if (expr.op === 'const' || expr.op === 'ref' || expr.op === 'read') return expr;
  const values = argumentsOf(expr).map((argument) => (argument.op === 'const' ? argument.value : undefined));
  if (values.every((value) => value !== undefined)) return constant(expr.width, operate(expr, values));
  const [first, second] = values;
  if (expr.op === 'mux' && first !== undefined) return expr.args[first ? 1 : 2];
  const vanishes =
    (['and', 'mul', 'udiv', 'sdiv', 'urem', 'srem'].includes(expr.op) && (first === 0n || second === 0n)) ||
    ((expr.op === 'shl' || expr.op === 'lshr') && second !== undefined && second >= expr.width);
  if (vanishes) return constant(expr.width, 0);
  return expr.op === 'or' && expr.width === 1 && (first === 1n || second === 1n) ? constant(1, 1) : expr;
}

/** One assignment for each target of a body that holds only assignments of constants. */
function finalValues(body: readonly Statement[], module: Module): Assign[] {
  const values = new Map<string, Expr>();
  for (const { target, low, value } of body as readonly Assign[]) {
    const before = values.get(target) ?? constant(module.signals.find(({ name }) => name === target)!.width, 0);
    const from = typeof low === 'number' ? low : low.op === 'const' ? Number(low.value) : Infinity;
    const above = before.width - from - value.width;
    if (above < 0) continue;
    const parts = [
      ...(above ? [bitsOf(before, from + value.width, above)] : []),
      value,
      ...(from ? [bitsOf(before, 0, from)] : []),
    ];
    values.set(target, fold(concat(parts)));
  }
  return [...values].map(([target, value]) => ({ kind: 'assign', target, low: 0, value }));
}
