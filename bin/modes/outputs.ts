// A mode is what a flag such as `--verilog` or `--test` does: a function of the `Session`, with a file in this folder.
// Each is loaded on demand, through the table in `command/flags.ts`, so a run pays for no mode that it does not use.
import { emit, HDL_TARGETS } from '../../compiler/emit.js';
import type { Design } from '../../compiler/ir/design.js';
import { styleOf } from '../command/style.js';
import { TARGETS } from '../command/flags.js';
import { buildOf, writeBatches } from '../command/overwrites.js';
import type { Batch } from '../command/overwrites.js';
import type { Session } from '../command/session.js';

/** The output modes. Nothing is written until every one has succeeded. */
export function writeOutputs(session: Session): Promise<void> {
  return session.jitDelay.during(() => compileAndWrite(session));
}

async function compileAndWrite(session: Session): Promise<void> {
  const { options } = session;
  const asked = HDL_TARGETS.filter((target) => options.modes.has(target));
  // Constraints name things in the RTL, so they never come without it.
  const languages = options.constraints && asked.length === 0 ? (['verilog'] as const) : asked;
  const isLanguage = (target: string): boolean => languages.some((language) => language === target);
  const targets = TARGETS.filter((target) => options.modes.has(target) || isLanguage(target));
  const path = session.onlyFile(targets[0] ?? 'panel');
  const batches: Batch[] = [];
  const style = styleOf(options);
  if (options.panel) {
    const { design } = await session.compile(path, { needsTop: true });
    if (!design) return;
    const { panelPage } = await import('../../runtime/panel/index.js');
    batches.push({ build: buildOf(session, path, design.top), files: [panelPage(design)] });
  }
  if (options.variants.length > 0) {
    const variants = await (await import('./variants.js')).compileVariants(session, path);
    if (!variants) return;
    for (const { design } of variants) if (!(await checkStart(session, design, targets[0]))) return;
    const build = buildOf(session, path, variants[0].design.top);
    for (const target of targets) batches.push({ build, files: await emit(variants, target, style) });
    return writeBatches(session, batches);
  }
  const fitted = options.constraints && (await (await import('./constraints.js')).constrain(session, path, languages));
  if (fitted === undefined) return;
  if (fitted) batches.push({ build: buildOf(session, path, fitted.design.top), files: fitted.files });
  for (const target of targets) {
    const software = options.software && ['c', 'python', 'js'].includes(target);
    const { design, sources } = await session.compile(path, { needsTop: true, software });
    if (!design) return;
    if (!(await checkStart(session, design, target))) return;
    const files = await emit(fitted && isLanguage(target) ? fitted.design : design, target, {
      ...style,
      sources,
      software,
    });
    batches.push({ build: buildOf(session, path, design.top, software), files });
  }
  const benches = options.testbench ? await (await import('./testbench.js')).benchFiles(session, path) : [];
  if (benches) await writeBatches(session, [...batches, { build: buildOf(session, path), files: benches }]);
}

/** Warns of state that synthesis of the Verilog may not start at zero. Tells whether the build may go on. */
async function checkStart(session: Session, design: Design, target: string): Promise<boolean> {
  if (target !== 'verilog' && target !== 'sv') return true;
  const { zeroStartWarnings } = await import('../../compiler/backends/verilog/zero-start.js');
  return zeroStartWarnings(design)
    .map((warning) => session.warn(warning))
    .every(Boolean);
}
