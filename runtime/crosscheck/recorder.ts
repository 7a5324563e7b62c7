import type { Design, Signal } from '../../compiler/ir/design.js';
import { byName, topOf } from '../../compiler/ir/module.js';
import { spellPath, spellSignal } from '../../compiler/ir/names.js';
import type { Instant, ObservedSignal, RunObserver } from '../simulator/observer.js';
import { clockInputs, withSettledClocks } from './harness.js';
import { wordCountOf, wordsOf } from './recording.js';
import type { PrintedInstant, RecordedPort, Recording } from './recording.js';
import type { Unknowns } from './unknowns.js';

const CHUNK_SIZE = 2 ** 16;

interface Word {
  readonly offset: number;
  readonly role: 'clock' | 'input' | 'output';
  readonly port: string;
}

/** Writes down the ports of a harness as it runs. */
export class Recorder implements RunObserver {
  private observed: readonly ObservedSignal[] = [];
  private ports: RecordedPort[] = [];
  private readonly masks: RecordedPort[] = [];
  private words: Word[] = [];
  private last = new Int32Array(0);
  private readonly chunks: Uint8Array[] = [];
  private chunk = '';
  private instantCount = 0;
  private readonly printed: PrintedInstant[] = [];
  private lines: string[] = [];
  private readonly racingClocks = new Set<string>();
  private readonly names: ReadonlySet<string>;

  /** `marks` asks the bench to say where each instant's printed text begins and ends. */
  constructor(
    private readonly design: Design,
    private readonly marks: boolean,
    private readonly unknowns?: Unknowns,
  ) {
    this.names = new Set(topOf(design).signals.flatMap(({ name, port }) => (port ? [name] : [])));
  }

  wants(instance: readonly string[], signal: Signal): boolean {
    return instance.length === 0 && this.names.has(signal.name);
  }

  start(signals: readonly ObservedSignal[]): void {
    const clocks = clockInputs(this.design);
    this.observed = signals;
    this.words = signals.flatMap(({ signal, offset }) => {
      const inputRole = clocks.has(signal.name) ? 'clock' : 'input';
      const role = signal.port === 'output' ? 'output' : inputRole;
      return Array.from({ length: wordCountOf(signal) }, (_, index) => ({
        offset: offset + index,
        role,
        port: signal.name,
      }));
    });
    let wordCount = this.words.length;
    for (const { signal } of this.unknowns ? signals : []) {
      if (signal.port !== 'output') continue;
      this.masks.push({ signal, title: signal.name, firstWord: wordCount, start: 0n });
      wordCount += wordCountOf(signal);
    }
    this.last = new Int32Array(wordCount);
  }

  /** Text that the hardware printed on the way to the next instant, one character for each byte. */
  print(text: string): void {
    for (const line of text.split('\n')) this.lines.push(line);
  }

  instant(instant: Instant): void {
    const isFirst = this.instantCount === 0;
    if (isFirst) this.notePorts(instant);
    let changes = '';
    let count = 0;
    const change = (word: number, value: number): void => {
      this.last[word] = value;
      changes += ` ${word.toString(16)} ${(value >>> 0).toString(16)}`;
      count++;
    };
    let dataChanged = isFirst;
    const clocksChanged: string[] = [];
    for (let index = 0; index < this.words.length; index++) {
      const { offset, role, port } = this.words[index];
      const value = instant.words[offset];
      if (value === this.last[index]) continue;
      change(index, value);
      if (role === 'input') dataChanged = true;
      else if (role === 'clock') clocksChanged.push(port);
    }
    for (const port of this.masks) {
      const bits = this.unknowns!.at(port.signal, instant.time);
      for (const { word, low } of wordsOf(port)) {
        const value = Number(BigInt.asIntN(32, bits >> BigInt(low)));
        if (value !== this.last[word]) change(word, value);
      }
    }
    if (dataChanged) for (const clock of clocksChanged) this.racingClocks.add(clock);
    const marked = this.marks && this.lines.length > 0;
    if (marked) this.printed.push({ cycle: instant.cycle, lines: this.lines, atPowerOn: isFirst });
    if (this.lines.length > 0) this.lines = [];
    if (count === 0 && !marked && !isFirst) return;
    this.instantCount++;
    this.chunk += `${instant.cycle.toString(16)} ${marked ? 1 : 0} ${count.toString(16)}${changes}\n`;
    if (this.chunk.length >= CHUNK_SIZE) this.flush();
  }

  recording(name: string): Recording {
    this.flush();
    return {
      name,
      design: withSettledClocks(this.design, this.racingClocks),
      inputs: this.ports.filter(({ signal }) => signal.port === 'input'),
      outputs: this.ports.filter(({ signal }) => signal.port === 'output'),
      unknowns: this.unknowns && this.masks,
      neverKnown: this.ports.filter(({ signal }) => this.unknowns?.isNeverKnown(signal)).map(({ title }) => title),
      wordCount: this.last.length,
      instantCount: this.instantCount,
      vectors: this.chunks,
      printed: this.printed,
    };
  }

  private notePorts(instant: Instant): void {
    const titles = outputTitles(this.design);
    let wordCount = 0;
    this.ports = this.observed.map(({ signal, net }) => {
      const title = (titles.get(signal.name) ?? spellSignal(signal)).replace(/[^\w.[\]]/g, '_');
      const firstWord = wordCount;
      wordCount += wordCountOf(signal);
      return { signal, title, firstWord, start: instant.value(net) };
    });
  }

  private flush(): void {
    this.chunks.push(Buffer.from(this.chunk, 'latin1'));
    this.chunk = '';
  }
}

/** For each signal of the harness that an instance drives, the port as a test spells it. */
function outputTitles(design: Design): Map<string, string> {
  const modules = byName(design.modules);
  return new Map(
    topOf(design).instances.flatMap(({ name, module, outputs }) => {
      const ports = byName(modules.get(module)!.signals);
      return outputs.map(
        ({ port, signal }) => [signal, spellPath([name, ...(ports.get(port)!.path ?? [port])])] as const,
      );
    }),
  );
}
