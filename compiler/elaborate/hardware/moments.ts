/** In a program or a `seq` block a signal changes between statements, so a value must be taken at its own moment. */
import type { Step } from '../../ir/program.js';
import { forEachStep } from '../../ir/traverse.js';
import type { Context } from '../context.js';
import type { ProgramBuilder } from '../programs/builder.js';
import { membersOf } from '../values/types.js';
import { is, leavesOf, traitsOf } from '../values/value.js';
import type { Hardware, Scalar, Value } from '../values/value.js';
import type { Net } from './builder.js';
import { read } from './places.js';
import { computed } from './scalars.js';
import type { SeqBlock } from './seq.js';
import { noteWriter } from './writers.js';

export function hasMoments({ program, seq }: Context): boolean {
  return !!(program || seq);
}

/** The value with each signal in it as it is now, apart from those that `staysLive` picks. */
export function keep(context: Context, value: Value, staysLive?: (net: Net) => boolean): Value {
  if (!hasMoments(context)) return value;
  context.work(1);
  if (is(value, 'scalar')) return keepLeaf(context, value, staysLive);
  if (is(value, 'aggregate')) {
    // A bundle that flows both ways is an interface, not a value.
    if (membersOf(value.type).some((member) => member.flipped)) return value;
    return { ...value, items: value.items.map((item) => keep(context, item, staysLive) as Hardware) };
  }
  if (!is(value, 'list') && !is(value, 'record')) return value;
  const before = is(value, 'list') ? value.items : [...value.entries.values()];
  const after = before.map((item) => keep(context, item, staysLive));
  if (after.every((item, index) => item === before[index])) return value;
  return is(value, 'list')
    ? context.list(after)
    : context.record([...value.entries.keys()].map((key, index) => [key, after[index]]));
}

function keepLeaf(context: Context, leaf: Scalar, staysLive?: (net: Net) => boolean): Scalar {
  const { place, type } = leaf;
  if (!place || type.kind === 'clockType') return leaf;
  if (place.kind === 'named' && (place.frozen || !place.base)) return leaf;
  if (place.kind === 'net') {
    const { net } = place;
    if (net.owner !== context.builder || net.awaitsName || net.staysLive || staysLive?.(net)) return leaf;
  }
  const bits = read(context, leaf);
  if (context.program || type.width === 0) return computed(context, type, bits, traitsOf(leaf));
  const net = context.module().wireFor(bits, {}, type);
  return { kind: 'scalar', type, ...traitsOf(leaf), place: { kind: 'named', net, base: leaf, frozen: true } };
}

/** Grows whenever a statement may have changed a signal, or let time pass. */
function changes({ program, seq }: Context): number {
  return program?.changes ?? seq?.changes ?? 0;
}

/** The result of a def or block. If it changed anything, it gives a value, since the next call may change that again. */
export function resultOf(context: Context, run: () => Value): Value {
  if (!hasMoments(context)) return run();
  const builder = context.module();
  const [before, firstOwn] = [changes(context), builder.nets.length];
  const value = run();
  if (changes(context) === before) return value;
  return keep(context, value, (net) => Number(net.id.slice(1)) >= firstOwn);
}

/** Maps from left to right. A signal that an early item gives is read before a later one writes or pauses. */
export function inOrder<T>(context: Context, items: readonly T[], run: (item: T) => Value): Value[] {
  const { program, seq } = context;
  if (!program && seq) return inSeqOrder(context, seq, items, run);
  if (!program || items.length < 2) return items.map((item) => run(item));
  const results = items.map((item) => ({ value: run(item), changes: program.changes, end: program.steps.length }));
  const written = new Set<string>();
  let callsProc = false;
  // What only this sequencer writes needs no copy, which would be a register.
  const isUnchanged = (net: Net): boolean =>
    program.kind === 'sequencer' && !callsProc && !written.has(net.id) && isPrivate(net, program);
  const { changes } = program;
  const stretches: Step[][] = [];
  for (const result of results.toReversed()) {
    if (result.changes === changes) continue;
    const later = program.steps.splice(result.end);
    forEachStep(later, (step) => {
      if (step.kind === 'assign') written.add(step.target);
      callsProc ||= step.kind === 'call';
    });
    stretches.push(
      later,
      program.collect(() => (result.value = keep(context, result.value, isUnchanged))),
    );
  }
  for (const step of stretches.reverse().flat()) program.steps.push(step);
  return results.map(({ value }) => value);
}

/** The value as it was before `run`, and what `run` gives. */
export function keptAcross<Result>(context: Context, value: Value, run: () => Result): [Value, Result] {
  let result: Result | undefined;
  const [kept] = inOrder(context, [() => value, () => ((result = run()), null)], (step) => step());
  return [kept, result!];
}

function inSeqOrder<T>(context: Context, seq: SeqBlock, items: readonly T[], run: (item: T) => Value): Value[] {
  const values: Value[] = [];
  let kept = 0;
  const keepEarlier = (): void => {
    for (; kept < values.length; kept++) values[kept] = keep(context, values[kept]);
  };
  try {
    for (const item of items) {
      values.push(run(item));
      seq.beforeChange.add(keepEarlier);
    }
  } finally {
    seq.beforeChange.delete(keepEarlier);
  }
  return values;
}

function isPrivate(net: Net, program: ProgramBuilder): boolean {
  return net.kind === 'variable' || (net.kind === 'register' && net.writers?.[0].who === program);
}

/** The registers that a sequencer is about to write are its own already, as in `total := total + queue.read`. */
export function claimRegisters(context: Context, target: Hardware): void {
  if (context.program?.kind !== 'sequencer') return;
  for (const { place } of leavesOf(target)) {
    if (place?.kind === 'net' && place.net.kind === 'register' && !place.net.readOnly) noteWriter(context, place.net);
  }
}
