/**
 * Yosys reads Verilog for synthesis, so it drops or refuses much that a simulator acts on. This respells such things,
 * word for word and on the same lines, as `$display`s that the translator knows, and tells of the rest.
 */
import { errorAt, warningAt } from '../../source/diagnostic.js';
import type { Diagnostic } from '../../source/diagnostic.js';
import type { ModuleText } from './modules.js';
import { ALWAYS, CLAIMS, GATE, isName } from './tokens.js';
import type { Tokens } from './tokens.js';

/** Starts the text of a `$display` that stands for something else. */
export const MARK = '@hdlc ';

/** An `always` block that names what wakes it, with no edge. */
export interface SensitivityList {
  readonly index: number;
  readonly names: ReadonlySet<string>;
}

export interface Adapted {
  readonly diagnostics: readonly Diagnostic[];
  readonly lists: readonly SensitivityList[];
  /** Errors in generate blocks, each by the name of a wire that exists only if its block does. */
  readonly conditionalErrors: ReadonlyMap<string, Diagnostic>;
}

const REPORTS = new Set(['$info', '$warning', '$error', '$fatal', '$finish', '$stop']);
const BEFORE_NET_DELAY = /^(assign|wire|tri|wand|wor|signed|\])$/;
const UNKNOWABLE =
  /^\$(u?random|urandom_range|dist_\w+|(test|value)\$plusargs|system|f(open|close|display\w?|write\w?|scanf|getc|gets|read|eof|flush))$/;

/** Changes a module's stretch of `words`, which is a copy of its tokens' words. */
export function adapt(module: ModuleText, words: string[]): Adapted {
  const adapter = new Adapter(module, words);
  adapter.run();
  return adapter;
}

class Adapter implements Adapted {
  readonly diagnostics: Diagnostic[] = [];
  readonly lists: SensitivityList[] = [];
  readonly conditionalErrors = new Map<string, Diagnostic>();
  private readonly tokens: Tokens;
  private readonly written: readonly string[];
  /** Where the process, task or function that is being read ends. */
  private proceduralEnd = 0;
  private generateEnd = 0;
  /** The last process that was in a generate block. */
  private generated = { start: 0, end: 0 };

  constructor(
    private readonly module: ModuleText,
    private readonly words: string[],
  ) {
    this.tokens = module.tokens;
    this.written = module.tokens.words;
  }

  run(): void {
    const { tokens, words, written } = this;
    for (let at = this.module.start; at < this.module.end; at++) {
      const word = written[at];
      if (!words[at]) continue;
      if (ALWAYS.test(word) || word === 'initial') this.process(at);
      else if (word === 'task' || word === 'function') this.proceduralEnd = tokens.find(at, `end${word}`);
      else if (word === 'begin' && at >= Math.max(this.proceduralEnd, this.generateEnd))
        this.generateEnd = tokens.after(at);
      else if (word === '#') this.delay(at);
      else if (GATE.test(word) && at >= this.proceduralEnd) this.gates(at);
      else if (CLAIMS.has(word)) this.claim(at);
      else if (/^\$(display|write)[bho]?$/.test(word)) this.keepSigns(at);
      else if (REPORTS.has(word) && at < this.proceduralEnd) this.report(at);
      else if (/^(unique0?|priority)$/.test(word) && /^(if|case[xz]?)$/.test(written[at + 1])) words[at] = '';
      else if (/^(specify|property|sequence|clocking)$/.test(word)) this.section(at);
      else if (word.startsWith('"DPI')) this.refuse(at, 'a DPI function cannot be translated', 'write a `model`');
      else if (word.startsWith('"')) this.format(at);
      else if (UNKNOWABLE.test(word))
        this.refuse(at, `\`${word}\` cannot be translated`, 'bring the value in by a port');
    }
  }

  private warn(index: number, message: string, hint?: string): void {
    // One of each kind is enough for a module.
    if (this.diagnostics.some((known) => known.message === message)) return;
    this.diagnostics.push(warningAt(this.tokens.span(index), 'translation', message, { hint }));
  }

  private refuse(index: number, message: string, hint: string): void {
    const error = errorAt(this.tokens.span(index), 'unsupported', message, { hint });
    const { start, end } = this.generated;
    if (index >= end) {
      this.diagnostics.push(error);
      return;
    }
    const wire = `hdlc_refused_${this.module.name.replace(/\W/g, '_')}_${index}_`;
    this.drop(start, end);
    this.words[start] = `wire ${wire};`;
    this.conditionalErrors.set(wire, error);
  }

  private drop(start: number, end: number): void {
    this.words.fill('', start, Math.min(end, this.module.end));
  }

