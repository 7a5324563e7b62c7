import type { Test } from '../../ir/program.js';
import { resolveTestPins } from '../../lower/pins.js';
import { ProgramBuilder } from './builder.js';
import { Hardware } from './hardware/hardware.js';
import type { HardwareOptions } from './hardware/hardware.js';
import { TEST_HEADER } from './program.js';
import type { SoftwareProgram, TestProgram } from './program.js';
import { Bench } from './testbench/bench.js';

/** Compiles a test. It makes `trace` events only if `options.observe` is given. The top need not have its clocks and reset. */
export function compileTest(original: Test, options: HardwareOptions = {}): TestProgram {
  const pinless = resolveTestPins(original);
  const test = { ...pinless, design: options.link?.(pinless.design) ?? pinless.design };
  const builder = new ProgramBuilder(TEST_HEADER.size, options.speedups);
  const hardware = new Hardware(test.design, builder, options);
  const bench = new Bench(test, builder, hardware, options.observe !== undefined);
  const entries = [bench.compile()];
  const asTest = (program: SoftwareProgram): TestProgram => ({
    ...program,
    top: hardware.scope,
    traced: bench.timeline.trace?.traced ?? [],
    variables: bench.variables(),
    without: (complete) => asTest(builder.without(entries, complete)),
  });
  return asTest(builder.finish(entries, options.draft));
}
