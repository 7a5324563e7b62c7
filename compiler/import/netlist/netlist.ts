import { assign, partitionBody, targetOf, targetsOf } from '../../ir/body.js';
import { ref } from '../../ir/build.js';
import type { Signal } from '../../ir/design.js';
import { argumentsOf } from '../../ir/expression.js';
import type { Expr, Ref } from '../../ir/expression.js';
import { isIdentifier, NameSupply } from '../../ir/names.js';
import type { Statement } from '../../ir/statement.js';
import { rewriter } from '../../ir/traverse.js';
import { DesignError, errorAt, warningAt } from '../../source/diagnostic.js';
import type { Diagnostic } from '../../source/diagnostic.js';
import { appendTo } from '../../source/maps.js';
import type { Span } from '../../source/span.js';
import { bitsOf, textOf } from '../rtlil.js';
import type { Attributes, RtlilModule, Sig, Wire } from '../rtlil.js';
import type { Listing } from '../source/listing.js';
import { cut, fold, join, literal } from './bits.js';

/** A deeper expression gets a wire. One cell adds far fewer levels than the IR's limit leaves. */
const MAX_DEPTH = 64;

/** Something that drives bits of a wire all the time. */
export interface Driver {
  readonly low: number;
  readonly value: Expr;
  /** It comes from an `always` or `initial` block, and so does not share its bits as a three-state driver may. */
  readonly isProcedural?: boolean;
  readonly at?: Span;
}

export interface StoredBits {
  readonly register: Ref;
  readonly low: number;
}

/** The signals and the combinational logic of a module that is being translated. */
export class Netlist {
  readonly signals = new Map<string, Signal>();
  readonly body: Statement[] = [];
  /** These join `body` once all are known, since they may overlap or hold their own value. */
  readonly drivers = new Map<string, Driver[]>();
  /** For the wires that may float by no logic of their own, the bits that are driven. */
  readonly enables = new Map<string, Expr>();
  /** Yosys's temporaries that stand for an expression, and get no signal. */
  readonly inlined = new Map<Wire, Expr>();
  /** The registers and latches that hold the bits of each variable. */
  readonly storage = new Map<string, StoredBits[]>();
  /** The wires that the translation has looked through, with the reason, so that a test cannot force them. */
  readonly bypassed = new Map<string, string>();
  readonly names = new NameSupply();
  readonly at?: Span;
  /** The wire that each signal stands for. */
  readonly wires = new Map<string, Wire>();

  private readonly wireNames = new Map<Wire, string>();
  private readonly depths = new Map<Expr, number>();
  private readonly blocks = new Map<string, readonly Statement[]>();
  private readonly definitions = new Map<string, readonly Statement[]>();

  constructor(
    readonly source: RtlilModule,
    readonly listing: Listing,
    readonly diagnostics: Diagnostic[],
  ) {
    this.at = this.place(source);
    const wires = [...source.wires.values()].filter((wire) => wire.width > 0 && (wire.port || isNamed(wire)));
    const ports = wires.filter(({ port }) => port).sort((a, b) => a.port!.position - b.port!.position);
    const plain = wires.filter(({ name }) => isIdentifier(name.slice(1)));
    for (const wire of [...ports, ...plain, ...wires]) this.ref(wire);
  }

  place({ attributes }: { readonly attributes: Attributes }): Span | undefined {
    return this.listing.spanOf(textOf(attributes.get('src')));
  }

  refuse(at: Span | undefined, message: string, hint?: string): never {
    throw new DesignError(errorAt(at ?? this.at, 'unsupported', message, { hint }));
  }

  warn(at: Span | undefined, message: string, hint?: string): void {
    this.diagnostics.push(warningAt(at ?? this.at, 'translation', message, { hint }));
  }

  /** The signal of a wire, which is declared on first use. */
  ref(wire: Wire): Ref {
    const { width, port, signed } = wire;
    if (!this.wireNames.has(wire)) {
      const isKept = port !== undefined || isNamed(wire);
      const name = this.names.claim(isKept ? identifierFor(wire.name) : temporaryName(wire.name));
      const type = signed && isKept ? ({ kind: 'number', signed, fraction: 0 } as const) : undefined;
      const path = isKept ? pathOf(wire.name) : undefined;
      this.wireNames.set(wire, name);
      this.wires.set(name, wire);
      this.signals.set(name, { name, width, kind: 'wire', port: port?.direction, type, path, at: this.place(wire) });
    }
    return ref({ name: this.wireNames.get(wire)!, width });
  }

  change(name: string, changes: Partial<Signal>): void {
    this.signals.set(name, { ...this.signals.get(name)!, ...changes });
  }

  declare(hint: string, width: number, more: Partial<Signal> = {}): Ref {
    const signal: Signal = { name: this.names.claim(hint), width, kind: 'wire', ...more };
    this.signals.set(signal.name, signal);
    return ref(signal);
  }

  /** A signal that has this value. */
  named(hint: string, value: Expr, at?: Span): Ref {
    if (value.op === 'ref') return value;
    const wire = this.declare(hint, value.width, { at });
    this.add([assign(wire.name, value, at)]);
    return wire;
  }

