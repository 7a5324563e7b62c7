import type { Annotation, External, Module } from '../../ir/design.js';
import { argumentsOf } from '../../ir/expression.js';
import type { Expr } from '../../ir/expression.js';
import type { Action, Assign } from '../../ir/statement.js';
import type { Label } from '../../source/diagnostic.js';
import { getOrAdd, remember } from '../../source/maps.js';
import type { Span } from '../../source/span.js';
import type { WrittenArm } from '../numbers/fit.js';
import type { ProgramBuilder } from '../programs/builder.js';
import type { Budget } from '../reporting/budget.js';
import type { Scope } from '../values/scope.js';
import { word } from '../values/types.js';
import type { NumberType, ScalarType } from '../values/types.js';
import type { Definition, Hardware, Value } from '../values/value.js';
import type { ChannelCall } from './calls.js';
import type { ContractDraft } from './contracts.js';
import type { Clocking, Domain } from './domains.js';
import type { Connection, Guard } from './guards.js';
import { LoopPasses } from './loop-passes.js';
import type { Marks } from './marks.js';
import { clockingOf, isLatch, plainName, positionOf, refTo } from './nets.js';
import type { Naming, Net, NetFields, NetOf, PinNet, PortRole, Root, SignalNet, WireNet } from './nets.js';
import type { ForceDraft } from './reaching.js';

export interface InstanceDraft {
  /** Unique in the elaboration. */
  readonly id: number;
  readonly parent: ModuleBuilder;
  readonly child: ModuleBuilder;
  readonly domain: Domain;
  /** The parent's net for each of the child's ports. */
  readonly nets: Map<SignalNet, WireNet | PinNet>;
  readonly annotations: Annotation[];
  readonly at: Span;
  naming?: Naming;
  name?: string;
}

export interface SequencerDraft {
  readonly clocking: Clocking;
  readonly program: ProgramBuilder;
  readonly start?: Expr;
  readonly alive: Net;
  readonly overflow: Net;
  readonly at: Span;
  stops?: Net[];
  naming?: Naming;
  name?: string;
}

export interface ProcessDraft {
  readonly clocking: Clocking;
  readonly connections: Connection[];
}

function isSameClocking({ clock, edge, reset }: Clocking, other: Clocking): boolean {
  if (clock !== other.clock || edge !== other.edge || reset?.net !== other.reset?.net) return false;
  return reset?.active === other.reset?.active && reset?.async === other.reset?.async;
}

/** A port through which a module reaches a port of a channel that lives further up. */
export interface ChannelPort {
  readonly channel: InstanceDraft;
  readonly port: SignalNet;
  readonly net: WireNet;
}

/** Deeper expressions are cut by a wire, which keeps every later recursion shallow. */
const MAX_EXPRESSION_DEPTH = 48;

/** A module, test harness or proof while it is being built. `finishModule` turns it into IR. */
export class ModuleBuilder {
  readonly nets: Net[] = [];
  readonly combinational: Connection[] = [];
  readonly latched: Connection[] = [];
  readonly clocked = new Map<string, ProcessDraft>();
  readonly instances: InstanceDraft[] = [];
  readonly passes = new LoopPasses(this.nets, this.instances);
  readonly sequencers: SequencerDraft[] = [];
  readonly contracts: ContractDraft[] = [];
  readonly pinDrivers = new Map<Net, { readonly enable: Net; readonly value: Net }>();
  readonly annotations: Annotation[] = [];
  readonly ports = new Map<string, { readonly value: Hardware; readonly span: Span }>();
  /** The first thing to take each name, in whatever scope, so that a test can find it. */
  readonly named = new Map<string, { readonly value: Value; readonly span: Span }>();
  readonly channelPorts = new Map<string, ChannelPort>();
  readonly calls: ChannelCall[] = [];
  /** The parameter through which each channel came, which its ports are named after. */
  readonly channelRoots = new Map<InstanceDraft, Root>();
  /** The range that a signal's declaration promises, by the expression that one read of it gave. */
  readonly declaredRanges = new WeakMap<Expr, NumberType>();
  /** Where the options of choices were written, for messages. */
  readonly writtenArms = new WeakMap<Expr, WrittenArm>();
  readonly probes = new Map<string, Net>();
  readonly forces = new Map<string, ForceDraft>();
  /** As for a `Test`. */
  reachesInside?: Span;
  readonly implicitPorts: { [Role in PortRole]?: WireNet } = {};
  /** The branch of a channel that is being declared. */
  prefix?: Naming;
  scope?: Scope;
  baseDomain?: Domain;
  definition?: Definition;
  external?: { -readonly [K in keyof External]: External[K] };
  renamed?: string;
  /** How many modules were being built around it. */
  level = 0;
  /** Its instances and their signals, at every depth. */
  signalsBelow = 0;
  failed = false;
  isFinished = false;
  /** Its ports, once it is finished. */
  portNets: readonly SignalNet[] = [];
  /** Set when it is finished, or with its parent if it was given a channel. Modules that came out the same share one. */
  built?: Built;
  /** Only for `--coverage`. */
  marks?: Marks;

