import type { ExternalParameter, Instance, Module, Signal } from '../../ir/design.js';
import type { Expr } from '../../ir/expression.js';
import { offsetOf } from '../../ir/pins.js';
import { someExpr } from '../../ir/traverse.js';
import { realLiteral } from '../hdl/boxes.js';
import { columns, indent, separated } from '../hdl/layout.js';
import { isSigned } from '../hdl/naming.js';
import { Expressions, select } from './expressions.js';
import { escaped } from './identifiers.js';
import type { VerilogNames } from './identifiers.js';
import type { ModuleScope } from './scope.js';
import { attributes, escapeText, integerLiteral, literal, range, words } from './syntax.js';

/** `replacement` gives the signal to connect to a port in place of its own, if there is one. */
export function instanceLines(
  scope: ModuleScope,
  instance: Instance,
  child: { module: Module; ports: readonly Signal[] },
  names: VerilogNames,
  replacement: (port: Signal, signal: string) => string | undefined,
): string[] {
  const expressions = new Expressions(scope);
  const inputs = new Map(instance.inputs.map(({ port, value }) => [port, value]));
  const outputs = new Map(instance.outputs.map(({ port, signal }) => [port, signal]));
  const connection = (port: Signal): string => {
    const value = inputs.get(port.name);
    if (value?.op === 'ref') return replacement(port, value.name) ?? expressions.text(value);
    // Verilator gives the operators that feed a port the port's own signedness.
    if (value)
      return expressions.text(isSigned(port) || hasSignedOperator(value) ? expressions.repeatable(value) : value);
    const target = outputs.get(port.name);
    if (target && port.kind === 'pin' && port.width < scope.signals.get(target)!.width)
      return scope.names.of(target) + select(offsetOf(instance, port.name), port.width);
    if (target) return scope.names.of(target) + scope.types.place(target, port.width);
    const unused = scope.names.fresh(`${instance.name}_${port.name}_unused`);
    scope.declare([`${words(scope.keyword('wire'), range(port.width), unused)};`]);
    return unused;
  };
  const joined = new Set([...outputs.values()].map((signal) => scope.names.of(signal)));
  // Icarus can crash on two ports that are one net. Braces make a net of their own.
  const distinct = (port: Signal): string => {
    const text = connection(port);
    const isRepeated = joined.has(text) && inputs.has(port.name) && /^([\w.]+|\\\S+ )$/.test(text);
    joined.add(text);
    if (!isRepeated || port.type?.kind === 'clock') return text;
    // Yosys stops on an assertion if the braces alone drop the net's sign.
    return expressions.code(inputs.get(port.name)!).signed ? `$signed({${text}})` : `{${text}}`;
  };
  const portNames = names.within(instance.module);
  const ports = columns(child.ports.map((port) => [`.${portNames.of(port.name)}`, `(${distinct(port)})`])).map(
    (line, index) => {
      const at = scope.style.placeOfInput?.(scope.module.name, instance.name, child.ports[index].name);
      return scope.marked(line, at ?? instance.at);
    },
  );
  const parameters =
    child.module.external?.parameters.map((item) => `.${escaped(item.name)}(${parameterValue(item)})`) ?? [];
  const head = words(
    attributes(instance.annotations),
    names.module(instance.module),
    parameters.length > 0 ? `#(${parameters.join(', ')})` : '',
    scope.names.of(instance.name),
  );
  const lines = ports.length > 0 ? [`${head} (`, ...indent(separated(ports, ',')), ');'] : [`${head} ();`];
  return scope.located(lines, instance.at);
}

function hasSignedOperator(value: Expr): boolean {
  return someExpr(value, ({ op }) => op === 'sdiv' || op === 'srem' || op === 'ashr');
}

function parameterValue(parameter: ExternalParameter): string {
  if (parameter.kind === 'real') return realLiteral(parameter.value);
  if (parameter.kind === 'string') return `"${escapeText(parameter.value)}"`;
  const { value, width, signed } = parameter;
  if (width === undefined) return integerLiteral(value);
  // Bits and no minus sign, which would act only after a wider parameter had extended them.
  const bits = literal(width, BigInt.asUintN(width, value));
  if (!signed) return bits;
  return bits.startsWith('{') ? `$signed(${bits})` : bits.replace("'", "'s");
}
