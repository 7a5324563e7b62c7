import type { Signal } from '../../ir/design.js';
import { banner } from '../hdl/comments.js';
import type { DesignContext } from '../hdl/design-context.js';
import { columns, indent, paragraphs, separated } from '../hdl/layout.js';
import { isSigned } from '../hdl/naming.js';
import { Chooser, linearTop, settingName } from '../hdl/variants.js';
import type { Build, Setting } from '../hdl/variants.js';
import { escaped, isCppWord, ModuleNames } from './identifiers.js';
import type { VerilogNames } from './identifiers.js';
import { floatingZeros } from './pins.js';
import { ModuleScope } from './scope.js';
import { escapeText, ifDefined, lintOff, lintOn, range, simulationOnly, verilogText, words } from './syntax.js';

/** A top with parameters, which instantiates the build that they choose. */
export function chooserText(context: DesignContext<VerilogNames>, settings: readonly Setting[]): string {
  const chooser = new Chooser(context, settings);
  const { module, builds } = chooser;
  const top = context.names.stem(module.name);
  const names = new ModuleNames(module, [top]);
  const parameters = new Map(chooser.parameters.map((name) => [name, names.fresh(name)]));
  const label = names.fresh('chosen_build');
  const holds = (setting: Setting): string =>
    Object.entries(setting)
      .map(([name, value]) => `${parameters.get(name)} == ${valueText(value)}`)
      .join(' && ');

  const bits = (port: Signal): string => {
    const width = chooser.widthOf(port);
    if (width.kind === 'fixed') return range(width.width);
    if (width.kind === 'linear') return `[${linearTop(parameters.get(width.parameter)!, width)}:0]`;
    const choices = width.rows.slice(0, -1).map((row) => `${holds(row.setting)} ? ${row.width - 1} : `);
    return `[(${choices.join('')}${width.rows.at(-1)!.width - 1}):0]`;
  };
  const declare = (port: Signal): string[] => [
    port.port!,
    context.style.systemVerilog && port.kind !== 'pin' ? 'logic' : 'wire',
    words(isSigned(port) ? 'signed' : '', bits(port)),
    names.of(port.name),
  ];
  const instantiate = ({ module: build, ports }: Build): string[] => {
    const formals = context.names.within(build.name);
    const connections = columns([...ports.keys()].map((port) => [`.${formals.of(port)}`, `(${names.of(port)})`]));
    const absent = module.signals.filter(({ name, port }) => port === 'output' && !ports.has(name));
    const pins = new ModuleScope({ ...module, signals: [...ports.values()] }, names);
    return [
      `${context.names.module(build.name)} ${label} (`,
      ...indent(separated(connections, ',')),
      ');',
      ...absent.map(({ name }) => `assign ${names.of(name)} = 1'b0;`),
      ...simulationOnly(ifDefined('HDLC_ZERO_INIT', floatingZeros(pins, true))),
    ];
  };

  const refusal = `${top} was built only for ${chooser.describe()}`;
  const stop = `$error("${escapeText(refusal).replaceAll('%', '%%')}");`;
  const branches = [
    ...builds.flatMap((build, index) => [
      `${index ? 'end else ' : ''}if (${holds(build.setting)}) begin : ${names.fresh(settingName(build.setting))}`,
      ...indent(instantiate(build)),
    ]),
    `end else begin : ${names.fresh('unsupported')}`,
    ...indent([
      ...(context.style.systemVerilog ? ['`ifndef __ICARUS__', stop, '`endif'] : []),
      '// There is no such module, which stops elaboration in every tool.',
      `${escaped(refusal.replace(/\W+/g, '_').slice(0, MAX_NAME_LENGTH))} ${label} ();`,
    ]),
    'end',
  ];
  const defaults = [...parameters].map(([name, own]) => `parameter ${own} = ${valueText(builds[0].setting[name])}`);
  const waivers = [
    'TIMESCALEMOD',
    'WIDTH',
    ...(module.signals.some(({ name }) => isCppWord(name)) ? ['SYMRSVDWORD'] : []),
  ];
  return verilogText(
    paragraphs([
      [`// ${banner(module)}`],
      [
        ...waivers.map(lintOff),
        `module ${context.names.module(module.name)} #(`,
        ...indent(separated(defaults, ',')),
        ') (',
        ...indent(separated(columns(module.signals.map(declare)), ',')),
        ');',
        ...indent(['generate', ...indent(branches), 'endgenerate']),
        'endmodule',
        ...waivers.map(lintOn),
      ],
    ]),
  );
}

/** Verilator replaces a longer one with a hash. */
const MAX_NAME_LENGTH = 120;

function valueText(value: Setting[string]): string {
  return typeof value === 'string' ? `"${escapeText(value)}"` : String(Number(value));
}
