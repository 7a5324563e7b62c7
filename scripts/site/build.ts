// Builds the site into out/site: the manual, and a playground that runs the compiler in the browser. It must work when
// opened from disk, where a page may neither fetch nor load modules. So every link is relative and names a file, every
// script is a classic one with its data inside, and the worker starts from a Blob.
import { createHash } from 'node:crypto';
import { readFileSync, rmSync } from 'node:fs';
import Eleventy from '@11ty/eleventy';
import type { UserConfig } from '@11ty/eleventy';
import { packagePath } from '../../runtime/files/package.js';
import { SCRIPT } from '../../runtime/waveform/page/viewer.inline.js';
import { bundleAssets } from './assets.js';
import { loadLanguages } from './languages.js';
import { createMarkdown, sectionsOf } from './markdown.js';
import { readManual } from './pages.js';

const OUTPUT = 'out/site';

// Eleventy takes paths from the working folder.
process.chdir(packagePath());
const markdown = createMarkdown(await loadLanguages(readFileSync('node_modules/vscode-oniguruma/release/onig.wasm')));
const { groups, pages, images } = readManual(markdown);

function configure(eleventy: UserConfig): void {
  eleventy.setLibrary('md', markdown);
  eleventy.addGlobalData('groups', groups);
  // The waveform's frame is under the playground's policy, which lets no other inline script run.
  eleventy.addGlobalData('viewerHash', createHash('sha256').update(SCRIPT).digest('base64'));
  for (const image of images) eleventy.addPassthroughCopy(image);
  for (const { text, url, ...data } of pages) {
    const root = '../'.repeat(url.split('/').length - 1);
    // Only Markdown, since Verilog's `{{` would start a template's expression.
    const settings = { permalink: url, layout: 'page.njk', templateEngineOverride: 'md' };
    eleventy.addTemplate(`${url}.md`, text, { ...data, ...settings, root });
  }
}

rmSync(OUTPUT, { recursive: true, force: true });
await new Eleventy('scripts/site/templates', OUTPUT, { quietMode: true, configPath: false, config: configure }).write();
const searched = pages.filter(({ isSource }) => !isSource);
await bundleAssets(
  `${OUTPUT}/assets`,
  searched.flatMap((page) => sectionsOf(markdown, page)),
);
console.log(`Open ${OUTPUT}/index.html in a browser, or copy that folder to any static host.`);
