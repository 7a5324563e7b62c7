// Turns a test's marks into plain registers and variables, so every engine counts and none knows that it does. It comes
// last, after the rewrite for four states, so a count is never unknown.
import { mask } from '../../ir/bits.js';
import { assign, filterActions, ifThen, partitionBody, targetOf } from '../../ir/body.js';
import { binary, concat, constant, isKnown, ref, TRUE, unary } from '../../ir/build.js';
import { readMark } from '../../ir/coverage.js';
import type { Complete, Mark, SampledProcess, Timing } from '../../ir/coverage.js';
import type { ClockedProcess, Module, Process, Signal } from '../../ir/design.js';
import type { Expr, Ref } from '../../ir/expression.js';
import { freshNames, topOf, variablesOf } from '../../ir/module.js';
import type { NameSupply } from '../../ir/names.js';
import { isClocked, resetIsInactive } from '../../ir/process.js';
import type { Step, Test, Variable } from '../../ir/program.js';
import type { Statement } from '../../ir/statement.js';
import { mapBodies } from '../../ir/traverse.js';
import { withSamples } from './samples.js';

/** Wider ones take twice the time. The runner reads them before they can have gone round: see `CountReader`. */
const COUNTER_WIDTH = 32;
const GROUP_BITS = 64;

export interface Counter {
  readonly count: Ref;
  /** A point comes as often as it has marks here. */
  readonly points: readonly number[];
}

/** A bit leaves `watched` at its second change, by which it has gone both ways. After one, `last` tells which way. */
export interface Toggles {
  /** The first has the lowest bits. */
  readonly signals: readonly { readonly point: number; readonly width: number }[];
  readonly last: Ref;
  readonly changed: Ref;
  readonly watched: Ref;
}

type Counting = NonNullable<SampledProcess['without']>;

export interface ModuleCounters {
  readonly counters: readonly Counter[];
  readonly toggles: readonly Toggles[];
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
      return ifThen(mark.condition, [this.increment([mark.point])]);
    });
    const shared = plain.length > 0 ? [this.increment(plain.map((step) => readMark(step)!.point))] : [];
    return [...shared, ...counted] as Item[];
  }

  private split(process: ClockedProcess): SampledProcess[] {
    const parts = partitionBody<Timing | 'design'>(process.body, (action) => readMark(action)?.timing ?? 'design');
    if ([...parts.keys()].every((timing) => timing === 'design')) return [process];
    const { clock, edge, reset } = process;
    const isRunning = reset && resetIsInactive(reset);
    const design = { ...process, body: parts.get('design') ?? [] };
    const counting = [...parts].flatMap(([timing, marks]): SampledProcess[] => {
      if (timing === 'design') return [];
      const counted = timing === 'toggles' ? this.watching(marks) : this.tallying(marks);
      const without: Counting = (complete) =>
        counted(complete).map((each) => (isRunning ? ifThen(isRunning, [each]) : each));
      const sample = timing === 'edges' ? undefined : timing;
      return [{ kind: 'clocked', clock, edge, onReset: [], body: without(new Map()), sample, without }];
    });
    return design.body.length + design.onReset.length > 0 ? [design, ...counting] : counting;
  }

  private tallying(marks: readonly Statement[]): Counting {
    const first = this.counters.length;
    const body = this.counting(marks, true);
    const pointsOf = new Map(this.counters.slice(first).map(({ count, points }) => [count.name, points]));
    return (complete) =>
      filterActions(body, (action) => pointsOf.get(targetOf(action)!)!.some((point) => !complete.get(point)));
  }

  private increment(points: readonly number[]): Statement {
    const count = this.register('count', COUNTER_WIDTH);
    this.counters.push({ count, points });
    return assign(count.name, binary('add', count, constant(COUNTER_WIDTH, 1)));
  }

  /** Signals are watched in groups, the widest first so that whole words stay whole. */
  private watching(body: readonly Statement[]): Counting {
    const groups: Mark[][] = [];
    let bits = Infinity;
    for (const mark of body.map((step) => readMark(step)!).sort((a, b) => b.value!.width - a.value!.width)) {
      bits += mark.value!.width;
      if (bits <= GROUP_BITS) groups.at(-1)!.push(mark);
      else {
        groups.push([mark]);
        bits = mark.value!.width;
      }
    }
    const started = this.register('started', 1);
    // With four states, each mark of a process has the condition that it is surely out of reset.
    const { condition } = groups[0][0];
    const watches = groups.map((group) => this.watch(group, started));
    return (complete) => {
      const looks = watches.flatMap((watch) => watch(complete));
      return looks.length > 0 ? [...looks, assign(started.name, TRUE)].map((each) => ifThen(condition, [each])) : [];
    };
  }

  /** Each bit makes news at most twice, so a cycle usually costs one comparison, and none once all have toggled. */
  private watch(marks: readonly Mark[], started: Ref): Counting {
    const width = marks.reduce((sum, { value }) => sum + value!.width, 0);
    const [last, changed] = ['last', 'changed'].map((name) => this.register(name, width));
    const watched = this.register('watched', width, mask(width));
    const open = this.register('open', 1, 1n);
    this.toggles.push({
      signals: marks.map(({ point, value }) => ({ point, width: value!.width })),
      last,
      changed,
      watched,
    });
    return (complete) => {
      const { value, wanted } = incomplete(marks, complete);
      if (wanted === 0n) return [];
      const news = binary('and', binary('xor', value, last), binary('and', watched, constant(width, wanted)));
      const left = binary('xor', watched, binary('and', news, changed));
      const note = [
        assign(watched.name, left),
        assign(changed.name, binary('or', changed, news)),
        assign(open.name, unary('orr', left)),
      ];
      const look = ifThen(unary('orr', news), [ifThen(started, note), assign(last.name, value)]);
      // What has stayed open until a rebuild seldom closes, and is dropped by the next if it does.
      return [complete.size > 0 ? look : ifThen(open, [look])];
    };
  }

  private register(wanted: string, width: number, init = 0n): Ref {
    const signal: Signal = { name: this.names.claim(`coverage_${wanted}`), width, kind: 'register', init };
    this.registers.push(signal);
    return ref(signal);
  }
}

/** A group's value, with zeros for the signals that are complete, and the bits of it that are not. */
function incomplete(marks: readonly Mark[], complete: Complete): { value: Expr; wanted: bigint } {
  const parts: Expr[] = [];
  let wanted = 0n;
  for (const { point, value } of marks.toReversed()) {
    const { width } = value!;
    const bits = mask(width) & ~(complete.get(point) ?? 0n);
    parts.push(bits === 0n ? constant(width, 0) : value!);
    wanted = (wanted << BigInt(width)) | bits;
  }
  return { value: concat(parts), wanted };
}

function isPlainMark(step: Step): boolean {
  const condition = readMark(step)?.condition;
  return !!condition && isKnown(condition) && condition.value === 1n;
}
