// The waveform page. `contents.ts` reads the end of a run back from its dump, as `data.ts` describes, and this file joins
// it with the code of `viewer/`. The result is one file, so it opens without a server and can be sent to someone.
import type { PageContents } from './contents.js';
import type { PageData } from './data.js';
import { selfContainedPage } from './document.js';
import { SCRIPT, STYLE } from './viewer.inline.js';

const BLOCK = 2 ** 17;

export function pageHtml(data: PageData): string {
  return selfContainedPage('Waveform', { script: SCRIPT, style: STYLE }, data);
}

/** The same, to a file. The traces are most of it and need no escaping, so they are only gathered into blocks. */
export function writePage(contents: PageContents, write: (bytes: Uint8Array) => void): void {
  const html = pageHtml({ ...contents, traces: [] });
  // No string in JSON has a bare quote.
  const gap = html.indexOf('"traces":[]') + '"traces":['.length;
  const [quote, comma] = [Buffer.from('"'), Buffer.from(',"')];
  const traces = contents.traces.flatMap((pieces, net) => [net > 0 ? comma : quote, ...pieces, quote]);
  const block = Buffer.alloc(BLOCK);
  let size = 0;
  for (const piece of [Buffer.from(html.slice(0, gap)), ...traces, Buffer.from(html.slice(gap))]) {
    if (size + piece.length > BLOCK) {
      write(block.subarray(0, size));
      size = 0;
    }
    if (piece.length > BLOCK) write(piece);
    else {
      block.set(piece, size);
      size += piece.length;
    }
  }
  write(block.subarray(0, size));
}
