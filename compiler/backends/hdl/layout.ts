const INDENT = '  ';
const LINE_WIDTH = 110;

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => (line ? INDENT + line : line));
}

/** Joins groups of lines with one blank line between those that are not empty. */
export function paragraphs(groups: readonly (readonly string[])[]): string[] {
  const lines: string[] = [];
  for (const group of groups) {
    if (lines.length > 0 && group.length > 0) lines.push('');
    append(lines, group);
  }
  return lines;
}

/** Unlike `push(...more)` it takes any number, and it is several times quicker than `flat` and `flatMap`. */
export function append(lines: string[], more: readonly string[]): void {
  for (let index = 0; index < more.length; index++) lines.push(more[index]);
}

/** Ends every item but the last with `separator`. */
export function separated(items: readonly string[], separator: string): string[] {
  return items.map((item, index) => (index < items.length - 1 ? item + separator : item));
}

/** Lines up the cells of a table, and leaves out the columns that are empty. */
export function columns(rows: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows)
    for (let index = 0; index < row.length; index++) widths[index] = Math.max(widths[index] ?? 0, row[index].length);
  const pad = (cell: string, index: number): string =>
    widths[index] ? `${cell.padEnd(Math.min(widths[index], 40))} ` : '';
  return rows.map((row) => row.map((cell, index) => (index < row.length - 1 ? pad(cell, index) : cell)).join(''));
}

export function fitsOnLine(text: string): boolean {
  return text.length <= LINE_WIDTH - 16;
}

export interface Syntax {
  readonly comment: string;
  /** Whether a backslash hides the next character of a string. */
  readonly escapes: boolean;
}

/** The text of a file, with its long lines wrapped. */
export function fileText(lines: readonly string[], syntax: Syntax): string {
  const wrapped = lines.map((line) => (line.length > LINE_WIDTH ? wrap(line, syntax) : line));
  wrapped.push('');
  return wrapped.join('\n');
}

interface Gap {
  readonly position: number;
  /** Lower is a better place to break. */
  readonly cost: number;
}

function wrap(line: string, syntax: Syntax): string {
  const start = line.length - line.trimStart().length;
  if (line.startsWith(syntax.comment, start) || line[start] === '`') return line;
  const margin = ' '.repeat(start + 4);
  const room = Math.max(LINE_WIDTH - margin.length, 60);
  const gaps = gapsOf(line, start, syntax);
  const pieces: string[] = [];
  let from = start;
  let next = 0;
  while (line.length - from > room && next < gaps.length) {
    let best = next;
    for (let index = next; index < gaps.length && gaps[index].position <= from + room; index++) {
      if (gaps[best].position < from + room / 3 || gaps[index].cost <= gaps[best].cost) best = index;
    }
    pieces.push(line.slice(from, gaps[best].position));
    from = gaps[best].position + 1;
    next = best + 1;
  }
  pieces.push(line.slice(from));
  return line.slice(0, start) + pieces.map((piece) => piece.trim()).join(`\n${margin}`);
}

/** The spaces outside strings. The best are in few brackets, and after a comma or before an operator. */
function gapsOf(line: string, start: number, syntax: Syntax): Gap[] {
  const gaps: Gap[] = [];
  let depth = 0;
  let quoted = false;
  for (let position = start; position < line.length; position++) {
    const character = line[position];
    if (quoted && syntax.escapes && character === '\\') position++;
    else if (character === '"') quoted = !quoted;
    else if (quoted) continue;
    else if (line.startsWith(` ${syntax.comment} `, position)) break;
    else if ('([{'.includes(character)) depth++;
    else if (')]}'.includes(character)) depth--;
    else if (character === ' ' && line[position + 1] !== ' ') {
      const natural = line[position - 1] === ',' || OPERATOR.test(line.slice(position + 1, position + 6));
      gaps.push({ position, cost: depth + (natural ? 0 : 100) });
    }
  }
  return gaps;
}

const OPERATOR = /^([-+*?:^]|&&?|\|\|?|and|or|xor|when|else) /;
