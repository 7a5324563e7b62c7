import { targetOf } from '../../ir/body.js';
import type { Expr } from '../../ir/expression.js';
import type { Step } from '../../ir/program.js';
import type { Action, Case, If, Pattern, Statement } from '../../ir/statement.js';
import { remember } from '../../source/maps.js';
import type { Span } from '../../source/span.js';

/** A hardware decision. The arm after the last one is the `else`. */
export type Decision =
  | { readonly kind: 'if'; readonly arms: readonly Condition[]; readonly isGate?: true }
  | {
      readonly kind: 'case';
      readonly subject: Expr;
      readonly arms: readonly { readonly patterns: readonly Pattern[]; readonly at?: Span }[];
      readonly at?: Span;
    };

export interface Condition {
  readonly condition: Expr;
  readonly at?: Span;
}

/** The decision around a call of a channel. Its condition is true, unless the call turns out to need refusing. */
export interface Gate {
  readonly kind: 'if';
  readonly arms: Condition[];
  readonly isGate: true;
}

export function isGate({ decision }: Guard): boolean {
  return decision.kind === 'if' && !!decision.isGate;
}

export function ifDecision(condition: Expr, at?: Span): Decision {
  return { kind: 'if', arms: [{ condition, at }] };
}

/** One arm of a decision, inside the arms that were open around it. */
export interface Guard {
  readonly decision: Decision;
  readonly arm: number;
  readonly parent?: Guard;
  readonly depth: number;
  /** Whether it gates a connection. */
  isUsed?: boolean;
}

/** An action, and the arms that gate it, outermost first. */
export interface Connection<A extends Action = Action> {
  readonly action: A;
  arms: readonly Guard[];
}

export function openArm(parent: Guard | undefined, decision: Decision, arm: number): Guard {
  return { decision, arm, parent, depth: (parent?.depth ?? 0) + 1 };
}

export function countArms(decision: Decision): number {
  return decision.arms.length + 1;
}

export function armIndexes(decision: Decision): number[] {
  const indexes: number[] = [];
  while (indexes.length < countArms(decision)) indexes.push(indexes.length);
  return indexes;
}

/** What is looked at to tell whether this arm is taken, or with no arm, which one is. */
export function inputsOf(decision: Decision, arm = decision.arms.length): Expr[] {
  if (decision.kind === 'case') return [decision.subject];
  return decision.arms.slice(0, arm + 1).map(({ condition }) => condition);
}

/** The arms around `guard` that are not also around `base`. */
export function armsSince(guard: Guard | undefined, base?: Guard): Guard[] {
  if (guard === base) return [];
  const arms: Guard[] = [];
  while (guard && guard !== base) {
    if (base && base.depth >= guard.depth) {
      base = base.parent;
    } else {
      arms.push(guard);
      guard = guard.parent;
    }
  }
  return arms.toReversed();
}

/** Whether `outer` is open wherever `inner` is. */
export function encloses(outer: Guard | undefined, inner: Guard | undefined): boolean {
  return armsSince(outer, inner).length === 0;
}

/** Whether a condition in the source is open around `guard`, and not around `base`. */
export function isConditional(guard: Guard | undefined, base?: Guard): boolean {
  return !armsSince(guard, base).every(isGate);
}

/** The statement for a decision, with an `if` that is alone in an `else` joined on as `elsif`. */
export function decide<Item extends Step>(
  decision: Decision,
  bodies: readonly (readonly Item[])[],
): If<Item> | Case<Item> {
  const otherwise = bodies[bodies.length - 1];
  if (decision.kind === 'case') {
    const arms = decision.arms.map((arm, index) => ({ patterns: arm.patterns, body: bodies[index], at: arm.at }));
    return { kind: 'case', subject: decision.subject, arms, otherwise, at: decision.at };
  }
  const arms = decision.arms.map(({ condition, at }, index) => ({ condition, body: bodies[index], at }));
  if (otherwise.length !== 1 || otherwise[0].kind !== 'if') return { kind: 'if', arms, otherwise };
  const rest = otherwise[0] as If<Item>;
  return { kind: 'if', arms: [...arms, ...rest.arms], otherwise: rest.otherwise };
}

/** The connections under one decision, for each of its arms. */
interface Branching {
  readonly decision: Decision;
  readonly groups: Connection[][];
  readonly position: number;
}

/**
 * Puts connections back into the `if` and `case` statements that they were written in. A statement stays in one piece
 * though ungated connections, to signals declared inside it, came between its own; but each target keeps its order.
 */
export function nest(connections: readonly Connection[], level = 0): Statement[] {
  if (connections.every(({ arms }) => arms.length <= level)) return connections.map(({ action }) => action);
  const items: (Action | Branching)[] = [];
  const open = new Map<Decision, Branching>();
  const lastPosition = new Map<string | undefined, number>();
  // With only one decision there is no order to watch.
  const isMixed = connections.some(({ arms }) => arms[level]?.decision !== connections[0].arms[level]?.decision);
  for (const connection of connections) {
    const guard: Guard | undefined = connection.arms[level];
    const target = targetOf(connection.action);
    if (!guard) {
      lastPosition.set(target, items.push(connection.action) - 1);
      continue;
    }
    const { decision, arm } = guard;
    let branching = isMixed ? open.get(decision) : (items[0] as Branching | undefined);
    if (!branching || (isMixed && branching.position < (lastPosition.get(target) ?? 0))) {
      const groups = armIndexes(decision).map((): Connection[] => []);
      branching = remember(open, decision, { decision, groups, position: items.length });
      items.push(branching);
    }
    if (branching.groups[arm].length > 0) branching.groups[arm].push(connection);
    else branching.groups[arm] = [connection];
    if (isMixed) lastPosition.set(target, branching.position);
  }
  const nested = ({ decision, groups }: Branching): Statement =>
    decide(
      decision,
      groups.map((group) => nest(group, level + 1)),
    );
  return items.map((item) => ('groups' in item ? nested(item) : item));
}
