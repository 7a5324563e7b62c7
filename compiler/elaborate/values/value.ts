/**
 * What an expression can give, the types of signals, and the scopes that hold names. All are plain data, in unions by
 * `kind`, so the functions here can compare, describe or take apart a value without building any hardware.
 *
 * A signal's value is a tree whose leaves are `Scalar`s. A value may point at a net or a module of a higher floor, but
 * this floor knows those only as types.
 */

import type { Expr } from '../../ir/expression.js';
import type { Text } from '../../ir/statement.js';
import type { Span } from '../../source/span.js';
import type { Block, BundleNode, DefNode, FieldPiece, ModuleNode, RoutineNode } from '../../syntax/ast.js';
import type { InstanceDraft, ModuleBuilder, SequencerDraft } from '../hardware/builder.js';
import type { ChannelCall } from '../hardware/calls.js';
import type { MemoryNet } from '../hardware/nets.js';
import type { Place } from '../hardware/places.js';
import type { Rational } from './rational.js';
import type { Scope } from './scope.js';
import { sameType, TYPE_KINDS } from './types.js';
import type { AggregateType, NumberType, ScalarType, Type, VecType } from './types.js';

/** Whatever an expression gives at compile time. `null` is `nil`. */
export type Value = bigint | boolean | string | null | ObjectValue;

// prettier-ignore
export type ObjectValue =
  | Rational | SymbolValue | Range | List | RecordValue | Duration | BitPattern | DontCare | NoValue | Namespace
  | BlockValue | NativeBlock | Def | Routine | Template | Definition | InstanceValue | Branch | SequencerValue | SelfModule
  | Type | Hardware | MemoryValue | TextValue | CollectionType | TestCollection | FileValue;

export type Hardware = Scalar | Aggregate;

/** A number, enum or clock in hardware. It has a `place` if it is a signal or part of one, else an `expr`. */
export interface Scalar<T extends ScalarType = ScalarType> extends Traits {
  readonly kind: 'scalar';
  readonly type: T;
  /** A value of no bits has one zero bit here. */
  readonly expr?: Expr;
  readonly place?: Place;
  /** The module that `expr` belongs to; constants belong to none. */
  readonly owner?: ModuleBuilder;
}

/** What a number remembers of how it was made. */
export interface Traits {
  /** Its width is an accident of its range. */
  readonly indefinite?: boolean;
  /** Its width counts as definite, but comes from the values of bare numbers. */
  readonly sizedByConstants?: boolean;
  /** It stands for a plain compile-time number. */
  readonly bare?: boolean;
  readonly wraps?: Wraps;
  /** The operator that made it, where a rule depends on that. */
  readonly madeBy?: '+' | '-' | '*' | '~' | 'count';
  /** It holds an inversion of so many integer bits, and has zeros above them where a wider one would give ones. */
  readonly invertedBits?: number;
  readonly stray?: Stray;
  /** It comes from a choice, and is `dont_care`, at any width, while the bit `when` is 1. */
  readonly dontCare?: { readonly when: Expr; readonly at: Span };
}

/** The fewest integer bits of an unsigned, and of a signed, target that a number may wrap into. */
export interface Wraps {
  readonly unsigned: number;
  readonly signed: number;
  /** The most that a count of bits within the number can reach. */
  readonly count?: bigint;
}

/** A number may be outside its declared range, since an `Interval` that leaves zero out may still read as zero. */
export interface Stray {
  /** A vector's index or a memory's address may be out of range; a `delay` with no reset or other state is new. */
  readonly cause: 'index' | 'address' | 'delay' | 'start';
  /** The type that the declarations give, if the number's own has been widened to hold every value. */
  readonly declared?: NumberType;
}

export interface Aggregate {
  readonly kind: 'aggregate';
  readonly type: AggregateType;
  readonly items: readonly Hardware[];
  /** It stands for ports, so a name for it does not keep the values of a moment. */
  readonly staysLive?: true;
}

export interface MemoryValue {
  readonly kind: 'memory';
  readonly type: VecType;
  readonly net: MemoryNet;
}

/** `Queue(T)`, or with a `key`, `Map(K, V)`. It is no `Type`, since no signal can have it. */
export interface CollectionType {
  readonly kind: 'collectionType';
  readonly key?: Type;
  readonly element: Type;
}

/** A test's queue or map. */
export interface TestCollection {
  readonly kind: 'collection';
  readonly type: CollectionType;
  readonly handle: Expr;
  readonly owner: ModuleBuilder;
}

/** A file that a test writes. */
export interface FileValue {
  readonly kind: 'file';
  readonly path: string;
}

/** A string with signals in it. */
export interface TextValue {
  readonly kind: 'text';
  readonly parts: Text;
  readonly owner?: ModuleBuilder;
}

export interface SymbolValue {
  readonly kind: 'symbol';
  readonly name: string;
}

export interface Range {
  readonly kind: 'range';
  readonly from: Value;
  readonly to: Value;
  readonly exclusive: boolean;
  /** Its two ends in the source. */
  readonly written?: readonly [Span, Span];
}

/** What lists and records have in common. */
interface Shared {
  /** `Site.region` where it was made. */
  readonly region: number;
  /** How often it has been changed. */
  changes?: number;
  /** What it is a view of. */
  readonly original?: List | RecordValue;
}

export interface List extends Shared {
  readonly kind: 'list';
  readonly items: Value[];
  /** The method that gave this list for want of a block, and that `with_index` resumes. */
  readonly pending?: string;
}

