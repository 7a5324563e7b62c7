import type { OutputFile } from '../../compiler/backends/output.js';
import { emit } from '../../compiler/emit.js';
import { TARGETS } from '../command/flags.js';
import { tidily } from '../command/interrupt.js';
import type { Session } from '../command/session.js';

/** The output modes. Nothing is written until every one has succeeded. */
export async function writeOutputs(session: Session): Promise<void> {
  const { options, report, stop } = session;
  const targets = TARGETS.filter((target) => options.modes.has(target));
  const path = session.onlyFile(targets[0]);
  const outputs: OutputFile[][] = [];
  for (const target of targets) {
    const software = options.software && ['c', 'python', 'js'].includes(target);
    const { design, sources } = await session.compile(path, { needsTop: true, software });
    if (!design) return;
    outputs.push(await emit(design, target, { sources, software }));
  }
  const benches = options.testbench ? await (await import('./testbench.js')).benchFiles(session, path) : [];
  if (!benches) return;
  report.wrote(await tidily(stop, () => session.outputFolder().writeAll([...outputs, benches].flat())));
}
