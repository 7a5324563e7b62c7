// The waveform page. `recorder.ts` keeps the end of a run in bounded memory, `encode.ts` packs it as `data.ts`
// describes, and this file joins it with the code of `viewer/`. The result is one file, so it opens without a server
// and can be sent to someone.
import type { PageData } from './data.js';
import { selfContainedPage } from './document.js';
import { SCRIPT, STYLE } from './viewer.inline.js';

export function pageHtml(data: PageData): string {
  return selfContainedPage('Waveform', { script: SCRIPT, style: STYLE }, data);
}
