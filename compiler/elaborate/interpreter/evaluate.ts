/**
 * Walks the syntax tree. `evaluate` hands each kind of node to the file for it, which evaluates the node's parts and
 * calls on the floors below. What is known at compile time just happens; what depends on a signal becomes hardware.
 *
 * Those files recurse through `context.evaluate`, so this one imports them and none of them imports it.
 */

import type {
  Argument,
  BitsNode,
  Body,
  CallNode,
  ConnectNode,
  NameNode,
  Node,
  RangeNode,
  StringNode,
} from '../../syntax/ast.js';
import { Call } from '../builtins/call.js';
import { KIND_METHODS, KINDS } from '../builtins/kinds.js';
import { builtIn } from '../builtins/methods.js';
import { applyUnary } from '../builtins/operators.js';
import { ignoreBlock } from '../builtins/table.js';
import { textOf } from '../builtins/text.js';
import type { Context } from '../context.js';
import { asTarget, connect } from '../hardware/connect.js';
import { join } from '../hardware/join.js';
import { claimRegisters, hasMoments, inOrder, keptAcross } from '../hardware/moments.js';
import type { Site } from '../hardware/site.js';
import { stringValue } from '../hardware/text.js';
import { AlreadyReported } from '../reporting/reporter.js';
import { vague } from '../values/logic.js';
import { rational } from '../values/rational.js';
import type { Scope } from '../values/scope.js';
import { word } from '../values/types.js';
import { is, symbol } from '../values/value.js';
import type { Value } from '../values/value.js';
import { weighed } from '../values/weight.js';
import { evaluateArguments } from './arguments.js';
import { evaluateAssign } from './assignment.js';
import { lookUp, observe, warnOfClash } from './bindings.js';
import { evaluateCase } from './case.js';
import { evaluateCommand } from './commands.js';
import { evaluateIf } from './conditions.js';
import { countDeclaration, evaluateCountedBody } from './coverage.js';
import { evaluateDeclare } from './declarations.js';
import { builtInNames, callBuiltIn, callMethod, callValue } from './dispatch.js';
import { connectThrough, evaluateTarget } from './entries.js';
import { FOREIGN_NAMES } from './foreign.js';
import { evaluateItem } from './items.js';
import { evaluateJump, leavable } from './jumps.js';
import { evaluateFor, evaluateWhile } from './loops.js';
import { evaluateBinary } from './operators.js';
import { runStatement } from './statements.js';
import { evaluateIndex } from './subscripts.js';
import { evaluateUpdate, warnOfDrivenParameter } from './update.js';

const CONSTANTS = { nil: null, true: true, false: false };

/** The value of the last statement, which is `dropped` if nothing uses it. */
export function evaluateBody(context: Context, body: Body, scope: Scope, dropped: boolean): Value {
  if (context.site.coverage) return evaluateCountedBody(context, body, scope, dropped);
  const last = dropped ? body.length : body.length - 1;
  for (let index = 0; index < last; index++) runStatement(context, body[index], scope);
  return last >= 0 && last < body.length ? evaluate(context, body[last], scope) : null;
}

export function evaluate(context: Context, node: Node, scope: Scope, dropped = false): Value {
  context.reporter.at = node.span;
  context.budget.work(1);
  // prettier-ignore
  switch (node.kind) {
    case 'integer': return node.value;
    case 'decimal': return rational(node.numerator, node.denominator);
    case 'bits': return evaluateBits(context.site, node);
    case 'string': return evaluateString(context, node, scope);
    case 'symbol': return symbol(node.name);
    case 'constant': return node.name === 'self' ? evaluateSelf(context.site, scope) : CONSTANTS[node.name];
    case 'list': return context.site.list(evaluateArguments(context, '[]', node.span, node.items, scope, undefined, true).args);
    case 'record': return context.site.record(evaluateArguments(context, '{}', node.span, node.entries, scope, undefined, true).keywords);
    case 'range': return evaluateRange(context, node, scope);
    case 'name': return weighed(context.budget, evaluateName(context, node, scope));
    case 'call': return evaluateCall(context, node, scope, dropped);
    case 'index': return weighed(context.budget, evaluateIndex(context, node, scope));
    case 'unary': return applyUnary(context, node, evaluate(context, node.operand, scope));
    case 'binary': return evaluateBinary(context, node, scope);
    case 'assign': return evaluateAssign(context, node, scope);
    case 'update': return evaluateUpdate(context, node, scope);
    case 'connect': return evaluateConnect(context, node, scope);
    case 'if': return evaluateIf(context, node, scope, dropped);
    case 'case': return evaluateCase(context, node, scope, dropped);
    case 'while': return evaluateWhile(context, node, scope);
    case 'for': return evaluateFor(context, node, scope);
    case 'jump': return evaluateJump(context, node, scope);
    case 'command': return evaluateCommand(context, node, scope, dropped);
    case 'declare': return countDeclaration(context.site, () => evaluateDeclare(context, node, scope));
    case 'def': case 'routine': case 'module': case 'bundle': case 'enum': case 'branch': return evaluateItem(context, node, scope);
  }
}

