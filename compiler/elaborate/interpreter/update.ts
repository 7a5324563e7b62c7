/** `x += v` and its kin: `x := x + v` where `x` stands for a signal, and `x = x + v` where it names a value. */

import type { Span } from '../../source/span.js';
import type { BinaryNode, NameNode, UpdateNode } from '../../syntax/ast.js';
import { Call } from '../builtins/call.js';
import type { Context } from '../context.js';
import { asTarget, connect } from '../hardware/connect.js';
import { claimRegisters } from '../hardware/moments.js';
import { giveName } from '../hardware/naming.js';
import { isDrivable } from '../hardware/targets.js';
import type { Reporter } from '../reporting/reporter.js';
import { knownInteger } from '../values/scalars.js';
import type { Binding, Scope } from '../values/scope.js';
import { is, isHardware, symbol } from '../values/value.js';
import type { Value } from '../values/value.js';
import { isContainer } from '../values/views.js';
import { assignName, refuseRebind, setSlot } from './assignment.js';
import type { Slot } from './assignment.js';
import { lookUp } from './bindings.js';
import { connectThrough, evaluateTarget } from './entries.js';
import type { Target } from './entries.js';
import { checkUpdate } from './lost-updates.js';
import { evaluateBinary } from './operators.js';
import { isTruth } from './slips.js';
import { evaluateIndexParts, subscript } from './subscripts.js';
import { isQuestion } from './written.js';

export function evaluateUpdate(context: Context, node: UpdateNode, scope: Scope): Value {
  const { target } = node;
  if (target.kind === 'name') return updateName(context, node, target, scope);
  let slot: Slot | undefined;
  const left = evaluateTarget(context, target, node.operator, () => {
    if (target.kind === 'index') {
      const [holder, call] = evaluateIndexParts(context, target, scope);
      const [key] = call.args;
      if (isContainer(holder) && call.args.length === 1) slot = { target, holder, key };
      const isBeyond = is(holder, 'list') && (knownInteger(key) ?? -1n) >= holder.items.length;
      return isBeyond && node.operator === '||' ? null : subscript(context, target, holder, call);
    }
    if (!target.receiver || target.args || target.block) return context.evaluate(target, scope);
    const { name, span } = target.method;
    const holder = context.evaluate(target.receiver, scope);
    if (is(holder, 'record')) slot = { target, holder, key: symbol(name) };
    if (is(holder, 'record') && node.operator === '||') return holder.entries.get(name) ?? null;
    const call = Object.assign(new Call(context, name, target.span), {
      nameSpan: span,
      receiverSpan: target.receiver.span,
    });
    return context.callMethod(holder, call);
  });
  if (!slot || isDrivable(left.value)) return driveTarget(context, node, left, scope);
  if (isDecided(context, node, left.value, scope)) return left.value;
  const value = newValue(context, node, left.value, scope);
  setSlot(context, slot, value);
  return value;
}

function updateName(context: Context, node: UpdateNode, target: NameNode, scope: Scope): Value {
  const { site, reporter } = context;
  const found = lookUp(context, target.name, scope, false);
  const isNew = !found && node.operator === '||';
  const left = evaluateTarget(context, target, node.operator, () => (isNew ? null : context.evaluate(target, scope)));
  const { binding, isOutside } = findVariable(target.name, found?.span, scope) ?? {};
  if (!isNew && (!binding || (!binding.namesValue && isDrivable(left.value)))) {
    const couldRebind = binding?.namesValue === undefined && !isOutside && site.region === binding?.region;
    driveTarget(context, node, left, scope, couldRebind);
    if (couldRebind) binding.drivenBy = node.span;
    return null;
  }
  if (isDecided(context, node, left.value, scope)) return left.value;
  const related = binding && [{ span: binding.span, text: 'defined here' }];
  if (isOutside) {
    const message = `\`${target.name}\` belongs further out, where a def, module or test cannot change it`;
    const hint = isDrivable(left.value)
      ? drivingHint(reporter, node)
      : 'give the new value as a result, or keep it in a list or record';
    reporter.fail(node.span, 'rebind', message, { related, hint });
  }
  if (binding && site.region > binding.region && isDrivable(left.value)) {
    const message = `\`${target.name}\` is a name for a value, which would change whatever the signals around this line are`;
    reporter.fail(node.span, 'rebind', message, { related, hint: drivingHint(reporter, node) });
  }
  refuseRebind(site, target, scope, node.span);
  const value = giveName(site, target.name, newValue(context, node, left.value, scope), target.span);
  const unread = site.shouldBeRead.get(target.span);
  if (unread && isDrivable(left.value)) unread.hint = drivingHint(reporter, node);
  return assignName(context, target, value, scope);
}

