import { expect, test } from 'vitest';
import { topOf } from '../../compiler/ir/module.js';
import { forEachStep } from '../../compiler/ir/traverse.js';
import { once } from '../../compiler/source/maps.js';
import { prove } from '../../runtime/prover/prove.js';
import { runTest } from '../../runtime/simulator/run.js';
import { SimulationError, simulate } from '../../runtime/simulator/simulation.js';
import { compileText, passTests, sound } from '../support/hdl.js';
import { Random } from '../support/random.js';
import { LONG, testWith } from '../support/tools.js';

/** The fields that are not zero in one cycle. */
type Cycle = Record<string, number>;

const compile = (text: string) => compileText(`require "std/checkers"\nrequire "std/stream"\n${text}`);

const ruleOf = (source: string) => source.split(' ')[1];

/** A checker on free inputs. `broken` plays cycles from a reset, and gives the first rule to fail and its cycle. */
function watcher(type: string, call: string) {
  const design = once(() => sound(compile(`module Top\ninput bus: ${type}.passive\n${call}\nend`)).design!);
  const simulation = once(() => simulate(design()));
  let before: Cycle = {};
  const set = (cycle: Cycle) => {
    for (const name in { ...before, ...cycle }) simulation().set(`bus.${name}`, cycle[name] ?? 0);
    before = cycle;
  };
  const broken = (cycles: Cycle[]) => {
    set({});
    simulation().reset();
    for (const [at, cycle] of cycles.entries()) {
      set(cycle);
      try {
        simulation().step();
      } catch (error) {
        if (!(error instanceof SimulationError)) throw error;
        expect(error.failure.at).toMatchObject({ file: 'test.hdl', line: 5 });
        return `${ruleOf(error.failure.source!)} in cycle ${at}`;
      }
    }
    return 'none';
  };
  const rules = () => {
    const names = new Set<string>();
    for (const { body } of topOf(design()).processes)
      forEachStep(body, (step) => step.kind === 'check' && step.check === 'assert' && names.add(ruleOf(step.source)));
    return names;
  };
  return { broken, rules };
}

/** Each trace follows an idle cycle, unless its rule is about the reset. A fault shows in its last cycle, and no sooner. */
function testRules(type: string, call: string, faults: [string, ...Cycle[]][], legal: Record<string, Cycle[]>) {
  const { broken, rules } = watcher(type, call);
  const options = type.startsWith('AxiStream') ? {} : LONG;
  test(`each rule of \`${call}\` catches its fault`, options, () => {
    const traces = faults.map(([rule, ...cycles]) => (rule.endsWith('reset') ? cycles : [{}, ...cycles]));
    expect(traces.map(broken)).toEqual(faults.map(([rule], index) => `${rule} in cycle ${traces[index].length - 1}`));
    expect(new Set(faults.map(([rule]) => rule))).toEqual(rules());
  });
  test(`unusual traffic passes \`${call}\``, options, () => {
    for (const [name, cycles] of Object.entries(legal)) expect(broken([{}, ...cycles]), name).toBe('none');
  });
}

const times = (count: number, cycle: Cycle) => Array<Cycle>(count).fill(cycle);

testRules(
  'Stream(UInt(8))',
  'check_stream(bus, max_wait: 2)',
  [
    ['held', { valid: 1 }, {}],
    ['stable', { valid: 1 }, { valid: 1, ready: 1, data: 1 }],
    ['wait', ...times(3, { valid: 1 })],
  ],
  {
    'ready comes and goes, and idle data changes': [{ ready: 1, data: 1 }, { data: 2 }, { valid: 1, ready: 1 }, {}],
    'the longest wait': [...times(2, { valid: 1 }), { valid: 1, ready: 1 }, { valid: 1, data: 3 }],
  },
);

