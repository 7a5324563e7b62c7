import { ifThen } from '../../ir/body.js';
import { binary, constant, mux, readMemory, ref } from '../../ir/build.js';
import type { Memory, Module, Process, Signal } from '../../ir/design.js';
import type { Expr, Read, Ref } from '../../ir/expression.js';
import { byName } from '../../ir/module.js';
import type { NameSupply } from '../../ir/names.js';
import { wireProcess } from '../../ir/process.js';
import type { Statement, Write } from '../../ir/statement.js';
import { isAtMost } from '../overwrite.js';
import type { MergingWrite } from './merging-write.js';
import { ORIGIN_WIDTH, OriginTable } from './origins.js';
import type { Origin } from './origins.js';
import { any, not, ones, possibleOnes, Translator, without } from './rails.js';
import type { Host, Rails } from './rails.js';

/** The names that carry the other rails of a signal or variable. The value keeps the original name. */
export interface RailNames {
  readonly unknown: string;
  readonly origin: string;
  /** Where a register stores its origin, which is 0 for the register itself. A probe of a register leads there too. */
  readonly blames?: string;
}

/**
 * A memory holds the bits that are certainly 1, and a second one those that may be. So a write that may not happen
 * changes each by itself. The origin 0 stands for `self`, a wire with the memory's own number.
 */
export interface MemoryRails {
  readonly possible: string;
  readonly origin: string;
  readonly self: string;
  /** The memory starts unknown, so `possible` is stored inverted, and can start at zero. */
  readonly inverted: boolean;
}

export function railsOf(
  { name, width }: Pick<Ref, 'name' | 'width'>,
  names: RailNames,
): Rails & Record<keyof Rails, Ref> {
  return {
    value: ref({ name, width }),
    unknown: ref({ name: names.unknown, width }),
    origin: ref({ name: names.origin, width: ORIGIN_WIDTH }),
  };
}

/** The two-state module that is being built for a four-state one. */
export class TwoStateModule implements Host {
  readonly signals: Signal[] = [];
  readonly memories: Memory[] = [];
  readonly processes: Process[] = [];
  readonly rails = new Map<string, RailNames>();
  readonly memoryRails = new Map<string, MemoryRails>();
  readonly origins = new OriginTable();
  readonly translator = new Translator(this);
  /** The number of this instance's first origin. */
  readonly base: Expr;
  private readonly originals: ReadonlyMap<string, Memory>;

  constructor(
    readonly module: Module,
    readonly names: NameSupply,
    isTop: boolean,
  ) {
    this.base = isTop ? constant(ORIGIN_WIDTH, 1) : this.declare('origin_base', ORIGIN_WIDTH, { port: 'input' });
    this.originals = byName(module.memories);
  }

  declare(wanted: string, width: number, details: Partial<Signal> = {}): Ref {
    const signal: Signal = { kind: 'wire', ...details, name: this.names.claim(wanted), width };
    this.signals.push(signal);
    return ref(signal);
  }

  drive(target: string, value: Expr): void {
    this.processes.push(wireProcess(target, value));
  }

  hold(expr: Expr): Expr {
    if (expr.op === 'const' || expr.op === 'ref') return expr;
    const wire = this.declare('rail', expr.width);
    this.drive(wire.name, expr);
    return wire;
  }

  signal(signal: Pick<Ref, 'name' | 'width'>): Rails & Record<keyof Rails, Ref> {
    return railsOf(signal, this.rails.get(signal.name)!);
  }

  word(read: Read, address: Expr): Rails {
    const names = this.memoryRails.get(read.memory)!;
    const value: Expr = { ...read, args: [address] };
    const stored = readMemory({ name: names.possible, width: read.width }, address);
    const inside = isAtMost(address, this.originals.get(read.memory)!.depth - 1);
    const possible = names.inverted ? mux(inside, not(stored), constant(read.width, 0)) : stored;
    const origin = (): Expr => readMemory({ name: names.origin, width: ORIGIN_WIDTH }, address);
    return {
      value,
      unknown: without(possible, value),
      origin: mux(any(origin()), origin(), ref({ name: names.self, width: ORIGIN_WIDTH })),
    };
  }

  /** Writes all rails of part of a word. A `z` is stored as `x`. */
  write(memory: string, address: Expr, low: number, word: Rails): Statement[] {
    const [value, possible, origin] = this.stores(memory, address, low, word);
    return [value, possible, ifThen(any(word.unknown), [origin])];
  }

  /** A write whose address or enable is unknown. Each word that it may reach keeps the bits on which both agree. */
  merge(memory: string, address: Rails, low: number, word: Rails): MergingWrite[] {
    const [value, possible, origin] = this.stores(memory, ones(address), low, word);
    const anyBits = address.unknown;
    return [
      { ...value, anyBits, merge: 'and' },
      { ...possible, anyBits, merge: this.memoryRails.get(memory)!.inverted ? 'and' : 'or' },
      { ...origin, anyBits, merge: 'replace' },
    ];
  }

  private stores(memory: string, address: Expr, low: number, word: Rails): Write[] {
    const { possible, origin, inverted } = this.memoryRails.get(memory)!;
    const write = { kind: 'write', address, low } as const;
    return [
      { ...write, memory, value: ones(word) },
      { ...write, memory: possible, value: inverted ? not(possibleOnes(word)) : possibleOnes(word) },
      { ...write, memory: origin, low: 0, value: word.origin },
    ];
  }

  number(offset: number): Expr {
    if (this.base.op === 'const') return constant(ORIGIN_WIDTH, this.base.value + BigInt(offset));
    return binary('add', this.base, constant(ORIGIN_WIDTH, offset));
  }

  origin(origin: Origin): Expr {
    return this.number(this.origins.add(origin));
  }
}
