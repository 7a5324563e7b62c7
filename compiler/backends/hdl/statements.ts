import { matchingArm, targetOf } from '../../ir/body.js';
import { binary, isKnown, unary } from '../../ir/build.js';
import { mask, spellBits } from '../../ir/bits.js';
import { bitsAssigned } from '../../ir/assigned-bits.js';
import type { ClockedProcess, Module, Reset } from '../../ir/design.js';
import { isComparison, OPPOSITE } from '../../ir/expression.js';
import type { Binary, Expr } from '../../ir/expression.js';
import { isClocked, resetIsActive, resetIsInactive } from '../../ir/process.js';
import type { Action, Assign, Case, If, Pattern, Statement, Write } from '../../ir/statement.js';
import { flatMapSteps, forEachStep, someStep } from '../../ir/traverse.js';
import { MatchedValues } from './matched-values.js';

const MAX_EMPTY_ARMS = 3;

export function changesState(action: Action): boolean {
  return targetOf(action) !== undefined;
}

export function isClaim(action: Action): boolean {
  return action.kind === 'check' && !action.fromContract && !action.obligation;
}

/** What a simulation shows: text and failed checks. */
export function isMessage(action: Action): boolean {
  return action.kind === 'print' || (action.kind === 'check' && isClaim(action) && action.check !== 'cover');
}

/** The actions that `keep` accepts, under the conditions that they need. */
export function only(body: readonly Statement[], keep: (action: Action) => boolean): Statement[] {
  return flatMapSteps(body, (statement) => {
    if (statement.kind === 'if') return tidyIf(statement);
    if (statement.kind === 'case') return tidyCase(statement);
    return keep(statement) ? statement : [];
  });
}

/** The writes to memories that will be printed. */
export function liveWrites({ memories, processes }: Module): Write[] {
  const [depths, writes] = [new Map(memories.map(({ name, depth }) => [name, depth])), [] as Write[]];
  for (const { body } of memories.length > 0 ? processes.filter(isClocked) : []) {
    forEachStep(only(body, changesState), (step) => {
      if (step.kind !== 'write') return;
      if (step.address.op !== 'const' || step.address.value < depths.get(step.memory)!) writes.push(step);
    });
  }
  return writes;
}

/** Some actions of a process, which run only outside reset. */
export function outsideReset(process: ClockedProcess, keep: (action: Action) => boolean): Statement[] {
  const { reset } = process;
  const isKept = (step: Statement): boolean => step.kind !== 'if' && step.kind !== 'case' && keep(step);
  if (!someStep(process.body, isKept)) return [];
  const body = only(process.body, keep);
  if (!reset || body.length === 0) return body;
  return [{ kind: 'if', arms: [guarding(resetIsInactive(reset), body)], otherwise: [] }];
}

/** `onReset` while the reset is active, else `body`, as one chain of conditions. */
export function withReset(reset: Reset, onReset: readonly Statement[], body: readonly Statement[]): If<Statement> {
  const first = { condition: resetIsActive(reset), body: onReset };
  const [rest] = body;
  if (body.length === 1 && rest.kind === 'if') return { ...rest, arms: [first, ...rest.arms] };
  return { kind: 'if', arms: [first], otherwise: body };
}

export function negated(condition: Expr): Expr {
  if (condition.op === 'not') return condition.args[0];
  if (isComparison(condition.op)) return { ...(condition as Binary), op: OPPOSITE[condition.op] };
  return unary('not', condition);
}

