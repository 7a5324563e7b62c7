import { mask } from '../../../ir/bits.js';
import type { Expr } from '../../../ir/expression.js';
import type { Assign, Check, TestOutput, Text, Write } from '../../../ir/statement.js';
import { isMerging } from '../../../lower/four-state/merging-write.js';
import type { Code, Word } from '../code.js';
import type { FailureEvent, PayloadField, PayloadText, PrintEvent, SoftwareEvent } from '../program.js';
import { at, put } from '../words.js';
import { constantLimbs, fit, isBelow, limbCell, patchesAt, shiftLimbs } from './bits.js';
import type { Patch } from './bits.js';
import type { Expressions } from './expressions.js';
import { isNegation } from './graph.js';
import { isHosted, writeHosted } from './hosted.js';
import { mergingEffects } from './merging.js';
import { armFor, isConstant, lowBits } from './value.js';
import type { Cell, Decision, Effect, Value } from './value.js';

export function pickEffects(decision: Decision, arms: readonly (readonly Effect[])[]): readonly Effect[] {
  const { selector, cases } = decision;
  if (selector.op === 'const') return arms[armFor(decision, selector.value)];
  if (arms.every((arm) => arm.length === 0)) return [];
  if (!cases && isNegation(selector)) return pickEffects({ selector: selector.left }, [arms[1], arms[0]]);
  return [{ kind: 'branch', selector, cases, arms }];
}

export function onlyIf(selector: Value, effects: readonly Effect[]): readonly Effect[] {
  return pickEffects({ selector }, [effects, []]);
}

/** What an assignment changes in a target of `targetWidth` bits. */
export function patchesOf(expressions: Expressions, { low, value }: Assign, targetWidth: number): Patch[] {
  const { graph } = expressions;
  const limbs = expressions.limbs(value);
  if (typeof low === 'number') return patchesAt(graph, limbs, low, value.width);
  const position = expressions.limbs(low);
  const lands = graph.apply('sub', 0, isBelow(graph, position, Math.max(0, targetWidth - value.width + 1)));
  const [masks, values] = [constantLimbs(graph, value.width, mask(value.width)), limbs].map((bits) => {
    const gated = bits.map((limb) => graph.apply('and', limb, lands));
    return shiftLimbs(graph, 'shl', fit(graph, gated, targetWidth), targetWidth, position);
  });
  return masks.map((bits, limb) => ({ limb, mask: bits, value: values[limb] }));
}

/** Writes to a value of `width` bits in memory. */
export function storePatches(first: Cell, width: number, patches: readonly Patch[]): Effect[] {
  return patches.map(({ limb, mask: bits, value }) => {
    const whole = isConstant(bits, lowBits(width - limb * 32));
    return { kind: 'store', cell: limbCell(first, limb), value, mask: whole ? undefined : bits };
  });
}

export function storeLimbs(first: Cell, limbs: readonly Value[]): Effect[] {
  return limbs.map((value, limb) => ({ kind: 'store', cell: limbCell(first, limb), value }));
}

export function writeEffects(expressions: Expressions, write: Write): readonly Effect[] {
  if (isMerging(write)) return mergingEffects(expressions, write);
  const { memory, address, low, value } = write;
  const { graph } = expressions;
  const placed = expressions.names.memory(memory);
  if (isHosted(placed.memory)) return [writeHosted(expressions, placed, expressions.limbs(value))];
  const position = expressions.limbs(address);
  const patches = patchesAt(graph, expressions.limbs(value), low, value.width);
  const stores = storePatches(expressions.element(placed, position[0]), placed.memory.width, patches);
  return onlyIf(isBelow(graph, position, placed.memory.depth), stores);
}

/** Collects the values that an event carries. */
export class Payload {
  readonly values: Value[] = [];

  constructor(private readonly expressions: Expressions) {}

  field(expr: Expr): PayloadField {
    const offset = this.values.length;
    for (const limb of this.expressions.limbs(expr)) this.values.push(limb);
    return { offset, width: expr.width };
  }

  format(text: Text): PayloadText {
    return text.map((part) => {
      if (typeof part === 'string') return part;
      const value = this.field(part.value);
      if (part.format !== 'choice') return { ...part, value };
      const options = part.options.map((option) => ({ value: option.value, text: this.format(option.text) }));
      return { format: 'choice', value, options, otherwise: this.format(part.otherwise) };
    });
  }

  /** `extra` words go after the values. */
  report(event: SoftwareEvent, extra: readonly Word[] = []): Effect {
    const { builder } = this.expressions;
    const size = this.values.length + extra.length;
    const address = builder.scratch(size);
    const fill = (words: readonly Word[]): Code =>
      [...words, ...extra].map((value, index) => put(at(address + index), value));
    return { kind: 'code', inputs: this.values, code: (words) => [builder.report(event, address, size, fill(words))] };
  }
}

export function printEffect(
  expressions: Expressions,
  { text, output }: TestOutput,
  origin: PrintEvent['origin'],
): Effect {
  const payload = new Payload(expressions);
  return payload.report({ kind: 'print', origin, output, text: payload.format(text) });
}

export interface CheckContext {
  readonly instance?: { readonly base: Word; readonly path: readonly string[] };
  readonly reads?: FailureEvent['reads'];
}

/** See `FailureEvent.advisory`. */
export interface AdvisoryCheck extends Check {
  readonly advisory?: true;
}

export function checkEffects(expressions: Expressions, check: AdvisoryCheck, context: CheckContext): readonly Effect[] {
  if (check.check === 'cover') return [];
  const payload = new Payload(expressions);
  const message = check.message && payload.format(check.message);
  const values = (check.values ?? []).map(({ source, text }) => ({ source, text: payload.format(text) }));
  const base = { offset: payload.values.length, width: 32 };
  const instance = context.instance && { base, path: context.instance.path };
  const { source, advisory, at: place } = check;
  const failure = payload.report(
    {
      kind: 'failure',
      reason: check.check,
      source,
      message,
      values,
      instance,
      reads: context.reads,
      advisory,
      at: place,
    },
    context.instance ? [context.instance.base] : [],
  );
  return pickEffects({ selector: expressions.value(check.condition) }, [[], [failure]]);
}
