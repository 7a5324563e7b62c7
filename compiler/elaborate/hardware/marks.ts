/**
 * Notes what a module's statements and arms build, for `--coverage`. Marks must change nothing, so they make no net, count
 * as no effect and use no arm. Those of a sequencer are steps, and the rest wait here until the module is finished.
 */
import { isMark } from '../../ir/coverage.js';
import type { Coverage, Point } from '../../ir/coverage.js';
import type { Step } from '../../ir/program.js';
import { bodiesOf } from '../../ir/traverse.js';
import type { ModuleBuilder } from './builder.js';
import type { Clocking, Domain } from './domains.js';
import type { Connection, Guard } from './guards.js';
import type { Net } from './nets.js';
import type { Site } from './site.js';

/** A statement or an arm, and what was connected while it ran. */
export interface Stretch {
  readonly point: Point;
  readonly parent?: Stretch;
  readonly guard?: Guard;
  readonly domain: Domain;
  /** The depth of the outermost arm that gates one of its connections. Missing if it made none. */
  gatedFrom?: number;
  /** Those of its registers, memories and messages. */
  readonly clockings: Map<string, Clocking>;
  hasBranches?: boolean;
}

export class Marks {
  readonly stretches: Stretch[] = [];
  readonly declared = new Map<Net, Domain>();
  /** The inputs through which the parent lends its clock and reset, if the module needs them to count by. */
  readonly lent: { clock?: Net; reset?: Net } = {};
  private open?: Stretch;

  constructor(readonly coverage: Coverage) {}

  /** Runs a statement or an arm, and marks it if it was `wanted`. */
  run<T>(site: Site, point: Point, body: () => T, wanted: (value: T | undefined, stretch: Stretch) => boolean): T {
    const { guard, program } = site;
    const stretch: Stretch = { point, parent: this.open, guard, domain: site.domain!, clockings: new Map() };
    const [steps, position] = [program?.steps, program?.steps.length ?? 0];
    let value: T | undefined;
    this.open = stretch;
    try {
      value = body();
      return value;
    } finally {
      const { parent, gatedFrom, clockings } = stretch;
      this.open = parent;
      if (parent && gatedFrom !== undefined) note(parent, gatedFrom, clockings.values());
      if (parent && point.kind === 'branch') parent.hasBranches = true;
      if (this.coverage.counts(point.at.file) && wanted(value, stretch)) {
        if (steps) steps.splice(position, 0, this.coverage.table.mark(point, 'edges'));
        else this.stretches.push(stretch);
      }
    }
  }

  noteConnection({ arms }: Connection, net: Net | undefined, clocking: Clocking | undefined): void {
    const isCompilersOwn = net && (net.readOnly || (!net.naming && net.kind === 'wire' && !net.instancePort));
    if (this.open && !isCompilersOwn) note(this.open, arms[0]?.depth ?? Infinity, clocking ? [clocking] : []);
  }
}

export function marksOf(builder: ModuleBuilder, coverage: Coverage | undefined): Marks | undefined {
  if (coverage) builder.marks ??= new Marks(coverage);
  return builder.marks;
}

function note(stretch: Stretch, gatedFrom: number, clockings: Iterable<Clocking>): void {
  stretch.gatedFrom = Math.min(stretch.gatedFrom ?? Infinity, gatedFrom);
  for (const each of clockings) stretch.clockings.set(`${each.clock.id} ${each.edge}`, each);
}

/** Whether a step is a mark, or a choice among marks. */
export function onlyMarks(step: Step): boolean {
  if (step.kind !== 'if') return isMark(step);
  const inner = bodiesOf<Step>(step).flat();
  return inner.length > 0 && inner.every(onlyMarks);
}
