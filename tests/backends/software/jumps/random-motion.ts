/** Random expressions of random counters. BigInt arithmetic, edge by edge, judges each forecast. */
import assert from 'node:assert/strict';
import { Motions } from '../../../../compiler/backends/software/jumps/motion.js';
import type { Motion } from '../../../../compiler/backends/software/jumps/motion.js';
import { FOREVER } from '../../../../compiler/backends/software/jumps/spans.js';
import type { Pace } from '../../../../compiler/backends/software/jumps/spans.js';
import { inOrder } from '../../../../compiler/backends/software/jumps/terms.js';
import { binary, concat, constant, mux, ref, resize, slice, unary } from '../../../../compiler/ir/build.js';
import { BINARY_OPS, isComparison, UNARY_OPS } from '../../../../compiler/ir/expression.js';
import type { Expr } from '../../../../compiler/ir/expression.js';
import { operate } from '../../../../compiler/ir/operate.js';
import { Random } from '../../../support/random.js';

const WIDTHS = [1, 2, 3, 4, 5, 8, 8, 12, 31, 32, 33, 64, 70];
const COMPARISONS = BINARY_OPS.filter(isComparison);

function evaluator(root: Expr) {
  const order = [...inOrder([root])];
  return (names: ReadonlyMap<Expr, bigint>) => {
    const values = new Map(names);
    for (const expr of order) {
      if (expr.op === 'const') values.set(expr, expr.value);
      if (expr.op === 'const' || expr.op === 'ref' || expr.op === 'read') continue;
      const args = expr.args.map((argument) => values.get(argument)!);
      values.set(expr, operate(expr, args));
    }
    return values.get(root)!;
  };
}

/** Gives how many forecasts reached past the next edge. */
export function checkMotions(seed: number) {
  const random = new Random(seed);
  const paces = [0, 1].map((): Pace => ({ within: (edges) => edges, through: (span) => span, skipped: FOREVER }));
  const leaves = new Map<Expr, Motion>();
  const inputs: Expr[] = [];
  const input = (width: number) => inputs[inputs.push(ref({ name: `input${inputs.length}`, width })) - 1];
  const small = (width: number) => BigInt.asUintN(width, BigInt(random.between(-3, 3)));
  const step = (width: number) => (random.chance(0.7) ? small(width) : random.bits(width));

  const leaf = (width: number): Expr => {
    const known = [...leaves.keys()].filter((each) => each.width === width);
    if (known.length > 0 && random.chance(0.3)) return random.pick(known);
    if (random.chance(0.2)) return constant(width, random.bits(width));
    const value = input(width);
    if (random.chance(0.3)) return value;
    const slope = random.chance(0.5) ? input(width) : mux(input(1), constant(width, step(width)), constant(width, 0));
    leaves.set(value, { value, slope, span: FOREVER, pace: paces[Number(random.chance(0.15))] });
    return value;
  };
  const term = (width: number, depth: number): Expr => {
    if (depth === 0) return leaf(width);
    const inner = (wanted = width) => term(wanted, random.between(0, depth - 1));
    const [other, low] = [random.pick(WIDTHS), random.between(0, 6)];
    const name = random.pick(BINARY_OPS.filter((each) => !isComparison(each)));
    const forms = [
      () => binary(name, inner(), inner(name.includes('sh') ? 3 : width)),
      () => binary(random.pick(['add', 'sub', 'and', 'or'] as const), inner(), inner()),
      () => unary(random.pick(['not', 'neg'] as const), inner()),
      () => mux(inner(1), inner(), inner()),
      () => slice(inner(width + low + random.between(0, 2)), low, width),
      () => resize(inner(other), width, random.chance(0.5)),
      () => (width > low + 1 ? concat([inner(width - low - 1), inner(low + 1)]) : inner()),
    ];
    const tests = [
      () => binary(random.pick(COMPARISONS), inner(other), inner(other)),
      () => unary(random.pick(UNARY_OPS.slice(2)), inner(other)),
      () => unary('orr', binary('and', binary('xor', inner(other), inner(other)), inner(other))),
    ];
    return width === 1 && random.chance(0.7) ? random.pick([tests[0], ...tests])() : random.pick(forms)();
  };

  const root = term(random.chance(0.5) ? 1 : random.pick(WIDTHS), random.between(1, 4));
  const motion = new Motions((name) => leaves.get(name)).of(root);
  const [valueAt, spanAt, slopeAt] = [root, motion.span, motion.slope ?? constant(1, 0)].map(evaluator);
  const counters = [...leaves.values()].map(({ value, slope, pace }) => ({ value, pace, slope: evaluator(slope!) }));
  let reaching = 0;
  for (let trial = 0; trial < 6; trial++) {
    const now = new Map(inputs.map((each) => [each, leaves.has(each) ? random.bits(each.width) : step(each.width)]));
    const [value, span, slope] = [valueAt(now), spanAt(now), slopeAt(now)];
    if (span > 0n) reaching++;
    const near = [1n, 2n, 3n, span - 1n, span, span / 2n, random.bits(30) % (span + 1n)];
    for (const edges of near.filter((each) => each > 0n && each <= span)) {
      const made = new Map([paces[0], paces[1]].map((pace) => [pace, random.pick([edges, edges, edges / 2n, 0n])]));
      const later = new Map(now);
      for (const each of counters)
        later.set(
          each.value,
          BigInt.asUintN(each.value.width, now.get(each.value)! + made.get(each.pace!)! * each.slope(now)),
        );
      const forecast = BigInt.asUintN(root.width, value + slope * (made.get(motion.pace!) ?? 0n));
      assert.equal(forecast, valueAt(later), `seed ${seed}: the forecast is wrong after ${edges} of ${span} edges`);
    }
  }
  return reaching;
}
