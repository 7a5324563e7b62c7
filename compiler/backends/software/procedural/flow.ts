// Compiles programs that pause: tests, and sequencers that run as software. A program is cut into states (`states.ts`)
// and keeps its variables in memory (`storage.ts`), so it suspends by returning and needs no coroutines of the target
// language. What a pause means is left to a `FlowHost`.
import { byName } from '../../../ir/module.js';
import { asksForUnknowns } from '../../../ir/program.js';
import type { ControlStep, Procedure, Program, Step, TestStep } from '../../../ir/program.js';
import type { Assign, Case, If, Write } from '../../../ir/statement.js';
import { ownExprs } from '../../../ir/traverse.js';
import { DesignError, errorAt } from '../../../source/diagnostic.js';
import type { Span } from '../../../source/span.js';
import type { ProgramBuilder } from '../builder.js';
import type { Code, Load, Word } from '../code.js';
import { limbCount } from '../program.js';
import { checkEffects, Payload, printEffect } from '../values/actions.js';
import { eachLimb, isBelow, significant } from '../values/bits.js';
import { decideLimbs } from '../values/decisions.js';
import type { Expressions } from '../values/expressions.js';
import type { Graph } from '../values/graph.js';
import type { Effect, Limbs, Value } from '../values/value.js';
import { after, apply, at, bisect, give, increase, put, when } from '../words.js';
import type { Locals } from '../words.js';
import { Run } from './run.js';
import type { Signals } from './run.js';
import { CodeCursor, States, SUSPENDED } from './states.js';
import type { State } from './states.js';
import type { VariableStorage } from './storage.js';

/** A state that has grown this big or deep goes on in another. */
const MAX_STATE_SIZE = 1500;
const MAX_STATE_DEPTH = 20;

/** A step whose meaning depends on what runs the program. */
export type HostStep =
  | Extract<ControlStep, { kind: 'pause' | 'sync' | 'finish' }>
  | Extract<TestStep, { kind: 'wait' | 'join' | 'defer' | 'random' | 'collection' }>
  /** `entry` is the new thread's first state, and `exit` is such a thread's end. */
  | { readonly kind: 'fork'; readonly own: readonly string[]; readonly entry: number; readonly at?: Span }
  | { readonly kind: 'exit' }
  /** A loop is about to make another pass, or a procedure is about to be entered or left. */
  | { readonly kind: 'pass' | 'enter' | 'leave'; readonly at?: Span }
  | { readonly kind: 'overflow'; readonly procedure: Procedure; readonly at?: Span };

export interface HostStepContext {
  /**
   * The limbs of the step's expressions, each a constant or a local. A pause's count has one or two: past 2^60, it is
   * cut down to about that.
   */
  readonly count: readonly Word[];
  readonly locals: Locals;
  /** Code that stops the thread, so that it goes on after this step when resumed; and the state that it stops in. */
  suspend(): { readonly code: Code; readonly state: number };
}

/** What runs a program: a test's scheduler, or a module's sequencers as software. */
export interface FlowHost extends Signals {
  /** A step that writes a signal or a memory. */
  change(step: Assign | Write | Extract<TestStep, { kind: 'pulse' }>, expressions: Expressions): readonly Effect[];
  /** Runs ahead of each `expect`. */
  readonly beforeExpect?: Code;
  /** The thread stops for good after the code for `finish`, `exit` and `overflow`. */
  perform(request: HostStep, context: HostStepContext): Code;
}

/** Compiles a program, and gives the routine that resumes the running thread. A program begins in state 0. */
export function compileFlow(
  program: Program,
  builder: ProgramBuilder,
  storage: VariableStorage,
  host: FlowHost,
): string {
  return new Flow(program, builder, storage, host).routine;
}

interface Nesting {
  readonly loop?: { readonly exit: () => State; readonly tail: (from: CodeCursor) => void };
  readonly procedure?: Procedure;
}

class Flow {
  readonly routine: string;
  private readonly states = new States();
  private readonly procedures: ReadonlyMap<string, Procedure>;
  private readonly entries = new Map<string, State>();
  /** Where a procedure leaves its results. */
  private readonly results: Load;

  constructor(
    private readonly program: Program,
    private readonly builder: ProgramBuilder,
    private readonly storage: VariableStorage,
    private readonly host: FlowHost,
  ) {
    const start = this.states.create();
    this.procedures = byName(program.procedures);
    const sizes = program.procedures.map(({ resultWidths }) =>
      resultWidths.reduce((sum, width) => sum + limbCount(width), 0),
    );
    this.results = builder.variable(Math.max(0, ...sizes));
    for (const { name } of program.procedures) this.entries.set(name, this.states.create());
    this.stop(this.body(program.body, new CodeCursor(start), {}), { kind: 'finish' });
    for (const procedure of program.procedures) {
      const end = this.body(procedure.body, new CodeCursor(this.entries.get(procedure.name)!), { procedure });
      end?.add([give(SUSPENDED)]);
    }
    this.routine = this.states.finish(builder, storage.state);
  }

