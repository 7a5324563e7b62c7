import type { Memory, Module, Signal } from '../../ir/design.js';
import type { EnumLabel, Ref } from '../../ir/expression.js';
import { byName } from '../../ir/module.js';
import type { Commented } from '../../ir/statement.js';
import { remember } from '../../source/maps.js';
import type { Span } from '../../source/span.js';
import { RegisterArrays } from '../hdl/arrays.js';
import { commentedTable, memberComment } from '../hdl/comments.js';
import { columns } from '../hdl/layout.js';
import { withLocation } from '../hdl/locations.js';
import type { Style } from '../hdl/style.js';
import { bare, filling, literal, plainType, subtype } from './code.js';
import type { Type } from './code.js';
import type { EntityNames } from './identifiers.js';

/** One architecture while it is printed, with the declarations that its code turns out to need. */
export class ArchitectureScope {
  readonly signals: Map<string, Signal>;
  readonly memories: ReadonlyMap<string, Memory>;
  readonly arrays: RegisterArrays;
  private readonly constants: (Commented & { readonly row: string[] })[] = [];
  /** Rows of a table of declarations. */
  readonly extraSignals: string[][] = [];
  /** Memories that are variables of a process, with the signals through which it is read. */
  readonly readPorts = new Map<string, { data: Signal; address: Ref }[]>();
  usesSupport = false;
  private readonly labels = new Map<string, string>();
  private readonly temporaries = new Map<string, string>();
  private readonly printedNames = new Map<string, string>();
  private offset?: string;
  private pending: string[] = [];

  constructor(
    readonly module: Module,
    readonly names: EntityNames,
    readonly style: Style,
  ) {
    this.signals = byName(module.signals);
    this.arrays = new RegisterArrays(module);
    this.memories = byName([...module.memories, ...this.arrays.all.map(({ memory }) => memory)]);
    for (const { stem, memory, words } of this.arrays.all) {
      const name = names.fresh(names.has(stem) ? `${stem}_array` : stem);
      this.printedNames.set(memory.name, name);
      words.forEach((word, index) => {
        this.printedNames.set(word.name, `${name}(${index})`);
        // The words of a memory are unsigned.
        this.signals.set(word.name, { ...word, type: undefined });
      });
    }
  }

  nameOf(name: string): string {
    return this.printedNames.get(name) ?? this.names.of(name);
  }

  /** From now on, a signal of the architecture stands for this port. */
  shadow({ name }: Signal): void {
    this.printedNames.set(name, this.names.fresh(`${name}_i`));
  }

  located(lines: readonly string[], at: Span | undefined): string[] {
    return withLocation(lines, this.style.locations ? at : undefined, '--');
  }

  loopVariable(): string {
    this.offset ??= this.names.fresh('offset');
    return this.offset;
  }

  /** A call of a function of the support package. */
  support(name: string, ...args: readonly (string | number)[]): string {
    this.usesSupport = true;
    return `${this.names.helper(name)}(${args.join(', ')})`;
  }

  label(label: EnumLabel, width: number, value: bigint): string {
    const key = `${label.enum}.${label.member}.${width}.${value}`;
    let name = this.labels.get(key);
    if (!name) {
      name = remember(this.labels, key, this.names.fresh(`${label.enum}_${label.member}`));
      const type = plainType(width);
      const row = ['constant', name, `: ${subtype(type, width)} := ${bare(literal(type, width, value))};`];
      this.constants.push({ ...memberComment(this.module.enums, label), row });
    }
    return name;
  }

  labelDeclarations(): string[] {
    return commentedTable('--', this.constants, columns(this.constants.map(({ row }) => row)));
  }

  /** Declares a signal that is not in the IR. The result can stand in a `ref`. */
  addSignal(wanted: string, type: Type, width: number, startsAtZero = true): Signal {
    const printed = this.names.fresh(wanted);
    const signal: Signal = {
      name: `$${printed}`,
      width,
      kind: 'wire',
      type: { kind: 'number', signed: type === 'signed', fraction: 0 },
    };
    this.signals.set(signal.name, signal);
    this.printedNames.set(signal.name, printed);
    this.extraSignals.push([
      'signal',
      printed,
      `: ${subtype(type, width)}${startsAtZero ? ` := ${filling(type, width, 0n)}` : ''};`,
    ]);
    return signal;
  }

  /** The signal that was made for `key`, or else a new one. */
  shared(key: string, make: () => Signal): Signal {
    if (!this.temporaries.has(key)) this.temporaries.set(key, make().name);
    return this.signals.get(this.temporaries.get(key)!)!;
  }

  addStatement(line: string): void {
    this.pending.push(line);
  }

  /** `lines`, after the concurrent statements that printing them called for. */
  withTemporaries(lines: readonly string[]): string[] {
    const { pending } = this;
    this.pending = [];
    return [...pending, ...lines];
  }
}
