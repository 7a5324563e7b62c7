import type { Cell, PartReport } from '../data.js';

/** The working half of a part. The page has the half that is seen. */
export interface Device {
  /** Called after each instant. It may set inputs for the next. */
  observe?(now: number): void;
  press?(isDown: boolean, cycle: number): void;
  /** Tells whether it changed an input. */
  releaseIfDue?(cycle: number): boolean;
  type?(text: string): void;
  report(now: number): PartReport;
}

export function readCell(memory: Int32Array, { address, bit }: Cell): number {
  return (memory[address] >>> bit) & 1;
}

export function writeCell(memory: Int32Array, { address, bit }: Cell, level: number): void {
  memory[address] = (memory[address] & ~(1 << bit)) | (level << bit);
}

/** Up to 31 cells as a number. It is read in every cycle, so neighbours are read together. */
export class Field {
  private readonly runs: { readonly address: number; readonly from: number; readonly to: number; mask: number }[] = [];

  constructor(
    private readonly memory: Int32Array,
    cells: readonly Cell[],
  ) {
    cells.forEach(({ address, bit }, to) => {
      const last = this.runs.at(-1);
      if (last?.address === address && bit - last.from === to - last.to) last.mask = 2 * last.mask + 1;
      else this.runs.push({ address, from: bit, to, mask: 1 });
    });
  }

  read(): number {
    let value = 0;
    for (const { address, from, to, mask } of this.runs) value |= ((this.memory[address] >>> from) & mask) << to;
    return value;
  }
}
