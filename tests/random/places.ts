/** Parts of signals, to read or to drive. */
import type { Random } from '../support/random.js';
import type { Frame, Signal } from './judge.js';
import { BOOL, exactOf, isWord, ones, partsOf, word } from './shapes.js';
import type { Shape } from './shapes.js';

export interface Scope {
  readonly random: Random;
  readonly shapes: readonly Shape[];
  readonly readable: readonly Signal[];
  /** What is read here goes to state of a clock that is unrelated to `clk`. */
  readonly isForeign?: boolean;
  readonly inIndex?: boolean;
  readonly isDefined?: boolean;
}

export interface Term {
  readonly text: string;
  readonly shape: Shape;
  bits(frame: Frame): bigint;
}

export interface Place {
  readonly text: string;
  readonly shape: Shape;
  readonly root: Signal;
  get(frame: Frame, whole: bigint): bigint;
  put(frame: Frame, whole: bigint, bits: bigint): bigint;
}

export function whole(root: Signal): Place {
  return { text: root.name, shape: root.shape, root, get: (_, bits) => bits, put: (_, __, bits) => bits };
}

/** Bits that fall outside the parent read as zero and are not written. */
function inside(parent: Place, suffix: string, shape: Shape, lowOf: (frame: Frame) => bigint): Place {
  return {
    text: parent.text + suffix,
    shape,
    root: parent.root,
    get: (frame, all) => (parent.get(frame, all) >> lowOf(frame)) & ones(shape.width),
    put(frame, all, bits) {
      const low = lowOf(frame);
      const changed = (parent.get(frame, all) & ~(ones(shape.width) << low)) | (bits << low);
      return parent.put(frame, all, changed & ones(parent.shape.width));
    },
  };
}

function deeper(scope: Scope, place: Place, mayIndex: boolean): Place | undefined {
  const { random } = scope;
  const { shape } = place;
  const by = mayIndex && random.chance(0.55) ? index(scope) : undefined;
  if (shape.kind === 'vec' && by)
    return inside(place, `[${by.text}]`, shape.element, (frame) => by.value(frame) * BigInt(shape.element.width));
  if (shape.kind === 'vec' || shape.kind === 'bundle') {
    const part = random.pick(partsOf(shape));
    return inside(place, part.key, part.shape, () => BigInt(part.low));
  }
  if (!isWord(shape) || shape.width < 2) return undefined;
  const low = random.between(0, shape.width - 1);
  const count = random.between(1, shape.width - low);
  if (by && (by.isSigned || random.chance(0.5))) return inside(place, `[${by.text}]`, BOOL, by.value);
  if (by && random.chance(0.5)) return inside(place, `[${by.text}, ${count}]`, word(count), by.value);
  if (by)
    return inside(place, `[${by.text} * ${count}, ${count}]`, word(count), (frame) => by.value(frame) * BigInt(count));
  const closed = `[${low + count - 1}..${low}]`;
  const open = low === 0 ? `[...${count}]` : closed;
  const suffix = random.pick([closed, low + count === shape.width ? `[${low}..]` : open, `[${low}, ${count}]`]);
  return random.chance(0.3)
    ? inside(place, `[${low}]`, BOOL, () => BigInt(low))
    : inside(place, suffix, word(count), () => BigInt(low));
}

/** Some part of a signal; the first that `accepts`, if that is given. */
export function placeIn(scope: Scope, root: Signal, accepts?: (shape: Shape) => boolean, mayIndex = true) {
  let place: Place | undefined = root.isMemory ? deeper(scope, whole(root), mayIndex) : whole(root);
  while (place && !(accepts ? accepts(place.shape) : scope.random.chance(0.5))) {
    const part = deeper(scope, place, mayIndex);
    if (!part && !accepts) break;
    place = part;
  }
  return place;
}

/** A read of some signal's part. It is never known at compile time. */
export function read(scope: Scope, accepts: (shape: Shape) => boolean, mayIndex = true): Term | undefined {
  for (let tries = 0; tries < 8 && scope.readable.length > 0; tries++) {
    const root = scope.random.pick(scope.readable);
    const place = placeIn(scope, root, (shape) => shape.width > 0 && accepts(shape), mayIndex);
    if (!place) continue;
    const text = scope.isForeign || root.domain?.isForeign ? `unsafe_crossing(${place.text})` : place.text;
    return { text, shape: place.shape, bits: (frame) => place.get(frame, frame.read(root)) };
  }
  return undefined;
}

/** A small signal, which is often out of range for what it indexes. */
export function index(scope: Scope) {
  const widest = scope.random.pick([2, 3, 3, 6]);
  const mayNest = !scope.inIndex && scope.random.chance(0.15);
  const term = read({ ...scope, inIndex: true }, (shape) => isWord(shape) && shape.width <= widest, mayNest);
  if (term?.shape.kind !== 'number') return undefined;
  const { shape } = term;
  const offset = scope.random.pick([0n, 0n, 0n, 0n, 1n, -1n]);
  return {
    text: offset ? `(${term.text} ${offset < 0n ? '-' : '+'} 1)` : term.text,
    isSigned: shape.min + offset < 0n,
    value: (frame: Frame) => exactOf(shape, term.bits(frame)).raw + offset,
  };
}
