import { BYTES_IN_JS } from '../../compiler/backends/software/dump/bytes.js';
import { printRoutines } from '../../compiler/backends/software/js/print.js';
import { isDumpText, TEST_HEADER } from '../../compiler/backends/software/program.js';
import type { SoftwareProgram } from '../../compiler/backends/software/program.js';
import type { Engine, EventHandler, Execution } from './engine.js';
import { hostFunctions } from './host.js';

const VIEWS = 256;
/** A larger memory is mostly untouched, and a new one costs less than clearing it. */
const MAX_CLEARED_WORDS = 2 ** 20;

type Routines<Name extends string> = Readonly<Record<Name, (...args: number[]) => number>>;

/** A program as closures over a fresh memory. It answers `host` events itself. */
export class Loaded<Name extends string> {
  memory: Int32Array;
  routines: Routines<Name>;
  private hosts: ReturnType<typeof hostFunctions>;

  constructor(
    private program: SoftwareProgram,
    private readonly entries: readonly Name[],
    private onEvent: EventHandler,
  ) {
    // Tuning may add some words, and copying a large memory would touch all its unused pages.
    this.memory = new Int32Array(program.size + (program.size >>> 6));
    this.fill(0);
    this.hosts = hostFunctions(program.events);
    this.routines = this.link(program);
  }

  /** Back to power-on, with new host functions. */
  restart(onEvent: EventHandler): void {
    const { program, memory } = this;
    this.onEvent = onEvent;
    this.hosts = hostFunctions(program.events);
    const { size, heap } = program;
    const [gapStart, gapEnd] = heap ? [memory[heap.next.address], heap.end] : [size, size];
    if (size - (gapEnd - gapStart) > MAX_CLEARED_WORDS) this.memory = new Int32Array(memory.length);
    else memory.fill(0, 0, gapStart).fill(0, gapEnd, size);
    this.fill(0);
    if (this.memory !== memory) this.routines = this.link(program);
  }

  /** Goes on with what the program's `tune` gave. */
  replace(program: SoftwareProgram): void {
    const known = this.program.size;
    this.program = program;
    if (program.size > this.memory.length) {
      const before = this.memory;
      this.memory = new Int32Array(program.size);
      this.memory.set(before);
    }
    this.fill(known);
    this.routines = this.link(program);
  }

  /** Gives the memory from an address on its first contents. A later version of the program may add tables to them. */
  private fill(from: number): void {
    const { data, size } = this.program;
    for (const { address, words } of data) if (address >= from && address < size) this.memory.set(words, address);
  }

  private link(program: SoftwareProgram): Routines<Name> {
    const { memory } = this;
    // A trace has an event for each instant, and making a view takes longer than simulating one.
    const [views, addresses] = [Array<Int32Array>(VIEWS).fill(memory), new Int32Array(VIEWS).fill(-1)];
    const payloadAt = (address: number, size: number): Int32Array => {
      const slot = size % VIEWS;
      const isKnown = views[slot].length === size && addresses[slot] === address;
      if (!isKnown) [views[slot], addresses[slot]] = [memory.subarray(address, address + size), address];
      return views[slot];
    };
    const dispatch = (event: number, address: number, size: number): void => {
      const host = this.hosts[event];
      if (host) host(memory.subarray(address));
      else this.onEvent(event, payloadAt(address, size));
    };
    // As constants of the closures, V8 builds the array's address and length into the code.
    const start = `'use strict';\nconst m = $memory, $event = $dispatch;`;
    const bytes = program.events.some(isDumpText) ? BYTES_IN_JS : '';
    const source = `${start}${bytes}\n${printRoutines(program)}\nreturn { ${this.entries.join(', ')} };`;
    return new Function('$memory', '$dispatch', source)(memory, dispatch) as Routines<Name>;
  }
}

export const JAVASCRIPT_ENGINE: Engine = {
  takesDrafts: true,
  start: async (program, header, onEvent) => executionOf(new Loaded(program, ['run'], onEvent), header),
};

/** For one run after another. When a program comes again, it keeps the code that V8 has compiled for it. */
export function reusingJavaScript(): Engine {
  let last: { readonly program: SoftwareProgram; readonly loaded: Loaded<'run'> } | undefined;
  return {
    takesDrafts: true,
    async start(program, header, onEvent) {
      if (last?.program === program) last.loaded.restart(onEvent);
      else last = { program, loaded: new Loaded(program, ['run'], onEvent) };
      return executionOf(last.loaded, header);
    },
  };
}

function executionOf(loaded: Loaded<'run'>, header: Int32Array): Execution {
  loaded.memory.set(header);
  return {
    run: async (fuel) => ({ status: loaded.routines.run(fuel), header: loaded.memory.subarray(0, TEST_HEADER.size) }),
    read: async (address, size) => loaded.memory.subarray(address, address + size),
    replace: (tuned) => loaded.replace(tuned),
    close() {},
  };
}
