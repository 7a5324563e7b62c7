// SystemVerilog's declarations: of signals with the package's types, and of the values that registers start with.
import { constant } from '../../ir/build.js';
import type { Signal } from '../../ir/design.js';
import { commentedTable } from '../hdl/comments.js';
import { columns, indent } from '../hdl/layout.js';
import type { ModuleScope } from './scope.js';
import { literal, simulationOnly } from './syntax.js';

const MACRO = 'HDLC_START';
const ARRAY_MACRO = 'HDLC_START_ARRAY';

/** Only its `always_ff` may assign a register, so the zero of `HDLC_ZERO_INIT` goes in the declaration. */
export function startMacros({ arrays }: ModuleScope): { define: string[]; undefine: string[] } {
  const empty = [`\`define ${MACRO}(value)`];
  const zeros = [`\`define ${MACRO}(value) = value`];
  const undefine = [`\`undef ${MACRO}`];
  if (arrays.all.length > 0) {
    const head = `\`define ${ARRAY_MACRO}(array)`;
    empty.push(head);
    // Icarus 11 has no assignment patterns, and does not mind a second writer.
    zeros.push('`ifdef __ICARUS__', `${head} ; initial foreach (array[i$]) array[i$] = '0`);
    zeros.push('`else', `${head} = '{default: '0}`, '`endif');
    undefine.push(`\`undef ${ARRAY_MACRO}`);
  }
  return { define: [...empty, ...simulationOnly([], [...undefine, ...zeros])], undefine };
}

export function arrayInitialiser({ style }: ModuleScope, name: string): string {
  return style.systemVerilog ? `\`${ARRAY_MACRO}(${name})` : '';
}

/** What follows the name of a variable that has these leaves. `starts` has those with a value in hardware too. */
export function initialiser(
  scope: ModuleScope,
  leaves: readonly Signal[],
  starts: ReadonlyMap<string, bigint>,
): string {
  const [first] = leaves;
  const valueOf = ({ name, width, radix }: Signal): string => {
    const value = starts.get(name) ?? 0n;
    return scope.types.member(name, constant(width, value)) ?? literal(width, value, radix);
  };
  if (starts.has(first.name)) return ` = ${leaves.length > 1 ? `{${leaves.map(valueOf).join(', ')}}` : valueOf(first)}`;
  if (first.kind !== 'register' || !scope.style.systemVerilog) return '';
  const isEnum = leaves.length === 1 && scope.types.enumOf.has(first.name);
  return ` \`${MACRO}(${isEnum ? valueOf(first) : "'0"})`;
}

/** Icarus 11 crashes on a type with its package's name, and Yosys 0.23 has no `import`. */
export function typedDeclarations(scope: ModuleScope, starts: ReadonlyMap<string, bigint>): string[] {
  const { variables, packageName } = scope.types;
  if (variables.length === 0) return [];
  const table = (qualifier: string): string[] =>
    commentedTable(
      '//',
      variables.map(({ leaves }) => leaves.find(({ comment }) => comment) ?? {}),
      columns(
        variables.map(({ name, type, leaves }) => [qualifier + type, `${name}${initialiser(scope, leaves, starts)};`]),
      ),
    );
  return [
    '`ifndef __ICARUS__',
    ...indent(table(`${packageName}::`)),
    '`else',
    ...indent([`import ${packageName}::*;`, ...table('')]),
    '`endif',
  ];
}
