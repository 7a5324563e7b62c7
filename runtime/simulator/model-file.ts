import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { compileFunction } from 'node:vm';
import type { HostModel, Module } from '../../compiler/ir/design.js';
import { DesignError, errorAt } from '../../compiler/source/diagnostic.js';
import { cModelClass } from './c-model/index.js';

export type Ports = Record<string, number | bigint>;

/** What a model's constructor is given. */
export interface ModelContext {
  readonly parameters: Readonly<Record<string, number | bigint | string>>;
  /** The instance's path, such as `dut.console`. */
  readonly instance: string;
  /** Prints a line, as `puts` does. */
  print(line: unknown): void;
}

export interface ModelInstance {
  eval?(inputs: Ports): unknown;
  tick?(inputs: Ports, clock: string): unknown;
  /** Only of a model in C. */
  close?(): void;
}

export interface ModelClass {
  new (context: ModelContext): ModelInstance;
  readonly prototype: ModelInstance;
  readonly clocks?: unknown;
  readonly reads?: unknown;
}

/** How each language says what hints ask for. */
const SPELLINGS = {
  js: {
    model: '`export default class { ... }` with a method `eval`, `tick` or both',
    clocks: "`static clocks = { name: 'rise' }`",
    reads: "`static reads = { output: ['input'] }`",
  },
  c: {
    model: 'a function `eval`, `tick` or both',
    clocks: '`#define CLOCKS "name: rise"`',
    reads: '`#define READS "output: input"`',
  },
};

/** A black box's model in JavaScript or C, and how to speak of its faults. */
export class ModelFile {
  readonly class: ModelClass;
  readonly isC: boolean;
  readonly spelling: (typeof SPELLINGS)['js'];
  /** Where the files that it loads are found from. */
  readonly path: string;
  /** What messages call its text. */
  readonly name: string;

  /** It runs the file, afresh and at once, so that `simulate` need not wait and no state passes between runs. */
  constructor(
    readonly box: Module,
    source: HostModel,
  ) {
    this.isC = source.language === 'c';
    this.spelling = SPELLINGS[source.language ?? 'js'];
    this.name = source.path ?? `${box.external!.name}.${source.language ?? 'js'}`;
    this.path = source.path ?? box.at?.file ?? this.name;
    this.class = this.isC ? cModelClass(this, source.text) : this.load(source.text);
    const methods = typeof this.class === 'function' ? [this.class.prototype?.eval, this.class.prototype?.tick] : [];
    if (!methods.some((method) => typeof method === 'function'))
      throw this.fault('exports no model', `write ${this.spelling.model}`);
  }

  private load(text: string): ModelClass {
    const module = { exports: undefined as unknown };
    try {
      const code = `'use strict';${text.replace(/^export\s+default\b/m, 'module.exports =')}`;
      compileFunction(code, ['module', 'require'], { filename: this.name })(module, createRequire(resolve(this.path)));
    } catch (error) {
      const hint = /\bimport\b/.test(String(error)) ? 'load other code with `require(...)`' : undefined;
      throw this.fault(`cannot be loaded: ${this.explain(error)}`, hint);
    }
    return module.exports as ModelClass;
  }

  get title(): string {
    return `the model ${this.name}`;
  }

  fault(problem: string, hint?: string): DesignError {
    return new DesignError(errorAt(this.box.at, 'unsupported', `${this.title} ${problem}`, { hint }));
  }

  /** What was thrown, and the line of this file that threw it. */
  explain(error: unknown): string {
    const { message = String(error), stack = '' } = Object(error) as Partial<Error>;
    const line = /^\d+/.exec(stack.split(`${this.name}:`)[1] ?? '');
    return line ? `${message} (line ${line[0]})` : message;
  }
}
