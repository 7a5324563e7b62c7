// Finds the inputs that a panel drives by itself: the clocks, with their periods, and the resets.
import { picosecondsOf } from '../../compiler/backends/hdl/annotations.js';
import { annotationOf } from '../../compiler/ir/annotations.js';
import { ref } from '../../compiler/ir/build.js';
import type { Design, Signal } from '../../compiler/ir/design.js';
import type { Expr } from '../../compiler/ir/expression.js';
import { topOf } from '../../compiler/ir/module.js';
import { originFinder, resetsOfTop } from '../../compiler/ir/polarity.js';
import { clockedProcesses } from '../../compiler/ir/process.js';
import { DesignError, errorAt } from '../../compiler/source/diagnostic.js';

/** A sync reset of imported Verilog is plain logic, so only its name tells it: `reset`, `rst_ni`, `s_axi_aresetn`. */
const RESET_NAME = /^(?:\w+_)?(n_?)?[ahps]?(?:rst|reset)(_?[nb]|_l)?(?:_?i|_in)?$/i;
/** Likewise for a clock that it gates. */
const CLOCK_NAME = /(^|_)[ahp]?(clk|clock)(_?i|_in)?$/i;

/** The inputs that are of type `Clock` or clock something. `clk` comes first. */
export function clockInputs(design: Design): Signal[] {
  const used = new Map<string, ReadonlySet<string | undefined>>();
  for (const module of design.modules) {
    const originOf = originFinder(module);
    const own = clockedProcesses(module).map(({ clock }): Expr => ref({ name: clock, width: 1 }));
    const passed = module.instances.flatMap(({ module: inner, inputs }) =>
      inputs.filter(({ port }) => used.get(inner)!.has(port)).map(({ value }) => value),
    );
    used.set(module.name, new Set([...own, ...passed].map((clock) => originOf(clock)?.name)));
  }
  const inputs = oneBitInputs(design);
  const found = inputs.filter(
    ({ name, type }) => name === 'clk' || type?.kind === 'clock' || used.get(design.top)!.has(name),
  );
  if (found.length === 0 && hasImports(design)) return inputs.filter(({ name }) => CLOCK_NAME.test(name));
  return found.sort((a, b) => Number(b.name === 'clk') - Number(a.name === 'clk'));
}

/** In picoseconds, if the clock has a `period:`. */
export function periodOf(clock: Signal): number | undefined {
  const period = annotationOf(clock, 'period');
  if (period === undefined) return undefined;
  const picoseconds = picosecondsOf(period);
  if (picoseconds) return picoseconds;
  const hint = `write a time above zero, as in \`annotate ${clock.name}, period: 20.ns\``;
  throw new DesignError(errorAt(clock.at, 'argument', `the period of \`${clock.name}\` is not a time`, { hint }));
}

/** Each input that resets the design, with the level at which it does. */
export function resetInputs(design: Design): Map<Signal, 0 | 1> {
  const known = resetsOfTop(design);
  const isImported = hasImports(design);
  const resets = new Map<Signal, 0 | 1>();
  for (const input of oneBitInputs(design)) {
    const named = isImported || input.name === 'rst' ? RESET_NAME.exec(input.name) : null;
    if (known.has(input.name)) resets.set(input, known.get(input.name) === 'low' ? 0 : 1);
    else if (named) resets.set(input, named[1] || named[2] ? 0 : 1);
  }
  return resets;
}

function oneBitInputs(design: Design): Signal[] {
  return topOf(design).signals.filter(({ port, width }) => port === 'input' && width === 1);
}

function hasImports({ modules }: Design): boolean {
  return modules.some(({ external }) => external?.imported);
}
