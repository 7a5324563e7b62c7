// Several builds of one top, as one design. A module has no parameters once it is built, so a top with real ones is a
// chooser: it has only the ports, and an instance of each build under a condition.
import { ref } from '../../ir/build.js';
import type { Design, Instance, Module, Signal } from '../../ir/design.js';
import { portsOf, topOf } from '../../ir/module.js';
import { isIdentifier, NameSupply } from '../../ir/names.js';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import { appendTo, getOrAdd } from '../../source/maps.js';
import type { DesignContext } from './design-context.js';
import { isSigned } from './naming.js';

type Value = number | boolean | string;

export type Setting = Readonly<Record<string, Value>>;

/** A design, and the values of the top's parameters that choose it. */
export interface Variant {
  readonly parameters: Setting;
  readonly design: Design;
}

export interface Build {
  readonly setting: Setting;
  readonly module: Module;
  readonly ports: ReadonlyMap<string, Signal>;
}

/** The top of the result has an instance of each build in order, on ports of its own. It is analysed, but not printed. */
export function mergeVariants(variants: readonly Variant[]): Design {
  checkVariants(variants);
  const [{ design: first }] = variants;
  const names = new NameSupply([first.top], (name) => name.toLowerCase());
  const shared = new Map<string, Module>();
  const tops = variants.map(({ parameters, design }) => {
    const renamed = new Map<string, Module>();
    for (const original of design.modules) {
      const instances = original.instances.map((each) => ({ ...each, module: renamed.get(each.module)!.name }));
      const module = { ...original, instances };
      const key = JSON.stringify(module, (_, value) => (typeof value === 'bigint' ? String(value) : value));
      const named = (): Module => {
        const name = names.has(module.name) ? `${module.name}_${settingName(parameters)}` : module.name;
        return { ...module, name: names.claim(name) };
      };
      renamed.set(module.name, getOrAdd(shared, key, named));
    }
    return renamed.get(design.top)!;
  });
  return { top: first.top, modules: [...shared.values(), holderOf(topOf(first), tops)] };
}

function holderOf({ name, at }: Module, builds: readonly Module[]): Module {
  const signals: Signal[] = [];
  const instances = builds.map((build, index): Instance => {
    const joined = portsOf(build).map(({ name, width, kind, port, type }) => {
      const signal: Signal = { name: `p${index}_${name}`, width, kind: kind === 'pin' ? kind : 'wire', port, type };
      signals.push(signal);
      return { port: name, signal };
    });
    const [inputs, outputs] = [true, false].map((side) =>
      joined.filter(({ signal }) => (signal.port === 'input') === side),
    );
    return {
      name: `build${index}`,
      module: build.name,
      inputs: inputs.map(({ port, signal }) => ({ port, value: ref(signal) })),
      outputs: outputs.map(({ port, signal }) => ({ port, signal: signal.name })),
    };
  });
  return { name, signals, memories: [], instances, processes: [], enums: [], at };
}

/** As a part of a name: `width_8_fast_true`. */
export function settingName(setting: Setting): string {
  const spell = (value: Value): string => (typeof value === 'number' ? `${value}`.replace('-', 'minus') : `${value}`);
  const words = Object.entries(setting).map(([name, value]) => `${name}_${spell(value)}`);
  return words.join('_').replace(/\W/g, '_');
}

function refuse(message: string, hint?: string): never {
  throw new DesignError(errorAt(undefined, 'unsupported', message, { hint }));
}

function checkVariants(variants: readonly Variant[]): void {
  const names = Object.keys(variants[0]?.parameters ?? {});
  if (names.length === 0) refuse('variants need at least one parameter and one value');
  const [first] = variants;
  const seen = new Set<string>();
  for (const { parameters, design } of variants) {
    if (Object.keys(parameters).length !== names.length) refuse('every variant must have the same parameters');
    for (const name of names) {
      const value = parameters[name];
      if (!isIdentifier(name)) refuse(`\`${name}\` cannot be the name of a parameter`);
      if (typeof value !== typeof first.parameters[name]) refuse(`the values of \`${name}\` are not all of one kind`);
      const isInteger = Number.isInteger(value) && Math.abs(Number(value)) < 2 ** 31;
      if (!isInteger && typeof value !== 'boolean' && typeof value !== 'string')
        refuse(`\`${name}\` cannot be ${value}`, 'a parameter is an integer of 32 bits, a truth value or a text');
    }
    const key = JSON.stringify(names.map((name) => parameters[name]));
    if (seen.has(key)) refuse(`the variant ${settingName(parameters)} is given twice`);
    seen.add(key);
    if (topOf(design).external) refuse(`\`${topOf(design).external!.name}\` is a black box, so it has no variants`);
    if (design.top !== first.design.top)
      refuse(
        `the top is \`${first.design.top}\` in one variant and \`${design.top}\` in another`,
        'make its `rename` the same for all',
      );
  }
}

