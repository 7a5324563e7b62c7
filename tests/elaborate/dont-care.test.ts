import { expect, test } from 'vitest';
import { loadYaml } from '../../compiler/backends/yaml/load.js';
import { emit } from '../../compiler/emit.js';
import { prove } from '../../runtime/prover/prove.js';
import { compiled, outcome } from '../lower/source.js';
import { compileText } from '../support/hdl.js';
import { testWith } from '../support/tools.js';

const moduleWith = (body: string) => `bundle Pair
  high: UInt(2)
  low: UInt(2)
end
module Default
  input d: UInt(4) = dont_care
  output q: UInt(4) = d
end
module M
  input e: Bool
  input a: UInt(2)
  output y: UInt(4)
  ${body}
end
`;

/** The body of a module, and `y` while `e` and `a` are zero: with four states, and with two. */
const CASES: [body: string, bits: string, twoState: number][] = [
  ['y := e ? 0 : dont_care', 'xxxx', 0],
  ['y := e ? 5 : dont_care', 'xxxx', 0],
  ['y := e ? a : dont_care', 'xxxx', 0],
  ['y := !e ? a : dont_care', '0000', 0],
  ['y := e ? 1 : (a == 1 ? 0 : dont_care)', 'xxxx', 0],
  ['y := e ? 9 : (a == 1 ? 0 : dont_care)', 'xxxx', 0],
  ['y := !e ? 2 : (a == 1 ? 0 : dont_care)', '0010', 2],
  ['y := case a\n when 1 then 0\n when 2 then 1\n else dont_care\n end', 'xxxx', 0],
  ['y := [dont_care, 0, 1, 0][a]', 'xxxx', 0],
  ['y := [1, dont_care][a]', '0001', 1],
  ['y := [e ? 0 : dont_care, 1][a]', 'xxxx', 0],
  ['def pick(c) = c ? 0 : dont_care\n named = pick(e)\n y := named', 'xxxx', 0],
  ['seq do\n named = e ? 1 : dont_care\n y := named\n end', 'xxxx', 0],
  ['wire p: Pair = e ? {high: 0, low: 1} : {high: dont_care, low: 2}\n y := p.bits', 'xx10', 2],
  ['wire v: Vec(2, UInt(2)) = e ? [0, 1] : dont_care\n y := v.bits', 'xxxx', 0],
  ['wire s: SInt(4) = e ? -1 : dont_care\n y := s.bits', 'xxxx', 0],
  ['wire f: UFixed(2, 2) = e ? 1 : dont_care\n y := f.bits', 'xxxx', 0],
  ['y := (e ? 0 : dont_care).to(UInt(4))', 'xxxx', 0],
  ['y := (e ? 0 : dont_care).to(UInt(2))', '00xx', 0],
  ['y := (e ? 0 : dont_care).wrap(UInt(3))', '0xxx', 0],
  ['y := (e ? 0 : dont_care).clip(UInt(3))', '0xxx', 0],
  ['y := (e ? 0 : dont_care).squeeze(UInt(4))', 'xxxx', 0],
  ['y := (e ? a : dont_care).pad(4)', 'xxxx', 0],
  ['y := (e ? 0 : dont_care) + 1', 'xxxx', 1],
  ['y := (e ? 0 : dont_care) * 3', 'xxxx', 0],
  ['y := (e ? a : dont_care) >> 1', 'xxxx', 0],
  ['y := (e ? 0 : dont_care) ^ a', 'xxxx', 0],
  ['y := (e ? 0 : dont_care) & 6', '0xx0', 0],
  ['y := [a, e ? 0 : dont_care].sum', 'xxxx', 0],
  ['y := (e ? 0 : dont_care) % 16', 'xxxx', 0],
  ['y := (e ? a : dont_care) % 2', '000x', 0],
  ['y := (e ? 0 : dont_care).clamp(0, 15)', 'xxxx', 0],
  ['y := (e ? 0.5 : dont_care).precision(0)', 'xxxx', 0],
  ['y := (e ? 1 : dont_care)[a +% 2]', '000x', 0],
  ['y := (e ? 0 : dont_care) == 5', '000x', 0],
  ['y := [1, 1, 1, 9][e ? 0 : dont_care]', 'x001', 1],
  ['y := delay(e ? 0 : dont_care, reset: 0)', 'xxxx', 0],
  ['y := unsafe_crossing(e ? 0 : dont_care)', 'xxxx', 0],
  ['y := Default.new(d: e ? 0 : dont_care).q', 'xxxx', 0],
  ['y := Default.new.q ^ Default.new.q', 'xxxx', 0],
  ['y := b"1x"', '001x', 2],
  ['reg r: UInt(4), init: b"1x0x"\n y := r', '1x0x', 8],
  ['reg r: UInt(4), init: b"1x0x"\n r := 0 if e\n y := r', '1x0x', 8],
  ['reg r: Pair, init: {high: dont_care, low: 1}\n y := r.bits', 'xx01', 1],
  ['reg r: Pair = {high: 1, low: dont_care}\n y := r.bits', '01xx', 4],
  ['reg r, s: UInt(4) = b"00xx"\n y := r ^ s', '00xx', 0],
  ['mem m: Vec(2, UInt(4)) = [dont_care, 3]\n y := m[0]', 'xxxx', 0],
  ['mem m: Vec(3, UInt(4)) = [dont_care, b"x1z0"]\n y := m[1] | m[2]', 'x1x0', 4],
  ['mem m: Vec(99, UInt(4)) = [b"x1x0", 1]\n m[1] := 3 if e\n y := m[a] | m[2]', 'x1x0', 4],
  ['mem m: Vec(2, Pair) = [{high: 2, low: dont_care}]\n y := m[0].bits', '10xx', 8],
  ['reg r: UInt(4) = 0\n y := r\n sequencer do\n r := e ? 0 : dont_care\n end', 'xxxx', 0],
  [
    'reg r: UInt(4) = 0\n y := r\n sequencer do\n v = if e\n step\n 0\n else\n dont_care\n end\n r := v\n end',
    'xxxx',
    0,
  ],
  ['reg r: UInt(4) = 0\n y := r\n sequencer do\n r := 2 if b"x"\n end', '00x0', 0],
  ['inout p: UInt(4)\n p := e ? 0 : b"1z0z"\n y := p', '1z0z', 8],
];

