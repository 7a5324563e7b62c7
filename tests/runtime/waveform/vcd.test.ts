import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { Selection } from '../../../runtime/simulator/observer.js';
import type { RunOptions } from '../../../runtime/simulator/options.js';
import { inScope } from '../../../runtime/waveform/scope.js';
import { Vcd } from '../../../runtime/waveform/vcd.js';
import { run, scratchFolder, testWith } from '../../support/tools.js';
import { runText } from '../simulator/support.js';
import { readVcd } from './read-vcd.js';

const source = (cycles: number) => `require "parts"
enum Phase
  even
  odd
end
bundle Lane
  valid: Bool
  data: UInt(100)
end
module Top
  output lanes: Vec(2, Lane)
  output phase: Phase

  counter = Counter.new
  lanes[0] := {valid: true, data: 0}
  lanes[1] := {valid: counter.count[0], data: counter.count * (2 ** 70 + 3)}
  phase := counter.count[0] ? Phase.odd : Phase.even
end
test "t", max_cycles: 2 ** 40 do
  dut = Top.new
  step ${cycles}
end`;

async function dump(cycles: number, selection: Selection = {}, more: RunOptions = {}) {
  const chunks: Buffer[] = [];
  await runText(source(cycles), {
    dump: new Vcd({ write: (bytes) => void chunks.push(Buffer.from(bytes)), read() {} }, selection),
    ...more,
  });
  return { text: Buffer.concat(chunks).toString(), chunks };
}

function throughGtkwave(text: string) {
  const folder = scratchFolder([{ path: 'in.vcd', text }]);
  expect(run('vcd2fst', ['in.vcd', 'wave.fst'], folder)).toMatchObject({ status: 0, stderr: '' });
  expect(run('fst2vcd', ['-o', 'out.vcd', 'wave.fst'], folder).status).toBe(0);
  return readVcd(readFileSync(join(folder, 'out.vcd'), 'utf8'));
}

testWith(['vcd2fst', 'fst2vcd'], 'GTKWave reads back the hierarchy and every change', async () => {
  const { text } = await dump(3);
  const waves = throughGtkwave(text);
  const step = 2n ** 70n + 3n;
  expect(waves.get('top.dut.lanes.lanes[1].data')).toEqual([
    '0:0',
    `15000:${step}`,
    `25000:${2n * step}`,
    `35000:${3n * step}`,
  ]);
  expect(waves.get('top.dut.counter.count')).toEqual(['0:0', '15000:1', '25000:2', '35000:3']);
  expect(waves.get('top.dut.phase:name')).toEqual(['0:even', '15000:odd', '25000:even', '35000:odd']);
  expect(waves.get('top.clk')).toHaveLength(8);
  expect(waves).toEqual(readVcd(text));
});

testWith(['vcd2fst', 'fst2vcd'], 'a cancelled run leaves a whole file, written in pieces', async () => {
  const control = new AbortController();
  const onProgress = ({ cycle }: { cycle: number }) => cycle > 5000 && control.abort();
  const { text, chunks } = await dump(2 ** 39, {}, { signal: control.signal, onProgress });
  expect(Math.max(...chunks.map(({ length }) => length))).toBeLessThan(200_000);
  const counts = throughGtkwave(text).get('top.dut.counter.count')!;
  expect(counts.length).toBeGreaterThan(5000);
  expect(counts.at(-1)).toBe(`${counts.length * 10_000 - 5000}:${(counts.length - 1) % 65_536}`);
});

test('a scope and a range of cycles limit it', async () => {
  const waves = readVcd(
    (await dump(50_000, { wants: inScope('dut.counter'), cycles: { first: 40_000, last: 40_001 } })).text,
  );
  expect([...waves.keys()].every((name) => name.startsWith('top.dut.counter.'))).toBe(true);
  expect(waves.get('top.dut.counter.double')).toEqual(['400005000:80000', '400015000:80002']);
});
