/** The annotated source, as one page with no script and nothing to fetch. */
import { escapeXml } from '../../compiler/backends/xml.js';
import { appendTo } from '../../compiler/source/maps.js';
import { COUNT_LIMIT } from './counts.js';
import type { CoveredFile, Entry } from './coverage.js';
import { caveatsOf, describe, isMissed, lineCounts, lineOf, percent, scoresOf } from './measures.js';
import { MEASURES } from './names.js';

const STYLE = `
:root { color-scheme: light dark; --hit: #2da44e22; --part: #d4a72c44; --miss: #ff5a5a44; --rule: #8885; }
body { font: 14px system-ui, sans-serif; margin: 1.5em; }
h2 { font-size: 1.1em; margin-top: 2em; }
table { border-collapse: collapse; }
.scores td, .scores th { padding: .3em 1em; text-align: right; border-bottom: 1px solid var(--rule); }
.scores tr > :first-child { text-align: left; }
.source { font: 13px ui-monospace, monospace; width: 100%; }
.source td { padding: 0 .6em; vertical-align: top; }
.source td:nth-child(-n + 2) { text-align: right; width: 1%; white-space: nowrap; }
.source td:first-child a { color: gray; text-decoration: none; }
.source td:nth-child(3) { white-space: pre-wrap; width: 55%; border-left: 1px solid var(--rule); }
.source span { display: inline-block; margin: 0 .4em 1px 0; padding: 0 .4em; border-radius: 3px; font-size: 12px; }
.hit { background: var(--hit); }
.part { background: var(--part); }
.miss { background: var(--miss); }
span.miss { font-weight: bold; }
:target { outline: 2px solid #58f; }`;

export function coveragePage(files: readonly CoveredFile[]): string {
  const rows = files.map((file, index) => scoreRow(`<a href="#f${index}">${escapeXml(file.path)}</a>`, [file]));
  return [
    '<!doctype html>',
    `<html lang="en"><head><meta charset="utf-8"><title>Coverage</title><style>${STYLE}</style></head><body>`,
    '<h1>Coverage</h1>',
    `<table class="scores"><tr><th>file</th>${MEASURES.map((name) => `<th>${name}</th>`).join('')}</tr>`,
    ...rows,
    ...(files.length === 1 ? [] : [scoreRow('<b>all</b>', files)]),
    '</table>',
    ...caveats(files),
    ...files.map((file, index) => annotated(file, `f${index}`)),
    '</body></html>\n',
  ].join('\n');
}

function scoreRow(title: string, files: readonly CoveredFile[]): string {
  const cells = Object.values(scoresOf(files)).map((score) => {
    const { hit, total } = score;
    if (total === 0) return '<td>-</td>';
    return `<td class="${hit === total ? 'hit' : 'part'}">${percent(score)} <small>${hit}/${total}</small></td>`;
  });
  return `<tr><td>${title}</td>${cells.join('')}</tr>`;
}

function annotated(file: CoveredFile, id: string): string {
  const counts = lineCounts(file);
  const byLine = new Map<number, Entry[]>();
  for (const entry of file.entries) appendTo(byLine, lineOf(entry), entry);
  const unbuilt = new Set(file.unbuilt.map(({ at }) => at.line));
  const rows = file.text
    .replace(/\n$/, '')
    .split('\n')
    .map((text, index) => {
      const line = index + 1;
      const [count, entries] = [counts.get(line), byLine.get(line) ?? []];
      const notes = unbuilt.has(line) ? [note('miss', 'no test builds this')] : notesOn(entries, count, file.text);
      const cells = [
        `<a href="#${id}-${line}">${line}</a>`,
        count === undefined ? '' : spelled(count),
        escapeXml(text),
        notes.join(' '),
      ];
      return `<tr id="${id}-${line}"${shadeOf(count, entries)}>${cells.map((cell) => `<td>${cell}</td>`).join('')}</tr>`;
    });
  const heading = `<h2 id="${id}">${escapeXml(file.path)}</h2>`;
  return [heading, ...caveats([file]), '<table class="source">', ...rows, '</table>'].join('\n');
}

function caveats(files: readonly CoveredFile[]): string[] {
  return caveatsOf(files).map((text) => `<p>${escapeXml(text).replace(/`(.*?)`/g, '<code>$1</code>')}.</p>`);
}

function shadeOf(count: number | undefined, entries: readonly Entry[]): string {
  if (count === 0) return ' class="miss"';
  if (entries.some(isMissed)) return ' class="part"';
  return count || entries.length > 0 ? ' class="hit"' : '';
}

/** The line's own shade tells of signals that toggle, and of statements, unless one was missed on a line that ran. */
function notesOn(entries: readonly Entry[], count: number | undefined, text: string): string[] {
  return entries.flatMap((entry) => {
    const { kind } = entry;
    if (!isMissed(entry) && (kind === 'toggle' || kind === 'statement')) return [];
    if (kind === 'statement' && !count) return [];
    const times = kind === 'toggle' ? '' : `${spelled(entry.count)}× `;
    return note(isMissed(entry) ? 'miss' : 'hit', times + describe(entry, text));
  });
}

function spelled(count: number): string {
  return count.toLocaleString('en-US') + (count < COUNT_LIMIT ? '' : '+');
}

function note(shade: 'hit' | 'miss', text: string): string {
  return `<span class="${shade}">${escapeXml(text)}</span>`;
}
