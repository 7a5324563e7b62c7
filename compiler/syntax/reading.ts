import { DesignError, errorAt } from '../source/diagnostic.js';
import { limitHint, type Limits } from '../source/limits.js';
import type { LineIndex } from '../source/lines.js';
import type { Span } from '../source/span.js';
import type { Body, Identifier, Node } from './ast.js';
import type { Match } from './matcher.js';

export interface Extent {
  readonly start: number;
  readonly end: number;
}

/** A statement whose node is built. It has none if it was faulty. */
export interface BuiltStatement extends Match {
  readonly node?: Node;
}

export interface Heredoc extends Extent {
  /** Each line of the body. It is matched as a `HeredocLine` unless the tag has single quotes. */
  readonly lines: readonly Match[];
  readonly raw: boolean;
}

/** What the functions that build nodes share. */
export class Reading {
  /** By the offset of the opening `<<~`. */
  readonly heredocs = new Map<number, Heredoc>();

  constructor(
    readonly source: string,
    readonly lines: LineIndex,
    readonly limits: Limits,
  ) {}

  text({ start, end }: Extent): string {
    return this.source.slice(start, end);
  }

  span({ start, end }: Extent): Span {
    // Error recovery may have added an `end` after the file's own text.
    const { length } = this.lines.file.text;
    return this.lines.span(Math.min(start, length), Math.min(end, length));
  }

  identifier(match: Match): Identifier {
    return { name: this.text(match), span: this.span(match) };
  }

  fail(where: Extent, message: string, hint?: string): never {
    throw new DesignError(errorAt(this.span(where), 'syntax', message, { hint }));
  }

  exceed(where: Extent, limit: keyof Limits, message: string): never {
    throw new DesignError(errorAt(this.span(where), 'limit', message, { hint: limitHint(limit) }));
  }

  /** Chains that nest in the tree, though not in the text, count against the same limit. */
  checkChain(length: number, where: Extent, what: string): void {
    if (length > this.limits.nesting)
      this.exceed(where, 'nesting', `more than ${this.limits.nesting} ${what} in a row`);
  }
}

export function child(match: Match, rule: Match['rule']): Match | undefined {
  return match.children.find((candidate) => candidate.rule === rule);
}

/** The members of the `Commas` or `Items` in a match. */
export function itemsOf(match: Match | undefined): readonly Match[] {
  if (!match) return [];
  return child(child(match, 'Items') ?? match, 'Commas')?.children ?? [];
}

/** The statements of the `Body` in a match. */
export function bodyOf(match: Match): Body {
  return statementsOf(child(match, 'Body')!);
}

export function statementsOf(body: Match): Body {
  const nodes: Node[] = [];
  for (const { node } of body.children as readonly BuiltStatement[]) if (node) nodes.push(node);
  return nodes;
}
