// Turns an Ohm grammar into plain functions over compiler/syntax/matcher.ts. Ohm's own interpreter memoises every
// rule at every position, which costs kilobytes for each byte of source; these functions accept the same texts.
import { grammar as loadGrammar, pexprs } from 'ohm-js';

/** The parts of Ohm's parsing expressions that its typings leave out. */
interface Expression {
  readonly terms: Expression[];
  readonly factors: Expression[];
  readonly expr: Expression;
  readonly args: Expression[];
  readonly ruleName: string;
  readonly obj: string;
  readonly from: string;
  readonly to: string;
  substituteParams(args: Expression[]): Expression;
  toString(): string;
}

type Rules = Record<string, { readonly body: Expression; readonly description?: string }>;

/** What the matcher does for particular rules. */
export interface Treatment {
  readonly entries: readonly string[];
  readonly statement: string;
  readonly nesting: readonly string[];
  readonly wrappers: readonly string[];
  readonly watched: readonly string[];
}

interface Context {
  readonly skipsSpaces: boolean;
  /** Whether matches join the tree and misses are noted. */
  readonly records: boolean;
  readonly locals: string[];
}

/** How a match of a lexical expression can begin. */
interface Start {
  readonly characters: string;
  readonly mayBeEmpty: boolean;
}

const ASCII = String.fromCharCode(...Array(128).keys());

/** The table knows only the low seven bits of a character, so any entry may stand for one past ASCII. */
function startBetween(low: string, high: string): Start {
  const characters = ASCII.includes(high) ? ASCII.slice(low.charCodeAt(0), high.charCodeAt(0) + 1) : ASCII;
  return { characters, mayBeEmpty: false };
}

function either(starts: readonly Start[]): Start {
  return {
    characters: starts.map(({ characters }) => characters).join(''),
    mayBeEmpty: starts.some(({ mayBeEmpty }) => mayBeEmpty),
  };
}

const OHM = pexprs as unknown as Record<string, unknown>;

function is(expression: Expression, kind: string): boolean {
  return expression instanceof (OHM[kind] as new () => object);
}

function isSyntactic(ruleName: string): boolean {
  return /^[A-Z]/.test(ruleName);
}

function local(context: Context): string {
  const name = `v${context.locals.length}`;
  context.locals.push(name);
  return name;
}

class GrammarCompiler {
  private readonly functions: string[] = [];
  private readonly names = new Map<string, string>();
  private readonly expectations: string[] = [];
  /** Each set holds the characters that can start some lexical rule. */
  private readonly starts: string[] = [];
  private loops = 0;

  constructor(
    private readonly rules: Rules,
    private readonly treatment: Treatment,
  ) {}

  compile(): string {
    const entries = this.treatment.entries.map((name) => `${name}: ${this.rule(name, [])}`);
    const ruleNames = Object.keys(this.rules).map((name) => `'${name}'`);
    return [
      '// Generated from grammar/hdl.ohm by `npm run generate`.',
      "import { startTable, type Matcher } from '../matcher.js';",
      `export type Rule = ${ruleNames.join(' | ')};`,
      `export const EXPECTATIONS: readonly string[] = ${JSON.stringify(this.expectations)};`,
      `export const KEYWORDS: readonly string[] = ${JSON.stringify(this.wordsIn(Object.keys(this.rules)))};`,
      `export const RESERVED_WORDS: readonly string[] = ${JSON.stringify(this.wordsIn(['reserved']))};`,
      `export const ENTRIES = { ${entries.join(', ')} };`,
      `const STARTS = startTable(${JSON.stringify(this.starts)});`,
      ...this.functions,
      '',
    ].join('\n');
  }

  /** The words of two letters or more that these rules spell out. */
  private wordsIn(ruleNames: readonly string[]): string[] {
    const text = ruleNames.map((name) => this.rules[name].body.toString()).join(' ');
    return [...new Set(text.match(/(?<=")[a-z_]{2,}(?=")/g))];
  }

