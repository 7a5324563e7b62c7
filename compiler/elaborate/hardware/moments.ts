/**
 * In a program or a `seq` block a signal changes between statements, so a value must be taken at its own moment.
 *
 * The rule: a signal that an expression has in hand is read before any later part of that expression writes or pauses.
 * `across` carries it out. Until something does change, the signal stays itself, so it can be driven and costs no copy.
 */

import { forEachStep } from '../../ir/traverse.js';
import { computed } from '../numbers/emitter.js';
import type { ProgramBuilder } from '../programs/builder.js';
import { membersOf } from '../values/types.js';
import { isType, leavesOf, traitsOf } from '../values/value.js';
import type { Hardware, Scalar, Value } from '../values/value.js';
import { contentsOf, showing } from '../values/views.js';
import { asWire, awaitsName, positionOf } from './nets.js';
import type { Net } from './nets.js';
import { read } from './places.js';
import type { Site } from './site.js';
import { noteWriter } from './writers.js';

type NetFilter = (net: Net) => boolean;

export function hasMoments(site: Site): boolean {
  return !!(site.program || site.seq);
}

/** The value with each signal that may yet change replaced, apart from those that `staysLive` picks. */
function mapLive(site: Site, value: Value, replace: (leaf: Scalar) => Scalar, staysLive?: NetFilter): Value {
  return mapScalars(site, value, (leaf) => (isLive(site, leaf, staysLive) ? replace(leaf) : leaf));
}

function mapScalars(site: Site, value: Value, replace: (leaf: Scalar) => Scalar): Value {
  const visit = (item: Value): Value => {
    if (typeof item !== 'object' || item === null) return item;
    site.budget.work(1 / 4);
    if (isType(item)) return item;
    // prettier-ignore
    switch (item.kind) {
      case 'scalar': return replace(item);
      case 'aggregate': {
        // A bundle that flows both ways is an interface, not a value.
        if (membersOf(item.type).some((member) => member.flipped)) return item;
        const items = item.items.map(visit) as Hardware[];
        return items.every((part, index) => part === item.items[index]) ? item : { ...item, items };
      }
      case 'range': {
        const [from, to] = [visit(item.from), visit(item.to)];
        return from === item.from && to === item.to ? item : { ...item, from, to };
      }
      case 'list': case 'record': {
        const contents = contentsOf(item);
        site.budget.work(contents.length / 16);
        return showing(item, contents.map(visit));
      }
      case 'rational': case 'symbol': case 'duration': case 'pattern': case 'dontCare': case 'noValue': case 'namespace':
      case 'block': case 'native': case 'def': case 'routine': case 'template': case 'definition': case 'instance':
      case 'branch': case 'sequencer': case 'self': case 'memory': case 'text': case 'collectionType':
      case 'collection': case 'file': return item;
    }
  };
  return hasMoments(site) ? visit(value) : value;
}

function isLive(site: Site, { place, type }: Scalar, staysLive?: NetFilter): boolean {
  if (!place || type.kind === 'clockType') return false;
  if (place.kind === 'named') return !place.frozen && !!place.base;
  if (place.kind !== 'net') return true;
  const { net } = place;
  return net.owner === site.builder && !awaitsName(net) && !asWire(net)?.staysLive && !staysLive?.(net);
}

/** A stand-in that reads as the signal does now. Driving it drives the signal. */
function freeze(site: Site, leaf: Scalar): Scalar {
  const { type } = leaf;
  const builder = site.module();
  const bits = read(site, leaf);
  if (type.width === 0) return computed(site, type, bits, traitsOf(leaf));
  const net = site.program
    ? builder.net(site.program.compute(bits).name)
    : builder.wireFor(bits, { definition: { values: [bits] } }, type);
  return { kind: 'scalar', type, ...traitsOf(leaf), place: { kind: 'named', net, base: leaf, frozen: true } };
}

/** The value with each signal in it as it is now. In a program, that cannot be driven. */
export function keep(site: Site, value: Value, staysLive?: NetFilter): Value {
  return mapScalars(site, value, (leaf) => {
    const isFrozen = leaf.place?.kind === 'named' && leaf.place.frozen;
    if (!isFrozen && !isLive(site, leaf, staysLive)) return leaf;
    if (site.program) return computed(site, leaf.type, read(site, leaf), traitsOf(leaf));
    // A stand-in may become its signal again, and what is kept may not.
    return isFrozen ? { ...leaf } : freeze(site, leaf);
  });
}

/** `signal.dup`: it reads as the signal does now. */
export function duplicate(site: Site, value: Hardware): Value {
  return mapLive(site, value, (leaf) => freeze(site, leaf));
}

/** Grows whenever a statement may have changed a signal, or let time pass. */
function changes(site: Site): number {
  return site.program?.changes ?? site.seq?.changes ?? 0;
}

/** Picks the signals that are declared from now on. A def or block that gives one of its own gives the signal itself. */
function declaredFromHere(site: Site): NetFilter {
  const first = site.module().nets.length;
  return (net) => !net.readOnly && positionOf(net.id) >= first;
}

