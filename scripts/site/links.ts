// Where a link of the manual leads on the site.
import { existsSync, statSync } from 'node:fs';
import { posix } from 'node:path';
import { deflateSync } from 'node:zlib';
import { CODE_PREFIX } from './project.js';
import type { ProjectFile } from './project.js';

export function isImage(path: string): boolean {
  return /\.(png|svg|jpe?g|gif)$/.test(path);
}

/** The file or folder of the repository that a link on a page names, unless it leaves the site or stays on the page. */
export function targetOf(page: string, href: string): string | undefined {
  if (/^(#|[a-z]+:)/.test(href)) return undefined;
  const path = posix.join(posix.dirname(page), decodeURI(href.split('#')[0])).replace(/\/$/, '');
  if (path.startsWith('..') || !existsSync(path)) throw new Error(`${page} links to ${href}, which does not exist`);
  const readme = posix.join(path, 'README.md');
  return existsSync(readme) ? readme : path;
}

/** From the site's root. */
export function urlOf(path: string): string {
  if (isImage(path)) return path;
  if (statSync(path).isDirectory()) return `${path}/index.html`;
  return `${path.replace(/README\.md$/, 'index').replace(/\.md$/, '')}.html`;
}

export function playgroundUrl(file: ProjectFile): string {
  return `playground.html${CODE_PREFIX}${deflateSync(JSON.stringify({ files: [file] })).toString('base64url')}`;
}
