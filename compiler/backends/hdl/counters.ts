// A pointer that counts around a memory never leaves it, so its reads and writes need no check of the address.
import type { Module, Signal } from '../../ir/design.js';
import type { Expr } from '../../ir/expression.js';
import { byName } from '../../ir/module.js';
import { clockedProcesses } from '../../ir/process.js';
import type { Assign, Statement } from '../../ir/statement.js';
import { bodiesOf } from '../../ir/traverse.js';
import { isSameExpr } from '../../lower/ranges.js';
import { appendTo } from '../../source/maps.js';

/** How many signals one answer may rest on. */
const MAX_SIGNALS = 16;

/** A condition, and the value that it has wherever an expression counts. */
interface Fact {
  readonly condition: Expr;
  readonly holds: boolean;
}

export class Counters {
  private readonly signals: ReadonlyMap<string, Signal>;
  private readonly drivers = new Map<string, { readonly assign: Assign; readonly facts: readonly Fact[] }[]>();

  constructor(module: Module) {
    this.signals = byName(module.signals);
    for (const { onReset } of clockedProcesses(module)) this.collect(onReset, []);
    for (const { body } of module.processes) this.collect(body, []);
  }

  /** Whether `address` is below `limit` in every cycle, by induction over the signals that it comes from. */
  staysBelow(address: Expr, limit: number): boolean {
    const assumed = new Set<string>();
    const holdsFor = (name: string): boolean => {
      if (assumed.has(name)) return true;
      assumed.add(name);
      const [signal, drivers] = [this.signals.get(name), this.drivers.get(name)];
      if (!signal || !drivers || signal.port === 'input' || assumed.size > MAX_SIGNALS) return false;
      if ((signal.init ?? 0n) >= limit) return false;
      return drivers.every(({ assign: { low, value }, facts }) => {
        return low === 0 && value.width === signal.width && isInRange(value, facts);
      });
    };
    const isInRange = (expr: Expr, facts: readonly Fact[]): boolean => {
      if (expr.op === 'const') return expr.value < limit;
      if (expr.op === 'ref') return holdsFor(expr.name);
      if (expr.op === 'mux') {
        const [condition, ...arms] = expr.args;
        return arms.every((arm, index) => isInRange(arm, [...facts, { condition, holds: index === 0 }]));
      }
      if (expr.op !== 'add' && expr.op !== 'sub') return false;
      const [count, step] = expr.args;
      const end = expr.op === 'add' ? BigInt(limit - 1) : 0n;
      return isNumber(step, 1n) && facts.some((fact) => rulesOut(fact, count, end)) && isInRange(count, facts);
    };
    return isInRange(address, []);
  }

  private collect(body: readonly Statement[], facts: readonly Fact[]): void {
    for (const statement of body) {
      if (statement.kind === 'assign') appendTo(this.drivers, statement.target, { assign: statement, facts });
      bodiesOf(statement).forEach((arm, index) => {
        // The last test alone, so that a long chain costs no more than its length.
        const test = statement.kind === 'if' ? (statement.arms[index] ?? statement.arms.at(-1)) : undefined;
        const holds = statement.kind === 'if' && index < statement.arms.length;
        this.collect(arm, test ? [...facts, { condition: test.condition, holds }] : facts);
      });
    }
  }
}

function isNumber(expr: Expr, value: bigint): boolean {
  return expr.op === 'const' && expr.value === value;
}

function rulesOut({ condition, holds }: Fact, count: Expr, value: bigint): boolean {
  if (condition.op !== 'eq' && condition.op !== 'ne') return false;
  const [left, right] = condition.args;
  return holds === (condition.op === 'ne') && isSameExpr(left, count) && isNumber(right, value);
}