/** The result of a def or block. If it changed anything, it gives a value, since the next call may change that again. */
export function resultOf(site: Site, run: () => Value): Value {
  if (!hasMoments(site)) return run();
  const [before, isOwn] = [changes(site), declaredFromHere(site)];
  const value = run();
  return changes(site) === before ? value : keep(site, value, isOwn);
}

/** Gives what `run` gives. If that changes anything, `readEarlier` has run too, as if just before it. */
function across<Result>(site: Site, readEarlier: (isUnchanged?: NetFilter) => void, run: () => Result): Result {
  const { program, seq } = site;
  if (!program) {
    seq?.beforeChange.add(readEarlier);
    try {
      return run();
    } finally {
      seq?.beforeChange.delete(readEarlier);
    }
  }
  const [before, position] = [program.changes, program.steps.length];
  const result = run();
  if (program.changes === before) return result;
  const later = program.steps.splice(position);
  const written = new Set<string>();
  let callsProc = false;
  forEachStep(later, (step) => {
    if (step.kind === 'assign') written.add(step.target);
    callsProc ||= step.kind === 'call';
  });
  const after = program.changes;
  program.changes = before;
  // What only this sequencer writes needs no copy, which would be a register.
  readEarlier((net) => program.kind === 'sequencer' && !callsProc && !written.has(net.id) && isPrivate(net, program));
  program.changes = after;
  for (const step of later) program.steps.push(step);
  return result;
}

/** Evaluates operands, items or arguments from left to right. */
export function inOrder<T>(site: Site, items: readonly T[], run: (item: T) => Value): Value[] {
  let values: Value[] = [];
  const readEarlier = (isUnchanged?: NetFilter): void => {
    values = values.map((value) => mapLive(site, value, (leaf) => freeze(site, leaf), isUnchanged));
  };
  for (const item of items) {
    const value = values.length ? across(site, readEarlier, () => run(item)) : run(item);
    values.push(value);
  }
  return values;
}

/** The value as it was before `run`, and what `run` gives. */
export function keptAcross<Result>(site: Site, value: Value, run: () => Result): [Value, Result] {
  let kept = value;
  const readEarlier = (isUnchanged?: NetFilter): void => {
    kept = mapLive(site, value, (leaf) => freeze(site, leaf), isUnchanged);
  };
  const result = across(site, readEarlier, run);
  return [kept, result];
}

/** Makes a scalar that has been handed out stand for another. */
function redirect(standIn: Scalar, target: Scalar): void {
  Object.assign(standIn, { place: undefined, expr: undefined }, target);
}

/** What a block has given to one call of a built-in. The built-in holds stand-ins, so it need not know of moments. */
export class BlockResults {
  private live: Scalar[] = [];

  constructor(private readonly site: Site) {}

  next(runBlock: () => Value): Value {
    const { site } = this;
    const isOwn = declaredFromHere(site);
    const value = across(site, (isUnchanged) => this.readEarlier(isUnchanged), runBlock);
    const standInFor = (leaf: Scalar): Scalar => {
      const standIn = { ...leaf };
      this.live.push(standIn);
      return standIn;
    };
    return mapLive(site, value, standInFor, isOwn);
  }

  private readEarlier(isUnchanged?: NetFilter): void {
    const { site, live } = this;
    site.budget.work(live.length / 4);
    this.live = [];
    for (const standIn of live) {
      if (isLive(site, standIn, isUnchanged)) redirect(standIn, freeze(site, { ...standIn }));
      else this.live.push(standIn);
    }
  }
}

/**
 * `reduce`, whose running total is a value. The block may read it after a change, so it is frozen beforehand; and what
 * no change has followed is a signal again at the end.
 */
export function fold(site: Site, values: readonly Value[], combine: (total: Value, item: Value) => Value): Value {
  const frozen = new Map<Scalar, Scalar>();
  const freezeForNow = (leaf: Scalar): Scalar => {
    const signal = { ...leaf };
    const standIn = freeze(site, signal);
    frozen.set(standIn, signal);
    return standIn;
  };
  const result = values.reduce((total, item) => {
    const before = changes(site);
    const next = combine(mapLive(site, total, freezeForNow), item);
    if (changes(site) !== before) frozen.clear();
    return next;
  });
  for (const [standIn, signal] of frozen) redirect(standIn, signal);
  return result;
}

function isPrivate(net: Net, program: ProgramBuilder): boolean {
  return net.kind === 'variable' || (net.kind === 'register' && net.writers?.[0].who === program);
}

/** The registers that a sequencer is about to write are its own already, as in `total := total + queue.read`. */
export function claimRegisters(site: Site, target: Hardware): void {
  if (site.program?.kind !== 'sequencer') return;
  for (const { place } of leavesOf(target)) {
    if (place?.kind === 'net' && place.net.kind === 'register' && !place.net.readOnly) noteWriter(site, place.net);
  }
}
