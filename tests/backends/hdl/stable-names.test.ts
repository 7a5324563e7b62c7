import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { emit } from '../../../compiler/emit.js';
import { simulate } from '../../../runtime/simulator/simulation.js';
import { compileText, sound } from '../../support/hdl.js';
import { Random } from '../../support/random.js';
import { testEachSeed } from '../../support/seeds.js';
import { ROOT } from '../../support/tools.js';

const designOf = (text: string) => sound(compileText(text)).design!;

/** The lines of code, without comments, alignment, or the source's line numbers in messages. */
async function codeOf(text: string, target: 'verilog' | 'vhdl') {
  const files = await emit(designOf(text), target);
  const lines = files.flatMap((file) => file.text.split('\n'));
  const bare = lines.map((line) => line.replace(/(^| )(\/\/|--) ?.*/, '').replace(/\.hdl:\d+/, ''));
  return bare.map((line) => line.trim().replace(/\s+/g, ' ')).filter(Boolean);
}

function namesOf(text: string) {
  return designOf(text).modules.flatMap(({ name, signals, memories, instances, enums }) => [
    name,
    ...[...signals, ...memories].map((item) => `${name}.${item.name}: ${item.width}`),
    ...instances.map((item) => `${name}.${item.name}: ${item.module}`),
    ...enums.flatMap((each) => each.members.map((member) => `${name}.${each.name}.${member.name}`)),
  ]);
}

const SAMPLES = ['gcd', 'run_length', 'fibonacci', 'spi_master', 'uart', 'i2c', 'sieve', 'reverse_string'];

testEachSeed('comments and blank lines change no code: seed %i', { quick: 3, all: 24 }, async (seed) => {
  const random = new Random(seed);
  const whole = readFileSync(join(ROOT, `samples/${SAMPLES[seed % SAMPLES.length]}.hdl`), 'utf8');
  const text = whole.slice(0, whole.search(/^(test|formal) /m));
  const edited = text.replace(/\n/g, () =>
    random.chance(0.3) ? random.pick(['\n\n', '\n# note\n', ' # note\n']) : '\n',
  );
  for (const target of ['verilog', 'vhdl'] as const)
    expect(await codeOf(edited, target)).toEqual(await codeOf(text, target));
});

const PARTS = `require "std/fifo"
module Scale(by, offset: 0)
  input a: UInt(8)
  output reg y: UInt(8) = 0
  y := a *% by +% offset
end
module Apply(f)
  input a: UInt(8)
  output y: UInt(8)
  y := f.call(a)
end
module Table(words)
  input a: UInt(8)
  output y: UInt(8)
  y := words[a]
end
`;

/** Each drives `@y` from `@a` and `@go`, and shares nothing with the others. */
const PIECES = [
  (n: number) => `@unit = Scale(${n}).new(a: @a)\n@y := @unit.y`,
  (n: number) => `@unit = Scale(3, offset: ${n}).new(a: @a)\n@y := @unit.y`,
  (n: number) => `@unit = Apply(lambda { |v| v ^ ${n} }).new(a: @a)\n@y := @unit.y`,
  (n: number) => `@unit = Table((0...20).map { |k| k * ${n} + 100 }).new(a: @a)\n@y := @unit.y`,
  (n: number) => `@y := delay(@go ? (@a + ${n})[8..1] : @a)`,
  (n: number) => `@y := case @a\nwhen 1 then ${n}\nwhen 2 then 7\nelse @a\nend ^ @a`,
  () => 'reg @r: Vec(3, UInt(8))\n@r[@a[1..0]] := @a if @go\n@y := @r[@a[3..2]] +% @r[@a[5..4]]',
  () => 'mem @m: Vec(4, UInt(8))\n@m[@a[1..0]] := @a if @go\n@y := @m.read(@a[3..2])',
  () => '@y := 3.times.map { |k| @s = Scale(k + 20).new(a: @a); @s.y }.reduce(:^)',
  () => '@q = Fifo(UInt(8), 2).new\nreg @r: UInt(8) = 0\n@q.write(@a) { @r := 1 }\n@q.read { |v| @r := v }\n@y := @r',
  (n: number) =>
    `reg @r: UInt(8) = 0\n@y := @r\n@job = sequencer(@go) do\nwhile @r != @a\n@r := @r +% ${n}\nstep if @r[0]\n@r := @r ^ (@a + @r)[8..1]\nend\nstep 5\n@r := 0\nend`,
];

testEachSeed('adding a part renames nothing in the others: seed %i', { quick: 6, all: 200 }, (seed) => {
  const random = new Random(seed);
  const piece = (tag: string) => {
    const body = random.pick(PIECES)(random.between(2, 6));
    return `input @a: UInt(8)\ninput @go: Bool\noutput @y: UInt(8)\n${body}\n`.replaceAll('@', `${tag}_`);
  };
  const source = (pieces: string[]) => `${PARTS}module Top\n${pieces.join('')}end\n`;
  const before = [...'pqrs'].map(piece);
  const after = [...'tuvw'].reduce((all, tag) => all.toSpliced(random.between(0, all.length), 0, piece(tag)), before);
  const kept = new Set(namesOf(source(after)));
  expect(namesOf(source(before)).filter((name) => !kept.has(name))).toEqual([]);
  // A name that is numbered across parts could pass to another part, and still be there.
  const own = /^Top\.(.*_)?[p-w]_|^Top\.(clk|rst):|^(?!Top\.)/;
  expect([...kept].filter((name) => !own.test(name))).toEqual([]);
});

