import { basename, dirname } from 'node:path';
import { DesignError } from '../../compiler/source/diagnostic.js';
import { TARGETS } from './flags.js';
import type { Mode } from './flags.js';
import { tidily } from './interrupt.js';
import type { Session } from './session.js';
import { STATUS, UsageError } from './usage.js';

type Action = (session: Session) => Promise<void> | void;

/** In the order in which they run. Each is loaded only when it is asked for, which keeps start-up short. */
const ACTIONS: readonly (readonly [readonly Mode[], () => Promise<Action>])[] = [
  [['get-samples'], async () => (await import('../modes/samples.js')).copySamples],
  [['fmt'], async () => (await import('../modes/format.js')).formatFiles],
  [TARGETS, async () => (await import('../modes/outputs.js')).writeOutputs],
  [['test', 'sim'], async () => (await import('../modes/test.js')).runTests],
  [['run'], async () => (await import('../modes/run.js')).runSoftware],
  [['crosscheck'], async () => (await import('../modes/crosscheck.js')).crosscheckTests],
  [['smt'], async () => (await import('../modes/formal.js')).writeScripts],
  [['formal'], async () => (await import('../modes/formal.js')).runProofs],
];

/** Runs every mode that was asked for, and gives the exit status. */
export async function runModes(session: Session): Promise<number> {
  const { options, report, stop } = session;
  let status: number | undefined;
  try {
    if (options.modes.size === 0) for (const file of session.files) await session.compile(file);
    for (const [modes, load] of ACTIONS) {
      if (modes.some((mode) => options.modes.has(mode)) && !stop.signal.aborted) await (await load())(session);
    }
    if (options.junit) await writeJunit(session, options.junit);
  } catch (error) {
    if (error instanceof DesignError) report.diagnose(error.diagnostic);
    else if (error instanceof UsageError || !stop.signal.aborted) status = explain(error, report);
  }
  status ??= stop.signal.aborted ? STATUS.interrupted : report.hasFailed ? STATUS.failure : STATUS.success;
  report.finish(status);
  return status;
}

/** Reports an exception that is not the design's fault, and gives the exit status for it. */
export function explain(error: unknown, report: Session['report']): number {
  if (error instanceof UsageError) {
    report.problem(error.message, error.hint);
    return STATUS.usage;
  }
  const place = error instanceof Error ? /^\s+at (?:async )?(.*)$/m.exec(error.stack ?? '')?.[1] : undefined;
  const hint = `this is a bug in hdlc, not in your design; please report it with the input${place ? `, and this: ${place}` : ''}`;
  report.problem(`internal error: ${error instanceof Error ? error.message : String(error)}`, hint);
  return STATUS.bug;
}

async function writeJunit(session: Session, path: string): Promise<void> {
  const text = (await import('./junit.js')).junitXml(session.report.results);
  await tidily(session.stop, () => session.outputFolder(dirname(path)).writeAll([{ path: basename(path), text }]));
}
