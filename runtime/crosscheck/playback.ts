import { assign } from '../../compiler/ir/body.js';
import { TRUE, concat, constant, mux, ref, slice } from '../../compiler/ir/build.js';
import type { Design, Module, Signal } from '../../compiler/ir/design.js';
import { byName } from '../../compiler/ir/module.js';
import type { NameSupply } from '../../compiler/ir/names.js';
import { wireProcess } from '../../compiler/ir/process.js';
import type { Instant, ObservedSignal, RunObserver } from '../simulator/observer.js';
import type { Recorder } from './recorder.js';
import { wordCountOf } from './recording.js';
import { threadPorts, withOutputs } from '../../compiler/ir/threading.js';
import type { ExtendedModule } from '../../compiler/ir/threading.js';

/*
 * No outside tool can run a black box's JavaScript model. So the harness shows the box's ports on outputs, which checks
 * what the design feeds it. And the box gets a model in logic that plays back the recorded answers: a register, loaded
 * from more inputs of the harness. The ports that this adds to the box are marked `implicit`.
 */

/** A box's place, and the output of the harness that shows each of the box's connected outputs. */
export interface Tap {
  readonly path: readonly string[];
  readonly outputs: ReadonlyMap<string, Signal>;
}

/** The inputs of the harness that play back one box. */
export interface Player {
  readonly sources: readonly Signal[];
  readonly strobe: Signal;
  readonly first: Signal;
  readonly next: Signal;
}

export function isPlayedBack(box: Module): boolean {
  return box.signals.some(({ implicit }) => implicit);
}

function scriptedBoxes(design: Design): string[][] {
  const paths = new Map<string, string[][]>();
  for (const { name, external, instances, signals } of design.modules) {
    const inner = instances.flatMap((instance) => paths.get(instance.module)!.map((path) => [instance.name, ...path]));
    const isScripted = typeof external?.model === 'object' && signals.every(({ kind }) => kind !== 'pin');
    if (external) paths.set(name, isScripted ? [[]] : []);
    else paths.set(name, inner);
  }
  return paths.get(design.top)!;
}

export function withTaps(original: Design, reserved: readonly string[]): { design: Design; taps: Tap[] } {
  let design = original;
  const taps = scriptedBoxes(original).map((path) => {
    let outputs: string[] = [];
    const extend = (parent: Module, names: NameSupply): ExtendedModule => {
      const instance = parent.instances.find(({ name }) => name === path.at(-1))!;
      const signals = byName(parent.signals);
      outputs = instance.outputs.map(({ port }) => port);
      const values = [
        ...instance.outputs.map(({ port, signal }) => ({ port, value: ref(signals.get(signal)!) })),
        ...instance.inputs,
      ];
      return withOutputs(
        parent,
        names,
        values.map(({ port, value }) => [`${instance.name}_${port}_seen`, value]),
      );
    };
    const threaded = threadPorts(design, path.slice(0, -1), extend, reserved);
    design = threaded.design;
    return { path, outputs: new Map(outputs.map((port, index) => [port, threaded.ports[index]])) };
  });
  return { design, taps };
}

export function withPlayers(original: Design, taps: readonly Tap[]): { design: Design; players: Player[] } {
  let design = original;
  const players = taps.map(({ path, outputs }) => {
    const threaded = threadPorts(design, path, (box, names) => playingBack(box, names, outputs));
    design = threaded.design;
    const [strobe, first, next] = threaded.ports;
    return { sources: [...outputs.values()], strobe, first, next };
  });
  return { design, players };
}

