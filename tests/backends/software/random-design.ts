import { assign } from '../../../compiler/ir/body.js';
import { binary, constant, ref } from '../../../compiler/ir/build.js';
import type { Design, Instance, Memory, Module, Process, Signal } from '../../../compiler/ir/design.js';
import type { Statement } from '../../../compiler/ir/statement.js';
import type { Random } from '../../support/random.js';
import { RandomLogic } from '../hdl/random-expressions.js';

/**
 * A low design in the shapes that the scheduler treats specially: one clock, modules with several instances, registers
 * that read one another or steer the rest, long `case`s and chains of `if`, and very wide arithmetic. `size` scales each module.
 */
export function randomSynchronousDesign(random: Random, size = 1): Design {
  const modules: Module[] = [];
  const async = random.chance(0.25);
  for (const name of ['Leaf', 'Middle', 'Top']) modules.push(randomModule(random, name, modules, size, async));
  return { top: 'Top', modules };
}

function randomModule(random: Random, name: string, children: Module[], size: number, async: boolean): Module {
  const signals: Signal[] = ['clk', 'rst'].map((control) => ({ name: control, width: 1, kind: 'wire', port: 'input' }));
  const [memories, processes, instances]: [Memory[], Process[], Instance[]] = [[], [], []];
  const logic = new RandomLogic(random, memories);
  const declare = (kind: Signal['kind'], port?: Signal['port'], width = random.chance(0.03) ? 300 : logic.width()) => {
    const signal: Signal = { name: `s${signals.length}`, width, kind, port, path: [`s${signals.length}`] };
    signals.push(signal);
    return signal;
  };
  const maybeOutput = () => (random.chance(0.3) ? 'output' : undefined);
  // A narrow register that steers much of the logic, as a state does.
  const state = declare('register', undefined, random.between(1, 3));
  const inState = (body: Statement[]): Statement[] => {
    const condition = binary('eq', ref(state), constant(state.width, random.bits(state.width)));
    return random.chance(0.5) ? [{ kind: 'if', arms: [{ condition, body }], otherwise: [] }] : body;
  };
  const statements = (action: () => Statement) =>
    inState(random.chance(0.3) ? [manyArms(logic, random, action)] : logic.statements(action));

  const inputs = logic.several(1, 3, () => declare('wire', 'input'));
  const registers = logic.several(2 * size, 4 * size, () => declare('register', maybeOutput()));
  const elementWidth = logic.width();
  const vector = logic.several(4, 8, () => declare('register', undefined, elementWidth));
  memories.push(
    ...logic.several(0, 2, (index) => ({ name: `m${index}`, width: logic.width(), depth: random.between(1, 6) })),
  );
  logic.operands.push(...[...inputs, ...registers, vector[1]].map(ref));

  for (let count = random.between(3 * size, 6 * size); count > 0; count--) {
    if (children.length > 0 && instances.length < 3 && random.chance(0.5)) {
      const child = random.pick(children);
      const connected = child.signals.filter(({ port }) => port === 'input');
      const values = connected.map((port, index) => ({
        port: port.name,
        value: index < 2 ? ref(port) : logic.expr(port.width),
      }));
      const outputs = child.signals
        .filter(({ port }) => port === 'output')
        .map((port) => {
          const wire = declare('wire', maybeOutput(), port.width);
          logic.operands.push(ref(wire));
          return { port: port.name, signal: wire.name };
        });
      instances.push({ name: `u${count}`, module: child.name, inputs: values, outputs });
      continue;
    }
    const wire = declare('wire', maybeOutput());
    const fixed = () => assign(wire.name, constant(wire.width, random.bits(wire.width)));
    const body = random.chance(0.15)
      ? [fixed(), manyArms(logic, random, fixed)]
      : [
          assign(wire.name, logic.expr(wire.width)),
          ...(random.chance(0.4) ? statements(() => logic.assignment(wire)) : []),
        ];
    processes.push({ kind: 'combinational', body });
    logic.operands.push(ref(wire));
    if (random.chance(0.3)) {
      const element = declare('wire', maybeOutput(), vector[0].width);
      const items = random.chance(0.5) ? vector : vector.map(() => random.pick(vector));
      const arms = items.map((item, index) => ({
        patterns: [{ value: BigInt(index) }],
        body: [assign(element.name, ref(item))],
      }));
      const otherwise = [assign(element.name, logic.expr(element.width, 0))];
      processes.push({ kind: 'combinational', body: [{ kind: 'case', subject: logic.expr(3), arms, otherwise }] });
      logic.operands.push(ref(element));
    }
  }

  const [reset, free] = [registers.slice(0, size), registers.slice(size)];
  const updates = (group: Signal[], other: () => Statement | undefined) =>
    group.flatMap(() => statements(() => other() ?? logic.assignment(random.pick(group))));
  const effect = (): Statement | undefined => {
    if (memories.length > 0 && random.chance(0.3)) return logic.write(random.pick(memories));
    return random.chance(0.1) ? { kind: 'print', text: logic.text() } : undefined;
  };
  const clocking = { kind: 'clocked', clock: 'clk', edge: 'rise' } as const;
  const onReset = reset.map((register) => assign(register.name, constant(register.width, random.bits(register.width))));
  processes.push({
    ...clocking,
    reset: { signal: 'rst', active: 'high', async },
    onReset,
    body: updates(reset, () => undefined),
  });
  processes.push({
    ...clocking,
    onReset: [],
    body: [assign(state.name, logic.expr(state.width)), ...updates(free, effect)],
  });
  const stored = logic.expr(elementWidth);
  const arms = vector.map((element, index) => ({
    patterns: [{ value: BigInt(index) }],
    body: [assign(element.name, stored)],
  }));
  const store: Process = {
    ...clocking,
    onReset: [],
    body: [{ kind: 'case', subject: logic.expr(3), arms, otherwise: [] }],
  };
  processes.splice(random.between(0, processes.length), 0, store);
  return { name, signals, memories, instances, processes, enums: [] };
}

function manyArms(logic: RandomLogic, random: Random, action: () => Statement): Statement {
  const otherwise = logic.several(0, 1, action);
  if (random.chance(0.3)) {
    return {
      kind: 'if',
      arms: logic.several(10, 15, () => ({ condition: logic.expr(1, 1), body: [action()] })),
      otherwise,
    };
  }
  const subject = logic.expr(random.pick([3, 4, 7, 32]));
  const shared = random.chance(0.3) ? random.bits(subject.width) : 0n;
  const mixed = random.chance(0.3);
  const pattern = () => {
    const ignore = mixed ? shared | (random.bits(subject.width) & ~7n) : shared;
    return { value: random.bits(subject.width) & ~ignore, ignore };
  };
  const arms = logic.several(3, 14, () => ({
    patterns: logic.several(1, 2, pattern),
    body: logic.several(0, 1, action),
  }));
  return { kind: 'case', subject, arms, otherwise };
}
