import type { Random } from '../../../support/random.js';

export interface Features {
  /** The test writes registers and memories, and forces signals. */
  readonly reaches?: boolean;
  readonly models?: boolean;
  /** Several clocks, gated and falling ones, asynchronous resets and latches. */
  readonly clocks?: boolean;
  /** An assertion may fail. */
  readonly fails?: boolean;
}

/** Blocks that stand still for long stretches, each in its own way. All have the same ports, and a register `r`. */
function bodies(random: Random, width: number, { models, clocks, fails }: Features) {
  const [k, n] = [random.between(1, 100), random.between(2, 7)];
  const word = `UInt(${width})`;
  return [
    // It settles.
    `reg s, t: ${word} = ${k}\n s := a *% ${k}\n t := s ^ (s >> 1)\n r := t +% s\n y := r`,
    // It works for a while, and says so.
    `reg left: UInt(3) = 0\n if go\n left := ${n}\n r := r ^ a\n elsif left != 0\n left := left - 1\n r := r +% ${k}
     puts "done #{r}" if left == 1\n end\n y := left == 0 ? r : a${fails ? `\n assert !(left == 2 && r[2..0] == ${n})` : ''}`,
    // Only its memory changes, or it prints with nothing changing.
    `mem words: Vec(${n}, ${word}) = [1, 2]\n words[b] := words[b] +% a if go && words[b][1..0] != 0\n y := words[b] ^ r`,
    `mem words: Vec(4, ${word}) = [1, 2]\n words[b[1..0]] := a\n r := words[1] if go\n y := r +% words[0]`,
    `puts "held #{a}" if go && b == ${n}\n r := a if b[0]\n y := r`,
    // Its gate covers one input and not the other.
    `r := a if go && b[1]\n reg seen: UInt(3) = 0\n seen := b if r[0]\n y := r +% seen`,
    `r := go ? a : r >> 1\n y := go ? r : r ^ a`,
    `reg state: UInt(8) = 1\n case state\n when 1\n state := 16 if go\n when 16\n state := b[0] ? 128 : 4\n r := r +% a
     when 4\n state := 1 if b != ${n}\n when 128\n state := 4\n r := r ^ ${k}\n end\n y := r +% state`,
    `reg bank: Vec(8, ${word}) = Vec(8, ${word}).zero\n bank[b] := a if go\n r := bank[${n}]\n y := bank[b] ^ r`,
    ...(clocks ? [`latch kept: ${word}, init: 0\n kept := a if go\n r := kept\n y := r`] : []),
    ...(models ? [`box = Box.new(clk: clk, go: go, a: a[7..0])\n r := box.y\n y := r +% box.y`] : []),
  ];
}

const BOX = `extern module Box
  input clk: Clock
  input go: Bool
  input a: UInt(8)
  output y: UInt(8)
  model file: "box.js"
end`;

/** A design of blocks that drive one another now and then, and a test that prints what they give. */
export function randomSystem(random: Random, features: Features) {
  const width = random.pick([8, 20, 32, 45, 64]);
  const word = `UInt(${width})`;
  const block = (name: string, body: string) =>
    `module ${name}\n input go: Bool\n input a: ${word}\n input b: UInt(3)\n output y: ${word}\n output reg r: ${word} = 0\n ${body}\nend`;
  const kinds = Array.from({ length: 4 }, () => random.pick(bodies(random, width, features)));
  const modules = kinds.map((body, index) => block(`Block${index}`, body));
  const inner = () => `Block${random.between(0, 3)}`;
  const pair = `first = ${inner()}.new(go: go, a: a, b: b)
    second = ${inner()}.new(go: go && first.r[0], a: first.y, b: r[2..0])\n r := second.r\n y := first.y ^ second.y`;
  modules.push(block('Block4', pair));

  const count = random.between(4, 10);
  const chosen = Array.from({ length: count }, () => random.between(0, 4));
  const instances = chosen.map((kind, index) => {
    const earlier = () => (index > 0 ? `u${random.between(0, index - 1)}.${random.pick(['y', 'r'])}` : 'data');
    const any = () => `r${random.between(0, count - 1)}`;
    const go = random.pick([
      'start',
      `start && pick == ${index % 8}`,
      `age[5..0] == ${index}`,
      `${any()}[0] && start`,
      'false',
      'true',
    ]);
    const a = random.pick([
      'data',
      'data',
      'noise',
      earlier(),
      any(),
      `${earlier()} ^ ${any()}`,
      `start ? noise : data`,
      '7',
    ]);
    const b = random.pick(['pick', 'age[7..5]', `${any()}[2..0]`, `${earlier()}[2..0]`, '1']);
    const resets = ['reset: rst', 'reset: rst', 'reset: rst || hold'];
    const clocks = ['async: true', 'reset: rst || hold, async: true', 'edge: :fall', 'clock: other', 'clock: gated'];
    const domain = random.pick(features.clocks ? [...resets, ...clocks] : resets);
    return `u${index} = domain(${domain}) { Block${kind}.new }
      u${index}.go := unsafe_crossing(${go})\n u${index}.a := unsafe_crossing(${a})\n u${index}.b := unsafe_crossing(${b})\n r${index} := u${index}.r`;
  });
  const each = (make: (index: number) => string, separator: string) =>
    chosen.map((_, index) => make(index)).join(separator);
  const top = `module Top
    input start, hold, running: Bool
    ${features.clocks ? 'input other: Clock\n gated = gate_clock(running)' : ''}
    input data: ${word}
    input pick: UInt(3)
    output reg digest: ${word} = 0
    output all: ${word}
    reg age: UInt(8) = 0
    reg noise: ${word} = 1
    wire ${each((index) => `r${index}`, ', ')}: ${word}
    age := age + 1 if running
    noise := noise *% 5 +% 1 if running
    ${instances.join('\n')}
    all := ${each((index) => `u${index}.y`, ' ^ ')}
    digest := unsafe_crossing(digest *% 3 +% all) if running
  end`;

  const action = () => {
    const index = random.between(0, count - 1);
    const drives = [
      `dut.start := ${random.chance(0.5)}`,
      'dut.start := true\n step\n dut.start := false',
      `dut.data := ${random.bits(width)}`,
      `dut.pick := ${random.between(0, 7)}`,
      `dut.running := ${random.chance(0.6)}`,
      `dut.hold := true\n step ${random.between(0, 9)}\n dut.hold := false`,
    ];
    const reaches = [
      `dut.u${index}.r := ${random.bits(width)}`,
      `force dut.u${index}.${random.pick(['r', 'a'])}, ${random.bits(width)}`,
      `release dut.u${index}.r\n release dut.u${index}.a`,
      ...(kinds[chosen[index]]?.startsWith('mem') ? [`dut.u${index}.words[1] := ${random.bits(width)}`] : []),
    ];
    return random.pick(features.reaches && random.chance(0.3) ? reaches : drives);
  };
  const steps = Array.from(
    { length: 24 },
    () => `${action()}\n step ${random.pick([1, 2, 9, 20])}\n puts "#{dut.digest} #{dut.all}"`,
  );
  const other = features.clocks ? `, other: clock(period: ${random.pick([4, 10, 26])}.ns)` : '';
  const test = `test "random" do\n dut = Top.new(start: false, hold: false, running: true, data: 3, pick: 0${other})\n ${steps.join('\n')}\nend`;
  return ['require "std/cdc"', ...(features.models ? [BOX] : []), ...modules, top, test].join('\n');
}
