import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { hdlc } from '../support/command.js';
import { ROOT, scratchFolder, testWith } from '../support/tools.js';

testWith(['yosys', 'nextpnr-ice40', 'icepack'], "the DDR link is tested, then built to its PLL's frequency", () => {
  const sample = join(ROOT, 'samples/ddr_link.hdl');
  const folder = scratchFolder();
  const { status, stdout } = hdlc(folder, '--test', '--board', 'icestick', '--format', 'json', sample);
  expect(status).toBe(0);
  const { results, board } = JSON.parse(stdout);
  expect(results.map(({ status }) => status)).toEqual(['passed', 'passed']);
  expect(board.clocks).toMatchObject([
    { name: 'clk', targetMhz: 12, met: true },
    { name: 'pll.out', targetMhz: 48, met: true },
  ]);
  expect(board.resources).toContainEqual({ name: 'PLLs', used: 1, available: 1 });
  expect(statSync(join(folder, 'out/DdrLink.bin')).size).toBe(32_220);
});
