// The part of a compiled test that stands around the design: it runs the test's threads, drives the inputs and clocks,
// and reports traces. It is compiled into the same program as the hardware, so a test runs for many cycles without
// calling its host.
import { targetsOf } from '../../../ir/body.js';
import type { SampleStep } from '../../../ir/coverage.js';
import type { Signal } from '../../../ir/design.js';
import { byName, namesUsedBy, topOf } from '../../../ir/module.js';
import { appendTo } from '../../../source/maps.js';
import { describeSpan } from '../../../source/span.js';
import type { Span } from '../../../source/span.js';
import type { ProgramBuilder } from '../builder.js';
import type { Code, Load } from '../code.js';
import type { Hardware } from '../hardware/hardware.js';
import { compileFlow } from '../procedural/flow.js';
import type { HostStep, HostStepContext, FlowHost } from '../procedural/flow.js';
import { SUSPENDED } from '../procedural/states.js';
import { stepsOf, VariableStorage } from '../procedural/storage.js';
import { RUN_STATUS } from '../program.js';
import type { FailureEvent } from '../program.js';
import { writeEffects } from '../values/actions.js';
import { eachLimb } from '../values/bits.js';
import type { Expressions, PlacedMemory } from '../values/expressions.js';
import type { Effect } from '../values/value.js';
import { after, apply, at, call, give, increase, local, Locals, loop, put, when } from '../words.js';
import { Collections } from './collections.js';
import { amountOf } from './counters.js';
import { Inputs } from './inputs.js';
import type { TestWithDebts } from './owed-checks.js';
import { randomRoutine } from './random.js';
import { createThreads, waitFor } from './threads.js';
import type { Threads } from './threads.js';
import { TIME, Timeline } from './timeline.js';
import type { DumpedTest } from './trace.js';

/** Passes through loops in one instant before a test counts as stuck, unless `max_cycles` is more. */
const MIN_PASS_LIMIT = 50_000_000;

/** The parts of the routine `run` that say how it spends its fuel. */
export interface Fuelling {
  readonly start: Code;
  /** Runs between turns once the fuel is gone. */
  readonly dry: Code;
  /** Runs when no thread is ready, before time moves. */
  readonly idle: Code;
}

/** Runs a test's program against its hardware. */
export class Bench implements FlowHost {
  readonly timeline: Timeline;
  /** A test that takes no time has no edge at which to make the design's checks, so it makes them here. */
  readonly beforeExpect: Code;
  /** The states in which a thread waits at each pause. */
  readonly pauses = new Map<HostStep, number[]>();
  private readonly audit: Code;
  private readonly signals: ReadonlyMap<string, Signal>;
  private readonly places = new Map<string, { address: number; isState: boolean }>();
  readonly storage: VariableStorage;
  readonly threads: Threads;
  readonly inputs: Inputs;
  private readonly collections: Collections;
  private readonly passed: Load;
  private readonly settle: string;
  private readonly random: string;
  private readonly stride?: string;
  /** The calls that give a thread its turn, and that move time. */
  private turns: Record<'resume' | 'advance', Code> = { resume: [], advance: [] };
  /** Where the test waits in each state. */
  private readonly waits = new Map<number, Span>();

  constructor(
    readonly test: TestWithDebts & DumpedTest,
    readonly builder: ProgramBuilder,
    readonly hardware: Hardware,
    observed: boolean,
  ) {
    this.signals = byName(topOf(test.design).signals);
    const tracing = observed ? (test.dump?.(hardware.scope) ?? 'instants') : undefined;
    this.timeline = new Timeline(test, builder, hardware, tracing);
    this.storage = new VariableStorage(test.program, builder);
    this.threads = createThreads(builder, this.storage, this.timeline.started);
    this.collections = new Collections(builder, this.storage);
    this.inputs = new Inputs(test, builder, hardware, this.signals);
    this.stride = this.timeline.stride(this.inputs);
    this.passed = builder.variable();
    this.random = randomRoutine(builder);
    for (const name of namesUsedBy(test.program))
      if (this.signals.has(name)) this.places.set(name, hardware.expose(name));
    this.settle = builder.routine('settle', [...hardware.settling(), put(this.timeline.dirty, 0)]);
    this.audit = hardware.auditing();
    const takesTime = stepsOf(test.program).some(({ kind }) => kind === 'pause' || kind === 'wait');
    this.beforeExpect = takesTime || this.audit.length === 0 ? [] : [...this.timeline.absorb, ...this.audit];
  }

