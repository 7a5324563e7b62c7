/** Connections, and the conditions and blocks around them. */
import { spell } from '../elaborate/exact.js';
import type { Domain, Frame, Signal, Statement } from './judge.js';
import { placeIn, read, whole } from './places.js';
import type { Place, Scope, Term } from './places.js';
import { exactOf, isWord, ones, partsOf, times, word } from './shapes.js';
import type { Names } from './shapes.js';
import { amount, condition, connectable, constant, typed } from './terms.js';

export interface Site extends Scope {
  readonly names: Names;
  readonly writable: readonly Signal[];
  readonly domain: Domain;
  /** The module's registers, to which an arm may add its own. */
  readonly state: Signal[];
  readonly depth: number;
  readonly inSeq?: boolean;
}

interface Arm {
  readonly head: string;
  holds(frame: Frame): boolean;
}

/** Marks the lines whose text the judge knows. */
export const JUDGED = '=';

export const indented = (body: readonly Statement[]) => body.flatMap(({ lines }) => lines.map((line) => `  ${line}`));

export function wrapped(head: string, body: readonly Statement[]): Statement {
  return {
    lines: [`${head} do`, ...indented(body), 'end'],
    run: (frame) => body.forEach((statement) => statement.run(frame)),
  };
}

export function connection(place: Place, value: Term, text = `${place.text} := ${value.text}`): Statement {
  return {
    lines: [text],
    run(frame) {
      const bits = value.bits(frame);
      frame.connect(place.root, (all) => place.put(frame, all, bits));
    },
  };
}

export function register(scope: Scope, name: string, domain: Domain, depth = 0) {
  const { random } = scope;
  const shape = random.pick(scope.shapes);
  const reset = domain.hasReset && random.chance(0.7) ? constant(random, shape) : undefined;
  const init = scope.isDefined || random.chance(0.3) ? constant(random, shape) : undefined;
  const signal: Signal = { name, shape, domain, depth, reset: reset?.value, init: init?.value };
  return {
    signal,
    text: `reg ${name}: ${shape.name}${reset ? ` = ${reset.bare}` : ''}${init ? `, init: ${init.bare}` : ''}`,
  };
}

const UPDATES: Record<string, (old: bigint, other: bigint) => bigint> = {
  '+': (old, other) => old + other,
  '-': (old, other) => old - other,
  '+%': (old, other) => old + other,
  '*%': (old, other) => old * other,
  '&': (old, other) => old & other,
  '|': (old, other) => old | other,
  '^': (old, other) => old ^ other,
};

/** `place += value` and its kin. */
function update(site: Site, place: Place): Statement {
  const { shape, root } = place;
  const [operator, other] = [site.random.pick(Object.keys(UPDATES)), typed(site, shape, 1)];
  const bits = (frame: Frame) =>
    UPDATES[operator](place.get(frame, frame.read(root)), other.bits(frame)) & ones(shape.width);
  return connection(place, { ...other, bits }, `${place.text} ${operator}= ${other.text}`);
}

function drive(site: Site): Statement {
  const { random } = site;
  const [first, second] = times(2, () => placeIn(site, random.pick(site.writable))!);
  const mayUpdate = first.root.domain && !site.isForeign && site.readable.includes(first.root) && isWord(first.shape);
  if (mayUpdate && random.chance(0.4)) return update(site, first);
  if (!random.chance(0.3) || first.root === second.root || site.inSeq || !isWord(first.shape) || !isWord(second.shape))
    return connection(first, connectable(site, first.shape, random.between(0, 2)));
  const both = typed(site, word(first.shape.width + second.shape.width), 1);
  const high = connection(first, { ...both, bits: (frame) => both.bits(frame) >> BigInt(second.shape.width) });
  const low = connection(second, { ...both, bits: (frame) => both.bits(frame) & ones(second.shape.width) });
  return {
    lines: [`cat(${first.text}, ${second.text}) := ${both.text}`],
    run: (frame) => [high, low].forEach(({ run }) => run(frame)),
  };
}

/** The first arm that holds is taken. */
function choice(site: Site, opening: string[], arms: readonly Arm[], budget: number): Statement {
  const depth = site.depth + 1;
  const bodies = arms.map(() => block({ ...site, depth }, budget - 1));
  return {
    lines: [...opening, ...arms.flatMap(({ head }, at) => [head, ...indented(bodies[at])]), 'end'],
    run(frame) {
      const [taken, outer] = [arms.findIndex((arm) => arm.holds(frame)), frame.blockedAt];
      bodies.forEach((body, at) => {
        frame.blockedAt = at === taken ? outer : depth;
        for (const statement of body) statement.run(frame);
      });
      frame.blockedAt = outer;
    },
  };
}

const otherwise = ({ random }: Site): Arm[] => (random.chance(0.5) ? [{ head: 'else', holds: () => true }] : []);

function conditional(site: Site, budget: number) {
  const isUnless = site.random.chance(0.15);
  const arms = times(isUnless ? 1 : site.random.pick([1, 1, 2, 3]), (at): Arm => {
    const { text, bits } = condition(site, 2);
    const keyword = at ? 'elsif' : 'if';
    return { head: `${isUnless ? 'unless' : keyword} ${text}`, holds: (frame) => !bits(frame) === isUnless };
  });
  return choice(site, [], [...arms, ...otherwise(site)], budget);
}

