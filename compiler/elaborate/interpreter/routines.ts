/** `proc` and `extern def`: routines that a program calls while it runs. */

import type { Expr } from '../../ir/expression.js';
import { HANDLE_WIDTH } from '../../ir/program.js';
import type { HostValue } from '../../ir/program.js';
import type { Text } from '../../ir/statement.js';
import type { Span } from '../../source/span.js';
import type { Identifier, Node } from '../../syntax/ast.js';
import { asType } from '../builtins/call.js';
import type { Call } from '../builtins/call.js';
import type { Context } from '../context.js';
import { plainName, refTo, scalarOf } from '../hardware/nets.js';
import { checkOwner } from '../hardware/places.js';
import type { Site } from '../hardware/site.js';
import { plainText } from '../hardware/text.js';
import type { ParameterType, ProgramBuilder, Signature } from '../programs/builder.js';
import { bitsToCopy } from '../programs/collections.js';
import { canReachEnd } from '../programs/flow.js';
import { runningProgram } from '../programs/running.js';
import { describeHardware, spellCollection } from '../values/describe.js';
import { refuseValue } from '../values/refusals.js';
import { assemble, constantOf } from '../values/scalars.js';
import { Scope } from '../values/scope.js';
import { leafWidths, word } from '../values/types.js';
import type { Type } from '../values/types.js';
import { is, isText, sameCollectionType } from '../values/value.js';
import type { CollectionType, Routine, Value } from '../values/value.js';
import { evaluateArguments } from './arguments.js';
import { define } from './bindings.js';
import { declareLeaves } from './declarations.js';

const DEFAULT_DEPTH = 16;
const STRING = { width: 0, signed: false, isString: true } as const;

export function callRoutine(context: Context, routine: Routine, call: Call): Value {
  const { node } = routine;
  const program = runningProgram(
    context.site,
    `a call of the ${node.form === 'proc' ? 'proc' : 'extern def'} \`${node.name.name}\``,
  );
  call.check(node.parameters.length, node.parameters.length, [], node.name.span);
  const version = context.captures.buildFor(`proc ${context.keys.identity(program)} ${context.keys.identity(routine)}`);
  const signature =
    program.signatures.get(version.key) ??
    context.site.inFrame(call.span, `in the call of ${node.name.name}`, () =>
      context.captures.record(version, [], () => build(context, program, routine, version.key)),
    );
  const args: Expr[] = [];
  const texts: Text[] = [];
  signature.parameters.forEach((type, index) => {
    const value = call.get(index);
    if (type.kind !== 'namespace')
      args.push(...passed(context.site, value, type, call.spanOf(index), node.parameters[index].name.name));
    else if (isText(value)) texts.push(plainText(context.site, value));
    else call.refuse(index, 'a string', 'write `.to_s`, or put it in a string: "#{x}"');
  });
  const results: string[] = [];
  const held =
    signature.result &&
    assemble(signature.result, (type) => {
      if (type.width === 0) return constantOf(type, 0n);
      const net = program.addVariable(type);
      results.push(net.id);
      return { kind: 'scalar', type, expr: refTo(net), owner: net.owner };
    });
  program.emit({
    kind: node.form === 'proc' ? 'call' : 'host',
    callee: signature.name,
    args,
    ...(texts.length > 0 && { texts }),
    results,
    at: call.span,
  });
  return held ?? null;
}

/** A queue or map is passed by its handle, and any other value is copied. */
function passed(site: Site, value: Value, type: Type | CollectionType, span: Span, target?: string): Expr[] {
  if (type.kind === 'collectionType') {
    if (!is(value, 'collection') || !sameCollectionType(value.type, type))
      return refuseValue(site.reporter, value, span, `a ${spellCollection(type)}`);
    checkOwner(site, value.owner);
    return [value.handle];
  }
  return bitsToCopy(site, value, type, span, target);
}

function build(context: Context, program: ProgramBuilder, routine: Routine, key: string): Signature {
  const { node, scope } = routine;
  for (const { type } of node.parameters) {
    if (type.kind !== 'assign') continue;
    context.reporter.fail(type.value.span, 'argument', `the parameters of \`${node.name.name}\` cannot have defaults`, {
      hint: 'call it from a `def` that has them',
    });
  }
  const typeOf = (type: Node): Type => asType(context, context.evaluate(type, scope), type.span);
  const parameterType = (type: Node): ParameterType => {
    const value = context.evaluate(type, scope);
    if (node.form !== 'proc' && is(value, 'namespace') && value.name === 'String') return value;
    return is(value, 'collectionType') ? value : asType(context, value, type.span);
  };
  const signature: Signature = {
    name: program.routineNames.claim(node.name.name.replace('?', '')),
    parameters: node.parameters.map(({ type }) => parameterType(type)),
    result: node.result && typeOf(node.result),
  };
  program.signatures.set(key, signature);
  (node.form === 'proc' ? buildProcedure : buildHostFunction)(context, routine, signature);
  return signature;
}

