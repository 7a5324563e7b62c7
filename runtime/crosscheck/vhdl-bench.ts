import { withoutModels } from '../../compiler/backends/hdl/boxes.js';
import { indent, paragraphs } from '../../compiler/backends/hdl/layout.js';
import { withPrefix } from '../../compiler/backends/hdl/style.js';
import type { Style } from '../../compiler/backends/hdl/style.js';
import { filling, typeOf, vhdlText } from '../../compiler/backends/vhdl/code.js';
import { select } from '../../compiler/backends/vhdl/expressions.js';
import { VHDL_FILE_LIST, emitVhdl } from '../../compiler/backends/vhdl/index.js';
import { clause } from '../../compiler/backends/vhdl/instances.js';
import { VhdlNames } from '../../compiler/backends/vhdl/identifiers.js';
import { ifChain, terminated } from '../../compiler/backends/vhdl/control.js';
import { markOf, portSubtype } from '../../compiler/backends/vhdl/ports.js';
import { withoutSizedLiterals } from '../../compiler/backends/vhdl/standard-93.js';
import { libraries } from '../../compiler/backends/vhdl/support.js';
import type { Design } from '../../compiler/ir/design.js';
import { benchDesign } from './boxes.js';
import { FAILED, MARK, PASSED, VECTOR_FILE, wordsOf } from './recording.js';
import type { RecordedPort, Recording } from './recording.js';
import { withSource } from './replay.js';
import type { Bench } from './replay.js';

export const VHDL_BENCH = 'hdlc_bench';

const SUBPROGRAMS = `procedure print(message : string) is
begin
  write(output, message & LF);
end procedure;

-- The next digit of the line, or 16 at the end of a number.
impure function digit return natural is
  variable code : natural := 0;
begin
  if position <= row'high then code := character'pos(row(position)); end if;
  position := position + 1;
  if code < 48 then return 16; elsif code < 64 then return code - 48; else return code mod 32 + 9; end if;
end function;

impure function number return natural is
  variable value : natural := 0;
  variable next_digit : natural := digit;
begin
  while next_digit < 16 loop
    value := value * 16 + next_digit;
    next_digit := digit;
  end loop;
  return value;
end function;

impure function bits(width : positive) return unsigned is
  constant nibbles : unsigned(0 to 63) := x"0123456789abcdef";
  variable value : unsigned(31 downto 0) := x"00000000";
  variable next_digit : natural := digit;
begin
  while next_digit < 16 loop
    value(31 downto 4) := value(27 downto 0);
    value(3 downto 0) := nibbles(4 * next_digit to 4 * next_digit + 3);
    next_digit := digit;
  end loop;
  return value(width - 1 downto 0);
end function;

impure function level return std_logic is
begin
  if number = 1 then return '1'; else return '0'; end if;
end function;

function hex(value : std_logic_vector) return string is
  constant digits : string(1 to 16) := "0123456789ABCDEF";
  variable text : string(1 to (value'length + 3) / 4);
  variable rest : unsigned(4 * text'length - 1 downto 0) := resize(unsigned(value), 4 * text'length);
begin
  for i in text'reverse_range loop
    text(i) := 'X';
    if not is_x(std_logic_vector(rest(3 downto 0))) then text(i) := digits(to_integer(rest(3 downto 0)) + 1); end if;
    rest := shift_right(rest, 4);
  end loop;
  return text;
end function;

function hex(value : std_logic) return string is
begin
  return std_logic'image(value)(2 to 2);
end function;

procedure fail(name, wanted, got : string) is
begin
  print("${FAILED}cycle " & integer'image(cycle) & ", port " & name & ": expected 0x" & wanted & ", got 0x" & got);
  report "an output differs" severity failure;
end procedure;`.split('\n');

export function vhdlBench(recording: Recording, style: Style = {}): Bench {
  const { design, notes, probe } = benchDesign(recording, 'vhdl');
  const lines = benchEntity(recording, withoutModels(withPrefix(design, style.prefix)), style, probe);
  const bench = { path: `${VHDL_BENCH}.vhd`, text: vhdlText(style.vhdl93 ? lines.map(withoutSizedLiterals) : lines) };
  return {
    files: withSource(emitVhdl(design, { ...style, isHarness: true }), VHDL_FILE_LIST, bench),
    notes,
    mayBeUnknown: !!probe,
    isVhdl93: style.vhdl93,
  };
}

