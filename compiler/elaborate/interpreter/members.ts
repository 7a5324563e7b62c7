/** The fields, ports, members and methods that the source gave to a value. */

import { tablesFor } from '../builtins/methods.js';
import { TYPE_METHODS } from '../builtins/types.js';
import type { Context } from '../context.js';
import type { ModuleBuilder } from '../hardware/builder.js';
import { outside, portOf } from '../hardware/outside.js';
import { constantOf } from '../values/scalars.js';
import type { Found, Scope } from '../values/scope.js';
import type { BundleType } from '../values/types.js';
import { is } from '../values/value.js';
import type { Value } from '../values/value.js';
import { valueOf } from './bindings.js';
import { elaborateModule } from './modules.js';

function inScope(scope: Scope | undefined, name: string): Found | undefined {
  const binding = scope?.bindings.get(name);
  return binding && valueOf(binding);
}

function inModule(module: ModuleBuilder, name: string): Found | undefined {
  return portOf(module, name) ?? inScope(module.scope, name) ?? module.named.get(name);
}

function constantOfBundle({ constants }: BundleType, name: string): Found | undefined {
  return constants.has(name) ? { value: constants.get(name)! } : undefined;
}

export function userMember(context: Context, receiver: Value, name: string): Found | undefined {
  if (typeof receiver !== 'object' || receiver === null) return undefined; // prettier-ignore
  switch (receiver.kind) {
    case 'aggregate': {
      const { type, items } = receiver;
      if (type.kind !== 'bundleType') return undefined;
      const index = type.fields.findIndex((field) => field.name === name);
      const def = type.methods.get(name);
      return index >= 0
        ? { value: items[index], span: type.fields[index].span }
        : def && { value: { ...def, receiver }, span: def.node.name.span };
    }
    case 'record':
      return receiver.entries.has(name) ? { value: receiver.entries.get(name)! } : undefined;
    case 'enumType': {
      const index = receiver.positions.get(name);
      return index === undefined
        ? undefined
        : {
            value: constantOf(receiver, receiver.ir.members[index].value),
            span: receiver.node.members[index].name.span,
          };
    }
    case 'bundleType':
      // `T.width` is always the type's, whatever its parameters are called.
      return name === 'width' ? undefined : constantOfBundle(receiver, name);
    case 'instance': {
      const found = receiver.branch ? inScope(receiver.branch.scope, name) : inModule(receiver.draft.child, name);
      return found && { value: outside(context.site, receiver, found.value), span: found.span };
    }
    case 'definition': {
      const parameter = receiver.template.node.parameters.find((candidate) => candidate.name === name);
      return parameter
        ? { value: receiver.parameters.get(name)!, span: parameter.span }
        : inModule(elaborateModule(context, receiver, context.reporter.at), name);
    }
    case 'branch':
      return inScope(receiver.scope, name);
    case 'self':
      return inModule(receiver.builder, name);
    case 'rational':
    case 'symbol':
    case 'range':
    case 'list':
    case 'duration':
    case 'pattern':
    case 'dontCare':
    case 'noValue':
    case 'namespace':
    case 'block':
    case 'native':
    case 'def':
    case 'routine':
    case 'template':
    case 'sequencer':
    case 'scalar':
    case 'memory':
    case 'text':
    case 'collectionType':
    case 'collection':
    case 'file':
    case 'numberType':
    case 'clockType':
    case 'vecType':
    case 'tupleType':
      return undefined;
  }
}

export function userMemberNames(value: Value): string[] {
  if (is(value, 'aggregate') && value.type.kind === 'bundleType')
    return [...value.type.fields.map((field) => field.name), ...value.type.methods.keys()];
  if (is(value, 'record')) return [...value.entries.keys()].map(String);
  if (is(value, 'enumType')) return value.node.members.map((member) => member.name.name);
  if (is(value, 'definition')) return [...value.parameters.keys()];
  if (is(value, 'template')) return value.node.kind === 'module' ? ['new'] : [...TYPE_METHODS.keys()];
  if (!is(value, 'instance')) return [];
  const { child } = value.draft;
  const ports = value.branch ? [] : [...child.ports.keys()].filter((name) => !name.includes('.'));
  return [...new Set([...ports, ...((value.branch ?? child).scope?.bindings.keys() ?? [])])];
}

/** All that may follow a dot. */
export function memberNames(value: Value): string[] {
  return [...new Set([...userMemberNames(value), ...tablesFor(value).flatMap((table) => [...table.keys()])])];
}
