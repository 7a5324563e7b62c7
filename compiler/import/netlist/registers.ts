/** The clocked processes of a module, and the registers that they assign. */
import { assign, partitionBody, readsOf, targetOf } from '../../ir/body.js';
import { FALSE, firstValue, isBitsOf, ref, TRUE, union } from '../../ir/build.js';
import type { ClockedProcess, Process, Reset } from '../../ir/design.js';
import type { Constant, Expr, Ref } from '../../ir/expression.js';
import { controlsOf, statementsOf } from '../../ir/process.js';
import type { Assign, Statement } from '../../ir/statement.js';
import { flatMapSteps } from '../../ir/traverse.js';
import { appendTo, getOrAdd } from '../../source/maps.js';
import type { Span } from '../../source/span.js';
import type { Sig } from '../rtlil.js';
import { choose, cut, join, literal, op1, partsOf, when } from './bits.js';
import { assignmentsIn } from './lanes.js';
import { firstBits, isNamed, piecesOf, tiles } from './netlist.js';
import type { Driver, Netlist } from './netlist.js';
import { Uses } from './uses.js';

/** A signal with an edge, or with the level at which it is active. */
export interface Trigger {
  readonly signal: Sig;
  readonly isHigh: boolean;
}

/** While its trigger is active, a register takes this value at once. */
export interface Override extends Trigger {
  readonly value: Expr;
}

export interface OpenProcess extends ClockedProcess {
  readonly onReset: Assign[];
  readonly body: Statement[];
}

/** Some bits of a wire that are a register. */
interface Update extends Driver {
  readonly process: OpenProcess;
  readonly resetValue?: Constant;
}

export function triggerKey({ signal, isHigh }: Trigger): string {
  return `${isHigh} ${signal.map((chunk) => (chunk.wire ? `${chunk.wire.name} ${chunk.low}` : chunk.bits)).join()}`;
}

export class Registers {
  private readonly processes = new Map<string, OpenProcess>();
  private readonly controls = new Map<string, string>();
  private readonly updates = new Map<string, Update[]>();
  private readonly latches: Statement[] = [];

  constructor(private readonly netlist: Netlist) {}

  /** The one process for this edge and these asynchronous resets. */
  process(clock: Trigger, resets: readonly Trigger[] = []): OpenProcess {
    return getOrAdd(this.processes, [clock, ...resets].map(triggerKey).join(';'), () => ({
      kind: 'clocked',
      clock: this.control(clock, 'clock'),
      edge: clock.isHigh ? 'rise' : 'fall',
      reset: resets.length > 0 ? this.reset(resets) : undefined,
      onReset: [],
      body: [],
    }));
  }

  /** 1 where any of these is active. */
  anyActive(triggers: readonly Trigger[]): Expr {
    const levels = triggers.map(({ signal, isHigh }) => {
      const level = this.netlist.read(signal);
      return isHigh ? level : op1('not', level);
    });
    return union(levels, 1);
  }

  /** The first override has priority. */
  add(target: Sig, next: Expr, clock: Trigger, overrides: readonly Override[], at?: Span): void {
    const { netlist } = this;
    let position = 0;
    for (const { wire, low, part } of piecesOf(target, next)) {
      const whole = netlist.ref(wire);
      const values = overrides.map(({ value }) => cut(value, position, part.width));
      position += part.width;
      // A reset may set some bits of a register and leave the others.
      const edges = new Set([0, ...values.flatMap((value) => partsOf(value).map((each) => each.position))]);
      const starts = [...edges].sort((a, b) => a - b);
      for (const [index, start] of starts.entries()) {
        const width = (starts[index + 1] ?? part.width) - start;
        const own = overrides.map((override, which) => ({ ...override, value: cut(values[which], start, width) }));
        this.addPart(whole, { low: low + start, value: cut(part, start, width), at }, clock, own);
      }
    }
  }

  /** `first` has the digits of its power-on value. */
  latch(hint: string, enable: Expr, value: Expr, first: string, at?: Span): Ref {
    const latch = this.netlist.declare(hint, value.width, { kind: 'register', ...startOf(first), at });
    this.latches.push(...when([enable], assign(latch.name, value, at)));
    return latch;
  }

