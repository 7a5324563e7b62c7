// The coverage of any number of runs. A point is known by its place in the source, so those of different files' tests,
// shards and machines add up. `measures.ts` says what the counts come to, and `lcov.ts` and `page.ts` write them out.
import { relative, sep } from 'node:path';
import { pointKey } from '../../compiler/ir/coverage.js';
import type { Point } from '../../compiler/ir/coverage.js';
import type { CoveragePlan } from '../../compiler/lower/coverage/plan.js';
import type { Unbuilt } from '../../compiler/lower/coverage/unbuilt.js';
import { DesignError, errorAt } from '../../compiler/source/diagnostic.js';
import { appendTo, getOrAdd } from '../../compiler/source/maps.js';
import { contains } from '../../compiler/source/span.js';
import type { Span } from '../../compiler/source/span.js';
import { added, COUNT_LIMIT, NOTHING } from './counts.js';
import type { Counts, Tally } from './counts.js';

export type Entry = Point & Tally;

export interface CoveredFile {
  readonly path: string;
  readonly text: string;
  /** In the order of the source, with the outer before the inner. */
  readonly entries: readonly Entry[];
  readonly unbuilt: readonly Unbuilt[];
}

/** Paths are from the working folder. */
export interface CoverageData {
  readonly sources: readonly { readonly path: string; readonly text: string }[];
  readonly entries: readonly Entry[];
  readonly unbuilt: readonly Unbuilt[];
}

export class Coverage {
  private readonly sources = new Map<string, string>();
  private readonly entries = new Map<string, Entry>();
  private readonly unbuilt = new Map<string, Unbuilt>();

  /** `origin` names what is added, should its sources be other than those so far. */
  add({ sources, entries, unbuilt }: CoverageData, origin: string): void {
    for (const { path, text } of sources) {
      if ((this.sources.get(path) ?? text) !== text) {
        const hint = 'counts are kept by their place in the source, so run every shard again';
        throw new DesignError(
          errorAt(undefined, 'file', `${origin} ran with a different ${path}, and cannot be merged`, { hint }),
        );
      }
      this.sources.set(path, text);
    }
    for (const entry of entries) {
      const known = this.entries.get(pointKey(entry)) ?? { ...entry, ...NOTHING };
      const width = entry.width && Math.max(entry.width, known.width!);
      const sum = added(known, entry);
      this.entries.set(pointKey(entry), { ...known, width, ...sum, count: Math.min(sum.count, COUNT_LIMIT) });
    }
    for (const module of unbuilt) this.unbuilt.set(`${module.at.start} ${module.at.file}`, module);
  }

  data(): CoverageData {
    const sources = [...this.sources].map(([path, text]) => ({ path, text }));
    return { sources, entries: [...this.entries.values()], unbuilt: [...this.unbuilt.values()] };
  }

  /** Those that have something to count, by name. A guess at a module gives way to any test that builds it. */
  files(): CoveredFile[] {
    const byFile = new Map<string, Entry[]>();
    for (const entry of this.entries.values()) appendTo(byFile, entry.at.file, entry);
    return [...this.sources.keys()].sort().flatMap((path) => {
      const built = byFile.get(path) ?? [];
      const unbuilt = [...this.unbuilt.values()]
        .filter(({ at }) => at.file === path && !built.some((entry) => contains(at, entry.at)))
        .sort((a, b) => a.at.start - b.at.start);
      const guessed = unbuilt.flatMap(({ points }) => points.map((point) => ({ ...point, ...NOTHING })));
      const entries = [...built, ...guessed].sort(inSourceOrder);
      return entries.length > 0 ? [{ path, text: this.sources.get(path)!, entries, unbuilt }] : [];
    });
  }
}

/** What the runs of one file's tests counted. */
export function dataOf(plan: CoveragePlan, counts: Counts): CoverageData {
  const paths = new Map<string, string>();
  const pathOf = (path: string): string => getOrAdd(paths, path, () => relative('.', path).split(sep).join('/'));
  const moved = (span: Span): Span => ({ ...span, file: pathOf(span.file) });
  const placed = (point: Point): Point => ({ ...point, at: moved(point.at), part: point.part && moved(point.part) });
  return {
    sources: plan.sources.map(({ path, text }) => ({ path: pathOf(path), text })),
    entries: plan.points.flatMap((point, number) =>
      point ? [{ ...placed(point), ...(counts.get(number) ?? NOTHING) }] : [],
    ),
    unbuilt: plan.unbuilt.map(({ name, at, points }) => ({ name, at: moved(at), points: points.map(placed) })),
  };
}

function inSourceOrder(a: Entry, b: Entry): number {
  const byText = (left = '', right = ''): number => left.localeCompare(right, 'en', { numeric: true });
  return (
    a.at.start - b.at.start ||
    b.at.end - a.at.end ||
    byText(a.kind, b.kind) ||
    byText(a.name, b.name) ||
    (a.index ?? 0) - (b.index ?? 0) ||
    byText(a.label, b.label)
  );
}
