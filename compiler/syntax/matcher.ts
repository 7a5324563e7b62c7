import type { Rule } from './generated/rules.js';

/** A stretch of text that a rule of the grammar matched. */
export interface Match {
  readonly rule: Rule | 'punctuation';
  readonly start: number;
  readonly end: number;
  readonly children: readonly Match[];
}

export interface Opening {
  readonly rule: Rule;
  readonly start: number;
}

export type RuleFunction = (matcher: Matcher) => boolean;

export interface MatcherOptions {
  readonly maxDepth: number;
  /** Keeps keywords, brackets and line ends in the tree too. */
  readonly keepPunctuation?: boolean;
  /** May stand something smaller in for a finished statement, so that a long file never has a whole tree. */
  readonly onStatement?: (statement: Match) => Match;
  /** Told of comments, heredocs, strings and brackets of all kinds, perhaps more than once each. */
  readonly onWatched: (rule: Rule, start: number, end: number) => void;
}

export class TooDeep extends Error {
  constructor(readonly position: number) {
    super('nested too deeply');
  }
}

export const NO_CHILDREN: readonly Match[] = [];

/** A row of 128 for each set of ASCII characters, with a 1 for each member. */
export function startTable(sets: readonly string[]): Uint8Array {
  const table = new Uint8Array(sets.length * 128);
  sets.forEach((set, row) => {
    for (let index = 0; index < set.length; index++) table[row * 128 + set.charCodeAt(index)] = 1;
  });
  return table;
}

/** The state that the functions generated from the grammar work on. */
export class Matcher {
  position = 0;
  readonly codes: Uint16Array;
  readonly stack: Match[] = [];
  /** For each thing that the grammar can expect, the furthest place where it was missed. */
  readonly missedAt: number[] = [];
  /** The furthest of those places, and the constructs that had begun but could not go on there, innermost first. */
  furthest = 0;
  unfinished: Opening[] = [];
  /** Statements that have begun and not ended. */
  openStatements = 0;
  private depth = 0;
  // Statements are all that the grammar can try twice at every level of nesting.
  private readonly statements = new Map<number, Match | undefined>();

  constructor(
    text: string,
    private readonly options: MatcherOptions,
  ) {
    this.codes = new Uint16Array(text.length);
    for (let index = 0; index < text.length; index++) this.codes[index] = text.charCodeAt(index);
  }

  /** Matches one rule at `start`. It may be called while another match is under way. */
  match(rule: RuleFunction, start: number): Match | undefined {
    const resume = this.position;
    this.position = start;
    const found = rule(this) ? this.stack.pop() : undefined;
    this.position = resume;
    return found;
  }

  back(position: number, height: number): true {
    this.position = position;
    while (this.stack.length > height) this.stack.pop();
    return true;
  }

  miss(expectation: number, position: number): false {
    if (!(this.missedAt[expectation] >= position)) this.missedAt[expectation] = position;
    if (position > this.furthest) {
      this.furthest = position;
      if (this.unfinished.length > 0) this.unfinished = [];
    }
    this.position = position;
    return false;
  }

  abandon(rule: Rule, start: number): false {
    if (this.position > start) this.unfinished.push({ rule, start });
    return false;
  }

  token(rule: Rule, start: number): true {
    this.stack.push({ rule, start, end: this.position, children: NO_CHILDREN });
    return true;
  }

  punctuation(start: number): true {
    if (this.options.keepPunctuation && this.position > start)
      this.stack.push({ rule: 'punctuation', start, end: this.position, children: NO_CHILDREN });
    return true;
  }

  node(rule: Rule, start: number, height: number): true {
    const children = this.stack.splice(height);
    this.stack.push({ rule, start, end: this.position, children });
    return true;
  }

  /** Like `node`, but a lone child stands for itself. */
  wrapper(rule: Rule, start: number, height: number): true {
    return this.stack.length === height + 1 || this.node(rule, start, height);
  }

  watch(rule: Rule, start: number): true {
    this.options.onWatched(rule, start, this.position);
    return true;
  }

  nested(rule: RuleFunction): boolean {
    if (this.depth > this.options.maxDepth) throw new TooDeep(this.position);
    this.depth++;
    const matched = rule(this);
    this.depth--;
    return matched;
  }

  statement(rule: RuleFunction): boolean {
    const start = this.position;
    if (!this.statements.has(start)) {
      if (this.openStatements === 0) this.statements.clear();
      if (this.openStatements++ > this.options.maxDepth) throw new TooDeep(start);
      const found = this.match(rule, start);
      this.openStatements--;
      this.statements.set(start, found && (this.options.onStatement?.(found) ?? found));
    }
    const known = this.statements.get(start);
    if (!known) return false;
    this.stack.push(known);
    this.position = known.end;
    return true;
  }
}
