import { argumentsOf, mapArguments } from './expression.js';
import type { Expr } from './expression.js';
import type { Step } from './program.js';
import type { Action, Assign, Text } from './statement.js';

/** Visits each distinct expression object once, arguments first. Pass one `seen` to cover several roots. */
export function forEachExpr(root: Expr, visit: (expr: Expr) => void, seen = new Set<Expr>()): void {
  if (seen.has(root)) return;
  seen.add(root);
  for (const argument of argumentsOf(root)) forEachExpr(argument, visit, seen);
  visit(root);
}

/** A function that rewrites expressions from the leaves up, and keeps shared ones shared. */
export function rewriter(rewrite: (expr: Expr) => Expr): (expr: Expr) => Expr {
  const done = new Map<Expr, Expr>();
  return function visit(expr: Expr): Expr {
    let result = done.get(expr);
    if (!result) done.set(expr, (result = rewrite(mapArguments(expr, visit))));
    return result;
  };
}

export function bodiesOf<Item extends Step>(step: Item): readonly (readonly Item[])[] {
  const bodies = (): readonly (readonly Step[])[] => {
    if (step.kind === 'if' || step.kind === 'case') return [...step.arms.map((arm) => arm.body), step.otherwise];
    if (step.kind === 'loop') return [step.body, step.tail];
    return step.kind === 'fork' ? [step.body] : [];
  };
  return bodies() as readonly (readonly Item[])[];
}

/** Visits statements or steps in order, each before those inside it. */
export function forEachStep<Item extends Step>(body: readonly Item[], visit: (step: Item) => void): void {
  for (const step of body) {
    visit(step);
    for (const inner of bodiesOf(step)) forEachStep(inner, visit);
  }
}

export function mapBodies<Item extends Step>(step: Item, replace: (body: readonly Item[]) => readonly Item[]): Item {
  const inner = (body: readonly Step[]): readonly Item[] => replace(body as readonly Item[]);
  if (step.kind === 'if' || step.kind === 'case') {
    const arms = step.arms.map((arm) => ({ ...arm, body: inner(arm.body) }));
    return { ...step, arms, otherwise: inner(step.otherwise) };
  }
  if (step.kind === 'loop') return { ...step, body: inner(step.body), tail: inner(step.tail) };
  return step.kind === 'fork' ? { ...step, body: inner(step.body) } : step;
}

/** Replaces every statement or step by any number of others, innermost first. */
export function flatMapSteps<Item extends Step>(
  body: readonly Item[],
  replace: (step: Item) => Item | readonly Item[],
): Item[] {
  return body.flatMap((step) => replace(mapBodies(step, (inner) => flatMapSteps(inner, replace))));
}

/** The expressions of one statement or step, without those of the bodies inside it. */
export function ownExprs(step: Step): Expr[] {
  const found: Expr[] = [];
  mapOwnExprs(step, (expr) => (found.push(expr), expr));
  return found;
}

export function mapOwnExprs<Item extends Step>(item: Item, replace: (expr: Expr) => Expr): Item {
  return withExprs(item, replace) as Item;
}

/** Replaces every expression in a body, at any depth. */
export function mapExprs<Item extends Step>(body: readonly Item[], replace: (expr: Expr) => Expr): Item[] {
  return flatMapSteps(body, (step) => mapOwnExprs(step, replace));
}

function withExprs(step: Step, replace: (expr: Expr) => Expr): Step {
  switch (step.kind) {
    case 'assign':
    case 'write':
    case 'print':
    case 'check':
      return actionWithExprs(step, replace);
    case 'if':
      return { ...step, arms: step.arms.map((arm) => ({ ...arm, condition: replace(arm.condition) })) };
    case 'case':
      return { ...step, subject: replace(step.subject) };
    case 'pause':
      return { ...step, count: replace(step.count) };
    case 'call':
    case 'host':
      return { ...step, args: step.args.map((argument) => replace(argument)) };
    case 'return':
      return { ...step, values: step.values.map((value) => replace(value)) };
    case 'pulse':
      return { ...step, assign: actionWithExprs(step.assign, replace) as Assign };
    default:
      return step;
  }
}

function actionWithExprs(action: Action, replace: (expr: Expr) => Expr): Action {
  switch (action.kind) {
    case 'assign':
      return {
        ...action,
        low: typeof action.low === 'number' ? action.low : replace(action.low),
        value: replace(action.value),
      };
    case 'write':
      return { ...action, address: replace(action.address), value: replace(action.value) };
    case 'print':
      return { ...action, text: mapText(action.text, replace) };
    case 'check':
      return {
        ...action,
        condition: replace(action.condition),
        message: action.message && mapText(action.message, replace),
        values: action.values?.map(({ source, text }) => ({ source, text: mapText(text, replace) })),
      };
  }
}

export function mapText(text: Text, replace: (expr: Expr) => Expr): Text {
  return text.map((part) => {
    if (typeof part === 'string') return part;
    if (part.format !== 'choice') return { ...part, value: replace(part.value) };
    return {
      ...part,
      value: replace(part.value),
      options: part.options.map((option) => ({ ...option, text: mapText(option.text, replace) })),
      otherwise: mapText(part.otherwise, replace),
    };
  });
}
