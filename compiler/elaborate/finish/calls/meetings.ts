/** Which calls of a program may drive one port in the same cycle, judged from the text. */

import { isKnown } from '../../../ir/build.js';
import type { Expr } from '../../../ir/expression.js';
import type { Step } from '../../../ir/program.js';
import type { Assign, If } from '../../../ir/statement.js';
import { bodiesOf, rewriter } from '../../../ir/traverse.js';
import type { ChannelCall, PortDrive } from '../../hardware/calls.js';
import type { ProgramBuilder } from '../../programs/builder.js';
import type { Budget } from '../../reporting/budget.js';
import { mayCollide } from './collisions.js';
import { contradict, factsOf, isAbout } from './facts.js';
import type { Fact } from './facts.js';
import { warnOfOverride } from './overrides.js';

export interface Claim {
  readonly call: ChannelCall;
  readonly drive: PortDrive;
  /** The call can be refused before it has driven anything. */
  canWait: boolean;
}

/** A connection that may be in force. */
interface Made {
  readonly claim: Claim;
  /** These hold if it is. */
  readonly facts: readonly Fact[];
  /** In a test, the clock whose edge ends it. */
  readonly clock?: string;
  /** If another thread may make it at any time, how many forks down that is. Otherwise 0. */
  readonly forks: number;
}

/** At one point of the program. Where a state is undefined, nothing reaches that point. */
interface State {
  /** One stands for all that are alike. */
  readonly made: ReadonlyMap<string, Made>;
  /** Only a sequencer has any, since a test's signals may change at any step. */
  readonly facts: readonly Fact[];
}

type Exits = Partial<Record<'break' | 'next' | 'return', State>>;

/** More would take a deep recursion, and tell little. */
const MAX_OPERATORS = 64;

const START: State = { made: new Map(), facts: [] };

export class Meetings {
  private readonly running = new Set<string>();
  /** What the current thread has made since it began. */
  private inThread: Made[] = [];

  constructor(
    private readonly budget: Budget,
    private readonly program: ProgramBuilder,
    private readonly claimsAt: ReadonlyMap<Step, readonly Claim[]>,
    private readonly meet: (earlier: Claim, later: Claim) => void,
  ) {}

  find(): void {
    this.routine(this.program.steps, START);
    if (this.program.kind === 'sequencer') for (const { body } of this.program.procedures) this.routine(body, START);
  }

  private routine(body: readonly Step[], before: State): State | undefined {
    const exits: Exits = {};
    const after = this.walk(body, before, exits);
    return union([after, exits.return]);
  }

  private walk(steps: readonly Step[], before: State | undefined, exits: Exits): State | undefined {
    let state = before;
    for (let index = 0; state && index < steps.length; index++) {
      const step = steps[index];
      state = step.kind === 'if' ? this.branch(step, steps, index, state, exits) : this.after(step, state, exits);
    }
    return state;
  }

  private branch(step: If<Step>, steps: readonly Step[], index: number, state: State, exits: Exits): State | undefined {
    const expand = this.program.kind === 'sequencer' ? expander(this.program, steps, index) : undefined;
    const arms = expand ? step.arms.map(({ condition }) => ({ condition: expand(condition) })) : [];
    return union(
      bodiesOf<Step>(step).map((body, arm) => {
        const facts = factsOf([{ decision: { kind: 'if', arms }, arm }], () => undefined).filter(
          ({ subject }) => typeof subject === 'string',
        );
        return this.walk(body, { made: state.made, facts: [...state.facts, ...facts] }, exits);
      }),
    );
  }

  private after(step: Step, state: State, exits: Exits): State | undefined {
    const { program } = this;
    const without = (isOver: (made: Made) => boolean): State =>
      stateOf([...state.made.values()].filter((made) => !isOver(made)));
    switch (step.kind) {
      case 'assign':
        return this.claimsAt.has(step) ? this.drive(step, state) : this.connect(step, state);
      case 'host':
      case 'collection':
        return step.results.reduce(forget, state);
      case 'pulse':
        return this.drive(step.assign, state, step.clock);
      case 'defer':
        for (const claim of this.claimsAt.get(step) ?? []) this.compare(claim, [...state.made.values()], state);
        return state;
      case 'case':
        return union(bodiesOf<Step>(step).map((body) => this.walk(body, state, exits)));
      case 'loop':
        return this.loop(step, state, exits);
      case 'break':
      case 'next':
      case 'return':
        exits[step.kind] = union([exits[step.kind], state]);
        return undefined;
      case 'finish':
        return undefined;
      case 'pause':
        if (program.kind === 'sequencer') return START;
        if (!isKnown(step.count) || step.count.value === 0n) return state;
        return without(({ forks, clock }) => forks === 0 && clock === step.clock);
      case 'wait': {
        const ticking = [...program.clocks].filter(([, period]) => period <= step.picoseconds).map(([net]) => net.id);
        return without(({ forks, clock }) => forks === 0 && ticking.includes(clock!));
      }
      case 'call':
        return program.kind === 'sequencer' ? START : this.call(step.callee, state);
      case 'fork':
        return this.fork(step.body, state);
      case 'join':
        return without(({ forks }) => forks === 1);
      default:
        return state;
    }
  }

