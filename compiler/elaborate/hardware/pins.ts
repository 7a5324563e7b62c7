import { mask } from '../../ir/bits.js';
import type { Expr } from '../../ir/expression.js';
import type { Context } from '../context.js';
import { word } from '../values/types.js';
import type { Scalar } from '../values/value.js';
import type { Net } from './builder.js';
import { driveNet, spellNet } from './drive.js';
import { portNet } from './loans.js';
import { concat, literal, mux, resize, slice, vague } from './logic.js';
import { checkOwner } from './places.js';
import { floats } from './scalars.js';

/** The pin that a scalar is, or is part of. */
export function pinOf(context: Context, scalar: Scalar): Net | undefined {
  const { place } = scalar;
  if (place?.kind === 'named') return place.base && pinOf(context, place.base);
  if (place?.kind === 'port' && place.port.kind === 'pin') return portNet(context, place.draft, place.port, 'read');
  return place?.kind === 'net' && place.net.kind === 'pin' ? place.net : undefined;
}

/** The one net that stands for all the pins joined to this one. */
export function sharedPin(net: Net): Net {
  let shared = net;
  while (shared.joined) shared = shared.joined;
  if (shared !== net) net.joined = shared;
  return shared;
}

export function joinPins(context: Context, left: Scalar, right: Scalar): void {
  const [first, second] = [left, right].map((side) => {
    const net = pinOf(context, side);
    if (!net)
      return context.fail(context.at, 'direction', 'a pin joins only another pin', {
        hint: 'drive a pin with `pin := enable ? x : b"z"`, and read it like any signal',
      });
    checkOwner(context, net.owner);
    if (net.width !== side.type.width) {
      context.fail(context.at, 'unsupported', `only the whole of \`${spellNet(net)}\` can be joined`, {
        hint: `declare it as \`Vec(${net.width}, Bool)\` to join its bits one by one`,
      });
    }
    return sharedPin(net);
  });
  context.effects++;
  if (first === second) return;
  if (first.width !== second.width)
    context.fail(context.at, 'type', `these pins have ${first.width} and ${second.width} bits`);
  if (first.port && second.port)
    context.fail(context.at, 'unsupported', 'two pins of one module cannot be joined inside it', {
      hint: 'join them in the parent',
    });
  if (context.region > 0)
    context.fail(context.at, 'misplaced', 'pins are joined for good, so not under a hardware condition');
  const [kept, dropped] = second.port ? [second, first] : [first, second];
  dropped.joined = kept;
  if (dropped.pull) pullPin(context, kept, dropped.pull);
}

export function pullPin(context: Context, pin: Net, pull: 'up' | 'down'): void {
  const net = sharedPin(pin);
  if (net.pull && net.pull !== pull)
    context.fail(context.at, 'multiple-drivers', `\`${spellNet(net)}\` is pulled both up and down`);
  net.pull = pull;
}

/** A pin's connections go to two wires: which bits are driven, and with what. */
export function drivePin(context: Context, pin: Net, low: number | Expr, value: Expr): void {
  const builder = pin.owner;
  let driver = builder.pinDrivers.get(pin);
  if (!driver) {
    const [enable, value] = ['enable', 'value'].map((part) => {
      const net = builder.addNet('wire', word(pin.width), {
        hint: `${spellNet(pin).replace(/\W+/g, '_')}_${part}`,
        guard: pin.guard,
      });
      if (context.program?.kind !== 'test') builder.assign(net, literal(pin.width, 0));
      return net;
    });
    builder.pinDrivers.set(pin, (driver = { enable, value }));
  }
  const { enable, level } = splitDriver(context, value);
  driveNet(context, driver.enable, low, enable);
  driveNet(context, driver.value, low, level);
}

function splitDriver(context: Context, expr: Expr): { enable: Expr; level: Expr } {
  const both = (
    args: readonly Expr[],
    rebuild: (args: Expr[], part: 'enable' | 'level') => Expr,
  ): { enable: Expr; level: Expr } => {
    const halves = args.map((argument) => splitDriver(context, argument));
    return {
      enable: rebuild(
        halves.map((half) => half.enable),
        'enable',
      ),
      level: rebuild(
        halves.map((half) => half.level),
        'level',
      ),
    };
  };
  const driven = { enable: literal(expr.width, mask(expr.width)), level: expr };
  if (!floats(context, expr)) return driven;
  switch (expr.op) {
    case 'const':
      return {
        enable: literal(expr.width, ~expr.floating!),
        level: vague(expr.width, expr.value, expr.unknown ?? 0n, 0n, expr.at),
      };
    case 'mux':
      return both(expr.args.slice(1), ([whenTrue, whenFalse], part) => {
        // The level of an arm that drives nothing does not matter.
        const idle = expr.args.slice(1).findIndex((arm) => arm.op === 'const' && arm.floating === mask(arm.width));
        return part === 'level' && idle >= 0 ? [whenFalse, whenTrue][idle] : mux(expr.args[0], whenTrue, whenFalse);
      });
    case 'concat':
      return both(expr.args, concat);
    case 'slice':
      return both(expr.args, ([operand]) => slice(operand, expr.low, expr.width));
    case 'zext':
    case 'sext':
      return both(expr.args, ([operand], part) => resize(operand, expr.width, part === 'enable' || expr.op === 'sext'));
    default:
      return driven;
  }
}
