import { addressWidth, bitLength } from '../../ir/bits.js';
import { constant, readMemory } from '../../ir/build.js';
import type { Memory } from '../../ir/design.js';
import type { Expr } from '../../ir/expression.js';
import type { Statement } from '../../ir/statement.js';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import { limitHint } from '../../source/limits.js';
import type { Limits } from '../../source/limits.js';
import type { MemoryWrite } from '../rtlil.js';
import { allOf, choose, cut, fit, largestOf, op2, unknown, when } from './bits.js';
import { lanesOf } from './lanes.js';
import { identifierFor, pathOf } from './netlist.js';
import type { Netlist } from './netlist.js';

/** A memory that starts a little above 0 gets unused words below, so that tests and waveforms have its own addresses. */
const MAX_PADDING = 1024;

export interface ImportedMemory extends Memory {
  /** The source's address of word 0. */
  readonly offset: number;
  /** The source's lowest address. */
  readonly first: number;
  readonly path: readonly (string | number)[];
}

/** The memories of a module, by their names in RTLIL. */
export class Memories {
  readonly all = new Map<string, ImportedMemory>();

  constructor(
    private readonly netlist: Netlist,
    limits: Limits,
  ) {
    for (const memory of netlist.source.memories) {
      const { width, size, offset: first } = memory;
      const offset = first > Math.max(size, MAX_PADDING) ? first : 0;
      const depth = size + first - offset;
      const [name, at] = [netlist.names.claim(identifierFor(memory.name)), netlist.place(memory)];
      if (width * depth > limits.memoryBits) {
        const message = `\`${name}\` has more than ${limits.memoryBits} bits`;
        throw new DesignError(errorAt(at, 'limit', message, { hint: limitHint('memoryBits') }));
      }
      if (first < 0) netlist.refuse(at, `\`${name}\` has negative addresses, which Yosys does not read`);
      this.all.set(memory.name, { name, width, depth, offset, first, path: pathOf(memory.name), at });
    }
  }

  read(id: string, address: Expr): Expr {
    const memory = this.all.get(id)!;
    const { index, isInside } = locate(memory, address);
    return choose(isInside, readMemory(memory, index), unknown(memory.width));
  }

  /** `allowed` is a further condition of the write. */
  write(write: MemoryWrite, allowed: Expr): Statement[] {
    const { netlist } = this;
    const memory = this.all.get(write.memory)!;
    const { index, isInside } = locate(memory, netlist.read(write.address));
    const [data, at] = [netlist.read(write.data), netlist.place(write)];
    return lanesOf(netlist, netlist.read(write.enable)).flatMap(({ low, width, enable }) => {
      const value = cut(data, low, width);
      return when([enable, isInside, allowed], { kind: 'write', memory: memory.name, address: index, low, value, at });
    });
  }
}

function locate({ depth, offset, first }: ImportedMemory, address: Expr): { index: Expr; isInside: Expr } {
  const end = offset + depth;
  const width = Math.max(address.width, bitLength(BigInt(end)));
  const wide = fit(address, width);
  const index = offset === 0 ? address : op2('sub', wide, constant(width, offset));
  const bounds = [
    ...(first > 0 ? [op2('uge', wide, constant(width, first))] : []),
    ...(largestOf(address) >= end ? [op2('ult', wide, constant(width, end))] : []),
  ];
  return { index: fit(index, addressWidth(depth)), isInside: allOf(bounds) };
}
