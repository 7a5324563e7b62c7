/** Sorts the checks of a proof's flat module into claims and assumptions, and adds those that the prover needs. */
import { TRUE, binary, isKnown, ref, unary } from '../../ir/build.js';
import type { Clause, ClockedProcess, Contract, Module } from '../../ir/design.js';
import type { Expr } from '../../ir/expression.js';
import { originFinder } from '../../ir/polarity.js';
import { clockedProcesses, isClocked } from '../../ir/process.js';
import type { Proof } from '../../ir/program.js';
import type { Check, Statement } from '../../ir/statement.js';
import { flatMapSteps, forEachStep } from '../../ir/traverse.js';
import { getOrAdd } from '../../source/maps.js';
import type { Span } from '../../source/span.js';
import type { Standing } from './assumptions.js';

export interface Claim {
  /** An `assume` is a claim about the parent of its instance. */
  readonly kind: 'assert' | 'assume' | 'cover' | 'requires' | 'ensures';
  readonly source: string;
  /** One for each instance or pass that made the line. Each `cover` is a claim by itself. */
  readonly checks: readonly Check[];
  /** It is claimed in every step, whether or not its clock ticks. */
  readonly betweenEdges?: boolean;
  readonly at?: Span;
}

export interface Claims {
  readonly module: Module;
  readonly claims: readonly Claim[];
  /** The checks that are taken for granted. */
  readonly assumptions: ReadonlySet<Check>;
  /** Those of the assumptions that restrict what a parent drives. */
  readonly doubts: readonly Claim[];
  /** For a claim's check, a `cover` that is reached whenever the check is made. */
  readonly witnesses: ReadonlyMap<Check, Check>;
  /** What must be proved before each contract may be cut: its clauses, in their domain and at the proof's own edges. */
  readonly contracts: ReadonlyMap<Contract, readonly Claim[]>;
}

interface Owned {
  readonly kind: 'requires' | 'ensures';
  readonly clause: Clause;
  readonly contract: Contract;
}

type Draft = Claim & { readonly checks: Check[] };

export function claimsOf(flat: Module, proof: Proof, standings: ReadonlyMap<Check, Standing>): Claims {
  const sorter = new Sorter(flat, proof, standings);
  const processes = flat.processes.map((process) => (isClocked(process) ? sorter.sort(process) : process));
  const { claims, assumptions, doubts, witnesses, contracts, copies } = sorter;
  const copying: ClockedProcess = { kind: 'clocked', clock: proof.clock, edge: 'rise', onReset: [], body: copies };
  return {
    module: { ...flat, processes: [...processes, copying] },
    claims: [...claims.values()],
    assumptions,
    doubts: [...doubts.values()],
    witnesses,
    contracts,
  };
}

class Sorter {
  readonly claims = new Map<string | Check, Draft>();
  readonly assumptions = new Set<Check>();
  readonly doubts = new Map<string | Check, Draft>();
  readonly witnesses = new Map<Check, Check>();
  readonly contracts = new Map<Contract, Claim[]>();
  /** The clauses of other domains, as checks on the proof's own clock. */
  readonly copies: Check[] = [];
  private readonly copyClaims = new Map<string | Check, Draft>();
  /** By the name of the clause's wire, which is the condition of its check. */
  private readonly clauses = new Map<string, Owned>();
  private readonly originOf: ReturnType<typeof originFinder>;

  constructor(
    flat: Module,
    private readonly proof: Proof,
    private readonly standings: ReadonlyMap<Check, Standing>,
  ) {
    this.originOf = originFinder(flat);
    for (const contract of flat.contracts ?? []) {
      this.contracts.set(contract, []);
      for (const kind of ['requires', 'ensures'] as const)
        for (const clause of contract[kind]) this.clauses.set(clause.signal, { kind, clause, contract });
    }
    // A clause that a plug-in has parted from its check must still be proved before it is relied on.
    const own = clockedProcesses(flat).filter((each) => this.isOwn(each));
    const checked = new Set(own.flatMap(({ body }) => this.clausesIn(body)));
    for (const owned of this.clauses.values()) if (!checked.has(owned)) this.copy(owned);
  }

