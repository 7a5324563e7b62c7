import { LISTS, REGISTERS, SMALL_BITS, TABLE } from './syntax.js';
import type { Line, Program, Test, Value } from './syntax.js';

type Cell = { value: number };
type Names = Map<string, Cell>;
type Escape = 'break' | 'next' | 'finish' | 'overflow' | { result: number };
/** Yields at each pause. */
type Run = Generator<void, Escape | undefined>;

/** The language's rules for sequencers, applied straight to the program. It shares nothing with the compiler. */
export class Interpreter {
  readonly lists = structuredClone(LISTS);
  readonly said: string[] = [];
  readonly signals: Names = new Map(
    Object.entries({ ...REGISTERS, noise: 0 }).map(([name, value]) => [name, { value }]),
  );
  /** What the program drove in the cycle before the last edge. */
  wired?: number;
  overflowed = false;
  private running?: Run;
  private calls: string[] = [];

  constructor(private readonly program: Program) {}

  get alive() {
    return this.running !== undefined;
  }

  edge(start: boolean, stop = false) {
    this.wired = undefined;
    if (stop) [this.running, this.overflowed] = [undefined, false];
    else if (start && !this.running) {
      [this.running, this.overflowed, this.calls] = [this.run(this.program.body, this.signals), false, []];
    }
    const result = this.running?.next();
    if (result?.done) [this.running, this.overflowed] = [undefined, result.value === 'overflow'];
  }

  private value(value: Value, names: Names): number {
    if (value.kind === 'number') return value.value;
    if (value.kind === 'name') return names.get(value.name)!.value;
    if (value.kind === 'element') return this.lists[value.list][this.small(value.index, names)] ?? 0;
    const [a, b] = [this.value(value.left, names), this.value(value.right, names)];
    if (value.kind === 'choice') return this.test(value.test, names) ? a : b;
    return (
      { '+': a + b, '-': a - b, '*': a * b, '/': b && a / b, '%': b && a % b, '^': a ^ b, '&': a & b }[value.op] & 255
    );
  }

  private small(value: number | Value, names: Names) {
    return typeof value === 'number' ? value : this.value(value, names) % 2 ** SMALL_BITS;
  }

  private test(test: Test, names: Names): boolean {
    if (test.kind === 'bit') return ((this.value(test.value, names) >> test.bit) & 1) === 1;
    if (test.kind === 'logic') {
      return [test.left, test.right][test.op === '&&' ? 'every' : 'some']((side) => this.test(side, names));
    }
    const [a, b] = [this.value(test.left, names), this.value(test.right, names)];
    return { '<': a < b, '==': a === b, '!=': a !== b, '>=': a >= b }[test.op];
  }

  private *run(body: Line[], outer: Names): Run {
    const names = new Map(outer);
    for (const line of body) {
      const escape = yield* this.line(line, names);
      if (escape) return escape;
    }
    return undefined;
  }

  private *line(line: Line, names: Names): Run {
    switch (line.kind) {
      case 'set':
        names.get(line.name)!.value = this.value(line.value, names);
        break;
      case 'var':
      case 'let':
        names.set(line.name, { value: this.value(line.value, names) });
        break;
      case 'setBit': {
        const [cell, bit] = [names.get(line.name)!, 1 << this.small(line.index, names)];
        cell.value = this.test(line.test, names) ? cell.value | bit : cell.value & ~bit;
        break;
      }
      case 'setElement': {
        const [list, index, mask] = [this.lists[line.list], this.small(line.index, names), line.lowHalf ? 15 : 255];
        if (index < list.length) list[index] = (list[index] & ~mask) | (this.value(line.value, names) & mask);
        break;
      }
      case 'drive':
        this.wired = this.value(line.value, names);
        break;
      case 'puts':
        this.said.push(`said ${this.value(line.value, names)}`);
        break;
      case 'step':
        for (let left = Math.max(1, this.small(line.count, names)); left > 0; left--) yield;
        break;
      case 'wait':
        while (!this.test(line.test, names)) yield;
        break;
      case 'if':
        return yield* this.run(line.arms.find(({ test }) => this.test(test, names))?.body ?? line.otherwise, names);
      case 'case': {
        const subject = this.small(line.value, names);
        return yield* this.run(line.arms.find(({ values }) => values.includes(subject))?.body ?? line.otherwise, names);
      }
      case 'while':
      case 'loop':
      case 'for':
      case 'each':
        for (const pass of this.passes(line, names)) {
          const escape = yield* this.run(line.body, pass);
          if (escape === 'break') break;
          if (escape && escape !== 'next') return escape;
          const ends = this.endsWithoutPause(line.body);
          if (ends.has('end') || ends.has('next')) yield;
        }
        break;
      case 'call':
        return yield* this.call(line, names);
      case 'return':
        return { result: this.value(line.value, names) };
      case 'sync':
        break;
      default:
        return line.kind;
    }
    return undefined;
  }

