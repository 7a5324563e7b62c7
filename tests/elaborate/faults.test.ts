import { expect, test } from 'vitest';
import { compileText, messagesOf } from '../support/hdl.js';

const PRELUDE = `
enum State
  idle
  busy
  done
end
bundle Link
  valid: Bool
  flip ready: Bool
end
module Child(width = 4)
  input x: UInt(width)
  output y: UInt(width)
  wire inner: UInt(width) = x
  y := inner
end
channel Box
  input put: Bool = false
  output full: Bool = put
  def write
    put := true
    yield
  end
end
module User(box)
  box.write { nil }
end
module Top
  input c: Bool
  input a, b: UInt(8)
  input s: SInt(8)
  input w: UInt(16)
  input q: SFixed(4, 4)
  input v: Vec(3, UInt(8))
  input link: Link
  output y: UInt(8) = 0
  output reg r: UInt(8) = 0
  link.ready := c
`;

/** A line of a module, the code of its only error, and words from the message. */
// prettier-ignore
const FAULTS: [string, string, string][] = [
  ['y := w', 'truncation', '.wrap(UInt(8))'],
  ['y := a.to_a', 'type', 'list.bits'],
  ['y := a.to_i', 'unknown-name', 'an integer already'],
  ['y := v.sum { _1 }', 'unknown-name', '|x|'],
  ['y := Link.of(c, c).valid', 'argument', '.of(valid: ..., ready: ...)'],
  ['[Box.new, Box.new][c].write { nil }', 'type', 'each_with_index'],
  ['sequencer { copy = link; copy.ready := c }', 'direction', '`var copy: T'],
  ['until c do y := 1 end', 'type', 'sequencer'],
  ['domain(edge: :fall) if c', 'misplaced', 'give `domain` a block'],
  ['y := 1.5 >> 1', 'type', 'to_fix'],
  ['reg t: Interval(0..9) = 0; t := t == 8 ? 0 : t + 1', 'truncation', '`+%`'],
  ['y := (case [c, c] when [0, 0], [0, 1], [1, 1] then 1 end)', 'type', 'no value'],
  ['y := "\\xff".bytes[0]', 'syntax', '[0xff]'],
  ['proc f(k: Bool = true); step; end; sequencer { f(c) }', 'argument', 'cannot have defaults'],
  ['y := a + 256', 'truncation', '256..511'],
  ['y := c ? s : a + 1', 'truncation', 'does not fit'],
  ['y := (a * 2) + 1', 'truncation', 'does not fit'],
  ['y := -1', 'truncation', '-1 does not fit'],
  ['y := q.abs', 'truncation', '.precision(0)'],
  ['y := (a + b).to(UInt(8))', 'truncation', '0..510'],
  ['wire d: Interval(0..255) = a + 1', 'truncation', 'does not fit'],
  ['reg t: UInt(2) = 4', 'truncation', '4 does not fit'],
  ['y := 300.squeeze(UInt(8))', 'truncation', 'does not fit'],
  ['y := cat(1, a[6..0])', 'type', 'a bare number has none'],
  ['y := ~(a + 1)', 'type', 'accident'],
  ['y := (a + b)[-1]', 'type', 'accident'],
  ['y := ((a + 1) >> 1).reverse', 'type', 'accident'],
  ['y := (a + b) +% a', 'type', 'accident'],
  ['y := (w & ~a)[7..0]', 'type', 'widen first'],
  ['y := a >> s', 'type', 'unsigned'],
  ['y := a * 0.1', 'type', 'to_fix'],
  ['y := a * Math.pi', 'type', 'to_fix'],
  ['y := -7 % 2', 'type', 'mod'],
  ['y := 2 ** a', 'type', '1 << n'],
  ['y := 1 if !a', 'type', 'a != 0'],
  ['y := 1 if a == b"1?"', 'type', 'the pattern has 2 bits'],
  ['y := State.idle', 'type', 'expected a UInt(8)'],
  ['wire t: State = :idle', 'type', 'State.idle'],
  ['y := 1 if a.as(Link) == 0', 'type', 'has 8'],
  ['y := c ? a : v', 'type', 'cannot choose'],
  ['y := (a if c)', 'type', 'no value on some path'],
  ['y := a[b..0]', 'type', 'x[start, count]'],
  ['y := v.select { |x| x > 0 }.size', 'type', 'known at compile time'],
  ['y := 1 while c', 'type', 'sequencer'],
  ['while c; y := 1; end', 'type', 'sequencer'],
  ['wire t: Vec(2, UInt(8)) = v', 'type', 'takes 2 elements'],
  ['reg t: Vec(2, UInt(8)) = 0', 'type', '.zero'],
  ['reg t: UInt(8) = a', 'type', 'must be a constant'],
  ['wire t: Link = {valid: c}', 'type', 'ready'],
  ['wire t: 8', 'type', 'UInt(8)'],
  ['y := a(3)', 'type', 'brackets'],
  ['y := cat([a[3..0], b[3..0]])', 'type', 'cat(*list)'],
  ['domain(clock: c)', 'type', '.as(Clock)'],
  ['y := a[8]', 'index', '8 bits'],
  ['y := v[3]', 'index', '3 elements'],
  ['y := v[0 - 1]', 'index', 'only a literal'],
  ['y := w[20, 4]', 'index', '16 bits'],
  ['y := a / 0', 'divide-by-zero', 'zero'],
  ['y := a.mod(0)', 'divide-by-zero', 'zero'],
  ['y := a << w.pad(32)', 'limit', 'low bits'],
  ['y := a.repeat(9000)[0]', 'limit', '65536'],
  ['y := 2 ** 2 ** 40', 'limit', 'integer-bits'],
  ['y := ([0] * 10 ** 9).size', 'limit', 'list-size'],
  ['mem m: Vec(2 ** 40, UInt(8))', 'limit', 'memory-bits'],
  ['reg t: Vec(2 ** 30, Bool)', 'limit', '`mem`'],
  ['Top.new', 'limit', 'contains itself'],
  ['xs = []; xs << xs; puts xs', 'limit', 'contains itself'],
  ['y = a', 'rebind', 'y := '],
  ['y[0] = c', 'rebind', 'y[0] := '],
  ['Child.new(x: 0).x = 1', 'rebind', ':='],
  ['xs = []; xs << a if c', 'rebind', 'list would change'],
  ['def f(x); return 1 if x; 2; end; y := f(c)', 'rebind', '`return`'],
  ['3.times { |i| break if a[i] }', 'rebind', '`break`'],
  ['sequencer { n = 0; while c; n = n + 1; end }', 'rebind', 'var n'],
  ['n = 0; n += 1 if c', 'rebind', 'wire n'],
  ['n = r; n += 1 if c', 'rebind', 'n := n + ...'],
  ['n = 0; def f = (n += 1); f', 'rebind', 'further out'],
  ['xs = [1]; xs[0] += 1 if c', 'rebind', 'this list'],
  ['r[0], r[1] = c, c', 'rebind', '`[r[0], r[1]] := ...`'],
  ['sequencer { n = 0; for i in 0..3; n += i; end }', 'rebind', 'var n'],
  ['def f(n); (n -= 1; step) while n > 0; end; sequencer { f(3) }', 'rebind', 'var n'],
  ['def f(n); n >>= 1 while n > 0; end; sequencer { f(a) }', 'rebind', 'var n'],
  ['def f; n = 0; loop { n += 1; break if c }; end; sequencer { f }', 'rebind', 'var n'],
  ['def f; n = 0; for i in 0..2; n += [1, 2][i]; end; end; sequencer { f }', 'index', 'index 2'],
  ['y += 1', 'comb-loop', '`seq do'],
  ['sequencer { y += 1 }', 'comb-loop', '`var`'],
  ['a += 1', 'direction', 'an input'],
  ['r *= 3', 'truncation', '*%'],
  ['wire t = 5', 'type', 'bare number'],
  ['wire t = UInt(4)', 'type', '`wire t: UInt(4)`'],
  ['wire t: {x: Bool, y: 3}', 'type', 'each value a type'],
  ['y := (a + b)[1..]', 'type', 'definite width'],
  ['y := a[9..]', 'index', 'index 9'],
  ['y := a[1..nil]', 'type', 'nil'],
  ['y := (1..).sum', 'type', 'no end'],
  ['y := a.is_a?(3)', 'type', 'Integer'],
  ['a + 1', 'unused-value', 'not used'],
  ['a.wrap(UInt(4))', 'unused-value', 'not used'],
  ['Child(4)', 'unused-value', '.new'],
  ['2.times { |i| r[i] <= c }', 'unused-value', 'r[i] := '],
  ['link := link', 'direction', '<>'],
  ['Child.new(x: 0).y := 1', 'direction', 'output of an instance'],
  ['y := Child.new(x: 0).inner', 'direction', 'only its ports'],
  ['t = a + 1; t := 2', 'direction', 'wire t'],
  ['a <> b', 'direction', 'driven already'],
  ['sequencer { t = r; t := 2 }', 'direction', 'var t'],
  ['Child.new', 'undriven', 'child.x'],
  ['wire t: UInt(2); t[0] := c; y := t', 'undriven', 't'],
  ['wire t: Bool; sequencer { t := true }; y := t', 'undriven', 't'],
  ['y := y + 1', 'comb-loop', 'y'],
  ['sequencer { r := 1 }; sequencer { r := 2 }', 'multiple-drivers', '`r`'],
  ['r := 1; sequencer { r := 2 }', 'multiple-drivers', '`r`'],
  ['box = Box.new; 2.times { User(box).new }', 'multiple-drivers', 'one user'],
  ['box = Box.new; box.write { nil }; box.write { nil } if c', 'multiple-drivers', 'one user'],
  ['domain(reset: nil) { reg t: Bool = false }', 'reset', 'init:'],
  ['y := Child.new(z: 0).y', 'unknown-name', 'no port `z`'],
  ['y := Child.new(width: 3).y', 'unknown-name', 'parameter'],
  ['y := link.vaild', 'unknown-name', 'did you mean `valid`'],
  ['wire t: State = State.bussy', 'unknown-name', 'did you mean `busy`'],
  ['y := Mux(c, a, b)', 'unknown-name', '? a : b'],
  ['y := a.asUInt', 'unknown-name', '.unsigned'],
  ['a.times { y := 1 }', 'unknown-name', 'for i in'],
  ['if c; t = a; end; y := t', 'unknown-name', 'ends with its'],
  ['Fifo(Bool, 2).new', 'unknown-name', 'require "std/fifo"'],
  ['y := Child(1, 2).new.y', 'argument', 'takes 0 to 1'],
  ['y := a.clip(UInt(4), round: :up)', 'argument', ':half_up'],
  ['y := delay(a, rest: 0)', 'argument', 'did you mean `reset:`'],
  ['Box.new.write', 'argument', 'needs a block'],
  ['y := a.abs { 1 }', 'argument', 'takes no block'],
  ['wire "a b": Bool', 'argument', 'name'],
  ['rename "../x"', 'argument', 'name'],
  ['wire a: Bool', 'duplicate', '`a`'],
  ['2.times { input t: Bool }', 'duplicate', 'more than once'],
  ['input t: Bool if c', 'misplaced', 'hardware condition'],
  ['step', 'misplaced', 'sequencer'],
  ['expect c', 'misplaced', 'assert'],
  ['var t: Bool', 'misplaced', 'reg'],
  ['t: Bool', 'misplaced', 'wire'],
  ['ensures c', 'misplaced', 'contract'],
  ['module Leak(x); output z: UInt(8) = x; end; Leak(a).new', 'misplaced', 'belongs to Top'],
  ['assert a.width == 9', 'assertion', 'a.width is 8'],
  ['raise("no #{a.width}")', 'raised', 'no 8'],
  ['mem m: Vec(4, Bool) = read_hex("absent.hex")', 'file', 'absent.hex'],
];

