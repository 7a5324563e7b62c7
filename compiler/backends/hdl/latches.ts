// A latch cell has one enable and one data input, where a process has any conditions. This finds the two, so that no
// synthesis tool has to. The data must not depend on the enable, or it would change just as the latch closes.
import { assign, expandIndexedAssign, ifThen, partitionBody, targetOf } from '../../ir/body.js';
import { binary, FALSE, isBitsOf, TRUE } from '../../ir/build.js';
import type { LatchProcess, Module, Signal } from '../../ir/design.js';
import { ModuleEditor } from '../../ir/editor.js';
import type { Expr, Ref } from '../../ir/expression.js';
import { latchProcesses, processesOf } from '../../ir/process.js';
import type { Assign, If, Statement } from '../../ir/statement.js';
import { bodiesOf, flatMapSteps, forEachStep } from '../../ir/traverse.js';
import { bitsOf } from './slices.js';
import { changesState, only } from './statements.js';

/** Some bits of a register that open and close together. */
export interface LatchCell {
  readonly target: string;
  readonly low: number;
  readonly enable: Ref;
  readonly data: Ref;
}

/** Gives each latched register a process of its own, which is only a list of cells. */
export function withLatchCells(module: Module): Module {
  const latches = latchProcesses(module);
  if (latches.length === 0) return module;
  const processes = processesOf(module, { combinational: true, clocked: true, latch: false });
  const editor = new ModuleEditor({ ...module, processes });
  for (const [name, own] of latches.flatMap(({ body }) => [...partitionBody(body, targetOf)])) {
    const signal = editor.signals.get(name)!;
    const fixed = flatMapSteps(own, (step) =>
      step.kind === 'assign' ? expandIndexedAssign(step, signal.width) : step,
    );
    const body = only(fixed, changesState);
    const cells = runsIn(body).flatMap(([low, width]) => cell(editor, signal, low, width, body));
    if (cells.length > 0) editor.processes.push({ kind: 'latch', body: cells });
  }
  return editor.result();
}

/** Takes a process that `withLatchCells` made. */
export function cellsOf({ body }: LatchProcess): LatchCell[] {
  return (body as readonly If<Assign>[]).map(({ arms: [arm] }) => {
    const [{ target, low, value }] = arm.body;
    return { target, low: low as number, enable: arm.condition as Ref, data: value as Ref };
  });
}

/** The low end and the width of each run of bits that no assignment divides. */
function runsIn(body: readonly Statement[]): [number, number][] {
  const ends = new Set<number>();
  forEachStep(body, (step) => {
    if (step.kind === 'assign') ends.add(step.low as number).add((step.low as number) + step.value.width);
  });
  const sorted = [...ends].sort((left, right) => left - right);
  return sorted.slice(1).map((end, index) => [sorted[index], end - sorted[index]]);
}

function cell(
  editor: ModuleEditor,
  signal: Signal,
  low: number,
  width: number,
  body: readonly Statement[],
): Statement[] {
  const stem = width === signal.width ? signal.name : `${signal.name}_${low}`;
  const isHold = (value: Expr): boolean => isBitsOf(value, signal.name, low);
  const mayHold = (value: Expr): boolean => isHold(value) || (value.op === 'mux' && value.args.slice(1).some(mayHold));
  /** The body, with `replace` in place of each value that these bits are given. */
  const project = (replace: (value: Expr) => Statement[]): Statement[] => {
    const choose = (value: Expr): Statement[] => {
      if (value.op !== 'mux' || !mayHold(value)) return replace(value);
      const [condition, whenTrue, whenFalse] = value.args;
      return [{ kind: 'if', arms: [{ condition, body: choose(whenTrue) }], otherwise: choose(whenFalse) }];
    };
    const replaced = flatMapSteps(body, (step) => {
      if (step.kind !== 'assign') return step;
      const offset = low - (step.low as number);
      return offset >= 0 && offset < step.value.width ? choose(bitsOf(step.value, offset, width)) : [];
    });
    return only(replaced, changesState);
  };
  const data = withoutGaps(project((value) => (isHold(value) ? [] : [assign('', value)])));
  if (data.length === 0) return [];
  const enable = fromFalse(project((value) => [assign('', isHold(value) ? FALSE : TRUE)]));
  const condition = wireFor(editor, `${stem}_enable`, 1, enable);
  const write = { ...assign(signal.name, wireFor(editor, `${stem}_data`, width, data)), low };
  return [ifThen(condition, [write])];
}

/** A body that assigns on every path. Where the original assigns nothing, any value will do. */
function withoutGaps([first, ...rest]: readonly Statement[]): Statement[] {
  if (first === undefined) return [];
  if (first.kind !== 'if' && first.kind !== 'case') return [first, ...rest];
  const bodies = bodiesOf<Statement>(first).map(withoutGaps);
  const last = bodies.findLastIndex((body) => body.length > 0);
  const arms = first.arms
    .slice(0, last)
    .map((arm, index) => ({ ...arm, body: bodies[index] }))
    .filter(({ body }) => body.length > 0);
  return arms.length > 0
    ? [{ ...first, arms, otherwise: bodies[last] } as Statement, ...rest]
    : [...bodies[last], ...rest];
}

/** A body that starts by assigning false, as one assignment if it has only plain `if`s inside one another. */
function fromFalse(body: readonly Statement[]): Statement[] {
  const conditions: Expr[] = [];
  let inner = body;
  const closes = (step: Statement): boolean => step.kind === 'assign' && step.value === FALSE;
  while (
    inner.length === 1 &&
    inner[0].kind === 'if' &&
    inner[0].arms.length === 1 &&
    inner[0].otherwise.every(closes)
  ) {
    conditions.push(inner[0].arms[0].condition);
    inner = inner[0].arms[0].body;
  }
  const [last] = inner;
  if (inner.length > 1 || last.kind !== 'assign' || last.value !== TRUE) return [assign('', FALSE), ...body];
  return [assign('', conditions.length > 0 ? conditions.reduce((left, right) => binary('and', left, right)) : TRUE)];
}

/** The signal that a body of assignments to no name computes. */
function wireFor(editor: ModuleEditor, wanted: string, width: number, body: readonly Statement[]): Ref {
  const [first] = body;
  if (body.length === 1 && first.kind === 'assign' && first.value.op === 'ref') return first.value;
  const wire = editor.declare(wanted, width);
  const named = flatMapSteps(body, (step) => (step.kind === 'assign' ? { ...step, target: wire.name } : step));
  editor.processes.push({ kind: 'combinational', body: named });
  return wire;
}
