import type { Bits } from '../../waveform/page/data.js';
import { formatBits } from '../../waveform/page/radix.js';
import { element } from '../../waveform/page/viewer/dom.js';
import { MAX_SEPARATE_BITS } from '../data.js';
import type { Order, PanelData, Port, Report } from '../data.js';
import { parseDrive, parseNumber } from '../entry.js';

/** Wider values are in hexadecimal, since decimal digits take long to find. */
const MAX_DECIMAL_WIDTH = 1024;
const MAX_SHOWN_DIGITS = 1100;
const PORTS_AT_ONCE = 100;

/** A row for each port: switches and fields for an input, lamps and a number for an output. */
export class Ports {
  private readonly values = new Map<number, Bits>();
  private readonly listeners = new Map<number, ((bits: Bits) => void)[]>();
  private glow: Report['glow'] = new Map();
  private readonly enums: readonly ReadonlyMap<Bits, string>[];

  constructor(
    private readonly data: PanelData,
    private readonly send: (order: Order) => void,
  ) {
    this.enums = data.enums.map((members) => new Map(members));
  }

  /** The rows of some ports, if there are any. Those of a long list are made on demand. */
  list(wanted: (port: Port) => boolean): HTMLElement[] {
    const left = this.data.ports.flatMap((port, position) => (!port.isHidden && wanted(port) ? position : []));
    if (left.length === 0) return [];
    const rows = element('div', { className: 'ports' });
    const extend = (): void => {
      rows.append(...left.splice(0, PORTS_AT_ONCE).flatMap((position) => this.row(position)));
      Object.assign(more, { textContent: `Show more (${left.length} left)`, hidden: left.length === 0 });
    };
    const more = element('button', { onclick: extend });
    extend();
    return [rows, more];
  }

  show({ values, glow }: Pick<Report, 'values' | 'glow'>): void {
    const changed = new Set([...values.keys(), ...glow.keys(), ...this.glow.keys()]);
    this.glow = glow;
    for (const [position, bits] of values) this.values.set(position, bits);
    for (const position of changed)
      this.listeners.get(position)?.forEach((listener) => listener(this.bitsOf(position)));
  }

  private bitsOf(position: number): Bits {
    return this.values.get(position) ?? '0';
  }

  private follow(position: number, listener: (bits: Bits) => void): void {
    this.listeners.set(position, [...(this.listeners.get(position) ?? []), listener]);
    listener(this.bitsOf(position));
  }

  private set(position: number, bits: bigint): void {
    this.send({ kind: 'set', values: [[position, bits]] });
    // A second click may come before the report does.
    this.show({ values: new Map([[position, bits.toString(16)]]), glow: this.glow });
  }

  private row(position: number): HTMLElement[] {
    const port = this.data.ports[position];
    const shown = port.isInput ? this.input(position, port) : this.output(position, port);
    const controls = element('div', { className: 'port' }, ...shown, ...(port.pin ? this.pin(port, port.pin) : []));
    return [element('code', {}, port.name), controls];
  }

  private text(port: Port, bits: Bits): string {
    return formatBits(bits, port, port.width > MAX_DECIMAL_WIDTH ? 'hex' : 'auto', this.enums[port.enum ?? -1]);
  }

  /** One element for each bit of a narrow number, the highest first. */
  private eachBit(
    position: number,
    make: (bit: number) => HTMLElement,
    update: (made: HTMLElement, level: number) => void,
  ): HTMLElement[] {
    const port = this.data.ports[position];
    if (port.width > MAX_SEPARATE_BITS || port.enum !== undefined) return [];
    const all = Array.from({ length: port.width }, (_, bit) => make(bit));
    this.follow(position, (bits) => {
      const glow = this.glow.get(position);
      all.forEach((made, bit) => update(made, glow?.[bit] ?? (parseInt(bits, 16) >>> bit) & 1));
    });
    return [element('span', { className: 'bits' }, ...all.toReversed())];
  }

  private output(position: number, port: Port): HTMLElement[] {
    // An `output` announces each change by default, which a running design would never let end.
    const number = element('output', { ariaLabel: port.name, ariaLive: 'off' });
    this.follow(position, (bits) => {
      const text = this.text(port, bits);
      number.value = text.length > MAX_SHOWN_DIGITS ? `0x…${text.slice(-MAX_SHOWN_DIGITS)}` : text;
      if (text.startsWith('0x') && port.width <= MAX_DECIMAL_WIDTH) number.title = formatBits(bits, port, 'unsigned');
    });
    const light = (made: HTMLElement, level: number): void =>
      made.style.setProperty('--glow', `${Math.round(100 * level)}%`);
    const lamp = (): HTMLElement => element('i', { className: 'lamp' });
    return [...this.eachBit(position, lamp, light), number];
  }