  /** The function for a rule. A rule with parameters gets one for each list of arguments. */
  private rule(ruleName: string, args: Expression[]): string {
    const key = `${ruleName}<${args.join(',')}>`;
    const known = this.names.get(key);
    if (known) return known;
    const name = `${ruleName}_${this.names.size}`;
    this.names.set(key, name);

    const syntactic = isSyntactic(ruleName);
    const body = this.rules[ruleName].body.substituteParams(args);
    const context: Context = { skipsSpaces: syntactic, records: syntactic, locals: [] };
    const [start, height] = [local(context), local(context)];
    const steps = [this.expression(body, context)];
    if (this.treatment.watched.includes(ruleName)) steps.push(`m.watch('${ruleName}', ${start})`);
    // A rule that only chooses among others leaves no node of its own.
    if (syntactic && !is(body, 'Alt') && !is(body, 'Apply')) {
      const make = this.treatment.wrappers.includes(ruleName) ? 'wrapper' : 'node';
      steps.push(`m.${make}('${ruleName}', ${start}, ${height})`);
    }
    const abandon = this.treatment.watched.includes(ruleName) ? `m.abandon('${ruleName}', ${start}) || ` : '';
    const code = syntactic
      ? `${start} = m.position; ${height} = m.stack.length; return ${steps.join(' && ')} || ${abandon}!m.back(${start}, ${height});`
      : `${start} = m.position; return ${steps.join(' && ')};`;
    this.define(name, context, code);
    return name;
  }

  private define(name: string, context: Context, code: string): void {
    const locals = context.locals.map((variable) => `${variable} = 0`).join(', ');
    this.functions.push(`function ${name}(m: Matcher): boolean { let ${locals}; ${code} }`);
  }

  /** Code that saves the matcher's place, and code, always true, that returns to it. */
  private checkpoint(context: Context): { save: string; restore: string } {
    const position = local(context);
    if (!context.records) return { save: `${position} = m.position`, restore: `(m.position = ${position}) >= 0` };
    const height = local(context);
    return {
      save: `${position} = m.position, ${height} = m.stack.length`,
      restore: `m.back(${position}, ${height})`,
    };
  }

  /** A condition that matches the expression. When it is false, the caller restores the matcher's place. */
  private expression(expression: Expression, context: Context): string {
    if (is(expression, 'Seq'))
      return `(${expression.factors.map((factor) => this.expression(factor, context)).join(' && ')})`;
    if (is(expression, 'Lex')) return this.expression(expression.expr, { ...context, skipsSpaces: false });
    if (is(expression, 'Star') || is(expression, 'Plus')) return this.loop(expression, context);
    if (!['Alt', 'Opt', 'Not', 'Lookahead'].some((kind) => is(expression, kind))) return this.atom(expression, context);

    const { save, restore } = this.checkpoint(context);
    if (is(expression, 'Alt'))
      return `(${save}, ${expression.terms.map((term) => this.expression(term, context)).join(` || ${restore} && `)})`;
    if (is(expression, 'Not'))
      return `(${save}, !${this.expression(expression.expr, { ...context, records: false })} && ${restore})`;
    return `(${save}, ${this.expression(expression.expr, context)} ${is(expression, 'Opt') ? '||' : '&&'} ${restore})`;
  }

  private loop(expression: Expression, outer: Context): string {
    const name = `repeat_${this.loops++}`;
    const context = { ...outer, locals: [] };
    const { save, restore } = this.checkpoint(context);
    const count = local(context);
    const enough = is(expression, 'Plus') ? ` && ${count} > 0` : '';
    const item = this.expression(expression.expr, context);
    this.define(name, context, `while (${save}, ${item}) ${count}++; return ${restore}${enough};`);
    return `${name}(m)`;
  }

