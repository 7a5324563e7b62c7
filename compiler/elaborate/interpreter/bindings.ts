/** Defining and finding names. */

import type { Span } from '../../source/span.js';
import type { Identifier } from '../../syntax/ast.js';
import type { Context } from '../context.js';
import { outside } from '../hardware/outside.js';
import type { Site } from '../hardware/site.js';
import { AlreadyReported } from '../reporting/reporter.js';
import type { Reporter } from '../reporting/reporter.js';
import { inspect } from '../values/inspect.js';
import type { Binding, Clash, Found, Scope } from '../values/scope.js';
import { is } from '../values/value.js';
import type { InstanceValue, Value } from '../values/value.js';
import { memberNames, userMember } from './members.js';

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
  if (earlier && !givesWay(earlier)) context.reporter.failDuplicate(span, name, earlier.span);
  scope.bindings.set(name, { value, role, span, region: context.site.region, born: context.captures.clock });
  scope.clashes?.delete(name);
  observe(context, span, { value, span });
}

/** Whether a new definition in the same scope may replace this one. */
function givesWay({ value, leaked, inherited, role }: Binding): boolean {
  return value === undefined || !!leaked || (!!inherited && role !== 'signal');
}

/**
 * Makes the names of a `domain` or `seq` block visible after it. They hide the built-in names and those of earlier
 * blocks. Any other clash is a warning where the name is read: a signal hides a name from further out, and else loses.
 */
export function publishNames(site: Site, block: Scope, outer: Scope): void {
  if (block.clashes) outer.clashes = new Map([...(outer.clashes ?? []), ...block.clashes]);
  for (const [name, binding] of block.bindings) {
    if (name === 'clk' || name === 'rst') continue;
    const home = binding.role === 'variable' ? outer.home : outer;
    const older = nearestBinding(name, outer);
    const isRival = !!older && older.value !== undefined && !older.leaked;
    const beside = home.bindings.get(name);
    const wins = !isRival || (binding.role === 'signal' && (!beside || givesWay(beside)));
    if (wins) home.bindings.set(name, { ...binding, leaked: true });
    if (!isRival || (wins && site.module().ports.has(name))) continue;
    const [meant, hidden] = wins ? [binding, older] : [older, binding];
    home.clashes ??= new Map();
    home.clashes.set(name, {
      meant: meant.span,
      hidden: hidden.span,
      isCallable: isCallable(meant.value) && isCallable(hidden.value),
    });
  }
}

function nearestBinding(name: string, scope: Scope | undefined): Binding | undefined {
  return scope && (scope.own(name) ?? nearestBinding(name, scope.parent));
}

export function warnOfClash(reporter: Reporter, { name, span }: Identifier, { meant, hidden }: Clash): void {
  reporter.warn(span, 'ambiguous', `\`${name}\` is defined both inside a \`domain\` or \`seq\` block and before it`, {
    related: [
      { span: meant, text: 'this one is read' },
      { span: hidden, text: 'and this one is not' },
    ],
    hint: 'rename one of them',
  });
}

function failRivals(reporter: Reporter, name: string, places: readonly Span[]): never {
  return reporter.failHere('duplicate', `\`${name}\` is defined by two packages`, {
    related: places.map((span) => ({ span, text: 'defined here' })),
    hint: `give the one that you mean a name of your own, with \`= ${name}\`, before the other's \`require\``,
  });
}

export function valueOf(binding: Binding): Found {
  if (binding.value === undefined) throw new AlreadyReported();
  return { value: binding.value, span: binding.span, drivenBy: binding.drivenBy };
}

const CALLABLE_KINDS = ['def', 'routine', 'template', 'block', 'native'] as const;

function isCallable(value: Value | undefined): boolean {
  return value === undefined || CALLABLE_KINDS.some((kind) => is(value, kind));
}

function seenThrough(site: Site, channel: InstanceValue | undefined, found: Found): Found {
  return channel ? { ...found, value: outside(site, channel, found.value) } : found;
}

/** With `forCall`, a signal or variable does not hide a method of the same name, so `max := max(a, b)` works. */
export function lookUp(context: Context, name: string, scope: Scope, forCall: boolean): Found | undefined {
  let channel: InstanceValue | undefined;
  let clash: Clash | undefined;
  for (let level: Scope | undefined = scope; level; level = level.parent) {
    const binding = level.own(name);
    clash ??= level.clashes?.get(name);
    if (binding && (!forCall || isCallable(binding.value))) {
      if (binding.rival) failRivals(context.reporter, name, [binding.span, binding.rival]);
      context.captures.noteRead(binding, name, scope);
      return seenThrough(context.site, channel, clash ? { ...valueOf(binding), clash } : valueOf(binding));
    }
    const { receiver, module } = level.options;
    if (is(receiver, 'instance')) channel = receiver;
    const member = is(receiver, 'aggregate') ? userMember(context, receiver, name) : undefined;
    if (member && (!forCall || isCallable(member.value))) return member;
    // A port that a block or a def declared belongs to the whole module.
    const port = forCall ? undefined : module?.ports.get(name);
    if (port) return seenThrough(context.site, channel, port);
    if (module) channel = undefined;
  }
  return undefined;
}
