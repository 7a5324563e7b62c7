/** What counts come to: for each line, for each measure, and in words. */
import { mask } from '../../compiler/ir/bits.js';
import { appendTo } from '../../compiler/source/maps.js';
import { COUNT_LIMIT } from './counts.js';
import type { CoveredFile, Entry } from './coverage.js';
import { MEASURES } from './names.js';
import type { Measure } from './names.js';

export interface Score {
  readonly hit: number;
  readonly total: number;
}

const MEASURE_OF = {
  statement: 'statements',
  branch: 'branches',
  toggle: 'toggles',
  state: 'states',
  cover: 'covers',
} as const;
const MAX_RANGES_NAMED = 8;

/** Each bit of a signal has two toggles: a rise and a fall. */
export function scoreOf({ kind, count, rose, fell, width = 0 }: Entry): Score {
  if (kind !== 'toggle') return { hit: Number(count > 0), total: 1 };
  return { hit: (rose.toString(2) + fell.toString(2)).replaceAll('0', '').length, total: 2 * width };
}

export function isMissed(entry: Entry): boolean {
  const { hit, total } = scoreOf(entry);
  return hit < total;
}

export function scoresOf(files: readonly CoveredFile[]): Record<Measure, Score> {
  const scores = Object.fromEntries(MEASURES.map((name) => [name, { hit: 0, total: 0 }]));
  const add = (measure: Measure, { hit, total }: Score): void => {
    scores[measure].hit += hit;
    scores[measure].total += total;
  };
  for (const file of files) {
    for (const entry of file.entries) add(MEASURE_OF[entry.kind], scoreOf(entry));
    for (const count of lineCounts(file).values()) add('lines', { hit: Number(count > 0), total: 1 });
  }
  return scores as Record<Measure, Score>;
}

/** What a report must say of some files, whose figures could be taken to cover more than they do. */
export function caveatsOf(files: readonly CoveredFile[]): string[] {
  const hasVerilog = files.some(({ path }) => /\.s?vh?$/i.test(path));
  return hasVerilog ? ["Verilog's `assign`s, `? :`s, functions and tasks are not counted"] : [];
}

/** Rounded down, so that only all is 100%. */
export function percent({ hit, total }: Score): string {
  return total === 0 ? '-' : `${(Math.floor((1000 * hit) / total) / 10).toFixed(1)}%`;
}

/** The arms of each `if`, `case` and `? :`. */
export function decisionsOf({ entries }: CoveredFile): Entry[][] {
  const decisions = new Map<string, Entry[]>();
  for (const entry of entries)
    if (entry.kind === 'branch') appendTo(decisions, `${entry.at.start} ${entry.at.end}`, entry);
  return [...decisions.values()];
}

export function timesMade(arms: readonly Entry[]): number {
  const times = arms.reduce((sum, { count }) => sum + count, 0);
  return Math.min(times, COUNT_LIMIT);
}

/** A line has the count of the outermost statement or choice that starts on it; of several such, the greatest. */
export function lineCounts(file: CoveredFile): Map<number, number> {
  const choices = decisionsOf(file).map((arms) => ({ at: arms[0].at, count: timesMade(arms) }));
  const items = [...file.entries.filter(({ kind }) => kind === 'statement'), ...choices];
  const counts = new Map<number, number>();
  let outer = { start: -1, end: -1, line: 0 };
  for (const { at, count } of items.sort((a, b) => a.at.start - b.at.start || b.at.end - a.at.end)) {
    const isInner = at.line === outer.line && at.end <= outer.end && (at.start > outer.start || at.end < outer.end);
    if (isInner && counts.get(at.line)) continue;
    counts.set(at.line, Math.max(counts.get(at.line) ?? 0, count));
    if (!isInner) outer = at;
  }
  return counts;
}

/** The line on which to tell of a point. */
export function lineOf({ at, part = at }: Entry): number {
  return part.line;
}

/** What a point is, or for a signal, what it has yet to do. */
export function describe(entry: Entry, text: string): string {
  const { kind, at, part, name, label = '' } = entry;
  const quote = ({ start, end }: Entry['at']): string => text.slice(start, Math.min(end, start + 60)).split('\n')[0];
  switch (kind) {
    case 'statement':
    case 'cover':
      return quote(at);
    case 'branch':
      if (!part) return `${label} (not written)`;
      return label === 'else' || label === 'default' ? label : `${label} ${quote(part)}`;
    case 'state':
      return `${name} is ${label}`;
    case 'toggle':
      return `${name} ${missedToggles(entry) || 'toggles'}`;
  }
}

function missedToggles({ rose, fell, width = 0 }: Entry): string {
  const groups = { 'never changes': ~rose & ~fell, 'never rises': ~rose & fell, 'never falls': rose & ~fell };
  const parts = Object.entries(groups).flatMap(([words, all]) => {
    const bits = all & mask(width);
    if (bits === 0n) return [];
    return bits === mask(width) ? words : `${words} at ${bitRanges(bits)}`;
  });
  return parts.join('; ');
}

function bitRanges(bits: bigint): string {
  const digits = bits.toString(2);
  const ranges = [...digits.matchAll(/1+/g)].map(({ 0: run, index }) => {
    const high = digits.length - 1 - index;
    return run.length > 1 ? `[${high}..${high - run.length + 1}]` : `[${high}]`;
  });
  return ranges.slice(0, MAX_RANGES_NAMED).join(', ') + (ranges.length > MAX_RANGES_NAMED ? ', ...' : '');
}
