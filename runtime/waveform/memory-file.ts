import type { DumpFile } from './vcd.js';

/** Holds the end of a dump, where only a page or a drawing is wanted. */
export class MemoryFile implements DumpFile {
  private readonly chunks: Uint8Array[] = [];
  /** The position of the first chunk. */
  private start = 0;

  /** All that is not forgotten. */
  get bytes(): Buffer {
    return Buffer.concat(this.chunks);
  }

  write(bytes: Uint8Array): void {
    this.chunks.push(new Uint8Array(bytes));
  }

  read(bytes: Uint8Array, position: number): void {
    let offset = this.start - position;
    for (const chunk of this.chunks) {
      if (offset >= bytes.length) return;
      bytes.set(chunk.subarray(Math.max(0, -offset), bytes.length - offset), Math.max(0, offset));
      offset += chunk.length;
    }
  }

  forget(position: number): void {
    while (this.chunks.length > 0 && this.start + this.chunks[0].length <= position)
      this.start += this.chunks.shift()!.length;
  }
}
