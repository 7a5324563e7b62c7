import { firstValue } from '../../ir/build.js';
import type { Constant } from '../../ir/expression.js';
import { isIdentifier } from '../../ir/names.js';
import { asUngated } from '../../ir/ungated.js';
import type { Span } from '../../source/span.js';
import type { DeclareNode, Identifier } from '../../syntax/ast.js';
import { asAnyType, asType, isRecordOfTypes } from '../builtins/call.js';
import type { Context } from '../context.js';
import type { ModuleBuilder } from '../hardware/builder.js';
import { asItems, toHardware } from '../hardware/coerce.js';
import { connect, constantLeaves, fitLeaves } from '../hardware/connect.js';
import { currentClocking, declaredImplicitPort, resetClocking } from '../hardware/domains.js';
import { drive } from '../hardware/drive.js';
import { memoryContents } from '../hardware/memories.js';
import { directionOf, partNaming, scalarOf, wantedPath } from '../hardware/nets.js';
import type { Naming, Net, NetFields, WireNet } from '../hardware/nets.js';
import type { Site } from '../hardware/site.js';
import { baseRegion } from '../hardware/subject.js';
import { expectRead } from '../hardware/unread.js';
import { typeToHold, zeroOf } from '../numbers/stray.js';
import { createCollection, push } from '../programs/collections.js';
import { spellType } from '../values/describe.js';
import type { Scope } from '../values/scope.js';
import { isScalarType, membersOf, redirected, word } from '../values/types.js';
import type { ScalarType, Type } from '../values/types.js';
import { is, isType, leavesOf } from '../values/value.js';
import type { CollectionType, Hardware, MemoryValue, Scalar, TestCollection, Value } from '../values/value.js';
import { keyName } from './arguments.js';
import { define } from './bindings.js';
import { declareField } from './user-types.js';

/** What each keyword declares. In a test, every wire and register is a variable too. */
const DECLARES = {
  input: { declare: declareWire, isPort: true, noun: 'input' },
  output: { declare: declareWire, isPort: true, noun: 'output' },
  inout: { declare: declareWire, isPort: true, noun: 'inout' },
  'output reg': { declare: declareRegister, isPort: true, noun: 'output reg' },
  'output latch': { declare: declareLatch, isPort: true, noun: 'output latch' },
  wire: { declare: declareWire, isPort: false, noun: 'wire' },
  reg: { declare: declareRegister, isPort: false, noun: 'register' },
  latch: { declare: declareLatch, isPort: false, noun: 'latch' },
  var: { declare: declareVariable, isPort: false, noun: 'variable' },
};

/** One name of a declaration, with its parts evaluated. */
export interface Declared extends Identifier {
  readonly node: DeclareNode;
  readonly type: Type;
  readonly value?: Value;
  readonly init?: Value;
}

export function evaluateDeclare(context: Context, node: DeclareNode, scope: Scope): Value {
  const { keyword } = node;
  const given = context.evaluate(node.type ?? node.value!, scope);
  const written = node.type ? given : typeOfValue(context.site, node, given);
  const isCollection = keyword === 'var' && is(written, 'collectionType');
  const type = isCollection
    ? written.element
    : (keyword === 'mem' ? asAnyType : asType)(context, written, typeSpan(node));
  const value = node.type ? node.value && context.evaluate(node.value, scope) : given;
  const init = node.init && context.evaluate(node.init, scope);
  if (node.init && !/(?:reg|latch)$/.test(keyword) && !(keyword === 'mem' && !node.value))
    context.reporter.fail(node.init.span, 'argument', 'only a register has an `init:` value', {
      hint: 'write `= value`',
    });
  context.site.effects++;
  const declared = node.names.map((key) => {
    const name = keyName(context, key, scope);
    if (!isIdentifier(name))
      context.reporter.fail(key.span, 'argument', `${JSON.stringify(name)} cannot be a signal's name`, {
        hint: 'use letters, digits and `_`, starting with a letter',
      });
    // `= nil` is no value, so that a parameter can choose.
    const one: Declared = { name, span: key.span, node, type, value: value ?? undefined, init: init ?? undefined };
    context.reporter.at = node.span;
    if (keyword === 'field' || keyword === 'flip') return declareField(context, one, scope);
    const builder = context.site.module(`\`${keyword}\``);
    let signal: Value;
    if (isCollection) signal = declareCollection(context.site, one, written);
    else if (keyword === 'mem') signal = declareMemory(context, builder, one);
    else signal = declareSignal(context.site, one, keyword);
    define(context, scope, one, signal, 'signal');
    if (!builder.named.has(name)) builder.named.set(name, { value: signal, span: key.span });
    return signal;
  });
  return declared.length === 1 ? declared[0] : context.site.list(declared);
}

