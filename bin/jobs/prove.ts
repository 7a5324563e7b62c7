import { relative, resolve, sep } from 'node:path';
import { isList } from '../../compiler/ir/annotations.js';
import type { Data } from '../../compiler/ir/design.js';
import type { Proof } from '../../compiler/ir/program.js';
import { errorAt, hasErrors, warningAt } from '../../compiler/source/diagnostic.js';
import type { Diagnostic } from '../../compiler/source/diagnostic.js';
import { withCurrentNames } from '../../compiler/ir/former-names.js';
import { escalated, isSilenced } from '../../compiler/source/warnings.js';
import { OutputFolder } from '../../runtime/files/output-folder.js';
import { prove } from '../../runtime/prover/prove.js';
import type { ClaimResult, Example } from '../../runtime/prover/prove.js';
import { DEFAULT_TIMEOUT_SECONDS } from '../../runtime/prover/solver.js';
import { CLOCK_PICOSECONDS, runTest } from '../../runtime/simulator/run.js';
import { tidily } from '../command/interrupt.js';
import type { JobContext, JobOutcome, ProofJob } from './job.js';
import { recordWaveforms } from './waveforms.js';

export async function runProof(job: ProofJob, { options, stop, progress }: JobContext): Promise<JobOutcome> {
  const { proof } = job;
  const timeoutSeconds = options.timeout ?? DEFAULT_TIMEOUT_SECONDS;
  progress(`proving ${job.name}`);
  const { passed, claims, flaw } = await tidily(stop, () =>
    prove(proof, {
      solver: options.solver,
      timeoutSeconds,
      pdr: !options.noPdr,
      yosys: options.yosys,
      signal: stop.signal,
    }),
  );
  if (stop.signal.aborted) return { status: 'cancelled', diagnostics: [] };
  const files: string[] = [];
  const examples = claims.flatMap(({ example }) => example ?? []);
  for (const [index, example] of examples.entries()) {
    const stem = examples.length > 1 ? `${job.stem}.${index + 1}` : job.stem;
    files.push(...(await tidily(stop, () => writeExample(example, stem, job, options))));
  }
  const counts = new Map<string, number>();
  for (const claim of claims) counts.set(wordFor(claim), (counts.get(wordFor(claim)) ?? 0) + 1);
  const faults = claims.filter((claim) => !claim.passed).map((claim) => explain(claim, proof.depth, timeoutSeconds));
  const warnings = (flaw ? [] : warningsOf(proof, claims)).map((warning) => escalated(warning, options.fatalWarnings));
  return {
    status: passed && !hasErrors(warnings) ? 'passed' : 'failed',
    summary: [...counts].map(([word, count]) => `${count} ${word}`).join(', ') || 'nothing to prove',
    diagnostics: [...(flaw ? [errorAt(proof.at, 'assertion', flaw)] : []), ...faults, ...warnings],
    notes: [...claims.map((claim) => lineFor(claim, proof.depth)), ...unrunModels(proof)],
    data: {
      depth: proof.depth,
      parameters: plainData({ entries: proof.parameters }),
      claims: claims.map(({ kind, source, verdict, passed, at, example, copies }) => ({
        kind,
        source,
        verdict,
        passed,
        file: at?.file,
        line: at?.line,
        cycle: example?.step,
        checked: copies && copies.vacuous + copies.unchecked === 0,
      })),
    },
    files,
  };
}

async function writeExample(
  example: Example,
  stem: string,
  job: ProofJob,
  options: JobContext['options'],
): Promise<string[]> {
  const folder = new OutputFolder(options.out, job.sources);
  const waveScope = options.waveScope && withCurrentNames(example.test.design, options.waveScope);
  const target = { folder, stem, period: CLOCK_PICOSECONDS };
  const { files } = await recordWaveforms(target, { ...options, waveScope }, (dump) => runTest(example.test, { dump }));
  const text = example.source(relative(resolve(options.out), resolve(job.file)).split(sep).join('/'));
  return [...files, ...folder.writeAll([{ path: `${stem}.trace.hdl`, text }]).map(({ path }) => path)];
}

/** As JSON has it. An integer too large for a number stays a bigint, and is written as a string. */
function plainData(data: Data): unknown {
  if (typeof data === 'bigint') return Number.isSafeInteger(Number(data)) ? Number(data) : data;
  if (typeof data !== 'object' || data === null) return data;
  if (isList(data)) return data.map(plainData);
  return Object.fromEntries(data.entries.map(({ key, value }) => [key, plainData(value)]));
}

function wordFor({ verdict }: ClaimResult): string {
  return verdict === 'spurious' ? 'failed' : verdict;
}

function unrunModels({ design }: Proof): string[] {
  const boxes = design.modules.flatMap(({ external }) => (typeof external?.model === 'object' ? external.name : []));
  return [...new Set(boxes)].map((name) => `the prover cannot run the model of \`${name}\`, so its outputs were free`);
}

