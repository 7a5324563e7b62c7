// The panel: one page on which a design runs. `describe.ts` turns the design into the data of `data.ts`. In the
// browser, `bench/` runs the model in a worker, and `page/` shows it. The page asks for one short run at a time, and
// each answer has a bounded size, so no design can hold it up. Nothing here does I/O.
import type { OutputFile } from '../../compiler/backends/output.js';
import type { Design } from '../../compiler/ir/design.js';
import { selfContainedPage } from '../waveform/page/document.js';
import { SCRIPT, STYLE, WORKER } from './code.inline.js';
import { describePanel } from './describe.js';

/** `Name.panel.html`, for a low design. It throws a `DesignError` if the design cannot run there. */
export function panelPage(design: Design): OutputFile {
  const data = { panel: describePanel(design), worker: WORKER };
  return { path: `${design.top}.panel.html`, text: selfContainedPage('Panel', { script: SCRIPT, style: STYLE }, data) };
}
