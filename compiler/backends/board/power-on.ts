import { assign, ifThen } from '../../ir/body.js';
import { binary, constant, ref, slice, unary } from '../../ir/build.js';
import type { Module, Process, Reset, Signal } from '../../ir/design.js';
import { freshNames } from '../../ir/module.js';
import { wireProcess } from '../../ir/process.js';

/** An iCE40's block RAM reads zero for about 3 us after configuration. No data sheet bounds that, hence the margin. */
const RESET_PICOSECONDS = 15e6;

/** The top with its port `reset` driven by a counter, which starts at zero and stops when its top bit is set. */
export function withPowerOnReset(
  top: Module,
  reset: Signal,
  active: Reset['active'],
  clock: Signal,
  picoseconds: number,
): Module {
  const width = Math.max(Math.ceil(Math.log2(RESET_PICOSECONDS / picoseconds)), 4) + 1;
  const name = freshNames(top).claim('power_on');
  const at = reset.at ?? top.at;
  const counter: Signal = { name, width, kind: 'register', path: [name], init: 0n, at };
  const isDone = slice(ref(counter), width - 1, 1);
  const isCounting = unary('not', isDone);
  const count = assign(name, binary('add', ref(counter), constant(width, 1)), at);
  const added: Process[] = [
    wireProcess(reset.name, active === 'high' ? isCounting : isDone, at),
    {
      kind: 'clocked',
      clock: clock.name,
      edge: 'rise',
      onReset: [],
      body: [ifThen(isCounting, [count])],
    },
  ];
  const wire: Signal = { name: reset.name, width: 1, kind: 'wire', path: [reset.name], at };
  const signals = [...top.signals.map((signal) => (signal === reset ? wire : signal)), counter];
  return { ...top, signals, processes: [...added, ...top.processes] };
}
