import type { HostedMemory } from '../../compiler/backends/software/values/hosted.js';
import { concat, constant, readMemory, ref, slice } from '../../compiler/ir/build.js';
import type { Clocking, Module, Process, Signal } from '../../compiler/ir/design.js';
import type { Expr } from '../../compiler/ir/expression.js';
import { freshNames } from '../../compiler/ir/module.js';
import { wireProcess } from '../../compiler/ir/process.js';
import { getOrAdd } from '../../compiler/source/maps.js';
import { HostError } from './host.js';
import type { NativeFunction } from './host.js';
import type { ModelContext, ModelFile, ModelInstance, Ports } from './model-file.js';
import { decode, encode } from './values.js';
import type { ValueFormat } from './values.js';

const SELECTOR_WIDTH = 16;

interface Running {
  readonly name: string;
  readonly model: ModelInstance;
  /** The outputs that `tick` has given. */
  readonly held: Map<string, bigint>;
}

/** Outputs that follow the same inputs at once. */
interface Group {
  readonly reads: ReadonlySet<Signal>;
  readonly outputs: Signal[];
}

/** A black box whose logic is its model in JavaScript or C: `eval` is a read of a hosted memory, and `tick` a write. */
export class ModelBox {
  readonly module: Module;
  readonly memory: string;
  private readonly inputs: readonly Signal[];
  private readonly outputs: ReadonlyMap<string, Signal>;
  private readonly clocks: readonly Clocking[];
  private readonly groups: readonly Group[];
  private readonly running = new Map<number, Running>();

  constructor(readonly file: ModelFile) {
    const { signals } = file.box;
    this.inputs = signals.filter(({ port }) => port === 'input');
    this.outputs = new Map(signals.filter(({ port }) => port === 'output').map((signal) => [signal.name, signal]));
    this.clocks = this.findClocks();
    this.groups = this.findGroups();
    const names = freshNames(file.box);
    this.memory = names.claim('model');
    this.module = this.build(() => names.claim('answer'));
  }

  /** Makes the model of the instance whose memory is at `address`. */
  start(address: number, context: Omit<ModelContext, 'parameters'>): void {
    const parameters = Object.fromEntries(
      this.file.box.external!.parameters.map(({ name, value }) => {
        return [name, typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value];
      }),
    );
    try {
      const model = new this.file.class({ ...context, parameters });
      this.running.set(address, { name: context.instance, model, held: new Map() });
    } catch (error) {
      throw this.file.fault(
        `${this.file.isC ? 'failed in `init`' : 'threw in its constructor'}: ${this.file.explain(error)}`,
      );
    }
  }

  stop(): void {
    for (const { model } of this.file.isC ? this.running.values() : []) model.close!();
    this.running.clear();
  }

  private findClocks(): Clocking[] {
    const { clocks, prototype } = this.file.class;
    if (!prototype.tick) return [];
    const typed = this.inputs.filter(({ type }) => type?.kind === 'clock');
    const usual = typed.length > 0 ? typed : this.inputs.filter(({ name }) => name === 'clk');
    const entries = clocks ? Object.entries(clocks) : usual.map(({ name }) => [name, 'rise']);
    const hint = `give the box an input of type \`Clock\`, or write ${this.file.spelling.clocks}`;
    if (entries.length === 0) throw this.file.fault('has a `tick` but no clock', hint);
    return entries.map(([clock, edge]) => {
      if (this.input(clock, 'clocks').width === 1 && (edge === 'rise' || edge === 'fall')) return { clock, edge };
      throw this.file.fault(`needs a one-bit input and 'rise' or 'fall' for its clock \`${clock}\``);
    });
  }

  private findGroups(): Group[] {
    const { reads, prototype } = this.file.class;
    const declared = reads === undefined ? undefined : new Map<string, unknown>(Object.entries(Object(reads)));
    for (const [name, inputs] of declared ?? []) {
      if (this.outputs.has(name) && Array.isArray(inputs)) continue;
      throw this.file.fault(`has a wrong entry \`${name}\` in \`reads\``, `write ${this.file.spelling.reads}`);
    }
    const groups = new Map<string, Group>();
    for (const output of this.outputs.values()) {
      const names = declared && ((declared.get(output.name) ?? []) as string[]);
      const inputs = names?.map((name) => this.input(name, 'reads')) ?? (prototype.eval ? this.inputs : []);
      const key = inputs.map(({ name }) => name).join();
      getOrAdd(groups, key, () => ({ reads: new Set(inputs), outputs: [] })).outputs.push(output);
    }
    return [...groups.values()];
  }

