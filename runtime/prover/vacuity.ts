/** Finds the claims that hold only because their conditions, clocks or resets never let them be checked. */
import type { Claim } from '../../compiler/backends/smt/claims.js';
import type { Subject } from '../../compiler/backends/smt/subject.js';
import { filterActions, readsOf } from '../../compiler/ir/body.js';
import { Cones } from '../../compiler/ir/cones.js';
import { clockedProcesses, controlsOf } from '../../compiler/ir/process.js';
import type { Action } from '../../compiler/ir/statement.js';
import type { Pdr } from './pdr/index.js';
import type { Search } from './search.js';

/** The question grows with the square of this. */
const MAX_STEPS_WITHOUT_REPEATS = 24;

/** A line makes a copy of its claim for each instance and each pass. */
export interface Copies {
  readonly all: number;
  /** Proved never to be checked. */
  readonly vacuous: number;
  /** Not checked within the depth, though they may be later. */
  readonly unchecked: number;
}

/** `hasRuns` says that the assumptions are known to allow some run. `deep` has the claims that only `pdr` proved. */
export async function countUnchecked(
  subject: Subject,
  claims: readonly Claim[],
  search: Search,
  hasRuns: boolean,
  deep: { readonly pdr: Pdr; readonly claims: readonly Claim[] },
): Promise<Map<Claim, Copies>> {
  const { witnesses, proof } = subject;
  // Each of these says that one copy is never checked.
  const denials = claims.map((claim) =>
    claim.checks
      .flatMap((check) => witnesses.get(check) ?? [])
      .map((witness): Claim => ({ kind: 'assert', source: claim.source, checks: [witness] })),
  );
  const findings = await search.decide(
    denials.flat().filter((denial) => !(hasRuns && search.isAlwaysRaisedFirst(denial))),
    proof.depth,
  );
  for (const [denial, { kind }] of findings) {
    if (kind !== 'bounded') continue;
    const depth = Math.min(proof.depth, MAX_STEPS_WITHOUT_REPEATS);
    if (await search.provesWithoutRepeats(denial, depth, stateBehind(subject, denial)))
      findings.set(denial, { kind: 'proved' });
  }
  const doubted = deep.claims.flatMap((claim) => denials[claims.indexOf(claim)]);
  const open = doubted.filter((denial) => findings.get(denial)?.kind === 'bounded');
  for (const [denial, finding] of await deep.pdr.decide(open))
    if (finding.kind === 'proved') findings.set(denial, finding);
  return new Map(
    claims.map((claim, index) => {
      const count = (kind: string): number =>
        denials[index].filter((denial) => findings.get(denial)?.kind === kind).length;
      return [claim, { all: claim.checks.length, vacuous: count('proved'), unchecked: count('bounded') }];
    }),
  );
}

/** The registers, memories and clocks' levels that decide a claim and the assumptions. */
function stateBehind({ module, assumptions, clocks }: Subject, claim: Claim): string[] {
  const checks = new Set<Action>([...claim.checks, ...assumptions]);
  const clocked = clockedProcesses(module);
  const roots = clocked.flatMap((process) => {
    const body = filterActions(process.body, (action) => checks.has(action));
    return body.length > 0 ? [...readsOf(body), ...controlsOf(process)] : [];
  });
  const cone = new Cones(module).of(roots, 'all');
  const stored = [...module.signals.filter(({ kind }) => kind === 'register'), ...module.memories];
  const names = new Set([...stored.map(({ name }) => name), ...clocked.map(({ clock }) => clock), ...clocks]);
  return [...names].filter((name) => cone.has(name));
}
