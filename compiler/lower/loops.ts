import { assign, expandIndexedAssign, namesIn, partitionBody, targetsOf } from '../ir/body.js';
import { concat, ref, slice } from '../ir/build.js';
import { dropOverwritten } from '../ir/assigned-bits.js';
import { signalsInLoops } from '../ir/dependencies.js';
import type { Instance, Module, Signal } from '../ir/design.js';
import { mapArguments } from '../ir/expression.js';
import type { Expr, Ref } from '../ir/expression.js';
import { inlineInstance, mergeInlined } from '../ir/flatten.js';
import { byName, freshNames, mapConnections } from '../ir/module.js';
import { combinationalBody, withCombinationalBody } from '../ir/process.js';
import type { Statement } from '../ir/statement.js';
import { flatMapSteps, forEachExpr, forEachStep, mapOwnExprs, ownExprs } from '../ir/traverse.js';
import { DesignError, errorAt } from '../source/diagnostic.js';
import { getOrAdd } from '../source/maps.js';
import type { PassContext } from './pass-context.js';
import { Slicer } from './slices.js';

/** For each wire, the bit positions at which a new piece starts. */
type Cuts = Map<string, Set<number>>;

interface Piece {
  readonly whole: string;
  readonly low: number;
  readonly signal: Signal;
}

export interface Untangled {
  readonly module: Module;
  /** For each instance that was inlined, the new names of its contents. */
  readonly inlined: ReadonlyMap<string, ReadonlyMap<string, string>>;
}

/**
 * Makes a module free of loops between whole signals, given that it has none between bits. Wires are cut where they
 * are assigned and read in parts, then into bits where that is not enough; as a last resort an instance is inlined.
 */
export function breakFalseLoops(original: Module, context: PassContext): Untangled {
  const inlined = new Map<string, ReadonlyMap<string, string>>();
  for (let module = original; ;) {
    const tangled = signalsInLoops(module, context.portsOf);
    const cuts = naturalCuts(module, tangled, context);
    let attempt = split(module, tangled, cuts, context);
    let remaining = signalsInLoops(attempt.module, context.portsOf);
    if (remaining.size > 0) {
      for (const { whole, low, signal } of attempt.pieces) {
        if (!remaining.has(signal.name)) continue;
        for (let bit = low; bit < low + signal.width; bit++) cuts.get(whole)!.add(bit);
      }
      attempt = split(module, tangled, cuts, context);
      remaining = signalsInLoops(attempt.module, context.portsOf);
    }
    if (remaining.size === 0) return { module: attempt.module, inlined };

    const chosen = instancesToInline(attempt.module, remaining, context);
    const supply = freshNames(module, [...context.pinned, ...inlined.keys()]);
    const signals = byName(module.signals);
    const results = module.instances
      .filter(({ name }) => chosen.has(name))
      .map((instance) => {
        const child = context.moduleOf(instance.module);
        const result = inlineInstance(instance, child, supply, (pin) => signals.get(pin)!.width);
        inlined.set(instance.name, result.names);
        return result;
      });
    const others = module.instances.filter(({ name }) => !chosen.has(name));
    module = mergeInlined(module, results, others.concat(results.flatMap(({ contents }) => contents.instances)));
  }
}

function instancesToInline(module: Module, tangled: ReadonlySet<string>, context: PassContext): Set<string> {
  const signals = byName(module.signals);
  const involved = module.instances.filter(
    (instance) =>
      !context.moduleOf(instance.module).external && instance.outputs.some(({ signal }) => tangled.has(signal)),
  );
  if (involved.length === 0) {
    const [name] = tangled;
    const message = `\`${name}\` feeds some of its own bits, in a way that cannot be separated here`;
    const hint = 'declare a wire of its own for each part';
    throw new DesignError(errorAt(signals.get(name)!.at, 'unsupported', message, { hint }));
  }
  const hasWidePort = ({ inputs, outputs }: Instance): boolean =>
    outputs.some(({ signal }) => tangled.has(signal) && signals.get(signal)!.width > 1) ||
    inputs.some(({ value }) => value.width > 1 && [...namesIn([value])].some((name) => tangled.has(name)));
  const wide = involved.filter(hasWidePort);
  return new Set((wide.length > 0 ? wide : involved).map(({ name }) => name));
}

