import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../compiler/source/limits.js';
import { PRECEDENCE } from '../../compiler/syntax/operators.js';
import { parse } from '../../compiler/syntax/parse.js';
import { notation } from './notation.js';
import { LONG } from '../support/tools.js';

function tree(text: string) {
  const { tree, diagnostics } = parse({ path: 'test.hdl', text });
  expect(diagnostics, text).toEqual([]);
  return tree.body.map(notation).join('; ');
}

test('each form has the tree in its snapshot', async () => {
  const forms = readFileSync(join(import.meta.dirname, 'forms.hdl'), 'utf8')
    .trimEnd()
    .split('\n');
  await expect(forms.map((form) => `${form}\n    ${tree(form)}\n`).join('')).toMatchFileSnapshot('forms.txt');
});

test.each([
  ['return while c\n  break 1\nend', 'return (while c do break 1 end)'],
  ['a, b.c[i] := b, a + 1 if go', '[a, b.c[i]] := [b, a + 1] if go'],
  ['a,\n  b :=\n  1,\n  2', '[a, b] := [1, 2]'],
  ['a +\n  # why\n\n  b', 'a + b'],
  ['xs\n  # why\n  .map(f)\n  .sum', 'xs.map(f).sum'],
  ['f(\n  a,\n  key:\n    2,\n)', 'f(a, key: 2)'],
  ['[\n  1,\n  2\n]', '[1, 2]'],
  ['c ?\n  a\n  : b', 'c ? a : b'],
  ['case x\nwhen 5..\n  y := 1\n  step\nend', 'case x when (5..) then y := 1; step end'],
  ['case x\nwhen 5..\n  y\nend', 'case x when (5..) then y end'],
  ['case x\nwhen 5..\n  9\n  y\nend', 'case x when 5..9 then y end'],
  ['x = 5..\n  9', 'x = 5..9'],
  ['a \\\n  + b', 'a + b'],
  ['step\n  .abs', 'step.abs'],
  ['reg r: T =\n  0,\n  init: 1', 'reg r: T = 0, init: 1'],
  ['x = <<~END\n    a #{n}\n\n  \\tb\\\n  c\n  END', 'x = "  a #{n}\\n\\n\\tbc\\n"'],
  ["x = <<~'END'\n  #{a} \\n # b\nEND\ny", "x = '#{a} \\n # b\n'; y"],
  ['f(<<~A, <<~B).g # why\n  a\nA\n  b\nB\nc', 'f("a\\n", "b\\n").g; c'],
  ['x = <<~END\nEND', 'x = ""'],
])('%j reads as %j', (text, plain) => {
  expect(tree(text)).toBe(tree(plain));
});

test('spans count lines and characters, and comments are kept', () => {
  const { tree } = parse({ path: 'a.hdl', text: '# one\n\t"😀#"; y := (a + b) * c # two' });
  expect(tree.comments.map(({ text }) => text)).toEqual(['# one', '# two']);
  expect(tree.body[1].right.span).toEqual({ file: 'a.hdl', start: 19, end: 30, line: 2, column: 13 });
});

test('long chains and lists do not recurse', LONG, () => {
  const text = `y := a${' + a'.repeat(100_000)}\nxs = [${'1, '.repeat(100_000)}]\nz := ${'a ? b : '.repeat(20_000)}c`;
  const [sum, list, choice] = parse({ path: 'a.hdl', text }).tree.body;
  let operators = 0;
  for (let node = sum.right; node.kind === 'binary'; node = node.left) operators++;
  expect([operators, list.value.items.length, choice.right.arms.length]).toEqual([100_000, 100_000, 20_000]);
});

const NESTS = [
  ['(', ')'],
  ['[', ']'],
  ['f(', ')'],
  ['{a: ', '}'],
  ['"#{', '}"'],
  ['f { ', ' }'],
  ['if a\n', '\nend'],
  ['module A\n', '\nend'],
  ['-', ''],
  ['a = ', ''],
  ['a ** ', ''],
  ['', '.a'],
  ['', ' if a'],
];

test.each(NESTS)('%j nests up to the limit and no further', (open, close) => {
  const codes = (depth: number) =>
    parse({ path: 'a.hdl', text: `${open.repeat(depth)}a${close.repeat(depth)}` }).diagnostics.map((d) => d.code);
  expect(codes(200)).toEqual([]);
  expect(codes(202)).toEqual(['limit']);
  expect(codes(5_000)).toEqual(['limit']);
});

test('a limit raised past the stack is still a message', () => {
  const { diagnostics } = parse({ path: 'a.hdl', text: '['.repeat(100_000) }, { ...DEFAULT_LIMITS, nesting: 1e9 });
  expect(diagnostics).toMatchObject([{ code: 'limit' }]);
});

test('statements with two readings do not double the work at each level', () => {
  const { diagnostics } = parse({ path: 'a.hdl', text: `${'expect((\n'.repeat(60)}@` });
  expect(diagnostics[0].code).toBe('syntax');
});

test.each(
  ['1e999999999', '9'.repeat(400_000), `0x${'f'.repeat(300_000)}`, `b"${'1'.repeat(70_000)}"`].map((t) => [
    t.slice(0, 12),
    t,
  ]),
)('the huge literal %s is a limit error', (_, text) => {
  expect(parse({ path: 'a.hdl', text }).diagnostics).toMatchObject([{ code: 'limit' }]);
});

test('the grammar and the table of precedences have the same operators', () => {
  const grammar = readFileSync('grammar/hdl.ohm', 'utf8');
  const rules = /^ {2}binaryOperator ([^]*?)^ {2}unaryOperator (.*)/m.exec(grammar)!;
  const [binary, unary] = rules.slice(1).map((rule) => [...rule.matchAll(/ "(\S+)"/g)].map(([, text]) => text));
  expect([...binary, ...unary.map((text) => `unary ${text}`)].sort()).toEqual(Object.keys(PRECEDENCE).sort());
});