  private readonly depths = new Map<Expr, number>();
  private lastProcess?: ProcessDraft;

  constructor(
    private readonly budget: Budget,
    readonly kind: 'module' | 'channel' | 'extern' | 'test' | 'proof',
    readonly name: string,
    readonly at: Span,
    readonly trace: readonly Label[],
  ) {}

  get isHarness(): boolean {
    return this.kind === 'test' || this.kind === 'proof';
  }

  /** The connections to registers and latches, with writes to memories and messages. */
  get updates(): Connection[] {
    return [...this.latched, ...[...this.clocked.values()].flatMap(({ connections }) => connections)];
  }

  addNet<Kind extends Net['kind']>(kind: Kind, type: ScalarType, more?: NetFields<Kind>): NetOf<Kind> {
    const { budget } = this;
    budget.countHardware(1);
    // With the usual fields in place, nearly all nets have one hidden class, and V8 reads them several times faster.
    // prettier-ignore
    const net = {
      id: `%${this.nets.length}`, owner: this, kind, type, width: type.width, at: budget.reporter.at,
      naming: undefined, hint: undefined, name: undefined, guard: undefined, readOnly: undefined, port: undefined,
      connections: undefined, writers: undefined, isRead: undefined, definition: undefined, instancePort: undefined,
      role: undefined, implicit: undefined, resetsAt: undefined, clocking: undefined, resetValue: undefined, init: undefined,
    };
    this.nets.push(Object.assign(net, more) as Net);
    return net as Net as NetOf<Kind>;
  }

  /** Inside a branch of a channel, a name goes under the branch's. */
  namingFor(name: string, rank: Root['rank']): Naming {
    return this.prefix ? { root: this.prefix.root, suffix: [...this.prefix.suffix, name] } : plainName(name, rank);
  }

  netsOfKind<Kind extends Net['kind']>(kind: Kind): NetOf<Kind>[] {
    return this.nets.filter((net): net is NetOf<Kind> => net.kind === kind);
  }

  net(id: string): Net {
    return this.nets[positionOf(id)];
  }

  /** A wire that always has this value. */
  wireFor(value: Expr, more?: NetFields<'wire'>, type: ScalarType = word(value.width)): WireNet {
    const net = this.addNet('wire', type, more);
    this.assign(net, value);
    return net;
  }

  assign(net: Net, value: Expr, arms: readonly Guard[] = [], more?: Partial<Assign>): void {
    if (net.width === 0) return;
    const action: Assign = { kind: 'assign', target: net.id, low: 0, value, at: this.budget.reporter.at };
    this.add({ action: Object.assign(action, more), arms }, net, clockingOf(net));
  }

  add(connection: Connection<Action>, net?: Net, clocking?: Clocking): void {
    this.budget.countHardware(1);
    for (const arm of connection.arms) arm.isUsed = true;
    this.marks?.noteConnection(connection, net, clocking);
    if (net?.connections) net.connections.push(connection);
    else if (net) net.connections = [connection];
    if (isLatch(net)) this.latched.push(connection);
    else (clocking ? this.process(clocking).connections : this.combinational).push(connection);
  }

  process(clocking: Clocking): ProcessDraft {
    if (!this.lastProcess || !isSameClocking(this.lastProcess.clocking, clocking)) {
      const { clock, edge, reset } = clocking;
      const key = `${clock.id} ${edge} ${reset?.net.id} ${reset?.active} ${reset?.async}`;
      this.lastProcess = getOrAdd(this.clocked, key, () => ({ clocking, connections: [] }));
    }
    return this.lastProcess;
  }

  /** The expression, or a wire that holds it if it has grown deep. */
  shallow(expr: Expr): Expr {
    return this.depthOf(expr) > MAX_EXPRESSION_DEPTH
      ? refTo(this.wireFor(expr, { definition: { values: [expr] } }))
      : expr;
  }

  private depthOf(expr: Expr): number {
    if (expr.op === 'const' || expr.op === 'ref') return 0;
    const known = this.depths.get(expr);
    if (known !== undefined) return known;
    const below = argumentsOf(expr).reduce((deepest, argument) => Math.max(deepest, this.depthOf(argument)), 0);
    // Measuring a small expression again costs less than remembering it.
    return below < 2 && expr.args.length <= 3 ? below + 1 : remember(this.depths, expr, below + 1);
  }
}

/** A finished module. Its name is provisional until the `Linker` has seen them all. */
export interface Built {
  readonly module: Module;
  readonly builder: ModuleBuilder;
  /** The name that it would like. */
  readonly name: string;
}
