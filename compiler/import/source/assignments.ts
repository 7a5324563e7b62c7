/** The selects and assignments that Yosys gets wrong in silence. Those that can be are respelled, on the same lines. */
import { warningAt } from '../../source/diagnostic.js';
import type { Diagnostic } from '../../source/diagnostic.js';
import { AddressGuards, colonIn, selectedWidth, signOpener } from './addresses.js';
import type { SplitArray } from './addresses.js';
import { Declarations, selectsFrom } from './declarations.js';
import type { ModuleText } from './modules.js';
import { ALWAYS, isName } from './tokens.js';
import type { Tokens } from './tokens.js';

/** The indices of its target's name or `{`, and of its `=` or `<=`. */
interface Assignment {
  readonly target: number;
  readonly operator: number;
}

/** `split` is what earlier readings showed of this module, and `lineOf` gives the design's line for a word. */
export function mendAssignments(
  module: ModuleText,
  words: string[],
  split: ReadonlyMap<string, SplitArray> | undefined,
  lineOf: (index: number) => number,
): Diagnostic[] {
  const { tokens, start, end } = module;
  const written = tokens.words;
  const declarations = new Declarations(module);
  const guards = new AddressGuards(tokens, words, declarations);
  const blocks = blocksOf(module);
  const operators = new Set(blocks.flat().map(({ operator }) => operator));
  const named = blocks.map((block) => block.filter(({ target }) => isName(written[target])));
  const ascending = splitAscendingArrays(module, words, named.flat());
  for (let at = start; at < end; at++) {
    if (!words[at] || !isName(written[at]) || written[at + 1] !== '[') continue;
    const { opens, next } = selectsFrom(tokens, at + 1);
    const array = declarations.arrayAt(at);
    const isSplit = ascending.has(written[at]) || split?.has(written[at]);
    const isTarget = isAssigned(tokens, next, operators);
    // Yosys refuses to write part of a memory's word by a signed index. `netlist/operators.ts` mends that shift.
    if (!isTarget || opens.length === 1 || isSplit) signSelect(tokens, words, opens.at(-1)!);
    if (array) guards.row(at);
    if (!isTarget && split?.get(written[at])?.readOn.has(lineOf(at))) guards.read(at);
  }
  for (const assignment of named.flat()) {
    const { target, operator } = assignment;
    widenPart(tokens, words, assignment, declarations);
    if (ascending.has(written[target]) || split?.get(written[target])?.isWritten)
      guards.write(target, tokens.find(operator, ';'));
  }
  return named.flatMap((block) => overridesIn(tokens, block));
}

/** Whether what ends before `next` is assigned, alone or in braces. Any `<=` but these `operators` compares. */
export function isAssigned(tokens: Tokens, next: number, operators: ReadonlySet<number>): boolean {
  const { words } = tokens;
  let at = next;
  while (words[at] === ',' || words[at] === '}') at = words[at] === '}' ? at + 1 : tokens.find(at, '}', ')', ';');
  return operators.has(at) || /^(=|[-+*/%&|^]=|\+\+|--|<<+=|>>+=)/.test(tokens.spell(at, at + 3).replace(/^==/, ''));
}

/** The assignments of each `always` block, task and function. */
function blocksOf({ tokens, start, end }: ModuleText): Assignment[][] {
  const blocks: Assignment[][] = [];
  for (let at = start; at < end; at++) {
    const word = tokens.words[at];
    if (ALWAYS.test(word)) blocks.push(assignmentsIn(tokens, at, tokens.statementEnd(at + 1)));
    else if (word === 'task' || word === 'function')
      blocks.push(assignmentsIn(tokens, at, Math.min(end, tokens.find(at, `end${word}`))));
  }
  return blocks;
}

