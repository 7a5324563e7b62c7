import { statSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { stampOf } from '../../runtime/files/disk.js';
import { followRequires } from '../../runtime/files/requires.js';
import { sourcesBelow } from '../command/inputs.js';
import { runModes } from '../command/run.js';
import type { Session } from '../command/session.js';
import { STATUS } from '../command/usage.js';

const POLL_MILLISECONDS = 100;
const CHANGED = Symbol('changed');

/**
 * `--watch`. It polls, because that also sees a file that does not exist yet, one that an editor saves by renaming, and
 * one on a network drive. A change stops the run that is under way.
 */
export async function watch(startSession: () => Session): Promise<number> {
  let known: Iterable<string> = [];
  for (;;) {
    const session = startSession();
    const { report, stop } = session;
    const change = untilChange(session, known);
    const stopFollowing = followRequires((path) => session.dependencies.add(path));
    await runModes(session).finally(stopFollowing);
    if (!stop.signal.aborted) report.note(report.terminal.paint('faint', 'waiting for a change; Ctrl-C ends'));
    const path = await change;
    known = session.dependencies;
    if (stop.signal.reason !== CHANGED) return STATUS.interrupted;
    report.note(`\n${path} changed`);
  }
}

async function untilChange(
  { dependencies, options, stop }: Session,
  known: Iterable<string>,
): Promise<string | undefined> {
  const started = Date.now();
  const seen = new Map([...known, ...dependencies].map((path) => [path, inspect(path, options.out).stamp]));
  while (!stop.signal.aborted) {
    await setTimeout(POLL_MILLISECONDS);
    for (const path of dependencies) {
      const { stamp, changedAt } = inspect(path, options.out);
      // A new dependency is first seen some time after it was read, and may have changed in between.
      const hasChanged = seen.has(path) ? seen.get(path) !== stamp : changedAt > started && changedAt <= Date.now();
      seen.set(path, stamp);
      if (!hasChanged) continue;
      stop.abort(CHANGED);
      return path;
    }
  }
  return undefined;
}

/** A folder counts as changed only when its sources come or go, since outputs may be written into it. */
function inspect(path: string, out: string): { stamp: string; changedAt: number } {
  try {
    const stats = statSync(path);
    if (!stats.isDirectory()) return { stamp: stampOf(path), changedAt: stats.ctimeMs };
    return { stamp: sourcesBelow(path, out).join(), changedAt: 0 };
  } catch {
    return { stamp: 'missing', changedAt: 0 };
  }
}
