import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { emit } from '../../compiler/emit.js';
import { ERROR_CODES, WARNING_CODES } from '../../compiler/source/diagnostic.js';
import { prove } from '../../runtime/prover/prove.js';
import { compileText, hdlFiles, messagesOf, passTests, sound } from '../support/hdl.js';
import { ROOT, testWith } from '../support/tools.js';

const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  'samples/README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');

for (const page of PAGES) {
  const text = read(page);
  for (const { index, 1: code, 2: source } of text.matchAll(/^```hdl(?: error=(\S+))?\n(.*?)^```/gms)) {
    const place = `${page}:${text.slice(0, index).split('\n').length}`;
    const compile = () => compileText(source, {}, join(ROOT, page));
    test(`the example at ${place}`, async () => {
      const compilation = compile();
      if (code) return expect(compilation.diagnostics.map((diagnostic) => diagnostic.code)).toEqual([code]);
      expect(messagesOf(sound(compilation))).toBe('');
      if (compilation.tests.length) await passTests(compilation);
    });
    if (code || !/^ *formal /m.test(source)) continue;
    testWith(['z3'], `the proofs at ${place}`, async () => {
      // One example shows a proof that does not finish.
      for (const proof of compile().proofs.filter(({ name }) => !name.includes('without the contract'))) {
        expect(await prove(proof, { solver: 'z3', pdr: proof.mustProve })).toMatchObject({ passed: true });
      }
    });
  }

  test(`the links of ${page} lead somewhere`, () => {
    const broken = [
      ...text.replace(/^```.*?^```|`[^`\n]*`/gms, '').matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
    ].filter(([, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      if (!existsSync(join(ROOT, target))) return true;
      const slug = (heading: string) =>
        heading
          .toLowerCase()
          .replace(/^#+ |[^\w -]/g, '')
          .replaceAll(' ', '-');
      return (
        anchor &&
        !read(target)
          .match(/^#+ .*/gm)!
          .map(slug)
          .includes(anchor)
      );
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
}

test('the Verilog that the manual shows is what its example gives', async () => {
  const [, source, shown] = /```hdl\n([^`]*)```\n\n```verilog\n([^`]*)```/.exec(read('docs/outputs.md'));
  const [{ text }] = await emit(compileText(source).design, 'verilog');
  expect(text).toContain(shown);
});

test('the README lists every page', () => {
  expect(PAGES.slice(1).filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
});

test('every code is explained', () => {
  expect(
    [...ERROR_CODES, ...WARNING_CODES].filter((code) => !read('docs/errors.md').includes(`| \`${code}\` |`)),
  ).toEqual([]);
});

test('every public name of the library is listed', () => {
  const files = hdlFiles('stdlib').filter((path) => !path.includes('tests'));
  const names = files.flatMap((path) =>
    [...read(path).matchAll(/^(?:(?:def|module|channel|bundle) ([a-z]\w*)|([a-z]\w*) =)/gim)].map(
      ([, item, constant]) => item ?? constant,
    ),
  );
  expect(names.length).toBeGreaterThan(50);
  expect(names.filter((name) => !new RegExp(`\\b${name}\\b`).test(read('docs/library.md')))).toEqual([]);
});

test('the README asks for a Node 20 that every package accepts', () => {
  const { packages } = JSON.parse(read('package-lock.json'));
  const minors = Object.values(packages).map(({ engines }) => Number(/\b20\.(\d+)/.exec(engines?.node)?.[1] ?? 0));
  expect(read('README.md')).toContain(`with only Node 20.${Math.max(...minors)} or later`);
});