export interface RecordValue extends Shared {
  readonly kind: 'record';
  readonly entries: Map<string | bigint, Value>;
}

export interface Duration {
  readonly kind: 'duration';
  readonly picoseconds: bigint;
}

export interface BitPattern {
  readonly kind: 'pattern';
  readonly width: number;
  readonly value: bigint;
  readonly ignore: bigint;
  readonly fields?: readonly FieldPiece[];
}

export interface DontCare {
  readonly kind: 'dontCare';
  /** It was written `ungated`, which means more as a default. */
  readonly ungated?: true;
  readonly span: Span;
}

/** The result of a hardware `if` or `case` that has none. Using it is the error, which `why` explains. */
export interface NoValue {
  readonly kind: 'noValue';
  readonly why: string;
  readonly span: Span;
}

export interface Namespace {
  readonly kind: 'namespace';
  readonly name: 'Math' | 'Array' | 'File' | 'String';
}

export interface BlockValue {
  readonly kind: 'block';
  readonly node: Block;
  readonly scope: Scope;
  /** `Site.channelCall` where it was written. */
  readonly channelCall?: ChannelCall;
  /** What a `break` in it leaves: the call that it was given to. */
  readonly exit: Exit;
  /** A `return` in it leaves only the block. */
  readonly isLambda?: boolean;
}

/** Something that `break`, `next` or `return` can leave, and the region in which it began. */
export interface Exit {
  readonly region: number;
  readonly builder?: ModuleBuilder;
  ended?: boolean;
}

export interface NativeBlock {
  readonly kind: 'native';
  readonly run: (args: readonly Value[], span: Span) => Value;
}

export type Callback = BlockValue | NativeBlock;

export interface Def {
  readonly kind: 'def';
  readonly node: DefNode;
  readonly scope: Scope;
  /** The bundle or channel that it is a method of. */
  readonly receiver?: Aggregate | InstanceValue;
}

/** A `proc` or an `extern def`. */
export interface Routine {
  readonly kind: 'routine';
  readonly node: RoutineNode;
  readonly scope: Scope;
}

/** A module or bundle before it has arguments. */
export interface Template<N extends ModuleNode | BundleNode = ModuleNode | BundleNode> {
  readonly kind: 'template';
  readonly node: N;
  readonly scope: Scope;
}

/** A module with its arguments. */
export interface Definition {
  readonly kind: 'definition';
  readonly template: Template<ModuleNode>;
  readonly parameters: ReadonlyMap<string, Value>;
  /** Equal for equal arguments. */
  readonly key: string;
  /** Each argument was left out, or is the literal that its parameter has as a default. */
  readonly hasOnlyDefaults: boolean;
}

/** An instance, seen from outside. */
export interface InstanceValue {
  readonly kind: 'instance';
  readonly draft: InstanceDraft;
  /** The instance that this one is inside, when a test has reached down to it. */
  readonly via?: InstanceValue;
  readonly branch?: Branch;
  /** Leading arguments, fixed by `with`. */
  readonly fixed?: readonly Value[];
}

export interface Branch {
  readonly kind: 'branch';
  readonly name: string;
  readonly scope: Scope;
}

export interface SequencerValue {
  readonly kind: 'sequencer';
  readonly draft: SequencerDraft;
}

export interface SelfModule {
  readonly kind: 'self';
  readonly builder: ModuleBuilder;
}

export function is<K extends ObjectValue['kind']>(
  value: Value | undefined,
  kind: K,
): value is Extract<ObjectValue, { kind: K }> {
  return typeof value === 'object' && value !== null && value.kind === kind;
}

export function isType(value: Value): value is Type {
  return typeof value === 'object' && value !== null && value.kind in TYPE_KINDS;
}

export function isHardware(value: Value): value is Hardware {
  return is(value, 'scalar') || is(value, 'aggregate');
}

export function isText(value: Value): value is string | TextValue {
  return typeof value === 'string' || is(value, 'text');
}

export function sameCollectionType(left: CollectionType, right: CollectionType): boolean {
  const hasSameKey = left.key && right.key ? sameType(left.key, right.key) : left.key === right.key;
  return hasSameKey && sameType(left.element, right.element);
}

export function symbol(name: string): SymbolValue {
  return { kind: 'symbol', name };
}

export function leavesOf(value: Hardware, found: Scalar[] = []): Scalar[] {
  if (value.kind === 'scalar') found.push(value);
  else for (const item of value.items) leavesOf(item, found);
  return found;
}

export function mapLeaves(value: Hardware, replace: (leaf: Scalar) => Scalar): Hardware {
  return value.kind === 'scalar'
    ? replace(value)
    : { kind: 'aggregate', type: value.type, items: value.items.map((item) => mapLeaves(item, replace)) };
}

export function traitsOf(traits: Traits): Traits {
  const { indefinite, sizedByConstants, bare, wraps, madeBy, invertedBits, stray, dontCare } = traits;
  return { indefinite, sizedByConstants, bare, wraps, madeBy, invertedBits, stray, dontCare };
}

/** The fields of a record or bundle, by name. */
export function entriesOf(value: Value): ReadonlyMap<string | bigint, Value> | undefined {
  if (is(value, 'record')) return value.entries;
  if (!is(value, 'aggregate') || value.type.kind !== 'bundleType') return undefined;
  return new Map(value.type.fields.map((field, index) => [field.name, value.items[index]]));
}