  private input(position: number, port: Port): HTMLElement[] {
    if (port.enum !== undefined) return [this.members(position, port)];
    const toggle = (bit: number): HTMLElement => {
      const ariaLabel = port.width > 1 ? `${port.name}[${bit}]` : port.name;
      const onclick = (): void => this.set(position, BigInt(`0x${this.bitsOf(position)}`) ^ (1n << BigInt(bit)));
      // The keyboard reaches a wider input through its field.
      const style = port.width > 1 ? { className: 'dip', tabIndex: -1, title: ariaLabel } : { className: 'switch' };
      return element('button', { role: 'switch', ariaLabel, onclick, ...style });
    };
    const switches = this.eachBit(position, toggle, (made, level) =>
      made.setAttribute('aria-checked', String(level === 1)),
    );
    if (port.width === 1) return switches;
    const [field, problem] = checkedField(
      port.name,
      port.width,
      (text) => parseNumber(text, port),
      (bits) => this.set(position, bits),
    );
    field.addEventListener('keydown', (event) => {
      const change = { ArrowUp: 1n, ArrowDown: -1n }[event.key];
      if (!change) return;
      event.preventDefault();
      this.set(position, BigInt.asUintN(port.width, BigInt(`0x${this.bitsOf(position)}`) + change));
    });
    let known: Bits | undefined;
    this.follow(position, (bits) => {
      // The report of a value that was just set must not undo what is being typed.
      if (bits !== known) [field.value, field.ariaInvalid, problem.textContent] = [this.text(port, bits), null, ''];
      known = bits;
    });
    return [...switches, field, problem];
  }

  private members(position: number, port: Port): HTMLElement {
    const options = this.data.enums[port.enum!].map(([bits, name]) => element('option', { value: bits }, name));
    const list = element('select', {
      ariaLabel: port.name,
      onchange: () => this.set(position, BigInt(`0x${list.value}`)),
    });
    // An input starts at zero, which an enum may have no member for.
    if (!this.enums[port.enum!].has('0'))
      list.append(element('option', { value: '0', disabled: true }, '0 (no member)'));
    for (const option of options) list.append(option);
    this.follow(position, (bits) => {
      list.value = bits;
    });
    return list;
  }

  private pin({ name, width }: Port, pin: NonNullable<Port['pin']>): HTMLElement[] {
    const driven = element('small');
    this.follow(pin.driven, (bits) => {
      const isWhole = BigInt(`0x${bits}`) === (1n << BigInt(width)) - 1n;
      const mask = width > MAX_SEPARATE_BITS ? `0x${bits}` : `0b${parseInt(bits, 16).toString(2).padStart(width, '0')}`;
      const which = isWhole ? '' : `, under the mask ${mask}`;
      driven.textContent = bits === '0' ? 'not driven by the design' : `driven by the design${which}`;
    });
    const [field, problem] = checkedField(
      `drive ${name}`,
      width,
      (text) => parseDrive(text, width),
      ({ value, enable }) =>
        this.send({
          kind: 'set',
          values: [
            [pin.value, value],
            [pin.enable, enable],
          ],
        }),
    );
    field.value = 'z';
    return [element('label', {}, 'drive ', field), driven, problem];
  }
}

/** A field, and the place where it says what is wrong with its text. */
function checkedField<Value extends bigint | object>(
  ariaLabel: string,
  width: number,
  parse: (text: string) => Value | string,
  accept: (value: Value) => void,
): [HTMLInputElement, HTMLElement] {
  const problem = element('small', { className: 'problem', role: 'alert' });
  const field = element('input', {
    ariaLabel,
    spellcheck: false,
    autocomplete: 'off',
    size: Math.min(36, 8 + (width >>> 2)),
  });
  field.onchange = () => {
    const parsed = parse(field.value);
    const isWrong = typeof parsed === 'string';
    problem.textContent = isWrong ? parsed : '';
    field.ariaInvalid = String(isWrong);
    if (!isWrong) accept(parsed);
  };
  return [field, problem];
}
