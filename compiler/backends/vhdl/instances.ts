import type { ExternalParameter, Instance, Module, Signal } from '../../ir/design.js';
import type { Expr } from '../../ir/expression.js';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import { realLiteral } from '../hdl/boxes.js';
import type { DesignContext } from '../hdl/context.js';
import { columns, indent, separated } from '../hdl/layout.js';
import { bare, stringParts, subtype, typeOf } from './code.js';
import type { Code } from './code.js';
import { Expressions } from './expressions.js';
import { foldCase, verbatim } from './names.js';
import type { VhdlNames } from './names.js';
import type { Scope } from './scope.js';
import type { Triggers } from './triggers.js';

const MODES = { input: 'in', output: 'out', inout: 'inout' };

export function portMode(port: Signal): string {
  return MODES[port.port!];
}

export function clause(head: string, rows: readonly (readonly string[])[], separator: string, end: string): string[] {
  return rows.length > 0 ? [`${head} (`, ...indent(separated(columns(rows), separator)), `)${end}`] : [];
}

export class Instances {
  /** The declarations of the black boxes that have no source. */
  readonly components: string[][] = [];
  private readonly declared = new Map<string, string>();
  private readonly expressions: Expressions;

  constructor(
    private readonly scope: Scope,
    private readonly context: DesignContext<VhdlNames>,
    private readonly triggers: Triggers,
  ) {
    this.expressions = new Expressions(scope);
  }

  lines(instance: Instance): string[] {
    const { names, modules } = this.context;
    const { module: child, ports } = modules.get(instance.module)!;
    const inputs = new Map(instance.inputs.map(({ port, value }) => [port, value]));
    const outputs = new Map(instance.outputs.map(({ port, signal }) => [port, signal]));
    const connections = ports.map((port) => {
      const formal = names.within(child.name).of(port.name);
      const value = inputs.get(port.name);
      const signal = outputs.get(port.name);
      const foreign = port.width > 1 && child.external ? boxPortType(child, port) : undefined;
      if (value) {
        const actual = this.input(child, port, value);
        return [formal, `=> ${foreign ? `${foreign}(${actual.text})` : bare(actual)}`];
      }
      if (!signal && child.external) return [formal, '=> open'];
      // GHDL forgets the initial value of an output that is left open.
      if (!signal) return [formal, `=> ${this.outputSignal(`${instance.name}_${port.name}_unused`, port)}`];
      const [actual, type] = [this.scope.nameOf(signal), typeOf(this.scope.signals.get(signal)!)];
      const own = foreign ?? typeOf(port);
      if (own === type) return [formal, `=> ${actual}`];
      if (port.port === 'inout') return [`${type}(${formal})`, `=> ${own}(${actual})`];
      if (foreign) return [`${type}(${formal})`, `=> ${actual}`];
      // With a conversion here, GHDL would garble what the instance reads from its own output.
      const copy = this.outputSignal(`${instance.name}_${port.name}`, port);
      this.scope.addStatement(`${actual} <= ${type}(${copy});`);
      return [formal, `=> ${copy}`];
    });
    const generics =
      child.external?.parameters.map((item) => [verbatim(item.name), `=> ${genericValue(child, item)}`]) ?? [];
    const isComponent = child.external && !child.external.vhdl;
    if (isComponent) this.declare(child, ports);
    const head = `${this.scope.nameOf(instance.name)} : ${isComponent ? '' : 'entity work.'}${names.entity(child.name)}`;
    const lines = [
      head,
      ...indent([...clause('generic map', generics, ',', ''), ...clause('port map', connections, ',', '')]),
    ];
    return [...lines.slice(0, -1), `${lines.at(-1)};`];
  }

  private outputSignal(wanted: string, port: Signal): string {
    return this.scope.nameOf(this.scope.addSignal(wanted, typeOf(port), port.width).name);
  }

  /** A signal or a literal: any other actual would cost a delta cycle, and start as 'U'. */
  private input(child: Module, port: Signal, value: Expr): Code {
    if (value.op === 'const') return this.expressions.as({ ...value, label: undefined }, typeOf(port));
    const actual = value.op === 'ref' ? this.triggers.input(child, port, value) : value;
    return this.expressions.code(this.expressions.named(actual, typeOf(port)));
  }

  private declare(box: Module, ports: readonly Signal[]): void {
    const name = this.context.names.entity(box.name);
    const generics = box.external!.parameters.map((item) => [verbatim(item.name), `: ${item.kind}`]);
    const rows = ports.map((port) => [verbatim(port.name), ':', portMode(port), subtype(typeOf(port), port.width)]);
    const lines = [
      `component ${name} is`,
      ...indent([...clause('generic', generics, ';', ';'), ...clause('port', rows, ';', ';')]),
      'end component;',
    ];
    const before = this.declared.get(foldCase(name));
    if (before === undefined) this.components.push(lines);
    else if (before !== lines.join('\n')) {
      const message = `VHDL cannot declare the black box \`${box.external!.name}\` with two sets of ports in one module`;
      throw new DesignError(
        errorAt(box.at, 'unsupported', message, { hint: 'give it a source with `vhdl file: "..."`' }),
      );
    }
    this.declared.set(foldCase(name), lines.join('\n'));
  }
}

/** The vector type that a black box's own source gives a port, where that is not the type that hdlc would. */
function boxPortType(box: Module, port: Signal): string | undefined {
  const source = box.external!.vhdl?.text.replace(/--.*/g, '') ?? '';
  const entity = source.search(new RegExp(`\\bentity\\s+${box.external!.name.replace(/\W/g, '.')}\\s+is\\b`, 'i'));
  const declaration = new RegExp(`\\b${port.name}\\b[\\w\\s,]*:\\s*(?:in|out|inout|buffer)\\s+(\\w+)`, 'i');
  const type = declaration.exec(source.slice(Math.max(entity, 0)))?.[1].toLowerCase();
  return type && type !== typeOf(port) && /^(std_u?logic_vector|(un)?signed)$/.test(type) ? type : undefined;
}

function genericValue(box: Module, parameter: ExternalParameter): string {
  if (parameter.kind === 'real') return realLiteral(parameter.value);
  if (parameter.kind === 'string') return stringParts(parameter.value).join(' & ');
  if (parameter.value < 2n ** 31n && parameter.value > -(2n ** 31n)) return String(parameter.value);
  const message = `the parameter \`${parameter.name}\` of \`${box.external!.name}\` is too large for a VHDL integer`;
  throw new DesignError(errorAt(box.at, 'unsupported', message, { hint: 'pass it as a string, or on a port' }));
}