const beat = { tvalid: 1, tkeep: 15 };
testRules(
  'AxiStream(32, id_width: 2, dest_width: 1, user_width: 1, strobes: true)',
  'check_axi_stream(bus, max_wait: 2, packed: true)',
  [
    ['reset', beat],
    ['held', beat, {}],
    ...['tdata', 'tstrb', 'tlast', 'tid', 'tdest', 'tuser'].map((name): [string, Cycle, Cycle] => [
      'stable',
      beat,
      { ...beat, [name]: 1 },
    ]),
    ['strobes', { ...beat, tkeep: 1, tstrb: 2, tlast: 1 }],
    ['packed', { ...beat, tkeep: 7 }],
    ['packed', { ...beat, tkeep: 5, tlast: 1 }],
    ['packed', { ...beat, tkeep: 0, tlast: 1 }],
    ['wait', ...times(3, beat)],
  ],
  {
    'ids interleave, and bytes only mark places': [1, 2, 1].map((tid) => ({ ...beat, tready: 1, tid, tstrb: 6 })),
    'anything goes while idle': [{ tstrb: 15, tlast: 1 }, { tkeep: 5 }],
  },
);

const [setup, access] = [{ psel: 1 }, { psel: 1, penable: 1 }];
testRules(
  'Apb(8, 32)',
  'check_apb(bus, max_wait: 2)',
  [
    ['setup', access],
    ['setup', setup, { ...access, pready: 1 }, access],
    ['access', setup, setup],
    ['access', setup, access, {}],
    ['stable', setup, { ...access, paddr: 4 }],
    ['stable', setup, access, { ...access, pwrite: 1 }],
    ['data_stable', { ...setup, pwrite: 1 }, { ...access, pwrite: 1, pwdata: 1 }],
    ['read_strobes', { ...setup, pstrb: 1 }],
    ['wait', setup, ...times(3, access)],
  ],
  {
    "another subordinate's transfer": [{ pready: 1 }, { penable: 1, pstrb: 3 }],
    'back to back, with pready high throughout': [setup, access, setup, access].map((each) => ({ ...each, pready: 1 })),
    'pwdata changes in a read': [setup, { ...access, pwdata: 1 }],
  },
);

const ask = { cyc: 1, stb: 1 };
testRules(
  'Wishbone(8, 32)',
  'check_wishbone(bus, max_wait: 2)',
  [
    ['reset', { cyc: 1 }],
    ['cycle', { stb: 1 }],
    ['held', ask, { cyc: 1 }],
    ['stable', ask, { ...ask, sel: 1 }],
    ['data_stable', { ...ask, we: 1 }, { ...ask, we: 1, dat_w: 1 }],
    ['unasked', { ...ask, ack: 1 }, { cyc: 1, ack: 1 }],
    ['unasked', { err: 1 }],
    ['one_answer', { ...ask, ack: 1, err: 1 }],
    ['wait', ...times(3, ask)],
  ],
  {
    'a block with a gap': [{ ...ask, ack: 1 }, { ...ask, adr: 4, err: 1 }, { cyc: 1 }, { ...ask, we: 1, ack: 1 }],
    'a transfer is given up': [ask, { ...ask, dat_w: 1 }, {}],
  },
);

const [FIXED, INCR, WRAP] = [0, 1, 2];
const prefixed = (channel: string, fields: Cycle): Cycle =>
  Object.fromEntries(Object.entries(fields).map(([name, value]) => [channel + name, value]));
const taken =
  (channel: string, defaults: Cycle) =>
  (fields: Cycle = {}) =>
    prefixed(channel, { valid: 1, ready: 1, ...defaults, ...fields });

/** The faults that AXI4 and AXI4-Lite share, for a checker that follows two bursts and waits three cycles. */
function sharedFaults(address: Cycle, data: Cycle): [string, ...Cycle[]][] {
  const [aw, ar, w, r, b] = [
    taken('aw', address),
    taken('ar', address),
    taken('w', data),
    taken('r', data),
    taken('b', {}),
  ];
  const [write, stalled] = [{ ...aw(), ...w() }, { ready: 0 }];
  const channels = { aw, w, ar, b, r };
  const first = { aw: [], w: [], ar: [], b: [write], r: [ar()] };
  const changed = { aw: { addr: 4 }, w: { data: 1 }, ar: { prot: 1 }, b: { resp: 2 }, r: { data: 1 } };
  return [
    ...(['aw', 'w', 'ar', 'b', 'r'] as const).flatMap(
      (name): [string, ...Cycle[]][] =>
        [
          [`${name}_held`, ...first[name], channels[name](stalled), {}],
          [`${name}_stable`, ...first[name], channels[name](stalled), channels[name](changed[name])],
          ...(first[name].length > 0
            ? [
                [`${name}_wait`, ...first[name], ...times(4, channels[name](stalled))],
                [`${name}_unasked`, ...first[name], channels[name](), channels[name]()],
                [`${name}_unasked`, { ...first[name][0], ...channels[name]() }],
                [`${name}_exokay`, ...first[name], channels[name]({ resp: 1 })],
              ]
            : [
                [`${name}_reset`, channels[name]()],
                [`${name}_outstanding`, ...times(3, channels[name]())],
              ]),
        ] as [string, ...Cycle[]][],
    ),
    ['b_unasked', w(), b()],
    ['b_early', aw(), { ...w(), ...b() }],
    ['w_strobes', aw({ addr: 1 }), w({ strb: 1 })],
    ['w_strobes', w({ strb: 2 }), aw({ addr: 2, ready: 0 })],
    ['write_wait', ...times(4, { ...aw(stalled), ...w(stalled) })],
    ['write_wait', write, ...times(4, {})],
    ['read_wait', ...times(4, ar(stalled))],
    ['read_wait', ar(), ...times(4, {})],
  ];
}

