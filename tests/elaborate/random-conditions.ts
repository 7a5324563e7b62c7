/** Random programs full of conditions, and every value that each of their connections can be given, found by running them. */

import type { Random } from '../support/random.js';

export const SETTINGS = ['module', 'seq', 'sequencer', 'test'] as const;
export type Setting = (typeof SETTINGS)[number];

/** `a` and `b` change at each pause, `v` when it is written, and `old` is `v` as it was at the last edge. */
type State = Record<string, number>;

interface Term {
  readonly text: string;
  readonly value: (state: State) => number;
}

interface Statement {
  readonly lines: () => string[];
  /** Gives the states that go on, and adds those that leave the loop to `broken`. */
  readonly run: (states: State[], broken: State[]) => State[];
}

/** A connection, to be written once for each of its `targets`. */
export interface Probe {
  readonly text: string;
  readonly seen: Set<number>;
  targets: string[];
}

const TYPES: [string, number[]][] = [
  ['UInt(2)', [0, 1, 2, 3]],
  ['SInt(2)', [-2, -1, 0, 1]],
  ['Interval(0..4)', [0, 1, 2, 3, 4]],
  ['Interval(2..6)', [2, 3, 4, 5, 6]],
  ['Interval(-3..1)', [-3, -2, -1, 0, 1]],
  ['SFixed(1, 1)', [-1, -0.5, 0, 0.5]],
  ['Interval(0.5..2.5, frac: 1)', [0.5, 1, 1.5, 2, 2.5]],
];

const COMPARISONS: Record<string, (a: number, b: number) => boolean> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
};

const distinct = (states: State[]) => [
  ...new Map(states.map((state) => [Object.values(state).join(), state])).values(),
];
const term = (text: string, value: (state: State) => number | boolean): Term => ({
  text,
  value: (state) => Number(value(state)),
});

export class RandomConditions {
  readonly probes: Probe[] = [];
  private readonly types;
  private readonly body: Statement;
  private readonly outer: Term;
  private readonly outerKeyword: string;
  private numbers = ['a', 'b', 'v', 'v'].map((name) => term(name, (state) => state[name]));
  private conditions: Term[] = [];
  private names: string[] = [];
  private nameCount = 0;

  constructor(
    private readonly random: Random,
    private readonly setting: Setting,
  ) {
    this.types = { a: random.pick(TYPES), b: random.pick(TYPES), v: random.pick(TYPES) };
    this.outer = this.condition(0);
    if (setting === 'sequencer')
      this.conditions = [term('outer', (state) => this.outer.value({ ...state, v: state.old }))];
    this.body = this.block(3, false);
    this.outerKeyword = random.pick(['', 'wire', 'output']);
    const start = this.anew(this.anew(this.anew([{}], 'a'), 'b'), 'v');
    this.body.run(
      start.map((state) => ({ ...state, old: state.v })),
      [],
    );
  }

  source(declarations: string[]) {
    const [a, b, v] = Object.values(this.types).map(([name]) => name);
    const body = this.body.lines();
    const ports = ['module Top', `input a: ${a}`, `input b: ${b}`, `input spare: ${v}`];
    const outputs = declarations.map((text) => `output ${text} = dont_care`);
    const variables = [`a: ${a}`, `b: ${b}`, `v: ${v}`, `spare: ${v}`, ...declarations].map((text) => `var ${text}`);
    const register = [`reg v: ${v} = ${this.types.v[1][0]}`, `${this.outerKeyword} outer = ${this.outer.text}`];
    return {
      module: [...ports, ...outputs, 'v = spare', ...body, 'end'],
      seq: [...ports, ...outputs, `input first: ${v}`, `wire v: ${v} = first`, 'seq do', ...body, 'end', 'end'],
      sequencer: [...ports, ...outputs, ...register, 'sequencer do', ...body, 'end', 'end'],
      test: ['test "it" do', ...variables, ...body, 'end'],
    }[this.setting];
  }

  private anew(states: State[], name: 'a' | 'b' | 'v') {
    const blank = distinct(states.map((state) => ({ ...state, [name]: 0 })));
    return blank.flatMap((state) => this.types[name][1].map((value) => ({ ...state, [name]: value })));
  }

  private constant() {
    const value = this.random.between(-2, 5) + (this.random.chance(0.1) ? 0.5 : 0);
    return term(`(${value})`, () => value);
  }

