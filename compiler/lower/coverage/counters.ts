// Turns a test's marks into plain registers and variables, so every engine counts and none knows that it does. It comes
// last, after the rewrite for four states, so a count is never unknown.
import { assign, partitionBody } from '../../ir/body.js';
import { binary, constant, isKnown, ref, TRUE, unary } from '../../ir/build.js';
import { isMark, readMark } from '../../ir/coverage.js';
import type { Mark, SampledProcess, Timing } from '../../ir/coverage.js';
import type { ClockedProcess, Module, Process, Signal } from '../../ir/design.js';
import type { Expr, Ref } from '../../ir/expression.js';
import { freshNames, topOf, variablesOf } from '../../ir/module.js';
import type { NameSupply } from '../../ir/names.js';
import { isClocked } from '../../ir/process.js';
import type { Step, Test, Variable } from '../../ir/program.js';
import type { If, Statement } from '../../ir/statement.js';
import { flatMapSteps, mapBodies } from '../../ir/traverse.js';
import { withSamples } from './samples.js';

const COUNTER_WIDTH = 64;

export interface Counter {
  readonly count: Ref;
  /** A point comes as often as it has marks here. */
  readonly points: readonly number[];
}

/** A bit leaves `watched` at its second change, by which it has gone both ways. After one, `last` tells which way. */
export interface Toggles {
  readonly point: number;
  readonly last: Ref;
  readonly changed: Ref;
  readonly watched: Ref;
}

export interface ModuleCounters {
  readonly counters: Counter[];
  readonly toggles: Toggles[];
}

export interface CountingTest {
  readonly test: Test;
  /** The registers of each module. */
  readonly modules: ReadonlyMap<string, ModuleCounters>;
  /** The variables of the program. */
  readonly variables: readonly Counter[];
}

export function withCounters(test: Test): CountingTest {
  const { design, program } = test;
  const reserved = variablesOf(program).map(({ name }) => name);
  const names = freshNames(topOf(design), reserved);
  const builders = design.modules.map(
    (each) => new CounterBuilder(each.name === design.top ? names : freshNames(each)),
  );
  const modules = design.modules.map((module, index) => builders[index].module(module));
  const own = new CounterBuilder(names);
  const counting = {
    ...program,
    body: own.counting(program.body),
    procedures: program.procedures.map((procedure) => ({ ...procedure, body: own.counting(procedure.body) })),
    variables: [...program.variables, ...own.counters.map(({ count }): Variable => count)],
  };
  return {
    test: withSamples({ ...test, design: { ...design, modules }, program: counting }, names),
    modules: new Map(modules.map(({ name }, index) => [name, builders[index]])),
    variables: own.counters,
  };
}

class CounterBuilder implements ModuleCounters {
  readonly counters: Counter[] = [];
  readonly toggles: Toggles[] = [];
  private readonly registers: Signal[] = [];

  constructor(private readonly names: NameSupply) {}

  module(module: Module): Module {
    const processes = module.processes.flatMap((each): Process[] => (isClocked(each) ? this.split(each) : [each]));
    return { ...module, processes, signals: [...module.signals, ...this.registers] };
  }

  /** The marks of one arm always act together, so they share a counter. A program may stop between two. */
  counting<Item extends Step>(body: readonly Item[], shares = false): Item[] {
    const plain = shares ? body.filter(isPlainMark) : [];
    const rest = plain.length > 0 ? body.filter((step) => !isPlainMark(step)) : body;
    const counted = rest.map((step): Step => {
      const mark = readMark(step);
      if (!mark) return mapBodies(step, (inner) => this.counting(inner, shares));
      return when(mark.condition, [this.increment([mark.point])]);
    });
    const shared = plain.length > 0 ? [this.increment(plain.map((step) => readMark(step)!.point))] : [];
    return [...shared, ...counted] as Item[];
  }

  private split(process: ClockedProcess): SampledProcess[] {
    const parts = partitionBody<Timing | 'design'>(process.body, (action) => readMark(action)?.timing ?? 'design');
    if ([...parts.keys()].every((timing) => timing === 'design')) return [process];
    const { clock, edge, reset } = process;
    const level = reset && ref({ name: reset.signal, width: 1 });
    const isRunning = level && (reset.active === 'low' ? level : unary('not', level));
    const design = { ...process, body: parts.get('design') ?? [] };
    const counting = [...parts].flatMap(([timing, marks]): SampledProcess[] => {
      if (timing === 'design') return [];
      const counted = timing === 'toggles' ? this.watching(marks) : this.counting(marks, true);
      const body = isRunning ? [when(isRunning, counted)] : counted;
      return [{ kind: 'clocked', clock, edge, onReset: [], body, sample: timing === 'edges' ? undefined : timing }];
    });
    return design.body.length + design.onReset.length > 0 ? [design, ...counting] : counting;
  }

  private increment(points: readonly number[]): Statement {
    const count = this.register('count', COUNTER_WIDTH);
    this.counters.push({ count, points });
    return assign(count.name, binary('add', count, constant(COUNTER_WIDTH, 1)));
  }

  private watching(marks: readonly Statement[]): Statement[] {
    const started = this.register('started', 1);
    const body = flatMapSteps(marks, (step) => (isMark(step) ? this.watch(readMark(step)!, started) : step));
    return [...body, assign(started.name, TRUE)];
  }

  /** Each bit makes news at most twice, so a cycle usually costs one comparison, and none once all have toggled. */
  private watch({ point, condition, value }: Mark, started: Ref): Statement {
    const { width } = value!;
    const [last, changed] = ['last', 'changed'].map((name) => this.register(name, width));
    const watched = this.register('watched', width, constant(width, -1).value);
    this.toggles.push({ point, last, changed, watched });
    const news = binary('and', binary('xor', value!, last), watched);
    const note = [
      assign(watched.name, binary('xor', watched, binary('and', news, changed))),
      assign(changed.name, binary('or', changed, news)),
    ];
    const look = when(unary('orr', news), [when(started, note), assign(last.name, value!)]);
    return when(condition, [when(unary('orr', watched), [look])]);
  }

  private register(wanted: string, width: number, init = 0n): Ref {
    const signal: Signal = { name: this.names.claim(`coverage_${wanted}`), width, kind: 'register', init };
    this.registers.push(signal);
    return ref(signal);
  }
}

function isPlainMark(step: Step): boolean {
  const condition = readMark(step)?.condition;
  return !!condition && isKnown(condition) && condition.value === 1n;
}

function when(condition: Expr, body: readonly Statement[]): If<Statement> {
  return { kind: 'if', arms: [{ condition, body }], otherwise: [] };
}
