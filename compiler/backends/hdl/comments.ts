// Users' comments, as text that no tool will act on.
import type { Enum, Module } from '../../ir/design.js';
import type { EnumLabel } from '../../ir/expression.js';
import type { Commented, Statement } from '../../ir/statement.js';
import { fitsOnLine, paragraphs } from './layout.js';
import { banner } from './naming.js';

/** Verilog's or VHDL's. */
export type CommentMark = '//' | '--';

/** Up to 120 characters that end at a space, or else any 120. Scanners have a limit on the length of a token. */
const PIECE = /.{1,120}(?: |$)|.{1,120}/gu;

/** The first words by which tools know that a comment is meant for them. */
const ADDRESSEE =
  /^\W*(verilator|verilog_|verible|synopsys|synthesis|synplify|pragma|cadence|ambit|exemplar|altera|xilinx|mentor|lattice|spyglass|lint|leda|slang|surefire|coverage|vcs|psl|sva|rtl_|vhdl_|vsg_|dc_|ri\b|0in|tmrg|\$[as]\b)/i;
/** Some tools find these anywhere in a comment. */
const SWITCH = /(translate|synthesis|lint|coverage|comp|tracing)[_ ](off|on)\b|(full|parallel)_(case)/gi;

export function commentLines(mark: CommentMark, comment: string | undefined): string[] {
  if (comment === undefined) return [];
  return comment.split('\n').flatMap((line) => {
    const pieces = printable(mark, line).match(PIECE) ?? [''];
    return pieces.map((piece) => `${mark} ${inert(piece.trimEnd())}`.trimEnd());
  });
}

/** Some control characters end a line, and VHDL's tools take the bytes of UTF-8 for those. */
function printable(mark: CommentMark, line: string): string {
  // The pattern below takes a millisecond to build, and every file starts with a comment.
  if (/^[ -~]*$/.test(line)) return line;
  const plain = line.replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, ' ');
  if (mark === '//') return plain;
  return plain.replace(
    /[^ -~]/gu,
    (other) => `<U+${other.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}>`,
  );
}

/** A preprocessor may turn the comment into one between brackets, and joins a line that ends in a backslash to the next. */
function inert(text: string): string {
  const safe = text
    .replace(SWITCH, (words) => words.replace(/[_ ]/, '-'))
    .replace(/\*(?=\/)|\/(?=\*)/g, '$& ')
    .replace(/\\$/, '\\.');
  return ADDRESSEE.test(safe) ? `Note: ${safe.trimStart()}` : safe;
}

export function isComment(line: string): boolean {
  return line.startsWith('// ') || line === '//' || line.startsWith('-- ') || line === '--';
}

/** Code after its comment. Without code there is nothing to speak of. */
export function commented(mark: CommentMark, { comment }: Commented, code: string[]): string[] {
  return comment === undefined || code.length === 0 ? code : [...commentLines(mark, comment), ...code];
}

/** What has the comment that goes above a statement. */
export function headOf(statement: Statement): Commented {
  if (statement.kind === 'if') return statement.arms[0];
  return statement.kind === 'print' || statement.kind === 'check' ? {} : statement;
}

/** A body of one statement on the line of its head. Comments move above that, so that they change no code. */
export function onOneLine(head: string, body: readonly string[]): string[] | undefined {
  if (body.length === 1 && !isComment(body[0])) return fitsOnLine(head + body[0]) ? [`${head} ${body[0]}`] : undefined;
  const code = body.filter((line) => !isComment(line));
  return code.length === 1 && fitsOnLine(head + code[0])
    ? [...body.filter(isComment), `${head} ${code[0]}`]
    : undefined;
}

/** A line for each item. A comment goes at its end if that is too short to be wrapped, and else above it. */
export function commentedTable(mark: CommentMark, items: readonly Commented[], lines: string[]): string[] {
  if (items.every(({ comment }) => comment === undefined)) return lines;
  const column = lines.reduce((widest, line) => Math.max(widest, line.length), 0);
  return lines.flatMap((line, index) => {
    const comment = commentLines(mark, items[index].comment);
    const beside = `${line.padEnd(column)}  ${comment[0]}`;
    return comment.length === 1 && fitsOnLine(beside) ? [beside] : [...comment, line];
  });
}

export function memberComment(enums: readonly Enum[], label: EnumLabel): Commented {
  return enums.find(({ name }) => name === label.enum)?.comments?.find(({ member }) => member === label.member) ?? {};
}

/** How a module's file begins. */
export function fileHeading(mark: CommentMark, module: Module): string[] {
  return paragraphs([[`${mark} ${banner(module)}`], commentLines(mark, module.fileComment)]);
}
