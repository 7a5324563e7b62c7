import { isAlias, isMap, isNode, isScalar, isSeq } from 'yaml';
import { MAX_PATH_LENGTH } from '../../ir/validate/shape.js';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import type { DiagnosticCode } from '../../source/diagnostic.js';
import type { Span } from '../../source/span.js';
import { closestName } from '../../source/suggest.js';

const MAX_PATH_PARTS = 12;

interface Document {
  readonly spanOf: (start: number, end: number) => Span;
  /** That of its errors. */
  readonly code: DiagnosticCode;
}

/** A node of a YAML file, which knows its place and its path for error messages. */
export class Cursor {
  private readonly depth: number;

  constructor(
    private readonly document: Document,
    readonly node: unknown,
    private readonly parent?: Cursor,
    private readonly key?: string | number,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
    if (this.depth > MAX_PATH_LENGTH + 1) this.fail('this is nested too deeply');
    if (isAlias(node)) this.fail('aliases are not allowed', 'write the value out');
    if (isNode(node) && node.tag) this.fail('tags are not allowed');
  }

  fail(problem: string, hint?: string): never {
    const path = this.path();
    throw new DesignError(errorAt(this.span(), this.document.code, path ? `${path}: ${problem}` : problem, { hint }));
  }

  /** The value of a scalar; `undefined` for a list or a map. */
  get scalar(): unknown {
    return isScalar(this.node) ? this.node.value : undefined;
  }

  get isList(): boolean {
    return isSeq(this.node);
  }

  get isMap(): boolean {
    return isMap(this.node);
  }

  items(): Cursor[] {
    if (!isSeq(this.node)) this.fail('expected a list');
    return this.node.items.map((item, index) => new Cursor(this.document, item, this, index));
  }

  /** The entries of a map. With `allowed`, any other key is an error. */
  entries(allowed?: readonly string[]): Map<string, Cursor> {
    if (!isMap(this.node)) this.fail('expected a map');
    const entries = new Map<string, Cursor>();
    for (const pair of this.node.items) {
      const place: Cursor = new Cursor(this.document, pair.key, this);
      const key = place.scalar;
      if (typeof key !== 'string') place.fail('expected a key that is a string');
      if (entries.has(key)) place.fail(`the key ${quote(key)} occurs twice`);
      if (allowed && !allowed.includes(key)) place.fail(`unknown key ${quote(key)}`, suggest(key, allowed));
      entries.set(key, new Cursor(this.document, pair.value, this, key));
    }
    return entries;
  }

  private span(): Span {
    const range = isNode(this.node) ? this.node.range : undefined;
    return range ? this.document.spanOf(range[0], range[1]) : (this.parent?.span() ?? this.document.spanOf(0, 0));
  }

  private path(): string {
    const parts = this.pathParts();
    if (parts.length > MAX_PATH_PARTS) parts.splice(MAX_PATH_PARTS / 2, parts.length - MAX_PATH_PARTS, '...');
    return parts.join('').replace(/^\./, '');
  }

  private pathParts(): string[] {
    const parts = this.parent?.pathParts() ?? [];
    const { key } = this;
    if (key !== undefined)
      parts.push(typeof key === 'number' ? `[${key}]` : `.${/^\w+$/.test(key) ? key : quote(key)}`);
    return parts;
  }
}

/** Text from the file, made safe and short enough for a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}...` : text);
}

export function suggest(word: string, choices: readonly string[]): string {
  const near = closestName(word, choices);
  return near ? `did you mean \`${near}\`?` : `the choices are ${choices.join(', ')}`;
}
