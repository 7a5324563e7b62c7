/** Defining, finding and rebinding names. */
import type { Span } from '../../source/span.js';
import type { AssignNode, Identifier, NameNode, Pattern } from '../../syntax/ast.js';
import { memberNames, userMember } from '../builtins/members.js';
import { setElement, setField } from '../builtins/mutation.js';
import { AlreadyReported } from '../context.js';
import type { Context } from '../context.js';
import { giveName, releaseName } from '../hardware/naming.js';
import { outside } from '../hardware/outside.js';
import { inspect } from '../values/inspect.js';
import { is } from '../values/value.js';
import type { InstanceValue, Value } from '../values/value.js';
import { evaluate } from './evaluate.js';
import { takeApart } from './invoke.js';
import type { Binding, Scope } from './scope.js';

export interface Found {
  readonly value: Value;
  readonly span?: Span;
}

export function observe(context: Context, span: Span, { value, span: definition }: Found): void {
  context.observer?.({ span, definition, describe: () => inspect(value, 8), members: () => memberNames(value) });
}

export function define(
  context: Context,
  scope: Scope,
  { name, span }: Identifier,
  value: Value,
  role: Binding['role'],
): void {
  const earlier = scope.bindings.get(name);
  if (earlier && earlier.value !== undefined && !earlier.leaked && !(earlier.inherited && earlier.role !== 'signal'))
    context.failDuplicate(span, name, earlier.span);
  scope.bindings.set(name, { value, role, span, region: context.region });
  observe(context, span, { value, span });
}

export function valueOf(binding: Binding): Found {
  if (binding.value === undefined) throw new AlreadyReported();
  return { value: binding.value, span: binding.span };
}

function isCallable(value: Value | undefined): boolean {
  return (
    value === undefined ||
    is(value, 'def') ||
    is(value, 'routine') ||
    is(value, 'template') ||
    is(value, 'block') ||
    is(value, 'native')
  );
}

/** With `forCall`, a signal or variable does not hide a method of the same name, so `max := max(a, b)` works. */
export function lookUp(context: Context, name: string, scope: Scope, forCall: boolean): Found | undefined {
  let channel: InstanceValue | undefined;
  const seen = (found: Found): Found => (channel ? { ...found, value: outside(context, channel, found.value) } : found);
  for (let level: Scope | undefined = scope; level; level = level.parent) {
    const binding = level.own(name);
    if (binding && (!forCall || isCallable(binding.value))) return seen(valueOf(binding));
    const { receiver, module } = level.options;
    if (is(receiver, 'instance')) channel = receiver;
    const member = is(receiver, 'aggregate') ? userMember(context, receiver, name) : undefined;
    if (member && (!forCall || isCallable(member.value))) return member;
    // A port that a block or a def declared belongs to the whole module.
    const port = forCall ? undefined : module?.ports.get(name);
    if (port) return seen(port);
    if (module) channel = undefined;
  }
  return undefined;
}

export function evaluateAssign(context: Context, node: AssignNode, scope: Scope): Value {
  const { target } = node;
  if (target.kind === 'name') refuseRebind(context, target, scope, node.span);
  const value = evaluate(context, node.value, scope);
  context.at = node.span;
  if (target.kind === 'name')
    return assignName(
      context,
      target,
      node.value.kind === 'declare' ? value : giveName(context, target.name, value, target.span),
      scope,
    );
  if (target.kind === 'group') assignParts(context, target, value, scope);
  else if (target.kind === 'index') setElement(context, target, value, scope);
  else setField(context, target, value, scope);
  return value;
}

function assignParts(context: Context, pattern: Pattern, value: Value, scope: Scope): void {
  const pairs: [NameNode, Value][] = [];
  const collect = (part: Pattern, item: Value): void => {
    if (part.kind === 'group')
      return takeApart(context, item, part.items.length, part.span).forEach((inner, index) =>
        collect(part.items[index], inner),
      );
    refuseRebind(context, part, scope, part.span);
    pairs.push([part, part.name === '_' ? item : giveName(context, part.name, item)]);
  };
  collect(pattern, value);
  for (const [name, item] of pairs) assignName(context, name, item, scope);
}

/** The binding that `=` would change, and whether it lies outside the def, module or test. */
function findAssignable(name: string, scope: Scope): { binding: Binding; isOutside: boolean } | undefined {
  let isOutside = false;
  for (let level: Scope | undefined = scope; level; level = level.parent) {
    const binding = level.bindings.get(name);
    if (binding && !binding.leaked) return { binding, isOutside };
    isOutside ||= !!level.options.boundary;
  }
  return undefined;
}

function refuseRebind(context: Context, { name, span }: NameNode, scope: Scope, statement: Span): void {
  const { binding, isOutside } = findAssignable(name, scope) ?? {};
  if (!binding && name === 'rst' && context.program)
    context.fail(statement, 'rebind', '`rst` is a signal, so `=` cannot change it', { hint: 'write `rst := ...`' });
  if (binding?.value === undefined || name === '_') return;
  const related = [{ span: binding.span, text: binding.role === 'signal' ? 'declared here' : 'defined here' }];
  if (binding.role === 'signal') {
    context.fail(statement, 'rebind', `\`${name}\` is a signal, so \`=\` cannot change it`, {
      related,
      hint: `write \`${name} := ...\` to drive it, or pick another name for this value`,
    });
  }
  if (isOutside) return;
  if (binding.role === 'item' || (binding.span.file !== span.file && !binding.inherited))
    context.failDuplicate(span, name, binding.span);
  if (context.region <= binding.region) return;
  context.fail(
    statement,
    'rebind',
    `\`${name}\` would change at compile time, whatever the signals around this line are`,
    {
      related,
      hint: context.program
        ? `declare \`var ${name}: T = ...\` and change it with \`:=\`, or pick another name`
        : `write \`${name} = condition ? a : b\`, or declare \`wire ${name}: T\` and drive it with \`:=\``,
    },
  );
}

function assignName(context: Context, target: NameNode, value: Value, scope: Scope): Value {
  const { name, span } = target;
  const found = findAssignable(name, scope);
  if (found && !found.isOutside) {
    releaseName(name, found.binding.value);
    found.binding.value = value;
    context.effects++;
    observe(context, span, { value, span: found.binding.span });
  } else {
    let home = scope;
    while (home.options.leaks) home = home.parent!;
    define(context, home, target, value, 'variable');
  }
  const { builder } = context;
  if (builder && !builder.named.has(name)) builder.named.set(name, { value, span });
  return value;
}
