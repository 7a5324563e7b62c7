import type { Memory, Module, Signal } from '../../ir/design.js';
import type { EnumLabel, Expr } from '../../ir/expression.js';
import { byName } from '../../ir/module.js';
import { remember } from '../../source/maps.js';
import type { RegisterArrays } from '../hdl/arrays.js';
import { commentedTable, memberComment } from '../hdl/comments.js';
import { throughTiedWires } from '../hdl/constants.js';
import { Counters } from '../hdl/counters.js';
import { columns } from '../hdl/layout.js';
import type { Span } from '../../source/span.js';
import { withLocation } from '../hdl/locations.js';
import { isSigned } from '../hdl/naming.js';
import type { PrintOptions } from '../hdl/style.js';
import { arraysOf, nameArrays } from './arrays.js';
import type { ModuleNames } from './identifiers.js';
import { ModuleTypes } from './package.js';
import { literal, range, words } from './syntax.js';

/** One module while it is printed, with the declarations that its code turns out to need. */
export class ModuleScope {
  readonly signals: ReadonlyMap<string, Signal>;
  readonly memories: ReadonlyMap<string, Memory>;
  readonly arrays: RegisterArrays;
  /** Verilator's rules that this module breaks on purpose. None has a `timescale`, which would force one on a bench. */
  readonly waivers = new Set(['TIMESCALEMOD']);
  /** Functions, which go before the logic. */
  readonly functions: string[][] = [];
  private readonly labels = new Map<string, { name: string; width: number; value: bigint; label: EnumLabel }>();
  private readonly shared = new Map<string, string>();
  private readonly temporaries = new Map<string, string>();
  private folder?: (expr: Expr) => Expr;
  private counters?: Counters;
  private pending: string[] = [];

  constructor(
    readonly module: Module,
    readonly names: ModuleNames,
    readonly style: PrintOptions = {},
    readonly types = new ModuleTypes(),
  ) {
    const signals = byName(module.signals);
    this.arrays = arraysOf(module, style);
    nameArrays(this.arrays, names);
    const arrays = this.arrays.all;
    // Tools disagree on the sign of a member or an element.
    for (const leaf of [...types.variables.flatMap(({ leaves }) => leaves), ...arrays.flatMap(({ words }) => words)])
      if (isSigned(leaf)) signals.set(leaf.name, { ...leaf, type: undefined });
    this.signals = signals;
    this.memories = byName([...module.memories, ...arrays.map(({ memory }) => memory)]);
  }

  /** The expression as a linter sees it. */
  folded(expr: Expr): Expr {
    this.folder ??= throughTiedWires(this.module);
    return this.folder(expr);
  }

  /** Whether an address is a count that never gets to `depth`. */
  staysBelow(address: Expr, depth: number): boolean {
    this.counters ??= new Counters(this.module);
    return this.counters.staysBelow(address, depth);
  }

  /** The word that declares a signal. */
  keyword(kind: 'wire' | 'reg'): string {
    return this.style.systemVerilog ? 'logic' : kind;
  }

  located(lines: string[], at: Span | undefined): string[] {
    // A line of its own keeps the statement off the line of its condition, which has another place.
    if (this.style.mark && lines.length > 0) return [this.style.mark(at), ...lines];
    return this.style.locations ? withLocation(lines, at, '//') : lines;
  }

  /** A declaration or a condition, which only a source map places. */
  marked(text: string, at: Span | undefined): string {
    return this.style.mark ? this.style.mark(at) + text : text;
  }

  label(label: EnumLabel, width: number, value: bigint): string {
    const type = this.types.enums.get(label.enum);
    if (type?.width === width && type.members.has(value)) return type.members.get(value)!;
    const key = `${label.enum}.${label.member}.${width}.${value}`;
    if (!this.labels.has(key)) {
      this.labels.set(key, {
        name: this.names.fresh(`${label.enum}_${label.member}`.replace(/\W/g, '')),
        width,
        value,
        label,
      });
    }
    return this.labels.get(key)!.name;
  }

  labelDeclarations(): string[] {
    const enumOf = (key: string): string => key.slice(0, key.indexOf('.'));
    const sorted = [...this.labels].sort(([a, first], [b, second]) => {
      if (enumOf(a) === enumOf(b)) return Number(first.value - second.value);
      return enumOf(a) < enumOf(b) ? -1 : 1;
    });
    const labels = sorted.map(([, each]) => each);
    return commentedTable(
      '//',
      labels.map(({ label }) => memberComment(this.module.enums, label)),
      columns(
        labels.map(({ name, width, value }) => ['localparam', range(width), name, `= ${literal(width, value)};`]),
      ),
    );
  }

  /** The name of something that the module needs at most once. `declare` runs on the first use. */
  once(wanted: string, declare: (name: string) => void = () => {}): string {
    let name = this.shared.get(wanted);
    if (!name) {
      name = remember(this.shared, wanted, this.names.fresh(wanted));
      declare(name);
    }
    return name;
  }

  /** A wire for a value. No process reads what it has just written, so the wire is right everywhere. */
  temporary(wanted: string, width: number, value: string, isClaimed = false): string {
    // The wire's width decides how much of a product or a carry is kept.
    const key = `${width} ${value}`;
    let name = this.temporaries.get(key);
    if (!name) {
      name = remember(this.temporaries, key, isClaimed ? wanted : this.names.fresh(wanted));
      const head = words(this.keyword('wire'), range(width), name);
      // The value in the declaration of a `logic` would be only its first.
      this.declare(this.style.systemVerilog ? [`${head};`, `assign ${name} = ${value};`] : [`${head} = ${value};`]);
    }
    return name;
  }

  declare(lines: readonly string[]): void {
    for (const line of lines) this.pending.push(line);
  }

  /** `lines`, after the declarations that printing them called for. */
  withDeclarations(lines: string[]): string[] {
    const { pending } = this;
    if (pending.length === 0) return lines;
    this.pending = [];
    return [...pending, ...lines];
  }
}
