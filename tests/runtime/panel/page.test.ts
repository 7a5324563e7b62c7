import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, onTestFinished } from 'vitest';
import { launchChromium } from '../../support/chromium.js';
import { compileFile, compileText, sound } from '../../support/hdl.js';
import { scratchFolder, testWith } from '../../support/tools.js';

let browser;
afterAll(() => browser?.close());

const soon = (read) => expect.poll(read, { timeout: 120_000, interval: 100 });

async function open(compilation, width = 1100) {
  // Loading it bundles the page's code, which the quick tests should not pay for.
  const { panelPage } = await import('../../../runtime/panel/index.js');
  const { path, text } = panelPage(sound(compilation).design);
  const file = join(scratchFolder(), path);
  writeFileSync(file, text);
  browser ??= await launchChromium();
  const page = await browser.newPage({ viewport: { width, height: 800 } });
  const surprises = [];
  page.on('pageerror', (error) => surprises.push(error));
  page.on('request', (request) => /^blob:|panel\.html$/.test(request.url()) || surprises.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(surprises).toEqual([]);
  });
  await page.goto(pathToFileURL(file).href);
  const control = (name) => page.locator(`[aria-label="${name}"]`);
  return {
    page,
    control,
    press: (name) => page.click(`button:text-is("${name}")`),
    text: (selector) => soon(() => page.textContent(selector)),
    output: (name) => soon(() => control(name).textContent()),
    enter: async (name, text) => {
      await control(name).fill(text);
      await page.keyboard.press('Enter');
    },
  };
}

testWith(['chromium'], 'the RV32I system answers on its terminal', async () => {
  const { page, text, output } = await open(compileFile('samples/rv32i/soc.hdl'));
  await page.focus('textarea');
  await page.keyboard.type('6*7\n');
  await text('.terminal').toBe('6*7\n= 42\n');
  await page.keyboard.insertText('12-30\n1+1\n');
  await text('.terminal').toBe('6*7\n= 42\n12-30\n= -18\n1+1\n= 2\n');
  await page.keyboard.type('q');
  await output('leds').toBe('3');
});

testWith(['chromium'], 'the VGA sample draws every pixel of its test card', async () => {
  const { page, text, press } = await open(compileFile('samples/vga.hdl'));
  await text('.monitor + small').toMatch(/frames drawn: [1-9]/);
  await press('Pause');
  const wrongPixels = (canvas) => {
    const { data } = canvas.getContext('2d').getImageData(0, 0, 640, 480);
    const bars = [0xffffff, 0xffff00, 0x00ffff, 0x00ff00, 0xff00ff, 0xff0000, 0x0000ff, 0];
    let wrong = 0;
    for (let at = 0; at < 640 * 480; at++) {
      const [x, y] = [at % 640, Math.floor(at / 640)];
      let colour = y < 320 ? bars[Math.floor(x / 80)] : Math.floor(x / 40) * 0x111111;
      if (x % 639 === 0 || y % 479 === 0) colour = 0xffffff;
      if (((data[4 * at] << 16) | (data[4 * at + 1] << 8) | data[4 * at + 2]) !== colour) wrong++;
    }
    return wrong;
  };
  expect(await page.$eval('.monitor', wrongPixels)).toBe(0);
});

testWith(['chromium'], 'the seven-segment sample shows its input, in a narrow window too', async () => {
  const { page, enter } = await open(compileFile('samples/seven_segment.hdl'), 320);
  const litSegments = (digits) =>
    digits.map((digit) => [...digit.querySelectorAll('.on')].map((bar) => bar.classList[0]).join(''));
  await enter('value', '47');
  await soon(() => page.$$eval('.digit', litSegments)).toEqual(['', 'bcfg', 'abc']);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
});

testWith(['chromium'], 'ports of every kind are set and shown, and what is printed stays text', async () => {
  const { page, control, press, text, output, enter } = await open(compileFile('tests/runtime/panel/ports.hdl'));
  await text('#cycle').toMatch(/cycle [1-9]/);
  await page.keyboard.press('p');
  await page.keyboard.press('r');
  await text('.progress').toBe('cycle 0paused');

  await enter('pair.low', '100');
  await control('pair.flags[0]').press('Space');
  await enter('wide', '0xffff_ffff_ffff_ffff_ffff');
  await enter('gain', '-1.0625');
  await control('mode').selectOption('shout');
  await output('echo').toBe('shout');
  await output('negated.low').toBe('-101');
  await output('negated.flags[1]').toBe('1');
  await output('next_wide').toBe('0x100000000000000000000');
  await output('doubled').toBe('-2.125');
  await enter('gain', '8');
  await text('.problem:not(:empty)').toBe('give a number from -8 to 7.9375');

  await page.press('button:text-is("tap")', 'Enter');
  await press('Step');
  await text('#cycle').toBe('cycle 1');
  await press('Step');
  await text('#cycle').toBe('cycle 2');
  await text('.text').toBe('</script><img src=x> \\x1b[1m 0\n</script><img src=x> \\x1b[1m 1\n');
  await text('.row:has(.name[title="taps"]) .value').toBe('1');

  await enter('drive line', '1');
  await output('line').toBe('1');
  await control('fail').click();
  await press('Run');
  await text('.failure pre').toMatch(/^cycle 3: ports.hdl:\d+:3: assert !fail failed: <b>told<\/b> to/);
  await text('#rate').toBe('paused');
  expect(await page.locator('img, b').count()).toBe(0);
});

testWith(['chromium'], 'a code with no member and a pin that is partly driven are spelled out', async () => {
  const design = `enum Op(encoding: :one_hot)\nload\nadd\nend
module Top\ninput op: Op\ninout bus: UInt(3)\nbus := op == Op.add ? b"010" : b"zz0"\nend`;
  const { control, text } = await open(compileText(design));
  await text('[aria-label="op"] :checked').toBe('0 (no member)');
  await text('label + small').toBe('driven by the design, under the mask 0b001');
  await control('op').selectOption('add');
  await text('label + small').toBe('driven by the design');
});

testWith(['chromium'], 'a design with no clock follows its inputs', async () => {
  const { text, output, enter } = await open(compileText('module Sum\ninput a, b: UInt(4)\noutput y = a + b\nend'));
  await enter('a', '9');
  await enter('b', '8');
  await output('y').toBe('17');
  await text('#rate').toBe('no running clock');
});

testWith(
  ['chromium'],
  'floods of prints, failures, bytes and sync pulses leave the page small and in charge',
  async () => {
    const { page, press, text } = await open(
      compileText(`module Flood
  output reg noise: UInt(32) = 1
  output many: Vec(120, UInt(8))
  noise := (noise * 1_664_525 + 1_013_904_223).wrap(UInt(32))
  many := [noise[31..24]] * 120
  annotate noise[31..28], :vga, hsync: noise[27], vsync: noise[26]
  annotate noise[25], :terminal, clocks_per_bit: 1
  puts 20.times.map { noise.bin }.join(" ")
  assert noise[24]
end`),
    );
    await page.uncheck('.failure input');
    await press('Run');
    await text('#cycle').toMatch(/cycle \d+,/);
    await press('Pause');
    await text('#rate').toBe('paused');
    expect(await page.evaluate(() => document.body.innerText.length)).toBeLessThan(50_000);
    expect(await page.locator('output').count()).toBe(100);
  },
);