/** The variable that was defined at this place, and whether it lies outside the def, module or test. */
function findVariable(
  name: string,
  at: Span | undefined,
  scope: Scope,
): { binding: Binding; isOutside: boolean } | undefined {
  let isOutside = false;
  for (let level: Scope | undefined = scope; level; level = level.parent) {
    const binding = level.own(name);
    if (binding) return binding.span === at && binding.role === 'variable' ? { binding, isOutside } : undefined;
    isOutside ||= !!level.options.boundary;
  }
  return undefined;
}

function drivingHint(reporter: Reporter, { target, operator }: UpdateNode): string {
  const name = reporter.excerpt(target.span);
  return `to drive the signal that it names, write \`${name} := ${name} ${operator} ...\``;
}

/** A def that reads its parameter again may have meant only its own name to change, as it would in Ruby. */
export function warnOfDrivenParameter(reporter: Reporter, { name, span }: NameNode, update: Span): void {
  reporter.warn(update, 'ambiguous', `this drives the signal that was given for \`${name}\``, {
    related: [{ span, text: `\`${name}\` is read again here` }],
    hint: `write \`${name} := ${name} ...\` to drive it, or \`${name} = ${name} ...\` to name a new value`,
  });
}

/** Whether `||=` finds a value already, or `&&=` none. As in Ruby, the right side is then not evaluated. */
function isDecided(context: Context, node: UpdateNode, current: Value, scope: Scope): boolean {
  const { operator } = node;
  if (operator !== '||' && operator !== '&&') return false;
  if (current === 0n && looksLikeCondition(context, node, scope)) {
    context.reporter.warn(node.span, 'ambiguous', `to \`${operator}=\`, 0 is a value, as in Ruby, and is not false`, {
      hint: 'start from `false`',
    });
  }
  return (
    !(is(current, 'scalar') && isTruth(current)) && (current === null || current === false) === (operator === '&&')
  );
}

function looksLikeCondition(context: Context, { value }: UpdateNode, scope: Scope): boolean {
  let root = value;
  while ((root.kind === 'index' || root.kind === 'call') && root.receiver) root = root.receiver;
  const named = root.kind === 'name' ? lookUp(context, root.name, scope, false)?.value : undefined;
  return isQuestion(value) || isHardware(named ?? null) || is(named, 'instance');
}

function combined(
  context: Context,
  { operator, target, value, span }: UpdateNode,
  current: Value,
  scope: Scope,
): Value {
  const written: BinaryNode = { kind: 'binary', operator, left: target, right: value, span };
  const result = evaluateBinary(context, written, scope, current);
  context.reporter.at = span;
  return result;
}

function newValue(context: Context, node: UpdateNode, current: Value, scope: Scope): Value {
  const replaces = (node.operator === '||' || node.operator === '&&') && !(is(current, 'scalar') && isTruth(current));
  if (!replaces) return combined(context, node, current, scope);
  const value = context.evaluate(node.value, scope);
  context.reporter.at = node.span;
  return value;
}

function driveTarget(context: Context, node: UpdateNode, left: Target, scope: Scope, couldRebind = false): null {
  const { site, reporter } = context;
  const target = asTarget(site, left.value, node.target.span);
  reporter.at = node.span;
  claimRegisters(site, target);
  const value = combined(context, node, left.value, scope);
  const fitting = { span: node.span, target: reporter.excerpt(node.target.span) };
  checkUpdate(context, node, target, couldRebind, () =>
    connectThrough(site, left, () => connect(site, target, value, fitting)),
  );
  return null;
}