  private connect(action: Assign, state: State): State {
    for (const { claim, facts } of state.made.values()) {
      if (claim.drive.net.id === action.target && !contradict(facts, state.facts))
        warnOfOverride(this.budget.reporter, claim.call, claim.drive, action);
    }
    return forget(state, action.target);
  }

  private drive(action: Assign, state: State, clock?: string): State {
    const [claim] = this.claimsAt.get(action) ?? [];
    if (!claim) return state;
    const all = [...state.made.values()];
    const others = all.filter((made) => made.forks > 0 || made.claim.call !== claim.call);
    this.compare(claim, others, state);
    const made = { claim, facts: state.facts, clock, forks: 0 };
    this.inThread.push(made);
    return stateOf([...all, made], state.facts);
  }

  private compare(claim: Claim, others: readonly Made[], { facts }: State): void {
    this.budget.work(others.length);
    for (const other of others)
      if (mayCollide(other.claim.drive, claim.drive) && !contradict(other.facts, facts)) this.meet(other.claim, claim);
  }

  private loop({ body, tail }: Extract<Step, { kind: 'loop' }>, before: State, outer: Exits): State | undefined {
    const exits: Exits = {};
    const size = ({ made, facts }: State): string => `${made.size} ${facts.length}`;
    let state = before;
    let known = '';
    while (size(state) !== known) {
      known = size(state);
      const end = this.walk(body, state, exits);
      state = union([state, this.walk(tail, union([end, exits.next]), exits)])!;
    }
    outer.return = union([outer.return, exits.return]);
    return exits.break;
  }

  /** A proc of a test takes no time. One that calls itself may meet all that it has made. */
  private call(name: string, state: State): State | undefined {
    const { body } = this.program.procedures.find((procedure) => procedure.name === name)!;
    const key = `${name} ${[...state.made.keys()].sort().join()}`;
    if (this.running.has(key)) return union([state, stateOf(this.inThread)]);
    this.budget.work(body.length);
    this.running.add(key);
    const after = this.routine(body, state);
    this.running.delete(key);
    return after;
  }

  private fork(body: readonly Step[], state: State): State {
    const outer = this.inThread;
    this.inThread = [];
    const last = this.routine(body, state);
    const running = this.inThread.map((made) => ({ ...made, forks: made.forks + 1 }));
    this.inThread = [...stateOf([...outer, ...running]).made.values()];
    // What the thread leaves behind is still there when `join` returns.
    const left = [...(last?.made.values() ?? [])].filter(({ forks }) => forks === 0);
    return stateOf([...state.made.values(), ...running, ...left]);
  }
}

/** Puts back the operators whose temporaries were set just before a step. */
function expander(program: ProgramBuilder, steps: readonly Step[], index: number): (expr: Expr) => Expr {
  const values = new Map<string, Expr>();
  for (let before = index - 1; before >= 0; before--) {
    const step = steps[before];
    if (step.kind !== 'assign' || !program.isTemporary(step)) break;
    values.set(step.target, step.value);
  }
  const expand = rewriter((expr): Expr => {
    const value = expr.op === 'ref' && values.get(expr.name);
    return value && values.size <= MAX_OPERATORS ? expand(value) : expr;
  });
  return expand;
}

function forget(state: State, name: string): State {
  const isKept = (fact: Fact): boolean => !isAbout(fact, name);
  const all = [...state.made.values()];
  if (state.facts.every(isKept) && all.every(({ facts }) => facts.every(isKept))) return state;
  const made = all.map((each) => ({ ...each, facts: each.facts.filter(isKept) }));
  return stateOf(made, state.facts.filter(isKept));
}

function stateOf(all: readonly Made[], facts: readonly Fact[] = []): State {
  const keyOf = ({ claim: { call, drive, canWait }, facts: given, clock, forks }: Made): string => {
    const { low, value } = drive.action;
    const conditions = given.map((fact) => Object.values(fact).join());
    const bits = [drive.net.id, typeof low === 'number' ? low : 'any', value.width];
    // Calls that drive other ports beside this one may share it with different calls.
    return [bits, call.asks, call.drives.map(({ net }) => net.id), canWait, clock, forks, conditions].join();
  };
  return { made: new Map(all.map((made) => [keyOf(made), made])), facts };
}

function union(states: readonly (State | undefined)[]): State | undefined {
  const reached = states.filter((state) => state !== undefined);
  if (reached.length <= 1) return reached[0];
  const facts = reached[0].facts.filter((fact) => reached.every((state) => state.facts.includes(fact)));
  const maps = [...new Set(reached.map(({ made }) => made))];
  return { made: maps.length === 1 ? maps[0] : new Map(maps.flatMap((made) => [...made])), facts };
}
