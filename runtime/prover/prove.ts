// The prover. `search.ts` puts questions about the unrolled design to a solver, which is a process of its own
// (`solver.ts`) and so can be stopped. A trace that the solver finds is run as a test (`replay.ts`) before it is
// reported, so a fault in the encoding cannot pass for one in the design.
import type { Claim } from '../../compiler/backends/smt/claims.js';
import { subjectOf } from '../../compiler/backends/smt/subject.js';
import type { Subject } from '../../compiler/backends/smt/subject.js';
import { Terms } from '../../compiler/backends/smt/terms.js';
import type { Contract } from '../../compiler/ir/design.js';
import type { Proof, Test } from '../../compiler/ir/program.js';
import type { Span } from '../../compiler/source/span.js';
import type { Failure } from '../simulator/result.js';
import { runTest } from '../simulator/run.js';
import { Pdr } from './pdr/index.js';
import type { PdrOptions } from './pdr/index.js';
import { confirms, replayTest } from './replay.js';
import { Search } from './search.js';
import type { Finding, SearchOptions } from './search.js';
import { DEFAULT_TIMEOUT_SECONDS, Solver } from './solver.js';
import type { SolverOptions } from './solver.js';
import { testSource } from './test-source.js';
import { countUnchecked } from './vacuity.js';
import type { Copies } from './vacuity.js';

export type Verdict =
  | 'proved'
  | 'bounded'
  | 'failed'
  /** False only when a contract's results are replaced by values that its clauses allow. */
  | 'spurious'
  | 'unknown'
  /** Some copy of it is never checked. */
  | 'vacuous'
  /** It is not proved, and some copy of it is not checked within the depth. */
  | 'unchecked'
  /** An `assume` in an instance, which may restrict the design's own logic and is not known to hold by itself. */
  | 'assumed'
  | 'reached'
  | 'unreached';

export interface ClaimResult {
  readonly kind: Claim['kind'];
  readonly source: string;
  readonly verdict: Verdict;
  readonly passed: boolean;
  readonly at?: Span;
  /** For a claim that is `failed`, `spurious` or `reached`; or that holds for the depth, and is false later. */
  readonly example?: Example;
  /** For a claim that holds. */
  readonly copies?: Copies;
}

export interface Example {
  /** Counted from 1, after the reset. */
  readonly step: number;
  /** What the simulator said when it replayed the trace. */
  readonly failure?: Failure;
  /** It needs no power-on state, `dont_care` or black box to be other than zero. */
  readonly isPlain: boolean;
  /** Shows the trace when it is run. */
  readonly test: Test;
  /** The text of a `.hdl` file that follows the trace, given how it should `require` the proof's file. */
  source(sourcePath: string): string;
}

export interface ProofResult {
  readonly passed: boolean;
  /** In the order of the source. */
  readonly claims: readonly ClaimResult[];
  /** Why the claims mean nothing, whatever their verdicts. */
  readonly flaw?: string;
}

export interface ProofOptions extends SolverOptions {
  /** `false` leaves what induction does not prove as bounded. */
  readonly pdr?: boolean;
  /** The program that runs `pdr`; by default, the Yosys that comes with hdlc. */
  readonly yosys?: string;
}

const LEMMA_DEPTH = 4;

/** The most that `pdr` adds to a block that passes without it. */
const UNASKED_PDR_SECONDS = 10;

/** Decides the claims of a `formal` block. Rejects with a `DesignError` if the solver cannot be used. */
export async function prove(proof: Proof, options: ProofOptions = {}): Promise<ProofResult> {
  const subject = subjectOf(proof);
  const terms = new Terms();
  const solver = new Solver(subject.module.memories.length > 0, options);
  try {
    const doubts = await settleDoubts(subject, terms, solver);
    // One that is known only within the depth adds nothing there, and must not carry a proof beyond it.
    const bounded = subject.doubts.filter((_, index) => doubts[index].verdict === 'bounded');
    const pdr = { ...options, seconds: pdrSeconds(proof, options), assumptions: subject.assumptions };
    const { claims: decided, flaw } = await decideClaims(notAssuming(subject, bounded), terms, solver, pdr);
    const claims = [...decided, ...doubts].sort(inSourceOrder);
    return { passed: !flaw && claims.every(({ passed }) => passed), claims, flaw };
  } finally {
    solver.close();
  }
}

