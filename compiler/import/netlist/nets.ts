/** Settles what drives each wire: one source, a latch, several three-state drivers, or nothing. */
import { runsOf } from '../../ir/assigned-bits.js';
import { mask } from '../../ir/bits.js';
import { assign, matchesPattern } from '../../ir/body.js';
import { ref, union } from '../../ir/build.js';
import type { PinDriver, Signal } from '../../ir/design.js';
import type { Expr, Ref } from '../../ir/expression.js';
import { placedAt } from '../../ir/pins.js';
import type { Assign, Case, Statement } from '../../ir/statement.js';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import { appendTo } from '../../source/maps.js';
import { bitsAt, cut, fold, isOnes, isZero, join, literal, ones, op1, op2, unknown } from './bits.js';
import { Holes, MAY_FLOAT } from './holes.js';
import type { Driven } from './holes.js';
import { lanesOf } from './lanes.js';
import type { Messages } from './messages.js';
import { firstBits } from './netlist.js';
import type { Driver, Netlist } from './netlist.js';
import type { Registers } from './registers.js';

/** The outputs by which a module tells its parent how it drives a port. An `output` is its own value. */
export interface PortDriver {
  readonly enable: string;
  readonly value?: string;
}

export class Nets {
  /** Of the outermost module, whose `inout` ports are pins. */
  readonly pinDrivers: PinDriver[] = [];
  /** Of any other, since Verilog may join a port to bits of several nets. Its `inout` ports are inputs. */
  readonly portDrivers = new Map<string, PortDriver>();

  constructor(
    private readonly netlist: Netlist,
    private readonly registers: Registers,
    private readonly messages: Messages,
    /** What can be seen from outside the module. */
    private readonly observed: ReadonlySet<string>,
    private readonly isOutermost: boolean,
  ) {}

  /** `driven` are the wires that instances drive. */
  settle(driven: ReadonlySet<string>): void {
    const { netlist } = this;
    const shared = new Map<Signal, readonly Driver[]>();
    for (const signal of [...netlist.signals.values()]) {
      const { name, port, width } = signal;
      if (signal.kind !== 'wire' || driven.has(name) || netlist.definitionOf(name).length > 0) continue;
      const drivers = netlist.drivers.get(name) ?? [];
      const clash = clashIn(drivers);
      if (port === 'input' && drivers.length > 0)
        netlist.refuse(drivers[0].at, `\`${name}\` is an input, and is driven here`);
      else if (port === 'input') continue;
      else if (port === 'inout' || (clash && drivers.every(({ isProcedural }) => !isProcedural))) {
        shared.set(signal, drivers);
        if (port !== 'inout') netlist.enables.set(name, netlist.declare(`${name}_enable`, width));
      } else if (clash && this.observed.has(name)) throw clashError(name, clash);
      else this.driveAlone(signal, clash ? [] : drivers);
    }
    const floating = Holes.floating(netlist);
    for (const [signal, drivers] of shared) this.share(signal, drivers, floating);
    for (const signal of this.isOutermost ? [] : [...netlist.signals.values()]) {
      const isPlainOutput = signal.port === 'output' && signal.path;
      const enable = isPlainOutput && floating.split(ref(signal), 0)?.enable;
      if (enable) this.portDrivers.set(signal.name, { enable: this.output(`${signal.name}_enable`, enable) });
    }
  }

  private driveAlone(signal: Signal, drivers: readonly Driver[]): void {
    const { name, width } = signal;
    const held = Holes.held(this.netlist, name);
    const assignments = drivers.map(({ low, value, at }): Assign => {
      const driven = held.split(value, low);
      return {
        kind: 'assign',
        target: name,
        low,
        value: driven ? this.latched(signal, driven, { low, value, at }) : value,
        at,
      };
    });
    const covered = drivers.reduce((bits, { low, value }) => bits | bitsAt(low, value.width), 0n);
    const gaps = runsOf(mask(width) & ~covered).map((gap): Assign => ({
      kind: 'assign',
      target: name,
      low: gap.low,
      value: literal('z'.repeat(gap.width)),
    }));
    this.netlist.add([...assignments, ...gaps]);
  }

