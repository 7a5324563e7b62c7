/** Changes to real programs that mostly leave them parsing, so that they reach the elaborator. */
import { join } from 'node:path';
import type { Node } from '../../compiler/syntax/ast.js';
import { parse } from '../../compiler/syntax/parse.js';
import { walk } from '../../compiler/syntax/walk.js';
import type { Random } from '../support/random.js';
import { sourcesIn } from '../syntax/corpus.js';
import { call, NUMBERS, ODD_VALUES, OPERATORS, TYPES, WRAPPERS } from './vocabulary.js';

interface Piece {
  readonly kind: Node['kind'];
  readonly start: number;
  readonly end: number;
  readonly text: string;
  readonly node: Node;
}

export interface Seed {
  readonly path: string;
  readonly text: string;
  readonly tests: readonly Piece[];
  readonly statements: readonly Piece[];
  readonly expressions: readonly Piece[];
}

type Edit = readonly [start: number, end: number, text: string];

const EXPRESSIONS = /^(integer|decimal|bits|string|symbol|constant|list|record|range|name|call|index|unary|binary)$/;

export function seeds(): Seed[] {
  return sourcesIn('samples', 'stdlib', 'tests').flatMap(({ path, text }) => {
    const { tree, diagnostics } = parse({ path, text });
    if (diagnostics.length > 0 || path.startsWith(join('tests', 'fuzz'))) return [];
    const pieceOf = (node: Node) => ({
      ...node.span,
      kind: node.kind,
      node,
      text: text.slice(node.span.start, node.span.end),
    });
    const pieces: Piece[] = [];
    walk(tree.body, undefined, (node) => void pieces.push(pieceOf(node)));
    const fillsLines = ({ start, end }: Piece) =>
      /(^|\n) *$/.test(text.slice(Math.max(0, start - 20), start)) && /^ *(\n|#|$)/.test(text.slice(end, end + 20));
    const expressions = pieces.filter(({ kind }) => EXPRESSIONS.test(kind));
    const tests = tree.body.map(pieceOf).filter((piece) => /^(test|formal) /.test(piece.text));
    return expressions.length > 8 ? [{ path, text, tests, statements: pieces.filter(fillsLines), expressions }] : [];
  });
}

/** All tests but one are left out, which makes each input quicker. */
export function mutant(random: Random, all: readonly Seed[]) {
  const seed = random.pick(all);
  const kept = random.chance(0.7) ? random.pick(seed.tests) : undefined;
  const edits: Edit[] = seed.tests.filter((test) => test !== kept).map(({ start, end }) => [start, end, '']);
  const wanted = edits.length + random.pick([1, 1, 1, 2, 3]);
  for (let tries = 0; tries < 40 && edits.length < wanted; tries++) {
    const edit = random.chance(0.35) ? editStatement(random, seed, all) : editExpression(random, seed, all);
    if (edits.every(([start, end]) => edit[1] < start || edit[0] > end)) edits.push(edit);
  }
  edits.sort((a, b) => b[0] - a[0]);
  const text = edits.reduce((text, [start, end, added]) => text.slice(0, start) + added + text.slice(end), seed.text);
  return { path: seed.path, text };
}

function near(random: Random, pieces: readonly Piece[], to: Piece) {
  const index = pieces.indexOf(to) + random.between(-15, 15);
  return pieces[Math.max(0, Math.min(pieces.length - 1, index))];
}

function editStatement(random: Random, seed: Seed, all: readonly Seed[]): Edit {
  const piece = random.pick(seed.statements);
  const { start, end, text } = piece;
  const value = random.pick(seed.expressions).text;
  const replacement = random.pick([
    () => '',
    () => `${text}\n${text}`,
    () => `${near(random, seed.statements, piece).text}\n${text}`,
    () => `${text}\n${random.pick(seed.statements).text}`,
    () => `${text}\n${random.pick(random.pick(all).statements).text}`,
    () => `${random.pick(WRAPPERS).replace('$', () => value)}\n${text}\nend`,
    () => `${random.pick(WRAPPERS).replace('$', 'rst')}\n${text}\nend`,
    () => text.replace(/^(input|output reg|output|wire|reg|mem|var)\b/, random.pick(DECLARERS)),
    () =>
      `${text}\n${random.pick(['step', 'break', 'next', 'return', 'finish', 'yield', 'join', 'sync', `puts "#{${value}}"`])}`,
  ])();
  return [start, end, replacement];
}

const DECLARERS = ['input', 'output', 'output reg', 'wire', 'reg', 'mem', 'var', 'inout'];

function editExpression(random: Random, seed: Seed, all: readonly Seed[]): Edit {
  const piece = random.pick(seed.expressions);
  const { start, end, text, node } = piece;
  const other = () => (random.chance(0.6) ? near(random, seed.expressions, piece).text : random.pick(ODD_VALUES));
  if (random.chance(0.7)) {
    if (node.kind === 'integer') return [start, end, random.pick(NUMBERS)];
    if (node.kind === 'binary')
      return [
        node.left.span.end,
        node.right.span.start,
        swapOperator(random, seed.text.slice(node.left.span.end, node.right.span.start)),
      ];
    if (/^(Bool|[US]Int\(.*\))$/.test(text)) return [start, end, random.pick(TYPES)];
  }
  const replacement = random.pick([
    other,
    other,
    other,
    () => random.pick(random.pick(all).expressions).text,
    () => `(${text})${call(random, other)}`,
    () => `(${text} ${random.pick(OPERATORS)} ${other()})`,
    () => `(${text})[${other()}]`,
    () => `(rst ? ${text} : ${other()})`,
    () => `[${text}, ${other()}][rst]`,
    () => `delay(${text})`,
    () => `(${random.pick(['-', '~', '!'])}(${text}))`,
  ])();
  return [start, end, replacement];
}

function swapOperator(random: Random, between: string) {
  return between.replace(/[^\s()]+/, () => random.pick(OPERATORS));
}