function evaluateBits(site: Site, { digits, fields, span }: BitsNode): Value {
  const width = site.budget.checkWidth(digits.length);
  const where = (digit: string): bigint =>
    BigInt(`0b0${digits.replace(/./g, (other) => (other === digit ? '1' : '0'))}`);
  const [value, unknown, floating, ignore] = ['1', 'x', 'z', '?'].map(where);
  if (ignore && (unknown || floating))
    site.reporter.fail(span, 'type', 'a pattern cannot have `x` or `z` in it', {
      hint: 'write `?` for a bit that does not matter',
    });
  if (ignore) return { kind: 'pattern', width, value, ignore, fields };
  site.hasFloatingBits ||= floating !== 0n;
  return { kind: 'scalar', type: word(width), expr: vague(Math.max(width, 1), value, unknown, floating, span) };
}

function evaluateRange(context: Context, node: RangeNode, scope: Scope): Value {
  const [from, to] = inOrder(context.site, [node.from, node.to], (end) => (end ? evaluate(context, end, scope) : null));
  const written = node.from && node.to && ([node.from.span, node.to.span] as const);
  if (written && to === null && written[1].line > written[0].line)
    context.reporter.fail(written[1], 'type', 'this is read as the end of the range on the line above', {
      hint: 'for a range with no end, write `then` after its dots, or put it in parentheses',
    });
  return { kind: 'range', from, to, exclusive: node.exclusive, written };
}

function evaluateString(context: Context, node: StringNode, scope: Scope): Value {
  const text = node.parts.flatMap((part) => {
    if (typeof part === 'string') return [part];
    const value = evaluate(context, part, scope);
    context.reporter.at = part.span;
    return textOf(context, value);
  });
  return stringValue(context.site, text);
}

function evaluateSelf(site: Site, scope: Scope): Value {
  return scope.nearest('receiver') ?? { kind: 'self', builder: site.module('`self`') };
}

function evaluateName(context: Context, node: NameNode, scope: Scope): Value {
  const found = lookUp(context, node.name, scope, false);
  if (!found) return callUnbound(context, new Call(context, node.name, node.span), scope);
  observe(context, node.span, found);
  if (found.clash) warnOfClash(context.reporter, node, found.clash);
  if (found.drivenBy) warnOfDrivenParameter(context.reporter, node, found.drivenBy);
  return is(found.value, 'def') || is(found.value, 'routine')
    ? callValue(context, found.value, new Call(context, node.name, node.span))
    : found.value;
}

function evaluateCall(context: Context, node: CallNode, scope: Scope, dropped: boolean): Value {
  const { name, span } = node.method;
  let receiver = node.receiver && evaluate(context, node.receiver, scope);
  const takesValues = hasMoments(context.site) && !takesSignals(context, receiver, name, scope);
  const gather = (): Call =>
    evaluateArguments(context, name, node.span, argumentsOf(node, scope), scope, node.block, takesValues);
  let call: Call;
  if (takesValues && node.args && receiver !== undefined) [receiver, call] = keptAcross(context.site, receiver, gather);
  else call = gather();
  call.dropped = dropped;
  call.nameSpan = span;
  call.receiverSpan = node.receiver?.span ?? span;
  const run = (): Value => {
    if (receiver !== undefined) return callMethod(context, receiver, call);
    const found = lookUp(context, name, scope, true);
    if (!found) return callUnbound(context, call, scope);
    observe(context, span, found);
    if (found.clash?.isCallable) warnOfClash(context.reporter, node.method, found.clash);
    return callValue(context, found.value, call);
  };
  if (!node.block || !is(call.block, 'block')) {
    const value = run();
    if (call.block && !call.usedBlock) ignoreBlock(call);
    return value;
  }
  return leavable(call.block.exit, () => {
    const value = run();
    if (!call.usedBlock) context.reporter.fail(node.block!.span, 'argument', `\`${name}\` takes no block`);
    return value;
  });
}