function inSourceOrder({ at: left }: ClaimResult, { at: right }: ClaimResult): number {
  return (left?.file ?? '').localeCompare(right?.file ?? '') || (left?.start ?? 0) - (right?.start ?? 0);
}

async function decideClaims(
  subject: Subject,
  terms: Terms,
  solver: Solver,
  pdrOptions: PdrOptions,
): Promise<Omit<ProofResult, 'passed'>> {
  const { proof } = subject;
  const lemmas: Claim[] = [];
  const search = (options: Partial<SearchOptions> = {}): Search =>
    new Search(subject, terms, solver, { lemmas, ...options });
  const results = new Map<Claim, ClaimResult>();
  const stated = new Set(subject.claims);
  const decide = async (claims: readonly Claim[], cut: readonly Contract[]): Promise<void> => {
    if (claims.length === 0) return;
    for (const [claim, finding] of await search({ cut, traces: true }).decide(claims, proof.depth))
      results.set(claim, await judge(subject, claim, finding, cut.length > 0));
  };
  const having = (...kinds: Claim['kind'][]): Claim[] => subject.claims.filter(({ kind }) => kinds.includes(kind));
  const clauses = [...new Set([...subject.contracts.values()].flat())];
  const trusted = (): Contract[] =>
    [...subject.contracts].flatMap(([contract, claims]) =>
      claims.every((claim) => results.get(claim)!.verdict === 'proved') ? contract : [],
    );
  await decide(clauses, []);
  // A contract that was too hard may be easy once those that feed it are cut.
  for (let count = 0; count < trusted().length;) {
    count = trusted().length;
    await decide(
      clauses.filter((claim) => results.get(claim)!.verdict === 'unknown'),
      trusted(),
    );
  }
  // A free clock may rest for any number of steps, which defeats induction unless the claim also holds meanwhile.
  const assertions = having('assert', 'assume');
  if (subject.clocks.length > 1) {
    const stronger = assertions.map((claim) => ({ ...claim, betweenEdges: true }));
    await search().decide(stronger, Math.min(proof.depth, LEMMA_DEPTH));
  }
  await decide(assertions, trusted());
  await decide(having('cover'), []);
  const real = search();
  const flaw = await findFlaw(real, subject);
  // It comes last, so that it changes no verdict but bounded.
  const pdr = new Pdr(subject, terms, solver, lemmas, flaw ? { ...pdrOptions, seconds: 0 } : pdrOptions);
  const withVerdict = (...verdicts: Verdict[]): Claim[] =>
    subject.claims.filter((claim) => verdicts.includes(results.get(claim)!.verdict));
  const bounded = withVerdict('bounded');
  for (const [claim, result] of await decideBounded(subject, bounded, trusted(), pdr)) results.set(claim, result);
  const deep = { pdr, claims: withVerdict('proved').filter((claim) => bounded.includes(claim)) };
  for (const [claim, copies] of await countUnchecked(subject, withVerdict('proved', 'bounded'), real, !flaw, deep))
    results.set(claim, withCopies(results.get(claim)!, copies));
  return { claims: [...results].flatMap(([claim, result]) => (stated.has(claim) ? result : [])), flaw };
}

function pdrSeconds(
  { mustProve }: Proof,
  { pdr = true, timeoutSeconds = DEFAULT_TIMEOUT_SECONDS }: ProofOptions,
): number {
  if (!pdr) return 0;
  return mustProve ? timeoutSeconds : Math.min(timeoutSeconds, UNASKED_PDR_SECONDS);
}

