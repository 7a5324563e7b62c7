import { isDataMap } from '../../ir/annotations.js';
import type { Data, Design, Enum, Module, Signal } from '../../ir/design.js';
import { byName } from '../../ir/module.js';
import { clockedProcesses } from '../../ir/process.js';
import { REGISTER_MAP } from '../../ir/register-map.js';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import { highestFirst } from '../hdl/fields.js';

export interface Block {
  /** The top's name, and then the instances that lead to the block if the design has others. */
  readonly path: readonly string[];
  readonly dataWidth: number;
  readonly registers: readonly Register[];
}

export interface Register {
  readonly name: string;
  readonly offset: number;
  readonly writable: boolean;
  readonly width: number;
  readonly reset?: bigint;
  /** The highest first. A plain number or enum is one field, with an empty path. */
  readonly fields: readonly Field[];
}

export interface Field {
  readonly path: readonly (string | number)[];
  readonly low: number;
  readonly width: number;
  readonly type: Signal['type'];
  readonly members: Enum['members'];
  readonly reset?: bigint;
}

/** Each distinct block, under the first instance of it. */
export function blocksOf(design: Design): Block[] {
  const modules = byName(design.modules);
  const blocks: Block[] = [];
  const seen = new Set<Module>();
  const visit = (module: Module, path: readonly string[]): void => {
    if (seen.has(module) || module.external) return;
    seen.add(module);
    const map = module.annotations?.find(({ key }) => key === REGISTER_MAP);
    if (map) blocks.push({ path, ...readMap(module, map.value) });
    for (const instance of module.instances) visit(modules.get(instance.module)!, [...path, instance.name]);
  };
  visit(modules.get(design.top)!, [design.top]);
  return blocks.length === 1 ? [{ ...blocks[0], path: [design.top] }] : blocks;
}

function readMap(module: Module, map: Data): Omit<Block, 'path'> {
  const entry = (record: Data, wanted: string): Data => {
    const found = isDataMap(record) ? record.entries.find(({ key }) => key === wanted) : undefined;
    if (found) return found.value;
    throw new DesignError(
      errorAt(module.at, 'unsupported', `the register map of \`${module.name}\` has no \`${wanted}\``),
    );
  };
  const registers = [entry(map, 'registers')].flat().map((item): Register => {
    const name = String(entry(item, 'name'));
    const fields = fieldsOf(module, name);
    const isReset = fields.length > 0 && fields.every(({ reset }) => reset !== undefined);
    return {
      name,
      offset: Number(entry(item, 'offset')),
      writable: Boolean(entry(item, 'writable')),
      width: fields.reduce((sum, { width }) => sum + width, 0),
      reset: isReset ? fields.reduce((bits, { reset, low }) => bits | (reset! << BigInt(low)), 0n) : undefined,
      fields,
    };
  });
  return { dataWidth: Number(entry(map, 'data_width')), registers };
}

/** The fields, types and reset values are those of the block's ports, so that they are the hardware's own. */
function fieldsOf(module: Module, register: string): Field[] {
  const resets = new Map<string, bigint>();
  for (const { target, value } of clockedProcesses(module).flatMap(({ onReset }) => onReset))
    if (value.op === 'const') resets.set(target, value.value);
  const leaves = module.signals.filter(({ port, path }) => port && path?.[0] === register);
  let low = leaves.reduce((sum, { width }) => sum + width, 0);
  return highestFirst(leaves, 1).map(({ name, kind, path, width, type, init }) => {
    low -= width;
    const members = type?.kind === 'enum' ? module.enums.find((each) => each.name === type.name)?.members : [];
    const reset = kind === 'register' ? (resets.get(name) ?? init) : undefined;
    return { path: path!.slice(1), low, width, type, members: members ?? [], reset };
  });
}
