/** Finding what `receiver.name`, `callee(arguments)` or a built-in name means, and calling it. */

import type { BundleNode, ModuleNode } from '../../syntax/ast.js';
import { isBinaryOperator } from '../../syntax/operators.js';
import { asAnyType } from '../builtins/call.js';
import type { Call } from '../builtins/call.js';
import { ENUMERABLE_METHODS } from '../builtins/enumerables.js';
import { FUNCTIONS } from '../builtins/functions.js';
import { IMAGE_FUNCTIONS } from '../builtins/images.js';
import { builtIn, tablesFor } from '../builtins/methods.js';
import { CONSTANT_METHODS } from '../builtins/numbers.js';
import { ANY_METHODS } from '../builtins/objects.js';
import { applyBinary } from '../builtins/operators.js';
import { REDUCTION_METHODS } from '../builtins/reductions.js';
import { ignoreArgument, runMethod } from '../builtins/table.js';
import type { Methods } from '../builtins/table.js';
import { TYPE_CONSTRUCTORS } from '../builtins/types.js';
import type { Context } from '../context.js';
import { AlreadyReported } from '../reporting/reporter.js';
import type { Reporter } from '../reporting/reporter.js';
import { describe, spellCollection } from '../values/describe.js';
import { refuseValue } from '../values/refusals.js';
import { isNumeric, knownNumber } from '../values/scalars.js';
import type { Scope } from '../values/scope.js';
import type { NumberType } from '../values/types.js';
import { is, isHardware, isType } from '../values/value.js';
import type { Template, Value } from '../values/value.js';
import { observe } from './bindings.js';
import { FLAT_PORT_FUNCTIONS } from './flat-ports.js';
import { FOREIGN_METHODS } from './foreign.js';
import { callBlock, callDef } from './invoke.js';
import { userMember, userMemberNames } from './members.js';
import { defineModule, definitionOf } from './modules.js';
import { MONITOR_FUNCTIONS } from './monitors.js';
import { callRoutine } from './routines.js';
import { STRUCTURE_FUNCTIONS } from './structure.js';
import { bundleType } from './user-types.js';

/** A user's field, port or method hides a built-in one. */
export function callMethod(context: Context, given: Value, call: Call): Value {
  const { name, nameSpan } = call;
  if (isBinaryOperator(name) && call.args.length === 1) return applyBinary(context, name, given, call.args[0]);
  const receiver =
    is(given, 'template') && !ANY_METHODS.has(name)
      ? (definitionOf(context, given, call.receiverSpan) ?? asAnyType(context, given, call.receiverSpan))
      : given;
  context.reporter.at = call.span;
  const method = builtIn(receiver, name);
  const member = method && is(receiver, 'definition') ? undefined : userMember(context, receiver, name);
  const isPlain = !call.args.length && !call.keywords.size && !call.block;
  if (member && (isPlain || !method || is(member.value, 'def'))) {
    observe(context, nameSpan, member);
    if (is(receiver, 'instance') && is(member.value, 'def')) call.prepend(receiver.fixed ?? []);
    return isPlain && !is(member.value, 'def') ? member.value : callValue(context, member.value, call);
  }
  const value = method ? runMethod(method, call, receiver) : callOnConstant(context.reporter, receiver, call);
  observe(context, nameSpan, { value });
  return value;
}

/** A constant that has a type is still a number that the compiler knows. */
function callOnConstant(reporter: Reporter, receiver: Value, call: Call): Value {
  const { name, nameSpan } = call;
  const method = CONSTANT_METHODS.get(name);
  const known = knownNumber(receiver);
  if (method && known !== undefined) return runMethod(method, call, known);
  if (is(receiver, 'noValue') || receiver === null)
    refuseValue(reporter, receiver, call.receiverSpan, `something with a \`${name}\``);
  if (is(receiver, 'instance') && receiver.draft.child.failed) throw new AlreadyReported();
  const own = userMemberNames(receiver);
  let noun = 'method';
  if (is(receiver, 'instance')) noun = 'port';
  else if (isType(receiver) && receiver.kind === 'enumType') noun = 'member';
  else if (own.length && !is(receiver, 'definition')) noun = 'field or method';
  const message = `${describe(receiver)} has no ${noun} \`${name}\``;
  const hint = hintFor(receiver, name);
  if (hint) reporter.fail(nameSpan, 'unknown-name', message, { hint });
  const names = [...own, ...tablesFor(receiver).flatMap((table) => [...table.keys()])];
  return reporter.failUnknown(
    nameSpan,
    message,
    name,
    names,
    own.length ? `it has ${own.slice(0, 12).join(', ')}${own.length > 12 ? ', …' : ''}` : undefined,
  );
}

