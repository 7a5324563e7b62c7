import { basename, dirname } from 'node:path';
import { DesignError } from '../../compiler/source/diagnostic.js';
import { FLAGS } from './flags.js';
import { tidily } from './interrupt.js';
import type { Session } from './session.js';
import { STATUS, CommandError } from './usage.js';

/** Runs every mode that was asked for, and gives the exit status. */
export async function runModes(session: Session): Promise<number> {
  const { options, report, stop } = session;
  let status: number | undefined;
  const onExit = (): void => failEarlyExit(report);
  // The language server ends the process itself.
  if (!options.modes.has('lsp')) process.once('exit', onExit);
  try {
    if (options.modes.size === 0) for (const file of session.files) await session.compile(file);
    // Modes that share an action, as the outputs do, run it once.
    for (const load of new Set([...options.modes].map((mode) => FLAGS[mode].load!))) {
      if (!stop.signal.aborted) await (await load())(session);
    }
    if (options.junit) await writeJunit(session, options.junit);
  } catch (error) {
    if (error instanceof DesignError) report.diagnose(error.diagnostic);
    else if (error instanceof CommandError || !stop.signal.aborted) status = explain(error, report);
  }
  process.off('exit', onExit);
  if (stop.signal.aborted) status ??= STATUS.interrupted;
  status ??= report.hasFailed ? STATUS.failure : STATUS.success;
  report.finish(status);
  return status;
}

/** A user's JavaScript runs in this process, and its `process.exit(0)` must not look like a pass. */
function failEarlyExit(report: Session['report']): void {
  const hint = 'if a model, an `extern def` or a plug-in calls `process.exit`, make it throw an error instead';
  report.problem('the process ended before its work was done', hint);
  report.finish(STATUS.failure);
  report.terminal.flush();
  process.exitCode = STATUS.failure;
}

/** Reports an exception that is not the design's fault, and gives the exit status for it. */
export function explain(error: unknown, report: Session['report']): number {
  if (error instanceof CommandError) {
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
