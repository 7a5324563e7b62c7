import { expect, test } from 'vitest';
import { emitVerilog } from '../../../compiler/backends/verilog/index.js';
import { mappedVerilog } from '../../../compiler/backends/verilog/source-map.js';
import { compileFile, compileText, sound } from '../../support/hdl.js';

const SOURCE = `module M
  input a: UInt(8) # A comment.
  output reg y: UInt(8) = 0
  mem words: Vec(4, UInt(8))
  annotate words, note: "a // b"
  words[a[1..0]] := a
  if a == 1
    y := 2
  elsif a == 3
    y := (a + words[0])[8..1]
  else
    case a
    when 4
      y := 5
    end
  end
end
`;

function mapOf(text: string) {
  const { design, sources } = sound(compileText(text));
  return mappedVerilog(design!, sources).files[0];
}

test('each line of the Verilog has the line that it came from', () => {
  const { text, places } = mapOf(SOURCE);
  const lineOf = (code: string) => places[text.split('\n').findIndex((line) => line.includes(code))]?.line;
  const codes = [
    '[7:0] a',
    '[7:0] y',
    '"a // b"',
    '<= a;',
    "== 8'd1",
    "<= 8'd2",
    "== 8'd3",
    'words[0]',
    'case',
    "8'd4:",
  ];
  expect(codes.map(lineOf)).toEqual([2, 3, 4, 6, 7, 8, 9, 10, 12, 13]);
});

test('what is connected to an instance has the line of the connection', () => {
  const source = `module Inner
  input x: UInt(8)
  output y: UInt(8)
  y := ~x
end
module Outer
  input a: UInt(8)
  output y: UInt(8)
  inner = Inner.new
  y := inner.y
  inner.x := a + 3
end
`;
  const { design, sources, watched } = compileText(source, { watchedPass: 'raw' });
  const { text, places } = mappedVerilog(design!, sources, watched).files[1];
  const lineOf = (code: string) => places[text.split('\n').findIndex((line) => line.includes(code))]?.line;
  expect(['Inner inner', "a + 8'd3", '.y'].map(lineOf)).toEqual([9, 11, 9]);
});

test('comments and blank lines change the places, and not the text', () => {
  const [plain, moved] = [SOURCE, `# More.\n\n${SOURCE.replace('A comment', 'Another')}`].map(mapOf);
  expect(moved.text).toBe(plain.text);
  expect(moved.places.map((at) => at?.line)).toEqual(plain.places.map((at) => at && at.line + 2));
});

test('the mapped Verilog is the usual one, apart from its blocks', () => {
  const { design, sources } = sound(compileFile('samples/traffic_light.hdl'));
  const words = (text: string) => text.replace(/\/\/.*|\b(begin|end)\b/g, '').replace(/\s+/g, '');
  const usual = emitVerilog(design!).filter(({ path }) => path !== 'files.f');
  expect(mappedVerilog(design!, sources).files.map(({ text }) => words(text))).toEqual(
    usual.map(({ text }) => words(text)),
  );
});
