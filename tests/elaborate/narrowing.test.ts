import { describe, expect, test } from 'vitest';
import { simulate } from '../../runtime/simulator/simulation.js';
import { compileText, messagesOf, sound } from '../support/hdl.js';
import { Random } from '../support/random.js';
import { testSeeds } from '../support/seeds.js';
import { RandomConditions, SETTINGS } from './random-conditions.js';
import type { Setting } from './random-conditions.js';

/** Connects each value to a target of its true range, and to two that lack an end of it. Counts the first that fit. */
function tryProgram(seed: number, setting: Setting) {
  const program = new RandomConditions(new Random(`${setting} ${seed}`), setting);
  const declarations: string[] = [];
  // No more than 50 errors are reported.
  const probes = program.probes.filter(({ seen }) => seen.size > 0).slice(0, 16);
  for (const [index, probe] of probes.entries()) {
    const [low, high] = [Math.min(...probe.seen), Math.max(...probe.seen)];
    const ranges = { exact: [low, high], short_below: [low + 0.5, 999], short_above: [-999, high - 0.5] };
    for (const [kind, [from, to]] of Object.entries(ranges)) {
      probe.targets.push(`${kind}${index}`);
      declarations.push(`${kind}${index}: Interval(${from}..${to}, frac: 1)`);
    }
  }
  const lines = program.source(declarations);
  const errors = compileText(lines.join('\n')).diagnostics.filter(({ severity }) => severity === 'error');
  expect(errors.filter(({ code }) => code !== 'truncation')).toEqual([]);
  const refused = new Set(errors.map(({ message }) => /fit in `(\w+)`/.exec(message)![1]));
  const accepted = program.probes.flatMap(({ targets }) => targets).filter((target) => !refused.has(target));
  expect(
    accepted.filter((target) => target.startsWith('short')),
    lines.join('\n'),
  ).toEqual([]);
  return { accepted: accepted.length, tried: declarations.length / 3 };
}

describe.each(SETTINGS)('in a %s', (setting) => {
  testSeeds('what is accepted always fits, and most that fits is accepted', { quick: 1, all: 15 }, (seeds) => {
    const counts = seeds.map((seed) => tryProgram(seed, setting));
    const total = (key: 'accepted' | 'tried') => counts.reduce((sum, count) => sum + count[key], 0);
    expect(total('accepted') / total('tried')).toBeGreaterThan(0.5);
  });
});

const inModule = (lines: string) => `
  require "std/fifo"
  Digit = Interval(0..9)
  bundle Pair
    count: Digit
    flag: Bool
  end
  module Inner
    input x: Digit
    output y: Digit = x
  end
  def bump(x) = x == 9 ? 0 : x + 1
  proc take(x: Digit) -> Digit
    return 0 if x == 9
    x + 1
  end
  module Top
    input go: Bool
    input d, e: Digit
    input w: UInt(8)
    input s: SInt(8)
    input i: UInt(2)
    input pair: Pair
    output y: Digit = 0
    output small: UInt(4) = 0
    reg n: Digit = 0
    reg die: Interval(1..6) = 1
    reg unset: Interval(1..6)
    reg v: Vec(4, Digit) = [0] * 4
    mem m: Vec(4, Digit)
    ${lines}
  end`;

const errorsOf = (lines: string) =>
  compileText(inModule(lines), { top: 'Top' }).diagnostics.filter(({ code }) => code !== 'unused');

