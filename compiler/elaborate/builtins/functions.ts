/** The names that need no definition. */

import { bitLength } from '../../ir/bits.js';
import { joined, read } from '../hardware/places.js';
import { exclusively } from '../programs/stimulus.js';
import { inspect } from '../values/inspect.js';
import type { Scope } from '../values/scope.js';
import { is } from '../values/value.js';
import type { Value } from '../values/value.js';
import { weighSpelling } from '../values/weight.js';
import { definiteLeaves } from './aggregates.js';
import type { Call } from './call.js';
import { force, release } from './forcing.js';
import { formatString } from './format.js';
import { extremeAmong } from './numbers.js';
import { print } from './output.js';
import { ignoreArgument, methods, takes } from './table.js';

function cat(call: Call): Value {
  const { site, reporter } = call;
  const parts = call.args.flatMap((value, index) => {
    if (is(value, 'list'))
      reporter.fail(call.spanOf(index), 'type', '`cat` does not guess which end of a list is the top', {
        hint: 'write `cat(*list)` to put the first highest, or `list.bits` to put it lowest',
      });
    return definiteLeaves(site, value, '`cat`', call.spanOf(index));
  });
  return joined(site, parts);
}

function clog2(call: Call): Value {
  const count = call.integer(0);
  if (count < 0n) call.reporter.fail(call.spanOf(0), 'argument', '`clog2` takes a count, which cannot be negative');
  return count <= 1n ? 0n : BigInt(bitLength(count - 1n));
}

function debug(call: Call): Value {
  const { context, site, budget, span, args } = call;
  site.effects++;
  budget.work(200);
  for (const value of args) weighSpelling(budget, value);
  context.onDebug?.(
    `${span.file}:${span.line}: ${args.map((value) => (typeof value === 'string' ? value : inspect(value, 1000))).join(', ')}`,
  );
  return args.length === 1 ? args[0] : null;
}

/** The library's warnings are for its user, so they go to the line that led there. */
function warn(call: Call): Value {
  const { site, reporter } = call;
  site.effects++;
  reporter.warn(reporter.userLine(call.span), 'warned', call.string(0));
  return null;
}

/** For the library's drivers of streams and buses, whose threads take turns by the signal that they raise. */
function exclusive(call: Call): Value {
  const signal = call.get(0);
  if (!is(signal, 'scalar')) return call.refuse(0, 'a signal');
  return exclusively(call.site, read(call.site, signal), () => call.yield());
}

/** `Array.new(size, value)` and `Array.new(size) { |i| ... }`. */
function newArray(call: Call): Value {
  const size = call.has(0) ? call.budget.checkSize(call.count(0)) : 0;
  if (call.takesBlock() && call.has(1)) ignoreArgument(call, 1, 'the block gives the elements');
  return call.site.list(
    Array.from({ length: size }, (_, index) => (call.block ? call.yield(BigInt(index)) : call.get(1))),
  );
}

export const ARRAY_METHODS = methods<unknown>({ new: takes([0, 2], newArray) });

export const FUNCTIONS = methods<Scope>({
  Math: () => ({ kind: 'namespace', name: 'Math' }),
  Array: () => ({ kind: 'namespace', name: 'Array' }),
  File: () => ({ kind: 'namespace', name: 'File' }),
  String: () => ({ kind: 'namespace', name: 'String' }),
  print: takes([1, Infinity], (call) => print(call)),
  force: takes(2, force),
  release: takes([1, Infinity], release),
  dont_care: ({ span }) => ({ kind: 'dontCare', span }),
  ungated: ({ span }) => ({ kind: 'dontCare', ungated: true, span }),
  cat: takes([0, Infinity], cat),
  clog2: takes(1, clog2),
  min: takes([1, Infinity], (call) => extremeAmong(call, call.has(1) ? call.args : call.items(0), 'min')),
  max: takes([1, Infinity], (call) => extremeAmong(call, call.has(1) ? call.args : call.items(0), 'max')),
  abs: takes(1, (call) => call.context.callMethod(call.args.pop()!, call)),
  debug: takes([1, Infinity], debug),
  raise: takes(1, (call) => call.reporter.fail(call.span, 'raised', call.string(0))),
  warn: takes(1, warn),
  _exclusive: takes(1, exclusive),
  'format sprintf': takes([1, Infinity], (call) => formatString(call.context, call.string(0), call.args.slice(1))),
  'block_given?': (_, scope) => !!scope.activation?.block,
  'lambda proc': (call) => {
    const block = call.writtenBlock();
    return { ...block, isLambda: call.name === 'lambda' };
  },
});
