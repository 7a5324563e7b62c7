import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hdlc } from '../support/command.js';
import { LONG, scratchFolder } from '../support/tools.js';

const FILES = [{ path: 'a.hdl', text: 'module Top\n  output reg led: Bool = true\n  led := !led\nend\n' }];

test('--constraints with a board writes RTL that resets itself, and no bitstream', LONG, () => {
  const folder = scratchFolder(FILES);
  expect(hdlc(folder, '--constraints', '--board', 'icestick', '--prefix', 'x_', 'a.hdl').status).toBe(0);
  const written = readdirSync(join(folder, 'out'))
    .filter((name) => !name.endsWith('.f'))
    .sort();
  expect(written).toEqual(['lpf', 'pcf', 'sdc', 'v', 'xdc'].map((kind) => `x_Top.${kind}`));
  expect(readFileSync(join(folder, 'out/x_Top.v'), 'utf8')).not.toMatch(/input .* rst/);
});

test('--constraints writes nothing when a clock has no period', LONG, () => {
  const folder = scratchFolder(FILES);
  const { status, stderr } = hdlc(folder, '--vhdl', '--constraints', 'a.hdl');
  expect(status).toBe(1);
  expect(stderr).toMatch(/a\.hdl:\d.*has no period[^]*annotate clk, period: 20\.ns/);
  expect(existsSync(join(folder, 'out/Top.vhd'))).toBe(false);
});
