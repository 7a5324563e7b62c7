/**
 * A black box's model in C, as a class like that of a model in JavaScript. Each instance is a process of its own, so
 * its state is plain global variables, and a crash fails only the test.
 */
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { ModelClass, ModelContext, ModelFile, ModelInstance, Ports } from '../model-file.js';
import { inNewFolder, ModelProcess } from './process.js';
import { fieldsOf, mainSource, modelSource, REQUEST } from './source.js';
import type { Field } from './source.js';

const FLAGS = ['-O2', '-Werror=return-type', '-Werror=implicit-function-declaration'];
const MAX_LINES_SHOWN = 12;

export function cModelClass(file: ModelFile, text: string): ModelClass {
  const { program, facts } = build(file, text);
  const [inputs, outputs] = [fieldsOf(file.box, 'input'), fieldsOf(file.box, 'output')];

  class CModel implements ModelInstance {
    static readonly reads = entriesOf(facts.get('reads'), (words) => words);
    static readonly clocks = entriesOf(facts.get('clocks'), (words) => words.join(' '));
    private readonly process: ModelProcess;

    constructor({ print }: ModelContext) {
      this.process = new ModelProcess(program, sizeOf(outputs), print);
      try {
        this.process.ask();
      } catch (error) {
        this.close();
        throw error;
      }
    }

    call(request: number, values: Ports, clock?: string): Ports {
      const head = Buffer.alloc(5, request);
      head.writeInt32LE(
        Math.max(
          0,
          inputs.findIndex(({ name }) => name === clock),
        ),
        1,
      );
      return unpack(outputs, this.process.ask(Buffer.concat([head, pack(inputs, values)])));
    }

    close(): void {
      this.process.close();
    }
  }

  const methods: ModelInstance = CModel.prototype;
  if (facts.get('eval') === '1')
    methods.eval = function (this: CModel, values) {
      return this.call(REQUEST.eval, values);
    };
  if (facts.get('tick') === '1')
    methods.tick = function (this: CModel, values, clock) {
      return this.call(REQUEST.tick, values, clock);
    };
  return CModel;
}

function build(file: ModelFile, text: string): { program: Buffer; facts: Map<string, string> } {
  return inNewFolder((folder) => {
    writeFileSync(join(folder, 'model.c'), modelSource(file.box, file.name, text));
    writeFileSync(join(folder, 'main.c'), mainSource(file.box));
    const beside = ['-iquote', dirname(resolve(file.path))];
    const cc = spawnSync('cc', [...FLAGS, ...beside, 'model.c', 'main.c', '-o', 'model', '-lm'], { cwd: folder });
    if (cc.error)
      throw file.fault('needs a C compiler, and `cc` cannot be run', 'on Debian or Ubuntu: apt install gcc');
    if (cc.status !== 0)
      throw file.fault('does not compile', String(cc.stderr).trim().split('\n').slice(0, MAX_LINES_SHOWN).join('\n'));
    const said = spawnSync(join(folder, 'model'), ['describe']);
    if (said.status !== 0) throw file.fault(`cannot be started: ${said.error?.message ?? said.stderr}`);
    const facts = [...String(said.stdout).matchAll(/^hdlc (\w+) (.*)$/gm)];
    return {
      program: readFileSync(join(folder, 'model')),
      facts: new Map(facts.map(([, key, value]) => [key, value])),
    };
  });
}

/** Reads `a: b c; d: e`. */
function entriesOf<T>(text: string | undefined, valueOf: (words: string[]) => T): Record<string, T> | undefined {
  if (text === undefined) return undefined;
  const entries = text.split(';').map((entry) => entry.split(/[\s:,]+/).filter(Boolean));
  return Object.fromEntries(entries.filter(([key]) => key).map(([key, ...words]) => [key, valueOf(words)]));
}

function sizeOf(fields: readonly Field[]): number {
  return fields.reduce((sum, { bytes }) => sum + bytes, 0);
}

function pack(fields: readonly Field[], values: Ports): Buffer {
  return Buffer.concat(
    fields.map(({ name, width, signed, bytes }) => {
      const bits = BigInt(values[name]);
      const extended = BigInt.asUintN(8 * bytes, signed ? BigInt.asIntN(width, bits) : bits);
      return Buffer.from(extended.toString(16).padStart(2 * bytes, '0'), 'hex').reverse();
    }),
  );
}

function unpack(fields: readonly Field[], buffer: Buffer): Ports {
  let end = 0;
  return Object.fromEntries(
    fields.map(({ name, width, bytes }) => {
      end += bytes;
      const digits = Buffer.from(buffer.subarray(end - bytes, end)).reverse();
      return [name, BigInt.asUintN(width, BigInt(`0x${digits.toString('hex')}`))];
    }),
  );
}
