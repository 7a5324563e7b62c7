/** The statements of an `extern module`. */

import type { ExternalParameter, ExternalSource, HostModel } from '../../ir/design.js';
import { isIdentifier } from '../../ir/names.js';
import type { Span } from '../../source/span.js';
import type { Call } from '../builtins/call.js';
import type { Context } from '../context.js';
import type { Budget } from '../reporting/budget.js';
import { toData } from '../values/data.js';
import { refuseValue } from '../values/refusals.js';
import { is } from '../values/value.js';
import type { Value } from '../values/value.js';
import { blockScope } from './invoke.js';

export function describeBlackBox(call: Call): void {
  const { context, name: keyword } = call;
  const external = context.site.builder?.external;
  if (!external || context.site.region)
    return context.reporter.fail(call.span, 'misplaced', `\`${keyword}\` belongs in an \`extern module\``, {
      hint: keyword === 'parameter' ? "a module's parameters follow its name: `module Name(width = 8)`" : undefined,
    });
  if (keyword === 'parameter') {
    call.check(0, 0, 'any');
    const added = [...call.keywords.keys()].map((name) => parameter(context.budget, call, name));
    external.parameters = [...external.parameters.filter(({ name }) => !call.has(name)), ...added];
  } else if (keyword === 'model' && call.block) {
    call.check(0);
    const block = call.writtenBlock();
    external.model = 'logic';
    context.evaluateBody(block.node.body, blockScope(context, block, []), true);
  } else {
    const given = keyword === 'model' ? hostModel(context, call) : source(context, call);
    external[keyword as 'verilog' | 'vhdl' | 'model'] = given;
    context.catalog.sourcePlaces.set(given, call.spanOf([...call.keywords.keys()][0] ?? 0));
  }
}

function parameter(budget: Budget, call: Call, name: string): ExternalParameter {
  if (!isIdentifier(name))
    budget.reporter.fail(call.keySpan(name), 'argument', `${JSON.stringify(name)} cannot be a parameter's name`);
  return externalParameter(budget, name, call.get(name), call.spanOf(name));
}

export function externalParameter(budget: Budget, name: string, given: Value, span: Span): ExternalParameter {
  const value = toData(budget, given, span);
  if (typeof value === 'boolean') return { name, kind: 'integer', value: BigInt(value), width: 1, boolean: true };
  if (typeof value === 'bigint') return wholeNumber(name, value, given);
  if (typeof value === 'number') return { name, kind: 'real', value };
  if (typeof value === 'string' && !is(given, 'duration')) return { name, kind: 'string', value };
  return refuseValue(budget.reporter, given, span, 'an integer, a real or a string');
}

/** It keeps its type, unless its width is an accident of its range. A fixed-point number is a real, whole or not. */
function wholeNumber(name: string, value: bigint, given: Value): ExternalParameter {
  const plain = { name, kind: 'integer', value } as const;
  if (!is(given, 'scalar') || given.type.kind !== 'numberType' || given.bare) return plain;
  const { width, signed, fraction } = given.type;
  if (fraction > 0) return { name, kind: 'real', value: Number(value) };
  if (given.indefinite || width === 0 || fraction < 0) return plain;
  return signed ? { ...plain, width, signed } : { ...plain, width };
}

function source(context: Context, call: Call): ExternalSource {
  const isInline = !call.has('file');
  call.check(Number(isInline), Number(isInline), ['file']);
  if (isInline) return { text: call.string(0) };
  return context.loader.readText(context.budget, call.string('file'), call.spanOf('file'));
}

/** A model in JavaScript or C. Only the simulator builds and runs it. */
function hostModel(context: Context, call: Call): HostModel {
  call.check(0, 1, ['file', 'js', 'c']);
  if (call.has(0) || call.keywords.size !== 1)
    context.reporter.fail(call.span, 'argument', '`model` needs a block, or one of `file:`, `js:` and `c:`', {
      hint: 'write `model { ... }`, `model file: "x.js"`, `model file: "x.c"`, `model js: "text"` or `model c: "text"`',
    });
  if (call.has('js')) return { text: call.string('js') };
  if (call.has('c')) return { language: 'c', text: call.string('c') };
  const read = source(context, call);
  return call.string('file').endsWith('.c') ? { ...read, language: 'c' } : read;
}
