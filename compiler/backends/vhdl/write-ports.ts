import { assign, filterActions, ifThen, targetsOf } from '../../ir/body.js';
import { FALSE, TRUE } from '../../ir/build.js';
import type { Memory, Module, Process } from '../../ir/design.js';
import { ModuleEditor } from '../../ir/editor.js';
import { byName } from '../../ir/module.js';
import { isClocked } from '../../ir/process.js';
import type { Action, Statement } from '../../ir/statement.js';
import { bodiesOf, flatMapSteps } from '../../ir/traverse.js';
import { changesState, hasWildcards, only } from '../hdl/statements.js';

/**
 * Gives each write an enable of its own, where a memory is written in places that exclude each other, or intricately
 * from several clocks. That is the form of a RAM with several ports, and GHDL refuses or crashes on others.
 */
export function withWritePorts(module: Module): Module {
  if (module.memories.length === 0) return module;
  const [editor, memories] = [new ModuleEditor(module), byName(module.memories)];
  const shared = intricatelyShared(module, memories);
  const processes = module.processes.flatMap((process): Process[] => {
    if (!isClocked(process)) return [process];
    const tangled = tangledMemories(process.body, memories);
    const moves = (action: Action): boolean =>
      action.kind === 'write' && (tangled.has(action.memory) || shared.has(action.memory));
    const [defaults, ports, apart]: Statement[][] = [[], [], []];
    const enabling = flatMapSteps(only(process.body, moves), (write) => {
      if (write.kind !== 'write') return write;
      const [enable, isShared] = [editor.declare(`${write.memory}_write`, 1), shared.has(write.memory)];
      let { address } = write;
      if (isShared && address.op === 'const') {
        address = editor.declare(`${write.memory}_address`, address.width);
        defaults.push(assign(address.name, write.address));
      }
      defaults.push(assign(enable.name, FALSE));

      (isShared ? apart : ports).push(ifThen(enable, [{ ...write, address }]));
      return assign(enable.name, TRUE);
    });
    if (defaults.length === 0) return [process];
    return [
      { kind: 'combinational', body: [...defaults, ...enabling] },
      { ...process, body: [...filterActions(process.body, (action) => !moves(action)), ...ports] },
      ...apart.map((port) => ({ ...process, body: [port] })),
    ];
  });
  return { ...editor.result(), processes };
}

/** Those that are written in an `else` at a signal's address, if that is inside a `case` or is one such write of several. */
function tangledMemories(body: readonly Statement[], memories: ReadonlyMap<string, Memory>): Set<string> {
  const [once, again, inElse, inCase] = Array.from({ length: 4 }, () => new Set<string>());
  const visit = (statements: readonly Statement[], isElse: boolean, isCase: boolean): void => {
    for (const statement of statements) {
      const isChain = statement.kind !== 'case' || hasWildcards(statement);
      bodiesOf(statement).forEach((arm, index) => visit(arm, isElse || (isChain && index > 0), isCase || !isChain));
      if (statement.kind !== 'write') continue;
      if (statement.address.op === 'const' || memories.get(statement.memory)!.depth === 1) continue;
      (once.has(statement.memory) ? again : once).add(statement.memory);
      if (isElse) inElse.add(statement.memory);
      if (isElse && isCase) inCase.add(statement.memory);
    }
  };
  visit(only(body, changesState), false, false);
  return new Set([...inElse].filter((memory) => again.has(memory) || inCase.has(memory)));
}

/** Those that several clocks write, not each with one write at a signal's address under one condition. */
function intricatelyShared({ processes }: Module, memories: ReadonlyMap<string, Memory>): Set<string> {
  const writers = new Map([...memories.keys()].map((name) => [name, [] as Process[]]));
  for (const process of processes) for (const target of targetsOf(process.body)) writers.get(target)?.push(process);
  const isPlain = (memory: string, { body }: Process): boolean => {
    const [guard, ...others] = only(body, (action) => action.kind === 'write' && action.memory === memory);
    if (others.length > 0 || guard?.kind !== 'if' || guard.arms.length > 1 || guard.otherwise.length > 0) return false;
    const [write, ...more] = guard.arms[0].body;
    return more.length === 0 && write.kind === 'write' && write.address.op !== 'const';
  };
  const shared = [...writers].filter(([name, all]) => all.length > 1 && !all.every((each) => isPlain(name, each)));
  return new Set(shared.map(([name]) => name));
}