  /** Gives where the code goes on, or nothing if it never gets to the end. */
  private body(steps: readonly Step[], start: CodeCursor, nesting: Nesting): CodeCursor | undefined {
    let cursor: CodeCursor | undefined = start;
    let run = this.newRun();
    for (const step of steps) {
      const assignments = this.storage.assignmentsIn(step);
      if (assignments) {
        run.assign(step, assignments);
        continue;
      }
      if (cursor.state.size > MAX_STATE_SIZE || cursor.depth > MAX_STATE_DEPTH) cursor = this.goOn([cursor]);
      cursor = this.step(step, run, cursor, nesting);
      if (!cursor) return undefined;
      run = this.newRun();
    }
    return run.isEmpty ? cursor : cursor.add(run.finish([], cursor.state.locals));
  }

  private newRun(): Run {
    return new Run(this.builder, this.storage, this.host);
  }

  private goOn(ends: readonly CodeCursor[], state = this.states.create()): CodeCursor {
    for (const end of ends) end.jump(state);
    return new CodeCursor(state);
  }

  private step(step: Step, run: Run, cursor: CodeCursor, nesting: Nesting): CodeCursor | undefined {
    const expressions = run.expressions();
    const act = (effects: readonly Effect[]): CodeCursor => cursor.add(run.finish(effects, cursor.state.locals));
    switch (step.kind) {
      case 'assign':
      case 'write':
      case 'pulse':
        return act(this.host.change(step, expressions));
      case 'print':
        return act([printEffect(expressions, step, 'program')]);
      case 'check': {
        if (step.check === 'expect') cursor.add(this.host.beforeExpect ?? []);
        for (const expr of ownExprs(step)) expressions.limbs(expr);
        const effects = checkEffects(expressions, step, { reads: [...run.reads] });
        return act(effects).add([when(this.builder.failed, [give(SUSPENDED)])]);
      }
      case 'if':
      case 'case':
        return this.conditional(step, run, cursor, nesting);
      case 'host': {
        if (asksForUnknowns(step)) return cursor.add(this.storage.receive(step.results, this.builder.variable()));
        const payload = new Payload(expressions);
        const callee = this.program.hostFunctions.find(({ name }) => name === step.callee)!;
        const [numbers, texts] = [[...step.args], [...(step.texts ?? [])]];
        const args = callee.parameters.map(({ isString }) =>
          isString ? payload.format(texts.shift()!) : payload.field(numbers.shift()!),
        );
        const answer = at(this.builder.scratch(Math.max(payload.values.length, limbCount(callee.result?.width ?? 0))));
        act([payload.report({ kind: 'host', callee, args, at: step.at })]);
        return cursor.add(this.storage.receive(step.results, answer));
      }
    }
    const values = ownExprs(step).map((expr) => expressions.limbs(expr));
    const words = this.capture(
      step.kind === 'pause' ? clamp(expressions.graph, values[0]) : values.flat(),
      run,
      cursor,
    );
    switch (step.kind) {
      case 'loop':
        return this.loop(step, cursor, nesting);
      case 'break':
        return void cursor.jump(nesting.loop!.exit());
      case 'next':
        return void nesting.loop!.tail(cursor);
      case 'finish':
        return this.stop(cursor, step);
      case 'call':
        return this.call(step, words, cursor);
      case 'return':
        return this.leave(step.at, words, cursor, nesting.procedure!);
      case 'fork':
        return this.fork(step, cursor, nesting);
      default:
        step.kind satisfies HostStep['kind'];
        return this.request(cursor, step as HostStep, words);
    }
  }

  /** Ends a run, with some of its values in locals. */
  private capture(inputs: readonly Value[], run: Run, cursor: CodeCursor): Word[] {
    const { locals } = cursor.state;
    const captured: Word[] = [];
    const keep = (value: Word): Code => {
      const kept = value.op === 'const' || value.op === 'local' ? value : locals.fresh();
      captured.push(kept);
      return kept !== value && kept.op === 'local' ? [put(kept, value)] : [];
    };
    cursor.add(run.finish([{ kind: 'code', inputs, code: (words) => words.flatMap(keep) }], locals));
    return captured;
  }

  private request(cursor: CodeCursor, request: HostStep, count: readonly Word[] = [], known?: State): CodeCursor {
    let resumed = known;
    const suspend: HostStepContext['suspend'] = () => {
      resumed ??= this.states.create();
      return { code: [put(this.storage.state, resumed.number), give(SUSPENDED)], state: resumed.number };
    };
    cursor.add(this.host.perform(request, { count, locals: cursor.state.locals, suspend }));
    return resumed ? this.goOn([cursor], resumed) : cursor;
  }

