/** Random nests of choices, with the counts that a plain interpreter gets. It shares no code with the compiler. */
import { Random } from '../../support/random.js';

type Values = Record<string, number>;
/** Runs for one cycle. A sequencer's statements yield at each pause. */
type Action = (now: Values, next: Values) => Iterable<void>;
type Style = 'module' | 'sequencer' | 'verilog';

const INPUTS = ['a', 'b'];
const REGISTERS = ['p', 'q'];

class Writer {
  readonly lines: string[] = [];
  /** By line, and by `line,arm`. */
  readonly statements = new Map<number, number>();
  readonly branches = new Map<string, number>();

  constructor(
    private readonly random: Random,
    private readonly style: Style,
  ) {}

  block(depth: number): Action {
    const actions = Array.from({ length: this.random.between(1, 2) }, () => this.statement(depth));
    return function* (now, next) {
      for (const action of actions) yield* action(now, next);
    };
  }

  private write(hdl: string, verilog = hdl) {
    return this.lines.push(this.style === 'verilog' ? verilog : hdl);
  }

  private statement(depth: number): Action {
    const line = this.lines.length + 1;
    const forms = [() => this.connection(line), () => this.chain(line, depth - 1), () => this.table(line, depth - 1)];
    const pauses = this.style === 'sequencer' && this.random.chance(0.2);
    const action = pauses ? this.pause() : forms[depth > 0 ? this.random.between(0, 2) : 0]();
    this.statements.set(line, 0);
    return (now, next) => {
      this.statements.set(line, this.statements.get(line)! + 1);
      return action(now, next);
    };
  }

  private pause(): Action {
    this.write('step');
    return () => [undefined];
  }

  /** Some are always or never true, so that passes can remove their arms. */
  private condition() {
    const [name, bound] = [this.random.pick([...INPUTS, ...REGISTERS]), this.random.between(0, 8)];
    return { text: `${name} < ${bound}`, holds: (now: Values) => now[name] < bound };
  }

  private arms(line: number, count: number) {
    for (let arm = 0; arm < count; arm++) this.branches.set(`${line},${arm}`, 0);
    return (arm: number) => {
      this.branches.set(`${line},${arm}`, this.branches.get(`${line},${arm}`)! + 1);
      return arm;
    };
  }

  private connection(line: number): Action {
    const [target, left, right] = [REGISTERS, INPUTS, INPUTS].map((names) => this.random.pick(names));
    const condition = this.style !== 'verilog' && this.random.chance(0.4) ? this.condition() : undefined;
    const take = condition && this.arms(line, 2);
    this.write(`${target} := ${condition ? `${condition.text} ? ${right} : ` : ''}${left}`, `${target} <= ${left};`);
    return (now, next) => {
      next[target] = now[take?.(condition!.holds(now) ? 0 : 1) === 0 ? right : left];
      return [];
    };
  }

  private otherwise(verilog: string, depth: number) {
    if (this.random.chance(0.5)) return undefined;
    this.write('else', verilog);
    return this.block(depth);
  }

  private chain(line: number, depth: number): Action {
    const arms = Array.from({ length: this.random.between(1, 3) }, (_, index) => {
      const { text, holds } = this.condition();
      this.write(`${index ? 'elsif' : 'if'} ${text}`, `${index ? 'end else ' : ''}if (${text}) begin`);
      return { holds, body: this.block(depth) };
    });
    const otherwise = this.otherwise('end else begin', depth);
    this.write('end');
    return this.choice(line, arms, otherwise);
  }

  private table(line: number, depth: number): Action {
    const name = this.random.pick([...INPUTS, ...REGISTERS]);
    this.write(`case ${name}`, `case (${name})`);
    const arms = Array.from({ length: this.random.between(1, 3) }, (_, index) => {
      const values = [2 * index, 2 * index + 1].slice(this.random.between(0, 1));
      this.write(`when ${values.join(', ')}`, `${index ? 'end ' : ''}${values.join(', ')}: begin`);
      return { holds: (now: Values) => values.includes(now[name]), body: this.block(depth) };
    });
    const otherwise = this.otherwise('end default: begin', depth);
    this.write('end', 'end endcase');
    return this.choice(line, arms, otherwise);
  }

  private choice(line: number, arms: { holds(now: Values): boolean; body: Action }[], otherwise?: Action): Action {
    const take = this.arms(line, arms.length + 1);
    return (now, next) => {
      const found = arms.findIndex(({ holds }) => holds(now));
      return (arms[take(found < 0 ? arms.length : found)]?.body ?? otherwise)?.(now, next) ?? [];
    };
  }
}

const HEADS = {
  module: ['module Main', 'input a, b: UInt(3)', 'output reg p, q: UInt(3) = 0'],
  sequencer: ['module Main', 'input a, b: UInt(3)', 'output reg p, q: UInt(3) = 0', 'sequencer do', 'loop do'],
  verilog: [
    'module Main(input clk, input [2:0] a, b, output reg [2:0] p = 0, output reg [2:0] q = 0);',
    'always @(posedge clk) begin',
  ],
};
const TAILS = { module: ['end'], sequencer: ['step', 'end', 'end', 'end'], verilog: ['end', 'endmodule'] };

/** A design, a test of it, and what that must count on the lines after the head. */
export function randomCounts(seed: number, style: Style, longCycles?: number) {
  const random = new Random(`counts ${seed}`);
  const writer = new Writer(random, style);
  writer.lines.push(...HEADS[style]);
  const body = writer.block(3);
  const state: Values = { a: 0, b: 0, p: 0, q: 0 };
  function* cycles() {
    for (;;) {
      yield* body(style === 'sequencer' ? state : { ...state }, state);
      yield;
    }
  }
  const run = cycles();
  // Verilog knows nothing of the test's reset, so that edge is like any other.
  if (style === 'verilog') run.next();
  const toggles = Object.fromEntries(Object.keys(state).map((name) => [name, { rose: 0, fell: 0, last: 0 }]));
  const sample = () => {
    for (const [name, bits] of Object.entries(toggles)) {
      bits.rose |= state[name] & ~bits.last;
      bits.fell |= ~state[name] & bits.last;
      bits.last = state[name];
    }
  };
  const apply = (a: number, b: number) => {
    Object.assign(state, { a, b });
    sample();
    run.next();
    return `expect dut.p == ${state.p} && dut.q == ${state.q}`;
  };
  const short = () =>
    Array.from({ length: random.between(2, 24) }, () => {
      const [a, b] = [random.between(0, 7), random.between(0, 7)];
      return `dut.a := ${a}; dut.b := ${b}; step; ${apply(a, b)}`;
    });
  // The inputs' high bits wake late, so some points are first reached when others are long complete.
  const long = (length: number) => [
    `for i in 0...${length}`,
    'dut.a := (i * i >> 3) & (i >> 10) & 7; dut.b := (i * 5 >> 2) & (i >> 9) & 7; step\nend',
    Array.from({ length }, (_, i) => apply(((i * i) >> 3) & (i >> 10) & 7, ((i * 5) >> 2) & (i >> 9) & 7)).at(-1),
  ];
  const steps = longCycles ? long(longCycles) : short();
  sample();
  return {
    design: `${[...writer.lines, ...TAILS[style]].join('\n')}\n`,
    test: `test "counts" do\ndut = Main.new\n${steps.join('\n')}\nend\n`,
    statements: writer.statements,
    branches: writer.branches,
    toggles: Object.entries(toggles).map(([name, { rose, fell }]) => `${name} ${rose} ${fell}`),
  };
}
