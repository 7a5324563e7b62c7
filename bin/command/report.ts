import type { Diagnostic } from '../../compiler/source/diagnostic.js';
import { printable } from '../../compiler/source/excerpt.js';
import { renderDiagnostic } from '../../compiler/source/render.js';
import type { SourceFile } from '../../compiler/source/span.js';
import type { WrittenFile } from '../../runtime/files/output-folder.js';
import { JsonShapes } from './json.js';
import type { Result } from './result.js';
import { SeedTally } from './seed-tally.js';
import type { Terminal } from './terminal.js';
import { MAX_KEPT_BYTES, MAX_REPORTED_BYTES, Transcript } from './transcript.js';

const WORDS = { passed: 'pass', failed: 'FAIL', error: 'ERROR', cancelled: 'stopped' };
const MAX_FILES_NAMED = 6;

/** Everything that one run has to say: as text as it happens, or as one JSON object at the end. */
export class Report {
  readonly sources = new Map<string, SourceFile>();
  readonly results: Result[] = [];
  hasFailed = false;
  private readonly diagnostics = new Map<string, Diagnostic>();
  private readonly files: WrittenFile[] = [];
  private readonly extra: Record<string, unknown> = {};
  private readonly printed: Transcript;
  private seeds?: SeedTally;

  /** With `keepsOutput`, each result takes what was printed since the last. */
  constructor(
    readonly terminal: Terminal,
    private readonly format: 'text' | 'json',
    private readonly keepsOutput = false,
  ) {
    this.printed = new Transcript(format === 'json' ? MAX_KEPT_BYTES : MAX_REPORTED_BYTES);
  }

  /** One that was already told, as when two files load one library, is not told again. */
  diagnose(diagnostic: Diagnostic): void {
    const { severity, code, message, span } = diagnostic;
    this.hasFailed ||= severity === 'error';
    const key = JSON.stringify([severity, code, message, span?.file, span?.start]);
    if (this.diagnostics.has(key)) return;
    this.diagnostics.set(key, diagnostic);
    this.note(this.render(diagnostic));
  }

  /** What a design printed. */
  print(bytes: Uint8Array): void {
    if (this.format === 'text') this.terminal.print(bytes);
    if (this.format === 'text' && !this.keepsOutput) return;
    this.printed.add(bytes);
  }

  result(result: Result): void {
    this.results.push({ ...result, output: result.output ?? this.printed.take() });
    this.hasFailed ||= result.status !== 'passed';
    for (const path of result.files ?? []) this.files.push({ path, changed: true });
    if (!this.seeds?.takes(result)) this.endSeeds();
    if (result.seed !== undefined) this.seeds ??= new SeedTally(result);
    const shown = this.seeds ? this.seeds.add(result) : result;
    if (shown && shown.kind !== 'compile') this.show(shown);
  }

  /** Tells of the seeds that passed, once a test has run for all of them. */
  endSeeds(): void {
    const total = this.seeds?.total();
    this.seeds = undefined;
    if (total) this.show(total);
  }

  private show({ status, file, name, summary, diagnostics, notes = [], files = [], output }: Result): void {
    const { terminal } = this;
    if (output && this.format === 'text') terminal.print(output);
    const word = terminal.paint(status === 'passed' ? 'good' : 'bad', WORDS[status]);
    this.note(`${word}  ${printable(`${file}: ${name}`)}${summary ? terminal.paint('faint', ` (${summary})`) : ''}`);
    for (const diagnostic of diagnostics) this.note(this.render(diagnostic));
    for (const line of notes) this.note(`      ${printable(line)}`.trimEnd());
    if (files.length > 0) this.note(terminal.paint('faint', `      wrote ${printable(files.join(', '))}`));
  }

  wrote(files: readonly WrittenFile[]): void {
    for (const file of files) this.files.push(file);
    const changed = files.filter(({ changed }) => changed).map(({ path }) => printable(path));
    const same = files.length - changed.length;
    const named =
      changed.length > MAX_FILES_NAMED ? `${changed[0]} and ${changed.length - 1} more files` : changed.join(', ');
    const parts = [named && `wrote ${named}`, same > 0 && `${same} ${same === 1 ? 'file is' : 'files are'} unchanged`];
    // A build that works is silent unless a person is watching.
    if (this.terminal.isScreen && files.length > 0) this.note(parts.filter(Boolean).join('; '));
  }

  /** A line that only the text format has. */
  note(line: string): void {
    if (this.format === 'text') this.terminal.say(line);
  }

  /** A field that only the JSON format has. */
  set(field: string, value: unknown): void {
    this.extra[field] = value;
  }

  /** A fault that is not the design's. */
  problem(message: string, hint?: string): void {
    this.set('error', { message, hint });
    this.terminal.say(`hdlc: ${this.terminal.paint('bad', 'error:')} ${printable(message)}`);
    if (hint) this.terminal.say(`  hint: ${printable(hint)}`);
  }

  finish(status: number): void {
    this.endSeeds();
    if (this.format === 'json') this.terminal.print(`${JSON.stringify(this.json(status), withBigIntegers)}\n`);
    else if (this.results.length > 0) this.note(this.totals());
    this.terminal.flush();
  }

  private json(status: number): object {
    const shapes = new JsonShapes(this.sources);
    return {
      status,
      diagnostics: [...this.diagnostics.values()].map((diagnostic) => shapes.diagnostic(diagnostic)),
      results: this.results.map((result) => shapes.result(result)),
      files: this.files,
      output: this.printed.take(),
      ...this.extra,
    };
  }

  private totals(): string {
    const run = this.results.filter(({ kind }) => kind !== 'compile');
    const count = (wanted: Result['status']): number => run.filter(({ status }) => status === wanted).length;
    // Each mode that meets a file with errors has a result for it.
    const broken = new Set(this.results.filter(({ kind }) => kind === 'compile').map(({ file }) => file)).size;
    const stopped = count('cancelled');
    const parts = [`${count('passed')} passed, ${count('failed') + count('error')} failed`];
    if (stopped > 0) parts.push(`${stopped} stopped`);
    if (broken > 0) parts.push(`${broken} ${broken === 1 ? 'file has' : 'files have'} errors`);
    return this.terminal.paint(this.hasFailed ? 'bad' : 'good', parts.join(', '));
  }

  private render(diagnostic: Diagnostic): string {
    return renderDiagnostic(diagnostic, this.sources, { color: this.terminal.color });
  }
}

function withBigIntegers(_key: string, value: unknown): unknown {
  return typeof value === 'bigint' ? String(value) : value;
}
