/** What `# allow: uncovered` and `assert false` leave out of the count. */
import type { Point } from '../../ir/coverage.js';
import { LineIndex } from '../../source/lines.js';
import { contains } from '../../source/span.js';
import type { SourceFile, Span } from '../../source/span.js';
import { allowancesOf } from '../../source/warnings.js';
import type { Body, CaseNode, IfNode, Node, ParseResult } from '../../syntax/ast.js';
import { walk } from '../../syntax/walk.js';

export function exclusionsIn(
  sources: readonly SourceFile[],
  trees: ReadonlyMap<string, ParseResult>,
): (point: Point) => boolean {
  const comments = sources.flatMap((file) => trees.get(file.path)?.tree.comments ?? verilogComments(file));
  const allowed = allowancesOf(comments);
  const isAllowed = (file: string, line: number): boolean => allowed.has(`${file}:${line}:uncovered`);
  const wholes: Span[] = [];
  const arms = new Set<string>();
  const members = new Set<string>();

  for (const source of sources) {
    const lines = new LineIndex(source);
    const isMarked = ({ start }: Pick<Span, 'start'>): boolean => isAllowed(source.path, lines.lineAt(start));
    const leaveOut = (node: IfNode | CaseNode, index: number, head: Span | undefined, body: Body): void => {
      const [first] = body;
      if (!(head && isMarked(head)) && !(first && (isMarked(first.span) || isUnreachable(first)))) return;
      arms.add(armKey(node.span, index));
      wholes.push(...body.map(({ span }) => span));
    };
    walk(trees.get(source.path)?.tree.body ?? [], undefined, (node) => {
      if (isMarked(node.span)) wholes.push(node.span);
      if (node.kind === 'enum') {
        for (const { name } of node.members) if (isMarked(name.span)) members.add(`${node.name.name}.${name.name}`);
      }
      if (node.kind !== 'if' && node.kind !== 'case') return;
      node.arms.forEach((arm, index) =>
        leaveOut(node, index, 'tests' in arm ? arm.span : arm.condition.span, arm.body),
      );
      leaveOut(node, node.arms.length, elseOf(node, source), node.otherwise ?? []);
    });
  }
  return ({ kind, at, part, index, label, enum: type }) =>
    (kind === 'branch' && arms.has(armKey(at, index))) ||
    members.has(`${type}.${label}`) ||
    [at, part ?? at].some((span) => isAllowed(span.file, span.line) || wholes.some((whole) => contains(whole, span)));
}

function armKey({ file, start, end }: Span, index?: number): string {
  return `${start} ${end} ${index} ${file}`;
}

/** The keyword `else`, or the `end` that stands for one that is not written. */
function elseOf(node: IfNode | CaseNode, { text }: SourceFile): Span | undefined {
  const { span, otherwise } = node;
  if (!otherwise) return { ...span, start: span.end - 1 };
  const before = text.slice(span.start, otherwise[0]?.span.start ?? span.end);
  const keyword = [...before.matchAll(/^[ \t]*else\b/gm)].at(-1);
  return keyword && node.arms.every(({ body }) => (body.at(-1)?.span.end ?? 0) <= span.start + keyword.index)
    ? { ...span, start: span.start + keyword.index }
    : undefined;
}

function isUnreachable(node: Node): boolean {
  const claim = node.kind === 'command' && node.keyword === 'assert' ? node.args[0]?.value : undefined;
  return claim?.kind === 'constant' && claim.name === 'false';
}

function verilogComments(file: SourceFile): { text: string; span: Span }[] {
  const lines = new LineIndex(file);
  return [...file.text.matchAll(/\/[/*].*/g)].map(({ 0: text, index }) => ({ text, span: lines.span(index, index) }));
}
