// Runs each step of a build once for each content. A step works in a folder of its own, and only a finished step's
// files are moved beside the others. Its stamp holds digests of what went in and of what came out, so a file that is
// missing, cut short or from another run is never taken for a result.
import { createHash } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { DesignError, errorAt } from '../../compiler/source/diagnostic.js';
import type { OutputFolder } from '../files/output-folder.js';
import { makeFolder } from '../files/make-folder.js';
import { reasonFor } from '../files/reason.js';
import { runProgram } from '../tools/tool.js';
import type { Invocation, Tool } from '../tools/tool.js';

export interface Step extends Invocation {
  /** It names the log and the stamp. */
  readonly name: string;
  readonly tool: Tool;
  /** Finds, in a line of the log, what the tool is doing now. */
  readonly phase?: RegExp;
}

export interface StepResult {
  readonly log: string;
  readonly logPath: string;
  readonly outputs: Readonly<Record<string, Buffer>>;
  /** How the tool ended, if that was badly. */
  readonly failure?: string;
}

export interface StepObserver {
  started(): void;
  /** At the start, and then a few times a second. */
  progress(step: Step, seconds: number, phase: string): void;
  /** With no `seconds`, the step did not need to run. */
  finished(step: Step, seconds?: number): void;
}

const PROGRESS_MILLISECONDS = 250;
const MAX_LOG_LENGTH = 2 ** 28;

export class Steps {
  /** `folder` is relative to `out`. */
  constructor(
    private readonly out: OutputFolder,
    private readonly folder: string,
    private readonly stop: AbortController,
    private readonly observer: StepObserver,
  ) {}

  pathOf(name: string): string {
    return this.out.locate(join(this.folder, name));
  }

  /** The result of an earlier run, if it had the same tool and inputs and its files are whole. */
  earlier(step: Step): StepResult | undefined {
    const names = [...step.outputs, logName(step)];
    try {
      const files = Object.fromEntries(names.map((name) => [name, readFileSync(this.pathOf(name))]));
      if (readFileSync(this.pathOf(stampName(step)), 'utf8') !== digestOf(step, files)) return undefined;
      return { log: files[logName(step)].toString(), logPath: this.pathOf(logName(step)), outputs: files };
    } catch {
      return undefined;
    }
  }

  /** It throws the reason of `stop` once that is aborted. */
  async run(step: Step): Promise<StepResult> {
    this.stop.signal.throwIfAborted();
    const known = this.earlier(step);
    if (known) {
      this.observer.finished(step);
      return known;
    }
    this.observer.started();
    for (const name of [stampName(step), logName(step), ...step.outputs]) this.out.remove(join(this.folder, name));
    this.write(step.files);
    const started = performance.now();
    const seconds = (): number => (performance.now() - started) / 1000;
    const result = await this.execute(step, seconds);
    const files = { ...result.outputs, [logName(step)]: Buffer.from(result.log) };
    this.write(result.failure ? files : { ...files, [stampName(step)]: digestOf(step, files) });
    this.stop.signal.throwIfAborted();
    if (!result.failure) this.observer.finished(step, seconds());
    return result;
  }

  private write(files: Readonly<Record<string, string | Buffer>>): void {
    this.out.writeAll(Object.entries(files).map(([name, text]) => ({ path: join(this.folder, name), text })));
  }

  private async execute(step: Step, seconds: () => number): Promise<StepResult> {
    let log = '';
    let phase = '';
    const listen = (text: string): void => {
      if (log.length < MAX_LOG_LENGTH) log += text;
      if (step.phase) phase = [...text.matchAll(step.phase)].at(-1)?.[1] ?? phase;
    };
    const scratch = this.guarded(() => {
      makeFolder(this.out.locate(this.folder));
      return mkdtempSync(this.pathOf('.running-'));
    });
    const tell = (): void => this.observer.progress(step, seconds(), phase);
    const timer = setInterval(tell, PROGRESS_MILLISECONDS);
    try {
      tell();
      const failure = await this.guarded(() => runProgram(step.tool, step, scratch, this.stop, listen));
      const ended = { log, logPath: this.pathOf(logName(step)), outputs: {} };
      return failure ? { ...ended, failure } : { ...ended, ...outputsIn(scratch, step.outputs) };
    } finally {
      clearInterval(timer);
      this.guarded(() => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }));
    }
  }

  private guarded<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (error instanceof DesignError) throw error;
      const message = `cannot write in \`${this.out.locate(this.folder)}\`: ${reasonFor(error)}`;
      throw new DesignError(errorAt(undefined, 'file', message));
    }
  }
}

function logName({ name }: Step): string {
  return `${name}.log`;
}

function stampName({ name }: Step): string {
  return `.${name}.stamp`;
}

function digestOf({ tool, args, files }: Step, made: Readonly<Record<string, Buffer>>): string {
  const hash = createHash('sha256').update(JSON.stringify([tool.identity, args, files]));
  for (const [name, bytes] of Object.entries(made)) hash.update(`${name} ${bytes.length}\n`).update(bytes);
  return `${hash.digest('hex')}\n`;
}

function outputsIn(folder: string, names: readonly string[]): Pick<StepResult, 'outputs' | 'failure'> {
  const outputs: Record<string, Buffer> = {};
  for (const name of names) {
    try {
      outputs[name] = readFileSync(join(folder, name));
      // A tool may not notice that the disk is full.
      if (name.endsWith('.json')) JSON.parse(outputs[name].toString());
      if (outputs[name].length === 0) return { outputs: {}, failure: `left ${name} empty` };
    } catch {
      return { outputs: {}, failure: `did not write a whole ${name}` };
    }
  }
  return { outputs };
}

/** The first error in the log of a step that failed, or else how the tool ended. */
export function failureOf({ tool }: Step, { log, failure }: StepResult): string {
  const error = /^.*\b(ERROR|Error): .*/m.exec(log)?.[0].replace(/\b(ERROR|Error): /, '');
  if (error) return `${tool.command} failed: ${error}`;
  const last = log.slice(-4096).trim().split('\n').at(-1);
  return `${tool.command} ${failure}${last ? `, after saying: ${last}` : ''}`;
}
