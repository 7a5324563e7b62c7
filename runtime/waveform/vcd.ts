// Shows what happened in a run: as a value change dump (this file), a page (`page/`), or a drawing in the terminal
// (`drawing.ts`). The test's own program writes the changes (`backends/software/dump/`), and they are streamed, since a
// long run does not fit in memory. A page and a drawing are made afterwards, from the end of the dump.
import { DUMP_STATE } from '../../compiler/backends/software/program.js';
import type { DumpedNet } from '../../compiler/backends/software/program.js';
import type { Enum } from '../../compiler/ir/design.js';
import { appendTo, getOrAdd } from '../../compiler/source/maps.js';
import type { Listing, ObservedSignal, RunDump, Selection } from '../simulator/observer.js';
import { readCount } from '../simulator/words.js';
import { asToken, codeOf, vcdHeader } from './vcd-header.js';

/** The value changes that a page holds, counting one for each 32 bits. */
const PAGE_CAPACITY = 2_000_000;

export interface DumpFile {
  readonly descriptor?: number;
  /** It is done with the bytes when it returns. */
  write(bytes: Uint8Array): void;
  read(bytes: Uint8Array, position: number): void;
  /** Nothing before this position will be read. */
  forget?(position: number): void;
}

/** The last lines of a dump. */
export interface Tail {
  readonly file: DumpFile;
  readonly from: number;
  readonly to: number;
  /** The values before those lines, as `DUMP_STATE` has them, unless the lines are all that there are. */
  readonly shadows?: Int32Array;
}

/** A place in the file from which it can be read without all that came before. */
interface Checkpoint extends Pick<Tail, 'from' | 'shadows'> {
  readonly time?: number;
  /** Of all the changes before it. */
  readonly weight: number;
}

interface Ending {
  readonly tail: Tail;
  /** The time at which the tail starts, if there was any instant. */
  readonly start?: number;
  readonly end: number;
  /** The first edge seen that began a cycle. */
  readonly edge?: { readonly time: number; readonly cycle: number };
}

/** Streams the dump of one run, and keeps track of where its last `capacity` changes begin. */
export class Vcd implements RunDump {
  signals: readonly ObservedSignal[] = [];
  nets: readonly DumpedNet[] = [];
  /** Once the run is over. */
  ending?: Ending;
  private size = 0;
  private latest = new Int32Array(DUMP_STATE.shadows);
  private checkpoints: Checkpoint[] = [];

  constructor(
    private readonly file: DumpFile,
    readonly selection: Selection = {},
    private readonly capacity = PAGE_CAPACITY,
  ) {}

  get descriptor(): number | undefined {
    return this.file.descriptor;
  }

  start({ signals, nets }: Listing): readonly DumpedNet[] {
    const textCodes = new Map<ObservedSignal, string>();
    const captions = new Map<number, DumpedNet['captions'][number][]>();
    const namesByEnum = new Map<Enum, ReadonlyMap<bigint, string>>();
    for (const observed of signals) {
      if (!observed.enum) continue;
      const { members } = observed.enum;
      const code = codeOf(nets.length + textCodes.size);
      const names = getOrAdd(
        namesByEnum,
        observed.enum,
        () => new Map(members.map(({ name, value }) => [value, asToken(name)])),
      );
      textCodes.set(observed, code);
      appendTo(captions, observed.net, { code, names });
    }
    const header = Buffer.from(vcdHeader(signals, textCodes));
    this.file.write(header);
    this.size = header.length;
    this.checkpoints = [{ from: this.size, weight: 0 }];
    this.signals = signals;
    this.nets = nets.map((net, index) => ({ ...net, code: codeOf(index), captions: captions.get(index) ?? [] }));
    return this.nets;
  }

  text(bytes: Uint8Array): void {
    this.file.write(bytes);
  }

  state(words: Int32Array): void {
    const { checkpoints } = this;
    this.size += words[DUMP_STATE.size];
    this.latest.set(words.subarray(0, DUMP_STATE.shadows));
    if (words.length === DUMP_STATE.shadows) return;
    const weight = checkpoints.at(-1)!.weight + words[DUMP_STATE.weight];
    const shadows = words.slice(DUMP_STATE.shadows);
    checkpoints.push({ from: this.size, time: readCount(words, DUMP_STATE.stamped), weight, shadows });
    while (weight - checkpoints[1].weight >= this.capacity) checkpoints.shift();
    this.file.forget?.(checkpoints[0].from);
  }

  end(time: number, cycle: number): void {
    const { file, latest } = this;
    const read = (name: keyof typeof DUMP_STATE): number => readCount(latest, DUMP_STATE[name]);
    const hasBegun = latest[DUMP_STATE.begun] !== 0;
    const isInRange = cycle <= (this.selection.cycles?.last ?? Infinity);
    // After a crash, the dump may have got further than the run is known to have.
    const end = isInRange ? Math.max(time, read('latest')) : read('latest');
    if (isInRange && hasBegun && this.nets.length > 0 && end > read('stamped')) file.write(Buffer.from(`#${end}\n`));
    const [{ from, shadows, time: start = read('first') }] = this.checkpoints;
    this.ending = {
      tail: { file, from, to: this.size, shadows },
      start: hasBegun ? start : undefined,
      end,
      edge: read('edgeCycle') > 0 ? { time: read('edge'), cycle: read('edgeCycle') } : undefined,
    };
  }
}
