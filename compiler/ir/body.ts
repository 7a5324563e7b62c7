import { appendTo } from '../source/maps.js';
import type { Expr } from './expression.js';
import type { Step } from './program.js';
import type { Action, Assign, Case, If, Pattern, Statement } from './statement.js';
import { forEachStep, ownExprs } from './traverse.js';

// prettier-ignore
type WritesNothing =
  | 'print' | 'check' | 'if' | 'case' | 'loop' | 'break' | 'next' | 'finish'
  | 'pause' | 'sync' | 'return' | 'wait' | 'fork' | 'join' | 'defer';

/** The signals, variables and memories that a body writes, in the order of their first write. */
export function targetsOf(body: readonly Step[], targets = new Set<string>()): Set<string> {
  forEachStep(body, (step) => {
    if (step.kind === 'assign' || step.kind === 'random') targets.add(step.target);
    else if (step.kind === 'write') targets.add(step.memory);
    else if (step.kind === 'pulse') targets.add(step.assign.target);
    else if ('results' in step) for (const name of step.results) targets.add(name);
    else step.kind satisfies WritesNothing;
  });
  return targets;
}

/** The signals, variables and memories that a body reads. */
export function readsOf(body: readonly Step[], reads = new Set<string>()): Set<string> {
  const roots: Expr[] = [];
  forEachStep(body, (step) => {
    for (const expr of ownExprs(step)) roots.push(expr);
  });
  return namesIn(roots, reads);
}

/** The signals, variables and memories that these expressions read. */
export function namesIn(roots: Iterable<Expr>, names = new Set<string>()): Set<string> {
  const seen = new Set<Expr>();
  const visit = (expr: Expr): void => {
    if (expr.op === 'ref') names.add(expr.name);
    else if (expr.op !== 'const' && !seen.has(expr)) {
      // Visiting a small operator again costs less than remembering it.
      if (expr.args.length > 3 || expr.args.some(({ op }) => op !== 'ref' && op !== 'const')) seen.add(expr);
      for (const argument of expr.args) visit(argument);
      if (expr.op === 'read') names.add(expr.memory);
    }
  };
  for (const root of roots) visit(root);
  return names;
}

/** What an action writes; nothing for a print or a check. */
export function targetOf(action: Action): string | undefined {
  if (action.kind === 'assign') return action.target;
  if (action.kind === 'write') return action.memory;
  action.kind satisfies WritesNothing;
  return undefined;
}

export function assign(target: string, value: Expr, at?: Assign['at']): Assign {
  return { kind: 'assign', target, low: 0, value, at };
}

/** An `if` with one arm and no `else`. */
export function ifThen<Item extends Step>(condition: Expr, body: readonly Item[]): If<Item> {
  return { kind: 'if', arms: [{ condition, body }], otherwise: [] };
}

/**
 * Splits a body in one pass: each group gets its own actions, under the conditions that decide whether they run.
 * An action with no group is dropped.
 */
export function partitionBody<Group>(
  body: readonly Statement[],
  groupOf: (action: Action) => Group | undefined,
): Map<Group, Statement[]> {
  const parts = new Map<Group, Statement[]>();

  for (const statement of body) {
    if (statement.kind === 'if' || statement.kind === 'case') partitionConditional(statement, groupOf, parts);
    else {
      const group = groupOf(statement);
      if (group !== undefined) appendTo(parts, group, statement);
    }
  }
  return parts;
}

function partitionConditional<Group>(
  statement: If<Statement> | Case<Statement>,
  groupOf: (action: Action) => Group | undefined,
  parts: Map<Group, Statement[]>,
): void {
  const armsByGroup = new Map<Group, Map<number, Statement[]>>();
  statement.arms.forEach((arm, index) => {
    for (const [group, body] of partitionBody(arm.body, groupOf)) {
      const arms = armsByGroup.get(group);
      if (arms) arms.set(index, body);
      else armsByGroup.set(group, new Map([[index, body]]));
    }
  });
  const otherwise = partitionBody(statement.otherwise, groupOf);
  for (const group of otherwise.keys()) if (!armsByGroup.has(group)) armsByGroup.set(group, new Map());

  const independent = statement.kind === 'case' && hasDisjointArms(statement);
  for (const [group, bodies] of armsByGroup) {
    // An empty arm stays only where it keeps a later one from running.
    let indices = [...bodies.keys()];
    if (otherwise.has(group)) indices = [...statement.arms.keys()];
    else if (!independent) indices = [...Array(indices[indices.length - 1] + 1).keys()];
    const arms = indices.map((index) => ({ ...statement.arms[index], body: bodies.get(index) ?? [] }));
    appendTo(parts, group, { ...statement, arms, otherwise: otherwise.get(group) ?? [] } as Statement);
  }
}

/** The index of the first arm that matches this value, or -1. */
export function matchingArm(arms: readonly { readonly patterns: readonly Pattern[] }[], subject: bigint): number {
  return arms.findIndex(({ patterns }) => patterns.some((pattern) => matchesPattern(pattern, subject)));
}

export function matchesPattern({ value, ignore = 0n }: Pattern, subject: bigint): boolean {
  return (subject & ~ignore) === value;
}

/** Whether every pattern is a plain value that occurs once, so that the order of the arms does not matter. */
export function hasDisjointArms(statement: {
  readonly arms: readonly { readonly patterns: readonly Pattern[] }[];
}): boolean {
  const values = new Set<bigint>();
  return statement.arms.every((arm) =>
    arm.patterns.every(({ value, ignore }) => !ignore && !values.has(value) && values.add(value)),
  );
}

/** The part of a body that writes these signals and memories. For many projections, use `partitionBody`. */
export function projectBody(body: readonly Statement[], targets: { has(name: string): boolean }): Statement[] {
  return filterActions(body, (action) => {
    const target = targetOf(action);
    return target !== undefined && targets.has(target);
  });
}

/** Keeps some actions, and the conditions that they need. */
export function filterActions(body: readonly Statement[], keep: (action: Action) => boolean): Statement[] {
  return partitionBody(body, (action) => keep(action) || undefined).get(true) ?? [];
}

/** An assignment at a computed position, as a `case` with an arm for each position. Any other comes back as it is. */
export function expandIndexedAssign(statement: Assign, targetWidth: number): Assign | Case<Assign> {
  const { low, value, at } = statement;
  if (typeof low === 'number') return statement;
  const last = Math.min(targetWidth - value.width, 2 ** low.width - 1);
  const arms = Array.from({ length: last + 1 }, (_, position) => ({
    patterns: [{ value: BigInt(position) }],
    body: [{ ...statement, low: position }],
  }));
  return { kind: 'case', subject: low, arms, otherwise: [], at };
}
