/** A process's tree of switches, as `if` and `case` statements. */
import { mask } from '../../ir/bits.js';
import { targetsOf } from '../../ir/body.js';
import { FALSE, isKnown, TRUE, union } from '../../ir/build.js';
import { alwaysAssigned, dropOverwritten, runsOf } from '../../ir/assigned-bits.js';
import type { Expr } from '../../ir/expression.js';
import type { If, Pattern, Statement } from '../../ir/statement.js';
import type { CaseRule, Chunk, Sig, SwitchRule } from '../rtlil.js';
import { cut, isOnes, isZero, join, literal, op1, op2, unknown } from './bits.js';
import { piecesOf } from './netlist.js';
import type { Netlist } from './netlist.js';

/** Deciding whether patterns cover every value may take this many steps. */
const COVER_BUDGET = 100_000;

/** Statements that drive every bit of the process's temporaries on every path. */
export function processBody(netlist: Netlist, root: CaseRule): Statement[] {
  const widthOf = (name: string): number => netlist.signals.get(name)!.width;
  const own = dropOverwritten(caseBody(netlist, root), widthOf, true);
  // Yosys takes the bits that no switch assigns out of the process.
  const body = [...[...targetsOf(own)].flatMap((target) => netlist.takeDrivers(target)), ...own];
  const covered = alwaysAssigned(body);
  // The temporary of an inner switch is read only where that switch ran.
  const defaults = [...targetsOf(body)].flatMap((target) =>
    runsOf(mask(widthOf(target)) & ~(covered.get(target) ?? 0n)).map(({ low, width }): Statement => ({
      kind: 'assign',
      target,
      low,
      value: unknown(width),
    })),
  );
  return [...defaults, ...body];
}

function caseBody(netlist: Netlist, rule: CaseRule, at = netlist.place(rule)): Statement[] {
  const assignments = rule.assignments
    .filter(({ target }) => target.length > 0)
    .flatMap(({ target, value }) => piecesOf(target, netlist.read(value)))
    .map(({ wire, low, part }): Statement => ({
      kind: 'assign',
      target: netlist.ref(wire).name,
      low,
      value: part,
      at,
    }));
  return [...assignments, ...rule.switches.flatMap((inner) => conditional(netlist, inner))];
}

function conditional(netlist: Netlist, rule: SwitchRule): Statement[] {
  const fallback = rule.cases.findIndex(({ patterns }) => patterns.length === 0);
  const cases = fallback < 0 ? rule.cases : rule.cases.slice(0, fallback);
  const at = netlist.place(rule);
  const bodyOf = (arm: CaseRule | undefined): Statement[] => (arm ? caseBody(netlist, arm, at) : []);
  if (rule.subject.length === 0) return bodyOf(rule.cases[0]);

  if (cases.some(({ patterns }) => patterns.flat().some(({ wire }) => wire))) {
    const subject = netlist.read(rule.subject);
    const arms = cases.map((arm) => {
      const matches = arm.patterns.map((pattern) => matchOf(netlist, subject, pattern));
      return { condition: union(matches, 1), body: bodyOf(arm), at };
    });
    return ifChain(arms, bodyOf(rule.cases[fallback]));
  }

  const { subject, narrow } = essentialBits(netlist, rule.subject);
  const live = cases
    .map((arm) => ({ arm, patterns: arm.patterns.flatMap((pattern) => narrow(pattern) ?? []) }))
    .filter(({ patterns }) => patterns.length > 0);
  if (!subject) return bodyOf(live[0]?.arm ?? rule.cases[fallback]);
  const all = live.flatMap(({ patterns }) => patterns);
  // No default is needed then, and Yosys's own would make a latch.
  const otherwise = bodyOf(coversAll(all) ? live.pop()!.arm : rule.cases[fallback]);
  if (live.length === 0) return otherwise;
  if (subject.width === 1) {
    const holds = (pattern: string): Expr => ({ 1: subject, 0: op1('not', subject) })[pattern] ?? TRUE;
    const arms = live.map(({ arm, patterns }) => ({ condition: union(patterns.map(holds), 1), body: bodyOf(arm), at }));
    return ifChain(arms, otherwise);
  }
  const arms = live.map(({ arm, patterns }) => ({ patterns: patterns.map(patternOf), body: bodyOf(arm) }));
  return [{ kind: 'case', subject, arms, otherwise, at }];
}

