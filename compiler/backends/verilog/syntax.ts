import { spellHex } from '../../ir/bits.js';
import type { Annotation, Data } from '../../ir/design.js';
import type { Radix } from '../../ir/expression.js';
import { attributeText, lastOfEachKey } from '../hdl/annotations.js';
import { isComment, onOneLine } from '../hdl/comments.js';
import { append, fileText, indent, paragraphs } from '../hdl/layout.js';
import { escaped } from './identifiers.js';

export function verilogText(lines: readonly string[]): string {
  return fileText(lines, { comment: '//', escapes: true });
}

export function range(width: number): string {
  return width > 1 ? `[${width - 1}:0]` : '';
}

export function words(...parts: readonly string[]): string {
  return parts.reduce((text, part) => (text && part ? `${text} ${part}` : text || part), '');
}

/** Scanners have a limit on the length of one token. */
const MAX_LITERAL_BITS = 256;

const RADIX_LETTERS = { 2: 'b', 8: 'o', 10: 'd', 16: 'h' };

/** Without a radix, small numbers are decimal; large ones and masks are hexadecimal. */
export function literal(width: number, value: bigint, radix?: Radix): string {
  if (width === 1) return `1'b${value}`;
  if (radix && width <= MAX_LITERAL_BITS) {
    const length = radix === 10 ? 0 : Math.ceil(width / Math.log2(radix));
    return `${width}'${RADIX_LETTERS[radix]}${value.toString(radix).padStart(length, '0')}`;
  }
  if (value < 10n || (value <= 9999n && !looksLikeMask(value))) return `${width}'d${value}`;
  if (width <= MAX_LITERAL_BITS) return `${width}'h${spellHex(width, value)}`;
  const parts: string[] = [];
  for (let low = 0; low < width; low += MAX_LITERAL_BITS) {
    const size = Math.min(MAX_LITERAL_BITS, width - low);
    parts.push(literal(size, BigInt.asUintN(size, value >> BigInt(low))));
  }
  return `{${parts.reverse().join(', ')}}`;
}

function looksLikeMask(value: bigint): boolean {
  return value >= 127n && /^1+0*$/.test(value.toString(2));
}

/** The inside of a string, as UTF-8 bytes. */
export function escapeText(text: string): string {
  return Array.from(new TextEncoder().encode(text), (byte) => {
    const character = String.fromCharCode(byte);
    if (character === '\n') return '\\n';
    if (character === '\t') return '\\t';
    if (character === '"' || character === '\\') return `\\${character}`;
    return byte < 32 || byte > 126 || character === '`' ? `\\${byte.toString(8).padStart(3, '0')}` : character;
  }).join('');
}

export function integerLiteral(value: bigint): string {
  if (BigInt.asIntN(32, value) === value && value !== -(2n ** 31n)) return String(value);
  const magnitude = value < 0n ? -value : value;
  const width = Math.ceil((magnitude.toString(2).length + (value < 0n ? 1 : 0)) / 32) * 32;
  return value < 0n ? `-${width}'sd${magnitude}` : `${width}'d${value}`;
}

export function attributes(annotations: readonly Annotation[] | undefined): string {
  if (!annotations) return '';
  const key = (name: string): string => name.replace(/\W/g, '_').replace(/^$/, '_');
  const items = lastOfEachKey(annotations, key).map(
    (item) => `${escaped(key(item.key))} = ${attributeValue(item.value)}`,
  );
  return items.length > 0 ? `(* ${items.join(', ')} *)` : '';
}

function attributeValue(value: Data): string {
  // Tools take any string as true, even "false".
  if (value === false || value === null) return '0';
  if (typeof value === 'bigint') return integerLiteral(value);
  return `"${escapeText(attributeText(value))}"`;
}

export function block(head: string, body: readonly string[]): string[] {
  return [`${head} begin`].concat(indent(body), 'end');
}

export function ifChain(
  arms: readonly (readonly [string, readonly string[]])[],
  otherwise: readonly string[],
): string[] {
  const branches = arms.map(([condition, body], index) => ({ head: `${index ? 'else ' : ''}if (${condition})`, body }));
  if (otherwise.length > 0) branches.push({ head: 'else', body: otherwise });
  const short = branches.map(({ head, body }) => oneLiner(head, body));
  const lines: string[] = [];
  if (short.every((line) => line !== undefined)) {
    for (const line of short) append(lines, line);
    return lines;
  }
  for (const { head, body } of branches) {
    lines.push(`${lines.length > 0 ? 'end ' : ''}${head} begin`);
    append(lines, indent(body));
  }
  lines.push('end');
  return lines;
}

/** An inner `if` stays in `begin` and `end`, so that it cannot take an outer `else`. */
export function oneLiner(head: string, body: readonly string[]): string[] | undefined {
  return body.find((line) => !isComment(line))?.startsWith('if ') ? undefined : onOneLine(head, body);
}

export function ifDefined(macro: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [`\`ifdef ${macro}`, ...lines, '`endif'] : [];
}

/**
 * The branches that are taken where the code becomes hardware. In place of `SYNTHESIS`, Yosys defines `FORMAL` when it
 * reads a design for a proof, and Quartus defines `ALTERA_RESERVED_QIS`.
 */
export const HARDWARE_BRANCHES = ['`ifdef SYNTHESIS', '`elsif FORMAL', '`elsif ALTERA_RESERVED_QIS'];

/** `zeroStart` is only for a simulation that asks for it. */
export function simulationOnly(lines: readonly string[], zeroStart: readonly string[] = []): string[] {
  if (lines.length === 0 && zeroStart.length === 0) return [];
  const hardware = HARDWARE_BRANCHES.join(' ');
  if (lines.length === 0) return [`${hardware} \`elsif HDLC_ZERO_INIT`, ...zeroStart, '`endif'];
  return [`${hardware} \`else`, ...paragraphs([lines, ifDefined('HDLC_ZERO_INIT', zeroStart)]), '`endif'];
}

/** Tools recurse down a concatenation, so it stays short. */
const ZEROS_TOGETHER = 64;

export function zeroStarts(registers: readonly string[]): string[] {
  return Array.from({ length: Math.ceil(registers.length / ZEROS_TOGETHER) }, (_, index) => {
    const group = registers.slice(index * ZEROS_TOGETHER, (index + 1) * ZEROS_TOGETHER);
    return `initial ${group.length > 1 ? `{${group.join(', ')}}` : group[0]} = 0;`;
  });
}

/** A task that ends a simulation with a status other than 0, for which Verilog-2005 has no word. */
export function failingTask(name: string): string[] {
  const body = [
    '`ifdef __ICARUS__',
    '$finish_and_return(1);',
    '`elsif VERILATOR',
    '$stop;',
    '`else',
    '$fatal(1);',
    '`endif',
  ];
  return [`task ${name};`, ...indent(body), 'endtask'];
}

export function lintOff(rule: string): string {
  return `/* verilator lint_off ${rule} */`;
}

export function lintOn(rule: string): string {
  return `/* verilator lint_on ${rule} */`;
}
