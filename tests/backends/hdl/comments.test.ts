import { expect, test } from 'vitest';
import { emitVerilog } from '../../../compiler/backends/verilog/index.js';
import { emitVhdl } from '../../../compiler/backends/vhdl/index.js';
import { emitYaml } from '../../../compiler/backends/yaml/emit.js';
import { loadYaml } from '../../../compiler/backends/yaml/load.js';
import { prune } from '../../../compiler/lower/prune.js';
import { compileFile, sound } from '../../support/hdl.js';
import { Random } from '../../support/random.js';
import { testWith } from '../../support/tools.js';
import { designOf, emitted } from './emitted.js';
import { VERILOG_LINTERS, lintVerilog, lintVhdl } from './lint.js';

const design = prune(sound(compileFile('tests/backends/hdl/cases/comments.hdl')).design!);
const textOf = (emit: typeof emitVerilog | typeof emitVhdl) =>
  emit(design)
    .map(({ text }) => text)
    .join('')
    .replace(/\s+/g, ' ');

test.each([
  'Do not edit. // Copyright: the leading comment.',
  'backslash \\. module Inverter',
  'op, // on a port, in µs … or ms',
  '// Above a port, // on two lines. input wire [1:0] mode',
  'seen; // on a register',
  '[0:1]; // on a memory',
  '// On an instance. Inverter inverter',
  "// on an arm 8'h0a: y = 16'h1021;",
  "// Above an arm. 8'b00001100:",
  "// on the last arm default: y = 16'o000017;",
  "// Above a condition. if (count == 32'd50000000)",
  '// on a later condition // inside it else if',
  '// For Mode_off, and any unused code: // on the last member default:',
  "Mode_slow = 2'd0; // on a member",
  "Mode_fast = 2'd1; // Above a member.",
  "seen <= 4'b0101;",
  "level < 8'sh10",
])('the Verilog has %s', (text) => expect(textOf(emitVerilog)).toContain(text));

test.each([
  '-- Copyright: the leading comment.',
  'backslash \\. entity Inverter',
  '-- on a port, in <U+00B5>s <U+2026> or ms op',
  '-- On an instance. inverter :',
  '-- on an arm when x"0a" => y <= x"1021";',
  '"00"; -- on a member',
  'then -- on a later condition',
])('the VHDL has %s', (text) => expect(textOf(emitVhdl)).toContain(text));

test("SystemVerilog's package has the comments of members", () => {
  expect(emitVerilog(design, { systemVerilog: true })[0].text).toMatch(/Mode_slow = 2'd0, +\/\/ on a member/);
});

test('the comment of a loop goes once, to the first thing inside it', () => {
  const text = emitted(
    'verilog',
    `module Not\ninput a: Bool\noutput y: Bool = !a\nend
    module M
      input a: UInt(2)
      output y, z: Vec(2, Bool)
      # Swap them.
      for i in 0..1 # both
        y[i] := a[1 - i] # one
      end
      2.times do |i| # a gate for each
        gate = Not.new(a: a[i])
        z[i] := gate.y
      end
    end`,
  )['M.v'].replace(/\s+/g, ' ');
  expect(text).toContain('// Swap them. // both // one assign y_0 = a[1]; assign y_1');
  expect(text).toContain('// a gate for each Not gate_0');
  expect(text.match(/both|a gate/g)).toHaveLength(2);
});

test('comments and radixes survive YAML', () => {
  expect(emitVerilog(loadYaml(emitYaml(design)[0]))).toEqual(emitVerilog(design));
});

test('no comment is a directive, and `allow:` is left out', () => {
  for (const text of [textOf(emitVerilog), textOf(emitVhdl)])
    expect(text).not.toMatch(/(\/\/|--) (synopsys|pragma|verilator|synthesis)|translate_off|full_case|allow:|0; \/\*/);
});

// prettier-ignore
const WORDS = [
  'synopsys', 'synthesis', 'Verilator', 'verilator', 'pragma', 'psl', 'translate_off', 'lint_off', '*/', '/*', '//', '--',
  '\\', '"', '`endif', '`define', '(*', '\f', '\v', '\x85', '\u2028', '…', 'endmodule', 'end;', 'x'.repeat(130),
];

function withRandomComments(seed: number) {
  const random = new Random(seed);
  const comment = () => ` # ${Array.from({ length: random.between(1, 4) }, () => random.pick(WORDS)).join(' ')}\n`;
  const ports = Array.from(
    { length: 40 },
    (_, bit) => `output y${bit}: Bool\nif a\ny${bit} := b\nelse\ny${bit} := c\nend\n`,
  );
  const source = `\n\nmodule M\ninput a, b, c: Bool\n${ports.join('')}end\n`;
  return { source, commented: source.replace(/\n/g, comment) };
}

test('whatever a comment holds, the code around it is the same', () => {
  const { source, commented } = withRandomComments(0);
  for (const language of ['verilog', 'vhdl'] as const) {
    const [plain, noisy] = [source, commented].map((each) => Object.values(emitted(language, each)).join(''));
    const code = (text: string) => text.replace(/(\/\/|--).*/g, '').replace(/\s+/g, ' ');
    expect(code(noisy)).toBe(code(plain));
    expect(noisy).not.toMatch(/\\$|[\f\v\x85]/m);
  }
});

testWith([...VERILOG_LINTERS, 'ghdl'], 'no tool acts on a comment', () => {
  for (const each of [design, designOf(withRandomComments(1).commented)])
    expect(lintVerilog(each) + lintVhdl(each)).toBe('');
});
