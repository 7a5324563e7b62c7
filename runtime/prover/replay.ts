/** Following a trace in the simulator, which shares nothing with the SMT encoding. */
import type { Claim } from '../../compiler/backends/smt/claims.js';
import type { Subject } from '../../compiler/backends/smt/subject.js';
import { constant, unary } from '../../compiler/ir/build.js';
import type { Memory, Module } from '../../compiler/ir/design.js';
import { replaceFinishes } from '../../compiler/ir/finish.js';
import { byName } from '../../compiler/ir/module.js';
import type { Step, Test } from '../../compiler/ir/program.js';
import type { Statement } from '../../compiler/ir/statement.js';
import { flatMapSteps } from '../../compiler/ir/traverse.js';
import type { TestResult } from '../simulator/result.js';
import { CLOCK_PICOSECONDS } from '../simulator/run.js';
import { movesOf } from './trace.js';
import type { Trace } from './trace.js';

/** A test of the whole design, with no contract cut, that fails where the trace raises the claim. */
export function replayTest({ module, proof }: Subject, claim: Claim, trace: Trace): Test {
  const widths = byName(module.signals);
  const isByHand = trace.stepping !== 'one';
  const first = new Map([
    ...trace.registers,
    ...trace.steps[0].inputs,
    ...(isByHand ? [[proof.reset, 1n] as const] : []),
  ]);
  const checks = new Set<Statement>(claim.checks);
  const keepClaim = (statement: Statement): Statement | Statement[] => {
    if (statement.kind !== 'check' || statement.check === 'assume') return statement;
    if (!checks.has(statement)) return [];
    return statement.check === 'cover'
      ? { ...statement, check: 'assert', condition: unary('not', statement.condition) }
      : statement;
  };
  const top: Module = {
    ...module,
    signals: module.signals.map((signal) =>
      first.has(signal.name) ? { ...signal, init: first.get(signal.name) } : signal,
    ),
    memories: module.memories.map((memory) => withWords(memory, trace.words.get(memory.name))),
    processes: module.processes.map((process) => ({ ...process, body: flatMapSteps(process.body, keepClaim) })),
    contracts: undefined,
  };
  const body = movesOf(trace, proof.reset).flatMap((move): Step[] => {
    if ('set' in move)
      return move.set.map(([target, value]) => ({
        kind: 'assign',
        target,
        low: 0,
        value: constant(widths.get(target)!.width, value),
      }));
    return [
      move.wait === 'cycle'
        ? { kind: 'pause', count: constant(1, 1) }
        : { kind: 'wait', picoseconds: CLOCK_PICOSECONDS / 2 },
    ];
  });
  return {
    name: proof.name,
    design: replaceFinishes({ top: top.name, modules: [top] }, () => []),
    // A name that no signal can have stands for a clock or a reset that the program drives itself.
    clocks: [{ signal: isByHand ? '' : proof.clock, picoseconds: CLOCK_PICOSECONDS }],
    reset: isByHand ? '' : proof.reset,
    program: {
      variables: [],
      body: body.map((step) => (step.kind === 'pause' ? { ...step, clock: proof.clock } : step)),
      procedures: [],
      hostFunctions: [],
    },
    maxCycles: body.length + 1,
  };
}

function withWords(memory: Memory, words: ReadonlyMap<number, bigint> | undefined): Memory {
  const given = [...(words ?? [])].filter(([address, word]) => word && address < memory.depth);
  if (given.length === 0) return memory;
  const init = Array<bigint>(given.reduce((size, [address]) => Math.max(size, address + 1), 0)).fill(0n);
  for (const [address, word] of given) init[address] = word;
  return { ...memory, init };
}

export function confirms({ failure }: TestResult, claim: Claim): boolean {
  return failure?.reason === 'assert' && failure.source === claim.source;
}