test.each([
  'n := n + 1 if n < 9',
  'n := n == 9 ? 0 : n + 1',
  'n := n + 1 unless n == Digit.max',
  'n := n - 1 if go && !n.zero?',
  'n := n + 1 if n + 1 < 10',
  'n := n + d if n + d <= 9',
  'n := n + 1 if n < d',
  'y := d > e ? d - e : e - d',
  'total = d + e; y := total > 9 ? total - 10 : total',
  'last = n == 9; if last then n := 0 elsif go then n := n + 1 end',
  'if n == 9 || go then n := 0 else n := n + 1 end',
  'case n when 9 then n := 0 else n := n + 1 end',
  'y := case w when 48..57 then w - 48 when b"0000_0???" then w else dont_care end',
  'y := w - 48 if w.between?(48, 57)',
  'y := w if [1, 3, 9].include?(w)',
  'small := w if w[7..4] == 0',
  'small := s if s >= 0 && s < 16',
  'y := d > 9 ? d - 10 : d',
  'wide = i.to(UInt(8)); small := wide if wide < 16',
  'y := m[i + 1] if i < 3',
  'sum = w +% s.bits; y := 1 if sum != w + s.bits',
  'wire sum: UInt(8) = w + s.bits; y := 1 if w + s.bits == sum',
  'die := die == 1 ? 6 : die - 1',
  'unset := unset == 6 ? 1 : unset + 1',
  'v[i] := v[i] == 9 ? 0 : v[i] + 1',
  'm[i] := bump(m[i])',
  'y := bump(pair.count)',
  'wire p: Pair = w[4..0].as(Pair); y := bump(p.count)',
  'sequencer do k = die; step; die := k == 1 ? 6 : k - 1 end',
  'y := 12.times.reduce(d) { |x, _| x < 9 ? x + 1 : 9 }',
  'y := bump(n).to(Digit)',
  'y := Inner.new(x: bump(n)).y',
  'inner = Inner.new(x: 0); inner.x := w if w < 10',
  'wire p: Pair = pair; p := {count: w, flag: go} if w < 10',
  'seq do n := d; n := n + 1 if n < 9 end',
  'f = Fifo(Digit, 2).new; f.write(w) { } if w < 10; f.read { }',
  'sequencer do if n == 9 then n := 0 else n := n + 1 end end',
  'sequencer do n := case n when 9 then 0 else n + 1 end end',
  'sequencer do while n < 9; step; n := n + 1; end end',
  'sequencer do loop do break if n == 9; n := n + 1 end end',
  'sequencer do k = w; if k < 10 then step; y := take(k) end end',
  'sequencer do for j in 0..20; y := j if j < 10; end end',
  'ok = w < 10; sequencer do y := w if ok end',
  'f = Fifo(Digit, 2).new; f.read { }; sequencer do while n < 9; f.write(n); n := n + 1; end end',
  'output full = n == 9; n += 1 unless full',
  'output full: Bool; full := n == 9; output more = go && !full; n := more ? n + 1 : 0',
  'wire total = d + e; y := total - 10 if total > 9',
  'wire ok = w < 10; wire other = go; y := w if ok && other; other := false if i == 0',
  'wire ok = w < 10; seq do y := w if ok end',
  'wire ok = w < 10; sequencer do y := w if ok end',
  'n += 1 if n < d; n -= 1 if n > d',
  'n += 1 if w < 3 && n < 9; n -= 1 if w > 7 && n > 0',
  'case w when b"1111 k:4" then k >>= 1; y := k end',
  'small := w[3..0] if w == b"1111 small:4"',
  'wire p: Pair = 0b10011.as(Pair); assert 0b10011.as(Pair) == {count: 9, flag: true} && 15.as(SInt(4)) == -1',
])('fits: %s', (lines) => expect(errorsOf(lines)).toEqual([]));

test.each([
  'n := n + 1 if n <= 9',
  'n := n + 1 if n != 8',
  'n := n + 1 if n != d',
  'n := n + 1 if n < 9 || go',
  'n := n + 1; n := 0 if n == 9',
  'wire ok: Bool = w < 10; ok := true if go; y := w if ok',
  'wire full: Bool = false; full[go] := n == 9; n := n + 1 unless full',
  'unset := unset == 1 ? 6 : unset - 1',
  'late = delay(die); die := late == 1 ? 6 : late - 1',
  'pick = [die, die, die][i]; die := pick == 1 ? 6 : pick - 1',
  'y := d > 9 ? d + 1 : d',
  'y := d + 1 if d.bits > 9',
  'y := delay(w) if w < 10',
  'y := delay(w.to(Digit)) if w < 10',
  'y := Inner.new(x: w).y if w < 10',
  'if w < 10 then wire inside: Digit; inside := w; y := delay(inside) end',
  'v[i] := v[0] + 1 if v[i] < 9',
  'small := i.to(UInt(8)) if go',
  'seq do if n < 9 then n := d; n := n + 1 end end',
  'sequencer do if n < 9 then n := n + 1; n := n + 1 end end',
  'sequencer do if w < 10 then step; y := w end end',
  'sequencer do if w < 10 then take(0); y := w end end',
  'sequencer do if n < 9 then loop do n := n + 1 end end end',
  'sequencer do y := Inner.new(x: w).y if w < 10 end',
  'last = n == 9; sequencer do n := d; n := n + 1 unless last end',
  'proc inner(); y := w; end; sequencer do inner if w < 10 end',
  'f = Fifo(Digit, 2).new; f.read { }; sequencer do f.write(w) if w < 10 end',
  'wire ok = w < 10; y := w if ok; ok := true if go',
  'wire ok = w < 10; wire both = ok && go; y := w if both; ok := true if s < 0',
  'wire ok = w < 10; y := w if ok; sequencer do ok := true end',
  'wire ok = w < 10; seq do y := w if ok; ok := true end',
  'wire k: UInt(8) = d; k[7] := go; y := k',
  'wire ok = n < 9; seq do n := d; n += 1 if ok end',
  'wire ok = n < 9; sequencer do n := d; n += 1 if ok end',
  'wire ok = w < 10; sequencer do if ok then step; y := w end end',
  'sequencer do wire ok: Bool = n < 9; n := d; n += 1 if ok end',
])('does not fit: %s', (lines) => expect(errorsOf(lines).map(({ code }) => code)).toEqual(['truncation']));

