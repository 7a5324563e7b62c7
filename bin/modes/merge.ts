import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { DesignError, errorAt } from '../../compiler/source/diagnostic.js';
import { appendTo } from '../../compiler/source/maps.js';
import { Coverage } from '../../runtime/coverage/coverage.js';
import { isFolder } from '../../runtime/files/find.js';
import { reasonFor } from '../../runtime/files/reason.js';
import type { Result } from '../command/result.js';
import { readSavedRun, RUN_FILE } from '../command/saved-run.js';
import type { SavedRun } from '../command/saved-run.js';
import type { Session } from '../command/session.js';
import { CommandError } from '../command/usage.js';
import { publish } from './coverage.js';

/** `--merge`: reports several runs as one. */
export async function mergeRuns(session: Session): Promise<void> {
  const { options, report } = session;
  const coverage = new Coverage();
  const shards: SavedRun['shards'][number][] = [];
  const byTest = new Map<string, Result[]>();
  const seen = new Set<string>();
  for (const input of options.inputs) {
    const path = isFolder(input) ? join(input, RUN_FILE) : input;
    if (!existsSync(path))
      throw new CommandError(`cannot find ${path}`, 'a run with `--coverage` writes it, unless it is stopped');
    if (seen.has(realpathSync(path))) throw new CommandError(`${path} is given twice`);
    seen.add(realpathSync(path));
    // This keeps the result from being written over it.
    session.dependencies.add(path);
    const run = readSavedRun(path, textOf(path));
    coverage.add(run.coverage, path);
    shards.push(...run.shards);
    for (const result of run.results) appendTo(byTest, JSON.stringify([result.file, result.name]), result);
  }
  for (const source of coverage.data().sources) report.sources.set(source.path, source);
  for (const results of byTest.values()) {
    for (const result of results.sort((a, b) => (a.seed ?? 0) - (b.seed ?? 0))) {
      if (result.kind === 'compile') for (const error of result.diagnostics) report.diagnose(error);
      report.result(result);
    }
  }
  await publish(session, coverage, shards);
  for (const count of new Set(shards.map((shard) => shard.count))) {
    const present = new Set(shards.filter((shard) => shard.count === count).map(({ index }) => index));
    if (present.size === count) continue;
    let first = 1;
    while (present.has(first)) first++;
    const others = count - present.size > 1 ? `, and so are ${count - present.size - 1} more` : '';
    report.diagnose(
      errorAt(undefined, 'file', `shard ${first}/${count} is missing${others}`, { hint: 'its tests may have failed' }),
    );
  }
}

function textOf(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    throw new DesignError(errorAt(undefined, 'file', `cannot read ${path}: ${reasonFor(error)}`));
  }
}
