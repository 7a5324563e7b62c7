import { expect, test } from 'vitest';
import { topOf } from '../../compiler/ir/module.js';
import { validateDesign } from '../../compiler/ir/validate.js';
import { resolvePins } from '../../compiler/lower/pins.js';
import { simulate } from '../../runtime/simulator/simulation.js';
import { compiled, outcome } from './source.js';

const PARTS = `module Pad
  inout pin: UInt(2)
  input drive: Bool
  input value: UInt(2)
  output level: UInt(2)
  pin := drive ? value : b"zz"
  level := pin
end

module Pair
  inout bus: UInt(2)
  input a, b: Bool = false
  left = Pad.new(drive: a, value: 1)
  right = Pad.new(drive: b, value: 3)
  left.pin <> bus
  right.pin <> bus
end

module Sealed
  input a, b: Bool
  pair = Pair.new(a: a, b: b)
end
`;

const bench = (body: string) =>
  outcome(`${PARTS}\ntest "t" do\n pair = Pair.new\n pad = Pad.new\n pad.pin <> pair.bus\n${body}\nend`);

test('a net is resolved across levels of instances', async () => {
  const { printed, failure } = await bench(`
    puts "#{pad.level}"
    pair.b := true
    puts "#{pad.level}"
    pair.b := false
    pad.drive := true
    pad.value := 1
    pair.a := true
    step
    puts "#{pair.right.level}"`);
  expect([failure, ...printed]).toEqual([undefined, '0', '3', '1']);
});

test('a pull gives way to any driver', async () => {
  const { printed } = await bench('pullup(pad.pin)\n puts "#{pad.level}"\n pair.a := true\n puts "#{pad.level}"');
  expect(printed).toEqual(['3', '1']);
});

test.each(['step\n pair.a := false', 'expect pad.level != 0\n pair.a := false', ''])(
  'a conflict names the drivers that disagree, before %j',
  async (ending) => {
    const { failure } = await bench(`pair.a := true\n pair.b := true\n${ending}`);
    expect(failure?.message).toMatch(/pair.left drives 01 \(case.hdl:\d+:\d+\); pair.right drives 11 /);
    expect(failure?.message).not.toContain('pad drives');
  },
);

test('handing the bus over between two statements is no conflict', async () => {
  const { failure } = await bench('pair.a := true\n step\n pair.b := true\n pair.a := false\n step');
  expect(failure).toBeUndefined();
});

test('a conflict on a net that never reaches the top is found', () => {
  const simulation = simulate(
    compiled(`${PARTS}\nmodule Top\n input a: Bool\n inner = Sealed.new(a: a, b: true)\nend`).design!,
  ).eval();
  expect(() => simulation.set('a', 1).eval()).toThrow(/pin inner\.pair.*inner.pair.left drives 01/);
});

test("a top's inout becomes plain ports", () => {
  const { design } = compiled(PARTS, { top: 'Pair' });
  const resolved = resolvePins(design!);
  expect(validateDesign(resolved)).toEqual([]);
  const ports = topOf(resolved).signals.flatMap(({ name, port }) => (port ? [`${port} ${name}`] : []));
  expect(ports).toEqual([
    'output bus',
    'input a',
    'input b',
    'output bus_enable',
    'input bus_in',
    'input bus_in_enable',
  ]);

  const simulation = simulate(design!).set({ bus_in: 2, bus_in_enable: 3 });
  expect([simulation.get('left.level'), simulation.get('bus_enable')]).toEqual([2, 0]);
  simulation.set({ bus_in_enable: 0, a: 1 });
  expect([simulation.get('bus'), simulation.get('bus_enable')]).toEqual([1, 3]);
  expect(() => simulation.set('bus_in_enable', 2).eval()).toThrow('the outside drives 10 under the mask 10;');
});
