// A program's own dump, and the page that is read back from it, against the plain BigInt text of what an observer sees.
import { appendFileSync, closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cEngine } from '../../../runtime/simulator/c/engine.js';
import { JAVASCRIPT_ENGINE } from '../../../runtime/simulator/javascript.js';
import type { Instant, ObservedSignal, Selection } from '../../../runtime/simulator/observer.js';
import type { RunOptions } from '../../../runtime/simulator/options.js';
import { runTest } from '../../../runtime/simulator/run.js';
import { readBits } from '../../../runtime/simulator/words.js';
import { pageContents, pageData } from '../../../runtime/waveform/page/contents.js';
import { pageHtml, writePage } from '../../../runtime/waveform/page/html.js';
import { decodeTrace } from '../../../runtime/waveform/page/trace.js';
import { codeOf } from '../../../runtime/waveform/vcd-header.js';
import { MemoryFile } from '../../../runtime/waveform/memory-file.js';
import { Vcd } from '../../../runtime/waveform/vcd.js';
import { randomTest } from '../../backends/software/random-test.js';
import { randomSystem } from '../../backends/software/sleep/random-system.js';
import { randomDesign } from '../../random/design.js';
import { compileText, sound } from '../../support/hdl.js';
import { Random } from '../../support/random.js';
import { testEachSeed } from '../../support/seeds.js';
import { LONG, scratchFolder, testWith } from '../../support/tools.js';

function digitsOf({ signal: { width }, offset }: ObservedSignal, { words, unknowns }: Instant) {
  const bits = readBits(words, offset, width).toString(2);
  if (!unknowns) return bits;
  const unknown = readBits(unknowns, offset, width).toString(2).padStart(width, '0');
  return [...bits.padStart(width, '0')]
    .map((bit, place) => (unknown[place] === '1' ? 'xz'[Number(bit)] : bit))
    .join('');
}

/** The lines for each code, and each net's last value at each time. */
async function observe(subject, selection: Selection, options: RunOptions) {
  const lines = new Map<string, string[]>();
  const values: Map<number, string>[] = [];
  let signals: readonly ObservedSignal[] = [];
  const note = (code: string, line: string) => lines.get(code)?.push(line) ?? lines.set(code, [line]);
  const instant = (now: Instant) => {
    const changed = new Set(now.changes.subarray(0, now.changeCount));
    const unwritten = new Set(changed);
    let caption = Math.max(...signals.map(({ net }) => net));
    for (const observed of signals) {
      const { net, signal } = observed;
      if (observed.enum) caption++;
      if (!changed.has(net)) continue;
      const digits = digitsOf(observed, now);
      const isUnknown = /[xz]/.test(digits);
      if (unwritten.delete(net)) note(codeOf(net), `${now.time} ${signal.width > 1 ? `b${digits} ` : digits}`);
      values[net] ??= new Map();
      values[net].set(now.time, isUnknown ? `?${digits}` : now.value(net).toString(16));
      const name = observed.enum?.members.find(({ value }) => value === now.value(net))?.name ?? now.value(net);
      if (observed.enum) note(codeOf(caption), `${now.time} s${isUnknown ? 'x' : name} `);
    }
  };
  const start = (all) => {
    signals = all;
  };
  const result = await runTest(subject, { ...options, observers: [{ ...selection, start, instant }] });
  return { result, lines, values };
}

