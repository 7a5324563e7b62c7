/** Random programs whose expressions write and pause, and what they must compute. Every value is a `UInt(4)`. */
import { Random } from '../../support/random.js';

export const SETTINGS = ['module', 'seq', 'sequencer', 'test'] as const;
export type Setting = (typeof SETTINGS)[number];

export const STATE = ['a', 'b', 'c'] as const;
export type State = (typeof STATE)[number];

export type Term =
  | { kind: 'state'; name: State }
  | { kind: 'constant'; value: number }
  /** The input, now and a cycle ago. */
  | { kind: 'input' | 'delayed' }
  | { kind: 'after'; first: Statement[]; value: Term }
  /** The value that it had before the statements. */
  | { kind: 'before'; value: Term; then: Statement[] }
  | { kind: 'sum' | 'max' | 'positionOfMax' | 'anyOdd' | 'firstOdd' | 'within' | 'bit'; parts: Term[] }
  | { kind: 'addTwo'; value: Term }
  | { kind: 'case'; subject: Term; arms: { values: Term[]; result: Term }[]; otherwise: Term };

export type Statement =
  | { kind: 'write' | 'add'; name: State; value: Term }
  | { kind: 'pause' }
  | { kind: 'ifOdd'; condition: Term; body: Statement[] }
  | { kind: 'twice'; body: Statement[] };

export interface Program {
  setting: Setting;
  body: Statement[];
}

export const takesTime = (setting: Setting) => setting === 'sequencer' || setting === 'test';

export function randomProgram(seed: number): Program {
  const random = new Random(`rewrites ${seed}`);
  const setting = SETTINGS[seed % SETTINGS.length];
  const several = <T>(least: number, most: number, make: () => T) =>
    Array.from({ length: random.between(least, most) }, make);
  const constant = (): Term => ({ kind: 'constant', value: random.between(0, 15) });

  function leaf(): Term {
    // A module reads a wire's final value, so there the wires are only driven.
    if (setting !== 'module' && random.chance(0.55)) return { kind: 'state', name: random.pick(STATE) };
    if (random.chance(0.4)) return constant();
    return { kind: takesTime(setting) && random.chance(0.3) ? 'delayed' : 'input' };
  }

  function term(depth: number): Term {
    if (depth <= 0 || random.chance(0.2)) return leaf();
    const inner = () => term(depth - 1);
    const acting = (): Term => ({ kind: 'after', first: several(1, 2, () => statement(depth - 2)), value: inner() });
    const part = () => (random.chance(0.4) ? acting() : inner());
    const arm = () => ({ values: several(1, 2, () => (random.chance(0.4) ? constant() : part())), result: part() });
    return random.pick<() => Term>([
      acting,
      () => ({ kind: 'before', value: inner(), then: several(1, 2, () => statement(depth - 2)) }),
      () => ({ kind: 'sum', parts: several(2, 3, part) }),
      () => ({ kind: random.pick(['sum', 'max', 'positionOfMax']), parts: several(2, 3, part) }),
      () => ({ kind: random.pick(['anyOdd', 'firstOdd']), parts: several(2, 3, part) }),
      () =>
        random.chance(0.5) ? { kind: 'within', parts: several(3, 3, part) } : { kind: 'bit', parts: [part(), part()] },
      () => ({ kind: 'addTwo', value: part() }),
      () => ({ kind: 'case', subject: inner(), arms: several(1, 2, arm), otherwise: inner() }),
    ])();
  }

  function statement(depth: number): Statement {
    if (takesTime(setting) && random.chance(0.25)) return { kind: 'pause' };
    const kind = setting !== 'module' && random.chance(0.3) ? 'add' : 'write';
    if (depth <= 0 || random.chance(0.7)) return { kind, name: random.pick(STATE), value: term(depth) };
    const body = several(1, 2, () => statement(depth - 1));
    if (random.chance(0.5)) return { kind: 'ifOdd', condition: term(depth - 1), body };
    // A pass that is sure to pause takes as long in a loop as unrolled.
    if (takesTime(setting)) body.splice(random.between(0, body.length), 0, { kind: 'pause' });
    return { kind: 'twice', body };
  }

  return { setting, body: several(2, 4, () => statement(3)) };
}

/** The state at the end and the cycles taken, by plain evaluation from left to right. The input moves on at each pause. */
export function evaluate({ body }: Program, firstInput: number) {
  const state = { a: 1, b: 2, c: 3 };
  let [input, delayed, cycles] = [firstInput, 0, 0];
  const isOdd = (part: Term) => value(part) % 2 === 1;

  function value(term: Term): number {
    switch (term.kind) {
      case 'state':
        return state[term.name];
      case 'constant':
        return term.value;
      case 'input':
        return input;
      case 'delayed':
        return delayed;
      case 'after':
        term.first.forEach(run);
        return value(term.value);
      case 'before': {
        const kept = value(term.value);
        term.then.forEach(run);
        return kept;
      }
      case 'sum':
        return term.parts.map(value).reduce((total, part) => total + part) % 16;
      case 'max':
        return Math.max(...term.parts.map(value));
      case 'positionOfMax': {
        const values = term.parts.map(value);
        return values.indexOf(Math.max(...values));
      }
      case 'anyOdd':
        return Number(term.parts.some(isOdd));
      case 'firstOdd': {
        const position = term.parts.findIndex(isOdd);
        return position < 0 ? term.parts.length : position;
      }
      case 'within': {
        const [low, high, tested] = term.parts.map(value);
        return Number(low <= tested && tested <= high);
      }
      case 'bit': {
        const [word, position] = term.parts.map(value);
        return (word >> (position % 4)) & 1;
      }
      case 'addTwo':
        return (value(term.value) + 2) % 16;
      case 'case': {
        const subject = value(term.subject) % 4;
        const arm = term.arms.find(({ values }) => values.some((test) => value(test) % 4 === subject));
        return value(arm?.result ?? term.otherwise);
      }
    }
  }

  function run(statement: Statement) {
    if (statement.kind === 'write') state[statement.name] = value(statement.value);
    else if (statement.kind === 'add') state[statement.name] = (state[statement.name] + value(statement.value)) % 16;
    else if (statement.kind === 'pause') [input, delayed, cycles] = [(5 * input + 3) % 16, input, cycles + 1];
    else if (statement.kind === 'twice') [...statement.body, ...statement.body].forEach(run);
    else if (isOdd(statement.condition)) statement.body.forEach(run);
  }

  body.forEach(run);
  return [state.a, state.b, state.c, cycles];
}
