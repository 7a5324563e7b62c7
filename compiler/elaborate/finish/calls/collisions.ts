import { isKnown, TRUE } from '../../../ir/build.js';
import type { Expr } from '../../../ir/expression.js';
import type { ChannelCall, PortDrive } from '../../hardware/calls.js';
import { spellNet } from '../../hardware/nets.js';
import { drivesAllBits } from '../../hardware/wire-values.js';
import type { Reporter } from '../../reporting/reporter.js';
import { binary, literal, resize, unary } from '../../values/logic.js';

/** A one for each bit of the port that is driven. */
export function drivenBits({ net, action: { low, value } }: PortDrive): Expr {
  const ones = resize(literal(value.width, -1), net.width);
  return binary('shl', ones, typeof low === 'number' ? literal(32, low) : low);
}

export function haveCommonBit(left: Expr, right: Expr): Expr {
  const common = binary('and', left, right);
  return common.width === 1 ? common : unary('orr', common);
}

/** Whether two connections give a port different values. Only those of all its bits are compared. */
export function differ(first: PortDrive, second: PortDrive): Expr {
  return isWhole(first) && isWhole(second) ? binary('ne', first.action.value, second.action.value) : TRUE;
}

export function isWhole({ net, action }: PortDrive): boolean {
  return drivesAllBits(action, net);
}

export function mayCollide(first: PortDrive, second: PortDrive): boolean {
  if (first.net !== second.net) return false;
  const overlap = haveCommonBit(drivenBits(first), drivenBits(second));
  return !isKnown(overlap) || overlap.value !== 0n;
}

/** For two calls that cannot be made to take turns. Those that one method makes are the business of its author. */
export function warnOfLoss(reporter: Reporter, call: ChannelCall, rival: ChannelCall, { net }: PortDrive): void {
  if (call !== rival && call.outermost === rival.outermost) return;
  const [at, other] = [call.outermost.span, rival.outermost.span];
  reporter.warn(at, 'lost-call', `two calls may drive \`${spellNet(net)}\` in one cycle, and then one is lost`, {
    related: at === other ? [] : [{ span: other, text: 'the other call' }],
    hint: 'choose between them with `if` and `else`, or put a `step` between them; calls take turns only if their method drives its ports before any pause, and then yields',
  });
}

export function warnOfNoTurn(reporter: Reporter, call: ChannelCall, winner: ChannelCall, { net }: PortDrive): void {
  reporter.warn(call.outermost.span, 'lost-call', 'this call never gets its turn', {
    related: [{ span: winner.outermost.span, text: `this one always drives \`${spellNet(net)}\` too` }],
    hint: 'choose between them with `if` and `else`, or make the calls one after the other in a sequencer',
  });
}