function playingBack(box: Module, names: NameSupply, outputs: ReadonlyMap<string, Signal>): ExtendedModule {
  const width = Math.max(
    1,
    [...outputs.values()].reduce((sum, output) => sum + output.width, 0),
  );
  const input = (name: string, bits: number): Signal => ({
    name: names.claim(name),
    width: bits,
    kind: 'wire',
    port: 'input',
    implicit: true,
  });
  const ports = [input('strobe', 1), input('first', width), input('next', width)];
  const [strobe, first, next] = ports;
  const held: Signal = { name: names.claim('held'), width: width + 1, kind: 'register' };
  const answer = mux(slice(ref(held), width, 1), slice(ref(held), 0, width), ref(first));
  let low = 0;
  const lows = new Map<string, number>();
  for (const [name, output] of outputs) {
    lows.set(name, low);
    low += output.width;
  }
  const drivers = box.signals
    .filter(({ port }) => port === 'output')
    .map(({ name, width: bits }) =>
      wireProcess(name, lows.has(name) ? slice(answer, lows.get(name)!, bits) : constant(bits, 0)),
    );
  const load = {
    kind: 'clocked',
    clock: strobe.name,
    edge: 'rise',
    onReset: [],
    body: [assign(held.name, concat([TRUE, ref(next)]))],
  } as const;
  const external = { ...box.external!, model: 'logic' } as const;
  return {
    module: { ...box, external, signals: [...box.signals, ...ports, held], processes: [...drivers, load] },
    ports,
  };
}

/** Feeds a recorder, and adds the inputs of the players. A new answer takes one more instant, in which it is offered. */
export class PlaybackObserver implements RunObserver {
  private signals: ObservedSignal[] = [];
  private sourceNets: number[] = [];
  private values: bigint[] = [];
  private time = 0;
  private texts: string[] = [];
  private nets = new Map<string, number>();

  constructor(
    private readonly recorder: Recorder,
    private readonly players: readonly Player[],
  ) {}

  wants(instance: readonly string[], signal: Signal): boolean {
    return this.recorder.wants(instance, signal);
  }

  start(signals: readonly ObservedSignal[]): void {
    this.sourceNets = signals.map(({ net }) => net);
    const all = [
      ...signals.map(({ signal }) => signal),
      ...this.players.flatMap(({ strobe, first, next }) => [strobe, first, next]),
    ];
    let offset = 0;
    this.signals = all.map((signal, net) => {
      const observed = { instance: [], signal, net, offset };
      offset += wordCountOf(signal);
      return observed;
    });
    this.nets = new Map(all.map(({ name }, net) => [name, net]));
    this.recorder.start(this.signals);
  }

  print(text: string): void {
    this.texts.push(text);
  }

  instant(instant: Instant): void {
    const { values } = this;
    const isFirst = values.length === 0;
    const fresh = this.sourceNets.map((net) => instant.value(net));
    const net = ({ name }: Signal): number => this.nets.get(name)!;
    const strobes: number[] = [];
    for (const { sources, strobe, first, next } of this.players) {
      const answer = sources.reduceRight((bits, source) => (bits << BigInt(source.width)) | fresh[net(source)], 0n);
      if (answer === values[net(next)]) continue;
      [values[net(strobe)], values[net(next)]] = [0n, answer];
      if (isFirst) values[net(first)] = answer;
      else strobes.push(net(strobe));
    }
    if (strobes.length > 0)
      this.recorder.instant({ ...instantOf(instant.cycle, this.signals, values), time: this.time });
    this.time = instant.time;
    for (let index = 0; index < fresh.length; index++) values[index] = fresh[index];
    for (const strobe of strobes) values[strobe] = 1n;
    for (const text of this.texts.splice(0)) this.recorder.print(text);
    this.recorder.instant({ ...instantOf(instant.cycle, this.signals, values), time: this.time });
  }
}

/** An instant at which signals that lie one after another have these values. */
export function instantOf(cycle: number, signals: readonly ObservedSignal[], values: readonly bigint[]): Instant {
  const words: number[] = [];
  for (const { signal, net } of signals) {
    for (let word = 0; word < wordCountOf(signal); word++)
      words.push(Number(BigInt.asIntN(32, values[net] >> BigInt(32 * word))));
  }
  return {
    time: 0,
    cycle,
    changes: new Int32Array(),
    changeCount: 0,
    words: Int32Array.from(words),
    value: (net) => values[net],
  };
}
