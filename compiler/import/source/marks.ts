/**
 * For `--coverage`, starts each `always` block, arm and loop body with a `$display` that the translator turns into marks.
 * Yosys keeps no place for an assignment and drops the arms that do nothing, but it keeps these, with their conditions.
 */
import type { Point } from '../../ir/coverage.js';
import type { Span } from '../../source/span.js';
import { MARK } from './adapt.js';
import type { ModuleText } from './modules.js';
import { ALWAYS, isName } from './tokens.js';
import type { Tokens } from './tokens.js';

export const COUNT_TASK = 'count';

/** Statements that always run together. */
export interface CountedBlock {
  readonly points: Point[];
  /** Yosys takes the outermost `if` for an asynchronous reset, if there is one, and drops its first arm. */
  readonly place: 'outermost' | 'first arm' | 'other';
}

/** Changes a module's stretch of `words`, and adds to `blocks`, whose positions the `$display`s print. */
export function markBlocks({ tokens, start, end }: ModuleText, words: string[], blocks: CountedBlock[]): void {
  const marker = new Marker(tokens, words, blocks);
  for (let at = start; at < end; at++) {
    if (!ALWAYS.test(words[at])) continue;
    marker.block(tokens.words[at + 1] === '@' ? tokens.after(at + 2) : at + 1, 'outermost');
  }
}

class Marker {
  constructor(
    private readonly tokens: Tokens,
    private readonly words: string[],
    private readonly blocks: CountedBlock[],
  ) {}

  /** Gives the index after the statement. */
  block(start: number, place: CountedBlock['place'], arm?: Point): number {
    const block = { points: arm ? [arm] : [], place };
    const end = this.tokens.statementEnd(start);
    this.statement(start, block);
    this.words[start] = `begin ${this.display(block)} ${this.words[start]}`;
    this.words[end - 1] += ' end';
    return end;
  }

  private display(block: CountedBlock): string {
    return `$display("${MARK}${COUNT_TASK} ${this.blocks.push(block) - 1}");`;
  }

  private statement(start: number, block: CountedBlock): void {
    const { tokens } = this;
    const word = tokens.words[start];
    if (word === 'begin') {
      const close = tokens.after(start) - 1;
      for (let at = tokens.afterLabel(start + 1); at < close; at = tokens.statementEnd(at)) this.statement(at, block);
      return;
    }
    if (/^(unique0?|priority)$/.test(word)) return this.statement(start + 1, block);
    if (isName(word) && tokens.words[start + 1] === ':') return this.statement(start + 2, block);
    const at = this.span(start, tokens.statementEnd(start));
    const isDeclaration = /^(reg|logic|bit|byte|int|integer|automatic|static|localparam|parameter)$/.test(word);
    if (!at || word === ';' || isDeclaration) return;
    block.points.push({ kind: 'statement', at });
    const inner = block.place === 'first arm' ? block.place : 'other';
    if (word === 'if') this.chain(start, at, block.place === 'outermost' ? 'first arm' : inner, inner);
    else if (/^case[xz]?$/.test(word)) this.items(start, at, inner);
    else if (word === 'for' || word === 'repeat') this.block(tokens.after(start + 1), inner);
  }

  private chain(start: number, at: Span, first: CountedBlock['place'], others: CountedBlock['place']): void {
    const { tokens } = this;
    for (let [head, index] = [start, 0]; ; index++) {
      const body = tokens.after(head + 1);
      const part = this.span(head + 1, body);
      const label = index === 0 ? 'if' : 'else if';
      const end = this.block(body, index === 0 ? first : others, { kind: 'branch', at, index, label, part });
      const otherwise: Point = { kind: 'branch', at, index: index + 1, label: 'else' };
      if (tokens.words[end] !== 'else') {
        this.words[end - 1] += ` else ${this.display({ points: [otherwise], place: others })}`;
        return;
      }
      head = end + 1;
      if (tokens.words[head] === 'if') continue;
      this.block(head, others, { ...otherwise, part: tokens.span(end) });
      return;
    }
  }

  private items(start: number, at: Span, place: CountedBlock['place']): void {
    const { tokens } = this;
    const close = tokens.after(start) - 1;
    let [hasDefault, index] = [false, 0];
    for (let item = tokens.after(start + 1); item < close; index++) {
      const isDefault = tokens.words[item] === 'default';
      const body = isDefault && tokens.words[item + 1] !== ':' ? item + 1 : this.colonAfter(item) + 1;
      const part = this.span(item, Math.max(item + 1, body - 1));
      hasDefault ||= isDefault;
      item = this.block(body, place, { kind: 'branch', at, index, label: isDefault ? 'default' : 'case', part });
    }
    if (hasDefault) return;
    const points: Point[] = [{ kind: 'branch', at, index, label: 'default' }];
    this.words[close] = `default: ${this.display({ points, place })} ${this.words[close]}`;
  }

  /** The colon that ends an item's values, which may have `? :` in them. */
  private colonAfter(start: number): number {
    const found = this.tokens.find(start, ':', '?');
    return this.tokens.words[found] === '?' ? this.colonAfter(this.colonAfter(found + 1) + 1) : found;
  }

  private span(start: number, end: number): Span | undefined {
    const { listing, starts, words } = this.tokens;
    return end <= words.length ? listing.span(starts[start], starts[end - 1] + words[end - 1].length) : undefined;
  }
}