function typeSpan(node: DeclareNode): Span {
  return (node.type ?? node.value!).span;
}

/** The type that `wire w = value` takes. */
function typeOfValue(site: Site, node: DeclareNode, value: Value): Type {
  const [span, name] = [typeSpan(node), site.reporter.excerpt(node.names[0].span)];
  const start = `${node.keyword} ${name}:`;
  if (isType(value) || isRecordOfTypes(value) || is(value, 'template') || is(value, 'collectionType')) {
    const hint = `write \`${start} ${site.reporter.excerpt(span)}\``;
    return site.reporter.fail(span, 'type', 'a type comes after `:`, and a value after `=`', { hint });
  }
  const signal = value === null || is(value, 'dontCare') ? undefined : toHardware(site, value, span);
  if (signal && !leavesOf(signal).some((leaf) => leaf.bare)) return redirected(typeToHold(signal), 'passive');
  const message = `\`${name}\` needs a type, and ${signal ? 'a bare number' : 'this value'} has none`;
  const hint = `write \`${start} T = ${site.reporter.excerpt(span)}\`, with a type such as \`UInt(8)\``;
  return site.reporter.fail(span, 'type', message, { hint });
}

/** A signal of any type, from a function that makes each leaf. `onDefault` hears of the fields that have defaults. */
export function declareLeaves(
  type: Type,
  naming: Naming,
  leaf: (type: ScalarType, naming: Naming, flipped: boolean) => Scalar,
  onDefault?: (field: Hardware, value: Value) => void,
  flipped = false,
): Hardware {
  if (isScalarType(type)) return leaf(type, naming, flipped);
  const items = membersOf(type).map((member) => {
    const inner = partNaming(naming, member.name, type);
    const item = declareLeaves(member.type, inner, leaf, onDefault, flipped !== member.flipped);
    if (member.fallback !== undefined) onDefault?.(item, member.fallback);
    return item;
  });
  return { kind: 'aggregate', type, items };
}

function netsOf(signal: Hardware): Net[] {
  return leavesOf(signal).map((leaf) => (leaf.place as { net: Net }).net);
}

function declareSignal(site: Site, declared: Declared, keyword: keyof typeof DECLARES): Hardware {
  const builder = site.module();
  const { name, span, node } = declared;
  const { program } = site;
  const { declare, isPort, noun } = DECLARES[keyword];
  const naming = builder.namingFor(name, isPort ? 0 : 1);
  const portName = isPort ? wantedPath(naming).join('.') : name;
  if (isPort) checkPort(site, builder, declared, portName);
  if (keyword === 'var' && !program)
    site.reporter.fail(node.span, 'misplaced', '`var` belongs in a sequencer or a test', {
      hint: 'write `reg` or `wire` in a module',
    });
  if (keyword === 'latch' && program)
    site.reporter.fail(node.span, 'misplaced', `a latch cannot be declared in a ${program.kind}`, {
      hint: 'declare it in a module, or write `var` for a value that is kept here',
    });
  const isVariable = program?.kind === 'test' || (program && keyword === 'wire' && !node.value);
  const signal = (isVariable ? declareVariable : declare)(site, declared, naming);
  if (isPort) builder.ports.set(portName, { value: signal, span });
  const nets = netsOf(signal);
  const needsReader = nets.every((net) => directionOf(net) !== 'output' && directionOf(net) !== 'inout');
  if (needsReader && builder.kind !== 'extern') expectRead(site, span, noun, nets);
  return signal;
}