  /** Every value that a register can have with two states, if it is only ever given constants; and the signals that pass those on. */
  valuesOf(register: Expr): { values: bigint[]; through: ReadonlySet<string> } | undefined {
    const signal = register.op === 'ref' ? this.netlist.signals.get(register.name)! : undefined;
    const [update, ...others] = this.updates.get(signal?.name ?? '') ?? [];
    if (signal?.kind !== 'register' || !update || others.length > 0) return undefined;
    const values = [signal.init ?? 0n, ...(update.resetValue ? [update.resetValue.value] : [])];
    const seen = new Set([signal.name]);
    const collect = (expr: Expr): boolean => {
      if (expr.op === 'const') {
        values.push(expr.value);
        return true;
      }
      if (expr.op === 'mux') return collect(expr.args[1]) && collect(expr.args[2]);
      if (expr.op !== 'ref') return false;
      if (seen.has(expr.name)) return true;
      seen.add(expr.name);
      const sources = this.netlist.drivers.get(expr.name) ?? assignmentsIn(this.netlist.definitionOf(expr.name));
      // A wire that is a latch starts at its own first value.
      const wire = this.netlist.wires.get(expr.name);
      if (wire && isNamed(wire)) values.push(literal(firstBits(wire, 0, wire.width)).value);
      return sources.length > 0 && sources.every(({ value }) => value.width === expr.width && collect(value));
    };
    return collect(update.value) ? { values, through: seen } : undefined;
  }

  noteUses(uses: Uses): void {
    uses.noteBody(this.latches);
    for (const [name, updates] of this.updates)
      uses.note(
        name,
        updates.map(({ value }) => value),
      );
    for (const process of this.processes.values()) {
      uses.noteBody(process.body);
      uses.note(
        Uses.OUTSIDE,
        controlsOf(process).map((name) => ref({ name, width: 1 })),
      );
    }
  }

  /** A wire that one process assigns whole becomes a register. Any other is driven by a register for each part. */
  declare(observed: ReadonlySet<string>): void {
    const { netlist } = this;
    for (const [name, updates] of this.updates) {
      const wire = netlist.wires.get(name)!;
      if (!netlist.signals.get(name)!.path && !observed.has(name)) continue;
      const isWhole = tiles(updates, wire.width) && updates.every(({ process }) => process === updates[0].process);
      if (isWhole && !netlist.drivers.has(name) && (wire.port?.direction ?? 'output') === 'output') {
        netlist.change(name, { kind: 'register', ...startOf(firstBits(wire, 0, wire.width)) });
        this.fill(name, updates);
        appendTo(netlist.storage, name, { register: netlist.ref(wire), low: 0 });
        continue;
      }
      for (const update of updates) {
        const { low, value, at } = update;
        const first = startOf(firstBits(wire, low, value.width));
        const part = netlist.declare(`${name}_${low}`, value.width, { kind: 'register', ...first, at });
        this.fill(part.name, [{ ...update, low: 0 }]);
        appendTo(netlist.storage, name, { register: part, low });
        appendTo(netlist.drivers, name, { low, value: part, isProcedural: true, at });
      }
    }
  }

  /**
   * Yosys computes each register's next value in a temporary. Where nothing else reads that, its conditions move into
   * the clocked process and assign the register itself, as the source did. `reads` are the names that instances read.
   */
  finish(reads: Set<string>): { processes: Process[]; moved: ReadonlySet<string> } {
    const { netlist } = this;
    const processes = [...this.processes.values()];
    const moves = new Map<string, { process: OpenProcess; to: Assign }>();
    for (const process of processes) {
      for (const step of process.body) {
        if (step.kind !== 'assign' || step.value.op !== 'ref') readsOf([step], reads);
        else if (moves.has(step.value.name)) reads.add(step.value.name);
        else moves.set(step.value.name, { process, to: step });
      }
      for (const name of controlsOf(process)) reads.add(name);
    }
    readsOf([...netlist.body, ...this.latches], reads);
    for (const name of moves.keys()) {
      const { path, port } = netlist.signals.get(name)!;
      if (reads.has(name) || path || port || netlist.definitionOf(name).length === 0) moves.delete(name);
    }
    const parts = partitionBody(netlist.body, (action) => moves.get(targetOf(action)!)?.process ?? 'logic');
    const moved = new Set<Statement>([...moves.values()].map(({ to }) => to));
    const retargeted = (body: readonly Statement[]): Statement[] => {
      const steps = flatMapSteps(body, (step) => {
        if (step.kind !== 'assign') return step;
        const { to } = moves.get(step.target)!;
        return { ...step, target: to.target, low: (to.low as number) + (step.low as number) };
      });
      // At the outermost level such an assignment comes first, and a register holds without it.
      return steps.filter((step) => step.kind !== 'assign' || !isBitsOf(step.value, step.target, step.low as number));
    };
    const clocked = processes.map((process) => ({
      ...process,
      body: [...retargeted(parts.get(process) ?? []), ...process.body.filter((step) => !moved.has(step))],
    }));
    const all: Process[] = [
      { kind: 'combinational', body: parts.get('logic') ?? [] },
      ...clocked,
      { kind: 'latch', body: this.latches },
    ];
    return { processes: all.filter((process) => statementsOf(process).length > 0), moved: new Set(moves.keys()) };
  }