test.each([
  ['y := Inner.new(x: w).y if w < 10', 'is not gated'],
  ['sequencer do y := w.to(Digit) if w < 10 end', 'is not gated'],
  ['unset := unset == 1 ? 6 : unset - 1', '`unset` starts at zero'],
  ['sequencer do if w < 10 then step; y := w end end', '`w` may have changed'],
  ['y := 1 if w + 1 == s.bits', 'write `+%`'],
  ['y := case w when b"1 k:7" then k[2..0] when b"01 j:6", b"00 k:6" then k[2..0] end', 'has no `k`'],
  ['case w when b"1111 small:4" then small := small end', '`self.small`'],
  ['case w when b"1111 n:4" then n += 1 end', '`self.n`'],
  ['y := d if w == b"1111 d:4"', 'only in the arm of a `when`'],
  ['n += 1 if n <= d && n < 9; n -= 1 if n >= d && n > 0', 'overrides an earlier change'],
  ['entry = v[i]; y := entry; entry += 1', 'write `entry := entry + ...`'],
  ['wire p: Pair = 32.as(Pair)', 'needs a width'],
  ['enum E; a; b; end; y := (E.b..E.a).size', 'does not go round'],
  ['enum E; a; b; end; y := E.a < 1', 'compare with a member'],
  ['input reset: Bool', '`domain(reset: reset)`'],
  ['input aresetn: Bool', '`domain(reset: aresetn, active: :low)`'],
  ['input clock: Clock', '`domain(clock: clock)`'],
])('the message for `%s` says %s', (lines, text) => {
  expect(messagesOf(compileText(inModule(lines), { top: 'Top' }))).toContain(text);
});

test('a thread may run after its condition has ceased to hold', () => {
  const source = 'test "it" do var n: Interval(0..9); if n < 9 then fork do n := n + 1 end end; n := 9 end';
  expect(messagesOf(compileText(source))).toContain('error[truncation]');
});

test('a `delay` in a `seq` block never sees a value outside its condition', () => {
  const lines = 'wire x: Digit = 0; seq do if w < 10 then x := w; late = delay(x); small := late end end';
  const simulation = simulate(sound(compileText(inModule(lines), { top: 'Top' })).design!);
  simulation.set('w', 15n);
  simulation.step();
  simulation.set('w', 3n);
  expect(simulation.get('small')).toBe(0);
});

test.each([
  ['y := case i\nwhen 0 then d\nwhen 1 then d + 3\nelse 0\nend', 'd + 3', 'its range is 3..12'],
  ['small := case i\nwhen 0 then small + 1\nwhen 1 then 16\nelse 0\nend', '16', 'this is the arm'],
  ['y := if w < 5 then w elsif w < 12 then w + 0 else 0 end', 'w + 0', 'its range is 5..11'],
  ['sequencer do x = if go then 1 elsif w < 12 then w + 0 else 0 end; y := x end', 'w + 0', 'its range is 0..11'],
])('the arm that does not fit is named: %s', (lines, arm, label) => {
  const { span, text } = errorsOf(lines)[0].related![0];
  expect([inModule(lines).slice(span.start, span.end), text]).toEqual([arm, label]);
});
