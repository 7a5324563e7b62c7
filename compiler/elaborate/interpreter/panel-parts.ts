// `annotate ports, :kind, ...`. A part is named by a second argument, and not by a key, since every key is the user's.
import type { Annotation } from '../../ir/design.js';
import { spellPath } from '../../ir/names.js';
import { addPanelPart, drivenBy, panelPartsOf } from '../../ir/panel-parts.js';
import type { PanelPart, PortBit, ScanTiming } from '../../ir/panel-parts.js';
import { closestName } from '../../source/suggest.js';
import type { Call } from '../builtins/call.js';
import { directionOf } from '../hardware/nets.js';
import type { Net } from '../hardware/nets.js';
import { counted } from '../reporting/wording.js';
import { knownInteger } from '../values/scalars.js';
import { is } from '../values/value.js';
import type { Scalar, Value } from '../values/value.js';

type Which = number | string;

interface NetBit {
  readonly net: Net;
  readonly bit: number;
}

interface Kind {
  readonly keys: readonly string[];
  readonly example: string;
  readonly read: (reader: PartReader) => PanelPart | PanelPart[];
}

const KINDS: Record<PanelPart['kind'], Kind> = {
  button: { keys: ['active'], example: 'annotate start, :button', read: buttons },
  seven_segment: {
    keys: ['select', 'active', 'select_active'],
    example: 'annotate segments, :seven_segment, select: enable',
    read: digits,
  },
  terminal: {
    keys: ['rx', 'clocks_per_bit', 'clock', 'baud', 'echo', 'enter'],
    example: 'annotate tx, :terminal, rx: rx, clocks_per_bit: 104',
    read: terminal,
  },
  vga: {
    keys: ['hsync', 'vsync', 'line', 'frame'],
    example: 'annotate [red, green, blue], :vga, hsync: hsync_n, vsync: vsync_n',
    read: screen,
  },
};

const VGA_TIMING = {
  line: { visible: 640, front: 16, sync: 96, back: 48 },
  frame: { visible: 480, front: 10, sync: 2, back: 33 },
};

const MAX_BUTTONS = 128;
const MAX_DIGITS = 64;
const MAX_CHANNEL_BITS = 16;
const MAX_SCAN = 4096;
const MAX_RATE = 2 ** 31;

export function annotatePanel(call: Call): void {
  const name = call.get(1);
  const names = Object.keys(KINDS);
  if (!is(name, 'symbol') || !names.includes(name.name)) {
    const closest = is(name, 'symbol') && closestName(name.name, names);
    const all = names.map((each) => `\`:${each}\``).join(', ');
    const hint = closest ? `did you mean \`:${closest}\`?` : `write one of ${all}, or \`key: value\` to attach data`;
    return call.reporter.fail(call.spanOf(1), 'argument', 'this is not a part of a panel', { hint });
  }
  const kind = KINDS[name.name as PanelPart['kind']];
  call.check(2, 2, kind.keys);
  const { annotations } = call.site.module('a part of a panel');
  const reader = new PartReader(call, kind.example);
  for (const part of [kind.read(reader)].flat()) add(call, annotations, part);
}

function add(call: Call, annotations: Annotation[], part: PanelPart): void {
  const input = drivenBy(part);
  const others = panelPartsOf({ annotations });
  call.budget.work(others.length);
  if (input && others.map(drivenBy).some((other) => other?.port === input.port && other.bit === input.bit)) {
    const hint = 'remove one of the two annotations';
    call.reporter.fail(call.span, 'argument', `another part of the panel drives \`${input.port}\``, { hint });
  }
  addPanelPart(annotations, part);
}

function buttons(reader: PartReader): PanelPart[] {
  const inputs = reader.groups(0, 'input').flat();
  if (inputs.length > MAX_BUTTONS) reader.fail(0, `each bit is a button, and these are more than ${MAX_BUTTONS}`);
  return inputs.map((input) => ({ kind: 'button', input, isActiveLow: reader.isLow('active') }));
}

function digits(reader: PartReader): PanelPart {
  const groups = reader.groups(0);
  const isOneDigit = groups.every((group) => group.length === 1);
  const patterns = isOneDigit ? [groups.flat()] : groups;
  const wrong = patterns.find(({ length }) => length !== 7 && length !== 8);
  if (wrong) reader.fail(0, `a digit has 7 segments, or 8 with its point, but this has ${wrong.length}`);
  const selects = reader.call.has('select') ? reader.groups('select').flat() : undefined;
  if (selects && patterns.length > 1) reader.fail(0, 'with `select:`, all digits share one set of segments');
  const all =
    selects?.map((select) => ({ segments: patterns[0], select })) ?? patterns.map((segments) => ({ segments }));
  if (all.length < 1 || all.length > MAX_DIGITS)
    reader.fail(selects ? 'select' : 0, `a display has 1 to ${MAX_DIGITS} digits, but this has ${all.length}`);
  const isActiveLow = reader.isLow('active');
  const isSelectActiveLow = reader.call.has('select_active') ? reader.isLow('select_active') : isActiveLow;
  return { kind: 'seven_segment', digits: all, isActiveLow, isSelectActiveLow };
}

