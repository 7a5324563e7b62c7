import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { deflateSync, inflateSync } from 'node:zlib';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { emit } from '../../compiler/emit.js';
import { once } from '../../compiler/source/maps.js';
import { launchChromium } from '../support/chromium.js';
import { compileText, messagesOf, passTests } from '../support/hdl.js';
import { LONG, ROOT, run, testWith } from '../support/tools.js';

const SITE = join(ROOT, 'out/site');
const read = (...path) => readFileSync(join(...path), 'utf8');
const build = once(() => {
  expect(run('npm', ['run', 'site'], ROOT)).toMatchObject({ status: 0, stderr: '' });
  return readdirSync(SITE, { recursive: true }).filter((path) => path.endsWith('.html'));
});

const linkOf = (json) => `#code=${deflateSync(json).toString('base64url')}`;
const linkTo = (text) => linkOf(JSON.stringify({ files: [{ path: 'a.hdl', text }] }));

test('the package holds nothing of the site, and needs none of its packages', () => {
  const { files, dependencies } = JSON.parse(read(ROOT, 'package.json'));
  expect(files.filter((path) => /^(scripts\/?$|scripts\/site|out)/.test(path))).toEqual([]);
  expect(Object.keys(dependencies).filter((name) => /11ty|codemirror|markdown|minisearch/.test(name))).toEqual([]);
});

