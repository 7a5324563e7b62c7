import { bitLength } from '../../ir/bits.js';
import { constant } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import type { Assign, Write } from '../../ir/statement.js';
import type { Span } from '../../source/span.js';
import { binary, resize, slice } from '../values/logic.js';
import { word } from '../values/types.js';
import type { Scalar } from '../values/value.js';
import { noteDrive } from './calls.js';
import { portNet } from './channel-ports.js';
import { branch, onlyIf } from './decisions.js';
import { currentClocking } from './domains.js';
import { armsSince } from './guards.js';
import type { Decision } from './guards.js';
import { clockingOf, instancePortOf, spellNet } from './nets.js';
import type { Net } from './nets.js';
import { drivePin } from './pins.js';
import { checkOwner, partOf } from './places.js';
import type { ChoicePlace, MemoryAccess } from './places.js';
import { forceBits, isWritableMemory, refuseForce, writeRegister } from './reaching.js';
import type { Site } from './site.js';
import { warnOfLostFloat } from './unknown-bits.js';
import { noteWriter } from './writers.js';

/** Drives bits of `target`, from `low` up, under the open conditions. */
export function drive(site: Site, target: Scalar, value: Expr, low = 0): void {
  const { place } = target;
  if (!place) {
    return site.reporter.failHere('direction', 'this is a computed value, which cannot be driven', {
      hint: 'the left of `:=` is a signal, or a field, element or bits of one; declare a `wire` or a `reg` to drive',
    });
  }
  const isEmpty = target.type.width === 0;
  if (isEmpty && place.kind !== 'net' && place.kind !== 'port') return;
  switch (place.kind) {
    case 'net':
      return driveNet(site, place.net, place.low + low, value, isEmpty);
    case 'port':
      return driveNet(site, portNet(site, place.draft, place.port, 'drive'), place.low + low, value, isEmpty);
    case 'word':
      return writeWord(site, place.access, place.low + low, value);
    case 'named':
      place.net.isRead = true;
      if (site.forcing && !place.base) return forceBits(site, place.net, low, value);
      return place.base ? drive(site, place.base, value, low) : refuse(site, place.net);
    case 'concat':
      return driveParts(site, place.parts, value, low);
    case 'window':
      return drive(site, place.base, value, place.low + low);
    case 'sliding':
      checkOwner(site, place.owner);
      return driveSliding(site, place.base, place.position, value, low);
    case 'choice':
      return driveChoice(site, place, target, value, low);
  }
}

function refuse(site: Site, net: Net): never {
  const name = spellNet(net);
  const hints: Record<string, string> = {
    'an input':
      'declare it as an `output` or a `wire` if this module should drive it; `<>` joins bundles that flow both ways',
    ...(site.program?.kind === 'test' && {
      'inside an instance': 'a test writes only registers and memories there; `force` holds a wire',
    }),
    'an output of an instance': 'only the instance drives its outputs; `<>` joins bundles that flow both ways',
    'a name for a value': site.program
      ? `here \`=\` keeps a copy: drive the signal itself, name it with \`def ${net.naming?.root.wanted ?? name} = ...\`, or write \`var ${net.naming?.root.wanted ?? name}: T = ...\` for a variable`
      : `declare \`wire ${name}: T\` to drive it`,
  };
  return site.reporter.failHere('direction', `\`${name}\` is ${net.readOnly}, and cannot be driven`, {
    related: [{ span: instancePortOf(net)?.port.at ?? net.at, text: 'declared here' }],
    hint: hints[net.readOnly!],
  });
}

function refuseOverride(site: Site, net: Net, reliedOnAt: Span): never {
  const name = spellNet(net);
  return site.reporter.failHere('truncation', `this overrides \`${name}\`, on which an earlier line relies`, {
    related: [{ span: reliedOnAt, text: `this fits only because of what \`${name}\` was given before it` }],
    hint: 'write the condition out on that line, or use `.clip`, `.wrap` or `.squeeze` there',
  });
}

