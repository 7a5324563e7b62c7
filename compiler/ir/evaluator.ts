import { mask } from './bits.js';
import { digitsOf } from './digits.js';
import type { ClockedProcess, Design, Memory, Signal } from './design.js';
import type { Expr } from './expression.js';
import { flattenDesign } from './flatten.js';
import type { FlatDesign } from './flatten.js';
import { byName } from './module.js';
import { operate } from './operate.js';
import { latchBody, processesOf } from './process.js';
import type { Action, Check, Statement, Text } from './statement.js';

/** A signal or memory of the top, or instance names and then one further down. */
export type SignalPath = string | readonly string[];

export interface CheckEvent {
  readonly check: Check;
  readonly message?: string;
}

const MAX_ROUNDS = 10_000;

/** Clocks, latches or asynchronous resets go on firing one another. */
export class OscillationError extends Error {}

/**
 * The meaning of the IR, written to be read rather than to be fast. It has two states, and takes the low form or a
 * checked raw form without sequencers. The outputs of a black box with no model are zero unless they are `set`.
 */
export class Evaluator {
  /** Each printed line. A `char` is the character with that byte's code. */
  hasFinished = false;
  readonly printed: string[] = [];
  /** Each `assert` or `assume` that was false. */
  readonly failures: CheckEvent[] = [];
  /** Each `cover` that was true. */
  readonly covered: CheckEvent[] = [];
  /** The pins on which two drivers disagreed when the last `settle` ended. There, 1 wins. */
  readonly conflicts = new Set<string>();

  private readonly flat: FlatDesign;
  private readonly signals: ReadonlyMap<string, Signal>;
  private readonly memories: ReadonlyMap<string, Memory>;
  private readonly values = new Map<string, bigint>();
  private readonly words = new Map<string, Map<number, bigint>>();
  private readonly outsideDrivers = new Map<string, { enable: bigint; value: bigint }>();
  /** Each clock's level in the last round; empty before the first. */
  private levels = new Map<string, bigint>();
  /** Expressions share operands, so each is computed once until some value changes. */
  private computed = new Map<Expr, bigint>();

  /** Call `settle` after setting the inputs' first values: that settling makes no edge. */
  constructor(design: Design) {
    this.flat = flattenDesign(design);
    this.signals = byName(this.flat.module.signals);
    this.memories = byName(this.flat.module.memories);
    for (const { name, init } of this.signals.values()) this.values.set(name, init ?? 0n);
    for (const { name, init } of this.memories.values()) this.words.set(name, new Map(init?.entries()));
  }

  get(place: SignalPath): bigint {
    return this.values.get(this.find(place, this.signals).name)!;
  }

  /** Sets an input or a register. Nothing follows from it until `settle`. */
  set(place: SignalPath, value: bigint | number): void {
    const { name, width } = this.find(place, this.signals);
    this.store(name, BigInt.asUintN(width, BigInt(value)));
  }

  /** Drives the bits of a pin from outside, where `enable` is 1. */
  drive(place: SignalPath, enable: bigint, value: bigint): void {
    this.outsideDrivers.set(this.find(place, this.signals).name, { enable, value });
  }

  getWord(place: SignalPath, address: number): bigint {
    return this.words.get(this.find(place, this.memories).name)!.get(address) ?? 0n;
  }

  /** Runs one instant: settles the logic and acts on clock edges and open latches, round after round. */
  settle(): void {
    const clocked = processesOf(this.flat.module, { combinational: false, clocked: true, latch: false });
    const latches = latchBody(this.flat.module);
    for (let round = 0; round < MAX_ROUNDS; round++) {
      this.settleLogic();
      const triggered = clocked.filter((process) => this.hasEdge(process) || this.inReset(process, true));
      this.levels = new Map(clocked.map(({ clock }) => [clock, this.values.get(clock)!]));
      const next = new Map<string, bigint>();
      const writes: (() => boolean)[] = [];
      for (const process of triggered) this.run(this.inReset(process) ? process.onReset : process.body, next, writes);
      this.run(latches, next, writes);
      const changes = [...writes.map((write) => write()), this.commit(next)];
      if (!changes.includes(true)) return;
    }
    throw new OscillationError(`the clocks still tick after ${MAX_ROUNDS} rounds`);
  }

  /** One cycle of a clock that is low: it rises and then falls. */
  step(clock = 'clk'): void {
    this.settle();
    for (const level of [1, 0]) {
      this.set(clock, level);
      this.settle();
    }
  }

  private find<Item>(place: SignalPath, items: ReadonlyMap<string, Item>): Item {
    const path = [place].flat();
    const item = items.get(this.flat.locate(path) ?? '');
    if (!item) throw new Error(`the design has no ${path.join('.')}`);
    return item;
  }

  private hasEdge({ clock, edge }: ClockedProcess): boolean {
    const [before, after] = edge === 'rise' ? [0n, 1n] : [1n, 0n];
    return this.levels.get(clock) === before && this.values.get(clock) === after;
  }

