import { expect, test } from 'vitest';
import { validateDesign } from '../../../compiler/ir/validate.js';
import { withFourStates } from '../../../compiler/lower/four-state/index.js';
import { runCycles, runTest } from '../../../runtime/simulator/run.js';
import { MemoryFile } from '../../../runtime/waveform/memory-file.js';
import { Vcd } from '../../../runtime/waveform/vcd.js';
import { compileFile, compileText, hdlFiles, sound } from '../../support/hdl.js';
import { compiled, outcome } from '../source.js';

const PARTS = `module Cell
  input load: Bool
  input d: UInt(8)
  output reg q: UInt(8)
  q := d if load
end

module Parts
  input load_a, load_b, write, vague, drive: Bool
  input address: UInt(2)
  output sum, masked, word, chosen, agreed: UInt(8)
  inout pin: Bool
  mem ram: Vec(3, UInt(8))
  a = Cell.new(load: load_a, d: 1)
  b = Cell.new(load: load_b, d: 2)
  reg later: UInt(8) = 0
  later := a.q + b.q
  sum := later
  masked := a.q & 0x0f
  ram[address] := b.q if write
  word := ram[address]
  chosen := 5
  chosen := dont_care if vague
  agreed := 0x31
  agreed := 0x71 if a.q == 3
  pin := drive ? b.q[0] : b"z"
end
`;

const bench = (body: string, options = {}) =>
  outcome(`${PARTS}\ntest "t" do\n dut = Parts.new\n${body}\nend`, { fourState: true, ...options });

test.each([
  ['step\n expect dut.sum == 3', 'the register dut.a.q (case.hdl:4:'],
  ['dut.load_a := true\n step 2\n expect dut.sum == 3', 'the register dut.b.q (case.hdl:4:'],
  ['expect dut.word == 0', 'a word of the memory dut.ram (case.hdl:13:'],
  ['dut.write := true\n step\n expect dut.word == 0', 'the register dut.b.q'],
  ['expect dut.ram[1] == 0', 'the memory dut.ram'],
  ['dut.vague := true\n expect dut.chosen == 0', '`dont_care`, `x` or `z` in dut (case.hdl:23:'],
  ['expect !dut.pin', 'which floats'],
  ['dut.drive := true\n expect !dut.pin', 'the register dut.b.q'],
  ['wait_until dut.a.q == 1', 'that a condition is known failed; an unknown comes from the register dut.a.q'],
  ['dut.load_a := b"x"\n step\n expect dut.a.q == 1', '`dont_care`, `x` or `z` (case.hdl:31:'],
])('%j is traced to %s', async (body, cause) => {
  expect((await bench(body)).failure?.message).toContain(cause);
});

test('known bits stay known, and all is known once it is written', async () => {
  const { failure, printed } = await bench(`
    puts "#{dut.masked.bin} #{dut.masked.hex} #{dut.masked} #{dut.agreed.bin} #{dut.pin.bin}"
    expect dut.masked != 0x10
    dut.address := 3
    expect dut.word == 0
    dut.load_a := true
    dut.load_b := true
    dut.address := 1
    dut.write := true
    dut.drive := true
    step 2
    expect dut.sum == 3 && dut.word == 2 && !dut.pin`);
  expect([failure, ...printed]).toEqual([undefined, '0000xxxx 0x x 0x110001 z']);
});

test('a failure with no unknown reads as it does with two states', async () => {
  const [two, four] = await Promise.all(
    [false, true].map((fourState) => bench('expect dut.chosen == 4', { fourState })),
  );
  expect(two.failure).toBeDefined();
  expect(four.failure).toMatchObject({
    message: two.failure!.message,
    values: two.failure!.values,
    at: two.failure!.at,
  });
});

test('an unknown in an assert fails, also in the condition around it', async () => {
  const text = (line: string) =>
    `module M\n input d: Bool\n output reg r: Bool\n r := r ^ d\n ${line}\nend\ntest "t" do\n dut = M.new\n step\nend`;
  const failureOf = async (line: string) => (await outcome(text(line), { fourState: true })).failure?.message;
  expect(await failureOf('assert !r')).toContain('the register dut.r');
  expect(await failureOf('assert d if r')).toContain('the register dut.r');
  expect(await failureOf('assert !d if r')).toBeUndefined();
});

