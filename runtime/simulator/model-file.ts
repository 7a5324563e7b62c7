import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { compileFunction } from 'node:vm';
import type { ExternalSource, Module } from '../../compiler/ir/design.js';
import { DesignError, errorAt } from '../../compiler/source/diagnostic.js';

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
}

export interface ModelClass {
  new (context: ModelContext): ModelInstance;
  readonly prototype: ModelInstance;
  readonly clocks?: unknown;
  readonly reads?: unknown;
}

/** A black box's model in JavaScript, and how to speak of its faults. */
export class ModelFile {
  readonly class: ModelClass;
  private readonly path: string;

  /** It runs the file, afresh and at once, so that `simulate` need not wait and no state passes between runs. */
  constructor(
    readonly box: Module,
    source: ExternalSource,
  ) {
    this.path = source.path ?? `${box.external!.name}.js`;
    const module = { exports: undefined as unknown };
    try {
      const code = `'use strict';${source.text.replace(/^export\s+default\b/m, 'module.exports =')}`;
      compileFunction(code, ['module', 'require'], { filename: this.path })(module, createRequire(resolve(this.path)));
    } catch (error) {
      const hint = /\bimport\b/.test(String(error)) ? 'load other code with `require(...)`' : undefined;
      throw this.fault(`cannot be loaded: ${this.explain(error)}`, hint);
    }
    this.class = module.exports as ModelClass;
    const methods = typeof this.class === 'function' ? [this.class.prototype?.eval, this.class.prototype?.tick] : [];
    if (!methods.some((method) => typeof method === 'function')) {
      throw this.fault('exports no model', 'write `export default class { ... }` with a method `eval`, `tick` or both');
    }
  }

  get title(): string {
    return `the model ${this.path}`;
  }

  fault(problem: string, hint?: string): DesignError {
    return new DesignError(errorAt(this.box.at, 'unsupported', `${this.title} ${problem}`, { hint }));
  }

  /** What was thrown, and the line of this file that threw it. */
  explain(error: unknown): string {
    const { message = String(error), stack = '' } = Object(error) as Partial<Error>;
    const line = /^\d+/.exec(stack.split(`${this.path}:`)[1] ?? '');
    return line ? `${message} (line ${line[0]})` : message;
  }
}