export function driveNet(site: Site, net: Net, low: number | Expr, value: Expr, isEmpty = false): void {
  checkOwner(site, net.owner);
  if (site.forcing) return forceBits(site, net, low, value);
  if (net.readOnly && writeRegister(site, net, low, value)) return;
  if (net.readOnly) refuse(site, net);
  if (site.beside && !site.program && site.beside.variables.includes(net))
    site.reporter.failHere('misplaced', 'only the steps of a test can set its `var`', {
      hint: 'declare a `reg` or `wire` inside this block',
    });
  site.effects++;
  if (isEmpty) return;
  if (net.kind === 'wire' && net.reliedOnAt) refuseOverride(site, net, net.reliedOnAt);
  if (net.kind === 'pin') return drivePin(site, net, low, value);
  warnOfLostFloat(site, value);
  const action: Assign = { kind: 'assign', target: net.id, low, value, at: site.at };
  if (net.kind !== 'variable') noteWriter(site, net);
  noteDrive(site, net, action);
  if (site.program) return site.program.assign(net, action);
  site.seq?.willDrive(net);
  net.owner.add({ action, arms: armsSince(site.guard, net.guard) }, net, clockingOf(net));
}

function writeWord(site: Site, { net, address, inRange }: MemoryAccess, low: number, value: Expr): void {
  checkOwner(site, net.owner);
  if (site.forcing)
    refuseForce(site, net, 'it is a memory', 'write the word with `:=`, or force a signal that reads it');
  if (net.readOnly && !isWritableMemory(site, net)) refuse(site, net);
  site.effects++;
  noteWriter(site, net);
  warnOfLostFloat(site, value);
  const action: Write = { kind: 'write', memory: net.id, address, low, value, at: site.at };
  const clocking = currentClocking(site, 'none');
  net.writeClockings ??= [];
  net.writeClockings.push(clocking);
  onlyIf(site, inRange, () => {
    if (site.program) return site.program.emit(action);
    site.seq?.willDrive(net);
    net.owner.add({ action, arms: armsSince(site.guard, net.guard) }, net, clocking);
  });
}

function driveParts(site: Site, parts: readonly Scalar[], value: Expr, low: number): void {
  let high = parts.reduce((sum, part) => sum + part.type.width, 0);
  for (const part of parts) {
    const partLow = high - part.type.width;
    const [from, to] = [Math.max(low, partLow), Math.min(low + value.width, high)];
    if (from < to) drive(site, part, slice(value, from - low, to - from), from - partLow);
    high = partLow;
  }
}

function driveChoice(site: Site, place: ChoicePlace, target: Scalar, value: Expr, low: number): void {
  checkOwner(site, place.owner);
  if (place.options.some((option) => option.type.width !== target.type.width)) {
    site.reporter.failHere('type', 'a signal index can drive only a list whose elements have one type');
  }
  branch(site, place.decision, (arm) => place.options[arm] && drive(site, place.options[arm], value, low));
}

/** Writes the bits that land inside `base` when the value is placed at `position + low`. */
function driveSliding(site: Site, base: Scalar, position: Expr, value: Expr, low: number): void {
  const { place, type } = base;
  const lastWhole = type.width - value.width - low;
  let firstCase = 0;
  if ((place?.kind === 'net' || place?.kind === 'port') && lastWhole >= 0) {
    const net = place.kind === 'net' ? place.net : portNet(site, place.draft, place.port, 'drive');
    const offset = place.low + low;
    const width = Math.max(position.width, bitLength(BigInt(net.width))) + 1;
    const staysInside = place.low + type.width === net.width || bitLength(BigInt(lastWhole + 1)) > position.width;
    const start = offset ? binary('add', resize(position, width), constant(width, offset)) : position;
    onlyIf(site, staysInside ? undefined : binary('ule', position, constant(position.width, lastWhole)), () =>
      driveNet(site, net, start, value),
    );
    firstCase = lastWhole + 1;
  }
  const count = Math.min(type.width - low, 2 ** position.width) - firstCase;
  if (count <= 0) return;
  const arms = Array.from({ length: count }, (_, arm) => ({ patterns: [{ value: BigInt(firstCase + arm) }] }));
  const decision: Decision = { kind: 'case', subject: position, arms, at: site.at };
  branch(site, decision, (arm) => {
    if (arm === count) return;
    const start = firstCase + arm + low;
    const width = Math.min(value.width, type.width - start);
    drive(site, partOf(site, base, start, word(width)), slice(value, 0, width));
  });
}
