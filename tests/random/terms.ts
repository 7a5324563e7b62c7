/** Expressions, each as its text and its meaning. */
import { BINARY, clip, ROUNDINGS, spell, spellBinary, whole, wrap } from '../elaborate/exact.js';
import type { Exact } from '../elaborate/exact.js';
import type { Random } from '../support/random.js';
import type { Frame } from './judge.js';
import { index, read } from './places.js';
import type { Scope, Term } from './places.js';
import { BOOL, exactOf, isTotal, isWord, ones, partsOf, times, word } from './shapes.js';
import type { NumberShape, Shape } from './shapes.js';

interface Amount {
  readonly text: string;
  value(frame: Frame): Exact;
}

const COMPARISONS = [' < ', ' <= ', ' > ', ' >= ', ' == ', ' != '];
const ARITHMETIC = [' + ', ' + ', ' - ', ' - ', ' * ', ' & ', ' | ', ' ^ ', '.min(', '.max('];

/** `bare` is how a connection may spell it; `text` has the type. */
export function constant(random: Random, shape: Shape): Term & { bare: string; value: bigint } {
  const made = (bare: string, text: string, value: bigint) => ({ bare, text, shape, value, bits: () => value });
  if (shape.kind === 'number') {
    const raw = shape.isInterval
      ? BigInt(random.between(Number(shape.min), Number(shape.max)))
      : exactOf(shape, random.bits(shape.width)).raw;
    const bare = spell({ raw, fraction: shape.fraction });
    return made(bare, `(${bare}).to(${shape.name})`, raw & ones(shape.width));
  }
  if (shape.kind === 'enum') {
    const [member, code] = random.pick(shape.members);
    return made(`${shape.name}.${member}`, `${shape.name}.${member}`, code);
  }
  const parts = partsOf(shape).map((part) => ({ ...part, ...constant(random, part.shape) }));
  const bare = literal(
    shape,
    parts.map((part) => part.label + part.bare),
  );
  return made(
    bare,
    `${shape.name}.of(${bare})`,
    parts.reduce((bits, { value, low }) => bits | (value << BigInt(low)), 0n),
  );
}

const literal = (shape: Shape, parts: string[]) =>
  shape.kind === 'vec' ? `[${parts.join(', ')}]` : `{${parts.join(', ')}}`;

function assembled(shape: Shape, make: (part: Shape) => Term): Term {
  const parts = partsOf(shape).map((part) => ({ ...part, term: make(part.shape) }));
  return {
    text: literal(
      shape,
      parts.map(({ label, term }) => label + term.text),
    ),
    shape,
    bits: (frame) => parts.reduce((bits, { term, low }) => bits | (term.bits(frame) << BigInt(low)), 0n),
  };
}

function amountOf({ text, shape, bits }: Term): Amount {
  return { text, value: (frame) => exactOf(shape as NumberShape, bits(frame)) };
}

const numberShape = ({ random, shapes }: Scope) => random.pick(shapes.filter((shape) => shape.kind === 'number'));

/** An exact number, of whatever type its range needs. */
export function amount(scope: Scope, depth: number): Amount {
  const { random } = scope;
  const signal = read(scope, (shape) => shape.kind === 'number');
  if (signal && (depth <= 0 || random.chance(0.2))) return amountOf(signal);
  if (!signal || random.chance(0.25)) return amountOf(typed(scope, numberShape(scope), depth - 1));
  const left = amount(scope, depth - 1);
  const combined = (operator: string, right: Amount): Amount => ({
    text: spellBinary(operator, left.text, right.text),
    value: (frame) => BINARY[operator](left.value(frame), right.value(frame)),
  });
  const small = BigInt(random.between(0, 9));
  const by = index(scope);
  const roll = random.between(0, 9);
  if (roll === 0) return combined(random.pick([' / ', ' % ', '.mod(']), amountOf(signal));
  if (roll === 1 && by && !by.isSigned) {
    const sign = random.pick([1n, -1n]);
    const shifted = ({ raw, fraction }: Exact, count: bigint) => ({ raw: raw << (sign * count), fraction });
    return {
      text: `(${left.text} ${sign > 0n ? '<<' : '>>'} ${by.text})`,
      value: (frame) => shifted(left.value(frame), by.value(frame)),
    };
  }
  if (roll === 2) return reduction(scope) ?? left;
  return combined(
    random.pick(ARITHMETIC),
    roll < 5 ? { text: `${small}`, value: () => whole(small) } : amount(scope, depth - 1),
  );
}