function hintFor(receiver: Value, name: string): string | undefined {
  if (is(receiver, 'collectionType')) return `declare one in a test: \`var name: ${spellCollection(receiver)}\``;
  if (is(receiver, 'collection') && (ENUMERABLE_METHODS.has(name) || REDUCTION_METHODS.has(name)))
    return `its size is not known while compiling: write \`for ${receiver.type.key ? 'key, value' : 'x'} in ...\`, or use \`each\``;
  if (isHardware(receiver) && ['read', 'peek', 'write'].includes(name))
    return `to use a signal as a channel, write \`${name === 'write' ? 'channel_to' : 'channel_from'}(signal)\`, from "std/fifo"`;
  if (!is(receiver, 'scalar') || !isNumeric(receiver)) return FOREIGN_METHODS.get(name);
  if (['times', 'upto', 'downto'].includes(name))
    return `\`${name}\` unrolls, so it needs a number that is known at compile time; a sequencer or test can say \`for i in 0...n\``;
  if (['floor', 'ceil', 'round', 'to_i'].includes(name)) {
    if ((receiver.type as NumberType).fraction === 0) return 'it is an integer already, and can be used as it is';
    return 'write `.precision(0, round: :floor)`, or with `:ceil`, `:zero`, `:half_up` or `:half_even`';
  }
  if (name === 'size' || name === 'length') return 'write `.width`';
  return ENUMERABLE_METHODS.has(name) || REDUCTION_METHODS.has(name)
    ? `write \`.to_a.${name}\` to work on its bits`
    : FOREIGN_METHODS.get(name);
}

/** `callee(arguments)`. */
export function callValue(context: Context, callee: Value, call: Call): Value {
  if (is(callee, 'def')) return callDef(context, callee, call);
  if (is(callee, 'routine')) return callRoutine(context, callee, call);
  if (is(callee, 'template')) {
    return callee.node.kind === 'module'
      ? defineModule(context, callee as Template<ModuleNode>, call)
      : bundleType(context, callee as Template<BundleNode>, call);
  }
  if (is(callee, 'block') || is(callee, 'native')) {
    call.gatherKeywords();
    const parameters = is(callee, 'block') && callee.isLambda ? callee.node.parameters : undefined;
    if (parameters && call.has(parameters.length) && !parameters.some(({ kind }) => kind === 'rest'))
      ignoreArgument(call, parameters.length, 'the lambda has no parameter for it');
    return context.site.inFrame(call.span, 'in the call of a block', () =>
      callBlock(context, callee, call.args, call.span),
    );
  }
  let hint: string | undefined;
  if (isHardware(callee)) hint = `index with brackets: \`${call.name}[3]\` or \`${call.name}[7..4]\``;
  else if (isType(callee)) hint = `write \`${call.name}.of(...)\` to build a value`;
  const message = `\`${call.name}\` is ${describe(callee)}, which cannot be called`;
  return context.reporter.fail(call.nameSpan, 'type', message, { hint });
}

const tables = (): Methods<Scope>[] => [
  TYPE_CONSTRUCTORS,
  FUNCTIONS,
  IMAGE_FUNCTIONS,
  STRUCTURE_FUNCTIONS,
  MONITOR_FUNCTIONS,
  FLAT_PORT_FUNCTIONS,
];

export function builtInNames(): string[] {
  return tables().flatMap((table) => [...table.keys()]);
}

/** The value of the call, or `undefined` if no built-in has its name. */
export function callBuiltIn(call: Call, scope: Scope): Value | undefined {
  const method = tables()
    .find((table) => table.has(call.name))
    ?.get(call.name);
  return method && runMethod(method, call, scope);
}
