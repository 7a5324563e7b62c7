/**
 * Yosys takes quadratic time to unroll a loop that fills a memory in an `initial` block. Such a loop is respelled as a
 * `$display` of its bounds, its address and its value, with a free wire for each counter. Yosys works out their widths
 * and signs, and `netlist/contents.ts` runs the loop.
 */
import { MARK } from './adapt.js';
import type { ModuleText } from './modules.js';
import { isName } from './tokens.js';
import type { Stretch, Tokens } from './tokens.js';

interface Loop {
  readonly counter: string;
  readonly first: Stretch;
  readonly condition: Stretch;
  /** What follows the counter in the step, such as `= i + 1` or `++`. */
  readonly step: Stretch;
}

interface Fill {
  readonly loops: readonly Loop[];
  readonly memory: string;
  readonly word: Stretch;
  readonly value: Stretch;
}

/** Respells each loop that it can, apart from those whose names are in `unrolled`. Gives the names of those it did. */
export function respellFills(module: ModuleText, words: string[], unrolled: ReadonlySet<string>): string[] {
  const { tokens } = module;
  const names: string[] = [];
  const counters: string[] = [];
  /** Fills are applied before all other first values, so none may come after one. */
  const touched = new Set<string>();
  let blockEnd = 0;
  for (let at = module.start; at < module.end; at++) {
    const word = tokens.words[at];
    if (word === 'initial') blockEnd = tokens.statementEnd(at + 1);
    if (at >= blockEnd) continue;
    const name = `${module.name.replace(/\W/g, '_')}_${at - module.start}`;
    const fill = word === 'for' && !unrolled.has(name) ? fillAt(tokens, at, []) : undefined;
    const end = word === 'for' ? tokens.statementEnd(at) : at + 1;
    if (
      fill &&
      !touched.has(fill.memory) &&
      fill.loops.every(({ counter }) => isPlainCounter(module, counter, at, end))
    ) {
      const wires = new Map(fill.loops.map(({ counter }, level) => [counter, `hdlc_${name}_${level}`]));
      words.fill('', at, end);
      words[at] = displayOf(tokens, fill, name, wires);
      names.push(name);
      counters.push(...wires.values());
    } else for (const other of tokens.words.slice(at, end)) touched.add(other);
    at = end - 1;
  }
  const closer = tokens.words.lastIndexOf('endmodule', module.end - 1);
  if (counters.length > 0 && closer > module.start) words[closer] = `integer ${counters.join(', ')}; endmodule`;
  return names;
}

/** Loops inside one another, around one assignment to a whole word. */
function fillAt(tokens: Tokens, start: number, loops: readonly Loop[]): Fill | undefined {
  const { words } = tokens;
  if (words[start] === 'begin') {
    const inner = tokens.afterLabel(start + 1);
    return tokens.statementEnd(inner) === tokens.after(start) - 1 ? fillAt(tokens, inner, loops) : undefined;
  }
  if (words[start] === 'for') {
    const loop = loopAt(tokens, start);
    return loop && fillAt(tokens, tokens.after(start + 1), [...loops, loop]);
  }
  const equals = tokens.after(start + 1);
  if (!isName(words[start]) || words[start + 1] !== '[' || !['=', '<='].includes(words[equals])) return undefined;
  const end = tokens.find(equals, ';');
  const rest = words.slice(start + 1, end);
  const hasCall = rest.some((word, index) => rest[index + 1] === '(' && /^(?!\$(un)?signed$)[\w$\\]/.test(word));
  if (hasCall || rest.includes(words[start]) || rest.some((word) => /^\d.*\./.test(word))) return undefined;
  return { loops, memory: words[start], word: [start, equals], value: [equals + 1, end] };
}

function loopAt(tokens: Tokens, start: number): Loop | undefined {
  const { words } = tokens;
  const named = /^(int|integer)$/.test(words[start + 2]) ? start + 3 : start + 2;
  const counter = words[named];
  const first = tokens.find(named, ';');
  const second = tokens.find(first + 1, ';');
  const close = tokens.after(start + 1) - 1;
  if (words[named + 1] !== '=' || second >= close || words[second + 1] !== counter) return undefined;
  const isKnownStep = /^(=|\+\+$|--$|[+-]=)/.test(words.slice(second + 2, close).join(''));
  return isKnownStep
    ? { counter, first: [named + 2, first], condition: [first + 1, second], step: [second + 2, close] }
    : undefined;
}

/** Whether a counter is an `integer` whose value after the loop is not used. */
function isPlainCounter({ tokens, start, end }: ModuleText, counter: string, loop: number, afterLoop: number): boolean {
  const { words } = tokens;
  const isDeclaration = (index: number): boolean => {
    let at = index - 1;
    while (words[at] === ',') at -= 2;
    return words[at] === 'integer' || words[at] === 'int';
  };
  if (isDeclaration(words.indexOf(counter, loop))) return true;
  const next = words.indexOf(counter, afterLoop);
  const isDead = next < 0 || next >= end || words[next + 1] === '=' || isDeclaration(next);
  return isDead && isDeclaration(words.indexOf(counter, start));
}

/** The arguments are the counter, first value, condition and next value of each loop, then the word and its value. */
function displayOf(tokens: Tokens, fill: Fill, name: string, wires: ReadonlyMap<string, string>): string {
  const spell = ([start, end]: Stretch): string => tokens.spell(start, end, wires);
  const widened = (value: string, width: string): string => `{(${value}) | $signed({${width}{1'b0}})}`;
  const headers = fill.loops.flatMap(({ counter, first, condition, step }) => {
    const wire = wires.get(counter)!;
    const next = spell(step)
      .trim()
      .replace(/^([+-])\1$/, '$1= 1')
      .replace(/^([+-])=(.*)/, (_, sign: string, amount: string) => `= ${wire} ${sign} (${amount})`);
    return [wire, widened(spell(first), '32'), `|(${spell(condition)})`, widened(next.slice(1), '32')];
  });
  const value = widened(spell(fill.value), `$bits(${fill.memory} [0])`);
  return `$display("${MARK}fill ${name} ", ${[...headers, spell(fill.word), value].join(', ')});`;
}
