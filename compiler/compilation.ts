import type { BoxSources } from './elaborate/loader.js';
import type { Observer } from './elaborate/observer.js';
import type { ToolRunner } from './import/index.js';
import type { Design } from './ir/design.js';
import type { Proof, Test } from './ir/program.js';
import type { CoveragePlan } from './lower/coverage/plan.js';
import type { Diagnostic, WarningCode } from './source/diagnostic.js';
import type { FileReader } from './source/files.js';
import type { Limits } from './source/limits.js';
import type { SourceFile } from './source/span.js';
import type { ParseResult } from './syntax/ast.js';

export interface CompileOptions {
  /** The text of the main file, when it should not be read from its path. */
  readonly text?: string;
  readonly files?: FileReader;
  /** Folders that `require` searches after the requiring file's own. */
  readonly include?: readonly string[];
  /** Verilog's macros, each as `NAME` or `NAME=VALUE`. */
  readonly defines?: readonly string[];
  /** The path of a Yosys that has `read_slang`, for SystemVerilog. */
  readonly yosys?: string;
  /** Runs Yosys and GHDL. */
  readonly runTool?: ToolRunner;
  readonly boxSources?: BoxSources;
  /** The tests are to be replayed on other simulators. */
  readonly replays?: boolean;
  /** Defaults to the main file's last module. */
  readonly top?: string;
  /** The top's arguments, as they would be written in a call: `16, signed: true`. `signed=true` also works. */
  readonly parameters?: string;
  /** Makes it an error when there is no top, or when it lacks arguments. Otherwise `design` is just missing then. */
  readonly needsTop?: boolean;
  readonly fatalWarnings?: boolean | readonly WarningCode[];
  readonly limits?: Partial<Limits>;
  /** Keeps `x`, `z` and `dont_care` in `design` and `tests`, for four-state simulation. Proofs always keep them. */
  readonly fourState?: boolean;
  /** Leaves the top's sequencers as programs, to run as software. */
  readonly software?: boolean;
  /** `false` runs only the passes that the low form needs. */
  readonly optimise?: boolean;
  /** Marks what to count in the tests' designs: in the user's own files, or in the library too. */
  readonly coverage?: 'own' | 'all';
  /** Asks for the design as it stood after this pass of the pipeline. */
  readonly watchedPass?: string;
  /** Stands in for the parser, to reuse trees that were parsed before. */
  readonly parse?: (file: SourceFile, limits: Limits) => ParseResult;
  /** Hears of every name that is defined or used. With one, a file with syntax errors is still elaborated as far as it goes. */
  readonly observer?: Observer;
  /** Receives the lines of `debug(x)`. */
  readonly onDebug?: (line: string) => void;
}

/** Everything is in the low form. After an error there is no design, test or proof. */
export interface Compilation {
  readonly diagnostics: readonly Diagnostic[];
  /** Every source file that was read, by path. */
  readonly sources: ReadonlyMap<string, SourceFile>;
  /** The path of every file that was read or looked for, data files too. */
  readonly dependencies: readonly string[];
  readonly design?: Design;
  readonly tests: readonly Test[];
  readonly proofs: readonly Proof[];
  /** What the marks in `tests` stand for. */
  readonly coverage?: CoveragePlan;
}

export interface WatchedCompilation extends Compilation {
  /** The design after `watchedPass`, if it got that far. */
  readonly watched?: Design;
}
