import { topOf } from '../../compiler/ir/module.js';
import { runSequencers } from '../../runtime/simulator/sequencers.js';
import { bytesOf, diagnosticOf } from '../command/outcome.js';
import type { Session } from '../command/session.js';

const NEVER_STARTED =
  'no sequencer started, because a run leaves the inputs at their defaults; to set them, embed the program that `--software` writes';

/** `--run`. It has nothing to tidy up, so Ctrl-C simply ends it. */
export async function runSoftware(session: Session): Promise<void> {
  const { options, report, stop } = session;
  const { design } = await session.compile(session.onlyFile('run'), { needsTop: true, software: true });
  if (!design) return;
  const callsHost = topOf(design).sequencers?.some(({ program }) => program.hostFunctions.length > 0);
  const { cycles, failure } = await runSequencers(design, {
    maxCycles: options.cycles,
    onPrint: (line) => {
      report.print(bytesOf(line));
      // A user's code may print too, so nothing may be held back.
      if (callsHost) report.terminal.flush();
    },
    onProgress: () => report.terminal.flush(),
    signal: stop.signal,
  });
  report.set('cycles', cycles);
  if (failure) report.diagnose(diagnosticOf(failure));
  else if (cycles === 0 && options.cycles !== 0) report.note(NEVER_STARTED);
}
