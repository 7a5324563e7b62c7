/** `=`: naming a value, rebinding a name, and setting an element or a field. */

import type { Span } from '../../source/span.js';
import type { Assignable, AssignNode, CallNode, IndexNode, NameNode, Pattern } from '../../syntax/ast.js';
import { leavesIn } from '../../syntax/walk.js';
import { checkChange, recordKey } from '../builtins/mutation.js';
import type { Context } from '../context.js';
import { asInteger } from '../hardware/coerce.js';
import { constantIndex } from '../hardware/indexing.js';
import { keep } from '../hardware/moments.js';
import { giveName, releaseName } from '../hardware/naming.js';
import type { Site } from '../hardware/site.js';
import { isDrivable } from '../hardware/targets.js';
import type { Reporter } from '../reporting/reporter.js';
import { refuseValue } from '../values/refusals.js';
import type { Binding, Scope } from '../values/scope.js';
import { is, isHardware, symbol } from '../values/value.js';
import type { Value } from '../values/value.js';
import type { Container } from '../values/views.js';
import { define, observe } from './bindings.js';
import { forEachPart } from './unpacking.js';
import { isNegativeLiteral } from './written.js';

/** An element of a list or an entry of a record. */
export interface Slot {
  readonly target: IndexNode | CallNode;
  readonly holder: Container;
  readonly key: Value;
}

export function evaluateAssign(context: Context, node: AssignNode, scope: Scope): Value {
  const { target } = node;
  if (target.kind === 'group') return assignParts(context, node, target, scope);
  if (target.kind === 'name') refuseRebind(context.site, target, scope, node.span);
  const isDeclared = declaredFromHere(context.site);
  const value = context.evaluate(node.value, scope);
  context.reporter.at = node.span;
  if (target.kind !== 'name') {
    setSlot(context, evaluateSlot(context, target, scope), value);
    return value;
  }
  const named = node.value.kind === 'declare' ? value : giveName(context.site, target.name, value, target.span);
  return assignName(context, target, named, scope, !isDeclared(named));
}

/** In `count = new_counter()`, the name stands for the signal that its right side declares, as a declared name does. */
function declaredFromHere({ builder }: Site): (value: Value) => boolean {
  const first = builder?.nets.length ?? 0;
  return (value) => !!builder && builder.nets.length > first && isDrivable(value, first);
}

/** As in Ruby, the lists and indexes on the left are evaluated first, so `i, a[i] = ...` uses the old `i`. */
function assignParts(context: Context, node: AssignNode, pattern: Pattern<Assignable>, scope: Scope): Value {
  const { site } = context;
  const slots = new Map<Assignable, Slot>();
  for (const leaf of leavesIn(pattern))
    if (leaf.kind !== 'name') slots.set(leaf, evaluateSlot(context, leaf, scope, pattern.span));
  const isDeclared = declaredFromHere(site);
  const value = context.evaluate(node.value, scope);
  context.reporter.at = node.span;
  const pairs: [Assignable, Value][] = [];
  forEachPart(site, pattern, value, (leaf, part) => {
    if (leaf.kind === 'name') refuseRebind(site, leaf, scope, leaf.span);
    pairs.push([leaf, leaf.kind === 'name' && leaf.name !== '_' ? giveName(site, leaf.name, part) : part]);
  });
  for (const [leaf, part] of pairs) {
    if (leaf.kind === 'name') assignName(context, leaf, part, scope, !isDeclared(part));
    else setSlot(context, slots.get(leaf)!, part);
  }
  return value;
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

export function refuseRebind(site: Site, { name, span }: NameNode, scope: Scope, statement: Span): void {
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

export function assignName(context: Context, target: NameNode, value: Value, scope: Scope, namesValue = true): Value {
  const { name, span } = target;
  const found = findAssignable(name, scope);
  if (found && !found.isOutside) {
    releaseName(name, found.binding.value);
    Object.assign(found.binding, { value, namesValue, drivenBy: undefined });
    scope.clashes?.delete(name);
    context.site.effects++;
    observe(context, span, { value, span: found.binding.span });
  } else {
    const { home } = scope;
    define(context, home, target, value, 'variable');
    home.bindings.get(name)!.namesValue = namesValue;
  }
  const { builder } = context.site;
  if (builder && !builder.named.has(name)) builder.named.set(name, { value, span });
  return value;
}

function refuseTarget(reporter: Reporter, receiver: Value, target: IndexNode | CallNode, group?: Span): never {
  if (!isHardware(receiver) && !is(receiver, 'instance') && !is(receiver, 'memory') && !is(receiver, 'collection'))
    return refuseValue(reporter, receiver, target.receiver!.span, 'a list or a record');
  const left = group ? `[${reporter.excerpt(group)}]` : reporter.excerpt(target.span);
  return reporter.failHere('rebind', `${reporter.quote(target.span)} is a signal, so \`=\` cannot change it`, {
    hint: `write \`${left} := ...\` to drive it`,
  });
}

/** `list[i]`, `record[:key]` or `record.key`, which may be one of a `group` of targets. */
function evaluateSlot(context: Context, target: IndexNode | CallNode, scope: Scope, group?: Span): Slot {
  const { reporter } = context;
  const at = group ?? reporter.at;
  const hint = 'write `:=` to drive signals';
  if (target.kind === 'call' && (!target.receiver || target.args || target.block))
    reporter.fail(target.span, 'rebind', '`=` needs a name on its left', { hint });
  const holder = context.evaluate(target.receiver!, scope);
  if (target.kind === 'index' && target.args.length !== 1) {
    const message = '`=` sets one element of a list or record';
    reporter.fail(target.span, is(holder, 'list') ? 'argument' : 'rebind', message, { hint });
  }
  const key = target.kind === 'index' ? context.evaluate(target.args[0], scope) : symbol(target.method.name);
  reporter.at = at;
  if (is(holder, 'record') || (is(holder, 'list') && target.kind === 'index')) return { target, holder, key };
  return refuseTarget(reporter, holder, target, group);
}

export function setSlot(context: Context, { target, holder, key }: Slot, value: Value): void {
  const { site } = context;
  const written = target.kind === 'index' ? target.args[0] : target;
  checkChange(site, holder);
  if (is(holder, 'record')) {
    holder.entries.set(recordKey(context, key, written.span), keep(site, value));
    return;
  }
  const position = asInteger(site, key, written.span);
  const { items } = holder;
  if (position >= items.length) context.budget.checkSize(position - BigInt(items.length));
  while (items.length <= position) items.push(null);
  items[constantIndex(context.reporter, position, items.length, 'element', written.span, isNegativeLiteral(written))] =
    keep(site, value);
}