function lineFor(claim: ClaimResult, depth: number): string {
  const { kind, source, at } = claim;
  return `${wordFor(claim).padEnd(9)} ${kind} ${source} (${at ? `${at.file}:${at.line}` : 'built in'}${detailOf(claim, depth)})`;
}

function detailOf({ verdict, example, copies }: ClaimResult, depth: number): string {
  if (example && verdict === 'bounded') return `, for ${depth} cycles; false in cycle ${example.step}`;
  if (example && verdict !== 'unchecked') return `, in cycle ${example.step}`;
  if (verdict === 'proved' && copies?.unchecked) return `, not checked in the first ${depth} cycles`;
  return ['bounded', 'unreached', 'unchecked'].includes(verdict) ? `, for ${depth} cycles` : '';
}

/** A comment silences one on the claim's line or on the block's. */
function warningsOf({ at, depth, allowed }: Proof, claims: readonly ClaimResult[]): Diagnostic[] {
  const empty = warningAt(at, 'vacuous', 'this block has no claim to check', {
    hint: 'write an `assert` or a `cover` on a signal, here or in an instance',
  });
  return (
    claims.length ? claims.flatMap((claim) => lateFailureOf(claim, depth) ?? warningOf(claim, depth) ?? []) : [empty]
  ).filter((warning) => !isSilenced(warning, allowed) && !isSilenced({ ...warning, span: at }, allowed));
}

function lateFailureOf({ kind, source, at, passed, example }: ClaimResult, depth: number): Diagnostic | undefined {
  if (!passed || !example || kind === 'cover') return undefined;
  const message = `\`${kind} ${source}\` holds for ${depth} cycles, but fails in cycle ${example.step}`;
  return warningAt(at, 'fails-later', message, {
    hint: 'the waveform shows how; write `prove: true` to make this a failure',
  });
}

function warningOf({ kind, source, at, verdict, copies }: ClaimResult, depth: number): Diagnostic | undefined {
  const claim = `\`${kind} ${source}\``;
  const among = (count: number): string =>
    count < copies!.all ? ` in ${count} of the ${copies!.all} instances or passes that have it` : '';
  switch (verdict) {
    case 'vacuous':
      return warningAt(at, 'vacuous', `${claim} is vacuous${among(copies!.vacuous)}: it is never checked`, {
        hint: 'its condition, clock or reset rules that out, given the assumptions; to say that `c` never happens, write `assert false if c`',
      });
    case 'unchecked':
      return warningAt(
        at,
        'vacuous',
        `${claim} may be vacuous${among(copies!.unchecked)}: it is not checked in ${depth} cycles`,
        {
          hint: 'raise `depth:`, or look for a condition, a reset or an `assume` that rules it out',
        },
      );
    case 'assumed':
      return warningAt(
        at,
        'assumed',
        `${claim} may rule out runs of the design's own logic, and the proof takes it for granted`,
        {
          hint: 'make the design keep it true, or write the `assume` in the `formal` block or in the module whose inputs are free',
        },
      );
    default:
      return undefined;
  }
}

function explain(
  { kind, source, at, verdict, example }: ClaimResult,
  depth: number,
  timeoutSeconds: number,
): Diagnostic {
  const claim = `\`${kind} ${source}\``;
  const fault = (message: string, hint?: string, label?: string): Diagnostic =>
    errorAt(at, verdict === 'unknown' ? 'limit' : 'assertion', message, { hint, label });
  switch (verdict) {
    case 'unknown':
      return fault(
        `${claim} is unknown: the solver gave no answer in ${timeoutSeconds} s`,
        'raise `--timeout`, lower `depth:`, or put a `contract` around the hard arithmetic',
      );
    case 'bounded':
    case 'vacuous':
    case 'unchecked':
      return fault(
        `${claim} holds for ${depth} cycles, but is not proved for all time`,
        'assert what else is always true of the state, so that induction has more to go on',
      );
    case 'unreached':
      return fault(
        `${claim} is not reached in ${depth} cycles`,
        'raise `depth:`, or look for an `assume` that rules it out',
      );
    case 'spurious':
      return fault(
        `${claim} fails in cycle ${example!.step} only because a contract is too weak: the design itself does not fail on this trace`,
        'add an `ensures` that says what this claim needs',
      );
    default: {
      const { failure, step, isPlain } = example!;
      const why = /(?<= failed): .*/s.exec(failure!.message)?.[0] ?? '';
      const hints = [
        kind === 'assume' && "this instance's parent drives the inputs that it speaks of, and so must keep it true",
        !isPlain &&
          "it needs state with no reset, a `dont_care` or a black box's output to be other than zero: the waveform shows which",
      ];
      const hint = hints.filter(Boolean).join('; ') || undefined;
      return fault(
        `${claim} failed in cycle ${step}${why}`,
        hint,
        failure!.values.map(({ source, text }) => `${source} is ${text}`).join(', '),
      );
    }
  }
}
