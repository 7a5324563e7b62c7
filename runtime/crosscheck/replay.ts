import type { Style } from '../../compiler/backends/hdl/style.js';
import type { OutputFile } from '../../compiler/backends/output.js';
import type { Command, Programs } from '../tools/programs.js';
import type { BenchTarget } from './outcome.js';
import type { Recording } from './recording.js';

/** A self-checking bench with the design that it checks, but without the vectors. */
export interface Bench {
  readonly files: readonly OutputFile[];
  readonly notes: readonly string[];
  /** Whether it runs the real source of a black box, which may be unknown until its reset. */
  readonly mayBeUnknown?: boolean;
  readonly isVhdl93?: boolean;
}

/** Throws a `DesignError` if the target cannot express the design. */
export type BenchWriter = (recording: Recording, style?: Style) => Bench;

/** A bench on disk, beside its vector file. */
export interface PlacedBench extends Omit<Bench, 'notes'> {
  readonly folder: string;
}

export interface ToolWorkspace {
  readonly programs: Programs;
  /** An empty folder for what all the benches of one tool share. */
  readonly folder: string;
  /** Where to keep what later runs can use again. It may not exist yet, or be writable. */
  readonly cache?: string;
}

/** The command that runs a bench in its folder, with what the build found doubtful; or why there is none. */
export type BuiltBench = (Command & { readonly notes?: readonly string[] }) | { readonly failure: string };

/** How one outside tool runs benches. */
export interface Replay {
  readonly target: BenchTarget;
  /** The programs that it needs, each with its Debian package. */
  readonly needs: readonly { readonly program: string; readonly package: string }[];
  /** Whether the tool may leave the byte 0 out of printed text. */
  readonly losesZeroBytes?: boolean;
  /** Gets all the benches at once, because one build for all is often much cheaper. */
  build(benches: readonly PlacedBench[], workspace: ToolWorkspace): Promise<BuiltBench[]>;
}

/** The files that a file list of the bench names, in order. */
export function listedFiles({ files }: PlacedBench, list: string): string[] {
  return files
    .find(({ path }) => path === list)!
    .text.split('\n')
    .filter(Boolean);
}

/** `files` with one more source, at the end of their file list. */
export function withSource(files: readonly OutputFile[], list: string, source: OutputFile): OutputFile[] {
  return [
    source,
    ...files.map((file) => (file.path === list ? { path: list, text: `${file.text}${source.path}\n` } : file)),
  ];
}