function reduction(scope: Scope): Amount | undefined {
  const list = read(scope, (shape) => shape.kind === 'vec' && shape.element.kind === 'number');
  if (!list) return undefined;
  const items = (frame: Frame) =>
    partsOf(list.shape).map(({ shape, low }) =>
      exactOf(shape as NumberShape, (list.bits(frame) >> BigInt(low)) & ones(shape.width)),
    );
  const [method, value] = scope.random.pick<[string, (all: Exact[]) => Exact]>([
    ['sum', (all) => all.reduce(BINARY[' + '])],
    ['max', (all) => all.reduce(BINARY['.max('])],
    ['sort.first', (all) => all.reduce(BINARY['.min('])],
    ['count { |item| item > 0 }', (all) => whole(BigInt(all.filter(({ raw }) => raw > 0n).length))],
    ['find_index { |item| item != 0 }', (all) => whole(BigInt(all.findIndex(({ raw }) => raw !== 0n)))],
  ]);
  return { text: `(${list.text}.${method})`, value: (frame) => value(items(frame)) };
}

export function condition(scope: Scope, depth: number): Term {
  const { random } = scope;
  const made = (text: string, holds: (frame: Frame) => boolean): Term => ({
    text,
    shape: BOOL,
    bits: (frame) => BigInt(holds(frame)),
  });
  const roll = depth > 0 ? random.between(0, 9) : 9;
  if (roll < 2) {
    const [a, b, operator] = [amount(scope, depth - 1), amount(scope, depth - 1), random.pick(COMPARISONS)];
    return made(
      `(${a.text}${operator}${b.text})`,
      (frame) => BINARY[operator](a.value(frame), b.value(frame)).raw === 1n,
    );
  }
  if (roll < 4) {
    const [a, b] = [condition(scope, depth - 1), condition(scope, depth - 1)];
    return roll === 2
      ? made(`(${a.text} && !${b.text})`, (frame) => !!a.bits(frame) && !b.bits(frame))
      : made(`(${a.text} || ${b.text})`, (frame) => !!(a.bits(frame) | b.bits(frame)));
  }
  if (roll < 6) {
    const a = typed(scope, random.pick(scope.shapes), 0);
    const b = random.chance(0.5) ? constant(random, a.shape) : typed(scope, a.shape, 0);
    return made(
      `(${a.text} ${roll === 4 ? '==' : '!='} ${b.text})`,
      (frame) => (a.bits(frame) === b.bits(frame)) === (roll === 4),
    );
  }
  return read(scope, (shape) => shape.name === BOOL.name) ?? constant(random, BOOL);
}

function bitwise(scope: Scope, shape: NumberShape, depth: number): Term {
  const { random } = scope;
  const { width } = shape;
  const a = typed(scope, shape, depth - 1);
  const made = (text: string, bits: Term['bits']): Term => ({
    text,
    shape,
    bits: (frame) => bits(frame) & ones(width),
  });
  const roll = random.between(0, shape.min < 0n || width < 2 ? 1 : 4);
  if (roll === 0) return made(`(~${a.text}).to(${shape.name})`, (frame) => ~a.bits(frame));
  if (roll === 1) {
    const [b, operator] = [typed(scope, shape, depth - 1), random.pick(['+', '-', '*'])];
    return made(
      `(${a.text} ${operator}% ${b.text})`,
      (frame) => BINARY[` ${operator} `](whole(a.bits(frame)), whole(b.bits(frame))).raw,
    );
  }
  if (roll === 2)
    return made(`${a.text}.reverse`, (frame) =>
      BigInt(`0b${[...a.bits(frame).toString(2).padStart(width, '0')].reverse().join('')}`),
    );
  const cut = random.between(1, width - 1);
  if (roll === 3)
    return made(
      `${a.text}.rotate_left(${cut})`,
      (frame) => (a.bits(frame) << BigInt(cut)) | (a.bits(frame) >> BigInt(width - cut)),
    );
  const [high, low] = [typed(scope, word(width - cut), depth - 1), typed(scope, word(cut), depth - 1)];
  return made(`cat(${high.text}, ${low.text})`, (frame) => (high.bits(frame) << BigInt(cut)) | low.bits(frame));
}

