import { SymbolKind, type DocumentSymbol } from 'vscode-languageserver/node.js';
import type { LineIndex } from '../../compiler/source/lines.js';
import type { Span } from '../../compiler/source/span.js';
import type { Node, SyntaxTree } from '../../compiler/syntax/ast.js';
import { walk } from '../../compiler/syntax/walk.js';
import { rangeOf } from './positions.js';

const DEFINITION_KINDS = {
  module: SymbolKind.Module,
  bundle: SymbolKind.Struct,
  enum: SymbolKind.Enum,
  branch: SymbolKind.Namespace,
  def: SymbolKind.Function,
  routine: SymbolKind.Function,
};

function isInstantiation(node: Node): boolean {
  return node.kind === 'call' && node.method.name === 'new';
}

/** The outline of a file: definitions, tests, signals, instances and top-level names. */
export function documentSymbols(tree: SyntaxTree, lines: LineIndex): DocumentSymbol[] {
  const top: DocumentSymbol[] = [];
  const textOf = (span: Span): string => lines.file.text.slice(span.start, span.end);
  walk(tree.body, top, (node, siblings) => {
    const add = (
      name: Span,
      kind: SymbolKind,
      detail?: string,
      whole = node.span,
      list = siblings,
    ): DocumentSymbol[] => {
      const [range, selectionRange] = [rangeOf(lines, whole), rangeOf(lines, name)];
      const children: DocumentSymbol[] = [];
      list.push({ name: textOf(name), kind, detail, range, selectionRange, children });
      return children;
    };
    if (node.kind === 'declare') {
      const kind = node.keyword === 'field' || node.keyword === 'flip' ? SymbolKind.Field : SymbolKind.Variable;
      const detail = node.type ? `${node.keyword} ${textOf(node.type.span)}` : node.keyword;
      for (const name of node.names) add(name.span, kind, detail);
    } else if (node.kind === 'assign' && node.target.kind === 'name') {
      if (isInstantiation(node.value)) add(node.target.span, SymbolKind.Object);
      else if (siblings === top) add(node.target.span, SymbolKind.Constant);
    } else if (node.kind === 'command' && (node.keyword === 'test' || node.keyword === 'formal') && node.args[0]) {
      return add(node.args[0].value.span, SymbolKind.Event, node.keyword);
    } else if ('name' in node && typeof node.name === 'object') {
      const children = add(node.name.span, DEFINITION_KINDS[node.kind as keyof typeof DEFINITION_KINDS]);
      for (const { name } of node.kind === 'enum' ? node.members : [])
        add(name.span, SymbolKind.EnumMember, undefined, name.span, children);
      return children;
    }
    return siblings;
  });
  return top;
}