/** Leaves out what constants decide, and joins an `else if` to its chain. */
function ifChain(arms: If<Statement>['arms'], otherwise: Statement[]): Statement[] {
  const possible = arms.filter(({ condition }) => !isZero(condition));
  const certain = possible.findIndex(({ condition }) => isOnes(condition));
  const kept = certain < 0 ? possible : possible.slice(0, certain);
  const rest = certain < 0 ? otherwise : possible[certain].body;
  if (kept.length === 0) return [...rest];
  const [only] = rest;
  if (rest.length === 1 && only.kind === 'if') return [{ ...only, arms: [...kept, ...only.arms] }];
  return [{ kind: 'if', arms: kept, otherwise: rest }];
}

/** Whether the subject matches a pattern that is not all constant. */
function matchOf(netlist: Netlist, subject: Expr, pattern: Sig): Expr {
  const [left, right]: Expr[][] = [[], []];
  let position = 0;
  for (const chunk of pattern) {
    if (!chunk.wire && /[xz]/.test(chunk.bits)) return FALSE;
    const runs = chunk.wire ? [{ low: 0, width: chunk.width }] : runsOf(literal(chunk.bits.replace(/0/g, '1')).value);
    for (const { low, width } of runs) {
      left.push(cut(subject, position + low, width));
      right.push(cut(netlist.read([chunk]), low, width));
    }
    position += chunk.width;
  }
  if (left.length === 0) return TRUE;
  return subject.width === 1 && isOnes(subject) ? right[0] : op2('eq', join(left), join(right));
}

/**
 * Verilog extends a subject to the width of its labels. This gives the bits that are neither constant nor repeated, and
 * a function that puts a pattern in their terms, lowest digit first, if it can match at all.
 */
function essentialBits(netlist: Netlist, sig: Sig): { subject?: Expr; narrow: (pattern: Sig) => string | undefined } {
  const kept: Extract<Chunk, { low: number }>[] = [];
  const seen = new Map<string, number>();
  /** For each bit, its digit or its place among those that are kept. */
  const meanings = sig.flatMap((chunk): (string | number)[] => {
    const whole = netlist.read([chunk]);
    if (!chunk.wire) return [...chunk.bits].reverse();
    return Array.from({ length: chunk.width }, (_, offset) => {
      const bit = cut(whole, offset, 1);
      if (isKnown(bit)) return String(bit.value);
      const low = chunk.low + offset;
      const key = `${chunk.wire.name} ${low}`;
      if (seen.has(key)) return seen.get(key)!;
      const last = kept.at(-1);
      if (last?.wire === chunk.wire && last.low + last.width === low)
        kept[kept.length - 1] = { ...last, width: last.width + 1 };
      else kept.push({ wire: chunk.wire, low, width: 1 });
      seen.set(key, seen.size);
      return seen.size - 1;
    });
  });
  const narrow = (pattern: Sig): string | undefined => {
    const digits = Array<string>(seen.size).fill('-');
    const written = pattern.flatMap((chunk) => (chunk.wire ? [] : [...chunk.bits].reverse()));
    for (const [position, digit] of written.entries()) {
      const meaning = meanings[position];
      const known = typeof meaning === 'string' ? meaning : digits[meaning];
      if (digit === '-' || digit === known) continue;
      if (typeof meaning === 'string' || known !== '-' || digit === 'x' || digit === 'z') return undefined;
      digits[meaning] = digit;
    }
    return digits.join('');
  };
  return { subject: kept.length > 0 ? netlist.read(kept) : undefined, narrow };
}

function patternOf(digits: string): Pattern {
  const { value, unknown: ignore } = literal([...digits].reverse().join(''));
  return ignore ? { value, ignore } : { value };
}

/** It answers no if that takes too long to tell. */
function coversAll(patterns: readonly string[]): boolean {
  let budget = COVER_BUDGET;
  const covers = (candidates: readonly string[], from: number): boolean => {
    budget -= candidates.length;
    if (candidates.length === 0 || budget < 0) return false;
    const firsts = candidates.map((pattern) => pattern.slice(from).search(/[01]/));
    if (firsts.includes(-1)) return true;
    const bit = from + firsts.reduce((least, first) => Math.min(least, first));
    const without = (digit: string): string[] => candidates.filter((pattern) => pattern[bit] !== digit);
    return covers(without('1'), bit + 1) && covers(without('0'), bit + 1);
  };
  return covers(patterns, 0);
}
