import type { ClockedProcess, Reset } from '../../ir/design.js';
import { getOrAdd } from '../../source/maps.js';
import { indent } from '../hdl/layout.js';
import { Origin } from '../hdl/timing.js';
import type { Timing } from '../hdl/timing.js';
import type { ModuleScope } from './scope.js';
import { block, HARDWARE_BRANCHES, lintOff, lintOn, range, words } from './syntax.js';

interface Settled {
  readonly source: string;
  readonly name: string;
  readonly width: number;
  /** The edge that it must not make at power-on. */
  readonly edge?: 'rise' | 'fall';
}

/**
 * What wakes `always` blocks. A derived clock or reset, and each input of a latch, is replaced by a copy, which is a
 * plain wire in hardware. In an event simulator the copy changes in the inactive region: after logic has settled, and
 * before any register does.
 */
export class Triggers {
  private readonly copies = new Map<string, Settled>();

  constructor(
    private readonly scope: ModuleScope,
    private readonly timing: Timing,
  ) {}

  clockEvent(process: ClockedProcess): string {
    const { module, names } = this.scope;
    const clock = this.timing.needsSettledClock(module, process)
      ? this.settled(process.clock, process.edge)
      : names.of(process.clock);
    return `${process.edge === 'rise' ? 'posedge' : 'negedge'} ${clock}`;
  }

  /** The reset to test, as `Expressions` takes a name, and the event that it adds. */
  reset(reset: Reset): { reset: Reset; event?: string } {
    if (!reset.async) return { reset };
    const edge = reset.active === 'high' ? 'posedge' : 'negedge';
    if (this.timing.origin(this.scope.module, reset.signal) < Origin.Logic) {
      return { reset, event: `${edge} ${this.scope.names.of(reset.signal)}` };
    }
    const name = this.settled(reset.signal);
    return { reset: { ...reset, signal: `$${name}` }, event: `${edge} ${name}` };
  }

  /** A copy of a signal that does not glitch. */
  settled(signal: string, edge?: 'rise' | 'fall'): string {
    const key = `${signal}_${edge ?? 'settled'}`;
    const { names, signals } = this.scope;
    const { width } = signals.get(signal)!;
    return getOrAdd(this.copies, key, () => ({ source: names.of(signal), name: names.fresh(key), width, edge })).name;
  }

  declarations(): string[] {
    const copies = [...this.copies.values()];
    if (copies.length === 0) return [];
    const wires = copies.map(({ source, name, width }) => `${words('wire', range(width), name)} = ${source};`);
    const updates = copies.map(({ source, name, edge }) => {
      const update = `${name} = ${source};`;
      return edge ? `if (${source} === 1'b${edge === 'rise' ? 0 : 1} || ${name} !== 1'bx) ${update}` : update;
    });
    const bits = copies.filter(({ width }) => width === 1).map(({ name }) => name);
    const sources = [...new Set(copies.map(({ source }) => source))];
    return [
      '// Plain wires in hardware. In simulation they wait for logic to settle, and make no edge at power-on.',
      ...HARDWARE_BRANCHES.flatMap((branch) => [branch, ...indent(wires)]),
      '`elsif VERILATOR',
      ...indent(copies.flatMap((copy, index) => (copy.edge ? this.armed(copy) : [wires[index]]))),
      '`else',
      ...indent([
        ...(bits.length > 0 ? [`reg ${bits.join(', ')};`] : []),
        ...copies.flatMap(({ name, width }) => (width > 1 ? `reg ${range(width)} ${name};` : [])),
        ...block('always', ['#0;', ...updates, `@(${sources.join(' or ')});`]),
      ]),
      '`endif',
    ];
  }

  /** Verilator settles logic by itself, but takes a clock that starts high for an edge. */
  private armed({ source, name, edge }: Settled): string[] {
    const armed = this.scope.names.fresh(`${name}_armed`);
    const [idle, gate] = edge === 'rise' ? [`!${source}`, `&& ${armed}`] : [source, `|| !${armed}`];
    return [
      `reg ${armed} = 1'b0;`,
      lintOff('LATCH'),
      `always @* if (${idle}) ${armed} = 1'b1;`,
      lintOn('LATCH'),
      `wire ${name} = ${source} ${gate};`,
    ];
  }
}
