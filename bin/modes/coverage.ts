/** The end of a run with `--coverage`: its files, its summary and its threshold. */
import type { CoveragePlan } from '../../compiler/lower/coverage/plan.js';
import { printable } from '../../compiler/source/excerpt.js';
import { addTo } from '../../runtime/coverage/counts.js';
import type { Counts } from '../../runtime/coverage/counts.js';
import { Coverage, dataOf } from '../../runtime/coverage/coverage.js';
import type { CoveredFile } from '../../runtime/coverage/coverage.js';
import { lcovText } from '../../runtime/coverage/lcov.js';
import { caveatsOf, describe, isMissed, lineOf, percent, scoresOf } from '../../runtime/coverage/measures.js';
import { MEASURES } from '../../runtime/coverage/names.js';
import { coveragePage } from '../../runtime/coverage/page.js';
import { tidily } from '../command/interrupt.js';
import { RUN_FILE, savedRunText } from '../command/saved-run.js';
import type { SavedRun } from '../command/saved-run.js';
import type { Session } from '../command/session.js';

const MAX_MISSES_NAMED = 10;

/** `plans` are by the files whose tests have run. */
export function reportCoverage(session: Session, plans: ReadonlyMap<string, CoveragePlan>): Promise<void> {
  const { options, report } = session;
  const coverage = new Coverage();
  for (const [file, plan] of plans) {
    const counts: Counts = new Map();
    for (const result of report.results.filter((each) => each.file === file)) {
      for (const [point, tally] of result.counts ?? []) addTo(counts, point, tally);
    }
    coverage.add(dataOf(plan, counts), file);
  }
  return publish(session, coverage, [options.shard]);
}

export async function publish(session: Session, coverage: Coverage, shards: SavedRun['shards']): Promise<void> {
  const { options, report } = session;
  report.endSeeds();
  const files = coverage.files();
  const outputs = [
    { path: 'coverage.info', text: lcovText(files) },
    { path: 'coverage.html', text: coveragePage(files) },
    { path: RUN_FILE, text: savedRunText({ coverage: coverage.data(), results: report.results, shards }) },
  ];
  const written = await tidily(session.stop, () => session.outputFolder().writeAll(outputs));
  const scores = scoresOf(files);
  const missed = missesIn(files);
  for (const line of missed.slice(0, MAX_MISSES_NAMED)) report.note(`miss  ${printable(line)}`);
  if (missed.length > MAX_MISSES_NAMED) report.note(`      and ${missed.length - MAX_MISSES_NAMED} more`);
  report.note(`coverage, in ${printable(written[1].path)}:`);
  const unmet = MEASURES.filter((name) => {
    const { hit, total } = scores[name];
    const least = options.minCoverage[name] ?? 0;
    // To have counted nothing must not pass for success. A design need not have branches, but it has statements.
    const isEmpty = files.length === 0 || (total === 0 && (name === 'statements' || name === 'lines'));
    return isEmpty ? least > 0 : (100 * hit) / total < least;
  });
  for (const name of MEASURES) {
    const { hit, total } = scores[name];
    const verdict = unmet.includes(name) ? `  FAIL: below ${options.minCoverage[name]}%` : '';
    if (total > 0 || verdict)
      report.note(
        `  ${name.padEnd(10)} ${percent(scores[name]).padStart(6)}  ${hit} of ${total}${report.terminal.paint('bad', verdict)}`,
      );
  }
  if (files.length === 0) report.note('  there is nothing to count');
  const caveats = caveatsOf(files);
  for (const caveat of caveats) report.note(`  ${caveat}`);
  report.set('coverage', { ...scores, unmet, caveats });
  report.hasFailed ||= unmet.length > 0;
  report.wrote(written);
}

/** Toggles are too many to name, and a statement in an arm that was missed is no news. */
function missesIn(files: readonly CoveredFile[]): string[] {
  return files.flatMap(({ path, text, entries, unbuilt }) => {
    const isBuilt = (start: number): boolean => !unbuilt.some(({ at }) => at.start <= start && start < at.end);
    const missed = entries.filter((entry) => entry.kind !== 'toggle' && isMissed(entry) && isBuilt(entry.at.start));
    const arms = missed.filter(({ kind }) => kind === 'branch');
    const named = missed.filter(
      ({ kind, at }) => kind !== 'statement' || !arms.some((arm) => arm.at.start <= at.start && at.end <= arm.at.end),
    );
    return [
      ...unbuilt.map(({ name, at }) => `${path}:${at.line}: no test builds ${name}`),
      ...named.map((entry) => `${path}:${lineOf(entry)}: ${describe(entry, text)}`),
    ];
  });
}
