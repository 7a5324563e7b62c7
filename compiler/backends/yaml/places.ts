import type { Span } from '../../source/span.js';
import { convert, string } from './codec.js';
import type { Codec } from './codec.js';
import type { Cursor } from './cursor.js';

/** A file's name without its folder, which would tie the output to one machine, and without control characters. */
function plainName(path: string): string {
  return path.replace(/^.*[/\\]/s, '').replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, '_');
}

export const fileName: Codec<string> = convert(string, plainName, (name, cursor) =>
  name === plainName(name) && !/^\.*$/.test(name) ? name : cursor.fail('expected the name of a file, with no folder'),
);

/** The source is not at hand after loading, so a place has a line and a column but no extent. */
export const place: Codec<Span> = convert(
  string,
  ({ file, line, column }) => `${plainName(file)}:${line}:${column}`,
  (text, cursor: Cursor) => {
    const match = /^(.*):(\d{1,9}):(\d{1,9})$/.exec(text);
    if (!match || match[1] !== plainName(match[1])) cursor.fail('expected a place, such as counter.hdl:4:3');
    return { file: match[1], start: 0, end: 0, line: Number(match[2]), column: Number(match[3]) };
  },
);