function checkPort(site: Site, builder: ModuleBuilder, { span, node }: Declared, name: string): void {
  if (site.program?.kind === 'test')
    site.reporter.fail(node.span, 'misplaced', 'a test has no ports', {
      hint: 'write `var` for a value that the test keeps',
    });
  if (site.region > baseRegion(builder)) {
    const message = 'a port cannot be declared under a hardware condition or in a sequencer';
    site.reporter.fail(node.span, 'misplaced', message, { hint: 'declare it at the top of the module' });
  }
  if (builder.ports.has(name)) site.reporter.failDuplicate(span, name, builder.ports.get(name)!.span);
}

function declareWire(site: Site, { name, span, node, type, value }: Declared, root: Naming): Hardware {
  const builder = site.module();
  const { keyword } = node;
  const valueSpan = node.value?.span ?? span;
  if (keyword === 'inout' && node.value)
    site.reporter.fail(valueSpan, 'argument', 'a pin has no default', {
      hint: `write \`pullup(${name})\` or \`pulldown(${name})\``,
    });
  const leaf = (type: ScalarType, naming: Naming, flipped: boolean): Scalar => {
    const { guard } = site;
    if (keyword === 'inout') return scalarOf(builder.addNet('pin', type, { port: 'inout', naming, guard, at: span }));
    const direction = (keyword === 'input') !== flipped ? 'input' : 'output';
    const port = keyword === 'wire' ? undefined : direction;
    const readOnly = port === 'input' ? 'an input' : undefined;
    const create = (): WireNet => builder.addNet('wire', type, { port, readOnly, naming, guard, at: span });
    return scalarOf(
      (port === 'input' && !naming.suffix.length && declaredImplicitPort(site, name, type, create)) || create(),
    );
  };
  const setDefault = (part: Hardware, given: Value): void => {
    const bits = fitLeaves(site, given, part.type, { span: valueSpan, target: name });
    netsOf(part).forEach((net, index) => {
      const fitted = bits[index];
      const value = is(given, 'dontCare') && given.ungated && fitted.op === 'const' ? asUngated(fitted) : fitted;
      if (net.kind !== 'wire' || net.port !== 'input') {
        const structural = site.program?.follow(value, [net]) ?? value;
        return site.within({ program: undefined, channelCall: undefined }, () =>
          drive(site, scalarOf(net), structural),
        );
      }
      if (value.op !== 'const') return site.reporter.fail(valueSpan, 'type', "an input's default must be a constant");
      net.fallback = value;
    });
  };
  const signal = declareLeaves(type, root, leaf, keyword === 'inout' ? undefined : setDefault);
  if (value !== undefined) setDefault(signal, value);
  return signal;
}

function declareRegister(site: Site, declared: Declared, root: Naming): Hardware {
  const resetValues = constantsOf(site, declared, 'value', 'a reset value');
  const initValues = constantsOf(site, declared, 'init', 'an `init:` value');
  const { clocking } = site.module().process(resetValues ? resetClocking(site) : currentClocking(site, 'none'));
  return declareState(site, declared, root, (index) => {
    const fields = { clocking, resetValue: resetValues?.[index] };
    return initValues ? Object.assign(fields, firstValue(initValues[index])) : fields;
  });
}

