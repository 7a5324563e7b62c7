import type { Test } from '../../../ir/program.js';
import type { ProgramBuilder } from '../builder.js';
import type { Code, Load } from '../code.js';
import { compileDump } from '../dump/index.js';
import type { Dump } from '../dump/index.js';
import type { Hardware } from '../hardware/hardware.js';
import { limbCount, TEST_HEADER } from '../program.js';
import type { DumpedNet, InstanceLayout } from '../program.js';
import { apply, at, call, choose, give, increase, local, loopWhile, put, when } from '../words.js';
import { copyCounter, isBefore } from './counters.js';

export interface Trace {
  readonly traced: readonly number[];
  /** Reports this instant. */
  readonly all: Code;
  /** Reports an instant in which clocks only fell. */
  readonly falls: Code;
  /** Reports what was held back. */
  readonly flush: Code;
  readonly dump?: Dump;
}

export interface DumpedTest extends Test {
  /** Picks nets among those that are observed. The program then writes their dump, and reports no instants. */
  readonly dump?: (top: InstanceLayout) => readonly DumpedNet[];
}

/** How a test is watched: its host is told of each instant, or it writes a dump of these nets by itself. */
export type Tracing = 'instants' | readonly DumpedNet[];

const IS_WHOLE = local(0);

export function compileTrace(
  builder: ProgramBuilder,
  hardware: Hardware,
  clocks: readonly Load[],
  tracing: Tracing,
): Trace {
  const dump = tracing === 'instants' ? undefined : compileDump(builder, tracing, hardware.scope, clocks);
  const { instant, flush, traced } = dump ? { ...dump, traced: [] } : compileInstants(builder, hardware, clocks);
  const cycle = at(TEST_HEADER.cycle);
  const code = [
    when(isBefore(cycle, at(TEST_HEADER.traceFirst)), [give()]),
    when(isBefore(at(TEST_HEADER.traceLast), cycle), [give()]),
    when(IS_WHOLE, [call(hardware.show)]),
    call(instant, [IS_WHOLE]),
  ];
  const record = builder.routine('record', code, { parameters: 1 });
  const all = [call(record, [1])];
  const isQuiet =
    builder.speedups.quickWatching && hardware.ignoresFalls(clocks) && !clocks.some((clock) => hardware.shows(clock));
  return { traced, all, falls: isQuiet ? [call(record, [0])] : all, flush, dump };
}

function compileInstants(
  builder: ProgramBuilder,
  hardware: Hardware,
  clocks: readonly Load[],
): Pick<Dump, 'instant' | 'flush'> & Pick<Trace, 'traced'> {
  const addresses = new Set(clocks.map(({ address }) => address));
  const clockWords = addresses.size;
  const gather = ({ module, signals, children }: InstanceLayout): void => {
    for (const { name, width } of module.signals) {
      const address = signals.get(name);
      if (address !== undefined) for (let limb = 0; limb < limbCount(width); limb++) addresses.add(address + limb);
    }
    children.forEach(gather);
  };
  gather(hardware.scope);
  const traced = [...addresses];

  const { layout } = builder;
  const [table, shadow, buffer] = [
    builder.table(traced),
    layout.allocate(traced.length),
    layout.allocate(4 + 2 * traced.length),
  ];
  const [count, position, size, value] = [local(1), local(2), local(3), local(4)];
  const code: Code = [
    ...copyCounter(at(buffer), at(TEST_HEADER.time)),
    ...copyCounter(at(buffer + 2), at(TEST_HEADER.cycle)),
    put(count, choose(IS_WHOLE, traced.length, clockWords)),
    put(size, 4),
    loopWhile(apply('lt', position, count), [
      put(value, at(0, at(table, position))),
      // Every word is written down, and only a changed one is kept: there is no branch to mispredict.
      put(at(buffer, size), position),
      put(at(buffer + 1, size), value),
      increase(size, apply('shl', apply('ne', value, at(shadow, position)), 1)),
      put(at(shadow, position), value),
      increase(position),
    ]),
    { kind: 'event', event: builder.event({ kind: 'trace', reports: 'instant' }), address: buffer, size },
  ];
  return { instant: builder.routine('report', code, { parameters: 1 }), flush: [], traced };
}
