// The manual's Markdown as the site shows it: with GitHub's anchors, links between pages, and highlighted examples.
import { posix } from 'node:path';
import { classHighlighter, highlightCode } from '@lezer/highlight';
import MarkdownIt from 'markdown-it';
import type Token from 'markdown-it/lib/token.mjs';
import { escapeXml } from '../../compiler/backends/xml.js';
import type { Languages } from './languages.js';
import { playgroundUrl, targetOf, urlOf } from './links.js';
import type { Section } from './project.js';

export interface Heading {
  readonly level: number;
  readonly id: string;
  readonly text: string;
}

/** Eleventy hands a page's data to the rules. */
interface PageData {
  readonly path: string;
  /** The way from the page to the site's root. */
  readonly root: string;
  readonly isSource: boolean;
}

export function createMarkdown(languages: Languages): MarkdownIt {
  const markdown = new MarkdownIt();
  markdown.core.ruler.push('anchors', ({ tokens }) => addAnchors(tokens));
  markdown.core.ruler.push('links', ({ tokens, env }) => {
    // A page that is only being parsed keeps the links as they were written.
    if (env.path) redirectLinks(tokens, env);
  });
  const { rules } = markdown.renderer;
  rules.fence = (tokens, index, _options, page: PageData) => codeBlock(tokens[index], page, languages);
  rules.table_open = () => '<div class="table"><table>\n';
  rules.table_close = () => '</table></div>\n';
  return markdown;
}

function plainText({ children, content, type }: Token): string {
  if (children) return children.map(plainText).join('');
  return type === 'softbreak' ? ' ' : content;
}

function addAnchors(tokens: readonly Token[]): void {
  const counts = new Map<string, number>();
  tokens.forEach((token, index) => {
    if (token.type !== 'heading_open') return;
    const slug = plainText(tokens[index + 1])
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-');
    const count = counts.get(slug) ?? 0;
    counts.set(slug, count + 1);
    token.attrSet('id', count > 0 ? `${slug}-${count}` : slug);
  });
}

export function headingsOf(tokens: readonly Token[]): Heading[] {
  return tokens.flatMap((token, index) =>
    token.type === 'heading_open'
      ? { level: Number(token.tag[1]), id: token.attrGet('id')!, text: plainText(tokens[index + 1]) }
      : [],
  );
}

export function linksOf(tokens: readonly Token[]): { token: Token; attribute: string }[] {
  return tokens
    .flatMap(({ children }) => children ?? [])
    .filter(({ type }) => type === 'link_open' || type === 'image')
    .map((token) => ({ token, attribute: token.type === 'image' ? 'src' : 'href' }));
}

function redirectLinks(tokens: readonly Token[], { path, root }: PageData): void {
  for (const { token, attribute } of linksOf(tokens)) {
    const href = token.attrGet(attribute)!;
    const target = targetOf(path, href);
    if (target) token.attrSet(attribute, root + encodeURI(urlOf(target)) + href.replace(/^[^#]*/, ''));
  }
}

function codeBlock({ info, content }: Token, { path, root, isSource }: PageData, languages: Languages): string {
  const [name] = info.split(' ');
  const tree = languages.get(name)?.parser.parse(content);
  const pieces = tree ? [] : [escapeXml(content)];
  const put = (text: string, classes: string): void => {
    pieces.push(classes ? `<span class="${classes}">${escapeXml(text)}</span>` : escapeXml(text));
  };
  if (tree) highlightCode(content, tree, classHighlighter, put, () => pieces.push('\n'));
  const block = `<pre><code>${pieces.join('')}</code></pre>\n`;
  if (name !== 'hdl') return block;
  const file = { path: isSource ? path : posix.join(posix.dirname(path), 'example.hdl'), text: content };
  const label = info.includes(' error=') ? 'See its message in the playground' : 'Open in the playground';
  return `<div class="example"><a href="${root}${playgroundUrl(file)}">${label}</a>${block}</div>\n`;
}

export function sectionsOf(markdown: MarkdownIt, page: { url: string; title: string; text: string }): Section[] {
  const tokens = markdown.parse(page.text, {});
  const starts = tokens.flatMap(({ type }, index) => (type === 'heading_open' ? index : []));
  return headingsOf(tokens).map(({ id, text }, position) => ({
    url: `${page.url}#${id}`,
    page: page.title,
    heading: text,
    // A heading is three tokens.
    text: tokens
      .slice(starts[position] + 3, starts[position + 1])
      .map(plainText)
      .join(' ')
      .replace(/\s+/g, ' '),
  }));
}
