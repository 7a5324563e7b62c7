import { withoutLastZeros } from '../../ir/bits.js';
import type { Memory } from '../../ir/design.js';
import { indent, separated } from '../hdl/layout.js';
import { bare, filling, hexString, literal, plainType, subtype } from './code.js';
import type { ArchitectureScope } from './scope.js';

/** A simulator spends about a hundred bytes on each bit of a signal, so a larger memory is a variable. */
export const MAX_SIGNAL_BITS = 2 ** 16;

export function memoryDeclaration(
  scope: ArchitectureScope,
  memory: Memory,
  kind: 'signal' | 'constant' | 'variable',
): string[] {
  const { width, depth } = memory;
  const type = plainType(width);
  const arrayType = scope.names.fresh(`${memory.name}_type`);
  const head = `${kind} ${scope.nameOf(memory.name)} : ${arrayType} :=`;
  const zeros = `others => ${filling(type, width, 0n)}`;
  const words = withoutLastZeros(memory.init ?? []);
  const items = words.map((word) =>
    width > 4 && !memory.radix ? hexString(width, word) : bare(literal(type, width, word, memory.radix)),
  );
  // One value in brackets would not be an aggregate.
  if (depth === 1 && items.length === 1) items[0] = `0 => ${items[0]}`;
  if (words.length < depth) items.push(zeros);

  const perRow = Math.max(1, 2 ** Math.floor(Math.log2(100 / (items[0].length + 2))));
  const rows = Array.from({ length: Math.ceil(items.length / perRow) }, (_, row) =>
    items.slice(row * perRow, (row + 1) * perRow).join(', '),
  );
  return [
    `type ${arrayType} is array (0 to ${depth - 1}) of ${subtype(type, width)};`,
    ...(rows.length === 1 ? [`${head} (${rows[0]});`] : [`${head} (`, ...indent(separated(rows, ',')), ');']),
  ];
}
