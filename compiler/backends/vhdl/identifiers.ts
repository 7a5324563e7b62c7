import type { Annotation, Design, Module } from '../../ir/design.js';
import { NameSupply } from '../../ir/names.js';
import { getOrAdd } from '../../source/maps.js';
import { boxUnits } from '../hdl/box-units.js';
import { assignNames, innerNames, modulesByRank, portsByRank } from '../hdl/naming.js';
import type { PrintOptions } from '../hdl/style.js';
import { HIDEABLE_NAMES, SUPPORT_NAMES, supportName } from './support.js';

/** VHDL-2008, with the words of PSL. */
const KEYWORDS =
  `abs access after alias all and architecture array assert assume assume_guarantee attribute begin block body buffer bus
  case component configuration constant context cover default disconnect downto else elsif end entity exit fairness file
  for force function generate generic group guarded if impure in inertial inherit inout is label library linkage literal
  loop map mod nand new next nor not null of on open or others out package parameter port postponed procedure process
  property protected pure range record register reject release rem report restrict restrict_guarantee return rol ror
  select sequence severity shared signal sla sll sra srl strong subtype then to transport type unaffected units until use
  variable vmode vprop vunit wait when while with xnor xor`.split(/\s+/);

/** Library names that generated code uses, and that a declaration would hide. */
const LIBRARY_NAMES =
  `boolean character failure falling_edge false ieee integer natural ps real resize rising_edge rtl shift_left
  shift_right signed std std_logic std_logic_vector std_match string to_integer to_signed to_string to_unsigned true
  unsigned work`.split(/\s+/);

const RESERVED = [...KEYWORDS, ...LIBRARY_NAMES, ...SUPPORT_NAMES, supportName({})];

export function foldCase(name: string): string {
  return name.toLowerCase();
}

/** An underscore may only stand between two letters or digits, and a name starts with a letter. */
export function legalise(name: string): string {
  const joined = name
    .split(/[^A-Za-z0-9]+/)
    .filter(Boolean)
    .join('_');
  return /^[A-Za-z]/.test(joined) ? joined : `n${joined}`;
}

/** A name that belongs to outside code: an extended identifier if it is not a plain one. */
export function verbatim(name: string): string {
  return legalise(name) === name && !KEYWORDS.includes(foldCase(name)) ? name : `\\${name.replaceAll('\\', '\\\\')}\\`;
}

function annotationsOf(module: Module): Annotation[] {
  const items = [module, ...module.signals, ...module.memories, ...module.instances];
  return items.flatMap(({ annotations }) => annotations ?? []);
}

/** The keys of a module's annotations, without those that no attribute can be called. */
export function attributeKeys(module: Module): string[] {
  const keys = annotationsOf(module).map(({ key }) => key);
  return keys.filter((key) => !RESERVED.includes(foldCase(legalise(key))));
}

/** The VHDL names within one entity and its architecture. */
export class EntityNames {
  private readonly supply: NameSupply;
  private readonly names = new Map<string, string>();
  private readonly attributes = new Map<string, string>();
  private readonly hiddenHelpers = new Set<string>();

  /** `hidden` are the names of design units that a declaration here must not hide. */
  constructor(
    module: Module,
    hidden: readonly string[],
    private readonly support: string,
  ) {
    this.supply = new NameSupply([...RESERVED, support, ...hidden], foldCase);
    if (module.external) {
      for (const { name } of module.signals) this.names.set(name, verbatim(name));
      return;
    }
    for (const key of attributeKeys(module)) if (!this.supply.has(legalise(key))) this.attribute(key);
    assignNames(portsByRank(module), this.supply, legalise, this.names);
    for (const { key } of annotationsOf(module)) this.attribute(key);
    assignNames(innerNames(module), this.supply, legalise, this.names);
    for (const name of HIDEABLE_NAMES) {
      if (this.supply.has(name)) this.hiddenHelpers.add(name);
      else this.supply.claim(name);
    }
  }

  /** A function of the support package, by its full name if one of the user's hides it. */
  helper(name: string): string {
    return this.hiddenHelpers.has(name) ? `work.${this.support}.${name}` : name;
  }

  of(name: string): string {
    return this.names.get(name)!;
  }

  attribute(key: string): string {
    return getOrAdd(this.attributes, foldCase(key), () => this.fresh(key));
  }

  has(name: string): boolean {
    return this.supply.has(legalise(name));
  }

  fresh(wanted: string): string {
    return this.supply.claim(legalise(wanted));
  }
}

export class VhdlNames {
  readonly fileStems: NameSupply;
  private readonly entities = new Map<string, string>();
  private readonly inside = new Map<string, EntityNames>();

  constructor(design: Design, options: PrintOptions = {}) {
    const { isHarness = false } = options;
    const support = supportName(options);
    this.fileStems = new NameSupply([support], foldCase);
    const boxes = new Map(design.modules.flatMap(({ name, external }) => (external ? [[name, external.name]] : [])));
    for (const [name, outside] of boxes) this.entities.set(name, verbatim(outside));
    const ranked = modulesByRank(design);
    const taken = [...RESERVED, support, ...boxes.values(), ...boxUnits(design, 'vhdl', isHarness)];
    assignNames(ranked, new NameSupply(taken, foldCase), legalise, this.entities);
    for (const name of ranked) this.fileStems.claim(this.entity(name));
    for (const module of design.modules) {
      const components = module.instances.flatMap((instance) => boxes.get(instance.module) ?? []);
      this.inside.set(module.name, new EntityNames(module, [this.entity(module.name), ...components], support));
    }
  }

  entity(module: string): string {
    return this.entities.get(module)!;
  }

  within(module: string): EntityNames {
    return this.inside.get(module)!;
  }
}
