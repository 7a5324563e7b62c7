/** What only a test can do: clocks and threads. */

import { assign } from '../../ir/body.js';
import { FALSE, TRUE } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import { forEachExpr, forEachStep, ownExprs } from '../../ir/traverse.js';
import { getOrAdd } from '../../source/maps.js';
import type { Span } from '../../source/span.js';
import { isHiddenVariable, plainName, refTo, scalarOf } from '../hardware/nets.js';
import type { Site } from '../hardware/site.js';
import { not } from '../values/logic.js';
import { BOOL, CLOCK } from '../values/types.js';
import type { Scalar } from '../values/value.js';
import { runningTest } from './running.js';
import { waitUntil } from './time.js';

export function addClock(site: Site, picoseconds: number, span: Span): Scalar {
  const program = runningTest(site, '`clock`');
  if (picoseconds === 0 || picoseconds % 2)
    site.reporter.fail(span, 'argument', "a clock's period must be an even number of picoseconds, and not zero");
  const net = site
    .module()
    .addNet('wire', CLOCK, { port: 'input', naming: plainName('clock', 2), awaitsName: true, readOnly: 'a clock' });
  program.clocks.set(net, picoseconds);
  site.effects++;
  return scalarOf(net);
}

/** A thread shares the `var`s from before it, and has its own copy of every other variable. */
export function fork(site: Site, runBody: () => void): void {
  const program = runningTest(site, '`fork`');
  const builder = site.module();
  const { at } = site;
  if (program.inProcedure) site.reporter.fail(at, 'misplaced', 'a proc cannot fork', { hint: 'make it a `def`' });
  const firstInside = program.variables.length;
  const body = program.collectDeeper(runBody);
  const own = new Set(program.variables.slice(firstInside).map((net) => net.id));
  forEachStep(body, (step) => {
    for (const root of ownExprs(step)) {
      forEachExpr(root, (expr) => expr.op === 'ref' && isHiddenVariable(builder.net(expr.name)) && own.add(expr.name));
    }
  });
  program.emit({ kind: 'fork', body, own: [...own], at });
}

/** Runs the body once no other thread is running one for the same signal. Outside a test there is no other thread. */
export function exclusively<Result>(site: Site, signal: Expr, runBody: () => Result): Result {
  const { program } = site;
  if (program?.kind !== 'test' || signal.op !== 'ref') return runBody();
  const lock = getOrAdd(program.locks, signal.name, () =>
    site.module().addNet('wire', BOOL, { hint: 'in_use', programmed: true }),
  );
  waitUntil(site, [], not(refTo(lock)));
  program.emit(assign(lock.id, TRUE));
  for (const sample of program.samples) program.emit(sample);
  const result = runBody();
  program.emit(assign(lock.id, FALSE));
  return result;
}
