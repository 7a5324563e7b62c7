import { printRoutines } from '../../compiler/backends/software/js/print.js';
import { TEST_HEADER } from '../../compiler/backends/software/program.js';
import type { SoftwareProgram } from '../../compiler/backends/software/program.js';
import type { Engine, EventHandler } from './engine.js';
import { hostFunctions } from './host.js';

export interface Loaded<Name extends string> {
  readonly memory: Int32Array;
  readonly routines: Readonly<Record<Name, (argument?: number) => number>>;
}

/** Turns a program into closures over a fresh memory. It answers `host` events itself. */
export function loadProgram<Name extends string>(
  program: SoftwareProgram,
  entries: readonly Name[],
  onEvent: EventHandler,
): Loaded<Name> {
  const memory = new Int32Array(program.size);
  for (const { address, words } of program.data) memory.set(words, address);
  const hosts = hostFunctions(program.events);
  const dispatch = (event: number, address: number, size: number): void => {
    const host = hosts[event];
    if (host) host(memory.subarray(address));
    else onEvent(event, memory.subarray(address, address + size));
  };
  // As constants of the closures, V8 builds the array's address and length into the code.
  const source = `'use strict';\nconst m = $memory, $event = $dispatch;\n${printRoutines(program)}\nreturn { ${entries.join(', ')} };`;
  return {
    memory,
    routines: new Function('$memory', '$dispatch', source)(memory, dispatch) as Loaded<Name>['routines'],
  };
}

export const JAVASCRIPT_ENGINE: Engine = {
  async start(program, header, onEvent) {
    const { memory, routines } = loadProgram(program, ['run'], onEvent);
    memory.set(header);
    return {
      run: async (fuel) => ({ status: routines.run(fuel), header: memory.subarray(0, TEST_HEADER.size) }),
      close() {},
    };
  },
};