  /** A variable that is only used after it is assigned needs no latch, although nothing assigns it on some paths. */
  private latched({ name }: Signal, { enable, value }: Driven, { low, at }: Driver): Expr {
    if (!this.observed.has(name)) {
      this.netlist.bypassed.set(name, 'nothing reads what it would keep, so it has no latch');
      return value;
    }
    const wire = this.netlist.wires.get(name)!;
    // Latches are slow to simulate, and most come from a `case` that leaves out only what its subject never is.
    const isComplete = ({ subject, arms }: Case<Statement>): boolean => {
      const patterns = arms.flatMap((arm) => arm.patterns);
      const given = this.registers.valuesOf(subject);
      if (!given?.values.every((each) => patterns.some((pattern) => matchesPattern(pattern, each)))) return false;
      for (const each of given.through)
        this.netlist.bypassed.set(each, 'a `case` with no `default` counts on the values that the source gives it');
      return true;
    };
    const lanes = lanesOf(this.netlist, enable, isComplete).map((lane) => {
      const [data, first] = [cut(value, lane.low, lane.width), firstBits(wire, low + lane.low, lane.width)];
      if (isZero(lane.enable)) return literal(first);
      if (isOnes(lane.enable)) return data;
      const register = this.registers.latch(`${name}_latch`, lane.enable, data, first, at);
      appendTo(this.netlist.storage, name, { register, low: low + lane.low });
      return register;
    });
    return join(lanes);
  }

  private share(signal: Signal, drivers: readonly Driver[], floating: Holes): void {
    const { netlist } = this;
    const { name, width, port } = signal;
    netlist.bypassed.set(name, MAY_FLOAT);
    const placed = (bits: Expr, low: number): Expr => fold(placedAt(bits, low, width));
    const all = drivers.map(({ low, value }) => floating.whole(value, low));
    const always = clashIn(drivers.filter((_, index) => isOnes(all[index].enable)));
    if (always && this.observed.has(name)) throw clashError(name, always);
    const where = (level: (value: Expr) => Expr): Expr =>
      union(
        all.map(({ enable, value }, index) => placed(op2('and', enable, level(value)), drivers[index].low)),
        width,
      );
    const enable = where((value) => ones(value.width));
    const high = where((value) => value);
    if (clashIn(drivers) && this.observed.has(name)) {
      const low = where((value) => op1('not', value));
      this.messages.always(op1('not', op1('orr', op2('and', high, low))), `the drivers of ${name} agree`, signal.at);
    }
    if (port !== 'inout') {
      const level = op2('or', high, op2('and', op1('not', enable), unknown(width)));
      netlist.add([assign(name, level, signal.at)]);
      netlist.add([assign((netlist.enables.get(name) as Ref).name, enable, signal.at)]);
    } else if (this.isOutermost) {
      netlist.change(name, { kind: 'pin' });
      const [enableWire, value] = [netlist.named(`${name}_enable`, enable), netlist.named(`${name}_value`, high)];
      if (drivers.length > 0) this.pinDrivers.push({ pin: name, enable: enableWire, value, at: drivers[0].at });
    } else {
      netlist.change(name, { port: 'input' });
      if (drivers.length === 0) return;
      this.portDrivers.set(name, {
        enable: this.output(`${name}_enable`, enable),
        value: this.output(`${name}_value`, high),
      });
    }
  }

  private output(hint: string, value: Expr): string {
    const { name } = this.netlist.declare(hint, value.width, { port: 'output' });
    this.netlist.add([assign(name, value)]);
    return name;
  }
}

/** Two drivers of one bit. */
function clashIn(drivers: readonly Driver[]): [Driver, Driver] | undefined {
  const sorted = drivers.toSorted((a, b) => a.low - b.low);
  const index = sorted.findIndex(({ low, value }, at) => low + value.width > (sorted[at + 1]?.low ?? Infinity));
  return index < 0 ? undefined : [sorted[index], sorted[index + 1]];
}

function clashError(name: string, [first, second]: [Driver, Driver]): DesignError {
  const related = first.at && first.at.start !== second.at?.start ? [{ span: first.at, text: 'and here' }] : [];
  const hint = 'assign each bit in one `always` block or one `assign`';
  return new DesignError(
    errorAt(second.at, 'multiple-drivers', `\`${name}\` is driven in two places`, { related, hint }),
  );
}
