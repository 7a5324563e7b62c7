/** A proof's design, step after step. */
import { addressWidth, mask } from '../../ir/bits.js';
import { targetsOf } from '../../ir/body.js';
import type { Contract, Memory } from '../../ir/design.js';
import { statementsOf } from '../../ir/process.js';
import type { Check } from '../../ir/statement.js';
import type { Claim } from './claims.js';
import { Events, Machine } from './machine.js';
import type { Values } from './machine.js';
import { Start } from './start.js';
import type { Subject } from './subject.js';
import type { Term, Terms } from './terms.js';

/**
 * With `one` clock a step is a cycle: inputs change, the clock falls, and it rises. With free clocks, any of them may
 * `pulse` in a step; or, if more than their rising edges matter, each may `toggle`.
 */
export type Stepping = 'one' | 'pulse' | 'toggle';

export interface Frame {
  readonly inputs: Values;
  /** With free clocks: which of them pulse, or the level of each. */
  readonly clocks: Values;
  readonly events: Events;
  /** With free clocks: when each check would be raised if its clock ticked in this step. */
  readonly raisedOnTick?: ReadonlyMap<Check, Term>;
  /** What the assumptions, and the contracts that were cut, say of this step. */
  readonly assumed: Term;
  /** Every signal and memory as the step ends. */
  readonly after: Values;
}

export interface UnrollOptions {
  /** `reset` starts at power-on, with the reset as step 0; `anywhere` starts in any state at all. */
  readonly start: 'reset' | 'anywhere';
  /** The contracts whose results are replaced by fresh values. */
  readonly cut: readonly Contract[];
}

export class Unrolling {
  readonly stepping: Stepping;
  /** The registers and memories before step 0. */
  readonly initial: Values;
  /** The same, without what a falling edge would have reset. */
  readonly powerOn: Values = new Map();
  /** What stands for registers with no `init:`, and for unknown bits in `init:` values and memories' contents. */
  readonly initialUnknowns: Term[] = [];
  /** For a memory whose contents are given in part, the array that has the other words. */
  readonly freeWords = new Map<string, Term>();
  private readonly frames: Frame[] = [];
  private readonly machine: Machine;
  private values: Values = new Map();

  constructor(
    readonly subject: Subject,
    readonly terms: Terms,
    private readonly options: UnrollOptions,
  ) {
    const { module, clocks } = subject;
    const machine = new Machine(module, terms);
    this.machine = machine;
    const isPlain = (): boolean =>
      machine.clocked.every(({ clock, edge }) => edge === 'rise' && clocks.includes(machine.origin(clock))) &&
      !clocks.some((clock) => machine.readsAsData(clock));
    if (clocks.length === 1) this.stepping = 'one';
    else this.stepping = isPlain() ? 'pulse' : 'toggle';
    const written = targetsOf(machine.clocked.flatMap(statementsOf));
    for (const { name } of machine.latches) written.add(name);
    const isAsGiven = (name: string): boolean => options.start === 'reset' || !written.has(name);
    const registers = module.signals.filter(({ kind }) => kind === 'register');
    for (const { name, width, init, initUnknown } of registers) {
      const isKnown = init !== undefined && isAsGiven(name);
      this.powerOn.set(name, isKnown ? this.partlyKnown(name, width, init, initUnknown) : this.unknown(name, width));
    }
    for (const memory of module.memories) this.powerOn.set(memory.name, this.contents(memory, isAsGiven(memory.name)));
    this.initial = this.powerOn;
    if (options.start === 'anywhere') return;
    const start = new Start(subject, terms);
    const others = start.afterOtherResets(this.powerOn, this.freeInputs());
    for (const { name, init } of registers)
      if (init === undefined && others.has(name)) this.powerOn.set(name, others.get(name)!);
    this.initial = start.afterFallingEdge(this.powerOn, this.freeInputs());
  }

  frame(step: number): Frame {
    while (this.frames.length <= step) this.frames.push(this.frames.length ? this.advance() : this.begin());
    return this.frames[step];
  }

  /** When a claim is false in a step, or a `cover` true. */
  raised(claim: Claim, step: number): Term {
    const { events, raisedOnTick } = this.frame(step);
    const raised = claim.betweenEdges ? raisedOnTick! : events.raised;
    return this.terms.any(claim.checks.flatMap((check) => raised.get(check) ?? []));
  }

