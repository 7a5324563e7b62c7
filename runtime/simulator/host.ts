import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { parameterNames } from '../../compiler/backends/software/js/identifiers.js';
import { isPayloadText } from '../../compiler/backends/software/program.js';
import type { HostEvent, PayloadField, SoftwareEvent } from '../../compiler/backends/software/program.js';
import type { HostFunction } from '../../compiler/ir/program.js';
import { DesignError, errorAt } from '../../compiler/source/diagnostic.js';
import type { Span } from '../../compiler/source/span.js';
import { formatText } from './text.js';
import { MAX_NUMBER_WIDTH } from './values.js';
import { readBits, writeBits } from './words.js';

/** An `extern def` threw, or returned something that is not a number. It fails the test. */
export class HostError extends Error {
  constructor(
    message: string,
    readonly at?: Span,
  ) {
    super(message);
    this.name = 'HostError';
  }
}

/** A function of the simulator's own, on unsigned bits. */
export interface NativeFunction extends HostFunction {
  native(args: readonly bigint[]): bigint;
}

type Body = (...args: (number | bigint | string)[]) => unknown;

/** For each `host` event, a function that answers it in its payload. */
export function hostFunctions(
  events: readonly (SoftwareEvent | undefined)[],
): (((payload: Int32Array) => void) | undefined)[] {
  const bodies = new Map<HostFunction, Body>();
  return events.map((event) => {
    if (event?.kind !== 'host') return undefined;
    if ('native' in event.callee) return (payload) => answerNatively(event, payload);
    if (!bodies.has(event.callee)) bodies.set(event.callee, compileBody(event.callee));
    return (payload) => answer(event, bodies.get(event.callee)!, payload);
  });
}

function compileBody(callee: HostFunction): Body {
  const { name, js, at } = callee;
  if (js === undefined) {
    const hint = 'add one, such as `js "return x + 1"`';
    throw new DesignError(
      errorAt(at, 'unsupported', `\`${name}\` has no \`js\` body, which this engine needs`, { hint }),
    );
  }
  try {
    // `this` is an object of the function's own, which lasts for the run.
    const body = new Function(...parameterNames(callee), js);
    const withRequire = new Function('require', `return ${String(body)}`);
    return (withRequire(createRequire(resolve(at?.file ?? 'test.hdl'))) as Body).bind({});
  } catch (error) {
    throw new DesignError(
      errorAt(at, 'syntax', `the \`js\` body of \`${name}\` is not valid JavaScript: ${reasonOf(error)}`),
    );
  }
}

function answerNatively({ callee, args }: HostEvent, payload: Int32Array): void {
  const values = (args as readonly PayloadField[]).map(({ offset, width }) => readBits(payload, offset, width));
  const result = (callee as NativeFunction).native(values);
  if (callee.result) writeBits(payload, 0, callee.result.width, result);
}

function answer({ callee, args, at }: HostEvent, body: Body, payload: Int32Array): void {
  const values = args.map((field, index) => {
    if (isPayloadText(field)) return formatText(field, payload);
    const { offset, width } = field;
    const bits = readBits(payload, offset, width);
    const value = callee.parameters[index].signed ? BigInt.asIntN(width, bits) : bits;
    return width <= MAX_NUMBER_WIDTH ? Number(value) : value;
  });
  let result: unknown;
  try {
    result = body(...values);
  } catch (error) {
    throw new HostError(`the \`js\` body of \`${callee.name}\` threw: ${reasonOf(error)}`, at);
  }
  if (!callee.result) return;
  if (typeof result !== 'bigint' && typeof result !== 'boolean' && !Number.isInteger(result)) {
    const shown =
      typeof result === 'number' || result === undefined ? String(result) : `a value of type ${typeof result}`;
    throw new HostError(`the \`js\` body of \`${callee.name}\` returned ${shown}, where an integer was expected`, at);
  }
  writeBits(payload, 0, callee.result.width, BigInt(result as bigint | boolean | number));
}

function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