/** A block that asks only for its depth still passes with a claim that is false beyond that. */
async function decideBounded(
  subject: Subject,
  claims: readonly Claim[],
  cut: readonly Contract[],
  pdr: Pdr,
): Promise<Map<Claim, ClaimResult>> {
  const results = new Map<Claim, ClaimResult>();
  const needingRealLogic: Claim[] = [];
  for (const [claim, finding] of await pdr.decide(claims, cut)) {
    const result = await judge(subject, claim, finding, cut.length > 0);
    const isExcused = result.verdict === 'failed' && !subject.proof.mustProve;
    if (result.verdict === 'spurious') needingRealLogic.push(claim);
    else results.set(claim, isExcused ? { ...result, verdict: 'bounded', passed: true } : result);
  }
  if (needingRealLogic.length === 0) return results;
  return new Map([...results, ...(await decideBounded(subject, needingRealLogic, [], pdr))]);
}

function withCopies(result: ClaimResult, copies: Copies): ClaimResult {
  if (copies.vacuous > 0)
    return { ...result, copies, verdict: 'vacuous', passed: result.passed || copies.vacuous === copies.all };
  return {
    ...result,
    copies,
    verdict: copies.unchecked && result.verdict === 'bounded' ? 'unchecked' : result.verdict,
  };
}

function notAssuming(subject: Subject, doubts: readonly Claim[]): Subject {
  const assumptions = new Set(subject.assumptions);
  for (const { checks } of doubts) for (const check of checks) assumptions.delete(check);
  return { ...subject, assumptions };
}

/** Asks whether the doubted assumptions follow from the others. The results are in their order. */
async function settleDoubts(subject: Subject, terms: Terms, solver: Solver): Promise<ClaimResult[]> {
  const { doubts, proof } = subject;
  if (doubts.length === 0) return [];
  const search = new Search(notAssuming(subject, doubts), terms, solver, { lemmas: [] });
  const findings = await search.decide(doubts, proof.depth);
  return [...findings].map(([{ kind, source, at }, { kind: found }]) => {
    const holds = found === 'proved' || (found === 'bounded' && !proof.mustProve);
    return { kind, source, at, verdict: holds ? found : 'assumed', passed: true };
  });
}

async function findFlaw(search: Search, { proof }: Subject): Promise<string | undefined> {
  const deadEnd = await search.findDeadEnd(proof.depth);
  if (deadEnd === 'unknown') return 'the solver could not tell in time whether the assumptions can be met';
  if (deadEnd !== undefined)
    return `nothing can meet the assumptions${deadEnd > 1 ? ` for ${deadEnd} cycles` : ''}, so they would prove anything`;
  if (await search.mayNotSettle())
    return 'clocks, latches or asynchronous resets here may keep firing each other, which a proof cannot follow';
  return undefined;
}

/** No trace is reported before the simulator has agreed with it. */
async function judge(subject: Subject, claim: Claim, finding: Finding, isCut: boolean): Promise<ClaimResult> {
  const { kind, source, at } = claim;
  if (finding.kind !== 'raised') {
    const verdict = finding.kind === 'bounded' && kind === 'cover' ? 'unreached' : finding.kind;
    return {
      kind,
      source,
      at,
      verdict,
      passed: verdict === 'proved' || (verdict === 'bounded' && !subject.proof.mustProve),
    };
  }
  const { step } = finding;
  const trace = finding.trace!;
  const test = replayTest(subject, claim, trace);
  const replayed = await runTest(test, { onlyAtEdges: true });
  const isReal = confirms(replayed, claim);
  if (!isReal && !isCut) throw new Error(`the simulator does not follow the solver's trace for \`${kind} ${source}\``);
  const example: Example = {
    step,
    failure: isReal ? replayed.failure : undefined,
    isPlain: trace.isPlain,
    test,
    source: (path) => testSource(subject, claim, trace, path),
  };
  const verdict = kind === 'cover' ? 'reached' : 'failed';
  return { kind, source, at, verdict: isReal ? verdict : 'spurious', passed: kind === 'cover', example };
}
