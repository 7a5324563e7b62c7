// Random work on queues and maps of random types. The test prints each thing that it does, and plain arrays and `Map`s
// follow that log.
import assert from 'node:assert/strict';
import type { RunOptions } from '../../../runtime/simulator/options.js';
import { compileText, passTests } from '../../support/hdl.js';
import { Random } from '../../support/random.js';

function randomType(random: Random, depth = 0): string {
  const width = random.pick([1, 3, 8, 31, 32, 33, 64, 65, 200]);
  const leaves = [`UInt(${width})`, `SInt(${width})`, `SFixed(${width}, 3)`, 'Colour', 'Interval(-3..9)'];
  if (depth > 1 || random.chance(0.5)) return random.pick(leaves);
  const [a, b] = [randomType(random, depth + 1), randomType(random, depth + 1)];
  return random.pick([`Vec(${random.between(1, 4)}, ${a})`, `Tuple(${a}, ${b})`, `Pair(${a}, ${b})`]);
}

export function randomCollections(seed: number) {
  const random = new Random(seed);
  return `enum Colour
  red
  green
  blue
end
bundle Pair(a, b)
  left: a
  right: b
end
test "random work" do
  k = ${randomType(random)}
  v = ${randomType(random)}
  queues = 2.times.map { var q: Queue(v) }
  maps = 2.times.map { var m: Map(k, v) }
  # Half of the keys differ from the first in one bit.
  var keys: Queue(k) = [random(k)]
  for _ in 0...${random.pick([2, 20, 300])}
    keys << random(k)
    keys << (keys.first.bits ^ (1 << random(0...k.width))).wrap(UInt(k.width)).as(k, unchecked: true)
  end
  for round in 0...2000
    n = random(Bool)
    q, m, key, x = queues[n], maps[n], keys[random(0...keys.size)], random(v)
    grows = round[${random.between(5, 9)}] ? 40 : 200
    case random((0..9).to_a, weights: [grows, 80, 20, 20, 20, grows, 100, 40, 1, 2])
    when 0
      q << x
      puts "#{n}|push|#{x}|#{q.size}"
    when 1 then puts "#{n}|shift|#{q.empty? ? "none" : q.shift.to_s}"
    when 2 then puts "#{n}|pop|#{q.empty? ? "none" : q.pop.to_s}"
    when 3 then puts "#{n}|ends|#{q.first}|#{q.last}" unless q.empty?
    when 4
      unless q.empty?
        i = random(0...q.size)
        puts "#{n}|swap|#{i}|#{x}|#{q[i]}"
        q[i] := x
      end
    when 5
      m[key] := x
      puts "#{n}|set|#{key}|#{x}|#{m.size}"
    when 6
      puts "#{n}|delete|#{key}|#{m.key?(key) ? m[key].to_s : "none"}"
      m.delete(key)
    when 7 then puts "#{n}|fetch|#{key}|#{x}|#{m.fetch(key, x)}"
    when 8
      q.clear
      m.clear
      puts "#{n}|clear|#{q.size}|#{m.size}"
    else
      print "#{n}|all"
      for each, value in m
        print "|#{each}=#{value}"
      end
      puts
    end
  end
end
`;
}

export async function checkCollections(seed: number, options: RunOptions = {}) {
  const compilation = compileText(randomCollections(seed), { fourState: options.fourState });
  const lines = (await passTests(compilation, { ...options, seed })).trimEnd().split('\n');
  assert.ok(lines.length > 1500);
  const sides = [0, 1].map(() => ({ queue: [] as string[], map: new Map<string, string>() }));
  for (const line of lines) {
    const [side, operation, ...parts] = line.split('|');
    const { queue, map } = sides[Number(side)];
    const [a, b] = parts;
    const answers: Record<string, () => unknown[]> = {
      push: () => [a, queue.push(a)],
      shift: () => [queue.shift() ?? 'none'],
      pop: () => [queue.pop() ?? 'none'],
      ends: () => [queue[0], queue.at(-1)],
      swap: () => [a, b, ...queue.splice(Number(a), 1, b)],
      set: () => [a, b, map.set(a, b).size],
      delete: () => [a, map.get(a) ?? 'none'],
      fetch: () => [a, b, map.get(a) ?? b],
      clear: () => [0, 0],
      all: () => [...map].map(([key, value]) => `${key}=${value}`).sort(),
    };
    assert.deepEqual(operation === 'all' ? parts.sort() : parts, answers[operation]().map(String), line);
    if (operation === 'delete') map.delete(a);
    if (operation === 'clear') queue.length = 0;
    if (operation === 'clear') map.clear();
  }
}
