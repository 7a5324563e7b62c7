// Property-directed reachability, which finds by itself the helper claims that induction lacks. ABC does the search, and
// is not trusted: the SMT solver checks its invariant, and rebuilds its trace, on the prover's own encoding.
import type { Claim } from '../../../compiler/backends/smt/claims.js';
import type { Subject } from '../../../compiler/backends/smt/subject.js';
import type { Term, Terms } from '../../../compiler/backends/smt/terms.js';
import { stateOf } from '../../../compiler/backends/smt/transition.js';
import { Unrolling } from '../../../compiler/backends/smt/unrolling.js';
import type { Contract } from '../../../compiler/ir/design.js';
import type { Tool } from '../../tools/tool.js';
import type { Finding } from '../search.js';
import type { Solver } from '../solver.js';
import { findTrace } from '../trace.js';
import { askAbc, findYosys } from './abc.js';
import { Circuit } from './circuit.js';
import type { Cube } from './circuit.js';
import { TooLarge } from './gates.js';

export interface PdrOptions {
  /** For all the runs of ABC together. */
  readonly seconds: number;
  /** What a trace must meet, which may be more than a proof takes for granted. */
  readonly assumptions: Subject['assumptions'];
  readonly yosys?: string;
  readonly signal?: AbortSignal;
}

/** A shorter run would be over before Yosys had started. */
const MIN_SECONDS = 2;

interface Unrollings {
  readonly fromReset: Unrolling;
  readonly fromAnywhere: Unrolling;
}

export class Pdr {
  private secondsLeft: number;
  private yosys?: Tool;

  /** It takes `lemmas` for granted, and adds what it proves. */
  constructor(
    private readonly subject: Subject,
    private readonly terms: Terms,
    private readonly solver: Solver,
    private readonly lemmas: Claim[],
    private readonly options: PdrOptions,
  ) {
    this.secondsLeft = options.seconds;
  }

  /** What it can settle of these claims. It asks of all at once, and then of each if that is too hard. */
  async decide(claims: readonly Claim[], cut: readonly Contract[] = []): Promise<Map<Claim, Finding>> {
    const findings = new Map<Claim, Finding>();
    if (claims.length === 0 || !this.mayRun()) return findings;
    const [fromReset, fromAnywhere] = (['reset', 'anywhere'] as const).map(
      (start) => new Unrolling(this.subject, this.terms, { start, cut }),
    );
    const groups = [claims];
    while (groups.length > 0 && this.mayRun()) {
      const group = groups.shift()!;
      const shares = group.length > 1 ? 2 : groups.length + 1;
      const seconds = Math.min(this.secondsLeft, Math.max(MIN_SECONDS, this.secondsLeft / shares));
      const found = await this.ask(group, seconds, { fromReset, fromAnywhere });
      for (const [claim, finding] of found) findings.set(claim, finding);
      const open = group.filter((claim) => !found.has(claim));
      if (found.size > 0 && open.length > 0) groups.push(open);
      else if (open.length > 1) for (const claim of open) groups.push([claim]);
    }
    return findings;
  }

  private mayRun(): boolean {
    if (this.secondsLeft <= 0 || this.options.signal?.aborted) return false;
    this.yosys ??= findYosys(this.options.yosys);
    return this.yosys !== undefined;
  }

  private async ask(claims: readonly Claim[], seconds: number, unrollings: Unrollings): Promise<Map<Claim, Finding>> {
    const { terms } = this;
    const { fromReset, fromAnywhere } = unrollings;
    const lemmas = this.lemmas.map((lemma) => fromAnywhere.raised(lemma, 1));
    const allowed = terms.all([fromAnywhere.frame(1).assumed, terms.not(terms.any(lemmas))]);
    const raised = terms.any(claims.map((claim) => fromAnywhere.raised(claim, 1)));
    const began = performance.now();
    const circuit = unlessTooLarge(() => new Circuit(terms, stateOf(fromReset, fromAnywhere), allowed, raised));
    const answer = circuit && (await askAbc(this.yosys!, circuit.blif, seconds, this.options.signal));
    this.secondsLeft -= (performance.now() - began) / 1000;
    if (answer?.kind === 'trace') return this.follow(claims, circuit!, answer.frames, unrollings);
    if (answer?.kind !== 'invariant' || !(await this.confirms(circuit!, answer.cubes, allowed, raised)))
      return new Map();
    this.lemmas.push(...claims);
    return new Map(claims.map((claim) => [claim, { kind: 'proved' }]));
  }

  /** Whether the first state is outside the cubes, and no step from outside them enters one or raises a claim. */
  private async confirms(circuit: Circuit, cubes: readonly Cube[], allowed: Term, raised: Term): Promise<boolean> {
    const { terms, solver } = this;
    const [first, now, next] = (['first', 'now', 'next'] as const).map((which) => circuit.avoids(cubes, which));
    for (const fault of [terms.not(first), terms.all([now, allowed, terms.any([raised, terms.not(next)])])])
      if ((await solver.check(fault)).status !== 'unsat') return false;
    return true;
  }

  /** The claims that ABC's inputs raise. The solver picks whatever a test could not set, and so prefers zero as ever. */
  private follow(
    claims: readonly Claim[],
    circuit: Circuit,
    frames: readonly string[],
    { fromReset, fromAnywhere }: Unrollings,
  ): Promise<Map<Claim, Finding>> {
    const { terms, solver, subject } = this;
    const last = frames.length - 1;
    return solver.scoped(async () => {
      frames.forEach((digits, step) => {
        const frame = fromReset.frame(step);
        const asked = step === 0 ? frame : fromAnywhere.frame(1);
        for (const kind of ['inputs', 'clocks'] as const) {
          for (const [name, variable] of asked[kind]) {
            if (variable.op !== 'variable' || !subject.drivable.has(name)) continue;
            solver.assert(terms.binary('eq', frame[kind].get(name)!, circuit.valueOf(variable, digits)));
          }
        }
        solver.assert(frame.assumed);
        for (const [check, raised] of step > 0 ? frame.events.raised : [])
          if (this.options.assumptions.has(check)) solver.assert(terms.not(raised));
        if (step > 0 && step < last)
          for (const claim of claims) solver.assert(terms.not(fromReset.raised(claim, step)));
      });
      const findings = new Map<Claim, Finding>();
      for (const claim of claims) {
        const trace = await findTrace(solver, fromReset, fromReset.raised(claim, last), last);
        if (trace) findings.set(claim, { kind: 'raised', step: last, trace });
      }
      return findings;
    });
  }
}

function unlessTooLarge(build: () => Circuit): Circuit | undefined {
  try {
    return build();
  } catch (error) {
    if (error instanceof TooLarge) return undefined;
    throw error;
  }
}