function terminal(reader: PartReader): PanelPart {
  const { call } = reader;
  const tx = reader.bit(0, 'output');
  if (call.has('baud') === call.has('clocks_per_bit'))
    reader.fail(1, 'a terminal needs either `clocks_per_bit:` or `baud:`');
  if (call.has('baud') && call.has('clock')) reader.fail('clock', '`clock:` goes with `clocks_per_bit:`');
  if (call.has('echo') && typeof call.get('echo') !== 'boolean') call.refuse('echo', '`true` or `false`');
  return {
    kind: 'terminal',
    tx,
    rx: call.has('rx') ? reader.bit('rx', 'input') : undefined,
    clocksPerBit: reader.rate('clocks_per_bit'),
    clock: call.has('clock') ? reader.bit('clock', 'input') : undefined,
    baud: reader.rate('baud'),
    echo: call.get('echo') === true,
    enter: call.has('enter') ? call.string('enter') : '\n',
  };
}

function screen(reader: PartReader): PanelPart {
  const groups = reader.groups(0);
  const channels = groups.length === 1 ? [groups[0], groups[0], groups[0]] : groups;
  if (channels.length !== 3)
    reader.fail(0, `a screen takes red, green and blue, or one grey level, but this is ${groups.length} signals`);
  if (channels.some(({ length }) => length > MAX_CHANNEL_BITS))
    reader.fail(0, `a colour has at most ${MAX_CHANNEL_BITS} bits`);
  const [hsync, vsync] = ['hsync', 'vsync'].map((key) => reader.bit(key, 'output'));
  return { kind: 'vga', channels, hsync, vsync, line: reader.timing('line'), frame: reader.timing('frame') };
}

/** Reads the arguments of one part. */
class PartReader {
  constructor(
    readonly call: Call,
    private readonly example: string,
  ) {}

  fail(which: Which, message: string, hint = `write it as in \`${this.example}\``): never {
    return this.call.reporter.fail(this.call.spanOf(which), 'argument', message, { hint });
  }

  /** The bits of each leaf of an argument. */
  groups(which: Which, direction: 'input' | 'output' = 'output'): PortBit[][] {
    if (!this.call.has(which)) this.fail(1, `this part needs \`${which}:\``);
    return this.leaves(which, this.call.get(which)).map((leaf) => {
      this.call.budget.work(leaf.type.width);
      const bits = netBitsOf(leaf) ?? this.refuseInner(which);
      return bits.map((bit) => this.portBit(which, bit, direction));
    });
  }

  bit(which: Which, direction: 'input' | 'output'): PortBit {
    const bits = this.groups(which, direction).flat();
    if (bits.length !== 1) this.fail(which, `expected one bit, but this is ${counted(bits.length, 'bit')}`);
    return bits[0];
  }

  isLow(key: string): boolean {
    return this.call.choice(key, ['high', 'low'], 'high') === 'low';
  }

  rate(key: string): number | undefined {
    if (!this.call.has(key)) return undefined;
    const rate = this.call.integer(key);
    if (rate < 1 || rate > MAX_RATE) this.fail(key, `\`${key}:\` must be from 1 to ${MAX_RATE}, but is ${rate}`);
    return Number(rate);
  }

  timing(key: keyof typeof VGA_TIMING): ScanTiming {
    if (!this.call.has(key)) return VGA_TIMING[key];
    const record = this.call.get(key);
    const usual = Object.entries(VGA_TIMING[key]);
    const hint = `write it as in \`${key}: {${usual.map((entry) => entry.join(': ')).join(', ')}}\``;
    const [visible, front, sync, back] = usual.map(([name]) => {
      const count = is(record, 'record') ? knownInteger(record.entries.get(name)) : undefined;
      const least = name === 'visible' || name === 'sync' ? 1 : 0;
      if (count !== undefined && count >= least && count <= MAX_SCAN) return Number(count);
      return this.fail(key, `\`${key}:\` needs \`${name}:\`, an integer from ${least} to ${MAX_SCAN}`, hint);
    });
    // The screen tells the pulse from the rest by its length.
    if (sync >= visible + front + back) this.fail(key, `the sync pulse must be shorter than half a ${key}`, hint);
    return { visible, front, sync, back };
  }

  private leaves(which: Which, value: Value): Scalar[] {
    if (is(value, 'aggregate') || is(value, 'list')) return value.items.flatMap((item) => this.leaves(which, item));
    return is(value, 'scalar') ? [value] : this.refuseInner(which);
  }

  private portBit(which: Which, { net, bit }: NetBit, direction: 'input' | 'output'): PortBit {
    const actual = directionOf(net);
    if (!actual || !net.naming || net.owner !== this.call.site.builder) return this.refuseInner(which);
    const port = spellPath([net.naming.root.wanted, ...net.naming.suffix]);
    // The level of a pin can be read as an output can.
    if ((actual === 'input') !== (direction === 'input'))
      this.fail(which, `expected an ${direction}, but \`${port}\` is an ${actual}`);
    return { port, bit };
  }

  private refuseInner(which: Which): never {
    const hint =
      'name an `input` or `output` of this module, or bits of one. To show another signal, give it an `output`';
    return this.fail(which, 'a part of a panel is wired to ports, and this is none', hint);
  }
}

/** Nothing if the bits are computed. */
function netBitsOf({ place, type }: Scalar): NetBit[] | undefined {
  switch (place?.kind) {
    case 'net':
      return Array.from({ length: type.width }, (_, offset) => ({ net: place.net, bit: place.low + offset }));
    case 'named':
      return place.base && netBitsOf(place.base);
    case 'window':
      return netBitsOf(place.base)?.slice(place.low, place.low + type.width);
    case 'concat': {
      const parts = place.parts.toReversed().map(netBitsOf);
      return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
    }
    default:
      return undefined;
  }
}
