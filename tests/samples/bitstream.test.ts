import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { hdlc } from '../support/command.js';
import { ROOT, run, scratchFolder, testWith } from '../support/tools.js';

const TOOLS = ['yosys', 'nextpnr-ice40', 'icepack', 'iceunpack', 'icebox_vlog', 'iverilog'];
const CELL_MODELS = join(ROOT, 'node_modules/@yowasp/yosys/gen/share/ice40/cells_sim.v');

/** The breakout board's pins, apart from hdlc's own list of them. */
const LEDS = ['C3', 'B3', 'C4', 'C5', 'A1', 'A2', 'B4', 'B5'];
const PINS = {
  clk: 'J3',
  rx: 'B10',
  tx: 'B12',
  trapped: 'R15',
  ...Object.fromEntries(LEDS.map((pin, bit) => [`led${bit}`, pin])),
};

/** A terminal at 115,200 baud. It has no reset to give. */
const BENCH = String.raw`
module bench;
  localparam BIT = 2 * 104;
  localparam [8 * 5 - 1:0] TYPED = "6*7\nq";
  reg clk = 0, rx = 1;
  wire tx, trapped;
  wire [7:0] leds;
  chip dut (.clk(clk), .rx(rx), .tx(tx), .trapped(trapped), ${LEDS.map((_, bit) => `.led${bit}(leds[${bit}])`).join(', ')});
  always #1 clk = !clk;

  integer i, j, k;
  reg [9:0] frame;
  reg [7:0] heard;
  initial begin
    #(4 * BIT);
    for (i = 4; i >= 0; i = i - 1) begin
      frame = {1'b1, TYPED[8 * i +: 8], 1'b0};
      for (j = 0; j < 10; j = j + 1) #BIT rx = frame[j];
    end
    #(50 * BIT) $display("leds %0d, trapped %0d", leds, trapped);
    $finish;
  end
  initial #(4 * BIT) forever begin
    @(negedge tx) #(BIT / 2);
    for (k = 0; k < 8; k = k + 1) #BIT heard[k] = tx;
    #BIT $write("%c", heard);
  end
endmodule
`;

testWith(TOOLS, 'the netlist that comes back from the bitstream of the RISC-V system runs its C program', () => {
  const pins = Object.entries(PINS).map(([name, pin]) => `set_io ${name} ${pin}\n`);
  const folder = scratchFolder([
    { path: 'bench.v', text: BENCH },
    { path: 'board.pcf', text: pins.join('') },
  ]);
  const built = hdlc(folder, '--board', 'hx8k_breakout', '--format', 'json', join(ROOT, 'samples/rv32i/soc.hdl'));
  const { status, diagnostics, board } = JSON.parse(built.stdout);
  expect({ status, diagnostics }).toEqual({ status: 0, diagnostics: [] });
  expect(board.clocks).toMatchObject([{ name: 'clk', targetMhz: 12, met: true }]);
  expect(board.memories.map(({ became }) => became)).toEqual(['block RAM', 'block RAM', 'block RAM']);
  // 4 KB is eight blocks, each of the register file's two read ports takes two, and the serial queue one.
  expect(board.resources).toContainEqual({ name: 'block RAMs', used: 13, available: 32 });

  const succeed = (command: string, ...args: string[]) => {
    const { status, stdout, stderr } = run(command, args, folder);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  succeed('iceunpack', board.bitstream, 'back.asc');
  writeFileSync(join(folder, 'chip.v'), succeed('icebox_vlog', '-s', '-d', 'ct256', '-p', 'board.pcf', 'back.asc'));
  succeed('iverilog', '-DNO_ICE40_DEFAULT_ASSIGNMENTS', '-s', 'bench', '-o', 'bench', 'bench.v', 'chip.v', CELL_MODELS);
  expect(succeed('vvp', '-n', 'bench')).toBe('= 42\nleds 1, trapped 0\n');
});
