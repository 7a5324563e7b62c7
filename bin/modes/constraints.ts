import { fitDesign } from '../../compiler/backends/board/fit.js';
import type { Outcome } from '../../compiler/backends/board/fit.js';
import type { Language } from '../../compiler/backends/board/spelling.js';
import { emitConstraints } from '../../compiler/backends/constraints/index.js';
import type { OutputFile } from '../../compiler/backends/output.js';
import type { Design } from '../../compiler/ir/design.js';
import { escalated } from '../../compiler/source/warnings.js';
import { diskFiles } from '../../runtime/files/disk.js';
import type { Session } from '../command/session.js';
import { styleOf } from '../command/style.js';

/** `--constraints`: the files, and the design that they describe. Nothing after an error, which has been reported. */
export async function constrain(
  session: Session,
  path: string,
  languages: readonly Language[],
): Promise<{ design: Design; files: OutputFile[] } | undefined> {
  const { options } = session;
  const { design } = await session.compile(path, { needsTop: true });
  if (!design) return undefined;
  const { fit, ...outcome } = fitDesign(design, options.board, diskFiles());
  if (!reportFit(session, outcome) || !fit) return undefined;
  const { files, diagnostics } = emitConstraints(fit, languages, styleOf(options));
  return reportFit(session, { ...outcome, diagnostics }) ? { design: fit.design, files } : undefined;
}

/** Whether the build may go on. */
export function reportFit({ options, report, dependencies }: Session, { diagnostics, sources }: Outcome): boolean {
  for (const [name, source] of sources) {
    report.sources.set(name, source);
    dependencies.add(name);
  }
  const shown = diagnostics.map((diagnostic) => escalated(diagnostic, options.fatalWarnings));
  for (const diagnostic of shown) report.diagnose(diagnostic);
  return shown.every(({ severity }) => severity !== 'error');
}
