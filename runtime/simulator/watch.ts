import { limbCount } from '../../compiler/backends/software/program.js';
import type { Scope, SignalFilter, TestProgram } from '../../compiler/backends/software/program.js';
import { isNamed } from './observer.js';
import type { Instant, ObservedSignal, Observer } from './observer.js';
import { readBits, readCount } from './words.js';

export function filterOf(observer: Observer): SignalFilter {
  return (instance, signal) => observer.wants?.(instance, signal) ?? isNamed(signal);
}

/** Turns a program's `trace` events into one observer's instants. */
export class Watch implements Instant {
  time = 0;
  cycle = 0;
  changeCount = 0;
  readonly changes: Int32Array;
  readonly words: Int32Array;
  readonly signals: ObservedSignal[] = [];
  readonly first: number;
  readonly last: number;
  private readonly nets: { readonly offset: number; readonly width: number }[] = [];
  /** For each traced word, a list of the nets that it is part of: the first link. A link is a net, an offset and the next. */
  private readonly heads: Int32Array;
  private readonly links: number[] = [0];
  /** When each net was last put in `changes`. */
  private readonly stamps: Float64Array;
  private instants = 0;

  constructor(
    readonly observer: Observer,
    { top, traced }: TestProgram,
  ) {
    [this.first, this.last] = [observer.cycles?.first ?? 0, observer.cycles?.last ?? Number.MAX_SAFE_INTEGER];
    this.heads = new Int32Array(traced.length);
    const positions = new Map(traced.map((address, position) => [address, position]));
    const wants = filterOf(observer);
    const nets = new Map<string, number>();
    let size = 0;
    const visit = ({ module, signals, children }: Scope, instance: readonly string[]): void => {
      for (const signal of module.signals) {
        const address = signals.get(signal.name);
        if (address === undefined || !wants(instance, signal)) continue;
        const { width, type } = signal;
        const key = `${address} ${width}`;
        if (!nets.has(key)) {
          nets.set(key, this.nets.length);
          for (let limb = 0; limb < limbCount(width); limb++) this.link(positions.get(address + limb)!, size + limb);
          this.nets.push({ offset: size, width });
          size += limbCount(width);
        }
        const net = nets.get(key)!;
        const members = type?.kind === 'enum' ? module.enums.find(({ name }) => name === type.name) : undefined;
        this.signals.push({ instance, signal, enum: members, net, offset: this.nets[net].offset });
      }
      for (const child of children) visit(child, [...instance, child.name]);
    };
    visit(top, []);
    this.words = new Int32Array(size);
    this.changes = new Int32Array(this.nets.length);
    this.stamps = new Float64Array(this.nets.length);
  }

  value(net: number): bigint {
    return readBits(this.words, this.nets[net].offset, this.nets[net].width);
  }

  take(payload: Int32Array): void {
    const { heads, links, words, changes, stamps } = this;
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
    if (this.cycle < this.first || this.cycle > this.last) return;
    if (this.instants++ === 0) for (count = 0; count < changes.length; count++) changes[count] = count;
    this.changeCount = count;
    this.observer.instant(this);
  }

  private link(position: number, offset: number): void {
    this.links.push(this.nets.length, offset, this.heads[position]);
    this.heads[position] = this.links.length - 3;
  }
}