/** How wide a port is: the same always, `factor * parameter + offset`, or by a table. */
export type PortWidth =
  | { readonly kind: 'fixed'; readonly width: number }
  | { readonly kind: 'linear'; readonly parameter: string; readonly factor: number; readonly offset: number }
  | { readonly kind: 'table'; readonly rows: readonly { readonly setting: Setting; readonly width: number }[] };

/** What the top must print, in any language. */
export class Chooser {
  readonly builds: readonly Build[];
  /** It has each port of any build, at its greatest width. */
  readonly module: Module;
  readonly parameters: readonly string[];

  constructor({ modules, top }: DesignContext<unknown>, settings: readonly Setting[]) {
    const holder = modules.get(top)!.module;
    this.parameters = Object.keys(settings[0]);
    this.builds = holder.instances.map((instance, index) => {
      const { module, ports } = modules.get(instance.module)!;
      return { setting: settings[index], module, ports: new Map(ports.map((port) => [port.name, port])) };
    });
    const forms = new Map<string, Signal[]>();
    for (const { ports } of this.builds) for (const port of ports.values()) appendTo(forms, port.name, port);
    this.module = { ...holder, instances: [], signals: [...forms.values()].map(commonPort) };
  }

  /** The values that were built, as `width = 8, 16; depth = 4`. */
  describe(): string {
    const values = (name: string): Value[] => [...new Set(this.builds.map(({ setting }) => setting[name]))];
    return this.parameters.map((name) => `${name} = ${values(name).join(', ')}`).join('; ');
  }

  /** A port has one bit in the builds that lack it. */
  widthOf(port: Signal): PortWidth {
    const rows = this.builds.map(({ setting, ports }) => ({ setting, width: ports.get(port.name)?.width ?? 1 }));
    const [first] = rows;
    const other = rows.find(({ width }) => width !== first.width);
    if (!other) return { kind: 'fixed', width: first.width };
    for (const parameter of this.parameters) {
      const byValue = new Map(rows.map(({ setting, width }) => [setting[parameter], width]));
      if (rows.some(({ setting, width }) => byValue.get(setting[parameter]) !== width)) continue;
      const [from, to] = [first, other].map(({ setting }) => setting[parameter]);
      const factor = (other.width - first.width) / (Number(to) - Number(from));
      const offset = first.width - factor * Number(from);
      const isLinear = [...byValue].every(([value, width]) => factor * Number(value) + offset === width);
      if (typeof from === 'number' && factor > 0 && Number.isInteger(factor) && isLinear)
        return { kind: 'linear', parameter, factor, offset };
      return {
        kind: 'table',
        rows: [...byValue].map(([value, width]) => ({ setting: { [parameter]: value }, width })),
      };
    }
    return { kind: 'table', rows };
  }
}

/** The highest bit of a port, which both languages spell alike. */
export function linearTop(name: string, { factor, offset }: { factor: number; offset: number }): string {
  const product = factor === 1 ? name : `${factor} * ${name}`;
  return offset === 1 ? product : `${product} ${offset > 1 ? '+' : '-'} ${Math.abs(offset - 1)}`;
}

function commonPort(forms: readonly Signal[]): Signal {
  const [{ name, kind, port, path }] = forms;
  const other = forms.find((form) => form.port !== port);
  if (other) refuse(`the port \`${name}\` is an ${port} in one variant and an ${other.port} in another`);
  const signed = forms.every((form) => isSigned(form) || form.width === 1);
  const width = Math.max(...forms.map((form) => form.width));
  return {
    name,
    width,
    kind: kind === 'pin' ? kind : 'wire',
    port,
    path,
    type: { kind: 'number', signed, fraction: 0 },
  };
}