test('every link and anchor of the site leads somewhere, by a relative path', LONG, () => {
  const broken = build().flatMap((page) =>
    [...read(SITE, page).matchAll(/ (?:href|src)="(?!https:|data:)([^"#]*)(?:#([^"]*))?"/g)].flatMap(
      ([link, path, anchor]) => {
        const target = path ? join(SITE, dirname(page), decodeURI(path)) : join(SITE, page);
        const isThere = /^$|\.\w+$/.test(path) && !path.startsWith('/') && existsSync(target);
        const hasAnchor = () => !anchor || anchor.startsWith('code=') || read(target).includes(` id="${anchor}"`);
        return isThere && hasAnchor() ? [] : `${page}:${link}`;
      },
    ),
  );
  expect(broken).toEqual([]);
  expect(build()).toEqual(expect.arrayContaining(['samples/counter.hdl.html', 'stdlib/fifo.hdl.html']));
});

test('each page of the manual is in the navigation, and each example has a link that holds it', LONG, () => {
  build();
  for (const name of readdirSync(join(ROOT, 'docs')).filter((file) => file.endsWith('.md'))) {
    const page = `docs/${name.replace(/md$/, 'html')}`;
    const html = read(SITE, page);
    expect(html).toContain(`<a href="../${page}" aria-current="page">`);
    const linked = [...html.matchAll(/playground\.html#code=([\w-]+)/g)].map(
      ([, code]) => JSON.parse(inflateSync(Buffer.from(code, 'base64url'))).files[0].text,
    );
    const examples = [...read(ROOT, 'docs', name).matchAll(/^```hdl.*\n([^]*?)^```/gm)];
    expect(linked).toEqual(examples.map(([, source]) => source));
  }
});

let browser;
afterAll(() => browser?.close());

const ON_DISK = `${pathToFileURL(SITE)}/`;

// A tab costs seconds of processor time, so the tests take turns in one.
const openTab = once(async () => {
  build();
  browser = await launchChromium();
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  return page;
});

/** Goes to a page that must raise no error, print nothing, and ask for nothing outside the site. */
async function visit(path, { base = ON_DISK, width = 1200 } = {}) {
  const page = await openTab();
  const surprises = [];
  page.on('pageerror', (error) => surprises.push(error));
  page.on('console', (message) => surprises.push(message.text()));
  page.on('request', (request) => {
    if (![base, 'blob:', 'data:'].some((start) => request.url().startsWith(start))) surprises.push(request.url());
  });
  onTestFinished(() => {
    for (const event of ['pageerror', 'console', 'request']) page.removeAllListeners(event);
    expect(surprises).toEqual([]);
  });
  await page.setViewportSize({ width, height: 700 });
  await page.goto(base + path);
  return controlsOf(page);
}

/** The playground from disk, with an empty file. */
async function playground(tab = 'outputs') {
  const controls = await visit('playground.html#new');
  await controls.page.waitForSelector('[title="design.hdl"]');
  await controls.click(`#show-${tab}`);
  return controls;
}

function controlsOf(page) {
  const settle = () => page.waitForSelector('#workbench:is([data-state=ready], [data-state=failed])');
  const texts = (selector) => page.locator(selector).allTextContents();
  return {
    page,
    settle,
    texts,
    text: async (selector) => (await texts(selector)).join('\n'),
    source: async () => (await texts('#editor .cm-line')).join('\n'),
    async follow(hash) {
      await page.$eval('#workbench', (workbench) => delete workbench.dataset.state);
      await page.evaluate((to) => globalThis.location.assign(to), hash);
      await settle();
    },
    async click(selector) {
      await page.click(selector);
      await settle();
    },
    async write(text) {
      await page.focus('#editor .cm-content');
      await page.keyboard.press('Control+a');
      await page.keyboard.insertText(text);
      await page.waitForSelector('[data-state=working]');
    },
  };
}

const WIRE = 'module Wire\n  input a: UInt(8)\n  output y: UInt(8)\n  y := a\nend\n';

testWith(['chromium'], 'under a path of a host, and on a phone, a search leads to an example that runs', async () => {
  const types = { html: 'text/html', css: 'text/css', js: 'text/javascript', png: 'image/png' };
  const server = createServer(({ url }, response) => {
    const path = join(SITE, url.replace('/some/path/', ''));
    if (!url.startsWith('/some/path/') || !existsSync(path)) return response.writeHead(404).end();
    return response.writeHead(200, { 'content-type': types[path.split('.').at(-1)] }).end(readFileSync(path));
  });
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  onTestFinished(() => server.close().closeAllConnections());
  const base = `http://127.0.0.1:${server.address().port}/some/path/`;
  const { page, click, text } = await visit('index.html', { base, width: 360 });
  const width = () => page.$eval('html', (html) => html.scrollWidth);

  await page.fill('#search-box', 'HoldingArbit');
  await page.click('#search-results a:has-text("std/arbiter")');
  await page.waitForURL(`${base}docs/library.html#stdarbiter`);
  expect(await width()).toBe(360);
  expect(await text('#stdarbiter ~ .example .tok-keyword')).toContain('expect');
  await click('#stdarbiter ~ .example a');
  expect(await text('#test-list [data-status=passed]')).toContain('a packet keeps the grant');
  expect(await width()).toBe(360);
  const waves = await page.frameLocator('iframe').locator('canvas').boundingBox();
  expect(waves.x + waves.width / 2).toBeLessThan(300);
});

testWith(['chromium'], 'from disk, the playground gives the messages and outputs that the command does', async () => {
  const { page, settle, click, write, text, texts, source } = await playground();
  await page.fill('#search-box', 'tutorial');
  expect(await page.getAttribute('#search-results a', 'href')).toContain('docs/tutorial.html');

  const wrong = WIRE.replace('y := a', 'y := a * a');
  await write(wrong);
  await settle();
  expect(await text('#messages pre')).toBe(messagesOf(compileText(wrong, {}, 'design.hdl')));
  expect(await text('#editor .cm-lintRange-error')).toContain('a');
  expect(await texts('#editor .tok-keyword')).toEqual(['module', 'input', 'output', 'end']);

  await write(WIRE.replaceAll('  ', '      '));
  await click('#format');
  expect(await source()).toBe(WIRE);
  expect(await texts('#messages pre, #editor .cm-lintRange')).toEqual([]);
  expect(await text('.output:last-child .cm-line')).toContain('entity Wire is');
  const { design, sources } = compileText(WIRE, {}, 'design.hdl');
  for (const target of ['sv', 'c', 'yaml']) {
    await page.selectOption('.output:first-child [aria-label=Output]', target);
    await settle();
    const [saved] = await Promise.all([page.waitForEvent('download'), page.click('.output:first-child button')]);
    const file = { path: saved.suggestedFilename(), text: read(await saved.path()) };
    expect(await emit(design, target, { sources })).toContainEqual(file);
  }
});

testWith(['chromium'], 'a sample of several files runs its tests, shows waveforms, and is drawn', async () => {
  const { page, settle, click, follow, text, texts } = await playground('tests');
  await follow('#sample=samples/rv32i/rv32i.hdl');
  expect(await texts('#files button')).toContain('core.hdl');
  expect(await texts('#test-list button:not([data-status=passed])')).toEqual([]);
  expect(await text('#test-notes')).toContain('Hello from RV32I!');

  const random = 'test "draws" do\n  puts "#{random(UInt(32))} é"\nend\n';
  const failing = 'test "fails" do\n  dut = Wire.new(a: 7)\n  step 3\n  expect dut.y == 8\nend\n';
  await follow(linkTo(`${WIRE}${random}${failing}module Outer\n  output y: UInt(8)\n  y := Wire.new(a: 1).y\nend`));
  expect(await texts('#test-list button')).toEqual(['drawspassed, 0 cycles', 'failsfailed, 3 cycles']);
  const waveform = page.frameLocator('#waveform iframe');
  expect(await waveform.locator('.failure pre').textContent()).toContain('dut.y is 7');
  expect(await waveform.locator('.row', { hasText: 'dut.y' }).textContent()).toContain('7');
  await click('#test-list button');
  expect(await text('#test-notes')).toBe(await passTests(compileText(random)));

  await page.click('#show-schematics');
  await settle();
  expect(await text('#drawing .heading')).toBe('Outer');
  await page.click('#drawing a');
  expect(await text('#drawing .heading')).toBe('Wire');

  await follow(linkTo('module M\n  output reg r: Bool\n  r := r\nend\ntest "t" do\n  expect M.new.r.x?\nend\n'));
  await click('#show-tests');
  expect(await texts('[data-status=passed]')).toEqual([]);
  await click('#four-state');
  expect(await texts('[data-status=passed] span')).toEqual(['t']);
});

testWith(['chromium'], 'Stop ends a test that runs on, and an edit replaces a compilation that does', async () => {
  const endless = 'test "spins", max_cycles: 10 ** 15 do\n  loop { puts "#{random(UInt(8))}"; step }\nend\n';
  const { page, settle, write, text } = await playground('tests');
  await write(endless);
  await page.waitForSelector('[data-status=running]');
  await Promise.all([page.workers()[0].waitForEvent('close'), page.click('#stop')]);
  expect(await text('#status')).toBe('Stopped');

  const [runaway] = await Promise.all([page.waitForEvent('worker'), write('n = 0\nwhile true\n  n = n + 1\nend\n')]);
  await Promise.all([runaway.waitForEvent('close'), write(WIRE)]);
  await settle();
  expect(await text('#status')).toBe('Up to date');
});

testWith(['chromium'], 'no JavaScript in a link is run, and what a browser cannot do is explained', async () => {
  // Anything on the console fails the test, also from a worker or a frame.
  const code = 'console.log(1)';
  const box = (body) => `extern module Box\n  output y: Bool\n  ${body}\nend\ntest "t" do\n  expect Box.new.y\nend\n`;
  const { page, click, follow, text } = await playground('tests');
  for (const [source, message] of [
    [`extern def f -> Bool\n  js "${code}"\nend\ntest "t" do\n  expect f\nend\n`, 'does not run the body'],
    [box(`model js: "${code}; export default class { eval() {} }"`), 'does not run a model'],
    [box('model c: "void init(void) {}"'), 'does not run a model'],
    [box('verilog "module Box(output y); assign y = 1; endmodule"'), 'cannot import Verilog'],
    [
      read(ROOT, 'samples/rewrite/rewrite.hdl').replace('"arbiter.v', '"samples/rewrite/arbiter.v'),
      'cannot import Verilog',
    ],
    [`${WIRE}formal "same" do\n  dut = Wire.new\n  assert dut.y == dut.a\nend\n`, 'has no solver'],
  ]) {
    await follow(linkTo(source));
    expect(await text('#messages, #test-notes')).toContain(message);
  }

  const markup = `</script></text><img src=x onerror=${code}><script>${code}</script>*/;${code};'`;
  const job = `sequencer(a) do\n    wait_until a && "${markup}".size > 0\n    puts "${markup}"\n  end`;
  const design = `module M\n  input a: Bool\n  job = ${job}\nend\n`;
  const failing = `test "${markup}" do\n  M.new(a: true)\n  step 4\n  expect false, "${markup}"\nend\n`;
  await follow(linkOf(JSON.stringify({ files: [{ path: `${markup}.hdl`, text: design + failing }] })));
  expect(await text('#test-list span')).toBe(markup);
  expect(await page.frameLocator('iframe').locator('h1').textContent()).toBe(markup);
  await click('#show-schematics');
  await page.selectOption('#drawings', 'M.job.svg');
  expect(await text('#drawing svg')).toContain('</script></text>');
  expect(await page.locator('img:not(.cm-widgetBuffer), #drawing script').count()).toBe(0);
});

testWith(['chromium'], 'what was typed outlasts a sample, a bad link, a reload and another tab', async () => {
  const { page, settle, follow, write, text, source } = await playground();
  page.once('dialog', (dialog) => dialog.accept('part'));
  await page.click('[title="Add a file"]');
  await write(WIRE);
  await page.click('[title="design.hdl"]');
  const typed = 'require "part" # ü €';
  await write(typed);
  await page.fill('#top', 'Wire');
  const draft = new URL(page.url()).hash;
  await page.click('#share');
  const shared = new URL(await page.inputValue('#notice input')).hash;

  for (const [hash, message] of [
    [shared.slice(0, -5), 'damaged'],
    ['#code=%%%', 'damaged'],
    [linkOf('{"files":[{"path":1}]}'), 'damaged'],
    [linkTo(' '.repeat(2 ** 24)), 'too large'],
    ['#sample=nowhere.hdl', 'no sample'],
    ['#draft=1', 'not in this browser'],
  ]) {
    await page.evaluate((to) => globalThis.location.assign(to), hash);
    await page.waitForURL((url) => url.hash === draft);
    expect(await text('#notice')).toContain(message);
    expect(await source()).toBe(typed);
  }

  await page.reload();
  await settle();
  expect(await source()).toBe(typed);
  await page.selectOption('#picker', '#sample=samples/counter.hdl');
  await page.waitForSelector('[title="samples/counter.hdl"]');
  await follow(shared);
  expect(await text('.output:first-child .cm-line')).toContain('module Wire');
  await follow(draft);
  expect(await source()).toBe(typed);

  const theirs = JSON.stringify({ files: [{ path: 'design.hdl', text: '# theirs' }] });
  const key = draft.replace('#draft=', 'hdlc-draft-');
  await page.evaluate((entry) => globalThis.localStorage.setItem(...entry), [key, theirs]);
  await write('# mine');
  const mine = new URL(page.url()).hash;
  await follow(draft);
  expect(await source()).toBe('# theirs');
  await page.selectOption('#picker', mine);
  await page.waitForSelector('.cm-line:has-text("# mine")');
});

testWith(['chromium'], 'when the storage is full, it says so and keeps the draft in the tab', async () => {
  const { page, follow, write, text, source } = await playground();
  await page.evaluate('void (Storage.prototype.setItem = () => { throw new Error("full"); })');
  await write('# mine');
  expect(await text('#notice')).toContain('storage is full');
  const draft = new URL(page.url()).hash;
  await follow('#new');
  await follow(draft);
  expect(await source()).toBe('# mine');
});
