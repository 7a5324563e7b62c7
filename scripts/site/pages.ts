// The site's pages are the README and all that can be reached from it by links. Its `Manual` section gives their order.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { posix } from 'node:path';
import type MarkdownIt from 'markdown-it';
import { isImage, targetOf, urlOf } from './links.js';
import { headingsOf, linksOf } from './markdown.js';
import type { Heading } from './markdown.js';

interface Link {
  readonly title: string;
  readonly url: string;
}

export interface Group {
  readonly title: string;
  readonly links: readonly Link[];
}

export interface Page extends Link {
  /** The file, from whose folder the page's links start. */
  readonly path: string;
  /** Markdown. */
  readonly text: string;
  /** It shows a file or a folder that the manual links to. */
  readonly isSource: boolean;
  readonly headings: readonly Heading[];
  readonly previous?: Link;
  readonly next?: Link;
}

const HOME = 'README.md';

export function readManual(markdown: MarkdownIt): { groups: Group[]; pages: Page[]; images: string[] } {
  const groups = readGroups();
  const order = groups.flatMap(({ links }) => links);
  const reached = new Set([HOME]);
  const pages: Page[] = [];
  for (const target of reached) {
    if (isImage(target)) continue;
    const { path, text } = markdownOf(target);
    const tokens = markdown.parse(text, {});
    for (const { token, attribute } of linksOf(tokens))
      reached.add(targetOf(path, token.attrGet(attribute)!) ?? target);
    const [url, headings] = [urlOf(target), headingsOf(tokens)];
    const position = order.findIndex((link) => link.url === url);
    const neighbours = position < 0 ? {} : { previous: order[position - 1], next: order[position + 1] };
    const title = headings[0]?.text ?? target;
    pages.push({ path, text, url, title, headings, isSource: !target.endsWith('.md'), ...neighbours });
  }
  return { groups, pages, images: [...reached].filter(isImage) };
}

function readGroups(): Group[] {
  const section = readFileSync(HOME, 'utf8')
    .split(/^## /m)
    .find((text) => text.startsWith('Manual'));
  const groups = [...(section ?? '').matchAll(/^- \*\*(.+?):\*\*(.*(?:\n .*)*)/gm)].map(([, title, list]) => ({
    title,
    links: [...list.matchAll(/\[([^\]]+)\]\(([^)]+)\)/g)].flatMap(([, text, href]) => {
      const target = targetOf(HOME, href);
      return target ? { title: text, url: urlOf(target) } : [];
    }),
  }));
  if (groups.length === 0) throw new Error(`${HOME} needs a "## Manual" with lines such as "- **Learn:** [A](a.md)"`);
  return groups;
}

/** A folder becomes a list of links, and a source file one block of code. */
function markdownOf(path: string): { path: string; text: string } {
  const heading = `# \`${path}\`\n\n`;
  if (statSync(path).isDirectory()) {
    const names = readdirSync(path).filter((name) => !name.startsWith('.'));
    const items = names.map((name) => `- [\`${name}\`](${encodeURI(name)})\n`);
    return { path: `${path}/index.md`, text: heading + items.join('') };
  }
  const text = readFileSync(path, 'utf8');
  if (path.endsWith('.md')) return { path, text };
  const fence = '`'.repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  return { path, text: `${heading}${fence}${posix.extname(path).slice(1)}\n${text.trimEnd()}\n${fence}\n` };
}
