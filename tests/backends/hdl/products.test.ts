import { expect, test } from 'vitest';
import { run, scratchFolder, testWith } from '../../support/tools.js';
import { emitted } from './emitted.js';

const around = (value: string) => `
  module Top
    input s, t: SInt(8)
    input u, v: UInt(6)
    input f: SFixed(2, 5)
    input c: Bool
    output y: SFixed(24, 10) = ${value}
  end`;

/** A value, its product in each language, and the widths of the operands. */
const PRODUCTS = [
  ['t + s * t', '= s * t;', '+ s * t', [8, 8]],
  ['t + u * v', '= u * v;', '(u * v', [6, 6]],
  ['c ? s * u : 0', "= s * $signed({1'b0, u});", 's * signed(resize(u, 7))', [8, 7]],
  ['s * -3 - u', "= s * $signed(-3'sd3);", `s * signed'("101")`, [8, 3]],
  ['u * -5 + 1', "= $signed({1'b0, u}) * $signed(-4'sd5);", 'signed(resize(u, 7)) * ', [7, 4]],
  ['f * s + f', '= f * s;', 'f * s', [7, 8]],
  ['s *% f.bits.signed', '= s * ', 's * ', [8, 7]],
] as const;

test.each(PRODUCTS)('%s multiplies its operands as they are', (value, verilog, vhdl) => {
  expect(emitted('verilog', around(value))['Top.v']).toContain(verilog);
  expect(emitted('vhdl', around(value))['Top.vhd']).toContain(vhdl);
});

testWith(['yosys'], 'Yosys reads each product at the widths of its operands', () => {
  for (const [value, , , widths] of PRODUCTS) {
    const folder = scratchFolder([{ path: 'Top.v', text: emitted('verilog', around(value))['Top.v'] }]);
    const { stdout } = run('yosys', ['-p', 'hierarchy -top Top; proc; wreduce; dump t:$mul', 'Top.v'], folder);
    const found = [...stdout.matchAll(/parameter \\[AB]_WIDTH (\d+)/g)].map(([, width]) => Number(width));
    // Yosys may exchange the operands.
    expect(found.toSorted(), value).toEqual(widths.toSorted());
  }
});

test('a sum reads a product whole and signed, unless the product may have wrapped', () => {
  const verilog = (value: string) => emitted('verilog', around(value))['Top.v'];
  expect(verilog('(s * 5 + (t << 6)).to(SInt(15))')).toMatch(
    /\[14:0\] s_times_5 = s \* 4'sd5;[^]*\$signed\(s_times_5\) \+ /,
  );
  expect(verilog('(s *% 5) + (t << 6)')).toMatch(/\[7:0\] s_times_5 = /);
});

test('products of the same operands at two widths get a wire each', () => {
  const verilog = emitted('verilog', around('(s *% t) + (s * t) + u'))['Top.v'];
  expect(verilog.match(/= s \* t;/g)).toHaveLength(2);
});