  private inReset({ reset }: ClockedProcess, onlyAsync = false): boolean {
    if (!reset || (onlyAsync && !reset.async)) return false;
    return this.values.get(reset.signal) === (reset.active === 'high' ? 1n : 0n);
  }

  /** No bit depends on itself, so running everything again and again ends, in any order. */
  private settleLogic(): void {
    let passesLeft = 2;
    for (const { width } of this.signals.values()) passesLeft += width;
    for (let changed = true; changed;) {
      if (passesLeft-- === 0) throw new Error('the logic has a loop');
      changed = this.resolvePins();
      for (const process of processesOf(this.flat.module, { combinational: true, clocked: false, latch: false })) {
        const next = new Map<string, bigint>();
        this.run(process.body, next, []);
        if (this.commit(next)) changed = true;
      }
    }
  }

  private resolvePins(): boolean {
    const next = new Map<string, bigint>();
    this.conflicts.clear();
    for (const { name, kind, width, pull, pulls } of this.signals.values()) {
      if (kind !== 'pin') continue;
      const drivers = (this.flat.module.pinDrivers ?? [])
        .filter(({ pin }) => pin === name)
        .map(({ enable, value }) => ({ enable: this.evaluate(enable), value: this.evaluate(value) }))
        .concat(this.outsideDrivers.get(name) ?? []);
      const ones = drivers.reduce((bits, { enable, value }) => bits | (enable & value), 0n);
      const zeros = drivers.reduce((bits, { enable, value }) => bits | (enable & ~value), 0n);
      if (ones & zeros) this.conflicts.add(name);
      const raised = pull === 'up' ? mask(width) : (pulls?.up ?? 0n);
      next.set(name, ones | (raised & ~zeros));
    }
    return this.commit(next);
  }

  private commit(next: ReadonlyMap<string, bigint>): boolean {
    return [...next].map(([name, value]) => this.store(name, value)).includes(true);
  }

  private store(name: string, value: bigint): boolean {
    if (this.values.get(name) === value) return false;
    this.values.set(name, value);
    this.computed = new Map();
    return true;
  }

  private run(body: readonly Statement[], next: Map<string, bigint>, writes: (() => boolean)[]): void {
    for (const statement of body) {
      if (statement.kind === 'if') {
        const arm = statement.arms.find(({ condition }) => this.evaluate(condition) === 1n);
        this.run(arm?.body ?? statement.otherwise, next, writes);
      } else if (statement.kind === 'case') {
        const subject = this.evaluate(statement.subject);
        const arm = statement.arms.find(({ patterns }) =>
          patterns.some(({ value, ignore = 0n }) => (subject & ~ignore) === value),
        );
        this.run(arm?.body ?? statement.otherwise, next, writes);
      } else this.act(statement, next, writes);
    }
  }

  private act(action: Action, next: Map<string, bigint>, writes: (() => boolean)[]): void {
    if (action.kind === 'assign') {
      const { target, value } = action;
      const low = typeof action.low === 'number' ? action.low : Number(this.evaluate(action.low));
      if (low + value.width > this.signals.get(target)!.width) return;
      next.set(target, insert(next.get(target) ?? this.values.get(target)!, low, value.width, this.evaluate(value)));
    } else if (action.kind === 'write') {
      const [address, bits] = [Number(this.evaluate(action.address)), this.evaluate(action.value)];
      if (address >= this.memories.get(action.memory)!.depth) return;
      writes.push(() => {
        const words = this.words.get(action.memory)!;
        const before = words.get(address) ?? 0n;
        words.set(address, insert(before, action.low, action.value.width, bits));
        this.computed = new Map();
        return words.get(address) !== before;
      });
    } else if (action.kind === 'print' && action.finish) this.hasFinished = true;
    else if (action.kind === 'print') this.printed.push(this.format(action.text));
    else if ((this.evaluate(action.condition) === 1n) === (action.check === 'cover')) {
      const event = { check: action, message: action.message && this.format(action.message) };
      (action.check === 'cover' ? this.covered : this.failures).push(event);
    }
  }

  private evaluate(expr: Expr): bigint {
    if (expr.op === 'const') return expr.value;
    if (expr.op === 'ref') return this.values.get(expr.name)!;
    let value = this.computed.get(expr);
    if (value === undefined) {
      const args = expr.args.map((argument) => this.evaluate(argument));
      value = expr.op === 'read' ? (this.words.get(expr.memory)!.get(Number(args[0])) ?? 0n) : operate(expr, args);
      this.computed.set(expr, value);
    }
    return value;
  }

  private format(text: Text): string {
    const parts = text.map((part) => {
      if (typeof part === 'string') return part;
      const value = this.evaluate(part.value);
      switch (part.format) {
        case 'decimal':
        case 'hex':
        case 'bin':
          return digitsOf(part, value);
        case 'char':
          return String.fromCharCode(Number(value));
        case 'choice':
          return this.format(part.options.find((option) => option.value === value)?.text ?? part.otherwise);
      }
    });
    return parts.join('');
  }
}

function insert(word: bigint, low: number, width: number, bits: bigint): bigint {
  return (word & ~(mask(width) << BigInt(low))) | (bits << BigInt(low));
}