function linesOf(text: string) {
  const lines = new Map<string, string[]>();
  let time = '';
  for (const line of text.split('$enddefinitions $end\n')[1].split('\n').slice(0, -1)) {
    if (line[0] === '#') time = line.slice(1);
    if (/^(#\d+|\$dumpvars|\$end)$/.test(line)) continue;
    const [, value, code] = /^([01xz]|[bs]\S+ )(\S+)$/.exec(line)!;
    if (!lines.has(code)) lines.set(code, []);
    lines.get(code)!.push(`${time} ${value}`);
  }
  return lines;
}

async function check(subject, options: RunOptions = {}, selection: Selection = {}, capacity?: number) {
  const expected = await observe(subject, selection, {
    ...options,
    engine: undefined,
    speedups: { quickWatching: false },
  });
  const file = new MemoryFile();
  file.forget = () => {};
  const dump = new Vcd(file, selection, capacity);
  expect(await runTest(subject, { ...options, dump })).toEqual(expected.result);
  expect(expected.lines.size).toBeGreaterThan(2);
  expect(linesOf(file.bytes.toString())).toEqual(expected.lines);

  const data = pageData(dump, { title: '', period: 10_000, vcd: 'all.vcd' });
  const changes = expected.values.map((byTime) => {
    const all = [...byTime];
    const kept = all.slice(all.findLastIndex(([time]) => time <= data.start));
    const distinct = kept.filter(([, bits], index) => bits !== kept[index - 1]?.[1]);
    return distinct.map(([time, bits]) => `${Math.max(time, data.start)} ${bits}`);
  });
  const traces = data.traces.map((_, net) => decodeTrace(data, net));
  expect(traces.map(({ times, values }) => values.map((bits, index) => `${times[index]} ${bits}`))).toEqual(changes);
  return { text: file.bytes.toString(), data };
}

const compiled = (text: string, fourState = false) => sound(compileText(text, { fourState })).tests[0];
const DRAFT = { tuneAfter: Infinity, speedups: { shareComparisons: false } };
const TUNED = { tuneAfter: 0 };

testEachSeed('a random test with threads and clocks is dumped as it is observed: %i', { quick: 1, all: 8 }, (seed) =>
  check(randomTest(new Random(seed)), seed % 2 ? DRAFT : TUNED),
);

testEachSeed('a random design is dumped as it is observed: %i', { quick: 0, all: 4 }, async (seed) => {
  const fourState = seed % 4 === 3;
  const subject = compiled(randomDesign(seed).text, fourState);
  await check(
    subject,
    { fourState, ...(seed % 3 ? TUNED : DRAFT), ...(seed % 2 && { copyBudget: 0 }) },
    { variables: true, memoryWords: 4 },
  );
});

async function dumpOf(subject, options: RunOptions, selection: Selection = {}) {
  const file = new MemoryFile();
  file.forget = () => {};
  await runTest(subject, { ...options, dump: new Vcd(file, selection) });
  return file.bytes.toString();
}

/** A random system's dump must be the same whether its sleeping instances are skipped or nothing sleeps. */
async function checkSleepers(seed: number, options: RunOptions) {
  const random = new Random(`sleepers ${seed}`);
  const [reaches, clocks, fourState, isCut] = [0.5, 0.5, 0.2, 0.3].map((chance) => random.chance(chance));
  const subject = compiled(randomSystem(random, { reaches, clocks }), fourState);
  const selection = { variables: true, memoryWords: 4, ...(isCut && { cycles: { first: 23, last: 150 } }) };
  const shared = { fourState, copyBudget: 0 };
  const skipping = { ...shared, ...options, tuneAfter: 0, speedups: { sleep: 'eagerly' } } as const;
  const plain = { ...shared, tuneAfter: Infinity, speedups: { sleep: false, skipSleepers: false } };
  expect(await dumpOf(subject, skipping, selection)).toBe(await dumpOf(subject, plain, selection));
}

testEachSeed('instances that sleep are dumped as those that do not: %i', { quick: 1, all: 12 }, (seed) =>
  checkSleepers(seed, seed % 3 === 2 ? {} : { engine: { start: JAVASCRIPT_ENGINE.start } }),
);

testWith(['cc'], 'the C engine dumps them so too', () => checkSleepers(1, { engine: cEngine() }));

const widths = (cycles: number) => `enum Sparse
  none = 0
  a_name_of_some_length = 3
  high = 2 ** 69
end
module Widths
  input seed: UInt(300)
  output kind, again: Sparse
  output reg count: UInt(8) = 0
  count := count + 1
  mem cells: Vec(4, UInt(40))
  cells[count[1..0]] := seed[39..0] if count[3]
  [1, 2, 8, 9, 17, 25, 31, 32, 33, 64, 65, 300].each do |width|
    reg part: UInt(width) = 0
    part := (seed >> count)[width - 1..0]
  end
  half = cat(cells[0][4..0], seed[40..0])
  kind := (count[2] ? seed[69..0] >> count[5..0] : (count[1] ? 2 ** 69 : 3 * count[0])).to(UInt(70)).as(Sparse)
  again := kind
end
test "t", max_cycles: 2 ** 40 do
  dut = Widths.new
  for i in 0...${cycles}
    dut.seed := 0
    _seen = dut.kind
    dut.seed := random(UInt(300))
    step
  end
end`;

test.each([false, true])('values of every size have their digits and names (four states: %s)', async (fourState) => {
  const { text } = await check(compiled(widths(20), fourState), { fourState, ...TUNED });
  expect(text).toMatch(/^sa_name_of_some_length .*^s\d{17,} /ms);
});

test.each([false, true])('a page that starts late has every value (four states: %s)', LONG, async (fourState) => {
  const { data } = await check(compiled(widths(1800), fourState), { fourState }, {}, 10_000);
  expect(data.wholeRunIn).toBe('all.vcd');
});

testWith(['cc'], 'the C engine writes the same dump and page', async () => {
  for (const fourState of [false, true]) {
    const subject = compiled(widths(1500), fourState);
    const [onJs, onC] = [
      await check(subject, { fourState }, {}, 10_000),
      await check(subject, { fourState, engine: cEngine() }, {}, 10_000),
    ];
    expect(onC).toEqual(onJs);
  }
});

test('codes of three characters and times past 32 bits are written whole', LONG, async () => {
  const subject = compiled(`module Many
  input at: UInt(14)
  mem cells: Vec(8400, UInt(3))
  mem flags: Vec(8, Bool)
  cells[at] := 5
  flags[at[2..0]] := true
end
test "t", max_cycles: 2 ** 40 do
  dut = Many.new
  step 1_000_000
  for i in 8380...8400
    dut.at := i
    step
  end
end`);
  const { text } = await check(subject, {}, { memoryWords: 8400, cycles: { first: 999_999 } });
  expect(text).toMatch(/^#10000005000$.*^b101 \S{3}$/ms);
});

testWith(['cc'], 'the C engine writes to the file itself, and hands over what it cannot write', async () => {
  const subject = compiled(widths(300));
  const { text } = await check(subject);
  const path = join(scratchFolder([{ path: 'wave.vcd', text: '' }]), 'wave.vcd');
  const engine = cEngine({ cache: scratchFolder() });
  for (const mode of ['r', 'a']) {
    const descriptor = openSync(path, mode);
    let handed = 0;
    const write = (bytes: Uint8Array) => {
      handed += bytes.length;
      appendFileSync(path, bytes);
    };
    writeFileSync(path, '');
    await runTest(subject, { engine, dump: new Vcd({ descriptor, write, read() {} }) });
    closeSync(descriptor);
    expect(readFileSync(path, 'latin1')).toBe(text);
    expect(handed < text.length / 10).toBe(mode === 'a');
  }
});

test('a page that is written in pieces is the same page', LONG, async () => {
  const dump = new Vcd(new MemoryFile());
  await runTest(compiled(widths(1200)), { dump });
  const [details, file] = [{ title: '"traces":[]', period: 10_000 }, new MemoryFile()];
  writePage(pageContents(dump, details), (bytes) => file.write(bytes));
  expect(file.bytes.toString()).toBe(pageHtml(pageData(dump, details)));
});
