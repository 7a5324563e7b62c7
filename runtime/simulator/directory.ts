import { limbCount } from '../../compiler/backends/software/program.js';
import type { InstanceLayout } from '../../compiler/backends/software/program.js';
import type { Design, Enum, Memory, Signal } from '../../compiler/ir/design.js';
import { withCurrentNames } from '../../compiler/ir/former-names.js';
import { spellPath } from '../../compiler/ir/names.js';
import { getOrAdd } from '../../compiler/source/maps.js';
import { closestName } from '../../compiler/source/suggest.js';

/** A signal, or an element of a memory, in a simulation's words. */
export interface StoredSignal {
  readonly address: number;
  readonly width: number;
  readonly signed: boolean;
  readonly fraction: number;
  readonly enum?: Enum;
  readonly role: 'input' | 'state' | 'wire';
}

/** A wrong name or value, given to a `Simulation`. */
export class UsageError extends Error {
  constructor(message: string) {
    super(message);
    this.name = 'UsageError';
  }
}

/** Finds things by their names in the source: `count`, `io.data[0]`, `core.alu.result`, `ram.words[3]`. */
export class SignalDirectory {
  private readonly found = new Map<string, StoredSignal>();
  private readonly listings = new Map<InstanceLayout, ReadonlyMap<string, Signal | Memory | InstanceLayout>>();

  constructor(
    private readonly top: InstanceLayout,
    private readonly design: Design,
  ) {}

  find(name: string): StoredSignal {
    return getOrAdd(this.found, name, () => this.search(this.top, '', withCurrentNames(this.design, String(name))));
  }

  private search(scope: InstanceLayout, prefix: string, name: string): StoredSignal {
    const listing = this.listingOf(scope);
    const entry = listing.get(name);
    if (entry && 'kind' in entry) return signalItem(scope, entry, prefix === '');
    if (entry && 'depth' in entry)
      throw new UsageError(`\`${prefix}${name}\` is a memory; name an element, such as \`${prefix}${name}[0]\``);

    const [, base, index] = /^(.*)\[(\d+)\]$/.exec(name) ?? [];
    const memory = listing.get(base);
    if (memory && 'depth' in memory) {
      if (Number(index) >= memory.depth)
        throw new UsageError(`\`${prefix}${name}\` is out of range: the memory has ${memory.depth} elements`);
      const address = scope.memories.get(memory.name)! + Number(index) * limbCount(memory.width);
      return { address, width: memory.width, signed: false, fraction: 0, role: 'state' };
    }

    const [head, ...rest] = name.split('.');
    const child = listing.get(head);
    if (child && 'children' in child) {
      if (rest.length > 0) return this.search(child, `${prefix}${head}.`, rest.join('.'));
      throw new UsageError(`\`${prefix}${name}\` is an instance; name a signal inside it`);
    }
    const part = [...listing.keys()].find((key) => key.startsWith(`${name}.`) || key.startsWith(`${name}[`));
    if (part) throw new UsageError(`\`${prefix}${name}\` has parts; name one, such as \`${prefix}${part}\``);
    const near = closestName(name, listing.keys()) ?? closestName(head, listing.keys());
    const hint = near === undefined ? '' : `; did you mean \`${prefix}${near}\`?`;
    throw new UsageError(`${this.top.module.name} has no signal \`${prefix}${name}\`${hint}`);
  }

  private listingOf(scope: InstanceLayout): ReadonlyMap<string, Signal | Memory | InstanceLayout> {
    return getOrAdd(this.listings, scope, () => {
      const signals = scope.module.signals.filter(({ name }) => scope.signals.has(name));
      const named = [...signals, ...scope.module.memories, ...scope.children].map((item) => [item.name, item] as const);
      const spelled = signals.flatMap((signal) => (signal.path ? [[spellPath(signal.path), signal] as const] : []));
      return new Map([...named, ...spelled]);
    });
  }
}

function signalItem(
  { module, signals }: InstanceLayout,
  { name, width, type, kind, port }: Signal,
  isTop: boolean,
): StoredSignal {
  const { signed, fraction } = type?.kind === 'number' ? type : { signed: false, fraction: 0 };
  const members = type?.kind === 'enum' ? module.enums.find((item) => item.name === type.name) : undefined;
  const innerRole = kind === 'register' ? 'state' : 'wire';
  const role = isTop && port === 'input' ? 'input' : innerRole;
  return { address: signals.get(name)!, width, signed, fraction, enum: members, role };
}
