import { limbCount } from '../program.js';
import type { PayloadField, InstanceLayout } from '../program.js';
import { scopePaths } from '../standalone/messages.js';
import type { MessagePart } from '../standalone/messages.js';
import { limbsOf } from '../words.js';
import { indent } from '../../hdl/layout.js';
import { literal } from './print.js';
import { cFunction } from './source.js';
import type { CSource } from './source.js';

/** C99 promises string literals of only 4095 bytes. */
const MAX_LITERAL_BYTES = 2000;

interface Written {
  readonly code: string[];
  /** The most bytes that the code can add. */
  readonly size: number;
}

/** Writes code that puts text together in the model, and finds how much room that needs. */
export class CMessages {
  /** Bytes for the longest line, and words for the longest number. */
  readonly room = { line: 1, number: 1 };
  private scopes?: Written;

  constructor(
    private readonly source: CSource,
    private readonly top: InstanceLayout,
  ) {}

  /** Statements that deliver a message whose payload is `p`. */
  deliver(message: readonly MessagePart[], isFailure: boolean): string[] {
    const { code, size } = this.parts(message);
    this.room.line = Math.max(this.room.line, size + 1);
    return [...code, `${this.source.helper('deliver')}(self, ${Number(isFailure)});`];
  }

  /** Statements that put strings one after another in the line, and point a variable at each. */
  strings(texts: ReadonlyMap<string, readonly MessagePart[]>): string[] {
    if (texts.size === 0) return [];
    const written = [...texts].map(([name, text]) => ({ name, ...this.parts([...text, '\0']) }));
    this.room.line = Math.max(
      this.room.line,
      written.reduce((sum, { size }) => sum + size, 0),
    );
    const point = (name: string): string => `${name} = self->hdlc.line + self->hdlc.length;`;
    return [...written.flatMap(({ name, code }) => [point(name), ...code]), 'self->hdlc.length = 0;'];
  }

  definitions(): string[] {
    const { source, scopes } = this;
    return scopes
      ? [cFunction(`static void ${source.own('scope')}(${source.type} *self, uint32_t base)`, scopes.code)]
      : [];
  }

  private parts(parts: readonly MessagePart[]): Written {
    const written = parts.map((part) => this.part(part));
    return { code: written.flatMap(({ code }) => code), size: written.reduce((sum, { size }) => sum + size, 0) };
  }

  private part(part: MessagePart): Written {
    const { source } = this;
    if (typeof part === 'string') return this.text(part);
    const { offset, width } = part.value;
    switch (part.format) {
      case 'decimal': {
        const scaled = width + 3 * Math.abs(part.fraction);
        this.room.number = Math.max(this.room.number, limbCount(scaled));
        const call = `${source.helper('decimal')}(self, p + ${offset}, ${width}, ${Number(part.signed)}, ${part.fraction});`;
        return { code: [call], size: Math.ceil(width / 3) + Math.abs(part.fraction) + 3 };
      }
      case 'hex':
      case 'bin': {
        const bits = part.format === 'hex' ? 4 : 1;
        return {
          code: [`${source.helper('digits')}(self, p + ${offset}, ${width}, ${bits});`],
          size: Math.ceil(width / bits),
        };
      }
      case 'char':
        return { code: [`self->hdlc.line[self->hdlc.length++] = (char)p[${offset}];`], size: 1 };
      case 'choice': {
        const options = new Map(part.options.toReversed().map(({ value, text }) => [value, text]));
        const arms = [...options].reverse().map(([value, text]) => [value, this.parts(text)] as const);
        const otherwise = this.parts(part.otherwise);
        return width <= 32 ? switched(`p[${offset}]`, arms, otherwise) : chained(part.value, arms, otherwise);
      }
      case 'scope': {
        const paths = this.scopes ? [] : [...scopePaths(this.top)];
        const arms = paths.map(([base, path]) => [BigInt(base), this.text(path)] as const);
        this.scopes ??= switched('base', arms, this.parts([]));
        return { code: [`${source.own('scope')}(self, p[${offset}]);`], size: this.scopes.size };
      }
    }
  }

  private text(text: string): Written {
    const bytes = new TextEncoder().encode(text);
    const code: string[] = [];
    for (let first = 0; first < bytes.length; first += MAX_LITERAL_BYTES) {
      const some = bytes.subarray(first, first + MAX_LITERAL_BYTES);
      code.push(`${this.source.helper('text')}(self, "${Array.from(some, escaped).join('')}", ${some.length});`);
    }
    return { code, size: bytes.length };
  }
}

type Arms = readonly (readonly [value: bigint, text: Written])[];

function longest(arms: Arms, otherwise: Written): number {
  return arms.reduce((most, [, { size }]) => Math.max(most, size), otherwise.size);
}

function switched(subject: string, arms: Arms, otherwise: Written): Written {
  const cases = arms.flatMap(([value, { code }]) => [
    `case ${literal(Number(value))}:`,
    ...indent([...code, 'break;']),
  ]);
  const code = [`switch (${subject}) {`, ...cases, 'default:', ...indent([...otherwise.code, 'break;']), '}'];
  return { code, size: longest(arms, otherwise) };
}

function chained({ offset, width }: PayloadField, arms: Arms, otherwise: Written): Written {
  const cases = arms.flatMap(([value, { code }]) => {
    const tests = limbsOf(value, limbCount(width)).map((word, limb) => `p[${offset + limb}] == ${literal(word)}`);
    return [`if (${tests.join(' && ')}) {`, ...indent([...code, 'break;']), '}'];
  });
  return { code: ['do {', ...indent([...cases, ...otherwise.code]), '} while (0);'], size: longest(arms, otherwise) };
}

/** A question mark could begin a trigraph. */
function escaped(byte: number): string {
  const character = String.fromCharCode(byte);
  if ('"\\?'.includes(character)) return `\\${character}`;
  if (character === '\n') return '\\n';
  return byte >= 32 && byte < 127 ? character : `\\${byte.toString(8).padStart(3, '0')}`;
}