  private *passes(line: Line & { body: Line[] }, names: Names): Generator<Names> {
    if (line.kind === 'for') {
      const [from, to] = [this.small(line.from, names), this.small(line.to, names) + Number(line.inclusive)];
      for (let value = from; value < to; value++) yield new Map(names).set(line.name, { value });
    } else if (line.kind === 'each') for (const value of TABLE) yield new Map(names).set(line.name, { value });
    else while (line.kind === 'loop' || this.test(line.test, names)) yield names;
  }

  private *call({ name, callee, args, index }: Line & { kind: 'call' }, names: Names): Run {
    const { parameters, depth, body } = this.routine(callee);
    const address = index === undefined ? Infinity : names.get(index)!.value;
    const inner = new Map(this.signals);
    args.forEach((argument, index) => {
      inner.set(parameters[index], depth ? { value: this.value(argument, names) } : this.passedToDef(argument, names));
    });
    if (this.calls.filter((each) => each === callee).length === depth) return 'overflow';
    this.calls.push(callee);
    if (depth) yield;
    const escape = yield* this.run(body, inner);
    if (typeof escape !== 'object') return escape;
    if (depth) yield;
    this.calls.pop();
    names.set(name, { value: escape.result });
    if (address < this.lists.ram.length) this.lists.ram[address] = escape.result;
    return undefined;
  }

  /** A signal stays live, and so does an element, though its index is captured. */
  private passedToDef(argument: Value, names: Names): Cell {
    if (argument.kind === 'name') return names.get(argument.name)!;
    if (argument.kind !== 'element') return { value: this.value(argument, names) };
    const [list, index] = [this.lists[argument.list], this.small(argument.index, names)];
    return {
      get value() {
        return list[index] ?? 0;
      },
    };
  }

  private routine(name: string) {
    return this.program.routines.find((routine) => routine.name === name)!;
  }

  /** How the body may be left without a pause, judging by its text alone. */
  private endsWithoutPause(body: Line[]): Set<'end' | 'next' | 'break'> {
    const ends = new Set<'end' | 'next' | 'break'>();
    for (const line of body) {
      const own = this.lineEnds(line);
      for (const end of own) if (end !== 'end') ends.add(end);
      if (!own.includes('end')) return ends;
    }
    return ends.add('end');
  }

  private lineEnds(line: Line): ('end' | 'next' | 'break')[] {
    switch (line.kind) {
      case 'step':
      case 'finish':
        return [];
      case 'return':
        return [];
      case 'break':
      case 'next':
        return [line.kind];
      case 'if':
      case 'case':
        return [...line.arms.map((arm) => arm.body), line.otherwise].flatMap((body) => [
          ...this.endsWithoutPause(body),
        ]);
      case 'call': {
        const { depth, body } = this.routine(line.callee);
        return depth ? [] : [...this.endsWithoutPause(body.slice(0, -1))];
      }
      case 'loop':
      case 'each':
      case 'for': {
        const mayBeEmpty = line.kind === 'for' && (typeof line.from !== 'number' || typeof line.to !== 'number');
        return mayBeEmpty || this.endsWithoutPause(line.body).has('break') ? ['end'] : [];
      }
      default:
        return ['end'];
    }
  }
}
