import { expect } from 'vitest';
import { emit } from '../../compiler/emit.js';
import { compileText, sound } from '../support/hdl.js';
import { run, scratchFolder, testWith } from '../support/tools.js';

const ADDRESSED = `
  input at, to: UInt(8)
  input x: UInt(16)
  input put: Bool
  output y: UInt(16) = 0
  ram.waddr.write(to, x) { nil } if put
  ram.raddr.read(at) { |word| y := word }`;

const CASES: [definition: string, blocks: number, user?: string, family?: string][] = [
  ['Fifo(UInt(16), 256)', 1],
  ['Fifo(UInt(16), 200)', 1],
  ['Stack(UInt(16), 256)', 1],
  ['AsyncFifo(UInt(16), 256)', 1],
  ['DualMemory(UInt(16), 256, byte_enables: true)', 3],
  ['DualMemory(UInt(16), 250)', 1, ADDRESSED],
  ['BankedMemory(UInt(16), 256, 2)', 2, ADDRESSED],
  ['Rom(UInt(16), 256.times.map { |n| n * n })', 3],
  ['Rom(UInt(16), 300.times.map { |n| n * 77 + 1 }, force_block: true)', 6],
  ['TrueDualMemory(UInt(16), 1024, two_clocks: true)', 1, undefined, 'ecp5'],
  ['TrueDualMemory(UInt(16), 1024, two_clocks: true)', 1, undefined, 'xilinx'],
  ['TrueDualMemory(UInt(16), 1024)', 1, undefined, 'ecp5'],
  ['TrueDualMemory(Tuple(UInt(5), SInt(11)), 1000)', 1, undefined, 'ecp5'],
];

for (const [definition, blocks, user, family = 'ice40'] of CASES) {
  testWith(['yosys'], `${definition} takes ${blocks} block RAM on ${family}`, async () => {
    const top = user ? `module Top\n  ram = ${definition}.new${user}\nend` : `channel Top < ${definition}\nend`;
    const files = await emit(sound(compileText(`require "std/fifo"\nrequire "std/memory"\n${top}`)).design!, 'verilog');
    const sources = files.map(({ path }) => path).filter((path) => path.endsWith('.v'));
    const { status, stdout } = run(
      'yosys',
      ['-p', `synth_${family} -top Top -run :map_ffram; stat`, ...sources],
      scratchFolder(files),
    );
    const cells = stdout.slice(stdout.lastIndexOf('Number of cells'));
    expect(status).toBe(0);
    expect(/(?:SB_RAM40_4K|DP16KD|RAMB18E1)\s+(\d+)/.exec(cells)?.[1]).toBe(String(blocks));
    expect(cells).not.toContain('$mem');
  });
}

testWith(['yosys'], "a sequencer's reads through one port take one block RAM", async () => {
  const top = `require "std/memory"
    module Top
      input at: UInt(8)
      output reg y: UInt(16) = 0
      mem words: Vec(256, UInt(16))
      port = read_port(words)
      sequencer do
        loop do
          y := port.call(at) +% port.call(y[7..0])
          words[at] := y +% 1
        end
      end
    end`;
  const files = await emit(sound(compileText(top)).design!, 'verilog');
  const { stdout } = run('yosys', ['-p', 'synth_ice40 -top Top -run :map_ffram; stat', 'Top.v'], scratchFolder(files));
  const cells = stdout.slice(stdout.lastIndexOf('Number of cells'));
  expect(cells).toMatch(/SB_RAM40_4K\s+1\n/);
  expect(cells).not.toContain('$mem');
});