function benchEntity(
  { inputs, outputs, unknowns, instantCount }: Recording,
  design: Design,
  style: Style,
  probe?: string,
): string[] {
  const names = new VhdlNames(design, { ...style, isHarness: true });
  const masks = unknowns ?? [];
  const formal = ({ signal }: RecordedPort): string => names.within(design.top).of(signal.name);
  const actual = (port: RecordedPort): string => `at_${formal(port)}`;
  const wanted = (port: RecordedPort): string => `want_${formal(port)}`;
  const excused = (port: RecordedPort): string => `unknown_${formal(port)}`;
  const declare = (kind: string, name: string, { signal, start }: RecordedPort): string =>
    `${kind} ${name} : ${portSubtype(signal, style)} := ${filling(typeOf(signal), signal.width, start)};`;
  const load = (port: RecordedPort, target: string, operator: string): string[] =>
    wordsOf(port).map(({ word, low, width }) => {
      const value = width === 1 ? 'level' : `${markOf(port.signal, style)}(bits(${width}))`;
      return `when ${word} => ${target}${port.signal.width > 32 ? select(low, width) : ''} ${operator} ${value};`;
    });
  const compare = (port: RecordedPort): string[] => {
    // The `=` of `numeric_std` would let unknown bits through with a warning.
    const bits = port.signal.width === 1 ? 'std_logic' : 'std_logic_vector';
    const [want, got, unknown] = [wanted(port), actual(port), excused(port)].map((name) => `${bits}(${name})`);
    const differs = [`${got} /= ${want}`];
    if (probe) differs.push(`(not saw_unknown or (${got} or ${unknown}) /= (${want} or ${unknown}))`);
    return ifChain([[differs.join(' and '), [`fail("${port.title}", hex(${want}), hex(${got}));`]]]);
  };
  const ports = [...inputs, ...outputs];
  const changes = [
    ...inputs.flatMap((port) => load(port, actual(port), '<=')),
    ...outputs.flatMap((port) => load(port, wanted(port), ':=')),
    ...masks.flatMap((port) => load(port, excused(port), ':=')),
  ];
  const instant = [
    'readline(vectors, row);',
    "position := row'low;",
    'cycle := number;',
    'marked := number = 1;',
    `if marked then print("${MARK}"); end if;`,
    'for change in 1 to number loop',
    ...indent([
      'case number is',
      ...indent([...changes, 'when others => report "the vectors are for another design" severity failure;']),
      'end case;',
    ]),
    'end loop;',
    'wait for 100 ns;',
    ...(probe ? ['saw_unknown := saw_unknown or is_x(parity);'] : []),
    ...outputs.flatMap(compare),
    `if marked then print("${MARK}"); end if;`,
  ];
  const variables = [
    `file vectors : text open read_mode is "${VECTOR_FILE}";`,
    'variable row : line;',
    'variable position, cycle : natural;',
    'variable marked : boolean;',
    ...outputs.map((port) => declare('variable', wanted(port), port)),
    ...masks.map((port) => declare('variable', excused(port), port)),
    ...(probe ? ['variable saw_unknown : boolean := false;'] : []),
  ];
  const instance = [
    `harness : entity work.${names.entity(design.top)}`,
    ...indent(
      clause(
        'port map',
        [
          ...ports.map((port) => [formal(port), `=> ${actual(port)}`]),
          ...(probe ? [[names.within(design.top).of(probe), '=> parity']] : []),
        ],
        ',',
        '',
      ),
    ),
  ];
  const replay = [
    'process',
    ...indent(paragraphs([variables, SUBPROGRAMS])),
    'begin',
    ...indent([
      `for instant in 1 to ${instantCount} loop`,
      ...indent(instant),
      'end loop;',
      `print("${PASSED}");`,
      ...(style.vhdl93 ? [] : ['std.env.finish(0);']),
      'wait;',
    ]),
    'end process;',
  ];
  return paragraphs([
    [
      `-- Generated by hdlc. Replays ${VECTOR_FILE}, and checks every output at every instant.`,
      `--   ghdl -c --std=${style.vhdl93 ? '93' : '08'} $(cat ${VHDL_FILE_LIST}) -r ${VHDL_BENCH}`,
    ],
    [...libraries(style), 'use std.textio.all;'],
    [`entity ${VHDL_BENCH} is`, 'end entity;'],
    [
      `architecture replay of ${VHDL_BENCH} is`,
      ...indent(ports.map((port) => declare('signal', actual(port), port))),
      ...indent(probe ? ['signal parity : std_logic;'] : []),
      'begin',
      ...indent(paragraphs([terminated(instance), replay])),
      'end architecture;',
    ],
  ]);
}
