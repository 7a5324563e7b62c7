import { mask } from './bits.js';
import { slice } from './build.js';
import type { Assign, Case, If, Statement } from './statement.js';
import { bodiesOf } from './traverse.js';

/** Some bits of each signal. */
export type Coverage = Map<string, bigint>;

/** The bits that an assignment is sure to drive: none if its position is computed. */
export function bitsAssigned({ low, value }: Assign): bigint {
  return typeof low === 'number' ? mask(value.width) << BigInt(low) : 0n;
}

/** The bits that a body assigns on every path. */
export function alwaysAssigned(body: readonly Statement[]): Coverage {
  const covered: Coverage = new Map();
  for (const statement of body) {
    if (statement.kind === 'assign') cover(covered, statement.target, bitsAssigned(statement));
    else if (statement.kind === 'if' || statement.kind === 'case') {
      coverCommon(covered, bodiesOf<Statement>(statement).map(alwaysAssigned));
    }
  }
  return covered;
}

function cover(covered: Coverage, name: string, bits: bigint): void {
  const before = covered.get(name);
  covered.set(name, before ? before | bits : bits);
}

function coverCommon(covered: Coverage, branches: readonly Coverage[]): void {
  for (const [name, first] of branches[branches.length - 1]) {
    let bits = first;
    for (let index = 0; bits && index < branches.length - 1; index++) bits &= branches[index].get(name) ?? 0n;
    if (bits) cover(covered, name, bits);
  }
}

/** Each run of one bits, lowest first. */
export function runsOf(bits: bigint): { low: number; width: number }[] {
  const digits = bits.toString(2);
  const runs = [...digits.matchAll(/1+/g)];
  return runs.map((run) => ({ low: digits.length - run.index - run[0].length, width: run[0].length })).reverse();
}

/**
 * Removes the assignments that later ones always overwrite. With `trim`, one that is partly overwritten is cut down to
 * the bits that can survive.
 */
export function dropOverwritten(
  body: readonly Statement[],
  widthOf: (name: string) => number,
  trim = false,
): Statement[] {
  // What is assigned later, in each body that is open around the current statement.
  const scopes: Coverage[] = [];

  function surviving(statement: Assign): Assign[] {
    const { target, low, value } = statement;
    let later = 0n;
    for (const scope of scopes) later |= scope.get(target) ?? 0n;
    if (typeof low !== 'number') return later && later === mask(widthOf(target)) ? [] : [statement];
    const bits = bitsAssigned(statement);
    cover(scopes[scopes.length - 1], target, bits);
    const dead = later & bits;
    if (dead === bits) return [];
    if (!dead || !trim) return [statement];
    return runsOf(bits ^ dead).map((run) => ({
      ...statement,
      low: run.low,
      value: slice(value, run.low - low, run.width),
    }));
  }

  function visit(statements: readonly Statement[], covered: Coverage): Statement[] {
    scopes.push(covered);
    const kept: Statement[] = [];
    for (let index = statements.length - 1; index >= 0; index--) {
      const statement = statements[index];
      if (statement.kind === 'assign') for (const part of surviving(statement)) kept.push(part);
      else if (statement.kind === 'if' || statement.kind === 'case') {
        const branches = bodiesOf<Statement>(statement);
        const coverages = branches.map((): Coverage => new Map());
        const bodies = branches.map((branch, arm) => visit(branch, coverages[arm]));
        coverCommon(covered, coverages);
        const rebuilt = withBodies(statement, bodies);
        if (rebuilt) kept.push(rebuilt);
      } else kept.push(statement);
    }
    scopes.pop();
    return kept.reverse();
  }

  return visit(body, new Map());
}

/** A conditional with new bodies, the last for `otherwise`. Empty arms at its end go; if all are empty, it does too. */
function withBodies(statement: If<Statement> | Case<Statement>, bodies: Statement[][]): Statement | undefined {
  const last = bodies.findLastIndex((body) => body.length > 0);
  if (last < 0) return undefined;
  const arms = statement.arms.slice(0, last + 1).map((arm, index) => ({ ...arm, body: bodies[index] }));
  return { ...statement, arms, otherwise: bodies[bodies.length - 1] } as Statement;
}
