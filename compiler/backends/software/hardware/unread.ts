import { filterActions, namesIn, targetOf } from '../../../ir/body.js';
import type { SampledProcess } from '../../../ir/coverage.js';
import type { Design, Module } from '../../../ir/design.js';
import { byName } from '../../../ir/module.js';
import { byKind, controlsIn, isClocked, mapStatements, statementsOf } from '../../../ir/process.js';
import type { Action, Statement } from '../../../ir/statement.js';
import { ownExprs } from '../../../ir/traverse.js';
import { isMerging } from '../../../lower/four-state/merging-write.js';
import { getOrAdd } from '../../../source/maps.js';
import { isHosted } from '../values/hosted.js';

/** A signal, a memory or a statement. It is read if something that needs it is. */
interface Item {
  readonly needs: Item[];
}

/**
 * Drops the updates of registers and memories that nothing could tell from stale ones, such as those that a core keeps
 * for debugging. `wanted` gives what is read from outside in each module. Prints, checks, clocks, latches, models and
 * coverage count as readers.
 */
export function withoutUnreadState(design: Design, wanted: (module: string) => Iterable<string>): Design {
  const readers = new Readers(design);
  const read = new Set([readers.always]);
  for (const { name } of design.modules) for (const each of wanted(name)) read.add(readers.item(name, each));
  for (const item of read) for (const need of item.needs) read.add(need);

  const trim = (module: Module): Module => {
    const isRead = (name: string | undefined): boolean => !name || read.has(readers.item(module.name, name));
    const state = [...module.signals.filter(({ kind }) => kind === 'register'), ...module.memories];
    if (state.every(({ name }) => isRead(name))) return module;
    const keeps = (action: Action): boolean => isRead(targetOf(action));
    const processes = module.processes.map((process) =>
      isClocked(process) ? mapStatements(process, (body) => filterActions(body, keeps)) : process,
    );
    return { ...module, processes };
  };
  return { ...design, modules: design.modules.map(trim) };
}

/** What needs what. All the instances of a module count as one. */
class Readers {
  readonly always: Item = { needs: [] };
  private readonly items = new Map<string, Map<string, Item>>();
  private readonly modules: ReadonlyMap<string, Module>;

  constructor(design: Design) {
    this.modules = byName(design.modules);
    for (const module of design.modules) this.add(module);
  }

  item(module: string, name: string): Item {
    const items = getOrAdd(this.items, module, () => new Map<string, Item>());
    return getOrAdd(items, name, () => ({ needs: [] }));
  }

  private add(module: Module): void {
    const own = (name: string): Item => this.item(module.name, name);
    for (const name of controlsIn(module)) this.always.needs.push(own(name));
    for (const { name } of module.memories.filter(isHosted)) this.always.needs.push(own(name));
    for (const { name, probe } of [...module.signals, ...module.memories]) {
      if (probe) own(name).needs.push(this.probed(module, probe));
    }
    for (const instance of module.instances) {
      for (const { port, signal } of instance.outputs) own(signal).needs.push(this.item(instance.module, port));
      for (const { port, value } of instance.inputs) {
        for (const name of namesIn([value])) this.item(instance.module, port).needs.push(own(name));
      }
    }
    for (const process of module.processes) {
      const isKept = byKind(process, {
        combinational: () => false,
        clocked: ({ without }: SampledProcess) => without !== undefined,
        latch: () => true,
      });
      this.addBody(statementsOf(process), own, isKept, this.always);
    }
  }

  private addBody(body: readonly Statement[], own: (name: string) => Item, isKept: boolean, outside: Item): void {
    for (const statement of body) {
      const hidden = statement.kind === 'write' && isMerging(statement) ? [statement.anyBits] : [];
      const item = { needs: [outside, ...[...namesIn([...ownExprs(statement), ...hidden])].map(own)] };
      if (statement.kind === 'if' || statement.kind === 'case') {
        for (const arm of statement.arms) this.addBody(arm.body, own, isKept, item);
        this.addBody(statement.otherwise, own, isKept, item);
        continue;
      }
      const target = targetOf(statement);
      const reader = target === undefined ? this.always : own(target);
      reader.needs.push(item);
      if (isKept) this.always.needs.push(reader);
    }
  }

  private probed(top: Module, probe: readonly string[]): Item {
    let module = top;
    for (const step of probe.slice(0, -1)) {
      module = this.modules.get(module.instances.find(({ name }) => name === step)!.module)!;
    }
    return this.item(module.name, probe.at(-1)!);
  }
}
