import { cpSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { emit } from '../../compiler/emit.js';
import { compileFile, compileText, passTests, sound } from '../support/hdl.js';
import { ROOT, run, scratchFolder, testWith } from '../support/tools.js';

const FOLDER = join(ROOT, 'samples/rv32i');
const PROGRAMS = join(FOLDER, 'programs');

const named = (extension: string) => readdirSync(PROGRAMS).filter((name) => name.endsWith(extension));
const argumentsFor = (image: string) => `"programs/${image}", ram_size: ${image === 'instructions.hex' ? 16384 : 4096}`;

/** What the program prints, then a line in the form that rv32i-bench.v ends with. */
function simulate(image: string) {
  const text = `
    require "rv32i"
    test "run" do
      dut = Rv32i(${argumentsFor(image)}).new
      var cycles: UInt(32) = 0
      while !dut.halted
        step
        cycles := cycles + 1
      end
      puts "exit #{dut.exit_code} after #{cycles} cycles"
    end`;
  return passTests(compileText(text, {}, join(FOLDER, 'run.hdl')));
}

const consoleText = (printed: string) => printed.replace(/exit 0 after \d+ cycles\n$/, '');

function succeed(command: string, args: string[], folder: string) {
  const result = run(command, args, folder);
  expect(result.status, result.stderr).toBe(0);
  return result;
}

function copyOfSources() {
  const folder = scratchFolder();
  cpSync(PROGRAMS, folder, { recursive: true, filter: (path) => !/\.(hex|host)$/.test(path) });
  return folder;
}

async function verilogFolder(image: string) {
  const { design } = sound(compileFile('samples/rv32i/rv32i.hdl', { parameters: argumentsFor(image) }));
  const files = await emit(design!, 'verilog');
  return { folder: scratchFolder(files), sources: files.map(({ path }) => path).filter((path) => path.endsWith('.v')) };
}

testWith(['make', 'riscv64-unknown-elf-gcc'], 'the images are what their sources build', () => {
  const folder = copyOfSources();
  succeed('make', [], folder);
  expect(readdirSync(folder).filter((name) => name.endsWith('.hex'))).toEqual(named('.hex'));
  for (const image of named('.hex')) {
    expect(readFileSync(join(folder, image), 'utf8'), image).toBe(readFileSync(join(PROGRAMS, image), 'utf8'));
  }
});

// calculator.c needs an input, so soc.hdl tests it.
for (const program of ['hello', 'sort', 'benchmark']) {
  testWith(['make', 'cc'], `${program}.c prints what it prints on the host`, async () => {
    const folder = copyOfSources();
    succeed('make', [`${program}.host`], folder);
    const { stdout } = succeed(join(folder, `${program}.host`), [], folder);
    expect(stdout).not.toBe('');
    expect(consoleText(await simulate(`${program}.hex`))).toBe(stdout);
  });
}

for (const image of ['hello.hex', 'sort.hex', 'instructions.hex']) {
  testWith(['iverilog', 'vvp'], `${image} prints the same text in the same cycles under Icarus`, async () => {
    const { folder, sources } = await verilogFolder(image);
    succeed('iverilog', ['-g2005', '-o', 'bench', join(import.meta.dirname, 'rv32i-bench.v'), ...sources], folder);
    const { stdout, stderr } = succeed('vvp', ['-n', 'bench'], folder);
    const printed = await simulate(image);
    expect(stdout).toBe(printed);
    expect(stderr).toBe(consoleText(printed));
  });
}
