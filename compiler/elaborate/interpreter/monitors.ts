/** What the library's properties and protocol checkers need of the compiler. */

import { assign } from '../../ir/body.js';
import type { Check } from '../../ir/statement.js';
import type { Call } from '../builtins/call.js';
import { methods, takes } from '../builtins/table.js';
import { textOf } from '../builtins/text.js';
import { asInteger, conditionBit } from '../hardware/coerce.js';
import { emitMessage } from '../hardware/messages.js';
import { scalarOf } from '../hardware/nets.js';
import { isTrue } from '../values/logic.js';
import { BOOL } from '../values/types.js';
import { is } from '../values/value.js';
import type { Value } from '../values/value.js';

/** Runs the block as hardware. In a test, that is beside the program, and acts at every edge. */
function beside(call: Call): Value {
  const { site, reporter } = call;
  const { program } = site;
  site.module();
  if (program && (program.kind !== 'test' || program.inProcedure || site.region > 0)) {
    reporter.fail(call.span, 'misplaced', 'this acts in every cycle, so it cannot be a step of a program', {
      hint: `move it ${program.kind === 'test' ? 'to the top of the test, outside any `fork`, loop, `if` or proc' : 'out of the sequencer'}`,
    });
  }
  site.within({ program: undefined, beside: program ?? site.beside }, () => call.perform());
  return null;
}

function checkAtUser(call: Call, index: number): Pick<Check, 'kind' | 'condition' | 'at'> {
  const condition = conditionBit(call.site, call.get(index), call.spanOf(index));
  return { kind: 'check', condition, at: call.reporter.userLine(call.span) };
}

/** `_claim(:assert, holds, name, message)`, which fails at the user's line. With an empty name, the message stands alone. */
function claim(call: Call): Value {
  const check = checkAtUser(call, 1);
  call.site.effects++;
  if (isTrue(check.condition)) return null;
  emitMessage(call.site, {
    ...check,
    check: call.choice(0, ['assert', 'assume'], 'assert'),
    source: call.string(2),
    message: textOf(call.context, call.get(3)),
  });
  return null;
}

/** `_obligation(is_open, what)`: a test that ends while it is open gets a warning. */
function obligation(call: Call): Value {
  emitMessage(call.site, { ...checkAtUser(call, 0), check: 'cover', source: call.string(1), obligation: true });
  return null;
}

/** `_at_transfer(x)`, beside a test: what the `Bool` was when a driver last began a transfer, and false before that. */
function atTransfer(call: Call): Value {
  const { site } = call;
  const test = site.beside ?? call.reporter.fail(call.span, 'misplaced', 'only a test has drivers');
  const sample = site.module().addNet('wire', BOOL, { hint: 'at_transfer', programmed: true });
  test.samples.push(assign(sample.id, conditionBit(site, call.get(0), call.spanOf(0))));
  return scalarOf(sample);
}

/** `_window(n)` is `[0, n]`, and a range gives its first and last. */
function window(call: Call): Value {
  const given = call.get(0);
  if (!is(given, 'range')) return call.site.list([0n, call.integer(0)]);
  const [from, to] = [given.from, given.to].map((bound) => asInteger(call.site, bound, call.spanOf(0)));
  return call.site.list([from, given.exclusive ? to - 1n : to]);
}

export const MONITOR_FUNCTIONS = methods<unknown>({
  _beside: beside,
  _claim: takes(4, claim),
  _obligation: takes(2, obligation),
  _at_transfer: takes(1, atTransfer),
  _window: takes(1, window),
  '_beside_test?': ({ site }) => site.beside !== undefined,
  '_in_program?': ({ site }) => site.program !== undefined,
});
