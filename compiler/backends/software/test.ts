import { namesUsedBy } from '../../ir/module.js';
import type { Test } from '../../ir/program.js';
import { resolveTestPins } from '../../lower/pins.js';
import { ProgramBuilder } from './builder.js';
import { Hardware, wantedSignals } from './hardware/hardware.js';
import type { HardwareOptions } from './hardware/hardware.js';
import { withoutUnreadState } from './hardware/unread.js';
import { jumpsOf } from './jumps/index.js';
import { TEST_HEADER } from './program.js';
import type { SoftwareProgram, TestProgram } from './program.js';
import { sleepOf } from './sleep/index.js';
import { Bench } from './testbench/bench.js';

/** Compiles a test. It makes `trace` events only if `options.observe` is given. The top need not have its clocks and reset. */
export function compileTest(original: Test, options: HardwareOptions = {}): TestProgram {
  const pinless = resolveTestPins(original);
  const test = { ...pinless, design: options.link?.(pinless.design) ?? pinless.design };
  const builder = new ProgramBuilder(TEST_HEADER.size, options.speedups);
  const used = namesUsedBy(test.program);
  const observed = wantedSignals(test.design, options.observe);
  const wanted = (module: string): string[] => [...observed(module), ...(module === test.design.top ? used : [])];
  const design = builder.speedups.dropUnread ? withoutUnreadState(test.design, wanted) : test.design;
  const hardware = new Hardware(design, builder, options);
  const bench = new Bench(test, builder, hardware, options.observe !== undefined);
  const entries = [bench.compile()];
  const jumps = jumpsOf(bench);
  const sleep = sleepOf(design, hardware, builder, bench.timeline.trace?.dump);
  const withSleep = (): SoftwareProgram => {
    builder.finish(entries);
    sleep!.add();
    return builder.finish(entries);
  };
  const asTest = (program: SoftwareProgram): TestProgram => ({
    ...program,
    top: hardware.scope,
    traced: bench.timeline.trace?.traced ?? [],
    variables: bench.variables(),
    sleep: sleep && options.draft ? { parts: sleep.parts, build: withSleep } : undefined,
    without: (complete) => {
      jumps?.prune(complete);
      return asTest(builder.without(entries, complete));
    },
    jumps: jumps && {
      ...jumps.facts,
      build: () => {
        jumps.add();
        return asTest(builder.finish(entries, options.draft));
      },
    },
  });
  return asTest(sleep?.isLikely && !options.draft ? withSleep() : builder.finish(entries, options.draft));
}