  sort(process: ClockedProcess): ClockedProcess {
    const beside = this.clausesIn(process.body);
    const atEachEdge: Check[] = [];
    const body = flatMapSteps(process.body, (statement): Statement | Statement[] => {
      if (statement.kind === 'print') return [];
      if (statement.kind !== 'check') return statement;
      if (statement.obligation) return [];
      if (statement.check === 'assume') return this.assume(statement);
      const owned = this.clauseOf(statement);
      const check = owned ? this.claimClause(statement, owned, beside) : this.claim(statement);
      if (check.check === 'cover') return check;
      const witness: Check = { kind: 'check', check: 'cover', condition: TRUE, source: check.source };
      this.witnesses.set(check, witness);
      // `assert false if c` says that `c` never happens, which each edge checks.
      const { condition } = statement;
      if (check.source !== 'false' && !(isKnown(condition) && !condition.value)) return [check, witness];
      atEachEdge.push(witness);
      return check;
    });
    return { ...process, body: [...body, ...atEachEdge] };
  }

  private claim(original: Check): Check {
    const check = this.outsideReset(original);
    gather(this.claims, check.check === 'cover' ? 'cover' : 'assert', check);
    return check;
  }

  private assume(original: Check): Check {
    const standing = this.standings.get(original);
    const check = this.outsideReset(standing === 'claimed' ? { ...original, check: 'assert' } : original);
    if (standing === 'claimed') gather(this.claims, 'assume', check);
    else this.assumptions.add(check);
    if (standing === 'doubted') gather(this.doubts, 'assume', check);
    return check;
  }

  /** An `ensures` is claimed only where the `requires` that are checked with it hold. */
  private claimClause(original: Check, { kind, clause, contract }: Owned, beside: readonly Owned[]): Check {
    const premises = beside
      .filter((other) => kind === 'ensures' && other.kind === 'requires' && other.contract === contract)
      .map((other) => other.clause.signal);
    const check = this.outsideReset({ ...original, condition: implied(premises, clause), source: clause.source });
    this.contracts.get(contract)!.push(gather(this.claims, kind, check));
    return check;
  }

  private copy({ kind, clause, contract }: Owned): void {
    const { source, at } = clause;
    const condition = implied([contract.active], clause);
    const check = this.outsideReset({ kind: 'check', check: 'assert', condition, source, at });
    this.copies.push(check);
    this.contracts.get(contract)!.push(gather(this.copyClaims, kind, check));
  }

  /** Whether the process runs at each edge of the proof's clock once its reset is over. */
  private isOwn({ clock, edge, reset }: ClockedProcess): boolean {
    const follows = (signal: string, name: string, isInverted: boolean): boolean => {
      const origin = this.originOf(bit(signal));
      return origin?.name === name && origin.isInverted === isInverted;
    };
    return (
      follows(clock, this.proof.clock, edge === 'fall') &&
      (!reset || follows(reset.signal, this.proof.reset, reset.active === 'low'))
    );
  }

  private clauseOf({ fromContract, condition }: Check): Owned | undefined {
    return fromContract && condition.op === 'ref' ? this.clauses.get(condition.name) : undefined;
  }

  private clausesIn(body: readonly Statement[]): Owned[] {
    const found: Owned[] = [];
    forEachStep(body, (statement) => {
      const owned = statement.kind === 'check' && this.clauseOf(statement);
      if (owned) found.push(owned);
    });
    return found;
  }

  /** Nothing is claimed or assumed during the reset, even in a domain that has none. */
  private outsideReset(check: Check): Check {
    const inReset = bit(this.proof.reset);
    const condition =
      check.check === 'cover'
        ? binary('and', unary('not', inReset), check.condition)
        : binary('or', inReset, check.condition);
    return { ...check, condition };
  }
}

/** Adds a check to the claim of its line. */
function gather(claims: Map<string | Check, Draft>, kind: Claim['kind'], check: Check): Claim {
  const { source, at } = check;
  const key = kind === 'cover' ? check : `${kind} ${at?.file} ${at?.start} ${source}`;
  getOrAdd(claims, key, () => ({ kind, source, checks: [], at })).checks.push(check);
  return claims.get(key)!;
}

function bit(name: string): Expr {
  return ref({ name, width: 1 });
}

function implied(premises: readonly string[], { signal }: Clause): Expr {
  return premises.reduce((holds, premise) => binary('or', unary('not', bit(premise)), holds), bit(signal));
}
