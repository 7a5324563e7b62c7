import { remember } from '../source/maps.js';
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

export function someExpr(root: Expr, test: (expr: Expr) => boolean): boolean {
  let found = false;
  forEachExpr(root, (expr) => {
    found ||= test(expr);
  });
  return found;
}

/** A function that rewrites expressions from the leaves up, and keeps shared ones shared. */
export function rewriter(rewrite: (expr: Expr) => Expr): (expr: Expr) => Expr {
  const done = new Map<Expr, Expr>();
  return function visit(expr: Expr): Expr {
    return done.get(expr) ?? remember(done, expr, rewrite(mapArguments(expr, visit)));
  };
}

export function bodiesOf<Item extends Step>(step: Item): readonly (readonly Item[])[] {
  if (step.kind === 'if' || step.kind === 'case')
    return [...step.arms.map((arm) => arm.body), step.otherwise] as Item[][];
  if (step.kind === 'loop') return [step.body, step.tail] as Item[][];
  return step.kind === 'fork' ? [step.body as Item[]] : [];
}

/** Visits statements or steps in order, each before those inside it. */
export function forEachStep<Item extends Step>(body: readonly Item[], visit: (step: Item) => void): void {
  for (const step of body) {
    visit(step);
    if (step.kind === 'if' || step.kind === 'case') {
      for (const arm of step.arms) forEachStep(arm.body as readonly Item[], visit);
      forEachStep(step.otherwise as readonly Item[], visit);
    } else if (step.kind !== 'assign') for (const inner of bodiesOf(step)) forEachStep(inner, visit);
  }
}

export function someStep<Item extends Step>(body: readonly Item[], test: (step: Item) => boolean): boolean {
  const inBody = (steps: readonly Item[]): boolean => steps.some(inStep);
  const inStep = (step: Item): boolean => test(step) || (step.kind !== 'assign' && bodiesOf(step).some(inBody));
  return inBody(body);
}

/** The same array if no item changed. Passes leave most of a design alone, and copying it all is their main cost. */
export function mapSharing<Item>(items: readonly Item[], replace: (item: Item) => Item): readonly Item[] {
  let copy: Item[] | undefined;
  for (let index = 0; index < items.length; index++) {
    const item = replace(items[index]);
    if (item === items[index]) continue;
    copy ??= items.slice();
    copy[index] = item;
  }
  return copy ?? items;
}

/** The same object if no body changed. */
export function mapBodies<Item extends Step>(step: Item, replace: (body: readonly Item[]) => readonly Item[]): Item {
  const inner = (body: readonly Step[]): readonly Step[] => replace(body as readonly Item[]);
  if (step.kind === 'if' || step.kind === 'case') {
    const arms = mapSharing<{ readonly body: readonly Step[] }>(step.arms, (arm) => {
      const body = inner(arm.body);
      return body === arm.body ? arm : { ...arm, body };
    });
    const otherwise = inner(step.otherwise);
    return arms === step.arms && otherwise === step.otherwise ? step : { ...step, arms, otherwise };
  }
  if (step.kind === 'loop') return { ...step, body: inner(step.body), tail: inner(step.tail) };
  return step.kind === 'fork' ? { ...step, body: inner(step.body) } : step;
}

/** Replaces every statement or step by any number of others, innermost first. */
export function flatMapSteps<Item extends Step>(
  body: readonly Item[],
  replace: (step: Item) => Item | readonly Item[],
): Item[] {
  const visit = (steps: readonly Item[]): readonly Item[] => {
    let copy: Item[] | undefined;
    for (let index = 0; index < steps.length; index++) {
      const step = steps[index];
      const result = replace(step.kind === 'assign' ? step : mapBodies(step, visit));
      if (!copy && result === step) continue;
      // An array that grows by `push` reserves room for 16 more, which adds up over many small bodies.
      if (steps.length === 1) return Array.isArray(result) ? result : [result as Item];
      copy ??= steps.slice(0, index);
      if (Array.isArray(result)) for (const each of result) copy.push(each);
      else copy.push(result as Item);
    }
    return copy ?? steps;
  };
  return visit(body).slice();
}

/** The expressions of one statement or step, without those of the bodies inside it. */
export function ownExprs(step: Step): Expr[] {
  if (step.kind === 'if') return step.arms.map(({ condition }) => condition);
  if (step.kind === 'assign') return typeof step.low === 'number' ? [step.value] : [step.low, step.value];
  const found: Expr[] = [];
  mapOwnExprs(step, (expr) => {
    found.push(expr);
    return expr;
  });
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
    case 'if': {
      const arms = mapSharing(step.arms, (arm) => {
        const condition = replace(arm.condition);
        return condition === arm.condition ? arm : { ...arm, condition };
      });
      return arms === step.arms ? step : { ...step, arms };
    }
    case 'case': {
      const subject = replace(step.subject);
      return subject === step.subject ? step : { ...step, subject };
    }
    case 'pause':
      return { ...step, count: replace(step.count) };
    case 'call':
    case 'collection':
      return { ...step, args: step.args.map((argument) => replace(argument)) };
    case 'host': {
      const args = step.args.map((argument) => replace(argument));
      return { ...step, args, ...(step.texts && { texts: step.texts.map((text) => mapText(text, replace)) }) };
    }
    case 'return':
      return { ...step, values: step.values.map((value) => replace(value)) };
    case 'pulse':
      return { ...step, assign: actionWithExprs(step.assign, replace) as Assign };
    default:
      // A new kind that holds other steps also needs a case in `bodiesOf` and `mapBodies`.
      step.kind satisfies 'loop' | 'fork' | 'break' | 'next' | 'finish' | 'sync' | 'wait' | 'random' | 'join' | 'defer';
      return step;
  }
}

function actionWithExprs(action: Action, replace: (expr: Expr) => Expr): Action {
  switch (action.kind) {
    case 'assign': {
      const low = typeof action.low === 'number' ? action.low : replace(action.low);
      const value = replace(action.value);
      return low === action.low && value === action.value ? action : { ...action, low, value };
    }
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

function mapText(text: Text, replace: (expr: Expr) => Expr): Text {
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
