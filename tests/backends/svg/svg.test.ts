import { expect, test } from 'vitest';
import { blockCircuit } from '../../../compiler/backends/svg/blocks.js';
import { gateCircuit } from '../../../compiler/backends/svg/gates.js';
import { emit } from '../../../compiler/emit.js';
import { byName, topOf } from '../../../compiler/ir/module.js';
import { prune } from '../../../compiler/lower/prune.js';
import { compileFile, compileText, sound } from '../../support/hdl.js';
import { LONG, run, scratchFolder, testWith } from '../../support/tools.js';

const draw = (compilation) => emit(sound(compilation).design, 'svg', { sources: compilation.sources });
const textsOf = ({ text }) => [...text.matchAll(/<text[^>]*>([^<]*)/g)].map(([, words]) => words);

/** Each part that has inputs, with what feeds them. */
function wiring(source, build) {
  const design = prune(sound(compileText(source)).design);
  const { parts } = build(topOf(design), byName(design.modules));
  const driver = (output) => parts.find(({ outputs }) => outputs.includes(output));
  const fed = ({ label, from = [], text = '' }) =>
    `${label ? `${label}: ` : ''}${from.map((each) => driver(each).title || 'mux')}${text}`;
  return parts
    .filter(({ inputs }) => inputs.length > 0)
    .map(({ title, inputs }) => `${title || 'mux'} (${inputs.map(fed).join(', ')})`)
    .sort();
}

const LOGGER = `module Logger
  input en, clear: Bool
  input data: UInt(8)
  output last: UInt(4)
  reg head: UInt(2) = 0
  mem log: Vec(4, UInt(4))
  if en
    head := clear ? 0 : head + 1
    log[head] := data[7..4]
  end
  last := log[head]
end`;

test('a small module is drawn operator by operator', () => {
  expect(wiring(LOGGER, gateCircuit)).toEqual([
    '+ (head, 1)',
    'head (d: mux, en: en, → 0: rst, clk)',
    'last [3..0] (log)',
    'log (read 0 at: head, write at: head, data: data [7..0][7..4], en: en, clk)',
    'mux (if: clear, 1: 0, 0: +)',
  ]);
});

test('a box is wired to all that its logic and its conditions read', () => {
  const sorted = (line) => line.replace(/\((.*)\)/, (_, inputs) => inputs.split(', ').sort().join(' '));
  const lines = wiring(LOGGER, (module, modules) => blockCircuit(module, modules, 'signals', 100));
  expect(lines.map(sorted)).toEqual(['head clear en', 'last head log', 'last last', 'log data en head']);
});

test('a transition is labelled with what is true when it is taken', async () => {
  const files = await draw(
    compileText(`module Top
  input go, ready, quick: Bool
  output reg n: UInt(4) = 0
  job = sequencer(go) do
    step
    wait_until ready
    step
    while n < 9
      n := n + 1
    end
    step
    step unless quick
  end
end`),
  );
  const { text } = files.find(({ path }) => path === 'Top.job.svg');
  const boxes = [...text.matchAll(/<rect class="[^"]*" x="(.*?)" y="(.*?)" width="(.*?)" height="(.*?)".*?>(\w+)</g)];
  const stateAt = (point) => {
    const [x, y] = point.split(' ').map(Number);
    return boxes.find(
      ([, left, top, width, height]) => x > left - 1 && x < +left + +width + 1 && y > top - 1 && y < +top + +height + 1,
    )[5];
  };
  const arrows = [...text.matchAll(/<g class="wire"><path d="M(.*?)".*/g)].map(([whole, route]) => {
    const points = route.split('L');
    return `${stateAt(points[0])} > ${stateAt(points.at(-1))}: ${textsOf({ text: whole })}`;
  });
  expect(arrows).toEqual(
    expect.arrayContaining([
      'test_ready > test_ready: !ready',
      'test_ready > test_n: ready',
      'test_n > test_n: n &lt; 9',
      'test_n > test_quick: !(n &lt; 9)',
      'test_quick > finish: !quick',
      'test_quick > idle: quick',
    ]),
  );
});

testWith(['python3'], 'the processor is well-formed XML, and each instance links to its module', async () => {
  const files = await draw(compileFile('samples/rv32i/rv32i.hdl'));
  const paths = files.map(({ path }) => path);
  const script = 'import sys, xml.dom.minidom as xml\nfor path in sys.argv[1:]: xml.parse(path)';
  expect(run('python3', ['-c', script, ...paths], scratchFolder(files))).toMatchObject({ status: 0, stderr: '' });
  const links = files.flatMap(({ text }) => [...text.matchAll(/href="(.*?)"/g)].map(([, path]) => path));
  expect([...new Set(links)].sort()).toEqual(paths.slice(0, -1).sort());
  expect(textsOf(files.find(({ path }) => path === 'Core.svg'))).toEqual(expect.arrayContaining(['pc', 'registers']));
});

test('a huge module is drawn as a few boxes', LONG, async () => {
  const files = await draw(
    compileText(`module Stage
  input d: UInt(8)
  output reg q: UInt(8) = 0
  q := d
end
module Top
  input d: UInt(8)
  output q: UInt(8)
  q := (0...1000).reduce(d) { |x, i| delay(Stage.new(d: x).q) }
end`),
  );
  expect(textsOf(files.at(-1))).toContain('1000 instances');
  expect(files.at(-1).text.length).toBeLessThan(10_000);
});
