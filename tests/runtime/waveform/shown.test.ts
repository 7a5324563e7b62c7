import { expect, test } from 'vitest';
import type { Selection } from '../../../runtime/simulator/observer.js';
import type { RunOptions } from '../../../runtime/simulator/options.js';
import { cEngine } from '../../../runtime/simulator/c/engine.js';
import { runTest } from '../../../runtime/simulator/run.js';
import { pageData } from '../../../runtime/waveform/page/contents.js';
import { decodeTrace } from '../../../runtime/waveform/page/trace.js';
import { MemoryFile } from '../../../runtime/waveform/memory-file.js';
import { Vcd } from '../../../runtime/waveform/vcd.js';
import { compileFile, compileText, sound } from '../../support/hdl.js';
import { testWith } from '../../support/tools.js';

const SOURCE = `module Ram
  input at, data: UInt(2)
  mem words: Vec(4, UInt(2))
  words[at] := data
end
test "t" do
  dut = Ram.new
  var total: UInt(8) = 0
  proc rest(edges: UInt(2))
    step edges
  end
  for i in 1..3
    [dut.at, dut.data] := [i, 4 - i]
    total := total + i
    rest(1)
  end
  expect total == 6 && dut.words[1] == 3
end`;

async function watch(compilation, shown: Selection, options: RunOptions = {}) {
  const file = new MemoryFile();
  const dump = new Vcd(file, shown);
  const result = await runTest(sound(compilation).tests[0], { ...options, dump });
  const [vcd, data] = [file.bytes.toString(), pageData(dump, { title: 't', period: 10_000 })];
  const inPage = (...path: (string | number)[]) => {
    const signal = data.signals.find((each) => each.path.join() === path.join());
    return signal && decodeTrace(data, signal.trace).values;
  };
  const inDump = (name: string) => {
    const lines = vcd.split('\n').map((line) => line.split(' '));
    const code = lines.find((words) => words[0] === '$var' && words[4] === name)?.[3];
    return lines.filter((words) => words.length === 2 && words[1] === code).map(([bits]) => bits.slice(1));
  };
  return { result, vcd, inPage, inDump };
}

test("a waveform has a test's variables, and the words of memories that were asked for", async () => {
  const { inPage, inDump } = await watch(compileText(SOURCE), { variables: true, memoryWords: 3 });
  expect(inPage('total')).toEqual(['0', '1', '3', '6']);
  expect(inDump('total').map((bits) => parseInt(bits, 2))).toEqual([0, 1, 3, 6]);
  expect(inPage('i')).toEqual(['0', '1', '2', '3']);
  expect(inPage('edges')).toEqual(['0', '1']);
  expect([1, 2, 3].map((index) => inPage('words', index))).toEqual([['0', '3'], ['0', '2'], undefined]);
});

test('showing them changes no count of coverage', async () => {
  const compilation = compileText(SOURCE.replace('    total :=', '    seen = dut.words[0]\n    total :='), {
    coverage: 'own',
  });
  const [shown, plain] = [
    await watch(compilation, { variables: true }, { coverage: true }),
    await watch(compilation, {}, { coverage: true }),
  ];
  expect(plain.inPage('total')).toBeUndefined();
  expect(shown.result.counts).toBeDefined();
  expect(shown.result).toEqual(plain.result);
});

testWith(['cc'], 'both engines show the same', async () => {
  const [compilation, shown] = [compileText(SOURCE), { variables: true, memoryWords: 4 }];
  expect((await watch(compilation, shown, { engine: cEngine() })).vcd).toBe((await watch(compilation, shown)).vcd);
});

test('a dump and a page show x and z, and tell them from 0', async () => {
  const compilation = compileFile('tests/runtime/simulator/reaching/unknowns.hdl', { fourState: true });
  const { inPage, inDump } = await watch(compilation, { variables: true, memoryWords: 2 }, { fourState: true });
  expect(inDump('never')).toEqual(['xxxx', '0000']);
  expect(inDump('pin')).toEqual(['zz', '00']);
  expect(inDump('_seen')).toEqual(['0000', 'xxxx', '0000']);
  expect(inDump('copy')).toContain('0zx0');
  expect(inPage('never')).toEqual(['?xxxx', '0']);
  expect(inPage('pin')).toEqual(['?zz', '0']);
  expect([0, 1].map((index) => inPage('words', index))).toEqual([['?xxxx'], ['?xxxx', '0']]);
});
