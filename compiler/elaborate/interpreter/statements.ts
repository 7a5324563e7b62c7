/** Running a statement whose value nothing uses. */

import type { Identifier, Node } from '../../syntax/ast.js';
import { namesIn } from '../../syntax/walk.js';
import type { Context } from '../context.js';
import type { Site } from '../hardware/site.js';
import type { Scope } from '../values/scope.js';
import { is, isHardware } from '../values/value.js';
import type { Value } from '../values/value.js';

export function runStatement(context: Context, node: Node, scope: Scope): Value {
  if (!context.site.recovers) return perform(context, node, scope);
  let value: Value = null;
  const worked = context.site.attempt(() => {
    value = perform(context, node, scope);
  });
  if (worked) return value;
  // What the statement should have defined must not cause more errors where it is used.
  for (const { name, span } of namesDefinedBy(node)) {
    if (!scope.sees(name))
      scope.bindings.set(name, { value: undefined, role: 'variable', span, region: context.site.region, born: 0 });
  }
  return null;
}

function perform(context: Context, node: Node, scope: Scope): Value {
  const { effects } = context.site;
  const value = context.evaluate(node, scope, true);
  if (!isPointless(node, value, context.site.effects !== effects)) return value;
  return context.reporter.fail(node.span, 'unused-value', 'this value is not used, and computing it does nothing', {
    hint: hintFor(context.site, node, value),
  });
}

function isPointless(node: Node, value: Value, hadEffect: boolean): boolean {
  // prettier-ignore
  switch (node.kind) {
    case 'name': case 'call':
      // A loop over nothing, or a def that found nothing to do, is no mistake.
      if (node.kind === 'call' && (node.block || node.args?.at(-1)?.prefix === '&')) return false;
      return !hadEffect && value !== null && !is(value, 'noValue');
    case 'binary':
      // An operand's effect does not excuse `q <= f(x)`.
      if (node.operator === '<=' || node.operator === '==') return true;
      return !hadEffect && (isHardware(value) || (node.operator !== '&&' && node.operator !== '||'));
    case 'constant': return node.name !== 'nil';
    case 'integer': case 'decimal': case 'bits': case 'string': case 'symbol': case 'list': case 'record':
    case 'range': case 'index': case 'unary': return !hadEffect;
    case 'assign': case 'connect': case 'if': case 'case': case 'while': case 'for': case 'jump': case 'command':
    case 'update': case 'declare': case 'def': case 'routine': case 'module': case 'bundle': case 'enum': case 'branch':
      return false;
  }
}

function hintFor(site: Site, node: Node, value: Value): string {
  if (node.kind === 'binary' && (node.operator === '<=' || node.operator === '==')) {
    const other = node.operator === '==' && site.program?.kind === 'test' ? ', or put `expect` before it' : '';
    return `\`${node.operator}\` compares: write \`${site.reporter.excerpt(node.left.span)} := ...\` to connect${other}`;
  }
  if (is(value, 'definition') || is(value, 'template')) return 'write `.new` to make an instance';
  if (node.kind === 'unary' && node.operator === '-') return 'to continue the line before, end it with the operator';
  return node.kind === 'string'
    ? 'write `puts` before it to print it'
    : 'connect it with `:=`, name it with `=`, or remove it';
}

function namesDefinedBy(node: Node): Identifier[] {
  // prettier-ignore
  switch (node.kind) {
    case 'assign': return namesIn(node.target);
    case 'update': return node.operator === '||' ? namesIn(node.target) : [];
    case 'declare': return node.names.filter((key) => key.kind === 'name');
    case 'if': case 'case':
      return [...node.arms.flatMap((arm) => arm.body), ...(node.otherwise ?? [])].flatMap(namesDefinedBy);
    case 'enum': case 'branch': return [node.name];
    case 'integer': case 'decimal': case 'bits': case 'string': case 'symbol': case 'constant': case 'list':
    case 'record': case 'range': case 'name': case 'call': case 'index': case 'unary': case 'binary': case 'connect':
    case 'while': case 'for': case 'jump': case 'command': case 'def': case 'routine': case 'module': case 'bundle':
      return [];
  }
}