function selection(site: Site, budget: number) {
  const { random } = site;
  const subject = read(site, (shape) => shape.kind === 'enum' || (shape.kind === 'number' && !shape.fraction));
  if (!subject) return drive(site);
  const { shape } = subject;
  const opening = [`case ${subject.text}`];
  if (shape.kind === 'enum' && random.chance(0.5)) {
    const last = shape.members.length - 1;
    const arms = shape.members.map(([name, code], at): Arm => ({
      head: `when ${shape.name}.${name}`,
      holds: (frame) => at === last || subject.bits(frame) === code,
    }));
    return choice(site, opening, arms, budget);
  }
  const test = (): [string, (bits: bigint) => boolean] => {
    const [a, b] = times(2, () => constant(random, shape));
    const roll = random.between(0, 2);
    if (shape.kind !== 'number' || roll === 0) return [a.bare, (bits) => bits === a.value];
    if (roll === 1) {
      const [low, high] = [a, b].map(({ value }) => exactOf(shape, value).raw).sort((x, y) => Number(x - y));
      if (random.chance(0.15)) return [`..${high}`, (bits) => exactOf(shape, bits).raw <= high];
      if (random.chance(0.15)) return [`(${low}..)`, (bits) => exactOf(shape, bits).raw >= low];
      const text = random.chance(0.5) ? `${low}..${high}` : `${low}...${high + 1n}`;
      return [text, (bits) => exactOf(shape, bits).raw >= low && exactOf(shape, bits).raw <= high];
    }
    const cared =
      random.bits(shape.width) & random.bits(shape.width) & ~(1n << BigInt(random.between(0, shape.width - 1)));
    const digits = times(shape.width, (at) => ((cared >> BigInt(at)) & 1n ? (a.value >> BigInt(at)) & 1n : '?'));
    return [`b"${digits.reverse().join('')}"`, (bits) => ((bits ^ a.value) & cared) === 0n];
  };
  const arms = times(random.between(1, 4), (): Arm => {
    const tests = times(random.pick([1, 1, 2]), test);
    return {
      head: `when ${tests.map(([text]) => text).join(', ')}`,
      holds: (frame) => tests.some(([, holds]) => holds(subject.bits(frame))),
    };
  });
  // Without an `else`, arms that happen to name every member would give the last one the other codes too.
  return choice(
    site,
    opening,
    [...arms, ...(shape.kind === 'enum' ? [{ head: 'else', holds: () => true }] : otherwise(site))],
    budget,
  );
}

/** The block may read back the one wire that it drives, which starts from its earlier connections. */
function sequence(site: Site, budget: number): Statement {
  const own = site.random.pick(site.writable);
  const writable = [own, own, ...site.writable.filter(({ domain }) => domain)];
  const inner = {
    ...site,
    writable,
    readable: [...site.readable, ...(own.name.includes('.') ? [] : [own, own, own])],
    inSeq: true,
  };
  const body = [...block(inner, budget - 1), drive({ ...inner, writable: [own] }), ...block(inner, budget - 1)];
  // A part that the block never drives would give its final value, which may depend on the block.
  if (!own.domain && !own.name.includes('.') && partsOf(own.shape).length > 0)
    body.push({ lines: [`${own.name} := ${own.name}`], run: () => {} });
  const { lines, run } = wrapped('seq', body);
  return {
    lines,
    run(frame) {
      frame.seen = new Map(own.domain ? [] : [[own, frame.next.get(own) ?? 0n]]);
      run(frame);
      frame.seen = undefined;
    },
  };
}

function print(site: Site): Statement {
  const { random, domain } = site;
  if (random.chance(0.5)) {
    const { text, shape } = typed(site, random.pick(site.shapes), 0);
    const style = isWord(shape) ? random.pick(['', '.hex', '.bin', `.then { |n| '%-+6d%#07X' % [n, n] }`]) : '';
    return { lines: [`puts "${random.pick(['', '100% ', '\\\\ \\"', '{%d} '])}#{${text}${style}}"`], run: () => {} };
  }
  const { text, value } = amount(site, 1);
  const decimal = (frame: Frame) =>
    spell(value(frame))
      .replace(/(\.\d*?)0+$/, '$1')
      .replace(/\.$/, '');
  return {
    lines: [`puts "${JUDGED}#{${text}}"`],
    run: (frame) => void (frame.blockedAt || frame.lines.push([domain, JUDGED + decimal(frame)])),
  };
}

/** A signal that an arm declares for itself, and so drives whether the arm is taken or not. */
function local(site: Site): [Signal, Statement[]] {
  const name = site.names.fresh('own');
  if (site.random.chance(0.5)) {
    const { signal, text } = register(site, name, site.domain, site.depth);
    site.state.push(signal);
    return [
      signal,
      [
        { lines: [text], run: () => {} },
        ...block({ ...site, writable: [signal], readable: [...site.readable, signal] }, 1),
      ],
    ];
  }
  const signal = { name, shape: site.random.pick(site.shapes), depth: site.depth };
  const takesType = isWord(signal.shape) && site.random.chance(0.3);
  const value = (takesType ? typed : connectable)(site, signal.shape, 1);
  return [
    signal,
    [
      connection(whole(signal), value, `wire ${name}${takesType ? '' : `: ${signal.shape.name}`} = ${value.text}`),
      ...block({ ...site, writable: [signal] }, 1),
    ],
  ];
}

export function block(outer: Site, budget: number): Statement[] {
  const { random } = outer;
  const [own, declared] =
    budget > 0 && outer.depth > 0 && !outer.inSeq && !outer.isForeign && random.chance(0.2) ? local(outer) : [];
  const site = own ? { ...outer, readable: [...outer.readable, own, own, own] } : outer;
  const body = times(random.pick([1, 1, 2]), () => {
    const roll = random.between(budget > 0 ? 0 : 8, 19);
    if (roll < 4) return conditional(site, budget);
    if (roll < 6) return selection(site, budget);
    if (roll < 8 && !site.inSeq) return sequence(site, budget);
    return roll === 19 ? print(site) : drive(site);
  });
  return [...(declared ?? []), ...body];
}