testRules('Axi4Lite(16, 32)', 'check_axi4_lite(bus, outstanding: 2, max_wait: 3)', sharedFaults({}, {}), {
  'data first, and an address that waits for its data': [
    taken('w', {})({ strb: 12 }),
    ...times(2, { awvalid: 1, awaddr: 2 }),
    taken('aw', {})({ addr: 2 }),
    taken('b', {})({ resp: 3 }),
    ...times(9, { awvalid: 1 }),
  ],
});

const WORDS = { size: 2, burst: INCR };
const [aw, ar] = [taken('aw', WORDS), taken('ar', WORDS)];
const [w, r, b] = [taken('w', { last: 1 }), taken('r', { last: 1 }), taken('b', {})];
const BAD_ADDRESSES: [string, Cycle][] = [
  ['burst', { burst: 3 }],
  ['size', { size: 3 }],
  ['fixed_length', { burst: FIXED, len: 16 }],
  ...[0, 2, 31].map((len): [string, Cycle] => ['wrap_length', { burst: WRAP, len }]),
  ['wrap_aligned', { burst: WRAP, len: 1, addr: 2 }],
  ['boundary', { addr: 0xffc, len: 1 }],
  ['boundary', { addr: 0x1f01, len: 255, size: 0 }],
  ['cache', { cache: 4 }],
  ...[{ len: 2 }, { len: 31 }, { len: 1, addr: 4 }].map((each): [string, Cycle] => ['exclusive', { lock: 1, ...each }]),
];

testRules(
  'Axi4(16, 32, 2)',
  'check_axi4(bus, outstanding: 2, max_wait: 3)',
  [
    ...sharedFaults(WORDS, { last: 1 }),
    ...BAD_ADDRESSES.flatMap(([rule, fields]): [string, Cycle][] => [
      [`aw_${rule}`, aw(fields)],
      [`ar_${rule}`, ar(fields)],
    ]),
    ['w_last', aw({ len: 1 }), w()],
    ['w_last', aw(), w({ last: 0, ready: 0 })],
    ['w_last', w({ last: 0 }), w(), aw()],
    ['w_last', ...times(256, w({ last: 0 }))],
    ['b_unasked', { ...aw({ id: 1 }), ...w() }, b({ id: 2 })],
    ['b_early', { ...aw({ id: 1 }), ...w() }, aw({ id: 2 }), b({ id: 2 })],
    ['r_unasked', ar({ id: 1 }), r()],
    ['r_last', ar({ len: 1 }), r()],
    ['r_last', ar(), ar({ len: 1 }), r({ last: 0 })],
  ],
  {
    'two bursts of data before their addresses': [
      w({ strb: 1 }),
      w({ last: 0 }),
      w(),
      aw({ size: 0 }),
      aw({ len: 1 }),
      b(),
      b(),
    ],
    'responses out of order': [{ ...aw({ id: 1 }), ...w() }, { ...aw({ id: 2 }), ...w() }, b({ id: 2 }), b({ id: 1 })],
    'reads interleave': [
      ar({ id: 1, len: 1 }),
      ar({ id: 2, len: 1 }),
      r({ id: 2, last: 0 }),
      r({ id: 1, last: 0 }),
      r({ id: 2 }),
      { ...ar({ id: 1 }), ...r({ id: 1 }) },
      r({ id: 1 }),
    ],
    'up to a boundary': [ar({ addr: 0xfff }), ar({ addr: 0xc00, len: 255 })],
    'only INCR can cross a boundary': [
      ar({ addr: 0xffc, len: 15, burst: FIXED }),
      ar({ addr: 0xffc, len: 15, burst: WRAP }),
    ],
    'an exclusive pair': [ar({ lock: 1, cache: 15 }), r({ resp: 1 }), { ...aw({ lock: 1 }), ...w() }, b({ resp: 1 })],
    'the longest burst, before its address': [...times(255, w({ last: 0 })), w(), aw({ len: 255 }), b()],
  },
);