const bench = (body: string) => `${moduleWith(body)}test "t" do\n dut = M.new\n step 2\n puts dut.y.bin\nend`;

test.each(CASES)('%j is %s with four states, and has zeros for them with two', async (body, bits, twoState) => {
  expect((await outcome(bench(body), { fourState: true })).printed).toEqual([bits]);
  expect((await outcome(bench(body))).printed).toEqual([twoState.toString(2).padStart(4, '0')]);
});

testWith(['z3'], 'a proof finds each unknown bit at both levels, and each known one only at its own', async () => {
  const modules = CASES.map(([body], index) => `module M${index}${moduleWith(body).split('module M')[1]}`);
  const allMatch = (filling: string) => {
    const patterns = CASES.map(([, bits]) => bits.replace(/[xz]/g, (_, place) => filling[place]));
    return `[${patterns.map((pattern, index) => `ys[${index}] == b"${pattern}"`).join(', ')}].all?`;
  };
  const text = `${moduleWith('y := 0')}${modules.join('')}formal "f", depth: 4 do
    ys = [${CASES.map((_, index) => `M${index}.new(e: false, a: 0).y`).join(', ')}]
    if delay(true, 2, reset: false)
      cover ${allMatch('1010')}
      cover ${allMatch('0101')}
      assert ${allMatch('????')}
    end
  end`;
  const { claims } = await prove(compiled(text).proofs[0], { solver: 'z3', pdr: false });
  expect(claims.map(({ verdict }) => verdict.replace('bounded', 'proved'))).toEqual(['reached', 'reached', 'proved']);
});

test('an input whose default is `dont_care` is unknown until the test sets it', async () => {
  const text = `${moduleWith('y := 0')}test "t" do\n dut = Default.new\n puts dut.q\n dut.d := 3\n puts dut.q\nend`;
  expect((await outcome(text, { fourState: true })).printed).toEqual(['x', '3']);
  expect((await outcome(text)).printed).toEqual(['0', '3']);
});

test('unknown first values survive in YAML only where unknowns are kept', async () => {
  const text =
    'module M\n reg r: UInt(2), init: b"1x"\n mem m: Vec(2, UInt(2)) = [1, b"x1"]\n output y: UInt(2) = m[r]\nend';
  const saved = async (fourState: boolean) => (await emit(compiled(text, { fourState }).design!, 'yaml'))[0].text;
  const [{ signals, memories }] = loadYaml({ path: 'm.yaml', text: await saved(true) }).modules;
  expect(signals.find(({ name }) => name === 'r')).toMatchObject({ init: 2n, initUnknown: 1n });
  expect(memories).toMatchObject([{ init: [1n, 1n], initUnknown: [0n, 2n] }]);
  expect(await saved(false)).not.toContain('initUnknown');
});

const warningsOf = (line: string) =>
  compileText(moduleWith(`inout p: UInt(2)\n y := 0\n ${line}`))
    .diagnostics.filter(({ code }) => code !== 'unused')
    .map(({ code, span }) => `${code} ${span!.line}`);

test.each([
  'y := p == b"zz"',
  'y := b"0z" != p',
  'y := a == b"1x"',
  'y := a < b"x1"',
  'y := 1 if p == cat(b"z", e)',
  'released = b"zz"; y := p == released',
  'y := [p, a] == [b"zz", 1]',
  'y := [b"zz", b"00"].include?(p)',
  'case p when b"zz" then y := 1 end',
  'case a when 0, b"1x" then y := 1 end',
  'y := e ? a : b"z"',
  'wire w: UInt(2) = e ? a : b"zz"; p := w',
  'p := ~(e ? a : b"zz")',
])('%j gets a warning', (line) => {
  expect(warningsOf(line)).toEqual(['unknown-bits 15']);
});

test.each(['p := e ? a : b"z"', 'y := a == b"1?"', 'y := e ? a : b"xx"', 'y := (e ? a : b"xx") == 1'])(
  '%j gets no warning',
  (line) => expect(warningsOf(line)).toEqual([]),
);
