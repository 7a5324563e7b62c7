import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cEngine } from '../../runtime/simulator/c/engine.js';
import { runTest } from '../../runtime/simulator/run.js';
import { compileFile, compileText, messagesOf, passTests, sound } from '../support/hdl.js';
import { LONG, scratchFolder, testWith } from '../support/tools.js';

test('the manager and the memory agree with each other, and with the checker', LONG, async () => {
  const compilation = sound(compileFile('tests/stdlib/cases/axi.hdl'));
  expect(messagesOf(compilation)).toBe('');
  for (const each of compilation.tests) {
    const built = {};
    for (let seed = 1; seed <= 3; seed++) {
      const { failure, warnings } = await runTest(each, { seed, built });
      expect({ failure, warnings }, `${each.name}, seed ${seed}`).toEqual({});
    }
  }
});

testWith(['cc'], 'a driver takes the same cycles on both engines', async () => {
  const [packets] = sound(compileFile('stdlib/tests/axi_stream.hdl')).tests;
  expect(await runTest(packets, { engine: cEngine() })).toEqual(await runTest(packets));
});

const driving = (line: string) => `require "std/axi"
test "t", max_cycles: 50 do
  wire bus: Axi4(12, 32, 1)
  manager = axi4_manager(bus)
  ${line}
end`;

test.each([
  ['manager.write(2, [1, 2, 3, 4, 5, 6], burst: AXI_WRAP)', 'a WRAP burst needs'],
  ['manager.read(0, 4, size: 3)', 'wider than the bus'],
  ['manager.read(4095, 2)', 'past the last address'],
  ['manager.write(0, [1], enables: [true, true])', 'one element for each byte'],
  ['axi4_manager(bus, stall: 30); step 2', 'less than 1'],
])('`%s` fails at its own line', LONG, async (line, words) => {
  const { failure } = await runTest(sound(compileText(driving(line))).tests[0]);
  expect(failure).toMatchObject({ message: expect.stringContaining(words), at: { file: 'test.hdl' } });
});

const VERILOG = `module pair (input [1:0] S_TVALID, output [1:0] S_TREADY, input [31:0] S_TDATA, input [1:0] S_TLAST,
  output [1:0] m_tvalid, input [1:0] m_tready, output [31:0] m_tdata, output [1:0] m_tlast);
  assign {m_tvalid, m_tdata, m_tlast} = {S_TVALID, ~S_TDATA[31:16], S_TDATA[15:0], S_TLAST};
  assign S_TREADY = m_tready;
endmodule`;

test("Verilog's flat ports are a bundle, by lanes and in either case", LONG, async () => {
  const source = `require "std/checkers"
    require "pair.v"
    test "t" do
      core = pair.new
      from = axi_stream_ports(core, "s_", lane: 1)
      to = axi_stream_ports(core, "m_", lane: 1)
      check_axi_stream(from)
      check_axi_stream(to)
      fork { from.send([1, 2, 3, 4]) }
      got = to.receive
      expect got.size == 4 && got.last == 0xfb
    end`;
  const folder = scratchFolder([{ path: 'pair.v', text: VERILOG }]);
  await passTests(compileText(source, {}, join(folder, 'top.hdl')));
});

const FLAT = `require "std/axi_stream"
module Flat
  input s_tvalid: Bool
  input s_tdata: UInt(16)
  output s_tready: Bool = true
  output m_tvalid: Bool = s_tvalid
  output m_tdata: UInt(16) = s_tdata + 1
  input m_tready: Bool
  input x_tvalid, x_tready, y_tvalid: Bool = false
  input x_tdata, y_tdata: UInt(8) = 0
end`;

test('flat ports join each other and bundles, and a missing port has its default', async () => {
  await passTests(
    compileText(`${FLAT}
    module Chain
      input in: AxiStream(16)
      output out: AxiStream(16)
      first, second = Flat.new, Flat.new
      in <> axi_stream_ports(first, "s_")
      axi_stream_ports(first, "m_") <> axi_stream_ports(second, "s_")
      out <> axi_stream_ports(second, "m_")
    end
    test "t" do
      chain = Chain.new
      last = Flat.new
      chain.out <> axi_stream_ports(last, "s_")
      out = axi_stream_ports(last, "m_")
      chain.in.tdata := 7
      expect out.tdata == 10 && out.tkeep == 3 && out.tlast && chain.out.tkeep == 3
      step
      kept = delay(out)
      chain.in.tdata := 8
      step
      expect kept.tdata == 10 && out.tdata == 11
    end`),
  );
});

test.each([
  ['axi_stream_ports(flat, "z_")', 'no port `z_tvalid`'],
  ['axi_stream_ports(flat, "y_")', 'no port `y_tready`'],
  ['axi_stream_ports(flat, "x_")', '`x_tready` goes the wrong way'],
  ['axi_stream_ports(flat, "s_", type: AxiStream(8))', '`s_tdata` has a width of 16'],
  ['axi_stream_ports(flat, "s_", lane: 1)', 'the lanes 0 to 0'],
  ['axi_stream_ports(Flat, "s_")', 'an instance'],
])('`%s` is refused', LONG, (call, words) => {
  const { diagnostics } = compileText(`${FLAT}\ntest "t" do\nflat = Flat.new\n_ = ${call}\nend`);
  expect(diagnostics.at(-1)).toMatchObject({ message: expect.stringContaining(words), span: { line: 14 } });
});

test("a user's own names hide the library's, which goes on using its own", async () => {
  await passTests(
    compileText(`require "std/checkers"
    bundle Axi4
      x: Bool
    end
    def stable(x) = x + 1
    def _was(x) = x
    test "t" do
      var a: Bool = true
      expect stable(Axi4.width) == 2 && !rose(a)
    end`),
  );
});
