import type { Argument, Assignable, NameNode, Node, PatternItem } from './ast.js';

const NO_NODES: readonly Node[] = [];

function inArguments(args: readonly Argument[] = []): Node[] {
  const nodes: Node[] = [];
  for (const { key, value } of args) {
    if (key?.kind === 'string') nodes.push(key);
    nodes.push(value);
  }
  return nodes;
}

/** All that a pattern sets, from left to right. */
export function leavesIn(pattern: PatternItem<Assignable>): Assignable[] {
  if (pattern.kind === 'rest') return pattern.name ? [pattern.name] : [];
  return pattern.kind === 'group' ? pattern.items.flatMap(leavesIn) : [pattern];
}

export function namesIn(pattern: PatternItem<Assignable>): NameNode[] {
  return leavesIn(pattern).filter((leaf) => leaf.kind === 'name');
}

function listed(node: Node): readonly (Node | undefined)[] {
  switch (node.kind) {
    case 'string':
      return node.parts.filter((part) => typeof part !== 'string');
    case 'list':
      return inArguments(node.items);
    case 'record':
      return inArguments(node.entries);
    case 'range':
      return [node.from, node.to];
    case 'call':
      return [node.receiver, ...inArguments(node.args), ...(node.block?.body ?? [])];
    case 'index':
      return [node.receiver, ...node.args];
    case 'unary':
      return [node.operand];
    case 'binary':
    case 'connect':
      return [node.left, node.right];
    case 'assign':
      return [...leavesIn(node.target).filter((leaf) => leaf.kind !== 'name'), node.value];
    case 'update':
      return [node.target, node.value];
    case 'if':
      return [...node.arms.flatMap((arm) => [arm.condition, ...arm.body]), ...(node.otherwise ?? [])];
    case 'case':
      return [node.subject, ...node.arms.flatMap((arm) => [...arm.tests, ...arm.body]), ...(node.otherwise ?? [])];
    case 'while':
      return [node.condition, ...node.body];
    case 'for':
      return [node.collection, ...node.body];
    case 'jump':
      return inArguments(node.args);
    case 'command':
      return [...inArguments(node.args), ...(node.block?.body ?? [])];
    case 'declare':
      return [...node.names.filter((name) => name.kind === 'string'), node.type, node.value, node.init];
    case 'def':
      return [...node.parameters.map(({ fallback }) => fallback), ...node.body];
    case 'routine':
      return [...node.parameters.map(({ type }) => type), node.result, ...inArguments(node.options), ...node.body];
    case 'module':
    case 'bundle':
      return [...node.parameters.map(({ fallback }) => fallback), node.parent, ...node.body];
    case 'enum':
      return [...inArguments(node.options), ...node.members.map(({ value }) => value)];
    case 'branch':
      return node.body;
    default:
      return NO_NODES;
  }
}

/**
 * Visits every node that is evaluated, parents first and without recursion. Names that are only bound, and plain
 * keys, are not visited. What `visit` returns is the context of the node's children.
 */
export function walk<T>(body: readonly Node[], context: T, visit: (node: Node, context: T) => T): void {
  const pending = body.map((node) => ({ node, context })).reverse();
  for (let next = pending.pop(); next; next = pending.pop()) {
    const inner = visit(next.node, next.context);
    const children = listed(next.node);
    for (let index = children.length - 1; index >= 0; index--) {
      const node = children[index];
      if (node) pending.push({ node, context: inner });
    }
  }
}
