import type { Design, Module } from '../../ir/design.js';
import { NameSupply } from '../../ir/names.js';
import type { Built } from '../hardware/builder.js';
import { inspect } from '../values/inspect.js';

/** Gathers modules into designs, and gives each a name that is unique in the compilation. Earlier designs choose first. */
export class Linker {
  readonly linked = new Map<Built, Module>();
  private readonly names = new NameSupply();

  design(top: Built): Design {
    const order = new Set<Built>();
    const visit = (built: Built): void => {
      if (order.has(built)) return;
      for (const { child } of built.builder.instances) visit(child.built!);
      order.add(built);
    };
    visit(top);
    this.link(
      [...order].filter((built) => !this.linked.has(built)),
      top,
    );
    return { top: this.linked.get(top)!.name, modules: [...order].map((built) => this.linked.get(built)!) };
  }

  private link(fresh: readonly Built[], top: Built): void {
    const counts = new Map<string, number>();
    for (const { name } of fresh) counts.set(name, (counts.get(name) ?? 0) + 1);
    const chosen = new Map<Built, string>();
    const isAlone = (built: Built): boolean =>
      !this.names.has(built.name) && (built === top || counts.get(built.name) === 1);
    for (const built of [top, ...fresh])
      if (!this.linked.has(built) && isAlone(built)) chosen.set(built, this.names.claim(built.name));
    // A black box is instantiated by its own name, which no other module may take.
    for (const { module, name } of fresh) if (module.external && !this.names.has(name)) this.names.claim(name);
    for (const built of fresh) {
      const instances = built.module.instances.map((instance, index) => ({
        ...instance,
        module: this.linked.get(built.builder.instances[index].child.built!)!.name,
      }));
      this.linked.set(built, {
        ...built.module,
        name: chosen.get(built) ?? this.names.claim(withArguments(built)),
        instances,
      });
    }
  }
}

/** `Counter_4`, for one of several `Counter`s. */
function withArguments({ name, builder }: Built): string {
  if (builder.renamed && !builder.external) return name;
  const spelled = [...(builder.definition?.parameters.values() ?? [])]
    .map((value) => inspect(value, 3))
    .filter((text) => !/^an? /.test(text));
  const suffix = spelled
    .join(' ')
    .replace(/\b([SU](?:Int|Fixed))\(/g, '$1')
    .replaceAll('-', 'm')
    .match(/[A-Za-z0-9]+/g)
    ?.join('_');
  return suffix && suffix.length <= 32 ? `${name}_${suffix}` : name;
}
