import type { PayloadField, PayloadText } from '../../compiler/backends/software/program.js';
import { digitsOf } from '../../compiler/ir/digits.js';
import type { PrintedLine } from './result.js';
import { readBits } from './words.js';

/** Text, and the bytes of `x.char` that are not ASCII. */
type Piece = string | number;

export function formatLine(format: PayloadText, payload: Int32Array, origin: PrintedLine['origin']): PrintedLine {
  const pieces = piecesOf(format, payload);
  if (pieces.every((piece) => typeof piece === 'string')) return { text: pieces.join(''), origin };
  return lineOf(bytesOf(pieces), origin);
}

export function formatBytes(format: PayloadText, payload: Int32Array): Uint8Array {
  return bytesOf(piecesOf(format, payload));
}

function bytesOf(pieces: readonly Piece[]): Buffer {
  if (pieces.every((piece) => typeof piece === 'string')) return Buffer.from(pieces.join(''));
  return Buffer.concat(pieces.map((piece) => (typeof piece === 'string' ? Buffer.from(piece) : Buffer.of(piece))));
}

export function lineOf(bytes: Buffer, origin: PrintedLine['origin']): PrintedLine {
  const text = bytes.toString();
  return bytes.equals(Buffer.from(text)) ? { text, origin } : { text, bytes: new Uint8Array(bytes), origin };
}

export function formatText(format: PayloadText, payload: Int32Array): string {
  return formatLine(format, payload, 'test').text;
}

function piecesOf(format: PayloadText, payload: Int32Array): Piece[] {
  const read = ({ offset, width }: PayloadField): bigint => readBits(payload, offset, width);
  return format.flatMap((part) => {
    if (typeof part === 'string') return part;
    const value = read(part.value);
    switch (part.format) {
      case 'decimal':
      case 'hex':
      case 'bin':
        return digitsOf(part, value);
      case 'char':
        return value < 128n ? String.fromCharCode(Number(value)) : Number(value);
      case 'choice':
        return piecesOf(part.options.find((option) => option.value === value)?.text ?? part.otherwise, payload);
    }
  });
}
