// Runs a test as native code. `build.ts` compiles it with the user's C compiler and caches the result, and `process.ts`
// talks to it. It is a process rather than an add-on, so it needs no Node headers, and a crash cannot take hdlc with
// it.
import { testSource } from '../../../compiler/backends/software/c/engine.js';
import { RUN_STATUS } from '../../../compiler/backends/software/program.js';
import type { SoftwareProgram, TestProgram } from '../../../compiler/backends/software/program.js';
import { DesignError, errorAt } from '../../../compiler/source/diagnostic.js';
import type { Engine, Execution } from '../engine.js';
import { HostError } from '../host.js';
import { build } from './build.js';
import type { Build, BuildOptions } from './build.js';
import { TestProcess } from './process.js';

/** A run with more words of memory in use than this keeps its first program. */
const MAX_MOVED_WORDS = 2 ** 24;

/** Runs tests as C, built by the user's `cc`. An `extern def` runs its `c` body, or its `js` body if it has none. */
export function cEngine(options: BuildOptions & { readonly keepsBuild?: boolean } = {}): Engine {
  // With `keepsBuild`, the last one lasts until `release`.
  let kept: { readonly program: TestProgram; readonly built: Extract<Build, { program: string }> } | undefined;
  const release = async (): Promise<void> => {
    await kept?.built.release();
    kept = undefined;
  };
  /** Moves the run to a process of another build on request. */
  const replaceable = (first: TestProcess, program: TestProgram, successor: () => TestProcess): Execution => {
    let current = first;
    const replace = async (better: SoftwareProgram): Promise<void> => {
      const ranges = await usedRanges(current, program);
      if (ranges.reduce((sum, { size }) => sum + size, 0) > MAX_MOVED_WORDS) return;
      const built = await build({ source: testSource({ ...program, ...better }), hasUserCode: false }, options);
      if ('failure' in built) return;
      const next = successor();
      try {
        await next.start(built.program);
        for (const { address, size } of ranges) await next.write(address, await current.read(address, size));
      } catch (error) {
        if (!(error instanceof HostError)) throw error;
        next.close();
        return built.release();
      }
      current.close();
      current = next;
      await release();
      if (options.keepsBuild) kept = { program, built };
      else await built.release();
    };
    return {
      run: (fuel) => current.run(fuel),
      read: (address, size) => current.read(address, size),
      replace,
      close: () => current.close(),
    };
  };
  return {
    speedups: { longWords: true },
    release,
    async start(program, header, onEvent, dumpFile) {
      const hasUserCode = program.events.some((event) => event.kind === 'host' && event.callee.c !== undefined);
      // A build from the cache may have been damaged or removed, so a second try makes a new one.
      for (let reuse = true; ; reuse = false) {
        const execution = new TestProcess(program.events, header, onEvent, dumpFile);
        if (!reuse || kept?.program !== program) await release();
        const built = kept?.built ?? (await build({ source: testSource(program), hasUserCode }, options, reuse));
        if ('failure' in built) {
          if (!options.signal?.aborted) throw refusal(program, built.failure);
          return {
            run: async () => ({ status: RUN_STATUS.paused, header }),
            read: async () => new Int32Array(),
            close() {},
          };
        }
        if (options.keepsBuild) kept = { program, built };
        try {
          await execution.start(built.program);
          // A user's C may have state of its own, which cannot be moved.
          if (hasUserCode) return execution;
          return replaceable(
            execution,
            program,
            () => new TestProcess(program.events, header, onEvent, dumpFile, execution),
          );
        } catch (error) {
          execution.close();
          if (!reuse) throw refusal(program, (error as Error).message);
        } finally {
          if (!options.keepsBuild) await built.release();
        }
      }
    },
  };
}

/** All of the memory but the part of the heap that is still untouched. */
async function usedRanges(
  execution: Execution,
  { size, heap }: TestProgram,
): Promise<{ address: number; size: number }[]> {
  if (!heap) return [{ address: 0, size }];
  const [next] = await execution.read(heap.next.address, 1);
  return [
    { address: 0, size: next },
    { address: heap.end, size: size - heap.end },
  ];
}

function refusal({ events }: TestProgram, failure: string): DesignError {
  const callees = events.flatMap((event) =>
    event.kind === 'host' && event.callee.c !== undefined ? event.callee : [],
  );
  const blamed = callees.find(({ name }) => new RegExp(`host\\d+_${name.replace(/\W/g, '')}\\b`).test(failure));
  const message = blamed
    ? `the \`c\` body of \`${blamed.name}\` does not compile`
    : 'the C engine cannot run this test';
  return new DesignError(errorAt(blamed?.at, blamed ? 'syntax' : 'unsupported', message, { hint: failure }));
}
