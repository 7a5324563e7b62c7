// What the text alone says about names. It covers code that elaboration never reaches, such as an uncalled `def`.
import type { Span } from '../../compiler/source/span.js';
import type { Identifier, Node, SyntaxTree } from '../../compiler/syntax/ast.js';
import { namesIn, walk } from '../../compiler/syntax/walk.js';

/** One place where a name is defined or used. */
export interface Occurrence {
  readonly span: Span;
  readonly definition?: Span;
  /** What the name held each time that this place was elaborated, without repeats. */
  readonly descriptions: readonly string[];
}

export interface NameBinding extends Identifier {
  readonly node: Node;
}

interface LexicalScope {
  readonly span?: Span;
  readonly parent?: LexicalScope;
  /** In a block or a loop, `x = ...` rebinds an `x` of the scope around it. */
  readonly isBlock: boolean;
  readonly bindings: Map<string, NameBinding>;
}

export function holds(span: Span, file: string, offset: number): boolean {
  return span.file === file && span.start <= offset && offset <= span.end;
}

/** The names of some files that share one top level, as a file and all that it requires do. */
export class NameIndex {
  private readonly top: LexicalScope = { isBlock: false, bindings: new Map() };
  private readonly scopes = [this.top];
  private readonly uses: { readonly name: Identifier; readonly scope: LexicalScope }[] = [];

  constructor(trees: Iterable<SyntaxTree>) {
    for (const { body } of trees) walk(body, this.top, (node, scope) => this.visit(node, scope));
  }

  get occurrences(): Occurrence[] {
    return this.uses.map(({ name, scope }) => ({
      span: name.span,
      definition: this.find(name.name, scope)?.span,
      descriptions: [],
    }));
  }

  visibleAt(file: string, offset: number): Map<string, NameBinding> {
    const around = this.scopes.filter(({ span }) => !span || holds(span, file, offset));
    return new Map(around.flatMap(({ bindings }) => [...bindings]));
  }

  private find(name: string, from: LexicalScope, withinBlocks = false): NameBinding | undefined {
    for (let scope: LexicalScope | undefined = from; scope; scope = scope.parent) {
      const binding = scope.bindings.get(name);
      if (binding || (withinBlocks && !scope.isBlock)) return binding;
    }
    return undefined;
  }

  private bind(name: Identifier, node: Node, scope: LexicalScope): void {
    if (!scope.bindings.has(name.name)) scope.bindings.set(name.name, { name: name.name, span: name.span, node });
    this.uses.push({ name, scope });
  }

  private open(
    node: Node,
    parent: LexicalScope,
    names: readonly Identifier[],
    isBlock: boolean,
    span = node.span,
  ): LexicalScope {
    const scope = { span, parent, isBlock, bindings: new Map() };
    this.scopes.push(scope);
    for (const name of names) this.bind(name, { kind: 'name', ...name }, scope);
    return scope;
  }

  private visit(node: Node, around: LexicalScope): LexicalScope {
    // A call's receiver and arguments lie outside its block.
    const scope = around.span && node.span.start < around.span.start ? around.parent! : around;
    switch (node.kind) {
      case 'name':
        this.uses.push({ name: node, scope });
        return scope;
      case 'call':
      case 'command':
        if (node.kind === 'call' && !node.receiver) this.uses.push({ name: node.method, scope });
        if (!node.block) return scope;
        return this.open(node, scope, node.block.parameters.flatMap(namesIn), true, node.block.span);
      case 'assign':
        for (const name of namesIn(node.target))
          if (this.find(name.name, scope, true)) this.uses.push({ name, scope });
          else this.bind(name, node, scope);
        return scope;
      case 'update':
        if (node.operator === '||' && node.target.kind === 'name' && !this.find(node.target.name, scope))
          this.bind(node.target, node, scope);
        return scope;
      case 'declare':
        for (const name of node.names) if (name.kind === 'name') this.bind(name, node, scope);
        return scope;
      case 'for':
        return this.open(node, scope, namesIn(node.variable), true);
      case 'def':
      case 'module':
      case 'bundle':
        this.bind(node.name, node, scope);
        return this.open(node, scope, node.parameters, false);
      case 'routine':
        this.bind(node.name, node, scope);
        return this.open(
          node,
          scope,
          node.parameters.map(({ name }) => name),
          false,
        );
      case 'branch':
        this.bind(node.name, node, scope);
        return this.open(node, scope, [], false);
      case 'enum':
        this.bind(node.name, node, scope);
        this.open(
          node,
          scope,
          node.members.map(({ name }) => name),
          false,
        );
        return scope;
      default:
        return scope;
    }
  }
}
