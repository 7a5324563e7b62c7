/** Bounded checking and k-induction. */
import type { Claim } from '../../compiler/backends/smt/claims.js';
import type { Subject } from '../../compiler/backends/smt/subject.js';
import type { Term, Terms } from '../../compiler/backends/smt/terms.js';
import { Unrolling } from '../../compiler/backends/smt/unrolling.js';
import type { Contract } from '../../compiler/ir/design.js';
import type { Solver } from './solver.js';
import { findTrace } from './trace.js';
import type { Trace } from './trace.js';

export type Finding =
  | { readonly kind: 'proved' | 'bounded' }
  /** The solver gave no answer in time. */
  | { readonly kind: 'unknown' }
  /** False in a step, or a `cover` true. */
  | { readonly kind: 'raised'; readonly step: number; readonly trace?: Trace };

export interface SearchOptions {
  readonly cut?: readonly Contract[];
  /** What was proved before, and may be taken for granted. The search adds to it. */
  readonly lemmas: Claim[];
  /** Whether a claim that is raised needs its trace. */
  readonly traces?: boolean;
}

export class Search {
  private readonly findings = new Map<Claim, Finding>();
  /** Claims on which induction ran out of time. They may still be refuted, but cannot pass. */
  private readonly tooHard = new Set<Claim>();
  private readonly fromReset: Unrolling;
  private readonly fromAnywhere: Unrolling;
  private readonly lemmas: Claim[];
  private readonly traces: boolean;

  constructor(
    subject: Subject,
    private readonly terms: Terms,
    private readonly solver: Solver,
    { cut = [], lemmas, traces = false }: SearchOptions,
  ) {
    this.lemmas = lemmas;
    this.traces = traces;
    this.fromReset = new Unrolling(subject, terms, { start: 'reset', cut });
    this.fromAnywhere = new Unrolling(subject, terms, { start: 'anywhere', cut });
  }

  async decide(claims: readonly Claim[], depth: number): Promise<Map<Claim, Finding>> {
    const open = (): Claim[] => claims.filter((claim) => !this.findings.has(claim));
    const inductive = (): Claim[] => open().filter((claim) => claim.kind !== 'cover' && !this.tooHard.has(claim));
    let done = 0;
    await this.induce(inductive, 0, 0);
    // The bound doubles, since most true claims are inductive long before the full depth.
    while (done < depth && open().length) {
      const bound = Math.min(Math.max(done * 2, 2), depth);
      await this.checkBounded(open, done + 1, bound);
      await this.induce(inductive, done + 1, bound);
      done = bound;
    }
    return new Map(
      claims.map((claim) => [
        claim,
        this.findings.get(claim) ?? { kind: this.tooHard.has(claim) ? 'unknown' : 'bounded' },
      ]),
    );
  }

  /**
   * Proves a claim that holds for `depth` steps, if no longer run that breaks it has a new state in every step. This
   * gets past state that can wait for ever, which defeats plain induction. `state` is all that the claim and the
   * assumptions depend on.
   */
  async provesWithoutRepeats(claim: Claim, depth: number, state: readonly string[]): Promise<boolean> {
    const { terms, fromAnywhere } = this;
    const facts = [fromAnywhere.raised(claim, depth + 1)];
    for (let step = 1; step <= depth + 1; step++) {
      const holding = step <= depth ? [...this.lemmas, claim] : this.lemmas;
      facts.push(fromAnywhere.frame(step).assumed, this.holding(holding, fromAnywhere, step));
    }
    for (let step = 1; step <= depth; step++) {
      const { after } = fromAnywhere.frame(step);
      for (let earlier = 0; earlier < step; earlier++) {
        const before = fromAnywhere.frame(earlier).after;
        facts.push(terms.not(terms.all(state.map((name) => terms.binary('eq', before.get(name)!, after.get(name)!)))));
      }
    }
    return (await this.solver.check(terms.all(facts))).status === 'unsat';
  }

  /** Whether every run raises the claim in its first step. It needs no solver. */
  isAlwaysRaisedFirst(claim: Claim): boolean {
    return this.fromReset.raised(claim, 1) === this.terms.true;
  }

  /** The first step at which nothing meets the assumptions while every clock keeps ticking, if there is one. */
  async findDeadEnd(depth: number): Promise<number | 'unknown' | undefined> {
    const { terms, fromReset } = this;
    const goesOn = (step: number): Term => {
      const { assumed, clocks } = fromReset.frame(step);
      const level = fromReset.stepping === 'toggle' && step % 2 ? terms.false : terms.true;
      return terms.all([assumed, ...[...clocks.values()].map((clock) => terms.binary('eq', clock, level))]);
    };
    const upTo = (last: number): Term => terms.all(Array.from({ length: last }, (_, step) => goesOn(step + 1)));
    if (upTo(depth) === terms.true) return undefined;
    const { status } = await this.solver.check(upTo(depth));
    if (status !== 'unsat') return status === 'sat' ? undefined : status;
    for (let last = 1; last < depth; last++) if ((await this.solver.check(upTo(last))).status === 'unsat') return last;
    return depth;
  }