  private number(depth: number): Term {
    const { random } = this;
    if (depth === 0 || random.chance(0.25)) return random.pick(this.numbers);
    const x = this.number(depth - 1);
    const y = random.chance(0.6) ? this.constant() : this.number(depth - 1);
    const [c, low] = [this.condition(depth - 1), random.between(-2, 3)];
    const inRange = (state: State) => x.value(state) >= low && x.value(state) <= low + 2;
    return random.pick([
      term(`(${x.text} + ${y.text})`, (s) => x.value(s) + y.value(s)),
      term(`(${x.text} - ${y.text})`, (s) => x.value(s) - y.value(s)),
      term(`(${y.text} - ${x.text})`, (s) => y.value(s) - x.value(s)),
      term(`(${x.text} * ${low})`, (s) => x.value(s) * low),
      term(`(-${x.text})`, (s) => -x.value(s)),
      term(`(${x.text} << 1)`, (s) => x.value(s) * 2),
      term(`${x.text}.abs`, (s) => Math.abs(x.value(s))),
      term(`${x.text}.min(${y.text})`, (s) => Math.min(x.value(s), y.value(s))),
      term(`(${x.text} % 3)`, (s) => x.value(s) % 3),
      term(`(${x.text}.precision(0) / 2)`, (s) => Math.trunc(Math.floor(x.value(s)) / 2)),
      term(`(${x.text}.precision(0) >> 1)`, (s) => Math.floor(x.value(s)) >> 1),
      term(`(${x.text}.precision(0) & 6)`, (s) => Math.floor(x.value(s)) & 6),
      term(`(${c.text} ? ${x.text} : ${y.text})`, (s) => (c.value(s) ? x : y).value(s)),
      term(`(${c.text} ? ${y.text} : ${x.text})`, (s) => (c.value(s) ? y : x).value(s)),
      term(`(case ${x.text} when ${low}..${low + 2} then ${x.text} when 5 then 0 else ${y.text} end)`, (s) => {
        if (inRange(s)) return x.value(s);
        return x.value(s) === 5 ? 0 : y.value(s);
      }),
    ]);
  }

  private condition(depth: number): Term {
    const { random } = this;
    if (this.conditions.length > 0 && random.chance(0.3)) return random.pick(this.conditions);
    if (depth === 0 || random.chance(0.5)) {
      const [operator, compare] = random.pick(Object.entries(COMPARISONS));
      const x = this.number(random.chance(0.6) ? 0 : depth);
      const y = random.chance(0.7) ? this.constant() : this.number(0);
      return term(`(${x.text} ${operator} ${y.text})`, (s) => compare(x.value(s), y.value(s)));
    }
    const [p, q] = [this.condition(depth - 1), this.condition(depth - 1)];
    return random.pick([
      term(`(${p.text} && ${q.text})`, (s) => p.value(s) && q.value(s)),
      term(`(${p.text} || ${q.text})`, (s) => p.value(s) || q.value(s)),
      term(`(!${p.text})`, (s) => !p.value(s)),
      term(`(${p.text} != ${q.text})`, (s) => p.value(s) !== q.value(s)),
    ]);
  }

  private block(depth: number, inLoop: boolean): Statement {
    const { numbers, conditions, names } = this;
    const items = Array.from({ length: this.random.between(1, 3) }, () => this.statement(depth, inLoop));
    items.push(this.probe());
    const own = this.names.slice(names.length);
    const forget = (state: State) => Object.fromEntries(Object.entries(state).filter(([key]) => !own.includes(key)));
    Object.assign(this, { numbers, conditions, names });
    return {
      lines: () => items.flatMap((item) => item.lines()),
      run: (states, broken) => {
        const left: State[] = [];
        const after = items.reduce((before, item) => item.run(before, left), states);
        for (const state of left) broken.push(forget(state));
        return distinct(after.map(forget));
      },
    };
  }

  private probe(): Statement {
    const value = this.number(this.random.between(0, 2));
    const probe: Probe = { text: value.text, seen: new Set(), targets: [] };
    this.probes.push(probe);
    return {
      lines: () => probe.targets.map((target) => `${target} := ${value.text}`),
      run: (states) => {
        for (const state of states) probe.seen.add(value.value(state));
        return states;
      },
    };
  }

