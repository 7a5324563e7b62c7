import type { Annotation, Memory } from '../../ir/design.js';
import type { Constant, Expr, Ref } from '../../ir/expression.js';
import { spellPath } from '../../ir/names.js';
import type { Span } from '../../source/span.js';
import type { ProgramBuilder } from '../programs/builder.js';
import type { ScalarType, Type } from '../values/types.js';
import type { Scalar } from '../values/value.js';
import type { InstanceDraft, ModuleBuilder } from './builder.js';
import type { ChannelCall } from './calls.js';
import type { Clocking } from './domains.js';
import type { Connection, Decision, Guard } from './guards.js';

/** A name from the source, shared by the leaves of one declaration. It gets a suffix if another has taken it. */
export interface Root {
  readonly wanted: string;
  /** Ports choose first, then what was declared, then named values, and last what the compiler names. */
  readonly rank: 0 | 1 | 2 | 3;
  name?: string;
}

export interface Naming {
  readonly root: Root;
  readonly suffix: readonly (string | number)[];
  /** The name of the outermost bundle that the suffix leads through. */
  readonly bundle?: string;
}

/** A signal, memory or variable while its module is being built. Expressions use `id` until it has a `name`. */
export type Net = SignalNet | MemoryNet | VariableNet;
export type SignalNet = WireNet | RegisterNet | PinNet;
export type NetOf<Kind extends Net['kind']> = Extract<Net, { kind: Kind }>;
/** What the maker of a net gives. */
export type NetFields<Kind extends Net['kind']> = Omit<NetOf<Kind>, keyof NetBase | 'kind'> & Partial<NetBase>;

interface NetBase {
  readonly id: string;
  readonly owner: ModuleBuilder;
  readonly type: ScalarType;
  readonly width: number;
  readonly at: Span;
  naming?: Naming;
  /** What to call it if it has no `naming`. */
  hint?: string;
  name?: string;
  /** The conditions open at its declaration, which do not gate its connections. */
  guard?: Guard;
  /** Why it cannot be driven. */
  readOnly?: string;
  annotations?: Annotation[];
  connections?: Connection[];
  writers?: Writer[];
  isRead?: boolean;
  /** A program assigns it. */
  programmed?: boolean;
  /** The wires through which `seq` blocks read it. */
  versions?: Net[];
  /** Why some of its readers would not see a value that was forced on it. */
  bypassed?: string;
  /** For a variable of imported Verilog, the registers and latches that hold its bits. */
  storage?: readonly StoredPart[];
  /** The value of a net that only stands for one. */
  definition?: Definition;
}

/** One value, or one for each arm of a decision. */
export interface Definition {
  readonly decision?: Decision;
  readonly values: readonly Expr[];
}

export interface StoredPart {
  readonly net: Net;
  readonly low: number;
}

/** What wires and registers have in common. A wire has a first value only if a test drives it. */
interface ValueNet extends NetBase {
  init?: bigint;
  initUnknown?: bigint;
  /** The result of `read`, or of `delay` outside a program, which takes the first name that it is given. */
  awaitsName?: boolean;
}

export interface WireNet extends ValueNet {
  readonly kind: 'wire';
  port?: 'input' | 'output';
  readonly instancePort?: InstancePort<WireNet | RegisterNet>;
  /** The parent wires it to its own clock or reset unless told otherwise. */
  role?: PortRole;
  /** The level at which this input resets its module, if it does so at only one. */
  resetsAt?: 'high' | 'low';
  implicit?: true;
  /** An input's default. */
  fallback?: Constant;
  /** A program that names it gets the signal itself, rather than the value it has at that point. */
  staysLive?: boolean;
  /** Where a value fits only because of its last connection, which no other may then override. */
  reliedOnAt?: Span;
  /** What a proof gives an instance's input wherever nothing drives it. */
  freeValue?: Expr;
  readonly probe?: Probe;
}

export interface RegisterNet extends ValueNet {
  readonly kind: 'register';
  readonly port?: 'output';
  /** A latch has none. */
  readonly clocking?: Clocking;
  readonly resetValue?: Constant;
}