  private atom(expression: Expression, context: Context): string {
    const skip = context.skipsSpaces ? `${this.skip()} && ` : '';
    const ruleName = is(expression, 'Apply') ? expression.ruleName : undefined;
    if (ruleName === 'applySyntactic')
      return `(${this.expression(expression.args[0], { ...context, skipsSpaces: true })} && ${this.skip()})`;
    if (ruleName && isSyntactic(ruleName)) {
      const rule = this.rule(ruleName, expression.args);
      if (ruleName === this.treatment.statement) return `(${skip}m.statement(${rule}))`;
      return this.treatment.nesting.includes(ruleName) ? `(${skip}m.nested(${rule}))` : `(${skip}${rule}(m))`;
    }

    const test = this.characters(expression);
    if (!context.records) return `(${skip}${test})`;
    const start = local(context);
    const isToken = ruleName && Object.hasOwn(this.rules, ruleName) && this.rules[ruleName].description;
    const keep = isToken ? `m.token('${ruleName}', ${start})` : `m.punctuation(${start})`;
    return `(${skip}(${start} = m.position, ${test} ? ${keep} : m.miss(${this.expectation(expression)}, ${start})))`;
  }

  private skip(): string {
    return `(!(${this.mayStart(this.rules.space.body)}) || ${this.rule('spaces', [])}(m))`;
  }

  /** A condition that saves most calls of a lexical rule, since most fail at their first character. */
  private mayStart(expression: Expression): string | undefined {
    const { characters, mayBeEmpty } = this.startOf(expression);
    if (mayBeEmpty) return undefined;
    const set = [...new Set(characters)].sort().join('');
    if (!this.starts.includes(set)) this.starts.push(set);
    return `STARTS[${this.starts.indexOf(set) * ASCII.length} + (m.codes[m.position] & ${ASCII.length - 1})] === 1`;
  }

  private startOf(expression: Expression): Start {
    if (is(expression, 'Terminal')) return startBetween(expression.obj[0], expression.obj[0]);
    if (is(expression, 'Range')) return startBetween(expression.from, expression.to);
    if (is(expression, 'Apply'))
      return this.startOf(this.rules[expression.ruleName].body.substituteParams(expression.args));
    if (is(expression, 'Plus')) return this.startOf(expression.expr);
    if (is(expression, 'Star') || is(expression, 'Opt')) return { ...this.startOf(expression.expr), mayBeEmpty: true };
    if (is(expression, 'Not') || is(expression, 'Lookahead')) return { characters: '', mayBeEmpty: true };
    if (is(expression, 'Alt')) return either(expression.terms.map((term) => this.startOf(term)));
    if (!is(expression, 'Seq')) return { characters: ASCII, mayBeEmpty: expression !== OHM.any };
    const starts = expression.factors.map((factor) => this.startOf(factor));
    const needed = starts.findIndex(({ mayBeEmpty }) => !mayBeEmpty);
    return needed < 0 ? either(starts) : { ...either(starts.slice(0, needed + 1)), mayBeEmpty: false };
  }

  private expectation(expression: Expression): number {
    let text = expression.toString();
    if (is(expression, 'Terminal')) text = expression.obj;
    else if (expression.ruleName === 'kw') text = `kw ${expression.args[0].obj}`;
    if (!this.expectations.includes(text)) this.expectations.push(text);
    return this.expectations.indexOf(text);
  }

  private characters(expression: Expression): string {
    if (is(expression, 'Apply')) {
      const call = `${this.rule(expression.ruleName, expression.args)}(m)`;
      const mayStart = this.mayStart(expression);
      return mayStart ? `${mayStart} && ${call}` : call;
    }
    if (expression === OHM.any) return 'm.position++ < m.codes.length';
    if (expression === OHM.end) return 'm.position >= m.codes.length';
    if (is(expression, 'Range')) {
      const [low, high] = [expression.from.charCodeAt(0), expression.to.charCodeAt(0)];
      return `m.codes[m.position] >= ${low} && m.codes[m.position++] <= ${high}`;
    }
    if (is(expression, 'Terminal'))
      return [...expression.obj].map((letter) => `m.codes[m.position++] === ${letter.charCodeAt(0)}`).join(' && ');
    throw new Error(`the grammar compiler does not know ${expression.toString()}`);
  }
}

/** Ohm reads and checks the grammar; the result is a TypeScript module. */
export function compileGrammar(source: string, treatment: Treatment): string {
  return new GrammarCompiler(loadGrammar(source).rules as unknown as Rules, treatment).compile();
}
