/** One memory, written in many shapes of conditions and perhaps on both edges, with a test of random inputs. */
import { Random } from '../../support/random.js';

const CONDITIONS = ['p[0]', 'p[1]', 'p[2]', '!p[3]', '!p[0]', 'p[1] && p[2]', 'a == b', 'm[b][0]'];

export function randomMemory(seed: number) {
  const random = new Random(`memory ${seed}`);
  const addresses = ['a', 'b', 'c', 'a', 'b', 'c', 'm[a][2..0]', ...(random.chance(0.25) ? ['1'] : [])];
  const writes = [
    () => ` := ${random.pick(['x', 'x + 1', 'm[b]', '0'])}`,
    () => `[${random.pick([0, 4])}, 4] := x[3..0]`,
    () => '[c] := x[0]',
    () => '[c, 4] := x[3..0]',
  ];
  const styles = random.pick([[writes[0]], [writes[0]], [writes[1]], [writes[2]], writes]);

  function statement(depth: number): string {
    const arm = (head: string, chance = 1) => (random.chance(chance) ? `${head}\n${block(depth - 1, 0)}\n` : '');
    const [roll, word] = [depth > 0 ? random.between(0, 5) : 5, `m[${random.pick(addresses)}]`];
    const [first, second] = [random.pick(CONDITIONS), random.pick(CONDITIONS)];
    if (roll < 3) return `${arm(`if ${first}`)}${arm(`elsif ${second}`, 0.4)}${arm('else', 0.5)}end`;
    if (roll > 3) return random.chance(0.8) ? word + random.pick(styles)() : `q := ${word}`;
    if (random.chance(0.3)) return `case p[4]\n${arm('when 0')}${arm('else')}end`;
    return `case a\n${arm('when 0')}${arm(`when ${random.pick(['1, 2', 'b"1?0"', '3'])}`)}${arm('else', 0.5)}end`;
  }

  const block = (depth: number, least: number) =>
    Array.from({ length: random.between(least, 2) }, () => statement(depth)).join('\n');

  const hasBothEdges = random.chance(0.5);
  const read = random.pick(['m[a]', 'm.read(a)', `m.read(b, en: p[0], mode: :${hasBothEdges ? 'old' : 'new'})`]);
  return `module M
    input a, b, c: UInt(3)
    input p: UInt(5)
    input x: UInt(8)
    output y: UInt(8)
    output reg q: UInt(8)
    mem m: Vec(${random.pick([2, 3, 4, 5, 8, 8])}, UInt(8))
    q := x if p == 0
    ${block(2, 1)}
    ${hasBothEdges ? `domain(edge: :fall) do\n${block(1, 1)}\nend` : ''}
    y := ${read}
  end
  test "seed ${seed}" do
    dut = M.new
    for _ in 1..60
      [dut.a, dut.b, dut.c, dut.p, dut.x] := [3, 3, 3, 5, 8].map { |width| random(UInt(width)) }
      step
    end
  end`;
}
