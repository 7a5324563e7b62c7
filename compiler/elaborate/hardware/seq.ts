import { assign } from '../../ir/body.js';
import type { Expr } from '../../ir/expression.js';
import type { Assign, Write } from '../../ir/statement.js';
import { getOrAdd } from '../../source/maps.js';
import { binary } from '../values/logic.js';
import { word } from '../values/types.js';
import type { ModuleBuilder } from './builder.js';
import { armsSince, encloses, ifDecision, openArm } from './guards.js';
import type { Connection, Guard } from './guards.js';
import { refTo } from './nets.js';
import type { Net } from './nets.js';
import type { Site } from './site.js';
import { plainValueOf } from './wire-values.js';

/** A wire that holds a net's value after its first `count` connections, wherever `guard` is open. */
interface Version {
  readonly net: Net;
  readonly count: number;
  readonly guard?: Guard;
}

interface History {
  /** How many connections came before the block. */
  readonly earlier: number;
  readonly versions: Version[];
  before?: Net;
  isDriven: boolean;
}

/** Inside `seq`, a read goes to a wire that has had only the connections made so far. */
export class SeqBlock {
  /** How many connections the block has made. */
  changes = 0;
  /** Each runs once, before the next connection. */
  readonly beforeChange = new Set<() => void>();
  private readonly histories = new Map<Net, History>();
  private readonly narrowed = new Set<Net>();
  /** Where the block's connections start among the module's. */
  private readonly start: number;

  constructor(
    private readonly site: Site,
    private readonly builder: ModuleBuilder,
  ) {
    this.start = builder.combinational.length;
  }

  willDrive(net: Net): void {
    for (const run of this.beforeChange) run();
    this.beforeChange.clear();
    this.history(net).isDriven = true;
    this.changes++;
  }

  /** A value fits the net only under its conditions, and a `delay` or an instance may read a version in any cycle. */
  keepConditions(net: Net): void {
    this.narrowed.add(net);
  }

  current(net: Net): Net {
    if (net.readOnly || net.kind === 'pin') return net;
    const history = this.history(net);
    const connections = net.connections ?? [];
    const usable = history.versions.findLast((version) => encloses(version.guard, this.site.guard));
    const base = usable ?? { net: this.before(net, history), count: history.earlier };
    if (base.count === connections.length) return base.net;
    const version = this.versionOf(net, base.net);
    let guard = usable?.guard;
    const open = armsSince(this.site.guard);
    for (const { action, arms } of connections.slice(base.count)) {
      // An arm that is open here is known to be taken, and its siblings are known not to be.
      const settled = arms.map((arm) => open.find(({ decision }) => decision === arm.decision));
      for (const arm of settled) if (arm && arm.depth > (guard?.depth ?? 0)) guard = arm;
      if (settled.some((arm, index) => arm && arm.arm !== arms[index].arm)) continue;
      this.copy({ action, arms: arms.filter((_, index) => !settled[index] || this.narrowed.has(net)) }, version);
    }
    history.versions.push({ net: version, count: connections.length, guard });
    return version;
  }

  currentWord(memory: Net, address: Expr, stored: Expr): Expr {
    const writes = (memory.connections ?? []).slice(this.history(memory).earlier) as Connection<Write>[];
    if (writes.length === 0) return stored;
    const result = this.builder.wireFor(stored, { hint: memory.naming?.root.wanted }, word(memory.width));
    for (const { action, arms } of writes) {
      const sameWord = openArm(undefined, ifDecision(binary('eq', action.address, address)), 0);
      this.builder.assign(result, action.value, [...arms, sameWord], { low: action.low });
    }
    return refTo(result);
  }

  /** A wire that the block drives starts from its earlier connections; any other is read as usual. */
  close(): void {
    for (const [net, { before, earlier, isDriven }] of this.histories) {
      if (before && isDriven)
        for (const connection of net.connections?.slice(0, earlier) ?? []) this.copy(connection, before);
    }
    this.continueFromVersions();
  }

  /** A wire takes its last version in place of the connections that the version repeats, so that they are built once. */
  private continueFromVersions(): void {
    const replaced = new Map<Connection, Connection[]>();
    for (const [net, { earlier, versions }] of this.histories) {
      const version = versions.findLast(({ guard }) => !guard);
      if (!version || net.kind !== 'wire') continue;
      const repeated = net.connections!.slice(earlier, version.count);
      const [{ action, arms }] = repeated;
      // The copy takes the place of the first, which must be sure to run and to drive every bit, as the copy does.
      if (!plainValueOf(repeated[0], net)) continue;
      const copy = { action: assign(net.id, refTo(version.net), action.at), arms };
      repeated.forEach((connection, index) => replaced.set(connection, index === 0 ? [copy] : []));
      net.connections!.splice(earlier, repeated.length, copy);
    }
    if (replaced.size === 0) return;
    const { combinational } = this.builder;
    for (const connection of combinational.splice(this.start))
      combinational.push(...(replaced.get(connection) ?? [connection]));
  }

  private history(net: Net): History {
    return getOrAdd(this.histories, net, () => ({
      earlier: net.connections?.length ?? 0,
      versions: [],
      isDriven: false,
    }));
  }

  private before(net: Net, history: History): Net {
    if (net.kind === 'register' || history.earlier === 0) return net;
    history.before ??= this.versionOf(net, net);
    return history.before;
  }

  private versionOf(net: Net, first: Net): Net {
    const version = this.builder.wireFor(refTo(first), { hint: net.naming?.root.wanted }, net.type);
    net.versions ??= [];
    net.versions.push(version);
    return version;
  }

  private copy({ action, arms }: Connection, target: Net): void {
    this.builder.add({ action: { ...(action as Assign), target: target.id }, arms }, target);
  }
}
