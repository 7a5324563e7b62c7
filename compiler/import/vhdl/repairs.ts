/**
 * GHDL 2.0 prints some of its netlist as wrong Verilog: signed operators as unsigned ones or as VHDL, a `case` with no
 * default, and a register with no first value. It prints the same netlist as VHDL, with the same names, which has the rest.
 */
import { once } from '../../source/maps.js';

const OPERAND = String.raw`([\w']+)`;

function rule(pattern: string, replacement: string): [RegExp, string] {
  return [new RegExp(pattern.replaceAll('X', OPERAND)), replacement];
}

const REMAINDER = '$signed($2) % $signed($3)';

const RULES = [
  rule(String.raw`(= \$signed\(X\)) >> `, '$1 >>> '),
  rule(String.raw`= X (/|%) X; // (sdiv|srem)`, '= $signed($1) $2 $signed($3);'),
  rule(
    String.raw`(=) X % X; // smod`,
    `= ${REMAINDER} + (${REMAINDER} != 0 && ($signed($2) < 0) != ($signed($3) < 0) ? $signed($3) : 1'sb0);`,
  ),
  rule(String.raw`X <= std_logic_vector\(abs (.*)\);`, 'assign $1 = $2 < 0 ? -$2 : $2;'),
  rule(String.raw`X <= X when (.*) else X;`, 'assign $1 = $3 ? $2 : $4;'),
  // These are wrong too, and become a name that is refused.
  rule(String.raw`= .*; // ?(posedge|negedge|\(dyn_extract\))`, '= a_value_that_ghdl_left_out;'),
];

/** Gives a function that corrects one of these lines of Verilog. */
export function repairer(verilog: readonly string[], vhdl: string): (line: string, index: number) => string {
  const names = new Map(verilog.flatMap((line) => line.match(/\w+/g) ?? []).map((name) => [name.toLowerCase(), name]));
  const valueOf = (text: string): string => {
    const repeated = /^\((\d+) downto 0 => '(.)'\)$/.exec(text);
    const bits = repeated ? repeated[2].repeat(Number(repeated[1]) + 1) : /^["'](.*)["']$/.exec(text)?.[1];
    // Anything else is not declared, and so is refused.
    if (bits === undefined) return names.get(text.replace(/^wrap_/, '')) ?? 'a_value_that_ghdl_left_out';
    return `${bits.length}'b${bits.replace(/[^01Z]/g, 'x')}`;
  };
  const valuesOf = (pattern: RegExp): Map<string, string> =>
    new Map(Array.from(vhdl.matchAll(pattern), ([, name, value]) => [name, valueOf(value)]));
  const defaults = valuesOf(/select (\w+) <=[^;]*?\n *(.*) when others;/g);
  const firstValues = valuesOf(/signal (n\d+_q) : .* := (.*);/g);
  const started = new Set(
    verilog.flatMap((line, index) => (/^ *initial$/.test(line) ? (verilog[index + 1].match(/\w+/) ?? []) : [])),
  );
  return (line, index) => {
    const declared = /^ *reg .*?(\w+);$/.exec(line)?.[1] ?? '';
    if (firstValues.has(declared) && !started.has(declared))
      return line.replace(/;$/, ` = ${firstValues.get(declared)};`);
    const chosen = /^ *endcase$/.test(line) ? /^ *\d\S*: (\w+) <?=/.exec(verilog[index - 1])?.[1] : undefined;
    if (chosen && defaults.has(chosen)) return `default: ${chosen} <= ${defaults.get(chosen)}; endcase`;
    return RULES.reduce((text, [pattern, replacement]) => text.replace(pattern, replacement), line);
  };
}

/**
 * GHDL 2.0 synthesises a `resize` that narrows a signed number as if it were unsigned, where `numeric_std` keeps the sign.
 * Only its raw netlist tells the two apart. Gives a function that corrects a line that may stand for a `resize`.
 */
export function signKeeper(raw: () => string): (line: string) => string {
  const netlist = once(raw);
  return (line) => {
    const [, target, id, source, top] = /assign (n(\d+)_o) = (\w+)\[(\d+)(?::0)?\]; +\/\/ trunc/.exec(line) ?? [];
    if (!target || !new RegExp(`%${id}:\\S+ := \\$strunc`).test(netlist())) return line;
    const rest = top === '0' ? '' : `, ${source}[${Number(top) - 1}:0]`;
    return `assign ${target} = {${source}[$high(${source})]${rest}};`;
  };
}
