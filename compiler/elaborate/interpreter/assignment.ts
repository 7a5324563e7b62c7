/** `=`: naming a value, rebinding a name, and setting an element or a field. */

import type { Span } from '../../source/span.js';
import type { AssignNode, CallNode, IndexNode, NameNode, Pattern } from '../../syntax/ast.js';
import { checkChange, recordKey } from '../builtins/mutation.js';
import type { Context } from '../context.js';
import { asInteger } from '../hardware/coerce.js';
import { constantIndex } from '../hardware/indexing.js';
import { keep } from '../hardware/moments.js';
import { giveName, releaseName } from '../hardware/naming.js';
import type { Site } from '../hardware/site.js';
import type { Reporter } from '../reporting/reporter.js';
import { refuseValue } from '../values/refusals.js';
import type { Binding, Scope } from '../values/scope.js';
import { is, isHardware } from '../values/value.js';
import type { Value } from '../values/value.js';
import { define, observe } from './bindings.js';
import { takeApart } from './invoke.js';
import { isNegativeLiteral } from './subscripts.js';

export function evaluateAssign(context: Context, node: AssignNode, scope: Scope): Value {
  const { target } = node;
  if (target.kind === 'name') refuseRebind(context.site, target, scope, node.span);
  const value = context.evaluate(node.value, scope);
  context.reporter.at = node.span;
  if (target.kind === 'name') {
    const named = node.value.kind === 'declare' ? value : giveName(context.site, target.name, value, target.span);
    return assignName(context, target, named, scope);
  }
  if (target.kind === 'group') assignParts(context, target, value, scope);
  else if (target.kind === 'index') setElement(context, target, value, scope);
  else setField(context, target, value, scope);
  return value;
}

function assignParts(context: Context, pattern: Pattern, value: Value, scope: Scope): void {
  const pairs: [NameNode, Value][] = [];
  const collect = (part: Pattern, item: Value): void => {
    if (part.kind === 'group')
      return takeApart(context.site, item, part.items.length, part.span).forEach((inner, index) =>
        collect(part.items[index], inner),
      );
    refuseRebind(context.site, part, scope, part.span);
    pairs.push([part, part.name === '_' ? item : giveName(context.site, part.name, item)]);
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

function refuseRebind(site: Site, { name, span }: NameNode, scope: Scope, statement: Span): void {
  const { binding, isOutside } = findAssignable(name, scope) ?? {};
  if (!binding && name === 'rst' && site.program)
    site.reporter.fail(statement, 'rebind', '`rst` is a signal, so `=` cannot change it', {
      hint: 'write `rst := ...`',
    });
  if (binding?.value === undefined || name === '_') return;
  const related = [{ span: binding.span, text: binding.role === 'signal' ? 'declared here' : 'defined here' }];
  if (binding.role === 'signal') {
    site.reporter.fail(statement, 'rebind', `\`${name}\` is a signal, so \`=\` cannot change it`, {
      related,
      hint: `write \`${name} := ...\` to drive it, or pick another name for this value`,
    });
  }
  if (isOutside) return;
  if (binding.role === 'item' || (binding.span.file !== span.file && !binding.inherited))
    site.reporter.failDuplicate(span, name, binding.span);
  if (site.region <= binding.region) return;
  const message = `\`${name}\` would change at compile time, whatever the signals around this line are`;
  site.reporter.fail(statement, 'rebind', message, {
    related,
    hint: site.program
      ? `declare \`var ${name}: T = ...\` and change it with \`:=\`, or pick another name`
      : `write \`${name} = condition ? a : b\`, or declare \`wire ${name}: T\` and drive it with \`:=\``,
  });
}

function assignName(context: Context, target: NameNode, value: Value, scope: Scope): Value {
  const { name, span } = target;
  const found = findAssignable(name, scope);
  if (found && !found.isOutside) {
    releaseName(name, found.binding.value);
    found.binding.value = value;
    scope.clashes?.delete(name);
    context.site.effects++;
    observe(context, span, { value, span: found.binding.span });
  } else {
    let home = scope;
    while (home.options.leaks) home = home.parent!;
    define(context, home, target, value, 'variable');
  }
  const { builder } = context.site;
  if (builder && !builder.named.has(name)) builder.named.set(name, { value, span });
  return value;
}

function refuseTarget(reporter: Reporter, receiver: Value, target: IndexNode | CallNode): never {
  if (!isHardware(receiver) && !is(receiver, 'instance') && !is(receiver, 'memory') && !is(receiver, 'collection'))
    return refuseValue(reporter, receiver, target.receiver!.span, 'a list or a record');
  return reporter.failHere('rebind', `${reporter.quote(target.span)} is a signal, so \`=\` cannot change it`, {
    hint: `write \`${reporter.excerpt(target.span)} := ...\` to drive it`,
  });
}

/** `list[i] = value` or `record[:key] = value`. */
function setElement(context: Context, target: IndexNode, value: Value, scope: Scope): void {
  const { at } = context.reporter;
  const receiver = context.evaluate(target.receiver, scope);
  const [written] = target.args;
  if (target.args.length !== 1) {
    const message = '`=` sets one element of a list or record';
    context.reporter.fail(target.span, is(receiver, 'list') ? 'argument' : 'rebind', message, {
      hint: 'write `:=` to drive signals',
    });
  }
  const index = context.evaluate(written, scope);
  context.reporter.at = at;
  if (!is(receiver, 'list') && !is(receiver, 'record')) return refuseTarget(context.reporter, receiver, target);
  checkChange(context.site, receiver);
  if (is(receiver, 'record')) {
    receiver.entries.set(recordKey(context, index, written.span), keep(context.site, value));
    return;
  }
  const position = asInteger(context.site, index, written.span);
  const { items } = receiver;
  if (position >= items.length) context.budget.checkSize(position - BigInt(items.length));
  while (items.length <= position) items.push(null);
  items[constantIndex(context.reporter, position, items.length, 'element', written.span, isNegativeLiteral(written))] =
    keep(context.site, value);
}

/** `record.key = value`. */
function setField(context: Context, target: CallNode, value: Value, scope: Scope): void {
  const { at } = context.reporter;
  if (!target.receiver || target.args || target.block)
    context.reporter.fail(target.span, 'rebind', '`=` needs a name on its left', {
      hint: 'write `:=` to drive signals',
    });
  const receiver = context.evaluate(target.receiver, scope);
  context.reporter.at = at;
  if (!is(receiver, 'record')) return refuseTarget(context.reporter, receiver, target);
  checkChange(context.site, receiver);
  receiver.entries.set(target.method.name, keep(context.site, value));
}
