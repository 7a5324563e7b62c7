// State with no reset and no power-on value starts at zero, in hdlc's simulator and on a chip. To Yosys it may start
// anywhere, so a flag that is only ever set becomes a constant one. Such state is given its zero before synthesis.
import type { Design, Module } from '../../compiler/ir/design.js';
import type { Expr } from '../../compiler/ir/expression.js';
import { clockedProcesses } from '../../compiler/ir/process.js';
import { forEachStep } from '../../compiler/ir/traverse.js';

export function withZeroStart(design: Design): Design {
  const hasMemories = design.modules.some(({ memories }) => memories.length > 0);
  return { ...design, modules: design.modules.map((module) => started(module, hasMemories)) };
}

/** A register with a first value cannot move into a block RAM. So beside memories, only those at risk get one. */
function started(module: Module, hasMemories: boolean): Module {
  const chosen = new Set<string>();
  for (const { body, onReset } of clockedProcesses(module)) {
    if (onReset.length > 0) continue;
    forEachStep(body, (step) => {
      if (step.kind === 'assign' && (!hasMemories || hasConstantOne(step.value))) chosen.add(step.target);
      if (step.kind === 'write' && hasConstantOne(step.value)) chosen.add(step.memory);
    });
  }
  return {
    ...module,
    signals: module.signals.map((each) => (chosen.has(each.name) ? { ...each, init: each.init ?? 0n } : each)),
    memories: module.memories.map((each) => (chosen.has(each.name) ? { ...each, init: each.init ?? [] } : each)),
  };
}

/** Whether a constant may put a one straight into the result. */
function hasConstantOne(root: Expr): boolean {
  const parts = new Set([root]);
  for (const part of parts) {
    if (part.op === 'const' && part.value !== 0n) return true;
    if (part.op === 'mux') parts.add(part.args[1]).add(part.args[2]);
    if (part.op === 'concat' || part.op === 'zext' || part.op === 'sext' || part.op === 'slice' || part.op === 'or')
      for (const operand of part.args) parts.add(operand);
  }
  return false;
}
