import type { Instance, Module, Signal } from '../../ir/design.js';
import type { Expr } from '../../ir/expression.js';
import { offsetOf } from '../../ir/pins.js';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import { getOrAdd } from '../../source/maps.js';
import type { Commented } from '../../ir/statement.js';
import { commentedTable } from '../hdl/comments.js';
import type { DesignContext } from '../hdl/design-context.js';
import { columns, indent, separated } from '../hdl/layout.js';
import { BoxPort, isLate, isNative, pinAssociation } from './box-ports.js';
import { boxTypes } from './box-types.js';
import type { BoxType, BoxTypes } from './box-types.js';
import { bare, typeOf } from './code.js';
import type { Code } from './code.js';
import { terminated } from './control.js';
import { Expressions, select } from './expressions.js';
import { genericType, genericValue } from './generics.js';
import { foldCase, verbatim } from './identifiers.js';
import type { VhdlNames } from './identifiers.js';
import { isVectorPort, markOf, portSubtype, VECTOR } from './ports.js';
import type { ArchitectureScope } from './scope.js';
import type { Triggers } from './triggers.js';

const MODES = { input: 'in', output: 'out', inout: 'inout' };

const VECTOR_PORT: BoxType = { family: 'vector', mark: VECTOR, isConstrained: true };

export function portMode(port: Signal): string {
  return MODES[port.port!];
}

export function clause(
  head: string,
  rows: readonly (readonly string[])[],
  separator: string,
  end: string,
  items: readonly Commented[] = rows.map(() => ({})),
): string[] {
  const lines = commentedTable('--', items, separated(columns(rows), separator));
  return rows.length > 0 ? [`${head} (`, ...indent(lines), `)${end}`] : [];
}

export class Instances {
  /** The declarations of the black boxes that have no source. */
  readonly components: string[][] = [];
  private readonly declared = new Map<string, string>();
  private readonly types = new Map<Module, BoxTypes>();
  private readonly expressions: Expressions;

  constructor(
    private readonly scope: ArchitectureScope,
    private readonly context: DesignContext<VhdlNames>,
    private readonly triggers: Triggers,
  ) {
    this.expressions = new Expressions(scope);
  }

  lines(instance: Instance): string[] {
    const { names, modules, style } = this.context;
    const { module: child, ports } = modules.get(instance.module)!;
    const inputs = new Map(instance.inputs.map(({ port, value }) => [port, value]));
    const outputs = new Map(instance.outputs.map(({ port, signal }) => [port, signal]));
    const types = child.external && this.typesOf(child);
    const hasLateInput = ports.some((port) => isLate(types?.(port.name), port));
    const associate = (port: Signal): [string, string] => {
      const formal = names.within(child.name).of(port.name);
      const declared = !child.external?.vhdl && isVectorPort(port, style) ? VECTOR_PORT : types?.(port.name);
      const foreign = declared && !isNative(declared, port) ? new BoxPort(child, port, formal, declared) : undefined;
      const value = inputs.get(port.name);
      if (value) {
        const actual = this.input(child, port, value, hasLateInput && !isLate(declared, port));
        return foreign?.input(this.scope, `${instance.name}_${port.name}`, actual) ?? [formal, bare(actual)];
      }
      const signal = outputs.has(port.name) ? this.scope.signals.get(outputs.get(port.name)!) : undefined;
      const wanted = `${instance.name}_${port.name}${signal ? '' : '_unused'}`;
      if (port.port === 'inout') {
        const part = port.width < signal!.width ? select(offsetOf(instance, port.name), port.width) : '';
        const pin = this.scope.nameOf(signal!.name) + part;
        const mark = port.width === 1 ? 'std_logic' : markOf(signal!, style);
        return foreign?.pin(pin, mark) ?? pinAssociation(formal, typeOf(port), pin, mark);
      }
      if (foreign) return foreign.output(this.scope, wanted, signal);
      // GHDL forgets the initial value of an output that is left open, and an unconstrained one cannot be.
      if (!signal) return [formal, child.external && !declared ? 'open' : this.outputSignal(wanted, port)];
      const actual = this.scope.nameOf(signal.name);
      if (typeOf(port) === typeOf(signal)) return [formal, actual];
      // With a conversion here, GHDL would garble what the instance reads from its own output.
      const copy = this.outputSignal(wanted, port);
      this.scope.addStatement(`${actual} <= ${typeOf(signal)}(${copy});`);
      return [formal, copy];
    };
    const connections = ports.map(associate).map(([formal, actual]) => [formal, `=> ${actual}`]);
    const generics = (child.external?.parameters ?? []).map((item) => [
      verbatim(item.name),
      `=> ${genericValue(child, item, types?.(item.name))}`,
    ]);
    const isComponent = child.external && !child.external.vhdl;
    if (isComponent) this.declare(child, ports);
    const head = `${this.scope.nameOf(instance.name)} : ${isComponent ? '' : 'entity work.'}${names.entity(child.name)}`;
    const lines = [
      head,
      ...indent([...clause('generic map', generics, ',', ''), ...clause('port map', connections, ',', '')]),
    ];
    return this.scope.located(terminated(lines), instance.at);
  }

  private typesOf(box: Module): BoxTypes {
    return getOrAdd(this.types, box, () => boxTypes(box.external!));
  }

  private outputSignal(wanted: string, port: Signal): string {
    return this.scope.nameOf(this.scope.addSignal(wanted, typeOf(port), port.width).name);
  }

  /** A signal or a literal: any other actual would cost a delta cycle, and start as 'U'. One that `waits` needs the cycle. */
  private input(child: Module, port: Signal, value: Expr, waits: boolean): Code {
    if (value.op === 'const') return this.expressions.as({ ...value, label: undefined }, typeOf(port));
    const actual = value.op === 'ref' ? this.triggers.input(child, port, value) : value;
    const { expressions } = this;
    return expressions.code(waits ? expressions.copied(actual, typeOf(port)) : expressions.named(actual, typeOf(port)));
  }

  private declare(box: Module, ports: readonly Signal[]): void {
    const name = this.context.names.entity(box.name);
    const generics = box.external!.parameters.map((item) => [verbatim(item.name), `: ${genericType(item)}`]);
    const rows = ports.map((port) => [verbatim(port.name), ':', portMode(port), portSubtype(port, this.scope.style)]);
    const lines = [
      `component ${name} is`,
      ...indent([...clause('generic', generics, ';', ';'), ...clause('port', rows, ';', ';')]),
      'end component;',
    ];
    const before = this.declared.get(foldCase(name));
    if (before === undefined) this.components.push(lines);
    else if (before !== lines.join('\n')) {
      const message = `VHDL cannot declare the black box \`${box.external!.name}\` with two sets of ports or generics in one module`;
      throw new DesignError(
        errorAt(box.at, 'unsupported', message, { hint: 'give it a source with `vhdl file: "..."`' }),
      );
    }
    this.declared.set(foldCase(name), lines.join('\n'));
  }
}
