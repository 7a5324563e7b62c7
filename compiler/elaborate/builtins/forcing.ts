/** What only a test can do to a signal: force it, release it, and ask for its unknown bits. */

import { UNKNOWN_BITS } from '../../ir/program.js';
import { toHardware } from '../hardware/coerce.js';
import { asTarget, connect } from '../hardware/connect.js';
import { drive } from '../hardware/drive.js';
import { refTo } from '../hardware/nets.js';
import { read } from '../hardware/places.js';
import { computed } from '../numbers/emitter.js';
import { runningTest } from '../programs/running.js';
import { concat, literal } from '../values/logic.js';
import { BOOL } from '../values/types.js';
import { leavesOf } from '../values/value.js';
import type { Hardware, Value } from '../values/value.js';
import type { Call } from './call.js';

function targetOf(call: Call, index: number): Hardware {
  runningTest(call.site, `\`${call.name}\``);
  const target = asTarget(call.site, call.get(index), call.spanOf(index));
  if (leavesOf(target).every(({ place, type }) => place || type.width === 0)) return target;
  return call.reporter.fail(call.spanOf(index), 'direction', 'this is a computed value, which cannot be forced', {
    hint: 'name a signal of an instance, or a field, element or bits of one',
  });
}

export function force(call: Call): Value {
  const { site } = call;
  const target = targetOf(call, 0);
  const fitting = { span: call.spanOf(1), target: call.reporter.excerpt(call.spanOf(0)) };
  site.within({ forcing: 'force' }, () => connect(site, target, call.get(1), fitting));
  return null;
}

export function release(call: Call): Value {
  const { site } = call;
  const leaves = call.args.flatMap((_, index) => leavesOf(targetOf(call, index)));
  site.within({ forcing: 'release' }, () => {
    for (const leaf of leaves) if (leaf.type.width > 0) drive(site, leaf, literal(leaf.type.width, 0));
  });
  site.effects++;
  return null;
}

/** `x?`, `z?` and `unknown?`. */
export function hasUnknownBits(call: Call, value: Value): Value {
  const { site } = call;
  const program = runningTest(site, `\`${call.name}\``);
  const leaves = leavesOf(toHardware(site, value, call.receiverSpan)).filter(({ type }) => type.width > 0);
  if (leaves.length === 0) return false;
  const args = [concat(leaves.map((leaf) => read(site, leaf)))];
  const answer = program.addVariable(BOOL);
  const callee = UNKNOWN_BITS[call.name as keyof typeof UNKNOWN_BITS];
  program.emit({ kind: 'host', callee, args, results: [answer.id], at: call.span });
  return computed(site, BOOL, refTo(answer));
}
