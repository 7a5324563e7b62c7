/** `clock(...)`: one more clock of a test, or one that a black box's model makes. */

import type { Fraction } from '../../ir/design.js';
import type { Expr } from '../../ir/expression.js';
import { CLOCK_SOURCE } from '../../ir/made-clocks.js';
import type { Call } from '../builtins/call.js';
import { finishModule } from '../finish/module.js';
import { ModuleBuilder } from '../hardware/builder.js';
import { addInstance } from '../hardware/instances.js';
import { plainName, scalarOf } from '../hardware/nets.js';
import { read } from '../hardware/places.js';
import { addClock } from '../programs/stimulus.js';
import { asPicoseconds } from '../programs/time.js';
import { toRational } from '../values/rational.js';
import { CLOCK } from '../values/types.js';
import { is } from '../values/value.js';
import type { Value } from '../values/value.js';

export function clock(call: Call): Value {
  const { site, reporter } = call;
  const isModel = site.builder?.external !== undefined;
  if (isModel && call.has('of') && call.has('ratio') && !call.has('period'))
    return madeClock(call, relativePeriod(call), reference(call));
  if (!call.has('period') || call.has('of') || call.has('ratio')) {
    const message = isModel ? '`clock` needs `period:`, or else `of:` and `ratio:`' : '`clock` needs `period:`';
    const hint = isModel
      ? 'write `clock(period: 20.ns)`, or `clock(of: reference, ratio: 2.5)` for 2.5 times its frequency'
      : "write `clock(period: 7.ns)` in a test; a module's own clock is `clk`";
    reporter.fail(call.span, 'argument', message, { hint });
  }
  const span = call.spanOf('period');
  const picoseconds = asPicoseconds(reporter, call.get('period'), span);
  if (!isModel) return addClock(site, picoseconds, span);
  if (picoseconds < 2) call.refuse('period', 'a time of at least 2 ps');
  return madeClock(call, { numerator: BigInt(picoseconds), denominator: 1n });
}

function relativePeriod(call: Call): Fraction {
  const given = call.get('ratio');
  const ratio = typeof given === 'bigint' || is(given, 'rational') ? toRational(given) : undefined;
  if (!ratio || ratio.numerator <= 0n) return call.refuse('ratio', 'a known number above zero');
  return { numerator: ratio.denominator, denominator: ratio.numerator };
}

function reference(call: Call): Expr {
  const given = call.get('of');
  return is(given, 'scalar') && given.type.kind === 'clockType' ? read(call.site, given) : call.refuse('of', 'a Clock');
}

function madeClock(call: Call, period: Fraction, follows?: Expr): Value {
  const { site, span } = call;
  if (site.region > 0 || site.program)
    site.reporter.fail(span, 'misplaced', 'a clock runs for good, so not under a hardware condition', {
      hint: 'make it outside, and gate it',
    });
  const source = new ModuleBuilder(site.budget, 'extern', CLOCK_SOURCE.name, span, site.module().trace);
  source.external = { name: CLOCK_SOURCE.name, parameters: [], clock: period };
  const input =
    follows && source.addNet('wire', CLOCK, { port: 'input', naming: plainName(CLOCK_SOURCE.reference, 0) });
  const output = source.addNet('wire', CLOCK, { port: 'output', naming: plainName(CLOCK_SOURCE.out, 0) });
  site.apart({ builder: source }, () => finishModule(site, call.context.catalog, source));
  const { nets } = addInstance(site, source, span);
  if (input) site.module().assign(nets.get(input)!, follows);
  return scalarOf(nets.get(output)!);
}
