/** Calling defs and blocks. */

import type { Span } from '../../source/span.js';
import type { Identifier, Parameter, PatternItem } from '../../syntax/ast.js';
import type { Call } from '../builtins/call.js';
import type { Context } from '../context.js';
import { noteYield } from '../hardware/calls.js';
import { itemsOf } from '../hardware/coerce.js';
import { resultOf } from '../hardware/moments.js';
import { callChannel } from '../programs/channel-calls.js';
import { Scope } from '../values/scope.js';
import type { LoopTarget, ScopeOptions } from '../values/scope.js';
import { is } from '../values/value.js';
import type { BlockValue, Callback, Def, Value } from '../values/value.js';
import { define } from './bindings.js';
import { leavable } from './jumps.js';
import { forEachPart, shareOut } from './unpacking.js';

/** Gives each parameter its argument or its default, in `scope`. */
export function bindParameters(
  context: Context,
  owner: Identifier,
  parameters: readonly Parameter[],
  call: Call,
  scope: Scope,
  block = call.block,
): void {
  const having = (form: Parameter['form']): Parameter[] => parameters.filter((parameter) => parameter.form === form);
  const positional = having('positional');
  const keys = having('keyword').map(({ name }) => name);
  const takesAnyKey = having('keywordRest').length > 0;
  const takesRest = having('rest').length > 0;
  if (call.keywords.size) {
    const open = positional.slice(call.args.length);
    // A positional parameter may be given by its name, as `-p width=8` does.
    if (open.some(({ name }) => call.keywords.has(name))) keys.push(...open.map(({ name }) => name));
    else if (
      !keys.length &&
      !takesAnyKey &&
      (takesRest || open.some(({ fallback }) => !fallback || fallback.kind === 'record'))
    )
      call.gatherKeywords();
  }
  const required = positional.findLastIndex(({ name, fallback }) => !fallback && !call.keywords.has(name)) + 1;
  call.check(required, takesRest ? Infinity : positional.length, takesAnyKey ? 'any' : keys, owner.span);
  const valueOf = (parameter: Parameter): Value => {
    const { form, name, fallback } = parameter;
    call.usedBlock ||= form === 'block';
    if (form === 'block') return block ?? null;
    if (form === 'rest') return context.site.list(call.args.slice(positional.length));
    if (form === 'keywordRest') return context.site.record([...call.keywords].filter(([key]) => !keys.includes(key)));
    if (form === 'positional' && call.has(positional.indexOf(parameter)))
      return call.get(positional.indexOf(parameter));
    if (call.has(name)) return call.get(name);
    if (fallback) return context.evaluate(fallback, scope);
    return context.reporter.fail(call.span, 'argument', `\`${owner.name}\` needs \`${name}:\``, {
      related: [{ span: parameter.span, text: 'declared here' }],
    });
  };
  for (const parameter of parameters) define(context, scope, parameter, valueOf(parameter), 'variable');
}

export function callDef(context: Context, def: Def, call: Call): Value {
  const { receiver } = def;
  if (!is(receiver, 'instance')) return runDef(context, def, call, call.block);
  const { child } = receiver.draft;
  if (child.kind !== 'channel') {
    context.reporter.fail(call.nameSpan, 'misplaced', `\`${call.name}\` can be called only inside ${child.name}`, {
      hint: `declare it with \`channel ${child.name}\`, whose methods run in their caller`,
    });
  }
  const { name, span, block } = call;
  const hasArguments = call.args.length + call.keywords.size > 0;
  return callChannel(context.site, {
    name,
    span,
    block,
    hasArguments,
    run: (given) => runDef(context, def, call, given),
  });
}

function runDef(context: Context, { node, scope, receiver }: Def, call: Call, block: Callback | undefined): Value {
  const activation = { block, ...context.site.exit() };
  const inner = new Scope(scope, { boundary: true, activation, receiver });
  call.usedBlock = true;
  return context.site.inFrame(call.span, `in the call of ${node.name.name}`, () =>
    context.site.within({ recovers: false, callee: node.name.name }, () => {
      bindParameters(context, node.name, node.parameters, call, inner, block);
      const run = (): Value => leavable(activation, () => context.evaluateBody(node.body, inner, false));
      return call.dropped ? run() : resultOf(context.site, run);
    }),
  );
}

/** If the block is the body of a run-time `loop`, its `next` and `break` are that loop's. */
export function callBlock(
  context: Context,
  block: Callback,
  args: readonly Value[],
  span: Span,
  dropped = false,
  loop?: LoopTarget,
): Value {
  context.budget.work(1);
  noteYield(context.site, block, args.length > 0);
  if (is(block, 'native')) return block.run(args, span);
  const next = context.site.exit();
  // `return` leaves a lambda, but `yield` in it still means the block of the def around it.
  const activation = block.isLambda ? Object.assign(next, { block: block.scope.activation?.block }) : undefined;
  const options = { loop: loop ?? { next, break: block.exit }, activation };
  const once = (): Value =>
    leavable(next, () => context.evaluateBody(block.node.body, blockScope(context, block, args, options), dropped));
  const run = block.isLambda ? once : (): Value => context.site.inPass(block.node, block, once);
  return context.site.within(
    { channelCall: block.channelCall, recovers: false },
    dropped ? run : () => resultOf(context.site, run),
  );
}

export function blockScope(
  context: Context,
  { node, scope }: BlockValue,
  args: readonly Value[],
  options?: ScopeOptions,
): Scope {
  const inner = new Scope(scope, options);
  const values = node.parameters.length > 1 && args.length === 1 ? (itemsOf(context.site, args[0]) ?? args) : args;
  const shares = shareOut(context.site, node.parameters, values);
  node.parameters.forEach((pattern, index) => bindPattern(context, pattern, shares[index], inner));
  return inner;
}

export function bindPattern(context: Context, pattern: PatternItem, value: Value, scope: Scope): void {
  forEachPart(context.site, pattern, value, (name, part) => {
    if (name.name.startsWith('_')) scope.bindings.delete(name.name);
    define(context, scope, name, part, 'variable');
  });
}