/** The lanes of each beat, by the standard's own steps. */
function lanesOf({ addr, len, size, burst }: Cycle, lanes: number) {
  const [bytes, total] = [2 ** size, 2 ** size * (len + 1)];
  const boundary = Math.floor(addr / total) * total;
  let address = addr;
  return Array.from({ length: len + 1 }, () => {
    const aligned = Math.floor(address / bytes) * bytes;
    const mask = 2 ** ((aligned % lanes) + bytes) - 2 ** (address % lanes);
    if (burst !== FIXED) address = aligned + bytes;
    if (burst === WRAP && address >= boundary + total) address = boundary;
    return mask;
  });
}

test.each([1, 8])('on %i lanes, any one stray strobe is caught, whether address or data comes first', LONG, (lanes) => {
  const { broken } = watcher(`Axi4(16, ${lanes * 8}, 0)`, 'check_axi4(bus, outstanding: 4)');
  for (let seed = 0; seed < 200; seed++) {
    const random = new Random(seed);
    const bursts = Array.from({ length: 3 }, () => {
      const [burst, size] = [random.between(0, 2), random.between(0, Math.log2(lanes))];
      const len = [random.between(0, 15), random.between(0, 40), random.pick([1, 3, 7, 15])][burst];
      return { burst, size, len, addr: burst === WRAP ? random.between(0, 63) << size : random.between(0, 999) };
    });
    const data = bursts.flatMap((burst) =>
      lanesOf(burst, lanes).map((strb, at) => w({ strb, last: +(at === burst.len) })),
    );
    const [victim, stray] = [random.pick(data), 1 << random.between(0, lanes - 1)];
    const isFault = (victim.wstrb & stray) === 0;
    victim.wstrb |= stray;
    const streams = [bursts.map((burst) => aw(burst)), data];
    const odds = [random.pick([0.02, 0.1, 0.9]), 0.8];
    const cycles: Cycle[] = [{}];
    while (streams.some((stream) => stream.length > 0))
      cycles.push(Object.assign({}, ...streams.map((stream, index) => random.chance(odds[index]) && stream.shift())));
    expect(broken(cycles).split(' ')[0], `seed ${seed}`).toBe(isFault ? 'w_strobes' : 'none');
  }
});

test('a side can be ignored, and a rule waived', LONG, () => {
  const { broken } = watcher('Wishbone(8, 8)', 'check_wishbone(bus, manager: :ignore, waive: [:unasked])');
  expect(
    broken([
      { stb: 1, ack: 1 },
      { ack: 1, err: 1 },
    ]),
  ).toBe('one_answer in cycle 1');
});

test('a core that answers in the cycle of the address can have that waived', LONG, () => {
  const { broken } = watcher('Axi4(16, 32, 2)', 'check_axi4(bus, outstanding: 2, waive: [:b_unasked, :r_unasked])');
  const atOnce = times(5, { ...aw(), ...w(), ...b(), ...ar(), ...r() });
  expect(broken([{}, ...atOnce, { ...ar({ len: 2 }), ...r({ last: 0 }) }, r()])).toBe('r_last in cycle 7');
});

test.each([
  ['check_apb(bus, manager: :asume)', 'takes :assert, :assume or :ignore'],
  ['check_apb(bus, waive: [:setpu])', 'the rules are setup, access'],
  ['check_wishbone(bus)', 'has no `cyc`'],
])('`%s` is refused', LONG, (call, words) => {
  const { diagnostics } = compile(`module Top\ninput bus: Apb(8, 8).passive\n${call}\nend`);
  expect(diagnostics[0]).toMatchObject({ message: expect.stringContaining(words), span: { line: 5 } });
});

