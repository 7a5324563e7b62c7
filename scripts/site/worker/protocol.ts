import type { Span } from '../../../compiler/source/span.js';
import type { Project, ProjectFile } from '../project.js';

/** The targets that are shown as text. */
export const OUTPUTS = {
  verilog: 'Verilog',
  sv: 'SystemVerilog',
  vhdl: 'VHDL',
  c: 'C',
  python: 'Python',
  js: 'JavaScript',
  yaml: 'YAML',
  regmap: 'Register map',
};

export type Output = keyof typeof OUTPUTS;

export interface Message {
  readonly severity: 'error' | 'warning' | 'info';
  /** As the command prints it. */
  readonly text: string;
  /** Without the excerpt, to show beside the source. */
  readonly brief: string;
  readonly span?: Span;
}

export interface Checked {
  readonly messages: readonly Message[];
  readonly hasDesign: boolean;
  readonly tests: readonly string[];
  /** The samples' files that it read and does not have. */
  readonly borrowed: readonly ProjectFile[];
}

export interface Emitted {
  readonly files: readonly ProjectFile[];
  /** Why there are no files. */
  readonly messages: readonly Message[];
}

export interface TestReport {
  readonly status: 'running' | 'passed' | 'failed' | 'not run';
  readonly cycles: number;
  readonly printed: string;
  readonly messages: readonly Message[];
  /** The waveform page. */
  readonly page?: string;
}

export interface Jobs {
  check(project: Project): Checked;
  emit(project: Project, target: Output | 'svg'): Promise<Emitted>;
  test(project: Project, index: number, withWaveform: boolean): Promise<TestReport>;
  /** Gives nothing for a file with a syntax error. */
  format(file: ProjectFile): string | undefined;
}

export interface Request {
  readonly job: keyof Jobs;
  readonly args: readonly unknown[];
}

/** Any number of `progress` replies come first, and then one of the others. */
export type Reply = { readonly progress: TestReport } | { readonly result: unknown } | { readonly crash: string };
