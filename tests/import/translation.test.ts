import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compile } from '../../runtime/compile.js';
import { passTests, sound } from '../support/hdl.js';
import { LONG, scratchFolder, testWith } from '../support/tools.js';
import { agreeWithIcarus, caseFile } from './icarus.js';

const IMAGE = { path: 'images/words.image', text: '// four words\n1f 2e\n3d 4c\n' };

for (const name of ['operators', 'processes', 'memories', 'printing', 'buses', 'selects', 'arrays', 'overhangs']) {
  testWith(['iverilog', 'vvp'], `translated ${name} agree with Icarus`, () => {
    const { warnings, unknown, printed } = agreeWithIcarus([caseFile(`${name}.v`), IMAGE]);
    expect({ warnings, unknown }).toEqual({ warnings: '', unknown: [] });
    expect(printed.length > 0).toBe(name === 'printing');
  });
}

testWith(['iverilog', 'vvp'], 'translated latches and asynchronous loads agree with Icarus', () => {
  const { warnings, unknown } = agreeWithIcarus([caseFile('latches.v')]);
  expect(unknown).toEqual([]);
  expect(warnings.match(/^\S+ warning.*/gm)).toEqual([
    expect.stringMatching(/^latches.v:17:3: .* follows its asynchronous inputs/),
    expect.stringMatching(/^latches.v:18:3: .* follows its asynchronous inputs/),
  ]);
});

test('a read outside an array that Yosys splits, or outside a row, is unknown', LONG, async () => {
  const source = `module lookup(input clk, input [2:0] a, output [3:0] word, net, inner, output [1:0] part, output reg [3:0] called);
    reg [3:0] words [0:3], grid [0:1][0:1];
    wire [3:0] nets [0:1];
    assign nets[0] = 5, nets[1] = 6;
    always @(posedge clk) begin words[0] = 1; words[1] = 2; words[2] = 3; words[3] = 4; end
    always @(posedge clk) begin grid[0][0] <= 7; grid[0][1] <= 8; grid[1][0] <= 9; grid[1][1] <= 10; end
    function [3:0] at(input [2:0] i); at = words[i]; endfunction
    always @* called = at(a) | words[0] & 0;
    assign word = words[a], part = words[a][1:0];
    assign net = nets[a], inner = grid[0][a];
  endmodule`;
  const text = `require "lookup.v"
    test "reads" do
      dut = lookup.new
      for a in [1, 2, 5]
        dut.a := a
        puts "#{dut.word} #{dut.part} #{dut.called} #{dut.net} #{dut.inner}"
      end
    end`;
  const path = join(scratchFolder([{ path: 'lookup.v', text: source }]), 'a.hdl');
  const printed = await passTests(sound(compile(path, { text, fourState: true })), { fourState: true });
  expect(printed).toBe('2 2 2 6 8\n3 3 3 x x\nx x x x x\n');
});
