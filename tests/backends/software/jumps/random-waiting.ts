/** Random designs that mostly wait, with tests that wait in every way. */
import { Random } from '../../../support/random.js';

const WIDTHS = [7, 9, 10, 12, 16, 24, 31, 32, 33, 48, 64, 65, 100];
const RELATIONS = ['==', '!=', '<', '<=', '>', '>='];

interface Counter {
  readonly name: string;
  readonly width: number;
  /** It starts here, and changes by about this much in a cycle. */
  readonly first: bigint;
  readonly step: bigint;
}

/** `isPlain` leaves out all but the module `Waiting`, with one clock, and a test that steps `PLAIN_CYCLES`. */
export const PLAIN_CYCLES = 3000;

export function randomWaiting(seed: number, isPlain = false) {
  const random = new Random(`waiting ${seed}`);
  const clocking = isPlain ? 'one' : random.pick(['one', 'one', 'one', 'two', 'falling', 'divided', 'gated', 'made']);
  const [declarations, logic, shown]: string[][] = [[], [], []];
  const counters: Counter[] = [];
  const flags = ['go'];
  const period = () => random.pick([random.between(20, 90), random.between(100, 900)]);

  /** A value that the counter is likely to reach or pass. */
  const ahead = ({ width, first, step }: Counter) => BigInt.asUintN(width, first + step * BigInt(period()));
  const bound = (counter: Counter) => {
    if (random.chance(0.6)) return `${ahead(counter)}`;
    const name = `limit${declarations.length}`;
    declarations.push(`reg ${name}: UInt(${counter.width}) = ${ahead(counter)}`);
    if (random.chance(0.5)) logic.push(`${name} := ${ahead(counter)} if ${random.pick(flags)}`);
    return name;
  };
  const comparison = (counter = random.pick(counters)): string => {
    const { name, width, step } = counter;
    const [relation, other] = [random.pick(RELATIONS), random.pick(counters)];
    const low = Math.min(width - 1, (step < 0n ? -step : step).toString(2).length + random.between(3, 7));
    return random.pick([
      () => `${name} ${relation} ${bound(counter)}`,
      () => `${bound(counter)} ${relation} ${name}`,
      () => `${name} + 1 ${relation} ${bound(counter)}`,
      () => `${name}.as(SInt(${width})) ${relation} ${BigInt.asIntN(width, ahead(counter))}`,
      () => `${name}[${width - 1}..${low}] ${relation} ${ahead(counter) >> BigInt(low)}`,
      () => `${name}[${low}..0] == ${random.pick([0, 2 ** Math.min(low + 1, 50) - 1])}`,
      () => `${name}[${random.pick([low, width - 1])}]`,
      () => `(${name} + ${step < 0n ? -step : step})[${width}]`,
      () => `${name} ${relation} ${other.name}`,
      () => `(${name} -% ${other.name}) > ${period()}`,
      () => `(${name} & ${(1n << BigInt(low)) - 1n}) == 0`,
      () => `(${name} >> (pick + ${low}))[0]`,
      () => `${name} % ${period()} == 0`,
    ])();
  };
  const condition = (): string => {
    const atom = () => (counters.length > 0 && random.chance(0.7) ? `(${comparison()})` : random.pick(flags));
    return random.pick([atom, atom, () => `!${atom()}`, () => `(${atom()} ${random.pick(['&&', '||'])} ${atom()})`])();
  };

  const addCounter = (name: string) => {
    const width = random.pick(WIDTHS);
    const size = random.pick([1n, 1n, 1n, BigInt(random.between(2, 9)), (random.bits(width) >> 8n) + 1n]);
    const step = random.chance(0.3) ? -size : size;
    const edge = random.pick([0n, 0n, 1n << BigInt(width - 1), 1n << 32n, 1n << 64n, random.bits(width)]);
    const first = BigInt.asUintN(width, edge - step * BigInt(random.pick([0, period()])));
    const counter = { name, width, first, step };
    const enable = random.chance(0.4) ? ` if ${condition()}` : '';
    const amount = random.chance(0.25) ? `step_${name}` : `${size}`;
    if (amount !== `${size}`) declarations.push(`reg ${amount}: UInt(${width}) = ${size}`);
    if (amount !== `${size}`) logic.push(`${amount} := ${size + 1n} if ${random.pick(flags)}`);
    const moved = `${name} ${step < 0n ? '-%' : '+%'} ${amount}`;
    declarations.push(`output reg ${name}: UInt(${width}) = ${first}`);
    counters.push(counter);
    shown.push(name);
    const body = random.pick([
      () => `${name} := ${moved}${enable}`,
      () => `${name} := ${moved}${enable}\n${name} := ${first} if ${name} ${step < 0n ? '<=' : '>='} ${bound(counter)}`,
      () => `${name} := ${name} == ${bound(counter)} ? ${first} : ${moved}`,
      () => `${name} := ${moved} if ${name} != ${bound(counter)}`,
      () => `if ${condition()}\n${name} := ${moved}\nelsif ${condition()}\n${name} := ${name} -% 1\nend`,
      () => `${name} := ${moved}${enable}\n${name} := ${first} if ${condition()}`,
      () =>
        `${name}[5..0] := ${name}[5..0] +% 1${enable}\n${name}[${width - 1}..6] := ${name}[${width - 1}..6] +% 1 if ${condition()}`,
    ])();
    logic.push(body);
  };
  const addFlag = (name: string, type: string, body: string) => {
    declarations.push(`output reg ${name}: ${type} = ${type === 'Bool' ? 'false' : 0}`);
    logic.push(body);
    shown.push(name);
    if (type === 'Bool') flags.push(name);
  };
  const addPart = (name: string) =>
    random.pick([
      () => addFlag(name, 'Bool', `${name} := ${condition()}`),
      () => addFlag(name, 'Bool', `${name} := !${name} if rising(${condition()})`),
      () => addFlag(name, 'UInt(100)', `${name} := ${random.pick(counters).name} if ${condition()}`),
      () => addFlag(name, 'UInt(8)', `${name} := (${name} *% 5) ^ 3 if rising(${condition()})`),
      () => addFlag(name, 'Bool', `${name} := Pwm(${period() + 16}).new(duty: pick * 5).out`),
      () => addFlag(name, 'Bool', `${name} := Debouncer(${period()}).new(in: ${condition()}).out`),
      () =>
        addFlag(name, 'Bool', `${name} := Timer(12).new(start: rising(${condition()}), cycles: ${period()}).expires`),
      () => addFlag(name, 'Bool', `${name} := clock_enable(3, en: clock_enable(${period()}))`),
      () => addFlag(name, 'Bool', `${name} := Slow.new(en: ${condition()}).top ^ Slow.new(en: go).top`),
      () => {
        const waits = `step ${period()}\n${name} := !${name}\nwait_until ${condition()}\nfor _ in 0...${period()}\nstep\nend`;
        addFlag(name, 'Bool', `sequencer do\nloop do\n${waits}\nend\nend`);
      },
      () => {
        declarations.push(`mem ${name}_words: Vec(4, UInt(8)) = [1, 2, 3, 4]`);
        const data = random.pick(['pick', `${random.pick(counters).name}[6..0]`]);
        const write = `${name}_words[pick] := ${data} if ${data === 'pick' ? condition() : `rising(${condition()})`}`;
        addFlag(name, 'UInt(8)', `${write}\n${name} := ${name}_words[${random.pick(counters).name}[6..5]]`);
      },
      () => logic.push(`puts "${name} #{${random.pick(counters).name}}" if rising(${condition()})`),
      () =>
        logic.push(
          `puts "${name}" if ${counters[0].name} == ${ahead(counters[0])} && changed(${counters[0].name}[6..0]) && go`,
        ),
    ])();

  const elsewhere = {
    two: 'clock: other',
    made: 'clock: Multiplier.new(in: clk).out',
    falling: 'edge: :fall',
    divided: 'clock: divided.as(Clock)',
    gated: 'clock: (clk.as(Bool) & open).as(Clock)',
  }[clocking];
  for (let index = 0, count = random.between(1, 4); index < count; index++) {
    addCounter(`count${index}`);
    for (let part = random.between(0, 2); part > 0; part--) addPart(`part${index}_${part}`);
  }
  if (elsewhere) {
    if (clocking === 'two') declarations.push('input other: Clock');
    if (clocking === 'divided') addFlag('divided', 'Bool', `divided := !divided if clock_enable(${period()})`);
    if (clocking === 'gated') declarations.push('input open: Bool = true');
    declarations.push('output far: UInt(20)', 'output reg far_seen: Bool = false');
    const crossing = `unsafe_crossing(${condition()})`;
    logic.push(
      `domain(${elsewhere}) do\nreg away: UInt(20) = 0, init: 0\naway := away + 1 if ${random.pick(['true', crossing])}`,
    );
    logic.push(
      `away := 3 if away == ${period()}\nputs "far #{away}" if away == 17 && changed(away[0])\nfar := away\nend`,
    );
    logic.push(`far_seen := unsafe_crossing(far) ${random.pick(['> 15', `> ${counters[0].name}[6..0]`])}`);
    shown.push('far', 'far_seen');
  }
  if (!isPlain && random.chance(0.1)) logic.push(`assert !(${comparison()} && pick == 3)`);
  if (!isPlain && random.chance(0.1)) logic.push(`finish if ${comparison()} && pick == 2`);
  const hasLine = !isPlain && random.chance(0.25);

  const report = `puts "${shown.map((name) => `#{dut.${name}}`).join(' ')}"`;
  const seen = () => {
    const counter = random.pick(counters);
    const flag = random.pick(flags.filter((name) => shown.includes(name)).concat('busy'));
    return random.pick([
      `dut.${counter.name} ${random.pick(RELATIONS)} ${ahead(counter)}`,
      `dut.${flag}`,
      `!dut.${flag}`,
    ]);
  };
  let variables = 0;
  const on = () => (clocking === 'two' && random.chance(0.4) ? ', on: other' : '');
  const action = (depth: number): string => {
    const [name, cycles] = [`n${variables++}`, period()];
    const limited = `var ${name}: UInt(${random.pick([12, 40])}) = 0`;
    const forms = [
      () => `step ${cycles}${on()}`,
      () => `wait ${cycles * 7 + 1}.ns`,
      () => `dut.go := ${random.chance(0.7)}\ndut.pick := ${random.between(0, 3)}`,
      () =>
        `dut.cycles := ${cycles}\ndut.start := true\nstep\ndut.start := false\nwait_until !dut.busy || dut.start${on()}`,
      () =>
        `${limited}\nwhile !(${seen()}) && ${name} < ${cycles}\n${name} := ${name} + 1\nstep 1${on()}\nend\nputs ${name}`,
      () => `${limited}\nfor _ in 0...${cycles}\nstep\nnext if ${seen()}\n${name} := ${name} + 2\nend\nputs ${name}`,
      () => `for i in 0...${cycles}\ndut.go := i > ${period()}\nstep\nputs i if i == ${period()}\nend`,
      () => `for _ in 0...${cycles}\nstep\ntotal := total + 1\nend`,
      () => `for _ in 0...${cycles}\nbreak if total > ${period()} && ${seen()}\nstep\nend`,
      () => `for _ in 0...${cycles}\nstep\nexpect ${seen()} || dut.pick != 3\nend`,
      () => `fork do\nfor _ in 0...${cycles}\nstep\nbrief := true\nsync\nbrief := false\nend\nend
fork do\nfor _ in 0...${period()}\nstep\ntotal := total + 1 if brief\nend\nend`,
      () => `linger(${cycles})`,
      () => `for _ in 0...${cycles}\nbreak if jobs.size > 1\nstep\nend\njobs << 1`,
      () => `force dut.${counters[0].name}, ${ahead(counters[0])}\nstep ${cycles}\nrelease dut.${counters[0].name}`,
      () => (clocking === 'gated' ? `dut.open := ${random.chance(0.5)}` : `rst := true\nstep ${cycles}\nrst := false`),
    ];
    if (depth > 0 && random.chance(0.3)) return `fork do\n${actions(random.between(1, 3), depth - 1)}\nend`;
    return `${random.pick(forms)()}\n${random.chance(0.5) ? report : ''}`;
  };
  const actions = (count: number, depth: number) => Array.from({ length: count }, () => action(depth)).join('\n');
  const clocks = random.between(30, 120);
  const line = `sender = UartTransmitter(${clocks}).new\nreceiver = UartReceiver(${clocks}).new(rx: sender.tx)
fork do\nsender.write(0x53)\nsender.write(${random.between(0, 255)})\nend\nfork do\nputs receiver.read\nputs receiver.read\nend`;
  const steps = [
    clocking === 'two' ? `other = clock(period: ${random.pick([2, 6_400, 10_000, 13_000, 370_000]) + 2_000}.ps)` : '',
    `dut = Waiting.new${clocking === 'two' ? '(other: other)' : ''}`,
    'var total: UInt(16) = 0\nvar brief: Bool = false\nvar jobs: Queue(UInt(4))',
    'proc linger(cycles: UInt(12))\nfor _ in 0...cycles\nstep\nend\nend',
    hasLine ? line : '',
    actions(random.between(3, 7), 2),
    random.pick(['join', 'join', 'step 300', `wait_until ${seen()}`]),
    'puts total',
  ];

  return `require "std/timing"
require "std/uart"
${clocking === 'made' ? multiplier(random) : ''}
module Slow
  input en: Bool
  output top: Bool
  reg count: UInt(9) = 0
  count := count + 1 if en
  top := count[8]
end

module Waiting
input go: Bool = true
input pick: UInt(2) = 1
input start: Bool = false
input cycles: UInt(12) = 0
output busy: Bool
${declarations.join('\n')}
busy := Timer(12).new(start: start, cycles: cycles).busy
${logic.join('\n')}
end

test "waits", max_cycles: ${isPlain ? PLAIN_CYCLES : random.between(3000, 6000)} do
${isPlain ? `dut = Waiting.new\nstep ${PLAIN_CYCLES}` : steps.join('\n')}
${report}
end
`;
}

function multiplier(random: Random) {
  return `extern module Multiplier
  input in: Clock
  output out: Clock
  model { out := clock(of: in, ratio: ${random.between(1, 7)}.0 / ${random.between(2, 9)}) }
end`;
}