/** Cuts at the edges of each part that is assigned, or that is read on the way round a loop. */
function naturalCuts(module: Module, tangled: ReadonlySet<string>, context: PassContext): Cuts {
  const cuts: Cuts = new Map();
  const body =
    partitionBody(combinationalBody(module), (action) => action.kind === 'assign' && tangled.has(action.target)).get(
      true,
    ) ?? [];
  const reads: Expr[] = module.instances.flatMap(({ inputs }) => inputs.map(({ value }) => value));
  forEachStep(body, (statement) => {
    for (const expr of ownExprs(statement)) reads.push(expr);
    if (statement.kind !== 'assign' || context.overridden.has(statement.target)) return;
    const { target, low, value } = statement;
    const positions = getOrAdd(cuts, target, () => new Set([0]));
    if (typeof low !== 'number') return;
    let position = low + value.width;
    positions.add(position);
    for (const part of value.op === 'concat' ? value.args : [value]) {
      position -= part.width;
      positions.add(position);
    }
  });
  const seen = new Set<Expr>();
  const noteRead = (expr: Expr): void => {
    if (expr.op === 'slice' && expr.args[0].op === 'ref')
      cuts
        .get(expr.args[0].name)
        ?.add(expr.low)
        .add(expr.low + expr.width);
  };
  for (const expr of reads) forEachExpr(expr, noteRead, seen);
  return cuts;
}

/** Gives each piece a temporary, which the logic in the loop drives and reads. The wire itself joins the pieces. */
function split(
  module: Module,
  tangled: ReadonlySet<string>,
  cuts: Cuts,
  context: PassContext,
): { module: Module; pieces: Piece[] } {
  const supply = freshNames(module, context.pinned);
  const piecesOf = new Map<string, Piece[]>();
  for (const signal of module.signals) {
    if (!cuts.has(signal.name)) continue;
    const { name: whole, at } = signal;
    const starts = [...cuts.get(whole)!].filter((low) => low < signal.width).sort((left, right) => left - right);
    const pieces = starts.map((low, index): Piece => {
      if (starts.length === 1) return { whole, low, signal };
      const width = (starts[index + 1] ?? signal.width) - low;
      const name = supply.claim(width > 1 ? `${whole}_${low + width - 1}_${low}` : `${whole}_${low}`);
      return { whole, low, signal: { name, width, kind: 'wire', at } };
    });
    piecesOf.set(whole, pieces);
  }
  const pieces = [...piecesOf.values()].flat();
  const added = pieces.filter(({ whole, signal }) => signal.name !== whole).map(({ signal }) => signal);
  const signals = module.signals.concat(added);
  const declared = byName(signals);
  const joined = new Map<string, Expr>();
  for (const [name, parts] of piecesOf) {
    if (parts.length > 1) joined.set(name, concat(parts.map(({ signal }) => ref(signal)).reverse()));
  }

  const { take, whole } = pieceReader(joined);
  const retarget = (statement: Statement): Statement | Statement[] => {
    if (statement.kind !== 'assign') return mapOwnExprs(statement, whole);
    const { target, low, value } = statement;
    if (typeof low !== 'number')
      return flatMapSteps([expandIndexedAssign(statement, declared.get(target)!.width)], retarget);
    if (!joined.has(target)) return mapOwnExprs(statement, whole);
    // Every assignment at a fixed position starts and ends on a cut; one that was indexed need not.
    const parts = take(ref(declared.get(target)!), low, value.width);
    let position = value.width;
    return (parts.op === 'concat' ? parts.args : [parts]).map((part) => {
      const piece = (part.op === 'slice' ? part.args[0] : part) as Ref;
      position -= part.width;
      const bits = take(value, position, part.width);
      return { ...statement, target: piece.name, low: part.op === 'slice' ? part.low : 0, value: bits };
    });
  };
  const unjoined = new Set(joined.keys());
  const body = combinationalBody(module).flatMap((statement) => {
    const parts = partitionBody([statement], (action) => action.kind === 'assign' && tangled.has(action.target));
    const joins = [...targetsOf([statement])]
      .filter((name) => unjoined.delete(name))
      .map((name) => assign(name, joined.get(name)!, declared.get(name)!.at));
    return [...(parts.get(false) ?? []), ...flatMapSteps(parts.get(true) ?? [], retarget), ...joins];
  });
  const live = dropOverwritten(body, (name) => declared.get(name)!.width);
  return { module: withCombinationalBody({ ...mapConnections(module, whole), signals }, live), pieces };
}

/** Reads bits of expressions, from the pieces of the wires in `joined` and from no bit that is not needed. */
function pieceReader(joined: ReadonlyMap<string, Expr>): {
  take: (expr: Expr, low: number, width: number) => Expr;
  whole: (expr: Expr) => Expr;
} {
  const done = new Map<Expr, Map<string, Expr>>();
  const whole = (expr: Expr): Expr => take(expr, 0, expr.width);
  const slicer = new Slicer(take);
  function take(expr: Expr, low: number, width: number): Expr {
    if (expr.op === 'ref') {
      const pieces = joined.get(expr.name);
      return pieces ? take(pieces, low, width) : slice(expr, low, width);
    }
    if (!done.has(expr)) done.set(expr, new Map());
    const key = `${low}+${width}`;
    let bits = done.get(expr)!.get(key) ?? slicer.push(expr, low, width);
    bits ??= width === expr.width ? mapArguments(expr, whole) : slice(whole(expr), low, width);
    done.get(expr)!.set(key, bits);
    return bits;
  }
  return { take, whole };
}