function tidyIf(statement: If<Statement>): Statement[] {
  const isTidy = statement.arms.every(({ condition, body }) => body.length > 0 && !isKnown(condition));
  if (isTidy && statement.arms.length > 0) return [statement];
  let arms = statement.arms.filter(({ condition }) => !isKnown(condition) || condition.value === 1n);
  let { otherwise } = statement;
  const certain = arms.findIndex(({ condition }) => isKnown(condition));
  if (certain >= 0) [arms, otherwise] = [arms.slice(0, certain), arms[certain].body];
  if (otherwise.length === 0) arms = arms.slice(0, arms.findLastIndex(({ body }) => body.length > 0) + 1);
  if (arms.length === 0) return [...otherwise];
  const empty = arms.findIndex(({ body }) => body.length === 0);
  // Each empty arm that goes adds a level of nesting.
  if (empty >= 0 && arms.filter(({ body }) => body.length === 0).length <= MAX_EMPTY_ARMS) {
    const rest = tidyIf({ kind: 'if', arms: arms.slice(empty + 1), otherwise });
    return [
      { kind: 'if', arms: [...arms.slice(0, empty), guarding(negated(arms[empty].condition), rest)], otherwise: [] },
    ];
  }
  return [{ kind: 'if', arms, otherwise }];
}

/** An arm of an `if`. It takes over the condition of a body that is one plain `if`. */
function guarding(condition: Expr, body: readonly Statement[]): If<Statement>['arms'][number] {
  const [inner] = body;
  if (body.length > 1 || inner.kind !== 'if' || inner.arms.length > 1 || inner.otherwise.length > 0)
    return { condition, body };
  const [{ comment, ...arm }] = inner.arms;
  return { condition: binary('and', condition, arm.condition), body: arm.body, comment };
}

/** Drops patterns that can never be reached, which VHDL forbids and linters dislike, and arms that change nothing. */
function tidyCase(statement: Case<Statement>): Statement[] {
  const { subject, otherwise } = statement;
  if (isKnown(subject)) return [...(statement.arms[matchingArm(statement.arms, subject.value)]?.body ?? otherwise)];
  const catchAll = statement.arms.findIndex(({ patterns }) =>
    patterns.some(({ ignore }) => ignore === mask(subject.width)),
  );
  if (catchAll >= 0)
    return tidyCase({
      ...statement,
      arms: statement.arms.slice(0, catchAll),
      otherwise: statement.arms[catchAll].body,
    });
  const reached = new MatchedValues(subject.width);
  let arms = statement.arms.map((arm) => {
    const patterns = arm.patterns.filter((pattern) => reached.add(pattern));
    return patterns.length < arm.patterns.length ? { ...arm, patterns } : arm;
  });
  arms = arms.filter(({ patterns }) => patterns.length > 0);
  // Yosys cannot synthesise a full case that does nothing.
  if (reached.isFull && arms.every(({ body }) => body.length === 0)) return [];
  if (otherwise.length === 0) {
    arms = hasWildcards(statement)
      ? arms.slice(0, arms.findLastIndex(({ body }) => body.length > 0) + 1)
      : arms.filter(({ body }) => body.length > 0);
  }
  return arms.length === 0 ? [...otherwise] : [{ ...statement, arms }];
}

export function hasWildcards(statement: Case<Statement>): boolean {
  return statement.arms.some(({ patterns }) => patterns.some(({ ignore }) => ignore));
}

/** A pattern's bits, highest first. */
export function patternDigits({ value, ignore }: Pattern, width: number, wildcard: string): string {
  return spellBits(width, value, { [wildcard]: ignore });
}

/** The assignments of a body that has no conditions and writes no bit twice, or else nothing. */
export function plainAssignments(body: readonly Statement[]): readonly Assign[] | undefined {
  const written = new Map<string, bigint>();
  for (const statement of body) {
    if (statement.kind !== 'assign' || typeof statement.low !== 'number') return undefined;
    const bits = bitsAssigned(statement);
    const before = written.get(statement.target) ?? 0n;
    if (before & bits) return undefined;
    written.set(statement.target, before | bits);
  }
  return body as readonly Assign[];
}

/** For each target, the bits that some assignment at a fixed position may change. */
export function bitsWritten(body: readonly Statement[]): Map<string, bigint> {
  const written = new Map<string, bigint>();
  forEachStep(body, (step) => {
    if (step.kind !== 'assign' || (step.value.op === 'ref' && step.value.name === step.target)) return;
    written.set(step.target, (written.get(step.target) ?? 0n) | bitsAssigned(step));
  });
  return written;
}
