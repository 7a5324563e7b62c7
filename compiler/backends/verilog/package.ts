// SystemVerilog's package: the enums and structs of a whole design, and which signals are declared with them.
import type { Enum, Module, Signal } from '../../ir/design.js';
import type { Expr } from '../../ir/expression.js';
import { NameSupply } from '../../ir/names.js';
import type { Assign } from '../../ir/statement.js';
import { forEachStep } from '../../ir/traverse.js';
import { appendTo, getOrAdd } from '../../source/maps.js';
import { banner, commentedTable, memberComment } from '../hdl/comments.js';
import type { DesignContext } from '../hdl/design-context.js';
import { columns, indent, paragraphs, separated } from '../hdl/layout.js';
import { distinctOptions } from '../hdl/messages.js';
import { wireLogic } from '../hdl/wires.js';
import { arraysOf } from './arrays.js';
import { firstValues } from './first-values.js';
import { isKeyword } from './identifiers.js';
import type { VerilogNames } from './identifiers.js';
import { findStructs } from './structs.js';
import type { Struct } from './structs.js';
import { lintOff, lintOn, literal, range, verilogText, words } from './syntax.js';

interface EnumType {
  readonly name: string;
  readonly width: number;
  /** Each member with the package's name, by its value. */
  readonly members: ReadonlyMap<bigint, string>;
}

/** A variable of one of the package's types. An enum has one leaf. */
export interface TypedVariable {
  readonly name: string;
  readonly type: string;
  readonly leaves: readonly Signal[];
}

/** What one module takes from the package. */
export class ModuleTypes {
  readonly variables: TypedVariable[] = [];
  readonly enums = new Map<string, EnumType>();
  /** The signals that are declared as enums. */
  readonly enumOf = new Map<string, EnumType>();

  constructor(readonly packageName = '') {}

  /** An enum takes only values of its own type. A part of one is plain bits, so the rest go to `state[1:0]`. */
  place(target: string, width: number, value?: Expr): string {
    const type = this.enumOf.get(target);
    if (!type || (value && this.hasType(value, type))) return '';
    return width > 1 ? range(width) : '[0]';
  }

  /** The value as a member, if it is a plain number that the target's enum has. */
  member(target: string, value: Expr): string | undefined {
    const type = this.enumOf.get(target);
    return value.op === 'const' && value.width === type?.width ? type.members.get(value.value) : undefined;
  }

  private hasType(value: Expr, type: EnumType, isInner = false): boolean {
    if (value.op === 'ref') return this.enumOf.get(value.name) === type;
    if (value.op === 'mux') return value.args.slice(1).every((arm) => this.hasType(arm, type, true));
    if (value.op !== 'const' || !type.members.has(value.value)) return false;
    return !isInner || (!!value.label && this.enums.get(value.label.enum) === type);
  }
}

export class Package {
  readonly name: string;
  private readonly modules = new Map<string, ModuleTypes>();
  private readonly own: readonly Module[];
  private readonly taken = new NameSupply();
  private readonly enums = new Map<string, EnumType>();
  private readonly structs = new Map<string, string>();
  private readonly declarations: string[][] = [];

  constructor(private readonly context: DesignContext<VerilogNames>) {
    const { names, top, timing } = context;
    const all = [...context.modules.values()].map(({ module }) => module);
    this.own = all.filter(({ external }) => !external);
    const structs = new Map<string, Struct[]>();
    for (const struct of findStructs(all, timing.influence)) {
      appendTo(structs, struct.module, struct);
      for (const { name } of struct.members) this.taken.claim(name);
    }
    this.name = this.fresh(`${names.stem(top)}_pkg`);
    for (const module of this.own) this.modules.set(module.name, this.typesOf(module, structs.get(module.name) ?? []));
  }

  within(module: string): ModuleTypes {
    return this.modules.get(module)!;
  }

  /** Nothing if the design has no types. */
  text(): string | undefined {
    if (this.declarations.length === 0) return undefined;
    const body = [`package ${this.name};`, ...indent(paragraphs(this.declarations)), 'endpackage'];
    const waivers = ['SYMRSVDWORD', 'TIMESCALEMOD'];
    const { module } = this.context.modules.get(this.context.top)!;
    return verilogText([`// ${banner(module)}`, '', ...waivers.map(lintOff), ...body, ...waivers.map(lintOn)]);
  }

  /** Parsers take a type's name for that type wherever it stands, so no module may have or get it. */
  private fresh(wanted: string): string {
    const { names } = this.context;
    const scopes = this.own.map((module) => names.within(module.name));
    const isUsed = (name: string): boolean => names.isUnit(name) || scopes.some((scope) => scope.has(name));
    const stem = identifier(wanted);
    let name = this.taken.claim(stem);
    while (isUsed(name)) name = this.taken.claim(stem);
    for (const scope of scopes) scope.fresh(name);
    return name;
  }

