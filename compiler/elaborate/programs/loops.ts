/** Loops that run while the design does. */

import { assign } from '../../ir/body.js';
import { isKnown } from '../../ir/build.js';
import type { Step } from '../../ir/program.js';
import type { Span } from '../../source/span.js';
import { onlyIf } from '../hardware/decisions.js';
import { plainName, refTo, scalarOf } from '../hardware/nets.js';
import { operand } from '../hardware/places.js';
import type { Site } from '../hardware/site.js';
import { add, compare } from '../numbers/arithmetic.js';
import { warnOfBackwardRange } from '../numbers/backward-range.js';
import { scaled } from '../numbers/operands.js';
import { asDeclared, showsInTypes } from '../numbers/stray.js';
import { binary, isFalse, literal } from '../values/logic.js';
import { greatest } from '../values/rational.js';
import type { LoopTarget } from '../values/scope.js';
import { resultType } from '../values/types.js';
import type { Range, Scalar } from '../values/value.js';
import { isSureToPause } from './flow.js';
import { breakIf } from './steps.js';
import { pauseStep } from './time.js';

/** A loop around what `pass` emits. In a sequencer each pass ends in a pause, unless it is sure to have had one. */
export function repeat(site: Site, at: Span, pass: (loop: LoopTarget) => void, advance: readonly Step[] = []): void {
  const program = site.program!;
  const body = program.collectDeeper((depth) => pass({ depth }));
  site.reporter.at = at;
  program.emit({ kind: 'loop', body, tail: [...endOfPass(site, body), ...advance], at });
}

export function endOfPass(site: Site, body: readonly Step[]): Step[] {
  return site.program!.kind === 'sequencer' && !isSureToPause(body) ? [pauseStep(site)] : [];
}

/** Runs `pass` for each integer of a range. The bounds are read once, before the first pass. */
export function repeatOver(
  site: Site,
  range: Range,
  name: string,
  at: Span,
  pass: (index: Scalar, loop: LoopTarget) => void,
): void {
  const program = site.program!;
  warnOfBackwardRange(site.reporter, range, 'count');
  const [start, limit] = [range.from, range.to].map((bound) => operand(site, bound, at));
  const first = showsInTypes(start.stray) ? start : asDeclared(site, start);
  if (first.type.fraction || limit.type.fraction) site.reporter.fail(at, 'type', 'a loop counts between integers');
  const last = range.exclusive ? add(site, limit, operand(site, 1n), '-') : limit;
  const isEntered = compare(first, limit, range.exclusive ? '<' : '<=');
  if (isFalse(isEntered)) return;
  const type = resultType(first.type.min, greatest(first.type.min, last.type.max), 0, 1);
  const { width } = type;
  const counter = program.addVariable(
    type,
    { naming: plainName(name, 2), readOnly: "a loop's variable" },
    scaled(first, 0, width),
  );
  const advance: Step[] = [
    breakIf(binary('eq', refTo(counter), site.hold(scaled(last, 0, width))), at),
    assign(counter.id, binary('add', refTo(counter), literal(width, 1)), at),
  ];
  onlyIf(site, isKnown(isEntered) ? undefined : isEntered, () =>
    repeat(site, at, (loop) => pass(scalarOf(counter), loop), advance),
  );
}