  /** Adds the routine `run`. Called again after the test has passed, it makes the design's checks a last time. */
  compile(): string {
    const { builder, threads, timeline } = this;
    const resume = compileFlow(this.test.program, builder, this.storage, this);
    const advance = timeline.advance(threads, this.inputs, this.tooLong(), this.atFinish());
    this.turns = { resume: [call(resume)], advance: [call(advance)] };
    const body = this.running({ start: [put(timeline.fuel, local(0))], dry: [give(RUN_STATUS.paused)], idle: [] });
    return builder.routine('run', body, { parameters: 1, returns: true });
  }

  /** A body for `run`. */
  running({ start, dry, idle }: Fuelling): Code {
    const { resume, advance } = this.turns;
    const turn = [
      when(this.builder.failed, [give(RUN_STATUS.failed)]),
      when(this.passed, [give(RUN_STATUS.passed)]),
      when(apply('le', this.timeline.fuel, 0), dry),
      ...this.threads.dispatch(new Locals(1), resume, [...idle, ...advance]),
    ];
    const body = [when(this.passed, this.audit), ...start, loop(turn)];
    const { flush = [] } = this.timeline.trace ?? {};
    if (flush.length === 0) return body;
    const [turns, status] = [this.builder.routine('turns', body, { parameters: 1, returns: true }), local(1)];
    return [call(turns, [local(0)], status), ...flush, give(status)];
  }

  variables(): Map<string, number> {
    const places = this.test.program.variables.map(({ name }) => [name, this.storage.place(name)] as const);
    return new Map(places.flatMap(([name, place]) => (place && !place.index ? [[name, place.address]] : [])));
  }

  signal(name: string): { address: number; width: number } {
    return { address: this.places.get(name)!.address, width: this.signals.get(name)!.width };
  }

  memory(name: string): PlacedMemory {
    return this.hardware.memory(name);
  }

  beforeReading(names: ReadonlySet<string>): Code {
    if (names.size === 0) return [];
    const { absorb, dirty } = this.timeline;
    const readsWires = [...names].some((name) => this.places.get(name)?.isState === false);
    const stop = absorb.length > 0 ? [when(this.builder.failed, [give(SUSPENDED)])] : [];
    return [...absorb, ...stop, ...(readsWires ? [when(dirty, [call(this.settle)])] : [])];
  }

  change(step: Parameters<FlowHost['change']>[0], expressions: Expressions): readonly Effect[] {
    const [target] = targetsOf([step]);
    const code = [...this.timeline.written, ...this.inputs.disturbing(target)];
    const written: Effect = { kind: 'code', inputs: [], code: () => code };
    if (step.kind === 'write') return [...writeEffects(expressions, step), written];
    if (step.kind === 'pulse') return [...this.inputs.pulse(step.assign, step.clock, expressions), written];
    return [...this.inputs.assign(step, expressions), written];
  }