  private typesOf(module: Module, structs: readonly Struct[]): ModuleTypes {
    const types = new ModuleTypes(this.name);
    const names = this.context.names.within(module.name);
    for (const each of module.enums) if (each.width > 0) types.enums.set(each.name, this.enumType(each));
    const starts = firstValues(module);
    const arrays = arraysOf(module, this.context.style);
    const members = new Set(structs.flatMap((struct) => struct.members.map(({ signal }) => signal)));
    for (const signal of module.signals) {
      const type = signal.type?.kind === 'enum' ? types.enums.get(signal.type.name) : undefined;
      if (type?.width !== signal.width || signal.port || signal.kind === 'pin' || signal.annotations?.length) continue;
      if (arrays.hasWord(signal.name)) continue;
      // A declaration can give an enum no first value but a member.
      const canStart = signal.kind === 'wire' || members.has(signal) || type.members.has(starts.get(signal.name) ?? 0n);
      if (canStart) types.enumOf.set(signal.name, type);
    }
    this.dropCasts(module, types, new Set([...members].map(({ name }) => name)));
    for (const struct of structs) {
      const name = names.fresh(identifier(struct.name));
      const fields = new NameSupply();
      const rows = struct.members.map(({ name: wanted, signal }) => {
        const field = fields.claim(identifier(wanted));
        names.rename(signal.name, `${name}.${field}`);
        return [types.enumOf.get(signal.name)?.name ?? words('logic', range(signal.width)), `${field};`];
      });
      const leaves = struct.members.map(({ signal }) => signal);
      const [{ bundle, path }] = leaves;
      const wanted = bundle && leaves.every((leaf) => leaf.bundle === bundle) ? bundle : String(path![0]);
      types.variables.push({ name, type: this.structType(wanted, columns(rows)), leaves });
    }
    for (const signal of module.signals) {
      const type = members.has(signal) ? undefined : types.enumOf.get(signal.name);
      if (type) types.variables.push({ name: names.of(signal.name), type: type.name, leaves: [signal] });
    }
    return types;
  }

  /** In an `always_comb`, Icarus 11 lets an enum take only a member or another variable of its type, and has no cast. */
  private dropCasts(module: Module, { enumOf }: ModuleTypes, members: ReadonlySet<string>): void {
    const assigns: Assign[] = [];
    const { indexed } = arraysOf(module, this.context.style);
    for (const { plain, body } of enumOf.size > 0 ? wireLogic(module, this.context.timing.influence, indexed) : [])
      if (!plain) forEachStep(body, (step) => step.kind === 'assign' && assigns.push(step));
    const needsCast = ({ target, value }: Assign): boolean => {
      const type = enumOf.get(target);
      if (type?.width !== value.width || members.has(target)) return false;
      if (value.op === 'const') return !type.members.has(value.value);
      return value.op !== 'ref' || members.has(value.name) || enumOf.get(value.name) !== type;
    };
    for (let found = assigns.filter(needsCast); found.length > 0; found = assigns.filter(needsCast))
      for (const { target } of found) enumOf.delete(target);
  }

  private enumType(type: Enum): EnumType {
    const { name: wanted, width, members } = type;
    const key = JSON.stringify([wanted, width, members.map(({ name, value }) => `${name} ${value}`)]);
    return getOrAdd(this.enums, key, () => {
      const name = this.fresh(`${wanted}_t`);
      const distinct = distinctOptions(members).map((each) => ({
        ...each,
        ...memberComment([type], { enum: wanted, member: each.name }),
        name: this.fresh(`${wanted}_${each.name}`),
      }));
      const rows = columns(distinct.map((each) => [each.name, `= ${literal(width, each.value)}`]));
      const body = commentedTable('//', distinct, separated(rows, ','));
      this.declarations.push([`typedef enum logic [${width - 1}:0] {`, ...indent(body), `} ${name};`]);
      return { name, width, members: new Map(distinct.map((each) => [each.value, `${this.name}::${each.name}`])) };
    });
  }

  private structType(wanted: string, members: readonly string[]): string {
    return getOrAdd(this.structs, [wanted, ...members].join('\n'), () => {
      const name = this.fresh(`${wanted}_t`);
      this.declarations.push(['typedef struct packed {', ...indent(members), `} ${name};`]);
      return name;
    });
  }
}

function identifier(wanted: string): string {
  const name = wanted.replace(/\W/g, '_').replace(/^(?=\d)/, '_');
  return isKeyword(name) ? `${name}_` : name;
}
