/** Runs a flat module of the low form on terms, an instant at a time, as the simulator does on numbers. */
import { partitionBody, readsOf, targetOf } from '../../ir/body.js';
import type { ClockedProcess, Memory, Module, Reset, Signal } from '../../ir/design.js';
import { findComponents } from '../../ir/graph.js';
import { byName } from '../../ir/module.js';
import { combinationalBody, latchBody, processesOf } from '../../ir/process.js';
import type { Action, Assign, Check, Statement } from '../../ir/statement.js';
import { Round } from './round.js';
import type { Term, Terms } from './terms.js';

/** By name: inputs, registers and memories, and the wires once logic has settled. */
export type Values = Map<string, Term>;

/** What happened during some instants. */
export class Events {
  /** When each check was false, or each `cover` true. */
  readonly raised = new Map<Check, Term>();
  /** When the clocks, latches and resets were still firing each other after the last round that was modelled. */
  readonly unsettled: Term[] = [];
  readonly reads: { readonly memory: string; readonly address: Term }[] = [];
}

/** Stands in for a wire's value while one round is sampled. */
export type Override = (name: string, value: Term) => Term;

interface Latch {
  readonly name: string;
  readonly body: readonly Statement[];
  readonly reads: readonly string[];
}

export class Machine {
  readonly clocked: readonly ClockedProcess[];
  readonly latches: readonly Latch[];
  private readonly signals: ReadonlyMap<string, Signal>;
  private readonly memories: ReadonlyMap<string, Memory>;
  /** Each wire's statements, after those of the wires that it reads. */
  private readonly wires: ReadonlyMap<string, readonly Statement[]>;
  private readonly mostRounds: number;

  constructor(
    module: Module,
    private readonly terms: Terms,
  ) {
    this.signals = byName(module.signals);
    this.memories = byName(module.memories);
    this.clocked = processesOf(module, { combinational: false, clocked: true, latch: false });
    const bodies = [...partitionBody(combinationalBody(module), targetOf)];
    const positions = new Map(bodies.map(([name], position) => [name, position]));
    const { order } = findComponents(
      bodies.map(([, body]) => [...readsOf(body)].flatMap((name) => positions.get(name) ?? [])),
    );
    this.wires = new Map(Array.from(order, (position) => bodies[position]));
    const sources = this.clocked.flatMap(({ clock, edge, reset }) => [
      `${this.origin(clock)} ${edge}`,
      ...(reset?.async ? [this.origin(reset.signal)] : []),
    ]);
    this.latches = [...partitionBody(latchBody(module), targetOf)].map(([name, body]) => ({
      name,
      body,
      reads: [...readsOf(body)],
    }));
    // A change may pass through every latch in turn, and through every bit of one that reads itself.
    const stages = this.latches.map(({ name, reads }) => (reads.includes(name) ? this.signals.get(name)!.width : 1));
    this.mostRounds = stages.reduce((sum, count) => sum + count, new Set(sources).size + 1);
  }

  /** The signal that a wire merely copies, as ports do. */
  origin(name: string): string {
    for (;;) {
      const [only, more] = this.wires.get(name) ?? [];
      if (
        more ||
        only?.kind !== 'assign' ||
        only.value.op !== 'ref' ||
        only.value.width !== this.signals.get(name)!.width
      )
        return name;
      name = only.value.name;
    }
  }

  /** Whether anything but a clock input, or a wire that copies it, reads this signal. */
  readsAsData(name: string): boolean {
    const reads = new Set<string>();
    for (const [wire, body] of this.wires) if (this.origin(wire) === wire) readsOf(body, reads);
    for (const { body, reset } of this.clocked) {
      readsOf(body, reads);
      if (reset) reads.add(reset.signal);
    }
    for (const { body } of this.latches) readsOf(body, reads);
    return [...reads].some((read) => this.origin(read) === name);
  }

  /** The values with every wire computed. At power-on this makes no edge. */
  settle(given: Values, events: Events, override?: Override): Values {
    const values = new Map(given);
    const round = new Round(this.terms, values, this.memories, events);
    for (const [name, body] of this.wires) {
      let value = this.terms.constant(this.signals.get(name)!.width, 0);
      round.run(body, this.terms.true, (action, when) => {
        value = round.assigned(value, action as Assign, when);
      });
      values.set(name, override ? override(name, value) : value);
    }
    return values;
  }

  /** From settled values, changes some inputs and runs rounds until nothing more can happen. */
  instant(
    before: Values,
    changes: Iterable<readonly [string, Term]>,
    events: Events,
    first?: (values: Values) => Values,
  ): Values {
    let [previous, state] = [before, new Map([...before, ...changes])];
    for (let count = 0; ; count++) {
      const values = count === 0 && first ? first(state) : this.settle(state, events);
      const isLast = count === this.mostRounds;
      const next = this.commit(previous, values, events, count);
      if (next.size === 0 || isLast) return count === 0 && first ? this.settle(state, events) : values;
      [previous, state] = [values, new Map([...values, ...next])];
    }
  }

  /** When each check would be raised if its clock ticked now. */
  raisedOnTick(values: Values): Map<Check, Term> {
    const raised = new Map<Check, Term>();
    const round = new Round(this.terms, values, this.memories, new Events());
    for (const { reset, body } of this.clocked) {
      round.run(
        body,
        this.terms.not(this.inReset(reset, values)),
        (action, when) => action.kind === 'check' && round.check(action, when, raised),
      );
    }
    return raised;
  }

  inReset(reset: Reset | undefined, values: Values): Term {
    if (!reset) return this.terms.false;
    return reset.active === 'high' ? values.get(reset.signal)! : this.terms.not(values.get(reset.signal)!);
  }

  /** The registers and memories that one round may change. In the last round, any change is noted as a fault. */
  private commit(previous: Values, values: Values, events: Events, count: number): Values {
    const { terms } = this;
    const isLast = count === this.mostRounds;
    const next: Values = new Map();
    const round = new Round(terms, values, this.memories, events);
    const act = (action: Action, when: Term): void => {
      if (action.kind === 'check') round.check(action, when, events.raised);
      else if (action.kind !== 'print') {
        const name = targetOf(action)!;
        const current = next.get(name) ?? values.get(name)!;
        next.set(
          name,
          action.kind === 'assign' ? round.assigned(current, action, when) : round.written(current, action, when),
        );
      }
    };
    for (const { clock, edge, reset, onReset, body } of this.clocked) {
      const [low, high] = edge === 'rise' ? [previous, values] : [values, previous];
      const ticks = terms.all([terms.not(low.get(clock)!), high.get(clock)!]);
      const inReset = this.inReset(reset, values);
      if (isLast) events.unsettled.push(ticks);
      else round.run(body, terms.all([ticks, terms.not(inReset)]), act);
      round.run(onReset, reset?.async ? inReset : terms.all([ticks, inReset]), act);
    }
    for (const { body, reads } of this.latches) {
      // A latch that has already sampled these very terms would only grow its own.
      if (count === 0 || reads.some((name) => values.get(name) !== previous.get(name)))
        round.run(body, terms.true, act);
    }
    const changed: Values = new Map([...next].filter(([name, value]) => value !== values.get(name)));
    if (isLast)
      for (const [name, value] of changed) events.unsettled.push(terms.binary('ne', value, values.get(name)!));
    return changed;
  }
}