  private statement(depth: number, inLoop: boolean): Statement {
    const isProgram = this.setting === 'sequencer' || this.setting === 'test';
    const choices: (() => Statement)[] = [];
    if (this.names.length < 2) choices.push(() => this.name());
    if (this.setting === 'module' && depth === 3) choices.push(...Array<() => Statement>(4).fill(() => this.wire()));
    if (depth > 0) choices.push(...Array<() => Statement>(3).fill(() => this.branch(depth - 1, inLoop)));
    if (this.setting !== 'module') choices.push(() => ({ lines: () => ['v := spare'], run: (s) => this.anew(s, 'v') }));
    if (isProgram) choices.push(() => ({ lines: () => ['step'], run: (states) => this.pause(states) }));
    if (isProgram && depth > 0) choices.push(() => this.loop(depth - 1));
    if (inLoop) choices.push(() => this.leave());
    return choices.length > 0 ? this.random.pick(choices)() : this.probe();
  }

  /** In a test, another thread may write `v`. */
  private pause(states: State[]) {
    const after =
      this.setting === 'test' ? this.anew(states, 'v') : states.map((state) => ({ ...state, old: state.v }));
    return this.anew(this.anew(after, 'a'), 'b');
  }

  private name(): Statement {
    this.nameCount++;
    const name = `k${this.nameCount}`;
    this.names = [...this.names, name];
    const kind = this.random.pick(['numbers', 'conditions'] as const);
    const value = kind === 'numbers' ? this.number(1) : this.condition(1);
    this[kind] = [...this[kind], term(name, (state) => state[name])];
    return {
      lines: () => [`${name} = ${value.text}`],
      run: (states) => states.map((state) => ({ ...state, [name]: value.value(state) })),
    };
  }

  /** A condition on a declared wire, which a second connection may override. */
  private wire(): Statement {
    this.nameCount++;
    const name = `k${this.nameCount}`;
    const [first, second] = [this.condition(1), this.condition(0)];
    const when = this.random.pick([term('false', () => false), term('true', () => true), this.condition(0)]);
    this.conditions = [...this.conditions, term(name, (state) => state[name])];
    return {
      lines: () => [`wire ${name}: Bool = ${first.text}`, `${name} := ${second.text} if ${when.text}`],
      run: (states) => states.map((state) => ({ ...state, [name]: (when.value(state) ? second : first).value(state) })),
    };
  }

  private leave(): Statement {
    const condition = this.condition(1);
    return {
      lines: () => [`break if ${condition.text}`],
      run: (states, broken) => {
        for (const state of states.filter(condition.value)) broken.push(state);
        return states.filter((state) => !condition.value(state));
      },
    };
  }

  private branch(depth: number, inLoop: boolean): Statement {
    const { random } = this;
    const [p, q, subject, low] = [this.condition(2), this.condition(1), this.number(0), random.between(-2, 3)];
    const forms: [Term[], string?][] = [
      [[term(`if ${p.text}`, p.value)]],
      [[term(`unless ${p.text}`, (s) => !p.value(s))]],
      [[term(`if ${p.text}`, p.value), term(`elsif ${q.text}`, q.value)]],
      [
        [
          term(`when ${low + 1}, 4`, (s) => [low + 1, 4].includes(subject.value(s))),
          term(`when ${low}...${low + 3}`, (s) => subject.value(s) >= low && subject.value(s) < low + 3),
        ],
        `case ${subject.text}`,
      ],
    ];
    const [tests, head = ''] = random.pick(forms);
    const arms = [...tests, term('else', () => true)].map((test) => ({ test, body: this.block(depth, inLoop) }));
    return {
      lines: () => [head, ...arms.flatMap(({ test, body }) => [test.text, ...body.lines()]), 'end'],
      run: (states, broken) => {
        const taken = states.map((state) => arms.findIndex(({ test }) => test.value(state)));
        const entering = (arm: number) => states.filter((_, index) => taken[index] === arm);
        return distinct(arms.flatMap(({ body }, arm) => body.run(entering(arm), broken)));
      },
    };
  }

  private loop(depth: number): Statement {
    const condition = this.condition(1);
    const body = this.block(depth, true);
    return {
      lines: () => [`while ${condition.text}`, ...body.lines(), 'step', 'end'],
      run: (states) => {
        const left: State[] = [];
        let reached: State[] = [];
        for (let all = distinct(states); all.length > reached.length;) {
          const fresh = all.slice(reached.length).filter(condition.value);
          reached = all;
          all = distinct([...all, ...this.pause(body.run(fresh, left))]);
        }
        return distinct([...left, ...reached.filter((state) => !condition.value(state))]);
      },
    };
  }
}