  /** The expression, or a wire for it if it has grown too deep. */
  shallow(expr: Expr): Expr {
    return this.depthOf(expr) > MAX_DEPTH ? this.named('part', expr) : expr;
  }

  /** It must have some bits. */
  read(sig: Sig): Expr {
    const parts = sig.map((chunk) =>
      chunk.wire
        ? cut(this.inlined.get(chunk.wire) ?? this.ref(chunk.wire), chunk.low, chunk.width)
        : literal(chunk.bits),
    );
    return join(parts);
  }

  drive(sig: Sig, value: Expr, at?: Span, isProcedural = false): void {
    for (const { wire, low, part } of piecesOf(sig, value)) {
      appendTo(this.drivers, this.ref(wire).name, { low, value: part, isProcedural, at: at ?? this.place(wire) });
    }
  }

  /** Removes the drivers of a wire, and gives them as assignments. */
  takeDrivers(target: string): Statement[] {
    const drivers = this.drivers.get(target) ?? [];
    this.drivers.delete(target);
    return drivers.map(({ low, value, at }) => ({ kind: 'assign', target, low, value, at }));
  }

  /** These must be all the statements that drive their targets. */
  add(statements: readonly Statement[]): void {
    for (const statement of statements) this.body.push(statement);
    for (const name of targetsOf(statements)) this.blocks.set(name, statements);
  }

  /** The statements that drive a wire, and no other. */
  definitionOf(name: string): readonly Statement[] {
    const block = this.blocks.get(name);
    if (block && !this.definitions.has(name)) {
      for (const [target, part] of partitionBody(block, targetOf)) this.definitions.set(target, part);
    }
    return this.definitions.get(name) ?? [];
  }

  /** The expression with each wire replaced by what drives it, where that needs no condition. Those wires join `passed`. */
  expanded(expr: Expr, passed?: Set<string>): Expr {
    const open = new Set<string>();
    const expand = rewriter((each): Expr => {
      if (each.op === 'slice') return cut(each.args[0], each.low, each.width);
      if (each.op !== 'ref') return fold(each);
      const parts = this.plainDrivers(each);
      if (!parts || open.has(each.name)) return each;
      open.add(each.name);
      passed?.add(each.name);
      const value = join(parts.map(expand));
      open.delete(each.name);
      return value;
    });
    return expand(expr);
  }

  /** The values that make up a wire, the lowest first, if each bit has just one. */
  private plainDrivers({ name, width }: Ref): Expr[] | undefined {
    const definition = this.definitionOf(name);
    if (definition.some(({ kind }) => kind !== 'assign')) return undefined;
    const drivers = this.drivers.get(name) ?? (definition as unknown as readonly Driver[]);
    return tiles(drivers, width) ? drivers.toSorted((a, b) => a.low - b.low).map(({ value }) => value) : undefined;
  }

  private depthOf(expr: Expr): number {
    if (!this.depths.has(expr)) {
      const below = argumentsOf(expr).reduce((most, argument) => Math.max(most, this.depthOf(argument)), 0);
      this.depths.set(expr, below + 1);
    }
    return this.depths.get(expr)!;
  }
}

/** Whether some parts cover a wire, with no gap and no overlap. */
export function tiles(parts: readonly Driver[], width: number): boolean {
  let next = 0;
  for (const { low, value } of parts.toSorted((a, b) => a.low - b.low)) {
    if (low !== next) return false;
    next += value.width;
  }
  return next === width;
}

/** Each wire of a target, with its share of the value. */
export function piecesOf(target: Sig, value: Expr): { wire: Wire; low: number; part: Expr }[] {
  let next = 0;
  return target.flatMap((chunk) => {
    const part = cut(value, next, chunk.width);
    next += chunk.width;
    return chunk.wire ? [{ wire: chunk.wire, low: chunk.low, part }] : [];
  });
}

/** Whether the source declares it, outside any function or task. */
export function isNamed({ name, attributes }: Wire): boolean {
  return name.startsWith('\\') && !attributes.has('nosync') && !name.includes('$func$') && !name.startsWith('\\hdlc_');
}

/** The power-on value of some bits of a wire, as digits. */
export function firstBits({ attributes, width: whole }: Wire, low: number, width: number): string {
  return bitsOf(attributes.get('init'))
    .padStart(whole, 'x')
    .slice(whole - low - width, whole - low);
}

export function identifierFor(name: string): string {
  const written = name.slice(1);
  if (isIdentifier(written)) return written;
  return (written.match(/[A-Za-z0-9_]+/g) ?? ['n']).join('_').replace(/^(?=\d)/, 'n');
}

/** `$1\count[3:0]` is a value of `count` part of the way through a process. */
function temporaryName(name: string): string {
  const of = /^\$\d+\\([\w.]+)/.exec(name)?.[1];
  return of ? `${identifierFor(` ${of}`)}_next` : `${/[a-z]+/.exec(name)?.[0] ?? 'wire'}_t`;
}

/** `\lane[0].sum` is `['lane', 0, 'sum']`. */
export function pathOf(name: string): (string | number)[] {
  if (!/^\\[A-Za-z_]\w*(\.[A-Za-z_]\w*|\[\d+\])*$/.test(name)) return [identifierFor(name)];
  return name.match(/\w+/g)!.map((part) => (/^\d/.test(part) ? Number(part) : part));
}
