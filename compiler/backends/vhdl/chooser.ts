import type { Signal } from '../../ir/design.js';
import { banner } from '../hdl/comments.js';
import type { DesignContext } from '../hdl/design-context.js';
import { indent, paragraphs } from '../hdl/layout.js';
import { Chooser, linearTop, settingName } from '../hdl/variants.js';
import type { Build, Setting } from '../hdl/variants.js';
import { stringParts, vhdlText } from './code.js';
import { EntityNames } from './identifiers.js';
import type { VhdlNames } from './identifiers.js';
import { clause, portMode } from './instances.js';
import { markOf, portSubtype } from './ports.js';
import { libraries, supportName } from './support.js';

/** A top with generics, which instantiates the build that they choose. */
export function chooserText(context: DesignContext<VhdlNames>, settings: readonly Setting[]): string {
  const chooser = new Chooser(context, settings);
  const { module, builds } = chooser;
  const { style } = context;
  const top = context.names.entity(module.name);
  const names = new EntityNames(module, [top], supportName(style));
  const generics = new Map(chooser.parameters.map((name) => [name, names.fresh(name)]));
  const [label, check, checked] = ['chosen_build', 'check_generics', 'checked'].map((name) => names.fresh(name));
  const holds = (setting: Setting): string =>
    Object.entries(setting)
      .map(([name, value]) => `${generics.get(name)} = ${valueText(value)}`)
      .join(' and ');

  const typeOf = (port: Signal): string => {
    const width = chooser.widthOf(port);
    if (width.kind === 'fixed') return portSubtype(port, style);
    const highest =
      width.kind === 'linear'
        ? linearTop(generics.get(width.parameter)!, width)
        : width.rows.map((row) => `${row.width - 1} * boolean'pos(${holds(row.setting)})`).join(' + ');
    return `${markOf(port, style)}(${highest} downto 0)`;
  };
  const instantiate = ({ setting, module: build, ports }: Build): string[] => {
    const [declarations, copies, connections]: [string[], string[], string[][]] = [[], [], []];
    for (const outer of module.signals) {
      const inner = ports.get(outer.name);
      let actual = names.of(outer.name) + (outer.width > 1 && (inner?.width ?? 1) === 1 ? '(0)' : '');
      if (!inner) {
        if (outer.port === 'output') copies.push(`${actual} <= '0';`);
        continue;
      }
      const [from, to] = [inner, outer].map((port) => markOf(port, style));
      if (inner.width > 1 && from !== to && inner.port === 'input') actual = `${from}(${actual})`;
      else if (inner.width > 1 && from !== to) {
        // With a conversion in the port map, GHDL would garble what the build reads from its own output.
        const copy = names.fresh(`${outer.name}_i`);
        declarations.push(`signal ${copy} : ${portSubtype(inner, style)};`);
        copies.push(`${actual} <= ${to}(${copy});`);
        actual = copy;
      }
      connections.push([context.names.within(build.name).of(inner.name), `=> ${actual}`]);
    }
    const head = `${label} : entity work.${context.names.entity(build.name)}`;
    const instance =
      connections.length > 0 ? [head, ...indent(clause('port map', connections, ',', ';'))] : [`${head};`];
    return [
      `${names.fresh(settingName(setting))} : if ${holds(setting)} generate`,
      ...(declarations.length > 0 ? [...indent(declarations), 'begin'] : []),
      ...indent([...instance, ...copies]),
      'end generate;',
    ];
  };

  const defaults = [...generics].map(([name, own]) => {
    const value = builds[0].setting[name];
    return [own, `: ${typeof value === 'number' ? 'integer' : typeof value} := ${valueText(value)}`];
  });
  const rows = module.signals.map((port) => [names.of(port.name), ':', portMode(port), typeOf(port)]);
  const refusal = stringParts(`${top} was built only for ${chooser.describe()}`).join(' & ');
  const checking = [
    '-- Stops elaboration on other values. Where a tool skips the report, the 0 is out of range.',
    `function ${check} return integer is`,
    'begin',
    ...indent([
      ...builds.map(({ setting }) => `if ${holds(setting)} then return 1; end if;`),
      `report ${refusal} severity failure;`,
      'return 0;',
    ]),
    'end function;',
    `constant ${checked} : integer range 1 to 1 := ${check};`,
  ];
  return vhdlText(
    paragraphs([
      [`-- ${banner(module)}`],
      libraries(style),
      [
        `entity ${top} is`,
        ...indent([...clause('generic', defaults, ';', ';'), ...clause('port', rows, ';', ';')]),
        'end entity;',
      ],
      [
        `architecture rtl of ${top} is`,
        ...indent(checking),
        'begin',
        ...indent(paragraphs(builds.map(instantiate))),
        'end architecture;',
      ],
    ]),
  );
}

function valueText(value: Setting[string]): string {
  return typeof value === 'string' ? stringParts(value).join(' & ') : String(value);
}
