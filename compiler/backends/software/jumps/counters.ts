// Guesses which registers count and by how much, and then works out for how long the guess is right. A wrong guess
// only loses a jump.
import { constant, TRUE } from '../../../ir/build.js';
import { argumentsOf } from '../../../ir/expression.js';
import type { Expr, Ref } from '../../../ir/expression.js';
import { accumulate, findComponents } from '../../../ir/graph.js';
import type { Transition } from './circuit.js';
import { spanEqual } from './motion.js';
import type { Motions } from './motion.js';
import type { Update } from './places.js';
import { NO_TIME, shortest } from './spans.js';
import type { Pace } from './spans.js';
import { all, inOrder, mux, op, resize, zero } from './terms.js';

/** A register with more constant steps than this has its slope worked out by a subtraction. */
const MAX_STEPS = 2;
/** The operators through which a register is taken to count, or to follow a counter. One bit counts by toggling. */
const TOGGLING: ReadonlySet<Expr['op']> = new Set(['add', 'sub', 'not', 'xor']);
// prettier-ignore
const LINEAR: ReadonlySet<Expr['op']> = new Set([
  'add', 'sub', 'neg', 'not', 'mul', 'shl', 'lshr', 'urem', 'srem', 'and', 'or', 'slice', 'concat', 'zext', 'sext',
]);

/** What each register that may count gains at the next edge. One that copies a counter counts too. */
export function slopesOf(
  next: ReadonlyMap<Ref, Expr>,
  isMoving: (name: Expr) => boolean = () => false,
): Map<Ref, Expr> {
  const nodes = [...inOrder([...next].flat())];
  const numbers = new Map(nodes.map((node, index) => [node, index]));
  const edges = nodes.map((node) => {
    const sources = node.op === 'ref' && next.has(node) ? [next.get(node)!] : dataOf(node);
    return sources.map((source) => numbers.get(source)!);
  });
  // What is scaled on its way round does not move as a counter does.
  const unscaled = edges.map((sources, index) => (['mul', 'shl', 'lshr'].includes(nodes[index].op) ? [] : sources));
  const feedsItself = new Set(findComponents(unscaled).cycles.flat());
  const adds = ({ op: name, width }: Expr): boolean =>
    name === 'add' || name === 'sub' || (width === 1 && TOGGLING.has(name));
  const moves = accumulate(
    edges,
    (index) => isMoving(nodes[index]) || (feedsItself.has(index) && adds(nodes[index])),
    (left, right) => left || right,
  );
  const mayMove = (expr: Expr): boolean => moves(numbers.get(expr)!);
  const counters = [...next].filter(([register]) => mayMove(register));
  return new Map(counters.map(([register, value]) => [register, slopeOf(register, value, mayMove)]));
}

/** The arguments whose slope an operator can pass on. */
function dataOf(expr: Expr): readonly Expr[] {
  if (expr.op === 'mux') return expr.args.slice(1);
  return (expr.width === 1 ? TOGGLING : LINEAR).has(expr.op) ? argumentsOf(expr) : [];
}

function slopeOf(register: Ref, next: Expr, mayMove: (expr: Expr) => boolean): Expr {
  const steps = new Set<bigint>();
  const choices = new Set([next]);
  for (const choice of choices) {
    if (choice.op === 'mux') choices.add(choice.args[1]).add(choice.args[2]);
    else if (choice !== register && mayMove(choice)) {
      const [left, right] = argumentsOf(choice);
      const isStep = (choice.op === 'add' || choice.op === 'sub') && left === register && right.op === 'const';
      if (!isStep || steps.size === MAX_STEPS) return op('sub', next, register);
      steps.add(choice.op === 'add' ? right.value : -right.value);
    }
  }
  return [...steps].reduce((otherwise, amount) => {
    const step = constant(register.width, amount);
    return mux(op('eq', next, op('add', register, step)), step, otherwise);
  }, zero(register));
}

/** The span in which the edges of `pace` do nothing but move the counters as `motions` say. */
export function spanSteady({ next, quiet }: Transition, pace: Pace, motions: Motions): Expr {
  const forecasts = [...next].map(([register, actual]) => {
    const motion = motions.of(register);
    return { actual, wanted: { ...motion, value: motion.slope ? op('add', register, motion.slope) : register } };
  });
  const claims = [...forecasts, ...quiet.map((actual) => ({ actual, wanted: motions.of(TRUE) }))];
  const isSteady = all(claims.map(({ actual, wanted }) => op('eq', actual, wanted.value)));
  const span = shortest(claims.map(({ actual, wanted }) => spanEqual(motions.of(actual), wanted)));
  return mux(isSteady, pace.through(span), pace.within(NO_TIME));
}

/** A counter after some edges. */
export function advanced(counter: Ref, slope: Expr, edges: Expr): Update {
  return [counter, op('add', counter, op('mul', slope, resize(edges, counter.width)))];
}
