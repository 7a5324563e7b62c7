import type { Module } from '../../../ir/design.js';
import { InlinedInstance } from '../hardware/frame.js';
import type { SharedInstance } from '../hardware/shared-instance.js';
import { portWords } from '../hardware/sharing.js';
import { limbCount } from '../program.js';
import type { Range } from '../program.js';

/** An instance is divided if it has more than this share of the design, or more operations than this. */
const MAX_SHARE = 1 / 8;
const MAX_WHOLE = 4000;
/** A smaller part would cost more to look after than to run. */
const MIN_PART = 24;
/** So would one with fewer operations than this for each word of its ports, such as a stage of a pipeline. */
const MIN_WORK_PER_PORT = 4;

export type Member = InlinedInstance | SharedInstance;

/** Some instances that sleep and wake together. One that runs shared code is always a part by itself. */
export interface Part {
  readonly members: Member[];
  /** Those whose ports lead outside. */
  readonly outermost: InlinedInstance[];
  /** A rough count of its operations. */
  size: number;
}

/**
 * Cuts the tree of instances into parts. `sizes` counts the operations of each module, with its instances'. If
 * `isFine`, each instance is a part.
 */
export function divide(root: InlinedInstance, sizes: ReadonlyMap<string, number>, isFine: boolean): Part[] {
  const least = isFine ? 0 : MIN_PART;
  const sizeOf = (member: Member): number => sizes.get(moduleOf(member).name)!;
  const ownSize = (frame: InlinedInstance): number =>
    [...frame.children.values()].reduce((rest, child) => rest - sizeOf(child), sizeOf(frame));
  const most = isFine ? 0 : Math.min(MAX_WHOLE, MAX_SHARE * sizeOf(root));
  const parts: Part[] = [];
  const open = (): Part => {
    parts.push({ members: [], outermost: [], size: 0 });
    return parts.at(-1)!;
  };

  const add = (member: Member, part: Part): void => {
    if (!(member instanceof InlinedInstance)) {
      parts.push({ members: [member], outermost: [], size: sizeOf(member) });
      return;
    }
    part.members.push(member);
    part.size += ownSize(member);
    const isDivided = member === root || sizeOf(member) > most;
    // Small neighbours fill one part, and any that are too few for that stay with their parent.
    const small = [...member.children.values()].filter((child) => sizeOf(child) < least);
    const gathers = small.reduce((sum, child) => sum + sizeOf(child), 0) >= 2 * least;
    let filling: Part | undefined;
    for (const child of member.children.values()) {
      const isSmall = sizeOf(child) < least;
      const stays = isSmall ? !gathers : !isFine && sizeOf(child) < MIN_WORK_PER_PORT * portWords(moduleOf(child));
      if (!isDivided || stays || !(child instanceof InlinedInstance)) {
        add(child, part);
        continue;
      }
      if (isSmall && (!filling || filling.size >= least)) filling = open();
      const own = isSmall ? filling! : open();
      own.outermost.push(child);
      add(child, own);
    }
  };
  add(root, open());
  return parts;
}

function moduleOf(member: Member): Module {
  return member instanceof InlinedInstance ? member.index.module : member.code.scope.module;
}

/** The words of some instances' registers. */
export function registersOf(members: readonly Member[]): Range[] {
  const ranges: Range[] = [];
  for (const { address, size } of members.flatMap(ownRegisters)) {
    const last = ranges.at(-1);
    if (last && last.address + last.size === address) ranges[ranges.length - 1] = { ...last, size: last.size + size };
    else ranges.push({ address, size });
  }
  return ranges;
}

function ownRegisters(member: Member): Range[] {
  if (!(member instanceof InlinedInstance)) {
    return member.code.resting().registers.map(({ address, size }) => ({ address: member.offset + address, size }));
  }
  return [...member.cells].flatMap(([name, { address }]) => {
    const { kind, width } = member.index.signals.get(name)!;
    return kind === 'register' ? { address, size: limbCount(width) } : [];
  });
}
