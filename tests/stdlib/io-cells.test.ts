import { readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { emit } from '../../compiler/emit.js';
import { crosscheck } from '../../runtime/crosscheck/index.js';
import { CACHE, disagreements } from '../runtime/crosscheck/support.js';
import { compileText, messagesOf, passTests, sound } from '../support/hdl.js';
import { LONG, ROOT, run, scratchFolder, testWith } from '../support/tools.js';

const testsOf = (family: string) =>
  readFileSync(join(ROOT, 'stdlib/tests/ice40.hdl'), 'utf8').replace('"std/ice40"', `"std/${family}"`);

test("the ECP5's cells pass the tests of the iCE40's", LONG, async () => {
  const compilation = compileText(testsOf('ecp5'));
  expect(messagesOf(compilation)).toBe('');
  await passTests(compilation);
});

test.each(['ice40', 'ecp5'])('the cells of std/%s have no unknown state', LONG, async (family) => {
  await passTests(compileText(testsOf(family), { fourState: true }), { fourState: true });
});

/** Some modules of Yosys's models of a family. */
function yosysModels(family: string, names: string[]) {
  const yosys = realpathSync(run('sh', ['-c', 'command -v yosys']).stdout.trim());
  const read = (file: string) => readFileSync(join(yosys, '../../share/yosys', family, file), 'utf8');
  const text = read('cells_sim.v') + (family === 'ecp5' ? read('cells_ff.vh') : '');
  return names.map((name) => new RegExp(`^module ${name}\\b[^]*?endmodule`, 'm').exec(text)![0]).join('\n');
}

const MODELS = {
  // The chip's registers start at zero, and those of this model do not.
  ice40: () =>
    yosysModels('ice40', ['SB_IO'])
      .replace('`ICE40_DEFAULT_ASSIGNMENT_1', '')
      .replaceAll(/\b(d(in|out)_q_[01]|outena_q)(?=,|;\s+(reg|\/\/ IO))/g, '$1 = 0'),
  ecp5: () => yosysModels('ecp5', ['TRELLIS_IO', 'TRELLIS_FF', 'IFS1P3DX', 'OFS1P3DX', 'OFS1P3BX']),
};

const STIMULUS = `
module Cells
  input value, outside: UInt(2)
  input enable: Bool
  inout bus: UInt(4)
  output pins: UInt(4)
  output seen: UInt(10)

  plain = Tristate(2).new(pin: bus[1..0], value: value, enable: enable)
  late = RegisteredTristate(2).new(pin: bus[3..2], value: value, enable: enable)
  pullup(bus)
  RegisteredOutput(2).new(pin: pins[1..0], value: value)
  DdrOutput(2).new(pin: pins[3..2], rise: value, fall: outside)
  both = DdrInput(2).new(pin: outside)
  seen := cat(plain.level, late.level, RegisteredInput(2).new(pin: outside).level, both.rise, both.fall)
end

test "inputs change in both halves of each cycle" do
  dut = Cells.new
  wait 2.ns
  for _ in 0...200
    [dut.value, dut.outside, dut.enable] := [random(UInt(2)), random(UInt(2)), random(Bool)]
    wait 5.ns
  end
end`;

for (const [family, models] of Object.entries(MODELS)) {
  testWith(['yosys', 'iverilog'], `the models of std/${family} agree with those of Yosys`, async () => {
    const [bench] = sound(compileText(`require "std/${family}"${STIMULUS}`)).tests;
    const text = models();
    const modules = bench.design.modules.map((module) =>
      text.includes(`module ${module.external?.name}`)
        ? { ...module, external: { ...module.external!, verilog: { text } } }
        : module,
    );
    const results = await crosscheck([{ ...bench, design: { ...bench.design, modules } }], ['iverilog'], {
      cache: CACHE,
    });
    expect(disagreements(results)).toEqual([]);
    // Yosys has no behaviour for the ECP5's DDR cells.
    const unjudged = JSON.stringify(results).match(/\w+(?=` has no Verilog source)/g) ?? [];
    expect([...new Set(unjudged)].sort()).toEqual(family === 'ecp5' ? ['IDDRX1F', 'ODDRX1F'] : []);
  });
}

const CHIP = `
module Chip
  inout bus: UInt(3)
  input ins: UInt(2)
  output outs: UInt(2)
  input value, enable: Bool
  output seen: UInt(5)

  pll = Pll(from_hz: 12_000_000, to_hz: 60_000_000).new
  plain = Tristate(pull_up: true).new(pin: bus[0], value: value, enable: enable)
  late = RegisteredTristate.new(pin: bus[1], value: value, enable: enable)
  bus[2] := enable ? value : b"z"
  sampled = RegisteredInput.new(pin: ins[0])
  held = RegisteredOutput.new(pin: outs[0], value: value)
  domain(clock: pll.out) do
    from = DdrInput.new(pin: ins[1])
    to = DdrOutput.new(pin: outs[1], rise: from.fall, fall: from.rise)
  end
  seen := cat(plain.level, late.level, sampled.level, bus[2], pll.locked)
end`;

interface Cell {
  type: string;
  parameters: Record<string, string>;
  attributes: Record<string, string>;
  connections: Record<string, number[]>;
}

async function synthesise(family: string) {
  const files = await emit(sound(compileText(`require "std/${family}"${CHIP}`)).design!, 'verilog');
  const folder = scratchFolder(files);
  const sources = files.map(({ path }) => path).filter((path) => path.endsWith('.v'));
  const { status, stderr } = run(
    'yosys',
    ['-q', '-p', `synth_${family} -top Chip -json chip.json`, ...sources],
    folder,
  );
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const chip = JSON.parse(readFileSync(join(folder, 'chip.json'), 'utf8')).modules.Chip;
  const cells = Object.values<Cell>(chip.cells);
  const pins: number[] = [...chip.ports.bus.bits.slice(0, 2), ...chip.ports.ins.bits, ...chip.ports.outs.bits];
  // Each of the top's pins must meet its cell, and nothing else.
  const onPins = pins.map((bit) => cells.filter(({ connections }) => Object.values(connections).flat().includes(bit)));
  expect(onPins.map(({ length }) => length)).toEqual(pins.map(() => 1));
  return { folder, onPins: onPins.flat(), ofType: (name: string) => cells.filter(({ type }) => type === name) };
}

testWith(['yosys', 'nextpnr-ice40'], 'the cells of std/ice40 synthesise, and nextpnr places them', async () => {
  const { folder, onPins, ofType } = await synthesise('ice40');
  const modes = onPins.map(({ type, parameters }) => `${type} ${parameters.PIN_TYPE} ${parameters.PULLUP}`);
  expect(modes).toEqual(
    ['101001 1', '110100 0', '000000 0', '000000 0', '010101 0', '010001 0'].map((mode) => `SB_IO ${mode}`),
  );
  expect(ofType('SB_PLL40_CORE')[0].parameters).toMatchObject({ DIVR: '0000', DIVF: '1001111', DIVQ: '100' });
  const { status, stderr } = run('nextpnr-ice40', ['--hx1k', '--package', 'tq144', '--json', 'chip.json'], folder);
  expect(status, stderr).toBe(0);
});

testWith(['yosys'], 'the cells of std/ecp5 synthesise', async () => {
  const { onPins, ofType } = await synthesise('ecp5');
  const modes = onPins.map(({ type, parameters, attributes }) => `${type} ${parameters.DIR} ${attributes.PULLMODE}`);
  const wanted = ['BIDIR UP', 'BIDIR NONE', 'INPUT NONE', 'INPUT NONE', 'OUTPUT NONE', 'OUTPUT NONE'];
  expect(modes).toEqual(wanted.map((mode) => `TRELLIS_IO ${mode}`));
  expect(['EHXPLLL', 'IDDRX1F', 'ODDRX1F'].map((type) => ofType(type).length)).toEqual([1, 1, 1]);
  expect(ofType('TRELLIS_FF').filter(({ attributes }) => attributes.syn_useioff)).toHaveLength(5);
});
