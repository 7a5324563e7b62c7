/** Bundles and enums. */

import { bitLength } from '../../ir/bits.js';
import type { Enum } from '../../ir/design.js';
import type { BundleNode, EnumNode, Identifier } from '../../syntax/ast.js';
import { asType } from '../builtins/call.js';
import type { Call } from '../builtins/call.js';
import type { Context } from '../context.js';
import { asInteger, copied } from '../hardware/coerce.js';
import { constantLeaves } from '../hardware/connect.js';
import { abridged } from '../reporting/wording.js';
import { inspect } from '../values/inspect.js';
import { refuseValue } from '../values/refusals.js';
import { Scope } from '../values/scope.js';
import { bundle } from '../values/types.js';
import type { BundleType, EnumType, Field } from '../values/types.js';
import { is } from '../values/value.js';
import type { Template, Value } from '../values/value.js';
import { evaluateArguments } from './arguments.js';
import { observe } from './bindings.js';
import type { Declared } from './declarations.js';
import { bindParameters } from './invoke.js';
import { hoist } from './items.js';

export function bundleType(context: Context, template: Template<BundleNode>, call: Call): BundleType {
  const { node } = template;
  const scope = new Scope(template.scope, { boundary: true, fields: [] });
  bindParameters(context, node.name, node.parameters, call, scope);
  const args = [...scope.bindings.values()].map((binding) => binding.value as Value);
  const version = context.captures.buildFor(
    [context.keys.identity(template), ...args.map((argument) => context.keys.of(argument))].join(),
  );
  const { key } = version;
  const known = context.catalog.bundles.get(key);
  if (known === 'unfinished') context.reporter.fail(call.span, 'type', `${node.name.name} contains itself`);
  if (known) return known;
  const name =
    node.name.name + (args.length ? `(${abridged(args.map((argument) => inspect(argument, 4)).join(', '))})` : '');
  context.catalog.bundles.set(key, 'unfinished');
  for (const [parameter, binding] of scope.bindings)
    scope.bindings.set(parameter, { ...binding, value: copied(context.site, binding.value!), born: version.start });
  try {
    const type = context.site.inFrame(call.span, `in the bundle ${name}`, () =>
      context.site.apart({ recovers: false }, () =>
        context.captures.record(version, args, () => runBundleBody(context, node, name, scope)),
      ),
    );
    context.catalog.bundles.set(key, type);
    return type;
  } finally {
    if (context.catalog.bundles.get(key) === 'unfinished') context.catalog.bundles.delete(key);
  }
}

function runBundleBody(context: Context, node: BundleNode, name: string, scope: Scope): BundleType {
  const fields: Field[] = scope.options.fields!;
  const parent = node.parent && asType(context, context.evaluate(node.parent, scope), node.parent.span);
  if (parent && parent.kind !== 'bundleType')
    return refuseValue(context.reporter, parent, node.parent!.span, 'a bundle');
  for (const field of parent?.fields ?? []) fields.push(field);
  hoist(context, node.body, scope);
  for (const [name, value] of parent?.constants ?? []) {
    if (!scope.bindings.has(name))
      scope.bindings.set(name, {
        value,
        role: 'variable',
        span: node.parent!.span,
        region: 0,
        born: context.captures.clock,
        inherited: true,
      });
  }
  context.evaluateBody(node.body, scope, true);
  const [methods, constants] = [new Map(parent?.methods), new Map(parent?.constants)];
  for (const [name, { value = null }] of scope.bindings) {
    if (is(value, 'def')) methods.set(name, value);
    else constants.set(name, value);
  }
  return { ...bundle(name, fields), methods, constants, node, parent };
}

export function declareField(context: Context, { name, span, node, type, value }: Declared, scope: Scope): Value {
  const fields = context.site.builder ? undefined : scope.nearest('fields');
  if (!fields)
    return context.reporter.fail(node.span, 'misplaced', 'a field belongs in a `bundle`', {
      hint: 'to declare a signal, start with `input`, `output`, `wire` or `reg`',
    });
  context.budget.work(fields.length / 8);
  const earlier = fields.find((field) => field.name === name);
  if (earlier) context.reporter.failDuplicate(span, name, earlier.span);
  if (value !== undefined)
    constantLeaves(context.site, value, type, { span: node.value!.span, target: name }, "a field's default");
  fields.push({ name, type, flipped: node.keyword === 'flip', fallback: value && copied(context.site, value), span });
  observe(context, span, { value: type, span });
  return null;
}

const ENCODINGS = {
  binary: (count: bigint): bigint => count,
  one_hot: (count: bigint): bigint => 1n << count,
  gray: (count: bigint): bigint => count ^ (count >> 1n),
};

export function enumType(context: Context, node: EnumNode, scope: Scope): EnumType {
  const { name } = node.name;
  const options = evaluateArguments(context, name, node.span, node.options, scope);
  options.check(0, 0, ['encoding']);
  const encoding = options.choice('encoding', ['binary', 'one_hot', 'gray'], 'binary');
  if (node.members.length === 0) context.reporter.fail(node.name.span, 'type', 'an enum needs at least one member');
  const positions = new Map<string | bigint, number>();
  const having = (key: string | bigint): Identifier | undefined => node.members[positions.get(key) ?? -1]?.name;
  let count = 0n;
  let width = 1;
  const members = node.members.map((member, position) => {
    const { span } = member.name;
    if (member.value && encoding !== 'binary')
      context.reporter.fail(member.value.span, 'argument', `the encoding \`:${encoding}\` chooses the codes itself`);
    if (member.value) count = asInteger(context.site, context.evaluate(member.value, scope), member.value.span);
    if (count < 0n) context.reporter.fail(member.value!.span, 'argument', "an enum's code cannot be negative");
    const value = ENCODINGS[encoding](count++);
    const namesake = having(member.name.name);
    if (namesake) context.reporter.failDuplicate(span, namesake.name, namesake.span);
    const twin = having(value);
    if (twin)
      context.reporter.fail(span, 'duplicate', `\`${member.name.name}\` has the same code as \`${twin.name}\``, {
        related: [{ span: twin.span, text: `this is ${value} too` }],
      });
    positions.set(member.name.name, position).set(value, position);
    width = context.budget.checkWidth(Math.max(width, bitLength(value)));
    observe(context, span, { value, span });
    return { name: member.name.name.replace('?', ''), value };
  });
  return { kind: 'enumType', name, width, ir: sharedEnum(context, { name, width, members }), node, positions };
}

/** An enum inside a module is the same type in each elaboration that gives it the same members. */
function sharedEnum(context: Context, wanted: Enum): Enum {
  const spell = ({ members }: Enum): string => members.map(({ name, value }) => `${name}=${value}`).join();
  for (let suffix = 0; ; suffix++) {
    const name = suffix ? `${wanted.name}_${suffix}` : wanted.name;
    if (!context.catalog.enums.has(name)) context.catalog.enums.set(name, { ...wanted, name });
    if (spell(context.catalog.enums.get(name)!) === spell(wanted)) return context.catalog.enums.get(name)!;
    context.budget.work(wanted.members.length);
  }
}
