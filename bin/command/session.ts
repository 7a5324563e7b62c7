import type { Compilation, CompileOptions, WatchedCompilation } from '../../compiler/compilation.js';
import { hasErrors } from '../../compiler/source/diagnostic.js';
import type { Diagnostic } from '../../compiler/source/diagnostic.js';
import { allowancesOf, escalated, isSilenced } from '../../compiler/source/warnings.js';
import { isFolder } from '../../runtime/files/find.js';
import { OutputFolder } from '../../runtime/files/output-folder.js';
import { compileDeeply } from './deep-compile.js';
import { findInputs } from './inputs.js';
import { JitDelay } from './jit-delay.js';
import type { Options } from './options.js';
import type { Report } from './report.js';
import { isSavedPath } from './values.js';
import { CommandError } from './usage.js';

/** The ways in which one file is compiled differently for different modes. */
export type CompileVariant = Pick<
  CompileOptions,
  'needsTop' | 'fourState' | 'software' | 'watchedPass' | 'parameters' | 'coverage'
>;

/** One run of the command, which its modes share. */
export class Session {
  /** Every path that was read or looked for. */
  readonly dependencies: Set<string>;
  readonly jitDelay = new JitDelay();
  private found?: readonly string[];
  private last?: { readonly key: string; readonly compilation: Compilation };

  constructor(
    readonly options: Options,
    readonly report: Report,
    readonly stop: AbortController,
  ) {
    this.dependencies = new Set([...options.inputs, ...options.plugins]);
  }

  get files(): readonly string[] {
    this.found ??= findInputs(this.options, (line) => this.report.terminal.say(line));
    return this.found;
  }

  /** The input of a mode that takes only one. */
  onlyFile(mode: string): string {
    const [input] = this.options.inputs;
    if (isFolder(input)) throw new CommandError(`\`--${mode}\` takes a file, but \`${input}\` is a folder`);
    return this.files[0];
  }

  /** It protects the sources that are known so far. */
  outputFolder(folder = this.options.out): OutputFolder {
    const sources = this.options.modes.has('merge') ? [] : this.files;
    return new OutputFolder(folder, [...sources, ...this.dependencies]);
  }

  /** Compiles a file, runs the plug-ins and reports what is wrong. */
  async compile(path: string, variant: CompileVariant = {}): Promise<WatchedCompilation> {
    const key = JSON.stringify([
      path,
      !variant.fourState,
      !variant.software,
      variant.watchedPass,
      variant.parameters,
      variant.coverage,
    ]);
    if (this.last?.key === key && (this.last.compilation.design || !variant.needsTop)) return this.last.compilation;
    let compilation = await this.load(path, variant);
    for (const dependency of compilation.dependencies) this.dependencies.add(dependency);
    for (const [name, source] of compilation.sources) this.report.sources.set(name, source);
    for (const plugin of hasErrors(compilation.diagnostics) ? [] : this.options.plugins) {
      compilation = await (await import('./plugins.js')).runPlugin(compilation, plugin);
    }
    for (const diagnostic of compilation.diagnostics) this.report.diagnose(diagnostic);
    this.last = { key, compilation };
    return compilation;
  }

  /** For a warning from after the compilation, so the comment that may allow it is read from its line. False if it is fatal. */
  warn(warning: Diagnostic): boolean {
    const { span } = warning;
    const line = span && this.report.sources.get(span.file)?.text.split('\n')[span.line - 1];
    const comments = line ? [{ span, text: line.replace(/^[^#]*/, '') }] : [];
    if (isSilenced(warning, allowancesOf(comments))) return true;
    const shown = escalated(warning, this.options.fatalWarnings);
    this.report.diagnose(shown);
    return shown.severity !== 'error';
  }

  private async load(path: string, variant: CompileVariant): Promise<Compilation> {
    if (isSavedPath(path))
      return (await import('./saved-design.js')).loadSavedDesign(path, this.options, variant.watchedPass);
    const { parameters = this.options.parameters } = variant;
    const { top, include, defines, yosys, limits, fatalWarnings } = this.options;
    const needsTop = variant.needsTop || top !== undefined || parameters !== undefined;
    const options = {
      ...variant,
      needsTop,
      top,
      parameters,
      include,
      defines,
      yosys,
      limits,
      fatalWarnings,
      replays: this.options.modes.has('crosscheck') || this.options.testbench,
      boxSources: boxSourcesFor(this.options),
    };
    const say = (line: string): void => this.report.terminal.say(line);
    return this.jitDelay.during(() => compileDeeply(path, options, say, this.jitDelay));
  }
}

/** An output that only copies or draws a black box does not wait for its source to be read. */
function boxSourcesFor({ modes, testbench }: Options): CompileOptions['boxSources'] {
  const copies = [...modes].every((mode) => ['verilog', 'sv', 'vhdl', 'regmap', 'yaml', 'svg'].includes(mode));
  if (!copies || testbench || modes.size === 0) return 'run';
  return { copiedInto: (['verilog', 'vhdl'] as const).filter((language) => modes.has(language)) };
}