/** In `x.is_a?(Integer)`, a name that the user has not defined is a kind of value. */
function argumentsOf({ method, args = [] }: CallNode, scope: Scope): readonly Argument[] {
  if (!KIND_METHODS.has(method.name)) return args;
  return args.map((argument) => {
    const { value } = argument;
    const isKind = value.kind === 'name' && KINDS.has(value.name) && !['Array', 'String'].includes(value.name);
    return isKind && !scope.sees(value.name) ? { ...argument, value: { ...value, kind: 'symbol' } } : argument;
  });
}

/** Whether the arguments stay live, as a def's and a lambda's do, and the ports of a test's instance. */
function takesSignals(context: Context, receiver: Value | undefined, name: string, scope: Scope): boolean {
  if (receiver === undefined) return is(lookUp(context, name, scope, true)?.value, 'def');
  if (is(receiver, 'template') || is(receiver, 'definition'))
    return name !== 'of' && (name !== 'new' || context.site.program?.kind === 'test');
  if (is(receiver, 'aggregate')) return receiver.type.kind === 'bundleType' && receiver.type.methods.has(name);
  if (is(receiver, 'record')) return receiver.entries.has(name);
  return (['instance', 'branch', 'self', 'block', 'native'] as const).some((kind) => is(receiver, kind));
}

function callUnbound(context: Context, call: Call, scope: Scope): Value {
  const { name, nameSpan } = call;
  const value = callBuiltIn(call, scope);
  if (value !== undefined) {
    observe(context, nameSpan, { value });
    return value;
  }
  const plain = lookUp(context, name, scope, false);
  if (plain) return callValue(context, plain.value, call);
  const receiver = scope.nearest('receiver');
  if (is(receiver, 'aggregate') && builtIn(receiver, name)) return callMethod(context, receiver, call);
  if (context.loader.isIncomplete) throw new AlreadyReported();
  const message = `\`${name}\` is not defined here`;
  const elsewhere = context.site.builder?.named.get(name);
  if (elsewhere) {
    context.reporter.fail(nameSpan, 'unknown-name', message, {
      related: [{ span: elsewhere.span, text: 'this one ends with its block, def or arm' }],
      hint: 'declare it further out',
    });
  }
  const library = /^[A-Z]/.test(name) || call.span !== nameSpan ? context.loader.libraryFilesDefining(name) : [];
  const requires = library.map((file) => `\`require "${file}"\``).join(' or ');
  const known = requires ? `add ${requires} at the top of the file` : FOREIGN_NAMES.get(name);
  if (known) context.reporter.fail(nameSpan, 'unknown-name', message, { hint: known });
  const hint =
    context.site.builder && /^[a-z_]/.test(name) && call.span === nameSpan
      ? `a signal is declared before its first use, as in \`wire ${name}: UInt(8)\``
      : 'is a `require` missing?';
  return context.reporter.failUnknown(nameSpan, message, name, [...scope.visibleNames(), ...builtInNames()], hint);
}

function evaluateConnect(context: Context, node: ConnectNode, scope: Scope): Value {
  const left = evaluateTarget(context, node.left, node.operator, () => evaluate(context, node.left, scope));
  const target = node.operator === ':=' ? asTarget(context.site, left.value, node.left.span) : undefined;
  context.reporter.at = node.span;
  if (target) claimRegisters(context.site, target);
  const value = evaluate(context, node.right, scope);
  context.reporter.at = node.span;
  if (!target)
    join(context.site, { value: left.value, span: node.left.span }, { value, span: node.right.span }, node.span);
  else {
    const fitting = { span: node.right.span, target: context.reporter.excerpt(node.left.span) };
    connectThrough(context.site, left, () => connect(context.site, target, value, fitting));
  }
  return null;
}
