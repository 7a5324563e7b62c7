import type { Module } from '../../ir/design.js';
import { mapArguments } from '../../ir/expression.js';
import type { Expr, Radix } from '../../ir/expression.js';
import { mapStatements } from '../../ir/process.js';
import type { Statement } from '../../ir/statement.js';
import { flatMapSteps, mapOwnExprs, mapSharing } from '../../ir/traverse.js';
import { getOrAdd } from '../../source/maps.js';
import type { SourceFile, Span } from '../../source/span.js';
import type { Node, SyntaxTree } from '../../syntax/ast.js';
import { walk } from '../../syntax/walk.js';

const PREFIXES: Readonly<Record<string, Radix | undefined>> = { '0x': 16, '0o': 8, '0b': 2 };

/** Outputs write a smaller number in decimal in any case. */
const LEAST_MARKED_DECIMAL = 127n;
/** How many words of a memory are asked for their radix. */
const MAX_WORDS = 16;

/** How one file spells its numbers. An integer forgets that as soon as it is evaluated, so it is looked up by value. */
export class FileRadixes {
  private readonly onLine = new Map<number, Map<bigint, Radix>>();
  private readonly anywhere = new Map<bigint, Radix | undefined>();

  constructor(file: SourceFile, { body }: SyntaxTree) {
    const isHarness = (node: Node): boolean => node.kind === 'command' && ['test', 'formal'].includes(node.keyword);
    walk(
      body.filter((node) => !isHarness(node)),
      undefined,
      (node) => {
        const { start, line } = node.span;
        if (node.kind === 'integer')
          this.note(line, node.value, PREFIXES[file.text.slice(start, start + 2).toLowerCase()] ?? 10);
        if (node.kind === 'bits' && node.digits) this.note(line, BigInt(`0b${node.digits.replace(/[^1]/g, '0')}`), 2);
        return undefined;
      },
    );
  }

  /** As on that line, or else as in the whole file if it has one spelling there, which finds a named constant. */
  of(value: bigint, line: number): Radix | undefined {
    return this.onLine.get(line)?.get(value) ?? (value > 1n ? this.anywhere.get(value) : undefined);
  }

  private note(line: number, value: bigint, radix: Radix): void {
    // A decimal beside another spelling is most often a width or an index.
    const spelt = getOrAdd(this.onLine, line, () => new Map());
    if (radix !== 10 || !spelt.has(value)) spelt.set(value, radix);
    const agrees = !this.anywhere.has(value) || this.anywhere.get(value) === radix;
    this.anywhere.set(value, agrees ? radix : undefined);
  }
}

export function withRadixes(module: Module, radixesOf: (file: string) => FileRadixes | undefined): Module {
  const radixOf = (value: bigint, at = module.at): Radix | undefined => at && radixesOf(at.file)?.of(value, at.line);
  const marked = <Item extends object>(item: Item, value: bigint | undefined, at: Span | undefined): Item => {
    const radix = value === undefined ? undefined : radixOf(value, at);
    return !radix || (radix === 10 && value! < LEAST_MARKED_DECIMAL) ? item : Object.assign({}, item, { radix });
  };
  const inExpr = (expr: Expr, at: Span | undefined): Expr => {
    if (expr.op !== 'const') return mapArguments(expr, (argument) => inExpr(argument, at));
    return expr.width === 1 || expr.label || expr.unknown || expr.floating ? expr : marked(expr, expr.value, at);
  };
  const inStatement = (statement: Statement): Statement => {
    if (statement.kind === 'if') {
      const arms = mapSharing(statement.arms, (arm) => {
        const condition = inExpr(arm.condition, arm.at);
        return condition === arm.condition ? arm : { ...arm, condition };
      });
      return arms === statement.arms ? statement : { ...statement, arms };
    }
    const mapped = mapOwnExprs(statement, (expr) => inExpr(expr, statement.at));
    if (mapped.kind !== 'case') return mapped;
    const arms = mapped.arms.map((arm) => ({
      ...arm,
      patterns: arm.patterns.map((each) =>
        arm.at && !each.label && !each.ignore ? marked(each, each.value, arm.at) : each,
      ),
    }));
    return { ...mapped, arms };
  };
  return {
    ...module,
    signals: module.signals.map((signal) => marked(signal, signal.init, signal.at)),
    memories: module.memories.map((memory) => {
      const spelt = memory.init?.slice(0, MAX_WORDS).map((word) => radixOf(word, memory.at)) ?? [];
      const [radix, ...others] = new Set(spelt.filter(Boolean));
      return radix && others.length === 0 ? { ...memory, radix } : memory;
    }),
    instances: module.instances.map((instance) => ({
      ...instance,
      inputs: instance.inputs.map(({ port, value }) => ({ port, value: inExpr(value, instance.at) })),
    })),
    processes: module.processes.map((process) => mapStatements(process, (body) => flatMapSteps(body, inStatement))),
  };
}
