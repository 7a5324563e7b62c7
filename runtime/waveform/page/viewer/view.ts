import type { Radix } from '../radix.js';
import { changeAt } from '../trace.js';
import { Timeline } from './timeline.js';
import { declaredIn, descendants, signalsIn } from './tree.js';
import type { Item } from './tree.js';
import type { Waves } from './waves.js';

export interface Row {
  readonly item: Item;
  /** How many open groups it is inside. They are the rows above it. */
  readonly depth: number;
  radix: Radix;
  analogue: boolean;
}

const CYCLES_AT_FIRST = 64;

export function heightOf(row: Row): number {
  return row.analogue ? 88 : 24;
}

/** What the reader has chosen to see. Whoever changes it calls `changed`. */
export class View {
  timeline: Timeline;
  rows: Row[] = [];
  selected?: Row;
  cursor: number;
  /** A second place in time, to measure from. */
  marker?: number;

  constructor(
    public waves: Waves,
    root: Item,
    readonly changed: () => void,
  ) {
    const { start, end, failure, cycles } = waves.data;
    this.timeline = new Timeline(waves.data);
    this.cursor = failure?.time ?? start;
    if (failure) this.timeline.show(end, CYCLES_AT_FIRST * cycles.period);
    const declared = [...descendants(root)].flatMap((item) => (item.kind === 'scope' ? declaredIn(item) : []));
    this.add(declared.filter((item) => signalsIn(item).some((signal) => signal.shown)));
    this.selected = undefined;
  }

  /** Shows the whole of a later recording of the same signals, with the cursor at its end. */
  follow(waves: Waves): void {
    this.waves = waves;
    this.timeline = new Timeline(waves.data);
    this.cursor = waves.data.end;
    this.marker = undefined;
  }

  /** Puts items on view, unless they are already, and selects the last. */
  add(items: readonly Item[]): void {
    const present = new Map(this.rows.map((row) => [row.item, row]));
    for (const item of items) {
      this.selected = present.get(item) ?? { item, depth: 0, radix: 'auto', analogue: false };
      if (!present.has(item)) this.rows.push(this.selected);
    }
  }

  remove(row: Row): void {
    const position = this.rows.indexOf(row);
    this.rows.splice(position, 1 + this.partsOf(row).length);
    this.selected = this.rows[position] ?? this.rows.at(-1);
  }

  /** The rows that show the inside of an open group. */
  partsOf(row: Row): Row[] {
    const first = this.rows.indexOf(row) + 1;
    let end = first;
    while (end < this.rows.length && this.rows[end].depth > row.depth) end++;
    return this.rows.slice(first, end);
  }

  toggleOpen(row: Row): void {
    const first = this.rows.indexOf(row) + 1;
    const open = this.partsOf(row).length;
    const items = open > 0 ? [] : [...row.item.children.values()];
    const parts = items.map((item) => ({ ...row, item, depth: row.depth + 1 }));
    this.rows = [...this.rows.slice(0, first), ...parts, ...this.rows.slice(first + open)];
    this.selected = row;
  }

  setRadix(row: Row, radix: Radix): void {
    for (const each of [row, ...this.partsOf(row)]) each.radix = radix;
  }

  toggleAnalogue(row: Row): void {
    row.analogue = row.item.kind === 'signal' && !row.analogue;
  }

  selectNeighbour(direction: 1 | -1): void {
    this.selected = this.rows[this.rows.indexOf(this.selected!) + direction] ?? this.selected ?? this.rows[0];
  }

  moveCursor(time: number): void {
    const { start, end } = this.waves.data;
    this.cursor = Math.max(start, Math.min(end, Math.round(time)));
    if (!this.timeline.contains(this.cursor))
      this.timeline.show(this.cursor - this.timeline.span / 2, this.timeline.span);
  }

  /** To the selected row's next or previous change; with no row selected, by one cycle. */
  stepCursor(direction: 1 | -1): void {
    if (!this.selected) {
      const { origin, period } = this.waves.data.cycles;
      const cycle = direction > 0 ? this.timeline.cycleOf(this.cursor) + 1 : this.timeline.cycleOf(this.cursor - 1);
      return this.moveCursor(origin + cycle * period);
    }
    const times = this.waves.times(this.selected.item);
    const position = direction > 0 ? changeAt(times, this.cursor) + 1 : changeAt(times, this.cursor - 1);
    this.moveCursor(times[position] ?? this.cursor);
  }

  zoom(factor: number): void {
    const { timeline, cursor } = this;
    timeline.zoom(factor, timeline.contains(cursor) ? cursor : timeline.from + timeline.span / 2);
  }
}