  private contents({ name, width, depth, init, initUnknown }: Memory, isAsGiven: boolean): Term {
    const { terms } = this;
    const bits = addressWidth(depth);
    if (!init || !isAsGiven) return this.free(name, 'start', width, bits);
    const isFree = (address: number): boolean => initUnknown?.[address] === mask(width);
    const isZero = (address: number): boolean => !init[address] && !initUnknown?.[address];
    const addresses = [...init.keys()];
    // A short image leaves most words unknown, and a solver is slow over a store for each.
    const isMostlyFree = init.length === depth && addresses.filter(isFree).length > addresses.filter(isZero).length;
    const base = isMostlyFree ? this.free(name, 'start', width, bits) : terms.filled(bits, terms.constant(width, 0));
    if (isMostlyFree) this.freeWords.set(name, base);
    return init.reduce((array, word, address) => {
      const unknown = initUnknown?.[address];
      if (isMostlyFree ? isFree(address) : isZero(address)) return array;
      return terms.store(
        array,
        terms.constant(bits, address),
        this.partlyKnown(`${name}.${address}`, width, word, unknown),
      );
    }, base);
  }

  private partlyKnown(name: string, width: number, value: bigint, unknown = 0n): Term {
    const { terms } = this;
    if (!unknown) return terms.constant(width, value);
    const free = this.unknown(name, width);
    return terms.binary('or', terms.constant(width, value), terms.binary('and', free, terms.constant(width, unknown)));
  }

  private unknown(name: string, width: number): Term {
    const free = this.free(name, 'start', width);
    this.initialUnknowns.push(free);
    return free;
  }

  private free(name: string, step: number | string, width: number, addressBits?: number): Term {
    return this.terms.variable(`${name}@${this.options.start === 'reset' ? '' : 'any.'}${step}`, width, addressBits);
  }

  private freeInputs(): Values {
    return new Map(this.subject.inputs.map(({ name, width }) => [name, this.free(name, this.frames.length, width)]));
  }

  private eachClock(level: (name: string) => Term): Values {
    return new Map(this.subject.clocks.map((name) => [name, level(name)]));
  }

  /** Step 0 claims and assumes nothing. */
  private begin(): Frame {
    const { terms, machine, stepping } = this;
    const events = new Events();
    const inputs = this.freeInputs();
    const { reset } = this.subject.proof;
    const isReset = this.options.start === 'reset';
    const level = (name: string): Term => {
      if (isReset || stepping === 'pulse') return terms.false;
      return stepping === 'one' ? terms.true : this.free(name, 0, 1);
    };
    const given = new Map([
      ...this.initial,
      ...inputs,
      ...this.eachClock(level),
      // Any step may be the first, in which the end of the reset can be a clock's edge.
      [reset, isReset ? terms.true : this.free(reset, 0, 1)],
    ]);
    this.values = machine.settle(given, events);
    const clocks = this.eachClock(() => terms.true);
    if (isReset) {
      const instants = [new Map(), clocks, ...(stepping === 'pulse' ? [this.eachClock(() => terms.false)] : [])];
      for (const changes of instants) this.values = machine.instant(this.values, changes, events);
    }
    return { inputs, clocks, events, assumed: terms.true, after: this.values };
  }

  private advance(): Frame {
    const { terms, machine, stepping } = this;
    const { clock, reset } = this.subject.proof;
    const events = new Events();
    const inputs = this.freeInputs();
    const clocks = this.eachClock((name) => (stepping === 'one' ? terms.true : this.free(name, this.frames.length, 1)));
    const low = this.eachClock(() => terms.false);
    const facts: Term[] = [];
    let values = machine.instant(this.values, [...inputs, [reset, terms.false]], events);
    if (stepping === 'one') values = machine.instant(values, low, events);
    const raisedOnTick = stepping === 'one' ? undefined : machine.raisedOnTick(values);
    const rises = terms.all([terms.not(values.get(clock)!), clocks.get(clock)!]);
    values = machine.instant(
      values,
      clocks,
      events,
      this.options.cut.length ? (state) => this.settleCut(state, rises, events, facts) : undefined,
    );
    this.values = stepping === 'pulse' ? machine.instant(values, low, events) : values;
    for (const [check, raised] of events.raised) if (this.subject.assumptions.has(check)) facts.push(terms.not(raised));
    return { inputs, clocks, events, raisedOnTick, assumed: terms.all(facts), after: this.values };
  }

  /** A contract is known to hold where it was proved to: at each rising edge of the proof's clock. */
  private settleCut(state: Values, rises: Term, events: Events, facts: Term[]): Values {
    const { terms, options } = this;
    const results = new Set(options.cut.flatMap((contract) => contract.results));
    const values = this.machine.settle(state, events, (name, real) =>
      results.has(name) ? terms.mux(rises, this.free(name, this.frames.length, real.width), real) : real,
    );
    for (const { active, requires, ensures } of options.cut) {
      const holds = terms.all([...requires, ...ensures].map(({ signal }) => values.get(signal)!));
      facts.push(terms.any([terms.not(rises), terms.not(values.get(active)!), holds]));
    }
    return values;
  }
}
