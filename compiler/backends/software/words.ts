import type { Code, Instruction, Load, Local, Word, WordOp } from './code.js';

/** Shorthand for writing code by hand. A number stands for a constant. */
export type Operand = Word | number;

export function word(operand: Operand): Word {
  return typeof operand === 'number' ? { op: 'const', value: operand | 0 } : operand;
}

export function local(index: number): Local {
  return { op: 'local', local: index };
}

/** Whether an operation on long words gives one. */
export function staysLong(op: WordOp): boolean {
  return !['half', 'eq', 'ne', 'lt', 'le', 'ltu', 'leu'].includes(op);
}

export function isLong(value: Word): boolean {
  if (value.op === 'local') return value.isLong === true;
  if (value.op === 'select') return isLong(value.whenTrue);
  return value.op === 'join' || ('left' in value && isLong(value.left) && staysLong(value.op));
}

/** The long word that starts at a place in memory. */
export function longAt(place: Load): Word {
  return apply('join', place, after(place));
}

export function at(address: number, index?: Operand): Load {
  if (index === undefined) return { op: 'load', address };
  const offset = word(index);
  return offset.op === 'const' ? at(address + offset.value) : { op: 'load', address, index: offset };
}

/** The word `count` places after another. */
export function after(place: Load, count = 1): Load {
  return at(place.address + count, place.index);
}

export function apply(op: WordOp, left: Operand, right: Operand): Word {
  return { op, left: word(left), right: word(right) };
}

export function choose(condition: Word, whenTrue: Operand, whenFalse: Operand): Word {
  return { op: 'select', condition, whenTrue: word(whenTrue), whenFalse: word(whenFalse) };
}

export function isZero(value: Word): Word {
  return apply('eq', value, 0);
}

export function put(target: Local | Load, operand: Operand): Instruction {
  const value = word(operand);
  if (target.op === 'local') return { kind: 'set', local: target.local, value };
  return { kind: 'store', address: target.address, index: target.index, value };
}

export function increase(target: Local | Load, amount: Operand = 1): Instruction {
  return put(target, apply('add', target, amount));
}

export function when(condition: Word, then: Code, otherwise: Code = []): Instruction {
  return { kind: 'if', condition, then, otherwise };
}

/** Runs the arm at `number / span`, found by halving. */
export function bisect(number: Word, arms: readonly Code[], span = 1, first = 0): Code {
  if (arms.length === 1) return arms[0];
  const half = arms.length >>> 1;
  const bound = first + half * span;
  const [low, high] = [bisect(number, arms.slice(0, half), span, first), bisect(number, arms.slice(half), span, bound)];
  return [when(bound === 1 ? number : apply('le', bound, number), high, low)];
}

export function loop(body: Code): Instruction {
  return { kind: 'loop', body };
}

export function loopWhile(condition: Word, body: Code): Instruction {
  return loop([when(condition, [], [{ kind: 'break' }]), ...body]);
}

export function call(routine: string, args: readonly Operand[] = [], result?: Local): Instruction {
  return { kind: 'call', routine, args: args.map(word), result: result?.local };
}

export function give(value?: Operand): Instruction {
  return { kind: 'return', value: value === undefined ? undefined : word(value) };
}

/** A number's words, lowest first. */
export function limbsOf(value: bigint, count: number): number[] {
  if (count === 1) return [Number(BigInt.asIntN(32, value))];
  const hex = value.toString(16).padStart(count * 8, '0');
  return Array.from({ length: count }, (_, limb) => {
    const end = hex.length - limb * 8;
    return parseInt(hex.slice(end - 8, end), 16) | 0;
  });
}

/** Hands out the locals of one routine. */
export class Locals {
  private count: number;

  constructor(readonly parameters = 0) {
    this.count = parameters;
  }

  fresh(isLong = false): Local {
    return isLong ? { ...local(this.count++), isLong } : local(this.count++);
  }
}