export interface PinNet extends NetBase {
  readonly kind: 'pin';
  readonly port?: 'inout';
  readonly instancePort?: InstancePort<PinNet>;
  /** The pin that this one was joined to. */
  joined?: PinNet;
  /** Or the part of a wider one. */
  within?: PinBits;
  pull?: 'up' | 'down';
}

/** The bits of a pin from `low` up. */
export interface PinBits {
  readonly net: PinNet;
  readonly low: number;
}

export interface MemoryNet extends NetBase {
  readonly kind: 'memory';
  readonly depth: number;
  readonly contents?: Pick<Memory, 'init' | 'initUnknown'>;
  /** The clocking of each write, and of each read that must see those writes. */
  writeClockings?: Clocking[];
  transparentReads?: { readonly clocking: Clocking; readonly at: Span }[];
  readonly probe?: Probe;
}

/** A program's. `Wiring` turns it into a wire or a register if hardware beside the program reads it. */
export interface VariableNet extends NetBase {
  readonly kind: 'variable';
  /** A `var`, rather than a value that a program keeps. */
  readonly mutable?: boolean;
}

export type PortRole = 'clock' | 'reset' | 'lowReset';

/** The port of an instance that a net of the parent stands for. */
export interface InstancePort<Port extends SignalNet = SignalNet> {
  readonly draft: InstanceDraft;
  readonly port: Port;
}

/** The net inside an instance that a net of a test or proof looks at. */
export interface Probe {
  readonly instances: readonly InstanceDraft[];
  readonly net: Net;
}

export interface Writer {
  /** A program, an instance that was given the channel, one call of a channel's method, or the module itself. */
  readonly who: ProgramBuilder | InstanceDraft | ChannelCall | ModuleBuilder;
  readonly kind: 'program' | 'instance' | 'call' | 'module';
  readonly guard?: Guard;
  readonly at: Span;
}

/** The naming of a field or an element of a value of this type. */
export function partNaming({ root, suffix, bundle }: Naming, part: string | number, type?: Type): Naming {
  return { root, suffix: [...suffix, part], bundle: bundle ?? (type?.kind === 'bundleType' ? type.name : undefined) };
}

const NO_SUFFIX: Naming['suffix'] = [];

export function plainName(wanted: string, rank: Root['rank']): Naming {
  const root = { wanted, rank, name: undefined };
  return { root, suffix: NO_SUFFIX };
}

const IS_SIGNAL = { wire: true, register: true, pin: true, memory: false, variable: false };

export function isSignal(net: Net): net is SignalNet {
  return IS_SIGNAL[net.kind];
}

export function asWire(net: Net | undefined): WireNet | undefined {
  return net?.kind === 'wire' ? net : undefined;
}

export function directionOf(net: Net): SignalNet['port'] {
  return isSignal(net) ? net.port : undefined;
}

export function instancePortOf(net: Net): InstancePort | undefined {
  return net.kind === 'wire' || net.kind === 'pin' ? net.instancePort : undefined;
}

export function clockingOf(net: Net): Clocking | undefined {
  return net.kind === 'register' ? net.clocking : undefined;
}

export function isLatch(net: Net | undefined): boolean {
  return net?.kind === 'register' && !net.clocking;
}

export function awaitsName(net: Net): boolean {
  return (net.kind === 'wire' || net.kind === 'register') && !!net.awaitsName;
}

/** A variable that the source cannot drive. */
export function isHiddenVariable(net: Net): boolean {
  return net.kind === 'variable' && !net.mutable;
}

/** Among the nets of its module, in the order in which they were made. */
export function positionOf(id: Net['id']): number {
  return Number(id.slice(1));
}

export function refTo(net: Net): Ref {
  return { op: 'ref', width: net.width, name: net.id };
}

export function scalarOf(net: Net): Scalar {
  return { kind: 'scalar', type: net.type, place: { kind: 'net', net, low: 0 } };
}

export function wantedPath({ root, suffix }: Naming): (string | number)[] {
  return [root.wanted, ...suffix];
}

export function spellNet(net: Net): string {
  if (net.naming) return spellPath(wantedPath(net.naming));
  const instancePort = instancePortOf(net);
  if (!instancePort) return net.hint ?? 'this signal';
  const { naming, child } = instancePort.draft;
  return `${naming ? spellPath(wantedPath(naming)) : child.name}.${spellNet(instancePort.port)}`;
}
