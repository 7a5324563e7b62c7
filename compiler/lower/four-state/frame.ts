import { assign } from '../../ir/body.js';
import { binary, constant, mux, readMemory, ref } from '../../ir/build.js';
import type { Memory, Module, Process, Signal } from '../../ir/design.js';
import type { Expr, Read, Ref } from '../../ir/expression.js';
import { byName } from '../../ir/module.js';
import type { NameSupply } from '../../ir/names.js';
import type { Statement } from '../../ir/statement.js';
import { isAtMost } from '../overwrite.js';
import { ORIGIN_WIDTH, OriginTable } from './origins.js';
import type { Origin } from './origins.js';
import { and, any, not, Translator } from './rails.js';
import type { Host, Rails } from './rails.js';

/** The names that carry the other rails of a signal or variable. The value keeps the original name. */
export interface RailNames {
  readonly unknown: string;
  readonly origin: string;
}

/** All rails of a memory start at zero. So the origin 0 stands for `self`, a wire with the memory's own number. */
export interface MemoryRails extends RailNames {
  readonly self: string;
  /** The memory starts unknown, so its `unknown` rail is stored inverted. */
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
export class Frame implements Host {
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
    this.processes.push({ kind: 'combinational', body: [assign(target, value)] });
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
    const stored = readMemory({ name: names.unknown, width: read.width }, address);
    const inside = isAtMost(address, this.originals.get(read.memory)!.depth - 1);
    const origin = (): Expr => readMemory({ name: names.origin, width: ORIGIN_WIDTH }, address);
    return {
      value: { ...read, args: [address] },
      unknown: names.inverted ? mux(inside, not(stored), constant(read.width, 0)) : stored,
      origin: mux(any(origin()), origin(), ref({ name: names.self, width: ORIGIN_WIDTH })),
    };
  }

  /** Writes all rails of part of a word. An unknown address writes nothing, as in Verilog. */
  write(memory: string, address: Rails, low: number, word: Rails, enable: Expr): Statement {
    const names = this.memoryRails.get(memory)!;
    const store = (name: string, low: number, value: Expr): Statement => {
      return { kind: 'write', memory: name, address: address.value, low, value };
    };
    const body: Statement[] = [
      store(memory, low, word.value),
      store(names.unknown, low, names.inverted ? not(word.unknown) : word.unknown),
      {
        kind: 'if',
        arms: [{ condition: any(word.unknown), body: [store(names.origin, 0, word.origin)] }],
        otherwise: [],
      },
    ];
    return { kind: 'if', arms: [{ condition: and(enable, not(any(address.unknown))), body }], otherwise: [] };
  }

  number(offset: number): Expr {
    if (this.base.op === 'const') return constant(ORIGIN_WIDTH, this.base.value + BigInt(offset));
    return binary('add', this.base, constant(ORIGIN_WIDTH, offset));
  }

  origin(origin: Origin): Expr {
    return this.number(this.origins.add(origin));
  }
}
