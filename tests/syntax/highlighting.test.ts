import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';
import { beforeAll, expect, test } from 'vitest';
import { KEYWORDS } from '../../compiler/syntax/generated/rules.js';
import { parse } from '../../compiler/syntax/parse.js';
import { ROOT } from '../support/tools.js';
import { sourcesIn } from './corpus.js';

const GRAMMAR = readFileSync(join(ROOT, 'grammar/hdl.tmLanguage.json'), 'utf8');
let grammar: textmate.IGrammar;

beforeAll(async () => {
  await oniguruma.loadWASM(readFileSync(join(ROOT, 'node_modules/vscode-oniguruma/release/onig.wasm')));
  const onigLib = Promise.resolve(oniguruma);
  grammar = (await new textmate.Registry({ onigLib, loadGrammar: async () => JSON.parse(GRAMMAR) }).loadGrammar(
    'source.hdl',
  ))!;
});

/** Each token with its innermost scope, as VS Code's own tokeniser sees it. */
function tokens(text: string) {
  let state = textmate.INITIAL;
  return text.split('\n').flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map(({ startIndex, endIndex, scopes }) => ({
      text: line.slice(startIndex, endIndex),
      scope: scopes.at(-1)!,
    }));
  });
}

test.each([
  ['module Top', 'Top', 'entity.name.type'],
  ['output reg r: Bool', 'output reg', 'storage.type'],
  ['input step, in: Bool', 'step, in', 'variable.other'],
  ['step 3', 'step', 'keyword'],
  ['step := 3', 'step ', 'source'],
  ['f { expect a }', 'expect', 'keyword'],
  ['step until done', 'until', 'keyword'],
  ['until := 3', 'until ', 'source'],
  ['step += 1', 'step ', 'source'],
  ['n <<= 1', '<<=', 'keyword.operator.assignment'],
  ['x.end', 'end', 'variable.other.member'],
  ['f(edge: :fall)', ':fall', 'constant.other.symbol'],
  ['0..width', '..', 'keyword.operator'],
  ['b"1?x"', '1?x', 'constant.numeric'],
  ['b"1 imm[4|2:1] 0"', 'imm', 'variable.parameter'],
  ['"a #{xs.map { 1 }} b"', ' b', 'string'],
  ['verilog <<~V\n  module x # y\nV\nend', '  module x # y', 'string'],
  ['verilog <<~V\n  module x # y\nV\nend', 'end', 'keyword'],
  ["js <<~'J'\n  #{1}\nJ", '  #{1}', 'string'],
])('in %j, %j is %s', (text, token, scope) => {
  expect(tokens(text).find((each) => each.text === token)?.scope).toMatch(new RegExp(`^${scope}`));
});

test('it knows every keyword of the grammar', () => {
  // `init:` is coloured as any key is.
  expect(KEYWORDS.filter((word) => word !== 'init' && !new RegExp(`[(|:]${word}`).test(GRAMMAR))).toEqual([]);
});

test('it finds the comments that the parser finds, and ends outside any string', () => {
  for (const file of sourcesIn('tests/conformance', 'stdlib')) {
    const all = tokens(`${file.text}\nend`);
    const comments = all.filter(({ scope }) => scope.startsWith('comment')).map(({ text }) => text);
    const { tree, diagnostics } = parse(file);
    if (diagnostics.length === 0) expect(comments).toEqual(tree.comments.map(({ text }) => text));
    expect(all.at(-1)!.scope).toBe('keyword.control.hdl');
  }
});