test.each(['verilog', 'vhdl'] as const)(
  'in %s, a new use of an operand renames no intermediate value',
  async (target) => {
    const source = (first: string) => `module Top
    input a, b, c: UInt(8)
    output x, y: UInt(17) = 0
    mem m: Vec(200, UInt(8))
    m[a] := b
    ${first}
    y := a * b + m[c][7..2] + (a + b)[5..2]
  end`;
    const edited = await codeOf(source('x := a * c + m[b][7..2] + (a + c)[5..2]'), target);
    const before = await codeOf(source(''), target);
    expect(before.join()).toMatch(/m_at_c/);
    expect(before.filter((line) => !edited.includes(line) && !/^(assign )?x <?=/.test(line))).toEqual([]);
  },
);

test('a new pause leaves the other states their names', () => {
  const states = (extra: string) => {
    const body = `x := 1\nstep\n${extra}y := 2\nwhile !ready\nstep\nend\nstep 3\nx := 0\nstep`;
    const text = `module Top\ninput ready: Bool\noutput reg x, y, z: UInt(2) = 0\nsequencer do\n${body}\nend\nend`;
    return designOf(text).modules[0].stateMachines![0].states.map(({ name }) => name);
  };
  expect(states('')).toEqual(['start', 'set_y', 'wait_ready', 'set_x', 'finish', 'done']);
  expect(states('z := 1\nstep\n')).toEqual(states('').toSpliced(1, 0, 'set_z'));
});

test.each([
  ['Part', 'Part'],
  ['Part(4, kind: :fast)', 'Part'],
  ['Part(-5)', 'Part_m5_fast'],
  ['Part(kind: UInt(3))', 'Part_4_UInt3'],
  ['Part([1, 2], kind: [3])', expect.stringMatching(/^Part_[0-9a-f]{6}$/)],
])('%s has one name, alone and beside others that build the same hardware', (definition, name) => {
  const nameBeside = (others: string[]) => {
    const instances = [...others, definition].map(
      (each, index) => `u${index} = ${each}.new\ny[${index}] := u${index}.y\n`,
    );
    const top = `module Top\noutput y: UInt(${instances.length})\n${instances.join('')}end`;
    const { modules } = designOf(`module Part(n = 4, kind: :fast)\noutput y: Bool\ny := true\nend\n${top}`);
    return modules.at(-1)!.instances.at(-1)!.module;
  };
  expect(nameBeside([])).toEqual(name);
  expect(nameBeside(['Part(9)', 'Part(4)', 'Part([1], kind: [2, 3])'])).toBe(nameBeside([]));
});

const INVERTER = 'module Not\ninput a: Bool\noutput y: Bool\ny := !a\nend\n';
const instancesOf = (body: string) =>
  designOf(`${INVERTER}module Top\ninput a: Bool\noutput y: Bool\n${body}\nend`).modules[1].instances.map(
    ({ name }) => name,
  );

test.each([
  ['2.times { stage = Not.new(a: a); y := stage.y }', 'stage_0 stage_1'],
  ['for i in 5..6\nstage = Not.new(a: a)\ny := stage.y\nend', 'stage_0 stage_1'],
  ['4.times { |i| next if i.even?; stage = Not.new(a: a); y := stage.y }', 'stage_1 stage_3'],
  ['2.times { |i| (i + 1).times { cell = Not.new(a: a); y := cell.y } }', 'cell_0_0 cell_1_0 cell_1_1'],
  ['2.times { row = 2.times.map { Not.new(a: a) }; y := row[1].y }', 'row_0_0 row_0_1 row_1_0 row_1_1'],
  ['2.times { domain(reset: nil) { stage = Not.new(a: a); y := stage.y } }', 'stage_0 stage_1'],
  ['2.times { y := Not.new(a: a).y }', 'not_0 not_1'],
  ['3.times { |i| next if i != 1; only = Not.new(a: a); y := only.y }', 'only'],
  ['2.times { y := Not.new(a: a).y }\nnot_0 = Not.new(a: a)', 'not_0_1 not_1 not_0'],
])('a loop numbers what it makes by its pass: %s', (body, names) => {
  expect(instancesOf(body).join(' ')).toBe(names);
});

test('an unnamed instance gives way to a name from the source', () => {
  expect(instancesOf('first = Not.new(a: a).y\nnot_1 = Not.new(a: first)\ny := Not.new(a: not_1.y).y')).toEqual([
    'not',
    'not_1',
    'not_2',
  ]);
  expect(instancesOf('y := Not.new(a: Not.new(a: a).y).y\nnot_1 = Not.new(a: a)')).toEqual(['not', 'not_2', 'not_1']);
});

test('a simulation also takes the names that 0.1.0 gave to what loops make', () => {
  const source = `module Part
    input a: UInt(8)
    output y: UInt(8) = a
  end
  module Top
    output y: UInt(8)
    3.times { |i| next if i == 0; stage = Part.new(a: i); y := stage.y }
    2.times { |i| 2.times { |k| wire cell: Vec(2, UInt(8)) = [9, 10 * i + k]; y := cell[0] } }
    2.times { |i| y := Part.new(a: 20 + i).y }
  end`;
  const simulation = simulate(designOf(source));
  const old = {
    'stage.y': 1,
    'stage_1.y': 2,
    'cell[1]': 0,
    'cell_2[1]': 10,
    cell_3_1: 11,
    'part.y': 20,
    'part_1.y': 21,
  };
  const now = { 'stage_2.y': 2, 'cell_0_1[1]': 1, 'cell_1_0[1]': 10, 'cell_1_1[1]': 11, 'part_0.y': 20 };
  for (const [name, value] of Object.entries({ ...old, ...now })) expect(simulation.get(name), name).toBe(value);
});