  /** Whether clocks and resets can fire each other for more rounds than are modelled. */
  async mayNotSettle(): Promise<boolean> {
    const unsettled = this.terms.any(
      [this.fromAnywhere.frame(1), this.fromReset.frame(0)].flatMap(({ events }) => events.unsettled),
    );
    return (await this.solver.check(unsettled)).status !== 'unsat';
  }

  private async checkBounded(open: () => Claim[], first: number, last: number): Promise<void> {
    const { solver, fromReset } = this;
    await solver.scoped(async () => {
      for (let step = 1; step <= last && open().length; step++) {
        solver.assert(fromReset.frame(step).assumed);
        const { raised, unknown } =
          step < first ? { raised: [], unknown: [] } : await this.sort(open(), fromReset, step, this.terms.true);
        for (const claim of unknown) this.findings.set(claim, { kind: 'unknown' });
        for (const claim of raised) {
          const goal = fromReset.raised(claim, step);
          const trace = this.traces ? await findTrace(solver, fromReset, goal, step) : undefined;
          this.findings.set(claim, trace || !this.traces ? { kind: 'raised', step, trace } : { kind: 'unknown' });
        }
        // What holds here, whatever the inputs, narrows the search in the next step.
        solver.assert(
          this.holding([...this.lemmas, ...open().filter(({ kind }) => kind !== 'cover')], fromReset, step),
        );
      }
    });
  }

  /** Proves the largest set of claims that hold in a step whenever they all held in the `k` before it. */
  private async induce(open: () => Claim[], first: number, last: number): Promise<void> {
    const { solver, terms, fromAnywhere } = this;
    let assumedSteps = 0;
    await solver.scoped(async () => {
      for (let k = first; k <= last && open().length; k++) {
        while (assumedSteps <= k) {
          const step = assumedSteps + 1;
          assumedSteps = step;
          solver.assert(terms.all([fromAnywhere.frame(step).assumed, this.holding(this.lemmas, fromAnywhere, step)]));
        }
        const proved = await this.inductiveSubset(open(), k);
        for (const claim of proved) {
          this.findings.set(claim, { kind: 'proved' });
          this.lemmas.push(claim);
        }
        for (let step = 1; step <= assumedSteps; step++) solver.assert(this.holding(proved, fromAnywhere, step));
      }
    });
  }

  private async inductiveSubset(claims: readonly Claim[], k: number): Promise<readonly Claim[]> {
    const { terms, fromAnywhere } = this;
    const hypothesis = terms.all(Array.from({ length: k }, (_, step) => this.holding(claims, fromAnywhere, step + 1)));
    const { raised, unknown } = await this.sort(claims, fromAnywhere, k + 1, hypothesis);
    for (const claim of unknown) this.tooHard.add(claim);
    const dropped = new Set([...raised, ...unknown]);
    const kept = claims.filter((claim) => !dropped.has(claim));
    return dropped.size && kept.length && k > 0 ? this.inductiveSubset(kept, k) : kept;
  }

  private holding(claims: readonly Claim[], unrolling: Unrolling, step: number): Term {
    return this.terms.not(this.terms.any(claims.map((claim) => unrolling.raised(claim, step))));
  }

  /** Finds the claims that can be raised in a step. It asks of all at once, since mostly none can. */
  private async sort(
    claims: readonly Claim[],
    unrolling: Unrolling,
    step: number,
    given: Term,
  ): Promise<{ raised: Claim[]; unknown: Claim[] }> {
    const sorted = { raised: [] as Claim[], unknown: [] as Claim[] };
    const groups = [claims];
    for (let group = groups.pop(); group; group = groups.pop()) {
      const goals = group.map((claim) => unrolling.raised(claim, step));
      const answer = await this.solver.check(this.terms.all([given, this.terms.any(goals)]), goals);
      if (answer.status === 'sat') {
        const isRaised = goals.map((goal) => answer.value(goal) === 1n);
        for (const claim of group.filter((_, index) => isRaised[index])) sorted.raised.push(claim);
        groups.push(group.filter((_, index) => !isRaised[index]));
      } else if (answer.status === 'unknown') {
        if (group.length === 1) sorted.unknown.push(group[0]);
        else for (const claim of group) groups.push([claim]);
      }
    }
    return sorted;
  }
}