/** A value of exactly this type. */
export function typed(scope: Scope, shape: Shape, depth: number): Term {
  const { random } = scope;
  if (shape.width === 0 || random.chance(0.06)) return constant(random, shape);
  const same = (depth <= 0 || random.chance(0.3)) && read(scope, ({ name }) => name === shape.name);
  if (same) return same;
  if (depth < 0) return constant(random, shape);
  const roll = random.between(0, 11);
  if (roll < 2) {
    const [chooser, a, b] = [
      condition(scope, depth - 1),
      typed(scope, shape, depth - 1),
      typed(scope, shape, depth - 1),
    ];
    const text = roll
      ? `(${chooser.text} ? ${a.text} : ${b.text})`
      : `(if ${chooser.text} then (${a.text}) else (${b.text}) end)`;
    return {
      text: shape.kind === 'number' ? `${text}.to(${shape.name})` : text,
      shape,
      bits: (frame) => (chooser.bits(frame) ? a : b).bits(frame),
    };
  }
  if (roll === 2 && isTotal(shape)) {
    const source = typed(scope, word(shape.width), depth - 1);
    return { ...source, text: `${source.text}.as(${shape.name})`, shape };
  }
  const by = roll === 3 && index(scope);
  if (by && shape.kind !== 'number') {
    const items = times(random.between(1, 3), () => typed(scope, shape, depth - 1));
    return {
      text: `[${items.map(({ text }) => text).join(', ')}][${by.text}]`,
      shape,
      bits: (frame) => items[Number(by.value(frame))]?.bits(frame) ?? 0n,
    };
  }
  if (shape.kind === 'enum') return typed(scope, shape, depth - 1);
  if (shape.kind !== 'number') {
    const parts = assembled(shape, (part) => typed(scope, part, depth - 1));
    return { ...parts, text: `${shape.name}.of(${parts.text})` };
  }
  if (roll < 7 && isWord(shape) && depth > 0) return bitwise(scope, shape, depth);
  const [source, rounding, convert] = [amount(scope, depth), random.pick(ROUNDINGS), random.pick([wrap, wrap, clip])];
  return {
    text: `${source.text}.${convert === wrap ? 'wrap' : 'clip'}(${shape.name}${rounding === 'floor' ? '' : `, round: :${rounding}`})`,
    shape,
    bits: (frame) => convert(source.value(frame), shape, rounding).raw & ones(shape.width),
  };
}

/** Anything that `:=` accepts for this type. */
export function connectable(scope: Scope, shape: Shape, depth: number): Term {
  const { random } = scope;
  const roll = random.between(0, 19);
  if (roll === 0 && !scope.isDefined) return { text: 'dont_care', shape, bits: () => 0n };
  if (roll < 3) {
    const known = constant(random, shape);
    return { ...known, text: known.bare };
  }
  if (roll < 9 && partsOf(shape).length > 0) return assembled(shape, (part) => connectable(scope, part, depth - 1));
  const own =
    roll < 7 && shape.kind === 'number' && !shape.isInterval && read(scope, ({ name }) => name === shape.name);
  if (!own) return typed(scope, shape, depth);
  const [other, operator] = [typed(scope, shape, depth - 1), random.pick([' + ', ' - '])];
  const bits = (frame: Frame) =>
    BINARY[operator](whole(own.bits(frame)), whole(other.bits(frame))).raw & ones(shape.width);
  return { text: own.text + operator + other.text, shape, bits };
}
