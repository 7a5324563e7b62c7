import { mask } from '../../ir/bits.js';
import type { Expr } from '../../ir/expression.js';
import { remember } from '../../source/maps.js';
import type { Reporter } from '../reporting/reporter.js';
import { concat, literal, mux, resize, slice, vague } from '../values/logic.js';
import { word } from '../values/types.js';
import type { Scalar } from '../values/value.js';
import { portNet } from './channel-ports.js';
import { driveNet } from './drive.js';
import { spellNet } from './nets.js';
import type { Net, PinBits, PinNet } from './nets.js';
import { checkOwner } from './places.js';
import type { Site } from './site.js';
import { refuseChangeByProof } from './subject.js';

/** The pin that a scalar is, or is part of. */
export function pinOf(site: Site, scalar: Scalar): PinNet | undefined {
  return pinBitsOf(site, scalar)?.net;
}

function pinBitsOf(site: Site, { place }: Scalar): PinBits | undefined {
  if (place?.kind === 'named') return place.base && pinBitsOf(site, place.base);
  if (place?.kind === 'window') {
    const base = pinBitsOf(site, place.base);
    return base && { net: base.net, low: base.low + place.low };
  }
  if (place?.kind === 'port' && place.port.kind === 'pin')
    return { net: portNet(site, place.draft, place.port, 'read') as PinNet, low: place.low };
  return place?.kind === 'net' && place.net.kind === 'pin' ? { net: place.net, low: place.low } : undefined;
}

export function isJoined(net: Net): boolean {
  return net.kind === 'pin' && !!net.joined;
}

/** The one net that stands for all the pins joined to this one. */
export function sharedPin(net: PinNet): PinNet {
  let shared = net;
  while (shared.joined) shared = shared.joined;
  if (shared !== net) net.joined = shared;
  return shared;
}

/** The same bits, in the widest pin that they are part of. */
export function outermost({ net, low }: PinBits): PinBits {
  const shared = sharedPin(net);
  return shared.within ? outermost({ net: shared.within.net, low: shared.within.low + low }) : { net: shared, low };
}

export function joinPins(site: Site, left: Scalar, right: Scalar): void {
  const [first, second] = [left, right].map((side) => {
    const bits = pinBitsOf(site, side)!;
    checkOwner(site, bits.net.owner);
    return outermost(bits);
  });
  site.effects++;
  const { width } = left.type;
  if (width !== right.type.width)
    site.reporter.failHere('type', `these pins have ${width} and ${right.type.width} bits`);
  if (first.net === second.net && first.low === second.low) return;
  if (first.net.port && second.net.port)
    site.reporter.failHere('unsupported', 'two pins of one module cannot be joined inside it', {
      hint: 'join them in the parent',
    });
  // Only the whole pin of an instance can give way to another.
  const dropped = [second, first].find(({ net }) => !net.port && net.width === width)?.net;
  if (!dropped) {
    const { net } = first.net.port ? second : first;
    return site.reporter.failHere(
      'unsupported',
      `part of \`${spellNet(net)}\` joins only the whole pin of an instance`,
      {
        hint: `declare it as \`Vec(${net.width}, Bool)\`, or make an instance for each part`,
      },
    );
  }
  if (site.region > 0)
    site.reporter.failHere('misplaced', 'pins are joined for good, so not under a hardware condition');
  const kept = dropped === second.net ? first : second;
  if (kept.net.width > width) dropped.within = kept;
  else {
    dropped.joined = kept.net;
    if (dropped.pull) pullPin(site.reporter, kept.net, dropped.pull);
  }
}

export function pullPin(reporter: Reporter, pin: PinNet, pull: 'up' | 'down'): void {
  refuseChangeByProof(pin);
  const net = sharedPin(pin);
  if (net.pull && net.pull !== pull)
    reporter.failHere('multiple-drivers', `\`${spellNet(net)}\` is pulled both up and down`);
  net.pull = pull;
}

/** A pin's connections go to two wires: which bits are driven, and with what. */
export function drivePin(site: Site, pin: PinNet, low: number | Expr, value: Expr): void {
  refuseChangeByProof(pin);
  const builder = pin.owner;
  let driver = builder.pinDrivers.get(pin);
  if (!driver) {
    const [enable, value] = ['enable', 'value'].map((part) => {
      const net = builder.addNet('wire', word(pin.width), {
        hint: `${spellNet(pin).replace(/\W+/g, '_')}_${part}`,
        guard: pin.guard,
      });
      if (site.program?.kind !== 'test') builder.assign(net, literal(pin.width, 0));
      return net;
    });
    driver = remember(builder.pinDrivers, pin, { enable, value });
  }
  const { enable, level } = splitDriver(site, value);
  driveNet(site, driver.enable, low, enable);
  driveNet(site, driver.value, low, level);
}

/** Which bits a value drives, and with what. */
type Driver = Record<'enable' | 'level', Expr>;

function splitDriver(site: Site, expr: Expr): Driver {
  const both = (args: readonly Expr[], rebuild: (args: Expr[], part: keyof Driver) => Expr): Driver => {
    const drivers = args.map((argument) => splitDriver(site, argument));
    const [enables, levels] = [drivers.map(({ enable }) => enable), drivers.map(({ level }) => level)];
    return { enable: rebuild(enables, 'enable'), level: rebuild(levels, 'level') };
  };
  const driven = { enable: literal(expr.width, mask(expr.width)), level: expr };
  if (!site.floats(expr)) return driven;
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