test.each([
  ['', /^the clock dut\.\w+ is unknown, which comes from the register dut.half/],
  [' = false', /^$/],
])('a divided clock declared with %j', async (reset, message) => {
  const text = `module M
    reg half: Bool${reset}
    half := !half
    domain(clock: half.as(Clock), reset: nil)
    output reg count: UInt(4), init: 0
    count := count + 1
  end
  test "t" do
    dut = M.new
    step 4
    expect dut.count == 2
  end`;
  expect((await outcome(text, { fourState: true })).failure?.message ?? '').toMatch(message);
});

test.each([
  ['reg a: Bool\n m[a] := 3', 'the register dut.a'],
  ['reg a: Bool\n m[a] := 3 if a', 'the register dut.a'],
  ['reg a: Bool\n m[0] := 3 if a', 'the register dut.a'],
  ['reg a: Bool = false\n m[a] := 3 if a', 'passes'],
])('after %j a word that had contents is traced to %s', async (lines, cause) => {
  const text = `module M\n mem m: Vec(2, UInt(2)) = [1, 2]\n ${lines}\nend\ntest "t" do\n dut = M.new\n step\n expect dut.m[0] == 1\nend`;
  expect((await outcome(text, { fourState: true })).failure?.message ?? 'passes').toContain(cause);
});

test('a design with no reset can be clocked', async () => {
  const { design } = compiled('module M\n output reg r: Bool, init: false\n r := !r\nend', { fourState: true });
  expect(await runCycles(design!, 3, { fourState: true })).toMatchObject({ status: 'passed', cycles: 3 });
});

test('waveforms show x and z, and none of the rails', async () => {
  const file = new MemoryFile();
  await bench('dut.load_a := true\n step', { dump: new Vcd(file) });
  const vcd = file.bytes.toString();
  const values = (name: string) => {
    const code = new RegExp(`\\$var \\w+ \\d+ (\\S+) ${name} `).exec(vcd)![1];
    return vcd
      .split('\n')
      .flatMap((line) => (/^(b\S+ |[01xz])(.*)$/.exec(line)?.[2] === code ? [line.slice(0, -code.length).trim()] : []));
  };
  expect(values('masked').map((value) => value.replace(/^b0*/, ''))).toEqual(['xxxx', '1']);
  expect(values('pin')).toEqual(['z']);
  expect(vcd).not.toMatch(/unknown|origin|rail/);
});

const CASES = ['core', 'types', 'channels'].flatMap((folder) => hdlFiles(`tests/conformance/${folder}`));

test.each(CASES)('%s gives valid rails, and fails only for an unknown', async (path) => {
  for (const each of sound(compileFile(path, { fourState: true })).tests) {
    // Only the simulator knows a merging write, and an asynchronous reset to a value that is not constant.
    const problems = validateDesign(withFourStates(each).test.design);
    expect(problems.filter(({ path }) => !/\.(merge|anyBits|onReset\.\d+)$/.test(path.join('.')))).toEqual([]);
    expect((await runTest(each, { fourState: true })).failure?.message ?? 'comes from').toContain('comes from');
  }
});

test.each([
  ['rise', 10, 0, 'xx11'],
  ['rise', 10, 1, '0111'],
  ['rise', 14, 0, '0111'],
  ['fall', 10, 0, '1011'],
])('two clocks that write one word at once leave it unknown (%s, %i ns, word %i)', async (edge, period, word, bits) => {
  const source = `module Both
  input other: Clock
  mem m: Vec(2, UInt(4)) = [0]
  m[0] := 0b0111
  domain(clock: other, edge: :${edge}, reset: nil) { m[${word}] := 0b1011 }
  output y: UInt(4) = m[0]
end
test "t" do
  dut = Both.new(other: clock(period: ${period}.ns))
  step 2
  wait 8.ns
  puts dut.y.bin
end`;
  const printed: string[] = [];
  const [only] = sound(compileText(source, { fourState: true })).tests;
  await runTest(only, { fourState: true, onPrint: ({ text }) => printed.push(text) });
  expect(printed).toEqual([bits]);
});
