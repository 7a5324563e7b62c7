// A vector of registers as an array. The IR has only the elements, and a `case` where a signal picks one.
import { targetsOf } from '../../ir/body.js';
import { readMemory, slice } from '../../ir/build.js';
import type { Memory, Module, Signal } from '../../ir/design.js';
import type { Expr } from '../../ir/expression.js';
import { isIdentifier } from '../../ir/names.js';
import { clockedProcesses, controlsIn, latchProcesses, statementsOf } from '../../ir/process.js';
import type { Assign, Case, Pattern, Statement } from '../../ir/statement.js';
import { flatMapSteps } from '../../ir/traverse.js';
import { isCheap } from '../../lower/cost.js';
import { isSameExpr } from '../../lower/ranges.js';
import { appendTo } from '../../source/maps.js';

export interface RegisterArray {
  /** The name that it wants. */
  readonly stem: string;
  /** What the printers take it for. Its name has a `$`, which none in the IR does. */
  readonly memory: Memory;
  readonly words: readonly Signal[];
}

export class RegisterArrays {
  readonly all: readonly RegisterArray[];
  private readonly byWord = new Map<string, RegisterArray>();

  /** A vector stays apart if one of its elements is in `apart`. */
  constructor(module: Module, apart: { has(name: string): boolean } = new Set()) {
    this.all = vectorsOf(module)
      .filter(([, words]) => !words.some(({ name }) => apart.has(name)))
      .map(([stem, words]) => ({
        stem,
        words,
        memory: { name: `$${stem}`, width: words[0].width, depth: words.length },
      }));
    for (const array of this.all) for (const { name } of array.words) this.byWord.set(name, array);
  }

  hasWord(signal: string): boolean {
    return this.byWord.has(signal);
  }

  /** The body with an index in place of each `case` that only picks an element. */
  readonly indexed = (body: readonly Statement[]): Statement[] => {
    if (this.all.length === 0) return [...body];
    return flatMapSteps(body, (statement) => (statement.kind === 'case' ? this.picks(statement) : statement));
  };

  private picks(statement: Case<Statement>): Statement | Statement[] {
    const { subject, arms, otherwise } = statement;
    if (!arms.every(({ patterns }, index) => isOnly(patterns, index))) return statement;
    const bodies = arms.map((arm) => arm.body);
    // The last value has no arm of its own, and may be an element or a miss.
    const whole = arms.length + 1 === 2 ** subject.width && this.accesses(subject, [...bodies, otherwise], []);
    return whole || (this.accesses(subject, bodies, [...otherwise]) ?? statement);
  }

  /** A bundle's fields make several statements in each arm, and each column of those is one access. */
  private accesses(
    subject: Expr,
    bodies: readonly (readonly Statement[])[],
    missed: Statement[],
  ): Statement[] | undefined {
    if (bodies.length < 2 || bodies.some((body) => body.length !== bodies[0].length)) return undefined;
    if (bodies[0].length > 1 && !isCheap(subject)) return undefined;
    const accesses: Statement[] = [];
    for (let index = 0; index < bodies[0].length; index++) {
      const column = bodies.map((body) => body[index]);
      if (!column.every(isFixedAssign)) return undefined;
      const access = this.write(column, subject) ?? this.read(column, subject, missed);
      if (!access) return undefined;
      accesses.push(access);
    }
    return missed.length === 0 ? accesses : undefined;
  }

  private write(column: readonly Assign[], address: Expr): Statement | undefined {
    const [first] = column;
    const memory = this.memoryOf(
      column.map(({ target }) => target),
      address,
    );
    if (!memory || !column.every(({ low, value }) => low === first.low && isSameExpr(value, first.value)))
      return undefined;
    return { ...first, kind: 'write', memory: memory.name, address, low: first.low as number };
  }

  /** Takes from `missed` the statement that gives the target zero for an index out of range, as a memory would. */
  private read(column: readonly Assign[], address: Expr, missed: Statement[]): Statement | undefined {
    const [first] = column;
    const parts = column.map(({ value }) =>
      value.op === 'slice' ? { whole: value.args[0], low: value.low } : { whole: value, low: 0 },
    );
    const memory = this.memoryOf(
      parts.map(({ whole }) => (whole.op === 'ref' ? whole.name : '')),
      address,
    );
    const drivesSameBits = (other: Assign): boolean =>
      other.target === first.target && other.low === first.low && other.value.width === first.value.width;
    if (!memory || !column.every(drivesSameBits) || parts.some(({ low }) => low !== parts[0].low)) return undefined;
    const access = { ...first, value: slice(readMemory(memory, address), parts[0].low, first.value.width) };
    if (column.length === 2 ** address.width) return access;
    const fallback = missed.shift();
    if (!fallback || !isFixedAssign(fallback) || !drivesSameBits(fallback)) return undefined;
    return fallback.value.op === 'const' && fallback.value.value === 0n ? access : undefined;
  }

  /** The array of which these are all the words that an address can reach. */
  private memoryOf(names: readonly string[], address: Expr): Memory | undefined {
    const array = this.byWord.get(names[0]);
    if (!array || names.length !== Math.min(array.words.length, 2 ** address.width)) return undefined;
    return names.every((name, index) => name === array.words[index].name) ? array.memory : undefined;
  }
}

function isOnly(patterns: readonly Pattern[], value: number): boolean {
  return patterns.length === 1 && !patterns[0].ignore && patterns[0].value === BigInt(value);
}

function isFixedAssign(statement: Statement): statement is Assign {
  return statement.kind === 'assign' && typeof statement.low === 'number';
}

/**
 * The registers whose paths differ only in the last index, by the rest of the path. Tools take an array for one
 * variable, so one process must write it, and no word may be a clock or a reset.
 */
function vectorsOf(module: Module): [string, Signal[]][] {
  if (latchProcesses(module).length > 0) return [];
  const vectors = new Map<string, Signal[]>();
  const lastIndex = ({ path = [] }: Signal): number => path.findLastIndex((part) => typeof part === 'number');
  for (const signal of module.signals) {
    const at = lastIndex(signal);
    if (signal.kind === 'register' && at > 0) appendTo(vectors, signal.path!.toSpliced(at, 1).join('_'), signal);
  }
  if (vectors.size === 0) return [];
  const writers = new Map<string, unknown>();
  for (const process of clockedProcesses(module))
    for (const name of targetsOf(statementsOf(process))) writers.set(name, process);
  const controls = controlsIn(module);
  for (const { value } of module.instances.flatMap(({ inputs }) => inputs))
    if (value.op === 'ref' && value.width === 1) controls.add(value.name);
  const isWord = (word: Signal, index: number, [first]: readonly Signal[]): boolean =>
    word.path![lastIndex(word)] === index &&
    word.width === first.width &&
    writers.has(word.name) &&
    writers.get(word.name) === writers.get(first.name) &&
    !controls.has(word.name) &&
    !word.port &&
    !word.annotations?.length;
  return [...vectors].filter(([stem, words]) => isIdentifier(stem) && words.length > 1 && words.every(isWord));
}
