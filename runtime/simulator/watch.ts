import { limbCount } from '../../compiler/backends/software/program.js';
import type { InstanceLayout, SignalFilter, TestProgram } from '../../compiler/backends/software/program.js';
import { getOrAdd } from '../../compiler/source/maps.js';
import { isNamed } from './observer.js';
import type { Instant, Listing, ObservedSignal, RunObserver, Selection } from './observer.js';
import { readBits, readCount } from './words.js';

export function filterOf(selection: Selection): SignalFilter {
  return (instance, signal) => selection.wants?.(instance, signal) ?? isNamed(signal);
}

export function listingOf(selection: Selection, top: InstanceLayout): Listing {
  const wants = filterOf(selection);
  const signals: ObservedSignal[] = [];
  const nets: Listing['nets'][number][] = [];
  const places = new Map<string, Pick<ObservedSignal, 'net' | 'offset'>>();
  let size = 0;
  const addNet = (address: number, width: number): Pick<ObservedSignal, 'net' | 'offset'> => {
    const place = { net: nets.length, offset: size };
    nets.push({ address, width, isFourState: false });
    size += limbCount(width);
    return place;
  };
  const visit = ({ module, signals: addresses, children }: InstanceLayout, instance: readonly string[]): void => {
    for (const signal of module.signals) {
      const address = addresses.get(signal.name);
      if (address === undefined || !wants(instance, signal)) continue;
      const { width, type } = signal;
      const place = getOrAdd(places, `${address} ${width}`, () => addNet(address, width));
      const members = type?.kind === 'enum' ? module.enums.find(({ name }) => name === type.name) : undefined;
      signals.push({ instance, signal, enum: members, ...place });
    }
    for (const child of children) visit(child, [...instance, child.name]);
  };
  visit(top, []);
  return { signals, nets };
}

/** Turns a program's reports into an observer's instants. */
export class Watch implements Instant {
  time = 0;
  cycle = 0;
  changeCount = 0;
  readonly changes: Int32Array;
  readonly words: Int32Array;
  readonly signals: readonly ObservedSignal[];
  private readonly nets: { readonly offset: number; readonly width: number }[] = [];
  /** Each traced word has a list of the nets that it is in. A link is a net, an offset in `words` and the next link. */
  private readonly heads: Int32Array;
  private readonly links: Int32Array;
  /** When each net was last put in `changes`. */
  private readonly stamps: Float64Array;
  private instants = 0;

  constructor(
    readonly observer: RunObserver,
    { top, traced }: TestProgram,
  ) {
    const { signals, nets } = listingOf(observer, top);
    this.signals = signals;
    this.heads = new Int32Array(traced.length);
    const positions = new Map(traced.map((address, position) => [address, position]));
    const links = [0];
    let size = 0;
    for (const { address, width } of nets) {
      for (let limb = 0; limb < limbCount(width); limb++) {
        const position = positions.get(address + limb)!;
        this.heads[position] = links.push(this.nets.length, size + limb, this.heads[position]) - 3;
      }
      this.nets.push({ offset: size, width });
      size += limbCount(width);
    }
    this.links = Int32Array.from(links);
    this.words = new Int32Array(size);
    this.changes = new Int32Array(this.nets.length);
    this.stamps = new Float64Array(this.nets.length);
  }

  value(net: number): bigint {
    return readBits(this.words, this.nets[net].offset, this.nets[net].width);
  }

  take(payload: Int32Array): void {
    const { heads, links, words, changes, stamps, observer } = this;
    const stamp = this.instants + 1;
    let count = 0;
    for (let at = 4; at < payload.length; at += 2) {
      for (let link = heads[payload[at]]; link !== 0; link = links[link + 2]) {
        const net = links[link];
        words[links[link + 1]] = payload[at + 1];
        if (stamps[net] !== stamp) changes[count++] = net;
        stamps[net] = stamp;
      }
    }
    this.time = readCount(payload, 0);
    this.cycle = readCount(payload, 2);
    if (this.cycle < (observer.cycles?.first ?? 0) || this.cycle > (observer.cycles?.last ?? Infinity)) return;
    if (this.instants++ === 0) for (count = 0; count < changes.length; count++) changes[count] = count;
    this.changeCount = count;
    observer.instant(this);
  }
}
