import { cpSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { emit } from '../../compiler/emit.js';
import { compileFile, sound } from '../support/hdl.js';
import { ROOT, run, scratchFolder, testWith } from '../support/tools.js';

const TOOLS = ['make', 'yosys', 'nextpnr-ice40', 'icepack'];
/** Every bitstream of an iCE40 HX1K has this size. */
const BITSTREAM_BYTES = 32_220;

testWith(TOOLS, 'the commands in the index take the blinker to a bitstream', async () => {
  const { design } = sound(compileFile('samples/blinker/blinker.hdl'));
  const verilog = await emit(design!, 'verilog');
  const folder = scratchFolder(verilog.map(({ path, text }) => ({ path: join('out', path), text })));
  for (const name of ['Makefile', 'blinker.hdl', 'icestick.pcf']) {
    cpSync(join(ROOT, 'samples/blinker', name), join(folder, name));
  }

  const commands = run('make', ['--dry-run', '--no-print-directory'], folder).stdout;
  expect(readFileSync(join(ROOT, 'samples/README.md'), 'utf8')).toContain(`\`\`\`sh\n${commands}\`\`\``);

  // The Verilog is there already, so the first command has nothing to do.
  const { status, stderr } = run('make', ['HDLC=true'], folder);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(statSync(join(folder, 'out/blinker.bin')).size).toBe(BITSTREAM_BYTES);
  const { cells } = JSON.parse(readFileSync(join(folder, 'out/blinker.json'), 'utf8')).modules.Blinker;
  const flipFlops = Object.values<{ type: string }>(cells).filter(({ type }) => type.startsWith('SB_DFF'));
  expect(flipFlops.length, '23 bits count to six million, and one is the LED').toBe(24);
});
