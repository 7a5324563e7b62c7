/** A test's queues and maps. What they hold is packed into one word of bits, and each operation is a step or two. */

import { assign, namesIn } from '../../ir/body.js';
import { TRUE } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import { HANDLE_WIDTH } from '../../ir/program.js';
import type { CollectionStep } from '../../ir/program.js';
import type { Text } from '../../ir/statement.js';
import { forEachStep, ownExprs } from '../../ir/traverse.js';
import { appendTo } from '../../source/maps.js';
import type { Span } from '../../source/span.js';
import { fitLeaves } from '../hardware/connect.js';
import { emitGuard } from '../hardware/messages.js';
import { refTo } from '../hardware/nets.js';
import { checkOwner } from '../hardware/places.js';
import type { Site } from '../hardware/site.js';
import { binary, concat, literal, slice } from '../values/logic.js';
import { assemble, constantOf } from '../values/scalars.js';
import type { LoopTarget } from '../values/scope.js';
import { leafWidths, word } from '../values/types.js';
import type { Type } from '../values/types.js';
import type { CollectionType, Hardware, TestCollection, Value } from '../values/value.js';
import type { ProgramBuilder } from './builder.js';
import { repeat } from './loops.js';
import { runningTest } from './running.js';
import { breakUnless } from './steps.js';

const QUERIES: ReadonlySet<CollectionStep['operation']> = new Set(['size', 'get', 'key']);

/** A type of no bits is stored as one zero bit. */
function storedWidth(type: Type): number {
  return Math.max(type.width, 1);
}

/** The leaves of a value that the next step copies, by the rules of `:=`. Those of no bits are left out. */
export function bitsToCopy(site: Site, value: Value, type: Type, span: Span, target?: string): Expr[] {
  const widths = leafWidths(type);
  return fitLeaves(site, value, type, { span, target, isStep: true }).filter((_, index) => widths[index] > 0);
}

/** The one word to store for a value. */
export function pack(site: Site, value: Value, type: Type, span: Span): Expr {
  runningTest(site, 'a queue or map');
  return site.hold(concat(bitsToCopy(site, value, type, span).reverse()));
}

export function unpack(site: Site, bits: Expr, whole: Type): Hardware {
  let low = 0;
  return assemble(whole, (type) => {
    if (type.width === 0) return constantOf(type, 0n);
    const expr = slice(bits, low, type.width);
    low += type.width;
    return { kind: 'scalar', type, expr, owner: site.builder };
  });
}

function emit(
  site: Site,
  { key, element }: CollectionType,
  operation: CollectionStep['operation'],
  args: readonly Expr[],
  resultWidths: readonly number[],
): Expr[] {
  const program = runningTest(site, key ? 'a `Map`' : 'a `Queue`');
  const { effects } = site;
  const results = resultWidths.map((width) => program.addVariable(word(width)));
  program.emit({
    kind: 'collection',
    operation,
    keyWidth: key ? storedWidth(key) : 0,
    valueWidths: [storedWidth(element)],
    args,
    results: results.map(({ id }) => id),
    at: site.at,
  });
  if (QUERIES.has(operation)) site.effects = effects;
  return results.map(refTo);
}

export function createCollection(site: Site, type: CollectionType): TestCollection {
  const [handle] = emit(site, type, 'create', [], [HANDLE_WIDTH]);
  return { kind: 'collection', type, handle, owner: site.module() };
}

/** Emits an operation, and gives its results. */
export function operate(
  site: Site,
  { type, handle, owner }: TestCollection,
  operation: CollectionStep['operation'],
  args: readonly Expr[] = [],
  resultWidths: readonly number[] = [],
): Expr[] {
  if (site.program?.kind === 'test') checkOwner(site, owner);
  return emit(site, type, operation, [handle, ...args], resultWidths);
}

export function sizeOf(site: Site, collection: TestCollection): Expr {
  return operate(site, collection, 'size', [], [HANDLE_WIDTH])[0];
}

/** One element: a key of a map, or an index of a queue. */
export interface Entry {
  readonly collection: TestCollection;
  readonly where: Expr;
  /** The failure if it is not there. */
  readonly missing: Text;
}

export function lookUpEntry(site: Site, { collection, where }: Omit<Entry, 'missing'>): { found: Expr; bits: Expr } {
  const [found, bits] = operate(site, collection, 'get', [where], [1, storedWidth(collection.type.element)]);
  return { found, bits };
}

export function readEntry(site: Site, entry: Entry): Hardware {
  const { found, bits } = lookUpEntry(site, entry);
  emitGuard(site, found, entry.missing);
  return unpack(site, bits, entry.collection.type.element);
}

/** A map gains the key if it lacks it. A queue does not grow. */
export function writeEntry(site: Site, { collection, where, missing }: Entry, value: Value, span: Span): void {
  const bits = pack(site, value, collection.type.element, span);
  if (!collection.type.key) emitGuard(site, binary('ult', where, sizeOf(site, collection)), missing);
  operate(site, collection, 'set', [where, bits]);
}

export function push(site: Site, queue: TestCollection, value: Value, span: Span): TestCollection {
  if (queue.type.key) site.reporter.failHere('type', 'a map has no end to add to', { hint: 'write `m[key] := value`' });
  operate(site, queue, 'push', [pack(site, value, queue.type.element, span)]);
  return queue;
}

/** Gives the value that the key had. A missing key is a failure only if that value turns out to be used. */
export function deleteEntry(site: Site, entry: Entry): Hardware {
  const { collection, where, missing } = entry;
  const { found, bits } = lookUpEntry(site, entry);
  site.program!.deletions.push({ bits, guard: emitGuard(site, found, missing)! });
  operate(site, collection, 'delete', [where]);
  return unpack(site, bits, collection.type.element);
}

/** Lets each `delete` whose value nothing uses pass over a missing key. Only the whole test shows which those are. */
export function excuseUnusedDeletions(program: ProgramBuilder): void {
  if (program.deletions.length === 0) return;
  const used = new Set<string>();
  const sources = new Map<string, Expr[]>();
  for (const body of program.bodies) {
    forEachStep(body, (step) => {
      if (step.kind === 'assign' && program.setsHiddenVariable(step)) appendTo(sources, step.target, step.value);
      else namesIn(ownExprs(step), used);
    });
  }
  for (const name of used) namesIn(sources.get(name) ?? [], used);
  for (const { bits, guard } of program.deletions)
    if (bits.op === 'ref' && !used.has(bits.name)) Object.assign(guard, { condition: TRUE });
}

/** Runs `pass` for each element of a queue, or each `[key, value]` of a map. The size is read before every pass. */
export function repeatOverEntries(
  site: Site,
  collection: TestCollection,
  at: Span,
  pass: (element: Value, loop: LoopTarget) => void,
): void {
  const { key, element } = collection.type;
  const counter = runningTest(site, 'this loop').addVariable(word(HANDLE_WIDTH), {}, literal(HANDLE_WIDTH, 0));
  const index = refTo(counter);
  const once = (loop: LoopTarget): void => {
    site.program!.emit(breakUnless(binary('ult', index, sizeOf(site, collection)), at));
    const where = key ? operate(site, collection, 'key', [index], [storedWidth(key)])[0] : index;
    const value = unpack(site, lookUpEntry(site, { collection, where }).bits, element);
    pass(key ? site.list([unpack(site, where, key), value]) : value, loop);
  };
  const next = binary('add', index, literal(HANDLE_WIDTH, 1));
  repeat(site, at, once, [assign(counter.id, next)]);
}
