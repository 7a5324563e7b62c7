import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/tools.js';
import { best, ratio, seconds } from './measure.js';
import type { Meter, Row } from './measure.js';

const many = (count: number, make: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => make(index)).join('\n');

/** Modules of 20 lines, all different, and a top that holds one of each. */
function writtenLines(lines: number) {
  const count = Math.round(lines / 21);
  const module = (index: number) => `module Unit${index}
  input x: UInt(16)
  output reg y: UInt(16) = ${index}

  reg phase: UInt(2) = 0
  reg total: UInt(16) = 0
  mixed = (x ^ total) +% ${index + 1}
  phase := phase + 1
  case phase
  when 0 then total := total + x
  when 1 then total := mixed
  when 2
    total := cat(total[7..0], x[15..8]) if mixed > total
  else
    y := mixed & 0xff0f
  end
  # A clear takes priority.
  total := 0 if x == ${index}
end
`;
  const chain = many(count, (index) => `  u${index} = Unit${index}.new(x: ${index ? `u${index - 1}.y` : 'x'})`);
  return `${many(count, module)}\nmodule Top\n  input x: UInt(16)\n  output y: UInt(16)\n${chain}\n  y := u${count - 1}.y\nend\n`;
}

const top = (body: string) => `module Top\n  input x: UInt(16)\n  output y: UInt(16)\n${body}\nend\n`;

const registers = (count: number) =>
  top(`  y := ${count}.times.reduce(x) do |last, i|
    stage = reg "r#{i}": UInt(16) = 0
    stage := last + 1
    stage
  end`);

const instances = (count: number) =>
  `module Stage\n  input x: UInt(16)\n  output reg y: UInt(16) = 0\n  y := x + y\nend\n${top(`  y := ${count}.times.reduce(x) { |last, _| Stage.new(x: last).y }`)}`;

const operators = (count: number) =>
  top(`  y := ${count / 2}.times.reduce(x) { |last, i| (last +% x) ^ (i & 0xffff) }`);

export function startUp(meter: Meter): Row[] {
  const counter = join(ROOT, 'tests', 'conformance', 'core', 'counter.hdl');
  const ours = best(10, () => meter.hdlc('--verilog', counter, 'counter')).seconds;
  const bare = best(10, () => meter.run(process.execPath, ['-e', '0'])).seconds;
  const result = `${ratio(ours / bare)} (${seconds(ours)})`;
  return [
    { measure: '`hdlc --verilog` on the counter / `node -e 0`', result, target: 'at most 3x', met: ours / bare <= 3 },
  ];
}

/** The command beside Verilator's lint of what it wrote. They take turns, so that a busy spell slows both. */
function besideLint(meter: Meter, source: string, rounds: number) {
  const times = Array.from({ length: rounds }, () => {
    rmSync(join(meter.folder, 'linted'), { recursive: true, force: true });
    const ours = meter.hdlc('--verilog', meter.write('linted.hdl', source), 'linted').seconds;
    const lint = meter.run('verilator', ['--lint-only', '--top-module', 'Top', '-F', 'linted/files.f']).seconds;
    return { ours, lint };
  });
  const ours = Math.min(...times.map((time) => time.ours));
  const lint = Math.min(...times.map((time) => time.lint));
  return { ours, lint, result: `${ratio(ours / lint)} (${seconds(ours)}, Verilator ${seconds(lint)})` };
}

export function compiling(meter: Meter): Row[] {
  const lines = besideLint(meter, writtenLines(10_000), 3);
  // Verilator takes too long over this one to run it each time.
  const chain = meter.hdlc('--verilog', meter.write('big.hdl', registers(100_000)), 'big').seconds;
  return [
    {
      measure: '10,000 written lines to Verilog / `verilator --lint-only` on the result',
      result: lines.result,
      target: 'at most 1x',
      met: lines.ours <= lines.lint,
    },
    {
      measure: '100,000 generated registers to Verilog',
      result: seconds(chain),
      target: 'at most 3.3 s',
      met: chain <= 3.3,
    },
  ];
}

export function scaling(meter: Meter): Row[] {
  const cases = [
    { what: 'written lines', source: writtenLines, count: 10_000 },
    { what: 'generated registers', source: registers, count: 100_000 },
    { what: 'instances', source: instances, count: 10_000 },
    { what: 'operators in a chain', source: operators, count: 100_000 },
  ];
  return cases.map(({ what, source, count }) => {
    const [tenth, whole] = [count / 10, count].map((size) =>
      meter.hdlcWithMemory('--verilog', meter.write('big.hdl', source(size)), 'big'),
    );
    const [growth, name] = [whole.seconds / tenth.seconds, `${count.toLocaleString('en-US')} ${what}`];
    const result = `${ratio(growth)}, ${Math.round(whole.megabytes)} MB`;
    return {
      measure: `${name} / a tenth as many`,
      result,
      target: 'at most 12x, 1 GB',
      met: growth <= 12 && whole.megabytes < 1024,
    };
  });
}
