import { strict as assert } from 'node:assert';
import { assign } from '../../../compiler/ir/body.js';
import { binary, constant, ref } from '../../../compiler/ir/build.js';
import type { Design, Process, Signal } from '../../../compiler/ir/design.js';
import type { Procedure, Step, Test, Variable } from '../../../compiler/ir/program.js';
import type { Assign } from '../../../compiler/ir/statement.js';
import type { RunOptions } from '../../../runtime/simulator/options.js';
import { runTest } from '../../../runtime/simulator/run.js';
import type { Random } from '../../support/random.js';
import { RandomLogic } from '../hdl/random-expressions.js';
import { TestInterpreter } from './interpret-test.js';

const signal = (name: string, width: number, kind: Signal['kind'], port?: Signal['port']): Signal => ({
  name,
  width,
  kind,
  port,
  path: [name],
});
const CONTROLS = ['clk', 'other', 'rst'].map((name) => signal(name, 1, 'wire', 'input'));
const INPUTS = [signal('a', 8, 'wire', 'input'), signal('b', 40, 'wire', 'input')];
const OUTPUTS = [
  signal('r', 8, 'register', 'output'),
  signal('s', 40, 'register', 'output'),
  signal('w', 8, 'wire', 'output'),
];

function hardwareFor(random: Random, clocks: readonly string[]): Design {
  const [[a, b], [r, s]] = [INPUTS.map(ref), OUTPUTS.map(ref)];
  const reset = { signal: 'rst', active: 'high', async: random.chance(0.3) } as const;
  const edge = random.chance(0.2) ? 'fall' : 'rise';
  const processes: Process[] = [
    { kind: 'combinational', body: [assign('w', binary('xor', a, r))] },
    {
      kind: 'clocked',
      clock: 'clk',
      edge: 'rise',
      reset,
      onReset: [assign('r', constant(8, 3))],
      body: [assign('r', binary('add', r, a))],
    },
    { kind: 'clocked', clock: clocks.at(-1)!, edge, onReset: [], body: [assign('s', binary('sub', b, s))] },
  ];
  const signals = [...CONTROLS, ...INPUTS, ...OUTPUTS];
  return { top: 'Top', modules: [{ name: 'Top', signals, memories: [], instances: [], enums: [], processes }] };
}

/** A test that ends, with any of: threads, pulses, waits, two clocks, loops and a recursive procedure. */
export function randomTest(random: Random): Test {
  const clocks = random.chance(0.3) ? ['clk', 'other'] : ['clk'];
  const [forks, waits, pulses] = [0.5, 0.3, 0.5].map((chance) => random.chance(chance));
  const shared: Variable[] = [8, 33, 70].map((width, index) => ({ name: `v${index}`, width }));
  const counters: Variable[] = [];

  function steps(variables: Variable[], depth: number, inLoop: boolean, inProcedure: boolean): Step[] {
    const logic = new RandomLogic(random);
    logic.operands.push(...[...variables, ...OUTPUTS, ...INPUTS].map(ref));
    const inner = (loop = inLoop) => steps(variables, depth - 1, loop, inProcedure);
    const drive = () => logic.assignment(random.pick(INPUTS)) as Assign;
    const show = (): Step => {
      const values = logic.several(1, 3, () => random.pick(logic.operands));
      return {
        kind: 'print',
        text: values.flatMap((value) => [{ format: 'decimal', value, signed: false, fraction: 0 } as const, ' ']),
      };
    };
    const loop = (): Step[] => {
      const count = ref(counters[counters.push({ name: `i${counters.length}`, width: 4 }) - 1]);
      const leave: Step = {
        kind: 'if',
        arms: [{ condition: binary('eq', count, constant(4, 3)), body: [{ kind: 'break' }] }],
        otherwise: [],
      };
      const tail = [assign(count.name, binary('add', count, constant(4, 1)))];
      return [assign(count.name, constant(4, 0)), { kind: 'loop', body: [leave, ...inner(true)], tail }];
    };
    const fork = (): Step => {
      const first = counters.length;
      const body = inner(false);
      return {
        kind: 'fork',
        body,
        own: [...shared.filter(() => random.chance(0.4)), ...counters.slice(first)].map(({ name }) => name),
      };
    };
    const options: (false | (() => Step | Step[]))[] = [
      show,
      show,
      drive,
      () => logic.assignment(random.pick(variables)),
      () => logic.assignment(random.pick(variables)),
      () => ({ kind: 'pause', count: constant(1, 1), clock: random.pick(clocks) }),
      () => ({ kind: 'pause', count: logic.expr(2), clock: random.pick(clocks) }),
      pulses && (() => ({ kind: 'pulse', assign: drive(), clock: random.pick(clocks) })),
      waits && (() => ({ kind: 'wait', picoseconds: random.pick([1, 5, 10, 23]) * 1000 })),
      forks && (() => ({ kind: random.pick(['join', 'defer'] as const) })),
      inLoop && random.chance(0.3) && (() => ({ kind: random.pick(['break', 'next'] as const) })),
      random.chance(0.02) && (() => ({ kind: 'finish' })),
      !inProcedure && (() => ({ kind: 'call', callee: 'down', args: [logic.expr(2)], results: ['v1'] })),
      depth > 0 &&
        (() => ({
          kind: 'if',
          arms: logic.several(1, 3, () => ({ condition: logic.expr(1), body: inner() })),
          otherwise: inner(),
        })),
      depth > 0 && !inProcedure && loop,
      depth > 0 && !inProcedure && forks && fork,
    ];
    const usable = options.filter((option) => option !== false);
    return logic.several(depth === 3 ? 8 : 0, depth === 3 ? 12 : 4, () => random.pick(usable)()).flat();
  }

  const [level, kept] = [
    { name: 'level', width: 2 },
    { name: 'kept', width: 33 },
  ];
  const again: Step = {
    kind: 'call',
    callee: 'down',
    args: [binary('sub', ref(level), constant(2, 1))],
    results: ['v1'],
  };
  const part = () => steps([kept, ...shared], 1, false, true);
  const recurse: Step = {
    kind: 'if',
    arms: [{ condition: binary('ne', ref(level), constant(2, 0)), body: [again] }],
    otherwise: [],
  };
  const body: Step[] = [...part(), recurse, ...part(), { kind: 'return', values: [ref(kept)] }];
  const down: Procedure = {
    name: 'down',
    parameterCount: 1,
    variables: [level, kept],
    resultWidths: [33],
    depth: 4,
    body,
  };
  const main = steps(shared, 3, false, false);
  return {
    name: 'random',
    design: hardwareFor(random, clocks),
    clocks: clocks.map((name, index) => ({
      signal: name,
      picoseconds: index ? random.pick([4000, 14_000, 30_000]) : 10_000,
    })),
    reset: 'rst',
    program: { body: main, variables: [...shared, ...counters], procedures: [down], hostFunctions: [] },
    maxCycles: 1_000_000,
  };
}

/** Runs a test with and without an observer, which take different ways through time. */
export async function checkAgainstInterpreter(test: Test, options: RunOptions = {}) {
  const reference = new TestInterpreter(test);
  for (const observers of [[], [{ start() {}, instant() {} }]]) {
    const printed: string[] = [];
    const { status, cycles, time } = await runTest(test, {
      ...options,
      observers,
      onPrint: ({ text }) => printed.push(text),
    });
    assert.deepEqual(
      { printed, status, cycles, time },
      { printed: reference.printed, status: 'passed', cycles: reference.edges.get('clk'), time: reference.time },
    );
  }
}
