import { expect, test } from 'vitest';
import type { Setting } from '../../../compiler/backends/hdl/variants.js';
import { emit } from '../../../compiler/emit.js';
import { compileText, sound } from '../../support/hdl.js';
import { run, scratchFolder, testWith } from '../../support/tools.js';
import { complaints, listed } from './lint.js';

/** Its ports follow a parameter, follow a table, change their sign, shrink to one bit, and come and go. */
const SOURCE = `
module Invert
  input x: Bool
  output y: Bool = !x
end
module Scale(width)
  input x: UInt(width)
  output y: UInt(2 * width + 1) = x * width
end
module Top(width: 4, mode: :plain)
  input x: UInt(width)
  output y: UInt(2 * width + 1) = Scale(width).new(x: x).y
  output ones: UInt(clog2(width + 1)) = x.count_ones
  output low: (mode == :plain ? UInt(2) : SInt(2)) = mode == :plain ? 1 : -2
  output even: Bool = Invert.new(x: x[0]).y if mode == :extra
end
`;

const SETTINGS = [1, 4, 8].flatMap((width) => ['plain', 'extra'].map((mode) => ({ width, mode })));

function variantsOf(settings: Setting[], source = SOURCE) {
  return settings.map((parameters) => {
    const written = Object.entries(parameters).map(([name, value]) => `${name}: ${name === 'mode' ? ':' : ''}${value}`);
    return { parameters, design: sound(compileText(source, { parameters: written.join(', ') })).design! };
  });
}

/** With every bit of `x` set but the lowest, unless that is the only one. */
function expected({ width, mode }: (typeof SETTINGS)[number]) {
  const x = width === 1 ? 1 : 2 ** width - 2;
  const outputs = [x * width, Math.max(width - 1, 1), mode === 'plain' ? 1 : 2, Number(mode === 'extra' && width > 1)];
  return { x, onesWidth: width.toString(2).length, outputs };
}

function verilogBench(settings: typeof SETTINGS) {
  const parts = settings.map(({ width, mode }, n) => {
    const { x, onesWidth } = expected({ width, mode });
    return `wire [${2 * width}:0] y${n}; wire [${onesWidth - 1}:0] ones${n}; wire [1:0] low${n}; wire even${n};
      Top #(.width(${width}), .mode("${mode}")) u${n} (.x(${width}'d${x}), .y(y${n}), .ones(ones${n}), .low(low${n}), .even(even${n}));
      \`ifdef __ICARUS__ initial #${n + 1} $display("%0d %0d %0d %0d", y${n}, ones${n}, low${n}, even${n}); \`endif`;
  });
  return `module bench;\n${parts.join('\n')}\nendmodule\n`;
}

for (const [target, list, standard, flag] of [
  ['verilog', 'files.f', '-g2005', ''],
  ['sv', 'sv_files.f', '-g2012', '-sv'],
] as const) {
  testWith(
    ['iverilog', 'verilator', 'yosys'],
    `a ${target} top picks its build, and refuses other values`,
    async () => {
      const files = await emit(variantsOf(SETTINGS), target);
      const folder = scratchFolder([
        ...files,
        { path: 'good.v', text: verilogBench(SETTINGS) },
        { path: 'bad.v', text: verilogBench([{ width: 5, mode: 'plain' }]) },
      ]);
      const sources = listed(files, list);
      const judge = (bench: string) => [
        complaints('iverilog', [standard, '-s', 'bench', '-o', 'bench', ...sources, bench], folder),
        complaints('verilator', ['--lint-only', '--top-module', 'bench', ...sources, bench], folder),
        complaints(
          'yosys',
          ['-q', '-p', `read_verilog ${flag} ${sources.join(' ')} ${bench}; prep -top bench`],
          folder,
        ),
      ];
      expect(judge('good.v')).toEqual(['', '', '']);
      expect(run('vvp', ['bench'], folder).stdout).toBe(
        SETTINGS.map((each) => `${expected(each).outputs.join(' ')}\n`).join(''),
      );
      for (const said of judge('bad.v')) expect(said).toMatch(/built.only.for.width[^]*ended with status/);
    },
  );
}

for (const [standard, style, type] of [
  ['08', {}, 'unsigned'],
  ['93', { vhdl93: true, stdLogicVector: true }, 'std_logic_vector'],
] as const) {
  testWith(['ghdl'], `a VHDL-${standard} top picks its build, and refuses other values`, async () => {
    const files = await emit(variantsOf(SETTINGS), 'vhdl', style);
    const parts = SETTINGS.map(({ width, mode }, n) => {
      const { x, onesWidth, outputs } = expected({ width, mode });
      return `b${n} : block
        signal x : ${type}(${width - 1} downto 0) := "${x.toString(2).padStart(width, '0')}";
        signal y : ${type}(${2 * width} downto 0); signal ones : ${type}(${onesWidth - 1} downto 0);
        signal low : ${type}(1 downto 0); signal even : std_logic;
      begin
        u : entity work.Top generic map (width => ${width}, mode => "${mode}") port map (x, y, ones, low, even);
        process begin wait for 1 ns;
          if unsigned(y) = ${outputs[0]} and unsigned(ones) = ${outputs[1]} and unsigned(low) = ${outputs[2]}
            and even = '${outputs[3]}' then report "right"; end if;
          wait;
        end process;
      end block;`;
    });
    const bench = `library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
      entity bench is end; architecture a of bench is begin ${parts.join('\n')} end;`;
    const folder = scratchFolder([...files, { path: 'bench.vhd', text: bench }]);
    const ghdl = (command: string, ...args: string[]) =>
      complaints('ghdl', [command, `--std=${standard}`, ...args], folder);
    expect(ghdl('-a', ...listed(files, 'vhdl_files.f'), 'bench.vhd')).toBe('');
    expect(ghdl('--elab-run', 'bench').match(/right/g)).toHaveLength(SETTINGS.length);
    expect(ghdl('--synth', '--out=none', '-gwidth=8', 'Top')).toBe('');
    expect(ghdl('--elab-run', 'Top', '-gwidth=5')).toMatch(/built only for width = 1, 4, 8[^]*ended with status/);
    expect(ghdl('--synth', '--out=none', '-gwidth=5', 'Top')).toContain('ended with status');
  });
}