const RESET_AGAIN = 'rst := true\nstep\nrst := false';

/** A test of the steps on a Wishbone that passes through a module, beside a stream whose `tvalid` is given. */
const throughBridge = (tvalid: string, steps: string) =>
  compile(`module Bridge
      input s: Wishbone(8, 8)
      output m: Wishbone(8, 8)
      output out: AxiStream(8)
      reg early: Bool = true
      reg sticky: Bool
      m <> s
      early := false
      sticky := true if s.cyc
      [out.tvalid, out.tdata, out.tkeep, out.tlast] := [${tvalid}, 0, 1, true]
      [out.tid, out.tdest, out.tuser] := [0, 0, 0]
    end
    test "t" do
      dut = Bridge.new
      block = WishboneRegisters({a: read_write(UInt(8))}, address_width: 8, data_width: 8).new
      block.bus <> dut.m
      check_wishbone(dut.m)
      check_axi_stream(dut.out)
      dut.out.tready := true
      ${steps}
    end`);

test('a driver may begin at once after any reset', LONG, async () => {
  await passTests(throughBridge('false', `dut.s.write(0, 5)\n${RESET_AGAIN}\nexpect dut.s.read(0).data == 0`));
  await passTests(
    compile(`test "t" do
      dut = Axi4LiteRegisters({a: read_write(UInt(8))}).new
      check_axi4_lite(dut.bus, outstanding: 2)
      fork { dut.bus.read(0) }
      expect dut.bus.write(0, 5)
      join
    end`),
  );
});

test.each([
  ['resets to true', 'early', 'step', 'AXI-Stream reset'],
  ['has no reset', 'sticky', `${RESET_AGAIN}\ndut.s.read(0)`, 'AXI-Stream reset'],
  ['is raised by hand', 'false', `${RESET_AGAIN}\ndut.s.cyc := true\nstep`, 'Wishbone reset'],
])('a driver that begins at once does not excuse a signal that %s', LONG, async (_, tvalid, steps, rule) => {
  const { tests } = sound(throughBridge(tvalid, `dut.s.write(0, 5)\n${steps}`));
  expect((await runTest(tests[0], {})).failure?.message).toContain(rule);
});

async function failedRules(body: string) {
  const { proofs } = sound(compile(`formal "f", depth: 6 do\n${body}\nend`));
  const { claims, flaw } = await prove(proofs[0], { solver: 'z3' });
  expect(flaw).toBeUndefined();
  return claims.filter(({ passed }) => !passed).map(({ source }) => source);
}

const BLOCK = '({a: read_write(UInt(8))}, address_width: 4).new';
for (const [block, check] of [
  ['Axi4LiteRegisters', 'check_axi4_lite(dut.bus, outstanding: 2, max_wait: 2'],
  ['ApbRegisters', 'check_apb(dut.bus, max_wait: 0'],
  ['WishboneRegisters', 'check_wishbone(dut.bus, max_wait: 1'],
]) {
  testWith(['z3'], `${block} keeps the protocol for any manager that does`, async () => {
    expect(await failedRules(`dut = ${block}${BLOCK}\n${check}, manager: :assume)\ncover dut.a == 5`)).toEqual([]);
  });
}

testWith(
  ['z3'],
  "an assumed manager hides none of a subordinate's faults, and leaves unusual traffic possible",
  async () => {
    const failed = await failedRules(`input bus: Axi4(13, 16, 1).passive
    check_axi4(bus, manager: :assume, outstanding: 2)
    cover bus.bvalid && past(bus.awvalid && bus.awready && bus.awburst == AXI_WRAP && !bus.wvalid)
    cover bus.awvalid && bus.awburst == 3`);
    const rules = [
      'b_held',
      'b_stable',
      'r_held',
      'r_stable',
      'b_unasked',
      'b_exokay',
      'b_early',
      'r_unasked',
      'r_exokay',
      'r_last',
    ];
    expect(failed).toEqual([...rules.map((rule) => `AXI4 ${rule}`), 'bus.awvalid && bus.awburst == 3']);
  },
);
