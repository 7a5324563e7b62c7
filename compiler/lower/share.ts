import { ref, slice } from '../ir/build.js';
import type { Module, Process, Signal } from '../ir/design.js';
import { argumentsOf, mapArguments } from '../ir/expression.js';
import type { Expr } from '../ir/expression.js';
import { forEachModuleExpr, freshNames, mapConnections, mapModuleExprs } from '../ir/module.js';
import { wireProcess } from '../ir/process.js';
import { flatMapSteps, mapOwnExprs, rewriter } from '../ir/traverse.js';
import type { PassContext } from './pass-context.js';
import { isCheap, isWiring } from './cost.js';
import { nameFor } from './name-signals.js';
import { Slicer } from './slices.js';

/** Leaves room below `MAX_EXPRESSION_DEPTH` for what later passes and backends add. */
const MAX_DEPTH = 120;

/**
 * Gives a wire to each operator that is used twice, or is nested too deep, so that expressions become trees.
 * Each new wire has a process of its own.
 */
export function nameSharedExpressions(original: Module, context: PassContext): Module {
  let module = original;
  let chosen = findShared(module);
  if ([...chosen].some(({ op }) => op === 'concat')) {
    module = resolveWiring(module);
    chosen = findShared(module);
  }
  if (chosen.size === 0) return module;

  const supply = freshNames(module, context.pinned);
  const signals: Signal[] = [...module.signals];
  const processes: Process[] = [];
  const wires = new Map<Expr, Expr>();
  let reader: string | undefined;
  const replace = (expr: Expr): Expr => {
    if (!chosen.has(expr)) return mapArguments(expr, replace);
    if (!wires.has(expr)) {
      const value = mapArguments(expr, replace);
      const signal: Signal = { name: supply.claim(nameFor(value, reader)), width: expr.width, kind: 'wire' };
      signals.push(signal);
      processes.push(wireProcess(signal.name, value));
      wires.set(expr, ref(signal));
    }
    return wires.get(expr)!;
  };
  for (const process of module.processes) {
    const body = flatMapSteps(process.body, (statement) => {
      reader = statement.kind === 'assign' ? statement.target : undefined;
      return mapOwnExprs(statement, replace);
    });
    processes.push({ ...process, body });
  }
  reader = undefined;
  return { ...mapConnections(module, replace), signals, processes };
}

function findShared(module: Module): Set<Expr> {
  const depths = new Map<Expr, number>();
  const chosen = new Set<Expr>();
  const visit = (expr: Expr): number => {
    // Wiring is repeated, and its operand named, so that narrowing can see which bits each user wants.
    if (isWiring(expr)) return visit(expr.args[0]) + 1;
    if (expr.op === 'ref' || (expr.op === 'const' && isCheap(expr))) return 1;
    let depth = depths.get(expr);
    if (depth === undefined) {
      depth = 1;
      for (const argument of argumentsOf(expr)) depth = Math.max(depth, visit(argument) + 1);
      if (depth >= MAX_DEPTH) {
        chosen.add(expr);
        depth = 1;
      }
      depths.set(expr, depth);
    } else if (!isCheap(expr)) chosen.add(expr);
    return depth;
  };
  forEachModuleExpr(module, visit);
  return chosen;
}

/** Takes slices of concatenations apart, so that packing and unpacking a value leaves no wire behind. */
function resolveWiring(module: Module): Module {
  const take = (expr: Expr, low: number, width: number): Expr =>
    (width < expr.width && (isWiring(expr) || expr.op === 'concat') && slicer.push(expr, low, width)) ||
    slice(expr, low, width);
  const slicer: Slicer = new Slicer(take);
  return mapModuleExprs(
    module,
    rewriter((expr) => (expr.op === 'slice' ? take(expr.args[0], expr.low, expr.width) : expr)),
  );
}