test.each(FAULTS)('%s is a %s error', (line, code, words) => {
  const compilation = compileText(`${PRELUDE}  ${line}\nend\n`);
  const errors = compilation.diagnostics.filter(({ severity }) => severity === 'error');
  expect(
    errors.map((error) => error.code),
    messagesOf(compilation, 'error'),
  ).toEqual([code]);
  expect(messagesOf(compilation, 'error').replaceAll(line, '')).toContain(words);
});

test.each([
  ['r += 1 if c; r -= 1 if a == 0', true],
  ['v.each { |x| r += x }', true],
  ['r := 5; r += 1', true],
  ['r += 1; seq { r += 2 }', true],
  ['r[a[1..0]] ^= true; r[b[1..0]] ^= true', true],
  ['mem m: Vec(256, Bool); m[a] ||= c; m[b] &&= c', true],
  ['r += 1 if c && a != 0; r -= 1 if a != 0 && !c', false],
  ['if c then r += 1 elsif a == 0 then r -= 1 end', false],
  ['3.times { |i| r += v[i] if a == i }', false],
  ['r := 0; r += 1 if c', false],
  ['r += 1; r := 0 if c', false],
  ['r[3..0] += 1; r[7..4] += 1', false],
  ['mem m: Vec(2, Bool); m[0] ||= c; m[1] &&= c', false],
  ['seq { r += 1; r += 2 }', false],
  ['sequencer { r += 1; r += 2 }', false],
])('whether %s may lose an update is %s', (line, isLost) => {
  const { diagnostics } = compileText(`${PRELUDE}  ${line}\nend\n`);
  expect(diagnostics.map(({ code }) => code).filter((code) => code !== 'unused')).toEqual(
    isLost ? ['lost-update'] : [],
  );
});

test.each([
  ['def f(x); x ^= a; x; end; y := f(r)', 'read again'],
  ['any = 0; any ||= c', '`false`'],
  ['def f = (r := 1; 9); case a\n  when 5..\n    f\n    y := 1\n  end', '`then`'],
])('%s is ambiguous', (line, words) => {
  expect(messagesOf(compileText(`${PRELUDE}  ${line}\nend\n`))).toMatch(new RegExp(`\\[ambiguous\\][^]*${words}`));
});

test('the lines around the faults are sound', () => {
  expect(messagesOf(compileText(`${PRELUDE}end\n`), 'error')).toBe('');
});
