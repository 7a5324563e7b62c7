import { isIdentifier } from '../../ir/names.js';
import type { Span } from '../../source/span.js';
import { closestName } from '../../source/suggest.js';
import type { Context } from '../context.js';
import { asCount, asInteger, asItems, bundleOfRecord } from '../hardware/coerce.js';
import { BlockResults, hasMoments } from '../hardware/moments.js';
import type { Site } from '../hardware/site.js';
import type { Budget } from '../reporting/budget.js';
import type { Reporter } from '../reporting/reporter.js';
import { counted } from '../reporting/wording.js';
import { spellCollection, spellType } from '../values/describe.js';
import { asChoice, asString, refuseValue } from '../values/refusals.js';
import { countLeaves } from '../values/types.js';
import type { Type } from '../values/types.js';
import { is, isHardware, isType } from '../values/value.js';
import type { BlockValue, Callback, Def, Value } from '../values/value.js';

type Which = number | string;

/** A call's evaluated arguments, with their places. */
export class Call {
  readonly reporter: Reporter;
  readonly budget: Budget;
  readonly site: Site;
  args: Value[] = [];
  readonly keywords = new Map<string, Value>();
  block?: Callback;
  /** Whether the callee has asked for the block; one that it ignores is a mistake. */
  usedBlock = false;
  /** Whether nothing uses the call's value. */
  dropped = false;
  nameSpan: Span;
  receiverSpan: Span;
  private spans: Span[] = [];
  private results?: BlockResults;
  private keywordSpans?: Map<string, { key: Span; value: Span }>;

  constructor(
    readonly context: Context,
    readonly name: string,
    readonly span: Span,
  ) {
    this.reporter = context.reporter;
    this.budget = context.budget;
    this.site = context.site;
    this.nameSpan = span;
    this.receiverSpan = span;
  }

  add(value: Value, span = this.span): this {
    this.args.push(value);
    this.spans.push(span);
    return this;
  }

  prepend(values: readonly Value[]): void {
    this.args = [...values, ...this.args];
    this.spans = [...values.map(() => this.span), ...this.spans];
  }

  addKeyword(name: string, value: Value, key: Span, valueSpan: Span): void {
    this.keywords.set(name, value);
    this.keywordSpans ??= new Map();
    this.keywordSpans.set(name, { key, value: valueSpan });
  }

  /** As in Ruby, keywords that the callee does not take become a record at the end of the arguments. */
  gatherKeywords(): void {
    if (this.keywords.size) this.add(this.site.record(this.keywords));
    this.keywords.clear();
  }

  has(which: Which): boolean {
    return typeof which === 'number' ? which < this.args.length : this.keywords.has(which);
  }

  get(which: Which): Value {
    return (typeof which === 'number' ? this.args[which] : this.keywords.get(which)) ?? null;
  }

  spanOf(which: Which): Span {
    return (typeof which === 'number' ? this.spans[which] : this.keywordSpans?.get(which)?.value) ?? this.span;
  }

  keySpan(name: string): Span {
    return this.keywordSpans?.get(name)?.key ?? this.span;
  }