  private input(name: string, field: string): Signal {
    const input = this.inputs.find((signal) => signal.name === name);
    if (!input) throw this.file.fault(`names \`${name}\` in \`${field}\`, which is not an input of the box`);
    return input;
  }

  private build(freshName: () => string): Module {
    const { box } = this.file;
    const request = (selector: number, isSent: (input: Signal) => boolean): Expr => {
      const values = this.inputs.map((input) => (isSent(input) ? ref(input) : constant(input.width, 0)));
      return concat([...values.reverse(), constant(SELECTOR_WIDTH, selector)]);
    };
    const native = (answer: (running: Running, selector: number, inputs: Ports) => bigint): NativeFunction => ({
      name: box.name,
      parameters: [32, request(0, () => false).width].map((width) => ({ name: '', width, signed: false })),
      at: box.at,
      native: ([address, bits]) => {
        const selector = Number(BigInt.asUintN(SELECTOR_WIDTH, bits));
        return answer(this.running.get(Number(address))!, selector, this.unpack(bits >> BigInt(SELECTOR_WIDTH)));
      },
    });
    const width = Math.max(
      1,
      [...this.outputs.values()].reduce((sum, output) => sum + output.width, 0),
    );
    const read = { ...native((...args) => this.evaluate(...args)), result: { width, signed: false } };
    const memory: HostedMemory = {
      name: this.memory,
      width,
      depth: 1,
      hosted: { read, write: native((...args) => this.tick(...args)) },
    };

    const signals = [...box.signals];
    const processes = this.clocks.map((clocking, index): Process => {
      const value = request(index, () => true);
      const write = { kind: 'write', memory: memory.name, address: constant(1, 0), low: 0, value } as const;
      return { kind: 'clocked', ...clocking, onReset: [], body: [write] };
    });
    this.groups.forEach(({ reads, outputs }, index) => {
      const answer: Signal = { name: freshName(), width, kind: 'wire' };
      signals.push(answer);
      const connect = (name: string, value: Expr): unknown => processes.push(wireProcess(name, value));
      connect(
        answer.name,
        readMemory(
          memory,
          request(index, (input) => reads.has(input)),
        ),
      );
      let low = 0;
      for (const output of outputs) {
        connect(output.name, slice(ref(answer), low, output.width));
        low += output.width;
      }
    });
    return { ...box, external: { ...box.external!, model: 'logic' }, signals, memories: [memory], processes };
  }

  private unpack(bits: bigint): Ports {
    let rest = bits;
    return Object.fromEntries(
      this.inputs.map((input) => {
        const value = decode(this.format(input), BigInt.asUintN(input.width, rest));
        rest >>= BigInt(input.width);
        return [input.name, value];
      }),
    );
  }

  private evaluate(running: Running, group: number, inputs: Ports): bigint {
    const given = this.call(running, 'eval', () => running.model.eval?.(inputs));
    return this.groups[group].outputs.reduceRight(
      (bits, { name, width }) => (bits << BigInt(width)) | (given.get(name) ?? running.held.get(name) ?? 0n),
      0n,
    );
  }

  private tick(running: Running, clock: number, inputs: Ports): bigint {
    const given = this.call(running, 'tick', () => running.model.tick!(inputs, this.clocks[clock].clock));
    for (const [name, bits] of given) running.held.set(name, bits);
    return 0n;
  }

  /** Runs a method, and gives the bits of the outputs that it returned. */
  private call(running: Running, method: string, run: () => unknown): Map<string, bigint> {
    try {
      const result = run() ?? {};
      if (typeof result !== 'object' || result instanceof Promise)
        throw new Error('return an object of outputs, or nothing');
      return new Map(
        Object.entries(result).map(([name, value]) => {
          const output = this.outputs.get(name);
          if (!output) throw new Error(`\`${name}\` is not an output; they are ${[...this.outputs.keys()].join(', ')}`);
          return [name, BigInt.asUintN(output.width, encode(name, this.format(output), value))];
        }),
      );
    } catch (error) {
      const message = `${this.file.title} failed in \`${method}\` of ${running.name}: ${this.file.explain(error)}`;
      throw new HostError(message, this.file.box.at);
    }
  }

  private format({ width, type }: Signal): ValueFormat {
    if (this.file.isC) return { width, signed: false, fraction: 0 };
    const members = type?.kind === 'enum' ? this.file.box.enums.find(({ name }) => name === type.name) : undefined;
    return { width, signed: false, fraction: 0, ...(type?.kind === 'number' ? type : {}), enum: members };
  }
}