  perform(request: HostStep, context: HostStepContext): Code {
    const { builder, timeline } = this;
    const { pool, wait } = this.threads;
    const suspend = (code: Code): Code => {
      const stop = context.suspend();
      if ('at' in request && request.at) this.waits.set(stop.state, request.at);
      if (request.kind === 'pause') appendTo(this.pauses, request, stop.state);
      return [...code, ...stop.code];
    };
    switch (request.kind) {
      case 'pause': {
        const [low, high] = context.count;
        const slowly = suspend(waitFor(wait, timeline.edgesOf(request.clock), [low, high ?? 0]));
        if (!this.stride || high || low.op !== 'const' || low.value !== 1) return slowly;
        const strode = context.locals.fresh();
        return [call(this.stride, [], strode), when(strode, [], slowly)];
      }
      case 'wait':
        return suspend(waitFor(wait, TIME, amountOf(Math.min(request.picoseconds, 2 ** 62))));
      case 'join':
        return pool ? suspend(pool.join()) : [];
      case 'defer':
        return pool ? suspend(pool.defer()) : [];
      case 'fork':
        return [
          ...pool!.fork(request.entry, request.own, context.locals, request.at),
          when(builder.failed, [give(SUSPENDED)]),
        ];
      case 'exit':
        return pool!.exit(context.locals);
      case 'finish':
        return [...timeline.absorb, put(this.passed, 1)];
      case 'random':
        return this.fillWithRandom(request.target, context.locals);
      case 'collection':
        return this.collections.perform(request, context.count, context.locals);
      case 'pass':
      case 'enter':
        return this.countPass(request.at, context);
      case 'overflow': {
        const { name, depth } = request.procedure;
        return [
          builder.fail(
            'overflow',
            `more than ${depth} calls of \`${name}\` are in progress; raise its \`depth:\``,
            request.at,
          ),
        ];
      }
      case 'sync': {
        const { sample }: SampleStep = request;
        return sample ? [...timeline.absorb, ...this.hardware.sampling(sample)] : [];
      }
      case 'leave':
        return [];
    }
  }

  private fillWithRandom(target: string, locals: Locals): Code {
    const [place, bits] = [this.storage.place(target), locals.fresh()];
    return eachLimb(this.storage.variables.get(target)!.width, (limb, ones) => [
      call(this.random, [], bits),
      ...(place ? [put(after(place, limb), apply('and', bits, ones))] : []),
    ]).flat();
  }

  private countPass(place: Span | undefined, context: HostStepContext): Code {
    const { passes, fuel } = this.timeline;
    const limit = Math.min(Math.max(this.test.maxCycles, MIN_PASS_LIMIT), 2 ** 31 - 2);
    const message = `the test made ${limit.toLocaleString('en-US')} passes through a loop with no time passing; add a \`step\`, or raise \`max_cycles:\``;
    return [
      increase(passes),
      when(apply('lt', limit, passes), [this.builder.fail('limit', message, place), give(SUSPENDED)]),
      increase(fuel, -1),
      when(apply('le', fuel, 0), context.suspend().code),
    ];
  }

  /** The design has ended the simulation, and the threads that were ready have had their turn. */
  private atFinish(): Code {
    const { builder } = this;
    const failures = builder.finishPlaces.map((place, index) => {
      const where = place ? ` at ${describeSpan(place)}` : '';
      const message = `the design's \`finish\`${where} ended the test while this check was still ahead`;
      const debts = (this.test.debts ?? []).map(({ variable, settled, at: check }) =>
        when(apply('eq', this.storage.place(variable.name)!, settled), [], [builder.fail('expect', message, check)]),
      );
      return when(apply('eq', builder.finished!, index + 1), debts);
    });
    return [
      ...failures,
      ...this.hardware.sampling('toggles'),
      ...this.hardware.sampling('states'),
      put(this.passed, 1),
    ];
  }

  private tooLong(): Code {
    const { builder, test } = this;
    const message = `the test did not end within ${test.maxCycles.toLocaleString('en-US')} cycles; if it needs more, raise \`max_cycles:\``;
    const places = { key: { offset: 0, width: 32 }, spans: this.waits };
    const event: FailureEvent = {
      kind: 'failure',
      reason: 'limit',
      message: [message],
      values: [],
      places,
      at: test.at,
    };
    const payload = builder.scratch(1);
    return [builder.report(event, payload, 1, [put(at(payload), this.threads.mainState)])];
  }
}