function declareLatch(site: Site, declared: Declared, root: Naming): Hardware {
  const { name, node, value } = declared;
  if (value !== undefined)
    site.reporter.fail(node.value!.span, 'argument', 'a latch has no reset value and no default', {
      hint: `write \`, init: value\` for its value at power-on, or \`${name} := value if rst\` after its other connections`,
    });
  const initValues = constantsOf(site, declared, 'init', 'an `init:` value');
  return declareState(site, declared, root, (index) => firstValue(initValues?.[index]));
}

function constantsOf(site: Site, declared: Declared, part: 'value' | 'init', what: string): Constant[] | undefined {
  const { name, node, type, [part]: given } = declared;
  if (given === undefined || is(given, 'dontCare')) return undefined;
  return constantLeaves(site, given, type, { span: node[part]!.span, target: name }, what);
}

function declareState(
  site: Site,
  { span, node, type }: Declared,
  root: Naming,
  fieldsOf: (leaf: number) => NetFields<'register'>,
): Hardware {
  const builder = site.module();
  const port = node.keyword.startsWith('output') ? 'output' : undefined;
  let index = 0;
  return declareLeaves(type, root, (leaf, naming, flipped) => {
    if (flipped && port)
      site.reporter.fail(typeSpan(node), 'direction', `an \`${node.keyword}\` cannot have flipped fields`, {
        hint: `write \`${spellType(type)}.passive\``,
      });
    const fields = fieldsOf(index);
    index++;
    const net = builder.addNet('register', leaf, { port, naming, guard: site.guard, at: span });
    return scalarOf(Object.assign(net, fields));
  });
}

/** A `var` is set each time its line is reached: to zero, if to nothing else. */
function declareVariable(site: Site, { name, span, node, type, value, init }: Declared, root: Naming): Hardware {
  const signal = declareLeaves(type, root, (leaf, naming) =>
    scalarOf(site.program!.addVariable(leaf, { naming, mutable: true, at: span })),
  );
  const mayBeWiredLater = node.keyword === 'wire' && site.module().kind === 'test' && site.region === 0;
  const first = value ?? init ?? (mayBeWiredLater ? undefined : zeroOf(type));
  if (first !== undefined) connect(site, signal, first, { span: node.value?.span ?? span, target: name });
  return signal;
}

/** It is emptied each time its line is reached. */
function declareCollection(site: Site, { node, value }: Declared, type: CollectionType): TestCollection {
  const collection = createCollection(site, type);
  if (value === undefined) return collection;
  const { span } = node.value!;
  if (type.key) site.reporter.fail(span, 'argument', 'a map starts empty', { hint: 'fill it with `m[key] := value`' });
  for (const item of asItems(site, value, span)) push(site, collection, item, span);
  return collection;
}

function declareMemory(context: Context, builder: ModuleBuilder, declared: Declared): MemoryValue {
  const { name, span, node, type, value, init } = declared;
  if (type.kind !== 'vecType' || type.size === 0) {
    return context.reporter.fail(typeSpan(node), 'type', 'a memory is a `Vec` of at least one word', {
      hint: `write \`Vec(size, ${type.kind === 'vecType' ? 'T' : spellType(type)})\``,
    });
  }
  if (Math.max(type.width, type.size * 8) > context.budget.limits.memoryBits)
    context.budget.exceed(
      'memoryBits',
      `this memory has ${type.size} words of ${type.element.width} bits, which is too much`,
      typeSpan(node),
    );
  asType(context, type.element, typeSpan(node));
  context.budget.countHardware(4);
  const given = value ?? init;
  const contents =
    given === undefined || is(given, 'dontCare')
      ? undefined
      : memoryContents(context.site, given, type.element, type.size, (node.value ?? node.init)!.span);
  const net = builder.addNet('memory', word(context.budget.checkWidth(type.element.width)), {
    naming: builder.namingFor(name, 1),
    depth: type.size,
    contents,
    guard: context.site.guard,
    at: span,
  });
  expectRead(context.site, span, 'memory', [net]);
  return { kind: 'memory', type, net };
}
