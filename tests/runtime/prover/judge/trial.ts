/** Holds the prover's verdicts on one random design to what exhaustive simulation finds. */
import { subjectOf } from '../../../../compiler/backends/smt/subject.js';
import { Terms } from '../../../../compiler/backends/smt/terms.js';
import { Unrolling } from '../../../../compiler/backends/smt/unrolling.js';
import { compile } from '../../../../compiler/compile.js';
import { diskFiles } from '../../../../runtime/files/disk.js';
import { prove } from '../../../../runtime/prover/prove.js';
import type { ClaimResult } from '../../../../runtime/prover/prove.js';
import { runTest } from '../../../../runtime/simulator/run.js';
import { Random } from '../../../support/random.js';
import { randomDesign } from './design.js';
import type { Design, Statement } from './design.js';
import { Explorer } from './explorer.js';
import type { Truth } from './explorer.js';

export interface Trial {
  readonly source: string;
  readonly verdicts: readonly string[];
  /** Empty if the prover is right. */
  readonly faults: readonly string[];
}

/** With `pdr`, the depth is 1, which leaves the most for it to do; and it must settle every claim. */
export async function judgeProver(seed: number, solver = 'z3', pdr?: { readonly yosys?: string }): Promise<Trial> {
  const design = randomDesign(new Random(`prover ${seed}`), seed % 4 === 2);
  const { statements } = design;
  const depth = pdr ? 1 : design.depth;
  const idsOf = (...roles: Statement['role'][]) =>
    statements.filter(({ role }) => roles.includes(role)).map(({ id }) => id);
  const twin = compiled(design.twin);
  const faults: string[] = [];

  // Levels that change one at a time show all that clocks can do, so claims that hold there hold under any stepping.
  const general = new Explorer(design, twin.design!, design.clocks.length > 1 ? 'toggle' : 'one');
  const forAllTime = general.explore(idsOf('assume', 'doubt'));
  const omitted = surplusClaims(design, forAllTime);
  const source = design.source(omitted);
  const [proof] = compiled(source).proofs;
  const { stepping } = new Unrolling(subjectOf(proof), new Terms(), { start: 'anywhere', cut: [] });
  const explorer = stepping === 'pulse' ? new Explorer(design, twin.design!, stepping) : general;
  const truth = explorer.explore(idsOf('assume', 'doubt'));

  const { claims, flaw } = await prove({ ...proof, depth }, { solver, pdr: !!pdr, ...pdr });
  const lines = source.split('\n');
  // No proof may rest on it, and no trace may break it.
  const hasBoundedDoubt = claims.some(({ kind, verdict }) => kind === 'assume' && verdict === 'bounded');
  for (const { id, role } of statements.filter(({ id, role }) => !omitted.has(id) && role !== 'assume')) {
    const result = claims.find(({ at }) => lines[at!.line - 1].endsWith(`# ${id}`));
    const [within, ever] =
      role === 'doubt' ? [explorer, general].map((each) => each.explore(idsOf('assume'))) : [truth, forAllTime];
    const isLate = !!result?.example && result.example.step > depth;
    const found = isLate ? 'late' : result && `${result.verdict}${result.example ? ` ${result.example.step}` : ''}`;
    let right = rightVerdicts({ id, role }, within, ever, depth);
    if (pdr && !flaw && role !== 'doubt')
      right = [...settled(right, within.false.has(id), ever.false.has(id)), ...(hasBoundedDoubt ? right : [])];
    if (isLate && result.example!.step < within.false.get(id)!) faults.push(`${id} fails too soon`);
    const isExcused =
      result?.verdict === 'spurious' && role !== 'cover' && idsOf('clause').some((each) => !ever.false.has(each));
    if (!isExcused && !right.includes(found!)) faults.push(`${id} is ${found}, but should be ${right.join(' or ')}`);
    else if (result?.verdict === 'proved' && role !== 'doubt' && !saysIfChecked(result, within.checked.get(id), depth))
      faults.push(`${id} is first checked in step ${within.checked.get(id)}`);
  }
  // With free clocks, the prover asks for a run in which all of them keep ticking.
  const mayBeStuck = !truth.lasts || (stepping !== 'one' && idsOf('assume', 'doubt').length > 0);
  if (flaw ? !mayBeStuck || !flaw.includes('assumptions') : !truth.lasts) faults.push(`the flaw is: ${flaw}`);

  if (stepping === 'one' && design.clocks.length === 1) {
    let begins = '';
    await runTest(twin.tests[0], {
      onPrint: ({ origin, text }) => {
        if (origin === 'test') begins += text;
      },
    });
    if (begins !== general.stateOfTest()) faults.push(`a test begins in ${begins}, not ${general.stateOfTest()}`);
  }
  return {
    source,
    verdicts: claims.map(({ verdict, example }) => (example && example.step > depth ? 'late' : verdict)),
    faults,
  };
}

function compiled(text: string) {
  const compilation = compile('random.hdl', { files: diskFiles(), text, top: 'Top' });
  const error = compilation.diagnostics.find(({ severity }) => severity === 'error');
  if (error) throw new Error(`line ${error.span?.line}: ${error.message}\n${text}`);
  return compilation;
}

/** Most random claims are false at once. This keeps one of each fate, and two that hold. */
function surplusClaims({ statements }: Design, truth: Truth) {
  const counts = new Map<string, number>();
  const surplus = statements.filter(({ id, role }) => {
    if (role !== 'assert' && role !== 'cover') return false;
    const raised = truth[role === 'cover' ? 'true' : 'false'].get(id);
    const fate = `${role} ${raised} ${raised ? '' : truth.checked.get(id)}`;
    counts.set(fate, (counts.get(fate) ?? 0) + 1);
    return counts.get(fate)! > (raised ? 1 : 2);
  });
  return new Set(surplus.map(({ id }) => id));
}

/** Induction may or may not find a proof, so what holds for all time may also be reported for the depth alone. */
function rightVerdicts({ id, role }: Statement, within: Truth, ever: Truth, depth: number) {
  const soon = (steps: ReadonlyMap<string, number>) => (steps.get(id) ?? Infinity) <= depth;
  if (role === 'cover') return [soon(within.true) ? `reached ${within.true.get(id)}` : 'unreached'];
  if (soon(within.false)) return [role === 'doubt' ? 'assumed' : `failed ${within.false.get(id)}`];
  const holds = ever.false.has(id) ? [] : ['proved'];
  if (soon(within.checked) || role === 'doubt' || role === 'demand') return [...holds, 'bounded'];
  return [...holds, 'unchecked', ...(ever.checked.has(id) ? [] : ['vacuous'])];
}

/** What is left of them once `pdr` has finished. `late` is a failure beyond the depth. */
function settled(verdicts: string[], isFalse: boolean, isFalseUnderAnyStepping: boolean) {
  if (!verdicts.includes('bounded') && !verdicts.includes('unchecked')) return verdicts;
  if (isFalse) return ['late'];
  return isFalseUnderAnyStepping ? verdicts : verdicts.filter((verdict) => !['bounded', 'unchecked'].includes(verdict));
}

function saysIfChecked({ kind, copies }: ClaimResult, first = Infinity, depth: number) {
  return kind === 'assume' || copies!.unchecked > 0 === first > depth;
}
