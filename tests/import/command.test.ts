import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { runTool } from '../../runtime/import/index.js';
import { hdlc } from '../support/command.js';
import { LONG, scratchFolder, testWith } from '../support/tools.js';
import { caseFile, PROJECT } from './icarus.js';

test('a Verilog file is an input, whose inner signals are in its waveform', () => {
  const folder = scratchFolder([caseFile('tally.v')]);
  expect(hdlc(folder, '--sim', '--c', '--vhdl', '--svg', 'tally.v').status).toBe(0);
  const written = readdirSync(join(folder, 'out'));
  expect(written).toEqual(expect.arrayContaining(['tally.c', 'tally.vhd', 'tally.svg', 'tally.html']));
  expect(readFileSync(join(folder, 'out/tally.vcd'), 'utf8')).toMatch(/\$var reg 8 \S+ total/);
});

test('a changed include, image or macro is read afresh', LONG, () => {
  const folder = scratchFolder(PROJECT);
  const failures = (start: number) =>
    hdlc(folder, '--test', '-D', `START=${start}`, 'project.hdl').stderr.match(/expect dut\.\w+/g);
  expect(failures(5)).toBeNull();
  expect(failures(4)).toContain('expect dut.count');
  writeFileSync(join(folder, 'first.hex'), '11 23\n');
  expect(failures(5)).toContain('expect dut.timer');
  writeFileSync(join(folder, 'include/widths.vh'), '`define STEP 1\n');
  expect(failures(5)).toContain('expect dut.count');
});

testWith(['iverilog', 'verilator', 'ghdl', 'cc', 'python3'], 'the original and every translation agree', () => {
  const words = ['--test', '--engine', 'c', '--crosscheck', '-D', 'START=5', '--filter', 'counts', 'project.hdl'];
  const { status, stderr } = hdlc(scratchFolder(PROJECT), ...words);
  expect({ status, stderr }).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('agreed: iverilog, verilator, ghdl, c, python'),
  });
});

test('a tool runs once for equal jobs, in a folder of the cache that it leaves no trace in', () => {
  const cache = scratchFolder();
  vi.stubEnv('XDG_CACHE_HOME', cache);
  const script = 'console.log(process.cwd(), fs.readFileSync("a/b.v", "utf8")); fs.writeFileSync("left", "")';
  const run = (text: string) =>
    runTool({ tool: 'yosys', program: process.execPath, args: ['-e', script], files: { 'a/b.v': text }, seconds: 60 })
      .stdout;
  try {
    const first = run('one');
    expect(first).toMatch(/hdlc.yosys-\w+ one\n$/);
    expect(run('one')).toBe(first);
    expect(run('two')).toMatch(/ two\n$/);
    expect(readdirSync(join(cache, 'hdlc'))).toEqual(['verilog']);
    for (const name of readdirSync(join(cache, 'hdlc/verilog')))
      writeFileSync(join(cache, 'hdlc/verilog', name), '{"std');
    expect(run('one')).toMatch(/ one\n$/);
  } finally {
    vi.unstubAllEnvs();
  }
});

testWith(['iverilog'], 'an include and an image above the source’s folder are crosschecked', () => {
  const verilog = `\`include "../common/outer.vh"
    module rom(input [1:0] a, output [\`WIDTH-1:0] y);
      reg [\`WIDTH-1:0] words[0:3];
      initial $readmemh("../common/rom.hex", words);
      assign y = words[a];
    endmodule`;
  const folder = scratchFolder([
    { path: 'rtl/rom.v', text: verilog },
    { path: 'common/outer.vh', text: '`include "../common/inner.vh"\n' },
    { path: 'common/inner.vh', text: '`define WIDTH 4\n' },
    { path: 'common/rom.hex', text: '9 a b c\n' },
    { path: 'a.hdl', text: 'require "rtl/rom.v"\ntest "reads" do\n d = rom.new(a: 2)\n expect d.y == 11\nend' },
  ]);
  expect(hdlc(folder, '--crosscheck=iverilog', 'a.hdl').stderr).toContain('agreed: iverilog');
});

testWith(['iverilog'], 'the original’s own x is not a mismatch, and an ignored delay that matters is', () => {
  const verilog = `module pick(input clk, input [1:0] k, output [3:0] y, output reg late = 0);
    assign y = k == 3 ? 4'bx : k;
    always @(posedge clk) late <= #(\`DELAY) k[0];
  endmodule`;
  const source =
    'require "pick.v" # allow: translation\ntest "picks" do\n d = pick.new(k: 1)\n step\n d.k := 3\n step\nend';
  const folder = scratchFolder([
    { path: 'pick.v', text: verilog },
    { path: 'a.hdl', text: source },
  ]);
  const replay = (delay: number) => hdlc(folder, '--crosscheck=iverilog', '-D', `DELAY=${delay}`, 'a.hdl').stderr;
  expect(replay(1)).toContain('agreed: iverilog');
  expect(replay(100_000)).toContain('d.late is 0x0');
});
