import { Random } from '../../support/random.js';
import { REGISTERS } from './syntax.js';
import type { Line, Program, Routine, Test, Value } from './syntax.js';

interface Place {
  readable: string[];
  writable: string[];
  inLoop: boolean;
  routine?: Routine;
  depth: number;
}

/** A program that ends, though it may take long. The same seed gives the same program. */
export function randomProgram(seed: number, driven: boolean): Program {
  const random = new Random(`sequencer ${seed}`);
  const routines: Routine[] = [];
  let names = 0;
  const fresh = (stem: string) => `${stem}${names++}`;
  const several = <Item>(low: number, high: number, make: () => Item) =>
    Array.from({ length: random.between(low, high) }, make);
  const number = (value = Number(random.bits(8))): Value => ({ kind: 'number', value });
  const named = (name: string): Value => ({ kind: 'name', name });

  /** Never a constant, so that the compiler decides no branch and no index. */
  function signal(place: Place, depth = 2): Value {
    if (depth === 0 || random.chance(0.4)) return named(random.pick(place.readable));
    const left = signal(place, depth - 1);
    if (random.chance(0.25)) return { kind: 'element', list: random.pick(['vec', 'ram', 'ram']), index: left };
    if (random.chance(0.15)) return { kind: 'choice', test: test(place, 0), left, right: value(place, depth - 1) };
    const op = random.pick(['+', '+', '-', '*', '/', '%', '^', '&'] as const);
    return {
      kind: 'binary',
      op,
      left,
      right: random.chance(0.4) ? number(random.between(9, 255)) : signal(place, depth - 1),
    };
  }

  const value = (place: Place, depth = 2) => (random.chance(0.2) ? number() : signal(place, depth));

  function test(place: Place, depth = 1): Test {
    if (depth > 0 && random.chance(0.2)) {
      return { kind: 'logic', op: random.pick(['&&', '||']), left: test(place, 0), right: test(place, 0) };
    }
    if (random.chance(0.5)) return { kind: 'bit', value: signal(place, depth), bit: random.between(0, 2) };
    const right = random.chance(0.5) ? number(random.between(1, 200)) : signal(place, 0);
    return { kind: 'compare', op: random.pick(['<', '==', '!=', '>=']), left: signal(place, depth), right };
  }

  function body(outer: Place, changes: Partial<Place> = {}, most = 4): Line[] {
    const place = { ...outer, depth: outer.depth + 1, ...changes };
    place.readable = [...place.readable];
    place.writable = [...place.writable];
    const lines = several(1, most, () => statement(place)).flat();
    if (place.depth === 0 && place.routine) lines.push({ kind: 'return', value: signal(place) });
    return lines;
  }

  function declare(place: Place, stem: 'v' | 'x') {
    const name = fresh(stem);
    place.readable.push(name, name);
    if (stem === 'v') place.writable.push(name);
    return name;
  }

  const when = (condition: Test, ...lines: Line[]): Line => ({
    kind: 'if',
    arms: [{ test: condition, body: lines }],
    otherwise: [],
  });

  function simple(place: Place): Line {
    const [amount, index] = [value(place), signal(place, 1)];
    const choice = random.between(0, 15);
    if (choice < 4) return { kind: 'set', name: random.pick(place.writable), value: amount };
    if (choice < 6) return { kind: 'var', value: amount, name: declare(place, 'v') };
    if (choice < 7) return { kind: 'let', value: signal(place), name: declare(place, 'x') };
    if (choice < 8) return { kind: 'setBit', name: random.pick(place.writable), index, test: test(place) };
    if (choice < 10) {
      return {
        kind: 'setElement',
        list: random.pick(['vec', 'ram', 'ram']),
        index,
        value: signal(place),
        lowHalf: random.chance(0.3),
      };
    }
    if (choice < 11) return { kind: 'puts', value: signal(place) };
    if (choice < 13) return { kind: 'step', count: random.pick([1, 1, 1, 2, 4, index]) };
    if (!driven) return choice < 15 ? { kind: 'puts', value: index } : { kind: 'sync' };
    if (choice < 15) return { kind: 'drive', value: amount };
    return { kind: 'wait', test: { kind: 'bit', value: named('noise'), bit: random.between(0, 7) } };
  }

  function exit(place: Place): Line {
    const exits: Line[] = place.inLoop ? [{ kind: 'break' }, { kind: 'next' }, { kind: 'next' }] : [];
    if (place.routine?.depth) exits.push({ kind: 'return', value: value(place) });
    if (random.chance(0.15)) exits.push({ kind: 'finish' });
    return exits.length > 0
      ? when(
          test(place),
          ...(random.chance(0.3)
            ? [simple({ ...place, readable: [...place.readable], writable: [...place.writable] })]
            : []),
          random.pick(exits),
        )
      : simple(place);
  }

  function loop(place: Place): Line[] {
    const name = fresh('i');
    const inner = body(place, { inLoop: true, readable: [...place.readable, name] });
    const kind = random.pick(['for', 'for', 'each', 'while', 'loop'] as const);
    if (kind === 'each') return [{ kind, name, body: inner }];
    if (kind === 'for') {
      const [from, to] = [random.pick([0, 1, signal(place, 1)]), random.pick([2, 3, signal(place, 1)])];
      return [{ kind, name, from, to, inclusive: random.chance(0.5), body: inner }];
    }
    const start: Line = { kind: 'var', name, value: number(0) };
    const count: Line = { kind: 'set', name, value: { kind: 'binary', op: '+', left: named(name), right: number(1) } };
    const limit = (op: '<' | '>='): Test => ({
      kind: 'compare',
      op,
      left: named(name),
      right: number(random.between(1, 4)),
    });
    if (kind === 'loop') return [start, { kind, body: [when(limit('>='), { kind: 'break' }), count, ...inner] }];
    const more: Test = random.chance(0.5)
      ? limit('<')
      : { kind: 'logic', op: '&&', left: limit('<'), right: test(place) };
    return [start, { kind, test: more, body: [count, ...inner] }];
  }

  /** A `proc`'s first parameter is its fuel, which every call from a `proc` lowers. */
  function call(place: Place): Line {
    const { routine } = place;
    const earlierDefs = routines
      .slice(0, routine ? routines.indexOf(routine) : undefined)
      .filter(({ depth }) => !depth);
    const callees = [...earlierDefs, ...routines.filter(({ depth }) => depth && (!routine || routine.depth))];
    if (callees.length === 0) return simple(place);
    const callee = random.pick(callees);
    const args = callee.parameters.map(() => signal(place, 1));
    if (callee.depth && routine) {
      const fuel = named(routine.parameters[0]);
      args[0] = { kind: 'binary', op: '-', left: fuel, right: number(1) };
      const name = fresh('x');
      const use: Line = {
        kind: 'set',
        name: random.pick(place.writable),
        value: signal({ ...place, readable: [name, ...place.readable.filter((each) => !(each in REGISTERS))] }, 1),
      };
      return when(
        { kind: 'compare', op: '!=', left: fuel, right: number(0) },
        { kind: 'call', name, callee: callee.name, args },
        use,
      );
    }
    if (callee.depth) args[0] = { kind: 'binary', op: '&', left: args[0], right: number(3) };
    if (random.chance(0.3)) return { kind: 'call', callee: callee.name, args, name: '', index: place.readable.at(-1) };
    return { kind: 'call', callee: callee.name, args, name: declare(place, 'x') };
  }

  function statement(place: Place): Line[] {
    const choice = random.between(0, place.depth < 3 ? 19 : 13);
    if (choice < 3 && place.routine?.depth) return [call(place)];
    if (choice < 10) return [simple(place)];
    if (choice < 12) return [exit(place)];
    if (choice < 14) return [call(place)];
    if (choice < 16) return loop(place);
    const otherwise = random.chance(0.5) ? body(place, {}, 2) : [];
    if (choice < 19)
      return [{ kind: 'if', arms: several(1, 2, () => ({ test: test(place), body: body(place, {}, 3) })), otherwise }];
    const arms = several(1, 3, () => ({ values: several(1, 2, () => random.between(0, 7)), body: body(place, {}, 2) }));
    return [{ kind: 'case', value: signal(place, 1), arms, otherwise }];
  }

  const registers = Object.keys(REGISTERS);
  const outermost: Place = {
    readable: [...registers, ...(driven ? ['noise'] : [])],
    writable: registers,
    inLoop: false,
    depth: 0,
  };
  const addRoutine = (stem: string, depth?: number) =>
    routines.push({ name: fresh(stem), parameters: several(1, 3, () => fresh('p')), depth, body: [] });
  several(0, 1, () => addRoutine('inlined'));
  several(0, 2, () => addRoutine('shared', random.pick([2, 3, 4, 4, 5])));
  for (const routine of routines) {
    const readable = [...outermost.readable, ...routine.parameters, ...routine.parameters];
    routine.body = body(outermost, { routine, readable, depth: 0 }, 5);
  }
  const opening = random.chance(0.5)
    ? [call({ ...outermost, readable: [...outermost.readable], writable: [...registers] })]
    : [];
  return { driven, asyncReset: random.chance(0.2), routines, body: [...opening, ...body(outermost, { depth: 0 }, 12)] };
}
