// Answers the search box from the manual's text.
import MiniSearch from 'minisearch';
import type { SearchResult } from 'minisearch';
import { byId, element } from './dom.js';

const MAX_RESULTS = 12;
const EXCERPT = { before: 40, after: 110 };

const index = new MiniSearch({
  fields: ['page', 'heading', 'text'],
  // An underscore is part of a name.
  tokenize: (text) => text.match(/[\p{L}\d_]+/gu) ?? [],
  searchOptions: { boost: { heading: 4, page: 2 }, prefix: true, fuzzy: 0.1, combineWith: 'AND' },
});
index.addAll(SECTIONS.map((section, id) => ({ ...section, id })));

function excerptOf(text: string, terms: readonly string[]): (Node | string)[] {
  const pattern = new RegExp(`\\b(${terms.join('|')})\\b`, 'i');
  const found = Math.max(0, text.search(pattern));
  const start = text.lastIndexOf(' ', found - EXCERPT.before) + 1;
  const pieces = text.slice(start, found + EXCERPT.after).split(pattern);
  return pieces.map((piece, position) => (position % 2 === 1 ? element('mark', {}, piece) : piece));
}

function linkTo({ id, terms }: SearchResult): HTMLElement {
  const { url, page, heading, text } = SECTIONS[id];
  const title = element('b', {}, page === heading ? page : `${page} › ${heading}`);
  return element('a', { href: document.body.dataset.root + url }, title, ...excerptOf(text, terms), '…');
}

const box = byId<HTMLInputElement>('search-box');

function search(): void {
  const links = index.search(box.value).slice(0, MAX_RESULTS).map(linkTo);
  if (links.length === 0 && box.value.trim()) links.push(element('p', {}, 'Nothing in the manual matches.'));
  byId('search-results').replaceChildren(...links);
}

box.addEventListener('input', search);
search();
