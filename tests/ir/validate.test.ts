import { expect, test } from 'vitest';
import { assign } from '../../compiler/ir/body.js';
import { binary, constant, ref, unary } from '../../compiler/ir/build.js';
import { Evaluator } from '../../compiler/ir/evaluator.js';
import { spellPath } from '../../compiler/ir/names.js';
import { printDesign } from '../../compiler/ir/print.js';
import { validateDesign } from '../../compiler/ir/validate.js';
import { prune } from '../../compiler/lower/prune.js';
import { Pipeline } from '../../compiler/pipeline.js';
import { randomDesign } from '../lower/random-ir.js';
import { Random } from '../support/random.js';
import { LONG } from '../support/tools.js';

const [a, y, r] = ['a', 'y', 'r'].map((name) => ref({ name, width: 4 }));
const bit = ref({ name: 'clk', width: 1 });
const comb = (...body) => ({ kind: 'combinational', body });

function sample() {
  const ports = () => [
    { name: 'a', width: 4, kind: 'wire', port: 'input' },
    { name: 'y', width: 4, kind: 'wire', port: 'output' },
  ];
  const child = {
    name: 'Child',
    signals: ports(),
    memories: [],
    instances: [],
    processes: [comb(assign('y', a))],
    enums: [],
  };
  const top = {
    name: 'Top',
    signals: [
      ...ports(),
      { name: 'r', width: 4, kind: 'register' },
      { name: 'clk', width: 1, kind: 'wire', port: 'input' },
    ],
    memories: [{ name: 'm', width: 4, depth: 4 }],
    instances: [
      { name: 'i', module: 'Child', inputs: [{ port: 'a', value: r }], outputs: [{ port: 'y', signal: 'y' }] },
    ],
    processes: [{ kind: 'clocked', clock: 'clk', edge: 'rise', onReset: [], body: [assign('r', a)] }],
    enums: [],
  };
  return { child, top, design: { top: 'Top', modules: [child, top] } };
}

const repeat = (count, start, grow) => Array.from({ length: count }).reduce(grow, start);
const drive =
  (value) =>
  ({ child }) =>
    Object.assign(child, { processes: [comb(assign('y', value))] });
const branch = (body, otherwise) => ({ kind: 'if', arms: [{ condition: unary('orr', a), body }], otherwise });

test('a sound design has no problems', () => {
  expect(validateDesign(sample().design)).toEqual([]);
});

test.each([
  ['modules[1].signals[0].width: expected an integer', ({ top }) => Object.assign(top.signals[0], { width: 0 })],
  ['modules[1].signals[0].widht: this field is not known', ({ top }) => Object.assign(top.signals[0], { widht: 4 })],
  ['modules[1].name: expected a name', ({ top }) => Object.assign(top, { name: '../x' })],
  [
    'modules[1].memories[0].name: the name `r` is used twice',
    ({ top }) => Object.assign(top.memories[0], { name: 'r' }),
  ],
  [
    'modules[1].memories[0].init[1]: this does not fit',
    ({ top }) => Object.assign(top.memories[0], { init: [1n, 16n] }),
  ],
  ['top: there is no module `Gone`', ({ design }) => Object.assign(design, { top: 'Gone' })],
  [
    'instances[0].module: no module `Top` comes before',
    ({ top }) => Object.assign(top.instances[0], { module: 'Top' }),
  ],
  ['instances[0]: `a` is not connected', ({ top }) => Object.assign(top.instances[0], { inputs: [] })],
  ['signals[1]: nothing drives `y`', ({ top }) => Object.assign(top.instances[0], { outputs: [] })],
  ['body[0]: `y` has another driver', ({ top }) => top.processes.push(comb(assign('y', a)))],
  ['body[0]: `a` is not a wire that this module may drive', ({ top }) => top.processes.push(comb(assign('a', r)))],
  [
    'modules[1].signals[1]: `y` depends on itself',
    ({ top }) => Object.assign(top.instances[0].inputs[0], { value: y }),
  ],
  [
    '`r` has no reset value',
    ({ top }) => Object.assign(top.processes[0], { reset: { signal: 'clk', active: 'high', async: false } }),
  ],
  ['clock: `a` has a width of 4, where 1 is needed', ({ top }) => Object.assign(top.processes[0], { clock: 'a' })],
  ['value.name: there is no signal `clk`', drive(bit)],
  ['value: `add` of width 4 has arguments of width 4, 2', drive(binary('add', a, constant(2, 1)))],
  ['value: this reaches past the 4 bits of `y`', drive(constant(5, 1))],
  ['value.label: no enum member `E.x`', drive({ ...constant(4, 1), label: { enum: 'E', member: 'x' } })],
  ['both drives and reads `y`', drive(y)],
  [
    'does not drive every bit of `y`',
    ({ child }) => Object.assign(child, { processes: [comb(branch([assign('y', a)], []))] }),
  ],
  ['is more than 200 deep', drive(repeat(250, a, (inner) => unary('not', inner)))],
  ['nested too deeply', drive(repeat(100_000, a, (inner) => unary('not', inner)))],
  ['occurs twice', drive(repeat(8, a, (inner) => binary('add', inner, inner)))],
  [
    'too many parts are shared',
    ({ child }) =>
      Object.assign(child, { processes: [comb(...repeat(60, [assign('y', a)], (body) => [branch(body, body)]))] }),
  ],
  ['holds itself', ({ child }) => child.processes[0].body.push(branch(child.processes[0].body, []))],
])('finds: %s', (expected, damage) => {
  const parts = sample();
  damage(parts);
  const [first] = validateDesign(parts.design);
  expect(`${spellPath(first.path)}: ${first.message}`).toContain(expected);
});

test('a design with one value changed is either refused or safe to use', LONG, () => {
  const strays = [
    undefined,
    null,
    0,
    1,
    3,
    -1,
    1.5,
    2n,
    -2n,
    '',
    's2',
    'clk',
    'words',
    '__proto__',
    'add',
    'input',
    true,
    [],
    {},
  ];
  let refused = 0;
  for (let seed = 0; seed < 10; seed++) {
    const random = new Random(seed);
    const design = structuredClone(new Pipeline({ optimise: true, keepUnknowns: false }).design(randomDesign(random)));
    const places = [];
    const collect = (holder) => {
      for (const key of Object.keys(holder)) {
        places.push([holder, key]);
        if (typeof holder[key] === 'object') collect(holder[key]);
      }
    };
    collect(design);
    for (let trial = 0; trial < 30; trial++) {
      const [holder, key] = random.pick(places);
      const original = holder[key];
      holder[key] = random.pick(strays);
      if (validateDesign(design).length > 0) refused++;
      else expect(() => [printDesign(prune(design)), new Evaluator(design).settle()]).not.toThrow();
      holder[key] = original;
    }
  }
  expect(refused).toBeGreaterThan(200);
});
