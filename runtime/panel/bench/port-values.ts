import type { Bits } from '../../waveform/page/data.js';
import type { Port } from '../data.js';

export function wordCount({ width }: Port): number {
  return Math.ceil(width / 32);
}

export function bitsOf(words: Int32Array): Bits {
  let hex = '';
  for (const word of words) hex = (word >>> 0).toString(16).padStart(8, '0') + hex;
  return hex.replace(/^0+(?=.)/, '');
}

/** The ports in a model's memory. */
export class PortValues {
  private readonly words: readonly Int32Array[];
  private readonly reported: (Int32Array | undefined)[] = [];

  constructor(
    memory: Int32Array,
    private readonly ports: readonly Port[],
  ) {
    this.words = ports.map((port) => memory.subarray(port.address, port.address + wordCount(port)));
  }

  set(port: number, bits: bigint): void {
    const words = this.words[port];
    for (let word = 0; word < words.length; word++) words[word] = Number(BigInt.asIntN(32, bits >> BigInt(32 * word)));
  }

  copyInputs(other: PortValues): void {
    this.ports.forEach(({ isInput }, port) => isInput && this.words[port].set(other.words[port]));
  }

  /** Those that differ from the last call. */
  changes(): Map<number, Bits> {
    const changes = new Map<number, Bits>();
    this.words.forEach((words, port) => {
      if (this.reported[port]?.every((word, position) => word === words[position])) return;
      this.reported[port] = words.slice();
      changes.set(port, bitsOf(words));
    });
    return changes;
  }
}
