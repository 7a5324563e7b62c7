// Writes pins, clocks and the exceptions of crossings for other people's tools. The clocks come from `../board/`,
// `crossings.ts` finds the exceptions, and each format only spells them.
import { topOf } from '../../ir/module.js';
import type { Diagnostic } from '../../source/diagnostic.js';
import type { Fit } from '../board/fit.js';
import { planOf } from '../board/index.js';
import { spellingIn } from '../board/spelling.js';
import type { Language } from '../board/spelling.js';
import { banner } from '../hdl/comments.js';
import type { Style } from '../hdl/style.js';
import type { OutputFile } from '../output.js';
import { Crossings } from './crossings.js';
import { printLpf } from './lpf.js';
import { printTcl } from './tcl.js';
import { waveformsOf } from '../board/waveforms.js';

/** The files for `fit.design` in the first language. A later one gets its own, as `Top_vhdl.sdc`, where names differ. */
export function emitConstraints(
  fit: Fit,
  languages: readonly Language[],
  style: Style = {},
): { files: OutputFile[]; diagnostics: readonly Diagnostic[] } {
  const waveforms = waveformsOf(fit);
  if (fit.clocks.errors.length > 0) return { files: [], diagnostics: fit.clocks.errors };
  const crossings = new Crossings(fit, waveforms);
  const found = {
    fit,
    waveforms: [...waveforms.values()],
    siblings: [...crossings.siblings.values()],
    exceptions: [...crossings.exceptions.values()],
  };
  const heading = `# ${banner(topOf(fit.design))}`;
  const textsIn = (language: Language): [string, string][] => {
    const timing = { ...found, spell: spellingIn(fit, language, style) };
    const formats = { sdc: printTcl(timing, 'sdc'), xdc: printTcl(timing, 'xdc'), lpf: printLpf(timing) };
    const pcf = fit.board?.family === 'ice40' && { pcf: ['', planOf(fit, timing.spell).pcf.trimEnd()] };
    return Object.entries({ ...formats, ...pcf }).map(([format, lines]) => [
      format,
      [heading, ...lines, ''].join('\n'),
    ]);
  };
  const stem = (style.prefix ?? '') + fit.design.top;
  const texts = languages.map(textsIn);
  const files = texts.flatMap((own, index) => {
    if (index > 0 && String(own) === String(texts[0])) return [];
    return own.map(([format, text]) => ({ path: `${stem}${index > 0 ? `_${languages[index]}` : ''}.${format}`, text }));
  });
  return { files, diagnostics: [] };
}
