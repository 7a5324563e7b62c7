import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { runTest } from '../../../runtime/simulator/run.js';
import { pageData } from '../../../runtime/waveform/page/contents.js';
import { pageHtml } from '../../../runtime/waveform/page/html.js';
import { formatBits } from '../../../runtime/waveform/page/radix.js';
import { decodeTrace } from '../../../runtime/waveform/page/trace.js';
import { launchChromium } from '../../support/chromium.js';
import { MemoryFile } from '../../../runtime/waveform/memory-file.js';
import { Vcd } from '../../../runtime/waveform/vcd.js';
import { compileFile, compileText, sound } from '../../support/hdl.js';
import { scratchFolder, testWith } from '../../support/tools.js';

async function record(compilation, { capacity = undefined, fourState = false } = {}) {
  const dump = new Vcd(new MemoryFile(), {}, capacity);
  const { name, failure, time } = await runTest(sound(compilation).tests[0], { dump, fourState });
  return pageData(dump, {
    title: name,
    period: 10_000,
    vcd: 'all.vcd',
    failure: failure && { time, message: failure.message },
  });
}

const counter = (cycles) =>
  compileText(`module Up
  output reg n: UInt(70) = 2 ** 64 - 100
  n := n + 1
end
test "counts" do
  dut = Up.new
  step ${cycles}
end`);

test.each([
  ['f3', { width: 8, signed: true, fraction: 2 }, 'auto', '-3.25'],
  ['ff', { width: 8, signed: true, fraction: 4 }, 'auto', '-0.0625'],
  ['28', { width: 8, fraction: 2 }, 'auto', '10'],
  ['0', { width: 8, fraction: 2 }, 'auto', '0'],
  ['abc', { width: 32 }, 'auto', '0x00000abc'],
  ['ff', { width: 8 }, 'signed', '-1'],
  ['5', { width: 5 }, 'binary', '00101'],
  ['4869', { width: 24 }, 'text', '\\x00Hi'],
  ['?xxxx', { width: 4 }, 'hex', 'x'],
  ['?11zzzz0x01', { width: 10 }, 'hex', '0x3zX'],
])('%s as %j in %s is %s', (bits, format, radix, text) => expect(formatBits(bits, format, radix)).toBe(text));

test.each([undefined, 1000])(
  'a recording of capacity %s holds the right value at every edge that it covers',
  async (capacity) => {
    const data = await record(counter(40_000), { capacity });
    const { times, values } = decodeTrace(data, data.signals.find(({ path }) => path[0] === 'n').trace);
    const expected = (time) => (2n ** 64n - 100n + BigInt(Math.floor((time - 5000) / 10_000))).toString(16);
    expect(values.filter((bits, at) => times[at] > 0 && bits !== expected(times[at]))).toEqual([]);
    expect(times.at(-1)).toBe(400_005_000);
    expect(data.wholeRunIn).toBe(capacity && 'all.vcd');
    expect(values.length).toSatisfy((count) => (capacity ? count > 200 && count < 20_000 : count === 40_002));
  },
);

let browser;
afterAll(() => browser?.close());

async function open(data) {
  browser ??= await launchChromium();
  const path = join(scratchFolder(), 'page.html');
  writeFileSync(path, pageHtml(data));
  const page = await browser.newPage({ viewport: { width: 1200, height: 600 } });
  const surprises = [];
  page.on('pageerror', (error) => surprises.push(error));
  page.on('request', (request) => request.url().endsWith('page.html') || surprises.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(surprises).toEqual([]);
  });
  await page.goto(pathToFileURL(path).href);
  const drawn = () =>
    page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  await drawn();
  return {
    page,
    press: async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    },
    text: (selector) => drawn().then(() => page.textContent(selector)),
    values: async () => {
      await drawn();
      const pairs = (rows) => rows.map((row) => [row.children[1].title, row.children[2].textContent]);
      return Object.fromEntries(await page.$$eval('.row', pairs));
    },
    picture: () => drawn().then(() => page.$eval('canvas', (canvas) => canvas.toDataURL())),
  };
}

const synth = (fourState = false) =>
  record(compileFile('tests/runtime/waveform/synth.hdl', { fourState }), { fourState });

testWith(
  ['chromium'],
  'a page opens at the failure, with values as their types mean them and names as text',
  async () => {
    const { page, text, values, press } = await open(await synth(true));
    expect(await text('h1')).toContain('</script><img src=x');
    expect(await text('.failure pre')).toContain('<b>no</b> crossing');
    expect(await page.locator('img, b').count()).toBe(0);
    expect(await text('#cursor')).toBe('cycle 55 · 555 ns');
    expect(await values()).toMatchObject({
      'dut.out': '{valid: 1, level: -0.25}',
      'dut.phase': 'falling',
      'dut.ticks': '0x0000000027',
      'dut.stale': '65',
    });
    await press('Home', '.', '.');
    expect(await values()).toMatchObject({
      'dut.stale': 'x',
      'dut.line': 'z',
      'dut.level': '-1',
      'dut.phase': 'rising',
    });
    await page.click('.failure button');
    expect(await text('#cursor')).toContain('cycle 55');
  },
);

testWith(['chromium'], 'the keys and the mouse move through a page', async () => {
  const { page, text, values, press, picture } = await open(await synth());
  await page.click('.name[title="dut.phase"]');
  await press('Home', '.');
  expect(await text('#cursor')).toContain('cycle 14 ');
  await page.selectOption('select', 'binary');
  expect((await values())['dut.phase']).toBe('1');

  expect(await text('#range')).toBe('cycles 0 to 55');
  await press('+', '+');
  expect(await text('#range')).toBe('cycles 10 to 24');
  await press('ArrowRight');
  expect(await text('#range')).toBe('cycles 13 to 27');
  await page.mouse.move(1100, 400);
  await page.mouse.down();
  await page.mouse.move(600, 400);
  await page.mouse.up();
  expect(await text('#range')).toBe('cycles 23 to 37');
  await page.mouse.click(840, 400);
  expect(await text('#cursor')).toContain('cycle 30 ');
  await page.mouse.wheel(0, 2000);
  await expect.poll(() => text('#range')).toBe('cycles 0 to 55');

  await page.click('[aria-label="Open or close dut.out"]');
  await page.click('.name[title="dut.out.level"]');
  const digital = await picture();
  await press('a');
  expect(await picture()).not.toBe(digital);
  await press('Delete');
  expect(await values()).not.toHaveProperty(['dut.out.level']);
  await press('/', 'o', 'u', 't', '.', 'l');
  expect(await page.locator('nav button').count()).toBe(1);
  await press('Enter');
  expect(await values()).toHaveProperty(['dut.out.level']);
});

testWith(
  ['chromium'],
  'a page that holds only a window says so, and draws no more for many changes than for few',
  async () => {
    const { page, text, press } = await open(await record(counter(400_000), { capacity: 1_000_000 }));
    expect(await text('.notice')).toMatch(/from cycle \d{6}\. All of it is in all\.vcd/);
    await page.evaluate(() => {
      for (const name of ['fillRect', 'stroke']) {
        const draw = CanvasRenderingContext2D.prototype[name];
        CanvasRenderingContext2D.prototype[name] = function (...args) {
          document.body.dataset.calls = Number(document.body.dataset.calls ?? 0) + 1;
          return draw.apply(this, args);
        };
      }
    });
    await press('End');
    expect(await text('#cursor')).toContain('cycle 400000 ');
    expect(Number(await page.getAttribute('body', 'data-calls'))).toSatisfy((calls) => calls > 0 && calls < 1000);
  },
);
