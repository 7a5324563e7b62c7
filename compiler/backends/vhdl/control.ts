import { indent } from '../hdl/layout.js';

export function ifChain(
  arms: readonly (readonly [string, readonly string[]])[],
  otherwise: readonly string[] = [],
): string[] {
  return [
    ...arms.flatMap(([condition, body], index) => [
      `${index ? 'elsif' : 'if'} ${condition} then`,
      ...indent(orNull(body)),
    ]),
    ...(otherwise.length > 0 ? ['else', ...indent(otherwise)] : []),
    'end if;',
  ];
}

export function processLines(
  sensitivity: Iterable<string>,
  body: readonly string[],
  declarations: readonly string[] = [],
): string[] {
  return [
    `process (${[...new Set(sensitivity)].join(', ')})`,
    ...indent(declarations),
    'begin',
    ...indent(body),
    'end process;',
  ];
}

export function orNull(lines: readonly string[]): readonly string[] {
  return lines.length > 0 ? lines : ['null;'];
}
