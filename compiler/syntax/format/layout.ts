// The formatter's layout: this file decides where each token goes, and `page.ts` writes it down with the comments
// between. It walks the grammar's match rather than the syntax tree, which has lost the punctuation.
import { CLOSERS } from '../closers.js';
import type { Match } from '../matcher.js';
import type { Reading } from '../reading.js';
import { INDENT, Page, type TokenPlacement } from './page.js';

const CALL_BRACKETS = ['Arguments', 'Index', 'Parameters', 'TypedParameters'];
const DIVIDERS = ['Elsif', 'Else', 'When'];

function isLeaf({ rule, children, start, end }: Match): boolean {
  return rule === 'QuotedString' || (children.length === 0 && end > start);
}

/** Decides the spaces and the indentation of every token. The line breaks are the author's. */
class Layout {
  readonly page: Page;

  constructor(private readonly reading: Reading) {
    this.page = new Page(reading);
  }

  /** `first` places the match's first token, and `rest` is the indentation of its later lines. */
  walk(match: Match, first: TokenPlacement, rest: number, parent?: Match): void {
    const closer = CLOSERS[match.rule];
    if (isLeaf(match)) this.leaf(match, first, parent);
    else if (match.rule === 'Body' || match.rule === 'Members') this.each(match, rest, rest + INDENT);
    else if (closer === 'end' || match.rule === 'BraceBlock') this.block(match, first);
    else if (closer) this.brackets(match, first);
    else {
      let base = this.page.base;
      match.children.forEach((part, index) => {
        // The block of a `test` hangs from the keyword, however many lines the arguments took.
        if (index > 0 && match.rule === 'CommandForm_block') this.page.base = base;
        this.walk(part, index === 0 ? first : { indent: rest }, rest, match);
        if (index === 0) base = this.page.base;
      });
    }
  }

  private each(match: Match, indent: number, rest: number): void {
    for (const part of match.children) this.walk(part, { indent }, rest, match);
  }

  private leaf(token: Match, placement: TokenPlacement, parent?: Match): void {
    const text = token.rule === 'punctuation' || token.rule === 'binaryOperator' ? this.reading.text(token).trim() : '';
    const joins = text.startsWith('.');
    const endsRange = token.rule === 'openEnd' || token.rule === 'lastDots';
    if (joins || endsRange || text === ',' || text === ';' || (text.endsWith(':') && parent?.rule !== 'Conditional'))
      this.page.glue();
    this.page.put(token, placement);
    const namesRest = token.rule === 'star' && token.end < parent!.end;
    if (joins || namesRest || ['unaryOperator', 'splat', 'openStart'].includes(token.rule)) this.page.glue();
  }

  /** Items line up with the first if that shares the opening bracket's line, and are indented otherwise. */
  private brackets(match: Match, first: TokenPlacement): void {
    const { page } = this;
    const [opener, inside, closer] = match.children;
    if (CALL_BRACKETS.includes(match.rule)) page.glue();
    page.put(opener, first);
    page.glue();
    const { base } = page;
    const hangs = /^[ \t]*[^\s#\\]/.test(this.reading.source.slice(opener.end, inside.start + 1));
    const indent = hangs ? page.column : base + INDENT;
    if (inside.rule !== 'Items' && inside.rule !== 'Body') this.walk(inside, { indent }, indent);
    else if (inside.rule === 'Body') this.each(inside, indent, indent);
    else
      for (const part of inside.children)
        this.each(part.rule === 'Commas' ? part : { ...inside, children: [part] }, indent, indent + INDENT);
    page.glue();
    page.put(closer, { indent: base, inner: indent });
    page.base = base;
  }

  /** The parts of an `if` or a `case` line up with its keyword; a block's body hangs from the line that opens it. */
  private block(match: Match, first: TokenPlacement): void {
    const { page } = this;
    const [opener, ...parts] = match.children;
    const column = page.put(opener, first);
    const outer = page.base;
    const base = match.rule.endsWith('Block') ? outer : column;
    if (/^\{[ \t]*\}$/.test(this.reading.text(match))) page.glue();
    this.blockParts(match, parts, base, page.column + 1);
    page.base = outer;
  }

  /** `head` is where the further lines of a condition go. */
  private blockParts(match: Match, parts: readonly Match[], base: number, head: number): void {
    const inner = base + INDENT;
    for (const part of parts) {
      const text = part.rule === 'punctuation' ? this.reading.text(part) : '';
      if (DIVIDERS.includes(part.rule)) {
        const isFirstWhen = part.rule === 'When' && parts.find(({ rule }) => rule === 'When') === part;
        this.page.put(part.children[0], { indent: base, inner: isFirstWhen ? base : inner, divides: true });
        this.blockParts(part, part.children.slice(1), base, this.page.column + 1);
      } else if (part.rule === 'Arm' || part.rule === 'DefBody') this.blockParts(part, part.children, base, head);
      else if (text === 'end' || text === '}') this.page.put(part, { indent: base, inner });
      else if (['Body', 'Members', 'BlockParameters', 'Options', 'Default'].includes(part.rule))
        this.walk(part, { indent: inner }, inner, match);
      else this.walk(part, { indent: text === 'then' ? base : head }, head, match);
    }
  }
}

export function layOut(reading: Reading, program: Match): string {
  const layout = new Layout(reading);
  layout.walk(program.children[0], { indent: 0 }, 0);
  return layout.page.finish();
}
