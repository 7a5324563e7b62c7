/**
 * The real source of a black box may be unknown until its reset, where its model starts at zero. So a recording says
 * which bits of its outputs may be unknown, and a bench leaves them out once it has seen an unknown leave a box.
 * They are all bits during the test's reset, and after it those that the models leave unknown with four states.
 */
import { mask } from '../../compiler/ir/bits.js';
import type { Module, Signal } from '../../compiler/ir/design.js';
import { byName, modulesUsedBy } from '../../compiler/ir/module.js';
import type { Test } from '../../compiler/ir/program.js';
import type { Instant, ObservedSignal, RunObserver } from '../simulator/observer.js';
import type { RunOptions } from '../simulator/options.js';
import { runTest } from '../simulator/run.js';
import { readBits } from '../simulator/words.js';

/** The unknown bits of one output, as they change. */
interface History {
  readonly changes: { readonly time: number; readonly bits: bigint }[];
  /** The bits that were known at some time. */
  known: bigint;
  position: number;
}

export class Unknowns implements RunObserver {
  private readonly histories = new Map<string, History>();
  private signals: readonly ObservedSignal[] = [];
  private lastTime = -1;
  private failedAt = Infinity;

  private constructor(private readonly resetEnd: number) {}

  /** Gives nothing for a test in which no real source can run. */
  static async of(test: Test, options: RunOptions): Promise<Unknowns | undefined> {
    const boxes = test.design.modules.filter(({ external }) => external?.verilog ?? external?.vhdl);
    if (boxes.length === 0) return undefined;
    const unknowns = new Unknowns(Math.max(...test.clocks.map(({ picoseconds }) => picoseconds / 2)));
    const models = modulesUsedBy(test.design, byName(boxes).keys());
    const mayBeUnknown = (module: Module): boolean => !!module.external?.imported || startsUnknown(module);
    if (!test.design.modules.some((module) => models.has(module.name) && mayBeUnknown(module))) return unknowns;
    const modules = test.design.modules.map((module) => (models.has(module.name) ? module : startingAtZero(module)));
    const settings = { ...options, fourState: true, observers: [unknowns] };
    const { status, time } = await runTest({ ...test, design: { ...test.design, modules } }, settings);
    // From there on the test depends on an unknown, which a replay must not pass over.
    if (status !== 'passed') unknowns.failedAt = time;
    // Nor may it pass over everything.
    if ([...unknowns.histories.values()].every(({ known }) => known === 0n)) unknowns.histories.clear();
    return unknowns;
  }

  /** The bits of an output that may be unknown. The times of the calls must not go back. */
  at({ name, width }: Signal, time: number): bigint {
    if (time < this.resetEnd) return mask(width);
    const history = this.histories.get(name);
    if (!history || time >= this.failedAt) return 0n;
    while (history.changes[history.position + 1]?.time <= time) history.position++;
    return history.changes[history.position].bits;
  }

  isNeverKnown({ name }: Signal): boolean {
    return this.failedAt === Infinity && this.histories.get(name)?.known === 0n;
  }

  wants(instance: readonly string[], { port }: Signal): boolean {
    return instance.length === 0 && port === 'output';
  }

  start(signals: readonly ObservedSignal[]): void {
    this.signals = signals;
    for (const { signal } of signals)
      this.histories.set(signal.name, { changes: [{ time: -1, bits: 0n }], known: 0n, position: 0 });
  }

  instant({ time, unknowns }: Instant): void {
    for (const { signal, offset } of this.signals) {
      const history = this.histories.get(signal.name)!;
      const before = history.changes.at(-1)!.bits;
      // Several instants may have one time.
      const bits = readBits(unknowns!, offset, signal.width) | (time === this.lastTime ? before : 0n);
      history.known |= mask(signal.width) & ~bits;
      if (bits !== before) history.changes.push({ time, bits });
    }
    this.lastTime = time;
  }
}

function startsUnknown({ signals, memories }: Module): boolean {
  return [...signals.filter(({ kind }) => kind === 'register'), ...memories].some(({ init }) => init === undefined);
}

/** As a bench starts hdlc's own modules. */
function startingAtZero(module: Module): Module {
  return {
    ...module,
    signals: module.signals.map((each) => (each.kind === 'register' ? { ...each, init: each.init ?? 0n } : each)),
    memories: module.memories.map((each) => (each.probe ? each : { ...each, init: each.init ?? [] })),
  };
}