  check(least: number, most = least, keys: readonly string[] | 'any' = [], declaredAt?: Span): void {
    const { reporter, name, args } = this;
    const related = declaredAt && [{ span: declaredAt, text: 'declared here' }];
    for (const key of this.keywords.keys()) {
      if (keys === 'any' || keys.includes(key)) continue;
      const closest = closestName(key, keys);
      const taken = keys.length ? `it takes ${keys.map((key) => `\`${key}:\``).join(', ')}` : undefined;
      const hint = closest ? `did you mean \`${closest}:\`?` : taken;
      reporter.fail(this.keySpan(key), 'argument', `\`${name}\` takes no \`${key}:\``, { hint, related });
    }
    if (args.length >= least && args.length <= most) return;
    let wanted = `${least} to ${most} arguments`;
    if (least === most) wanted = counted(most, 'argument');
    else if (most === Infinity) wanted = `at least ${counted(least, 'argument')}`;
    const message = `\`${name}\` takes ${wanted}, but is given ${args.length}`;
    reporter.fail(args.length > most ? this.spanOf(most) : this.span, 'argument', message, { related });
  }
  refuse(which: Which, wanted: string, hint?: string): never {
    return refuseValue(this.reporter, this.get(which), this.spanOf(which), wanted, hint);
  }

  integer(which: Which): bigint {
    return asInteger(this.site, this.get(which), this.spanOf(which));
  }

  count(which: Which, least = 0): number {
    return asCount(this.site, this.get(which), this.spanOf(which), least);
  }

  string(which: Which): string {
    return asString(this.reporter, this.get(which), this.spanOf(which));
  }

  type(which: Which): Type {
    return asType(this.context, this.get(which), this.spanOf(which));
  }

  items(which: Which): readonly Value[] {
    return asItems(this.site, this.get(which), this.spanOf(which));
  }

  choice<T extends string>(which: Which, choices: readonly T[], fallback: T): T {
    return this.has(which) ? asChoice(this.reporter, this.get(which), this.spanOf(which), choices) : fallback;
  }

  /** The block, which must be there. */
  callback(): Callback {
    this.usedBlock = true;
    return (
      this.block ??
      this.reporter.fail(this.span, 'argument', `\`${this.name}\` needs a block`, {
        hint: `write \`${this.name} { ... }\` or \`${this.name} do ... end\``,
      })
    );
  }

  /** Whether there is a block, which then counts as used even if there is nothing to run it on. */
  takesBlock(): boolean {
    this.usedBlock ||= !!this.block;
    return !!this.block;
  }

  /** The block, which must have a body in the source. */
  writtenBlock(): BlockValue {
    const block = this.callback();
    return is(block, 'block')
      ? block
      : this.reporter.fail(this.span, 'argument', `\`${this.name}\` needs a block that is written out`);
  }

  /** The block's result, which later runs of the block do not change. */
  yield(...args: Value[]): Value {
    if (!hasMoments(this.site)) return this.runBlock(args, false);
    this.results ??= new BlockResults(this.site);
    return this.results.next(() => this.runBlock(args, false));
  }

  /** Runs the block for its effects alone. */
  perform(...args: Value[]): void {
    this.runBlock(args, true);
  }

  private runBlock(args: readonly Value[], dropped: boolean): Value {
    const value = this.context.callBlock(this.callback(), args, this.span, dropped);
    this.reporter.at = this.span;
    return value;
  }
}

/** Whether `asType` takes it. */
export function standsForType(value: Value): boolean {
  return isType(value) || (is(value, 'template') && value.node.kind === 'bundle') || isRecordOfTypes(value);
}

/** `{hi: UInt(4), lo: Bool}`, which stands for a bundle. */
export function isRecordOfTypes(value: Value): boolean {
  const isField = ([key, item]: [string | bigint, Value]): boolean =>
    typeof key === 'string' && isIdentifier(key) && standsForType(item);
  return is(value, 'record') && value.entries.size > 0 && [...value.entries].every(isField);
}

/** A type of any size, such as that of a memory. */
export function asAnyType(context: Context, value: Value, span: Span): Type {
  if (isType(value)) return value;
  if (is(value, 'template') && value.node.kind === 'bundle')
    return context.callValue(value, new Call(context, value.node.name.name, span)) as Type;
  if (is(value, 'record') && isRecordOfTypes(value)) {
    const types = [...value.entries.values()].map((type) => asAnyType(context, type, span));
    return bundleOfRecord(value, types);
  }
  if (is(value, 'collectionType')) {
    context.reporter.fail(
      span,
      'misplaced',
      `only a test's \`var\` or a proc's parameter can be a ${spellCollection(value)}`,
      {
        hint: 'hardware has `Fifo` in "std/fifo", and `mem`. A test makes several with `n.times.map { var q: Queue(T) }`',
      },
    );
  }
  let hint: string | undefined;
  if (typeof value === 'bigint') hint = `write \`UInt(${value})\``;
  else if (is(value, 'namespace') && value.name === 'String')
    hint = 'only a parameter of an `extern def` can be a `String`';
  else if (is(value, 'record')) hint = 'a record is a type if each of its keys is a name, and each value a type';
  else if (isHardware(value)) hint = 'write `.type` for its type';
  return refuseValue(context.reporter, value, span, 'a type', hint);
}

export function asType(context: Context, value: Value, span: Span): Type {
  const type = asAnyType(context, value, span);
  const leaves = countLeaves(type);
  if (leaves > context.budget.limits.hardware)
    context.budget.exceed('hardware', `${spellType(type)} is ${leaves} signals; does it belong in a \`mem\`?`, span);
  context.budget.work(leaves);
  return type;
}

/** A bundle's own meaning for an operator. */
export function userOperator(value: Value, name: string): Def | undefined {
  if (!is(value, 'aggregate') || value.type.kind !== 'bundleType') return undefined;
  const def = value.type.methods.get(name);
  return def && { ...def, receiver: value };
}