/** Its pins follow a parameter, shrink to one bit, are shared with an instance, and come and go. */
const PINS = `
module Driver(width)
  inout pad: UInt(width)
  input en: Bool
  pad := 1 if en
end
module Top(width: 4, mode: :plain)
  inout pad: UInt(width)
  inout sda: Bool if mode == :extra
  input en: Bool
  output seen: UInt(width) = pad
  Driver(width).new(pad: pad, en: en)
  if mode == :extra
    sda := false if en
  end
end
`;

const PIN_SETTINGS = SETTINGS.filter(({ width }) => width < 8);

testWith(['iverilog'], 'the pins of a Verilog top carry values both ways', async () => {
  const parts = PIN_SETTINGS.map(
    ({ width, mode }, n) => `wire [${width - 1}:0] pad${n}, seen${n}; wire sda${n};
      assign pad${n} = en ? ${width}'bz : ${width}'d0;
      Top #(.width(${width}), .mode("${mode}")) u${n} (.pad(pad${n}), .sda(sda${n}), .en(en), .seen(seen${n}));
      initial begin #${n + 1} $display("%0d %b", seen${n}, sda${n}); #10 $display("%0d %b", pad${n}, sda${n}); end`,
  );
  const bench = `module bench; reg en; initial begin #0 en = 0; #9 en = 1; end\n${parts.join('\n')}\nendmodule\n`;
  for (const [target, list] of [
    ['verilog', 'files.f'],
    ['sv', 'sv_files.f'],
  ] as const) {
    const files = await emit(variantsOf(PIN_SETTINGS, PINS), target);
    const folder = scratchFolder([...files, { path: 'bench.v', text: bench }]);
    expect(complaints('iverilog', ['-g2012', '-o', 'bench', ...listed(files, list), 'bench.v'], folder)).toBe('');
    expect(run('vvp', ['bench'], folder).stdout).toBe(`${'0 z\n'.repeat(4)}${'1 z\n1 0\n'.repeat(2)}`);
  }
});

testWith(['ghdl'], 'the pins of a VHDL top carry values both ways', async () => {
  for (const type of ['unsigned', 'std_logic_vector']) {
    const parts = PIN_SETTINGS.map(
      ({ width, mode }, n) => `b${n} : block
        signal pad, seen : ${type}(${width - 1} downto 0); signal sda, en : std_logic;
      begin
        u : entity work.Top generic map (width => ${width}, mode => "${mode}")
          port map (pad => pad, sda => sda, en => en, seen => seen);
        process begin
          en <= '0'; pad <= (others => '1'); sda <= 'H'; wait for 1 ns;
          assert signed(seen) = -1 and sda = 'H';
          en <= '1'; pad <= (others => 'Z'); wait for 1 ns;
          if unsigned(pad) = 1 and sda = '${mode === 'extra' ? 0 : 'H'}' then report "right"; end if;
          wait;
        end process;
      end block;`,
    );
    const bench = `library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
      entity bench is end; architecture a of bench is begin ${parts.join('\n')} end;`;
    const files = await emit(variantsOf(PIN_SETTINGS, PINS), 'vhdl', { stdLogicVector: type !== 'unsigned' });
    const folder = scratchFolder([...files, { path: 'bench.vhd', text: bench }]);
    const args = ['-c', '--std=08', ...listed(files, 'vhdl_files.f'), 'bench.vhd', '-r', 'bench'];
    expect(complaints('ghdl', args, folder).match(/right|error/g), type).toEqual(PIN_SETTINGS.map(() => 'right'));
  }
});

test('builds share the modules that are the same in them', async () => {
  const names = listed(await emit(variantsOf(SETTINGS), 'verilog', { prefix: 'acme_' }), 'files.f');
  expect(
    ['acme_Invert', 'acme_Scale', 'acme_Top'].map((stem) => names.filter((name) => name.startsWith(stem)).length),
  ).toEqual([1, 3, 7]);
  expect(names.at(-1)).toBe('acme_Top.v');
});

test('builds that no one top can stand for are refused', async () => {
  const refusal = (settings: Setting[], body: string) =>
    expect(emit(variantsOf(settings, `module Top(n)\n${body}\nend`), 'verilog')).rejects;
  const two = [{ n: 1 }, { n: 2 }];
  await refusal(two, 'if n == 1\ninput p: Bool\nelse\noutput p: Bool = true\nend').toThrow(
    'is an input in one variant',
  );
  await refusal(two, 'rename "top_#{n}"').toThrow('the top is `top_1` in one variant');
  await refusal([{ n: 1 }, { n: 1 }], '').toThrow('given twice');
  await refusal([{ n: 1 }, { n: true }], '').toThrow('not all of one kind');
  await refusal([{ n: 2 ** 31 }], '').toThrow('`n` cannot be 2147483648');
  await refusal([], '').toThrow('at least one');
});
