import { codePointName } from './characters.js';
import type { Span } from './span.js';

const TAB = '    ';
// Characters of a long line that are shown before, inside and after the marked stretch.
const MAX_WHOLE_LINE = 160;
const CONTEXT = 50;
const MAX_MARK_LENGTH = 60;

/** A pattern with `\p` takes long to build, so those below are built only for text that is not this. */
const PLAIN = /^[ -~]*$/;

/** Text that is safe to print on one line of a terminal. */
export function printable(text: string): string {
  if (PLAIN.test(text)) return text;
  // Controls could drive the terminal, and direction marks could reorder the line.
  const unprintable = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff]/gu;
  return text.replace(unprintable, (character) => (character === '\t' ? TAB : `<${codePointName(character)}>`));
}

function displayWidth(text: string): number {
  if (PLAIN.test(text)) return text.length;
  const zeroWidth = /[\p{Mn}\p{Me}\p{Cf}]/u;
  const doubleWidth =
    /[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\u303e\u3041-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]/u;
  let width = 0;
  for (const character of text) if (!zeroWidth.test(character)) width += doubleWidth.test(character) ? 2 : 1;
  return width;
}

/** The first line of a span, ready to print, and the terminal columns that the span takes in it. */
export interface Excerpt {
  readonly text: string;
  readonly indent: number;
  readonly width: number;
}

export function excerptOf(source: string, span: Span): Excerpt {
  const start = Math.min(span.start, source.length);
  const lineStart = start === 0 ? 0 : source.lastIndexOf('\n', start - 1) + 1;
  const newline = source.indexOf('\n', start);
  const lineEnd = newline < 0 ? source.length : newline;
  const isLong = lineEnd - lineStart > MAX_WHOLE_LINE;
  const whole = (offset: number): number => (/[\udc00-\udfff]/.test(source.charAt(offset)) ? offset + 1 : offset);

  const end = whole(Math.min(Math.max(span.end, start), lineEnd, isLong ? start + MAX_MARK_LENGTH : Infinity));
  const from = isLong ? whole(Math.max(lineStart, start - CONTEXT)) : lineStart;
  const to = isLong ? whole(Math.min(lineEnd, end + CONTEXT)) : lineEnd;
  const before = (from > lineStart ? '...' : '') + printable(source.slice(from, start));
  const marked = printable(source.slice(start, end));
  const after = printable(source.slice(end, to)) + (to < lineEnd ? '...' : '');
  return { text: before + marked + after, indent: displayWidth(before), width: Math.max(1, displayWidth(marked)) };
}