  private stop(cursor: CodeCursor | undefined, request: HostStep): undefined {
    if (cursor) this.request(cursor, request).add([give(SUSPENDED)]);
  }

  private conditional(
    step: If<Step> | Case<Step>,
    run: Run,
    cursor: CodeCursor,
    nesting: Nesting,
  ): CodeCursor | undefined {
    const expressions = run.expressions();
    const bodies = [...step.arms.map(({ body }) => body), step.otherwise];
    // Arms are numbered from the last, so that a plain `if` is numbered by its own condition.
    const numbers = bodies.map((_, arm): Limbs => [expressions.graph.constant(step.arms.length - arm)]);
    const [number] = this.capture(decideLimbs(expressions, step, numbers), run, cursor);
    const arms = bodies.map(() => cursor.arm(32 - Math.clz32(step.arms.length)));
    const ends = bodies.map((body, arm) => this.body(body, arms[arm], nesting));
    cursor.code.push(...bisect(number, arms.map(({ code }) => code).reverse()));
    const elsewhere = ends.filter((end, arm): end is CodeCursor => end !== undefined && end !== arms[arm]);
    if (ends.every((end, arm) => end !== arms[arm])) {
      return elsewhere.length > 1 ? this.goOn(elsewhere) : elsewhere[0];
    }
    return elsewhere.length === 0 ? cursor : this.goOn([...elsewhere, cursor]);
  }

  private loop(step: Step & { kind: 'loop' }, cursor: CodeCursor, nesting: Nesting): CodeCursor | undefined {
    const start = this.goOn([cursor]);
    let exit: State | undefined;
    const skips: CodeCursor[] = [];
    const leave = (): State => {
      exit ??= this.states.create();
      return exit;
    };
    const loop = { exit: leave, tail: (from: CodeCursor) => void skips.push(from) };
    let end = this.body(step.body, start, { ...nesting, loop });
    if (skips.length > 0) end = this.goOn([...skips.splice(0), ...(end ? [end] : [])]);
    end &&= this.body(step.tail, end, { ...nesting, loop });
    for (const last of end ? [...skips, end] : skips)
      this.request(last, { kind: 'pass', at: step.at }, [], start.state);
    return exit && new CodeCursor(exit);
  }

  private fork(step: Step & { kind: 'fork' }, cursor: CodeCursor, { procedure }: Nesting): CodeCursor {
    if (procedure) {
      const hint = 'make it a `def`, or fork around the call';
      throw new DesignError(errorAt(step.at, 'unsupported', 'a `proc` cannot `fork`', { hint }));
    }
    const entry = this.states.create();
    this.stop(this.body(step.body, new CodeCursor(entry), {}), { kind: 'exit' });
    return this.request(cursor, { kind: 'fork', own: step.own, entry: entry.number, at: step.at });
  }

  private call(step: Step & { kind: 'call' | 'host' }, args: readonly Word[], cursor: CodeCursor): CodeCursor {
    const procedure = this.procedures.get(step.callee)!;
    const { top, size, activation } = this.storage.stacks.get(step.callee)!;
    const overflow = cursor.arm();
    this.stop(overflow, { kind: 'overflow', procedure, at: step.at });
    const back = this.states.create();
    let next = 0;
    const variables = procedure.variables.flatMap(({ name, width }, position) => {
      const values = eachLimb(width, () => (position < procedure.parameterCount ? args[next++] : 0));
      const place = this.storage.place(name);
      return place ? values.map((value, limb) => put(after(place, limb), value)) : [];
    });
    cursor.add([when(apply('eq', top, procedure.depth * size), overflow.code)]);
    cursor.add([increase(top, size), put(activation, back.number), ...variables]);
    this.request(cursor, { kind: 'enter', at: step.at }, [], this.entries.get(step.callee));
    return new CodeCursor(back).add(this.storage.receive(step.results, this.results));
  }

  private leave(place: Span | undefined, values: readonly Word[], cursor: CodeCursor, { name }: Procedure): undefined {
    const { top, size, activation } = this.storage.stacks.get(name)!;
    const back = cursor.state.locals.fresh();
    const suspend = (): never => {
      throw new Error('a thread cannot stop while it returns');
    };
    cursor.add(this.host.perform({ kind: 'leave', at: place }, { count: [], locals: cursor.state.locals, suspend }));
    cursor.add(values.map((value, index) => put(after(this.results, index), value)));
    cursor.add([put(back, activation), increase(top, -size), give(back)]);
  }
}

function clamp(graph: Graph, [low, ...high]: Limbs): Limbs {
  if (high.length === 0) return [low];
  return significant([low, graph.select(isBelow(graph, high, 2 ** 28), high[0], graph.constant(2 ** 28))]);
}
