import { indent } from '../hdl/layout.js';
import type { Alternative } from './expressions.js';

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

/** A conditional assignment in a process, where Quartus Standard and Lite refuse `when ... else`. */
export function sequentialAssignment(head: string, alternatives: readonly Alternative[], delay = ''): string[] {
  const statement = ({ value }: Alternative): string[] => [`${head} ${value}${delay};`];
  const arms = alternatives.slice(0, -1).map((each) => [each.condition!, statement(each)] as const);
  const otherwise = statement(alternatives.at(-1)!);
  return arms.length > 0 ? ifChain(arms, otherwise) : otherwise;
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

/** Ends a statement of several lines. */
export function terminated(lines: readonly string[]): string[] {
  return lines.with(-1, `${lines.at(-1)};`);
}
