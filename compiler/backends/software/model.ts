import type { Design } from '../../ir/design.js';
import { topOf } from '../../ir/module.js';
import { resolvePins } from '../../lower/pins.js';
import { ProgramBuilder } from './builder.js';
import { Hardware } from './hardware/hardware.js';
import type { HardwareOptions } from './hardware/hardware.js';
import type { ModelProgram } from './program.js';
import { call, give, isZero, local, put, when } from './words.js';

/** Compiles a design for a host to drive. Pins become ports, as `resolvePins` describes. */
export function compileModel(original: Design, options: HardwareOptions = {}, conflicts?: 'never'): ModelProgram {
  const pinless = resolvePins(original, conflicts);
  const design = options.link?.(pinless) ?? pinless;
  const builder = new ProgramBuilder(0, options.speedups);
  const hardware = new Hardware(design, builder, options);
  const signals = topOf(design).signals.filter(({ port }) => port);
  const ports = signals.map((signal) => ({ signal, address: hardware.expose(signal.name).address }));
  const settle = call(builder.routine('settle', hardware.settling()));
  const react = call(hardware.react);
  builder.routine('evaluate', [react, settle]);

  const clocks = hardware.clockInputs();
  const hasClk = signals.some(({ name, port, width }) => name === 'clk' && port === 'input' && width === 1);
  const typed = signals.filter(({ port, type }) => port === 'input' && type?.kind === 'clock').map(({ name }) => name);
  const candidates = [...new Set([...clocks, ...typed])];
  const onlyClock = candidates.length === 1 ? candidates[0] : undefined;
  const clock = hasClk ? 'clk' : onlyClock;

  const [count, done] = [local(0), local(1)];
  let step = [react, settle, give(count)];
  if (clock !== undefined) {
    const cell = hardware.cell(clock)!;
    const cycles = call(hardware.cycles(cell), [count], done);
    const run = hardware.isOnlyClock(cell) ? [put(cell, 1), cycles, put(cell, 0)] : [cycles];
    step = [put(cell, 0), react, when(isZero(builder.stopped), run), settle, give(done)];
  }
  builder.routine('step', step, { parameters: 1, returns: true });
  const program = builder.finish(['evaluate', 'step', hardware.show], options.draft);
  return {
    ...program,
    top: hardware.scope,
    ports,
    clock,
    failed: builder.failed.address,
    finished: builder.finished?.address,
  };
}