function buildProcedure(context: Context, { node, scope }: Routine, { name, parameters, result }: Signature): void {
  const program = context.site.program!;
  const options = evaluateArguments(context, 'proc', node.span, node.options, scope);
  options.check(0, 0, ['depth']);
  const depth = options.has('depth') ? options.count('depth', 1) : DEFAULT_DEPTH;
  if (depth > context.budget.limits.listSize)
    context.budget.exceed('listSize', 'this stack is too deep', options.spanOf('depth'));
  const returns = (value: Value, span: Span): void => {
    if (!result && value !== null)
      context.reporter.fail(span, 'type', `\`${name}\` has no result`, {
        hint: 'declare one with `-> T` after its parameters',
      });
    program.emit({ kind: 'return', values: result ? passed(context.site, value, result, span) : [], at: span });
  };
  const { variables, loopDepth, inProcedure } = program;
  Object.assign(program, { variables: [], loopDepth: 0, inProcedure: true });
  try {
    const region = context.site.region + 1;
    const inner = new Scope(scope, { boundary: true, activation: { region, returns } });
    node.parameters.forEach(({ name }, index) => {
      define(
        context,
        inner,
        name,
        declareParameter(program, name, parameters[index] as Type | CollectionType),
        'signal',
      );
    });
    const parameterCount = program.variables.filter((net) => net.width).length;
    const body = program.collect(
      () =>
        context.site.within({ region, channelCall: undefined }, () => {
          const last = context.evaluateBody(node.body, inner, !result);
          if (!canReachEnd(program.steps)) return;
          if (result && (last === null || is(last, 'noValue'))) {
            const message = `\`${name}\` can reach its end without giving ${describeHardware(result)}`;
            context.reporter.fail(node.name.span, 'type', message, { hint: 'end every path with `return value`' });
          }
          returns(result ? last : null, node.body.at(-1)?.span ?? node.span);
        }),
      'proc',
    );
    const resultWidths = result ? leafWidths(result).filter((width) => width) : [];
    program.procedures.push({
      name,
      parameterCount,
      variables: program.variables,
      resultWidths,
      depth,
      body,
      at: node.span,
    });
  } finally {
    Object.assign(program, { variables, loopDepth, inProcedure });
  }
}

function declareParameter(program: ProgramBuilder, { name, span }: Identifier, type: Type | CollectionType): Value {
  if (type.kind === 'collectionType') {
    const net = program.addVariable(word(HANDLE_WIDTH), { naming: plainName(name, 1), at: span });
    return { kind: 'collection', type, handle: refTo(net), owner: net.owner };
  }
  return declareLeaves(type, plainName(name, 1), (leaf, naming) =>
    scalarOf(program.addVariable(leaf, { naming, mutable: true, at: span })),
  );
}

function buildHostFunction(context: Context, { node, scope }: Routine, { name, parameters, result }: Signature): void {
  const hostValue = (type: ParameterType, span: Span): HostValue => {
    if ((type.kind === 'numberType' || type.kind === 'enumType') && type.width)
      return { width: type.width, signed: type.kind === 'numberType' && type.signed };
    return context.reporter.fail(
      span,
      'type',
      'an extern def takes numbers, enums and strings, and gives a number or an enum',
      {
        hint: 'pass `.bits`, or each field by itself',
      },
    );
  };
  const bodies: { js?: string; c?: string; python?: string } = {};
  for (const line of node.body) {
    if (line.kind !== 'command' || (line.keyword !== 'js' && line.keyword !== 'c' && line.keyword !== 'python')) {
      const message = 'an extern def holds only `js "..."`, `c "..."` and `python "..."`';
      return context.reporter.fail(line.span, 'misplaced', message);
    }
    const call = evaluateArguments(context, line.keyword, line.span, line.args, scope);
    call.check(1);
    bodies[line.keyword] = call.string(0);
  }
  context.site.program!.hostFunctions.push({
    name,
    parameters: node.parameters.map((parameter, index) => ({
      name: parameter.name.name,
      ...(parameters[index].kind === 'namespace' ? STRING : hostValue(parameters[index], parameter.type.span)),
    })),
    result: result && hostValue(result, node.result!.span),
    ...bodies,
    at: node.span,
  });
}