  private process(index: number): void {
    const { tokens, written } = this;
    this.proceduralEnd = tokens.statementEnd(index + 1);
    if (index < this.generateEnd || /^([):]|else)$/.test(written[index - 1]))
      this.generated = { start: index, end: this.proceduralEnd };
    if (written[index] !== 'always' || written[index + 1] !== '@') return;
    const names = new Set(written.slice(index + 2, tokens.after(index + 2)));
    if (!['*', 'posedge', 'negedge'].some((word) => names.has(word))) this.lists.push({ index, names });
  }

  private delay(index: number): void {
    const before = this.written[index - 1];
    const isProcedural = index < this.proceduralEnd;
    if (isProcedural && before !== '<=') {
      this.refuse(
        index,
        'a delay that holds up a process cannot be translated',
        'write it as a `test` that calls `step`',
      );
    } else if (isProcedural || GATE.test(before) || BEFORE_NET_DELAY.test(before)) {
      this.drop(index, this.tokens.after(index + 1));
      const message = `the delays in \`${this.module.name}\` are ignored`;
      this.warn(index, message, 'each value changes at once; `--crosscheck` runs the Verilog with its delays');
    }
  }

  /** Yosys stops on an assertion of its own at an array of gates, and tells no place. */
  private gates(index: number): void {
    const range = this.tokens.find(index, '[', ';');
    if (this.written[range] !== '[') return;
    this.refuse(range - 1, 'an array of gates cannot be translated', 'write an `assign`, or one gate in a `for` loop');
  }

  private claim(index: number): void {
    const { tokens, words, written } = this;
    const isLabelled = written[index - 1] === ':' && isName(written[index - 2]) && !this.isCaseItem(index - 1);
    const start = isLabelled ? index - 2 : index;
    if (written[index + 1] === 'property' || written[index + 1] === 'sequence') {
      this.drop(start, tokens.statementEnd(index));
      words[index] = index < this.proceduralEnd ? ';' : '';
      const message = `the concurrent assertions in \`${this.module.name}\` are not checked`;
      return this.warn(index, message, 'an immediate `assert` in an `always` block is');
    }
    if (!['(', '#', 'final'].includes(written[index + 1])) return;
    const open = tokens.find(index, '(');
    this.drop(index + 1, open);
    const body = tokens.after(open);
    if (written[body] === ';') return;
    // Yosys takes no statements after an assertion.
    this.drop(start, index);
    words[index] = index < this.proceduralEnd ? 'if' : 'always @* if';
    if (written[body] === 'else') words[body] = '; else';
    else if (written[index] !== 'cover' && written[tokens.statementEnd(body)] !== 'else') {
      words[tokens.statementEnd(body) - 1] += ` else $display("${MARK}${written[index]} ");`;
    }
    this.proceduralEnd = Math.max(this.proceduralEnd, tokens.statementEnd(index));
  }

  /** Whether a colon follows the values of a `case`'s arm, or `begin`, and so ends no label. */
  private isCaseItem(colon: number): boolean {
    for (let at = colon; at > this.module.start; at--) {
      const partner = this.tokens.partners.get(at);
      if (partner !== undefined && partner > at) return this.written[at] !== 'begin' || at === colon - 1;
      at = partner ?? at;
    }
    return false;
  }

  private report(index: number): void {
    const { tokens, words, written } = this;
    const task = written[index];
    const mark = `"${MARK}${task} "`;
    words[index] = '$display';
    this.keepSigns(index);
    if (written[index + 1] !== '(') {
      words[index] += `(${mark})`;
      return;
    }
    // The number that these take is a level of detail, and no part of a message.
    const hasLevel = /^\$(fatal|finish|stop)$/.test(task) && !written[index + 2].startsWith('"');
    const afterLevel = tokens.find(index + 2, ',', ')');
    if (hasLevel) this.drop(index + 2, afterLevel);
    words[index + 1] = hasLevel || written[index + 2] === ')' ? `(${mark}` : `(${mark},`;
  }

  /** Yosys computes an argument of `$display` as if it were unsigned, unless it is inside `$signed`. */
  private keepSigns(index: number): void {
    const { tokens, words, written } = this;
    if (written[index + 1] !== '(') return;
    const close = tokens.after(index + 1) - 1;
    for (let start = index + 2; start < close; start = tokens.find(start, ',', ')') + 1) {
      const end = tokens.find(start, ',', ')');
      const own = written.slice(start, end);
      if (!own.some((word) => /^[-+*/%&|^>?]$/.test(word)) || own.some((word) => /^("|\$(real)?time)/.test(word)))
        continue;
      words[start] = `($signed(${words[start]}`;
      words[end - 1] += `) | (${tokens.spell(start, end)}) & 1'sb0)`;
    }
  }

  /** Declarations that only timing checks and concurrent assertions use. */
  private section(index: number): void {
    const word = this.written[index];
    const closer = this.written.indexOf(`end${word}`, index);
    if (closer < 0 || closer >= this.module.end) return;
    this.drop(this.written[index - 1] === 'default' ? index - 1 : index, this.tokens.afterLabel(closer + 1));
    if (word === 'specify') this.warn(index, `the \`specify\` block of \`${this.module.name}\` is ignored`);
  }

  /** Yosys does not tell `%0s` from `%s`, and has no path for `%m`. */
  private format(index: number): void {
    const name = this.module.name.replace(/[\\"%]/g, '_');
    // A failure tells its own place.
    const isFailure = /^\$(error|fatal)$/.test(this.written[index - 2]);
    this.words[index] = this.written[index].replace(/%0s|%./gi, (format) => {
      if (!/m/i.test(format)) return format.length > 2 ? '%-s' : format;
      if (!isFailure) this.warn(index, `\`%m\` prints \`${name}\` here, and not the path of the instance`);
      return name;
    });
  }
}