  private addPart(whole: Ref, next: Driver, clock: Trigger, overrides: readonly Override[]): void {
    const { netlist } = this;
    const { low, value } = next;
    if (overrides.every((override) => isBitsOf(override.value, whole.name, low))) {
      const held = choose(this.anyActive(overrides), cut(whole, low, value.width), value);
      const kept = overrides.length > 0 ? held : value;
      return appendTo(this.updates, whole.name, { ...next, value: kept, process: this.process(clock) });
    }
    const passed = new Set<string>();
    const [first, ...others] = overrides.map((override) => netlist.expanded(override.value, passed));
    if (first.op === 'const' && others.every((other) => other.op === 'const' && other.value === first.value)) {
      for (const name of passed) netlist.bypassed.set(name, 'it is the constant of an asynchronous reset');
      return appendTo(this.updates, whole.name, {
        ...next,
        process: this.process(clock, overrides),
        resetValue: first,
      });
    }
    this.addLoaded(whole, next, clock, overrides);
  }

  /** The IR resets only to a constant. So a latch takes any other value, and stands in until the clock's next edge. */
  private addLoaded({ name }: Ref, { low, value, at }: Driver, clock: Trigger, overrides: readonly Override[]): void {
    const { netlist } = this;
    const first = firstBits(netlist.wires.get(name)!, low, value.width);
    const loaded = overrides.reduceRight<Expr>(
      (later, override) => choose(this.anyActive([override]), override.value, later),
      overrides.at(-1)!.value,
    );
    const latch = this.latch(`${name}_loaded`, this.anyActive(overrides), loaded, first, at);
    const clocked = netlist.declare(`${name}_clocked`, value.width, { kind: 'register', ...startOf(first), at });
    const isLoaded = netlist.declare(`${name}_is_loaded`, 1, { kind: 'register', init: 0n, at });
    this.fill(clocked.name, [{ low: 0, value, process: this.process(clock), at }]);
    this.fill(isLoaded.name, [{ low: 0, value: FALSE, process: this.process(clock, overrides), resetValue: TRUE, at }]);
    appendTo(netlist.drivers, name, { low, value: choose(isLoaded, latch, clocked), isProcedural: true, at });
    netlist.bypassed.set(name, 'it has an asynchronous load');
    const message = 'this block follows its asynchronous inputs while they are active, as the hardware does';
    netlist.warn(at, message, 'a Verilog simulator acts only at their edges and at those of the clock');
  }

  private fill(name: string, updates: readonly Update[]): void {
    const [{ process, resetValue, at }] = updates;
    for (const { low, value } of updates) process.body.push({ kind: 'assign', target: name, low, value, at });
    if (!resetValue) return;
    const parts = updates.toSorted((a, b) => a.low - b.low).map((update) => update.resetValue!);
    process.onReset.push(assign(name, join(parts), at));
  }

  private control(trigger: Trigger, hint: string): string {
    const { netlist } = this;
    const key = triggerKey({ ...trigger, isHigh: true });
    return getOrAdd(this.controls, key, () => netlist.named(hint, netlist.read(trigger.signal)).name);
  }

  private reset(triggers: readonly Trigger[]): Reset {
    if (triggers.length > 1) {
      return { signal: this.netlist.named('reset', this.anyActive(triggers)).name, active: 'high', async: true };
    }
    return { signal: this.control(triggers[0], 'reset'), active: triggers[0].isHigh ? 'high' : 'low', async: true };
  }
}

/** With no bit known, it has no first value at all, so that four-state simulation can name it as never reset. */
export function startOf(bits: string): ReturnType<typeof firstValue> {
  return /[01]/.test(bits) ? firstValue(literal(bits)) : {};
}