function assignmentsIn(tokens: Tokens, start: number, end: number): Assignment[] {
  const { words } = tokens;
  const found: Assignment[] = [];
  for (let at = start; at < end; at = /^[([{]$/.test(words[at]) ? tokens.after(at) : at + 1) {
    let operator = words[at] === '{' ? tokens.after(at) : at + 1;
    while (words[operator] === '[') operator = tokens.after(operator);
    if (words[operator] !== '=' && words[operator] !== '<=') continue;
    if (words[at] === '{' || (isName(words[at]) && words[at - 1] !== '.')) found.push({ target: at, operator });
    at = tokens.find(operator, ';');
  }
  return found;
}

/**
 * Yosys finds the other end of `x[i -: n]` with the sign of `i`, so an unsigned select that hangs over index 0 would
 * miss `x` wholly.
 */
function signSelect(tokens: Tokens, words: string[], open: number): void {
  const colon = colonIn(tokens, open);
  if (colon === undefined || tokens.words[colon - 1] !== '-') return;
  words[open] += signOpener(tokens.spell(open + 1, colon - 1));
  words[colon - 1] = '}) -';
}

/**
 * Yosys writes part of a memory's word as if its range descended. It is right about separate registers, so this asks for
 * those where an array that is written in parts may have words such as `[0:7]`. Gives the names of such arrays.
 */
function splitAscendingArrays(module: ModuleText, words: string[], assignments: readonly Assignment[]): Set<string> {
  const { tokens } = module;
  const written = tokens.words;
  const inParts = assignments.filter(({ target, operator }) => tokens.after(target + 1) < operator);
  const candidates = new Set(inParts.map(({ target }) => written[target]));
  const split = new Set<string>();
  for (let at = module.start; at < module.end; at++) {
    if (!/^(reg|logic|bit)$/.test(written[at]) || /^(input|output|inout|typedef|var)$/.test(written[at - 1])) continue;
    const open = written[at + 1] === 'signed' ? at + 2 : at + 1;
    if (written[open] !== '[' || !mayAscend(tokens.spell(open + 1, tokens.after(open) - 1))) continue;
    const declared = written.slice(open, tokens.find(open, ';', ')'));
    const arrays = declared.filter((name, index) => candidates.has(name) && declared[index + 1] === '[');
    if (arrays.length > 0) words[at] = `(* mem2reg *) ${words[at]}`;
    for (const name of arrays) split.add(name);
  }
  return split;
}

function mayAscend(range: string): boolean {
  const bounds = range.split(':').map(Number);
  const right = bounds.at(-1)!;
  return Number.isNaN(right) || bounds[0] < right;
}

/**
 * Yosys computes a value for part of a memory's word at the value's own width, which would lose a carry or a sign, or
 * else at the word's, which would keep one too many. In braces it has the width that it is given.
 */
function widenPart(
  tokens: Tokens,
  words: string[],
  { target, operator }: Assignment,
  declarations: Declarations,
): void {
  const written = tokens.words;
  const { opens } = selectsFrom(tokens, target + 1);
  const array = declarations.arrayAt(target);
  const start = written[operator + 1] === '#' ? tokens.after(operator + 2) : operator + 1;
  if (opens.length <= (array?.unpacked.length ?? 1) || (written[start] === "'" && written[start + 1] === '{')) return;
  const semicolon = tokens.find(start, ';');
  words[start] = `{(${words[start]}`;
  words[semicolon] = `) | $signed({(${selectedWidth(tokens, target)}){1'b0}})}${words[semicolon]}`;
}

/** Yosys lets the last assignment win, where a simulator makes each `<=` after every `=`. */
function overridesIn(tokens: Tokens, block: readonly Assignment[]): Diagnostic[] {
  const deferred = new Set<string>();
  for (const { target, operator } of block) {
    const name = tokens.words[target];
    if (tokens.words[operator] === '<=') deferred.add(name);
    else if (deferred.has(name)) {
      const message = `this \`=\` overrides an earlier \`<=\` to \`${name}\` if both run, as in synthesis`;
      const hint = 'in a Verilog simulator the `<=` would win: use one kind of assignment';
      return [warningAt(tokens.span(target), 'translation', message, { hint })];
    }
  }
  return [];
}
