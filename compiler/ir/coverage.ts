// What `--coverage` counts. Each place in the source that is worth counting is a *point*. Where it builds hardware, the
// IR gets a *mark*: a `cover` check that names the point. Passes keep checks and their conditions, so a mark still acts
// exactly when the source says, whatever becomes of the logic around it. `lower/coverage/` turns marks into counters.
import { getOrAdd } from '../source/maps.js';
import type { Span } from '../source/span.js';
import { TRUE } from './build.js';
import type { ClockedProcess } from './design.js';
import type { Expr } from './expression.js';
import type { Step } from './program.js';
import type { Check, Statement } from './statement.js';

export interface Point {
  readonly kind: 'statement' | 'branch' | 'toggle' | 'state' | 'cover';
  /** The statement, the whole `if` or `case`, the signal's declaration, or the sequencer. */
  readonly at: Span;
  /** The signal that toggles or holds a state. */
  readonly name?: string;
  /** Which arm or state it is, counting in the order of the source. An `else` comes last. */
  readonly index?: number;
  /** The arm's keyword, or the state's name. */
  readonly label?: string;
  /** The arm's condition, or the first statement of an `else`; the pause of a sequencer's state. */
  readonly part?: Span;
  /** The enum that a state belongs to. */
  readonly enum?: string;
  /** The bits of a signal that toggles. */
  readonly width?: number;
}

/** Every mark acts at the edges of its clock. All but `edges` also act when a test asks for that sample. */
export type Timing = 'edges' | Sample;
export const SAMPLES = ['wires', 'toggles', 'states'] as const;
export type Sample = (typeof SAMPLES)[number];

/** What more counting cannot change, by point: the bits that have gone both ways, or 1 for a count that is at its limit. */
export type Complete = ReadonlyMap<number, bigint>;

/** The counters of one `Timing`. */
export interface SampledProcess extends ClockedProcess {
  readonly sample?: Sample;
  /** The body, less the work for what is complete. */
  readonly without?: (complete: Complete) => readonly Statement[];
}

/** The step of a test that runs those processes, as if their edges had come. */
export interface SampleStep extends Extract<Step, { kind: 'sync' }> {
  readonly sample?: Sample;
}

export interface Mark {
  /** Its place in the `PointTable`. */
  readonly point: number;
  readonly timing: Timing;
  readonly condition: Expr;
  /** The signal that toggles. */
  readonly value?: Expr;
}

/** The points of one compilation. Every call, build and instance of a piece of source has the same ones. */
export class PointTable {
  readonly points: Point[] = [];
  private readonly numbers = new Map<string, number>();

  mark(point: Point, timing: Timing, value?: Expr): Check {
    const number = getOrAdd(this.numbers, `${point.width} ${pointKey(point)}`, () => this.points.push(point) - 1);
    const mark: Check = { kind: 'check', check: 'cover', condition: TRUE, source: `#${number} ${timing}` };
    return value ? withValue(mark, value) : mark;
  }
}

/** What a compilation counts, and where. */
export interface Coverage {
  readonly table: PointTable;
  counts(file: string): boolean;
}

/** The same for a signal that is built at several widths. */
export function pointKey({ kind, at, name, index, label }: Point): string {
  return [kind, at.start, at.end, name, kind === 'state' ? label : index, at.file].join(' ');
}

export function withValue(mark: Check, value: Expr): Check {
  return { ...mark, values: [{ source: '', text: [{ format: 'bin', value }] }] };
}

/** No condition that was written can start with `#`. */
export function isMark(step: Step): boolean {
  return step.kind === 'check' && step.source.startsWith('#');
}

export function readMark(step: Step): Mark | undefined {
  if (step.kind !== 'check' || !isMark(step)) return undefined;
  const [point, timing] = step.source.slice(1).split(' ');
  const shown = step.values?.[0].text[0];
  const value = typeof shown === 'object' ? shown.value : undefined;
  return { point: Number(point), timing: timing as Timing, condition: step.condition, value };
}
