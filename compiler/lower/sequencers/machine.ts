import { assign } from '../../ir/body.js';
import { constant, FALSE, ref, TRUE } from '../../ir/build.js';
import type { Enum, Memory, Sequencer, Signal, StateMachine } from '../../ir/design.js';
import type { Expr } from '../../ir/expression.js';
import type { Variable } from '../../ir/program.js';
import type { Statement } from '../../ir/statement.js';
import { buildCalls } from './calls.js';
import { withoutCopies } from './copies.js';
import { cutAtPauses } from './cut.js';
import { describeStates } from './diagram.js';
import { mergeEqualStates } from './equal-states.js';
import { Flow } from './flow.js';
import { Forwarder } from './forward.js';
import { Guards } from './guards.js';
import { lifetimes } from './liveness.js';
import { LogicBuilder } from './logic.js';
import { StateCodes } from './states.js';
import { Storage } from './storage.js';
import type { ModuleResources } from './storage.js';
import { dispatcher, Structurer } from './structure.js';
import type { Timer } from './timer.js';
import { copyCheapEndings, tidy } from './tidy.js';

/** One sequencer as hardware, before its statements are dealt out to processes. */
export interface Machine {
  /** One cycle, while neither reset nor stopped. It assigns wires and registers alike. */
  readonly body: readonly Statement[];
  /** What an edge does while the sequencer is stopped. */
  readonly onStop: readonly Statement[];
  /** Drives `alive` and `overflow`. */
  readonly status: readonly Statement[];
  /** One with no `resetValue` is written before it is read. */
  readonly registers: readonly (Signal & { readonly resetValue?: Expr })[];
  /** Better names for the registers of temporaries. */
  readonly renamed: ReadonlyMap<string, string>;
  readonly stacks: readonly Memory[];
  readonly enum: Enum;
  readonly diagram: StateMachine;
  readonly logic: LogicBuilder;
  readonly timer?: Timer;
}

export function buildMachine(sequencer: Sequencer, resources: ModuleResources): Machine {
  const { name, at } = sequencer;
  const storage = new Storage({ ...sequencer, program: withoutCopies(sequencer.program) }, resources);
  const graph = mergeEqualStates(tidy(cutAtPauses(storage), storage), storage);
  copyCheapEndings(graph);
  const codes = new StateCodes(graph, storage);
  buildCalls(graph, storage, codes);
  const stored = lifetimes(graph, storage);

  // A variable with no register hands its name on to a wire.
  const spare = new Set([...storage.variables.keys()].filter((variable) => !stored.has(variable)));
  const claim = (wanted: string): string => (spare.delete(wanted) ? wanted : resources.names.claim(wanted));
  const logic = new LogicBuilder(claim, { name: `${name}_value`, at });
  const flow = new Flow(dispatcher(graph, codes));
  const guards = new Guards(flow, logic, storage);
  new Forwarder(flow, guards, logic, storage, stored).run();

  // Where `start` has given way to a running state, only this tells them apart. It goes if nothing reads `alive?`.
  const started = graph.states[0].resting ? [] : [storage.addRegister('started', 1)];
  for (const flag of started) storage.needingReset.add(flag);
  const register = (variable: Variable): Machine['registers'][number] => {
    const isReadFirst = storage.needingReset.has(variable) || stored.get(variable.name)?.isReadFirst;
    // One with no reset holds still in reset, which would sample an asynchronous one.
    const needsReset = isReadFirst || sequencer.reset?.async;
    return { at, ...variable, kind: 'register', resetValue: needsReset ? constant(variable.width, 0) : undefined };
  };
  const state = { ...register(codes.register), path: [name, 'state'], resetValue: codes.of(graph.states[0]) };
  const others = [
    ...[...storage.variables.values()].filter((variable) => stored.has(variable.name)),
    ...storage.registers.filter((variable) => variable !== codes.register),
  ];
  const anonymous = [...stored.keys()].filter((each) => storage.stemOf(each) !== each);
  const running = graph.states.filter((each) => each.resting).map((each) => codes.compare('ne', each));
  const overflowed = graph.states.includes(graph.overflow) ? codes.compare('eq', graph.overflow) : FALSE;
  return {
    body: [
      ...started.map((flag) => assign(flag.name, TRUE)),
      ...(storage.sharedTimer ? [storage.sharedTimer.countDown()] : []),
      ...new Structurer(flow, guards, codes).region(flow.root),
    ],
    onStop: sequencer.stop ? [assign(state.name, codes.of(graph.stopped))] : [],
    status: [
      assign(sequencer.alive, logic.all([...started.map(ref), ...running]), at),
      assign(sequencer.overflow, overflowed, at),
    ],
    registers: [state, ...others.map(register)],
    renamed: new Map(anonymous.map((each) => [each, resources.names.claim(`${storage.stemOf(each)}_held`)])),
    stacks: storage.stacks,
    enum: codes.enum,
    diagram: { name, register: state.name, states: describeStates(graph, flow), at },
    logic,
    timer: storage.sharedTimer,
  };
}
