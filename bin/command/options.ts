import { WARNING_CODES } from '../../compiler/source/diagnostic.js';
import type { WarningCode } from '../../compiler/source/diagnostic.js';
import { DEFAULT_LIMITS, limitName } from '../../compiler/source/limits.js';
import type { Limits } from '../../compiler/source/limits.js';
import { isFolder, listFiles } from '../../runtime/files/find.js';
import type { CycleRange } from '../../runtime/simulator/observer.js';
import type { Arguments } from './arguments.js';
import { LONE_MODES, MODES, TARGETS, WRITING_MODES } from './flags.js';
import type { FlagName, Mode } from './flags.js';
import { oneOf, UsageError } from './usage.js';

/** A checked command line, as plain data. */
export interface Options {
  readonly modes: ReadonlySet<Mode>;
  /** Files and folders. */
  readonly inputs: readonly string[];
  readonly out: string;

  readonly top?: string;
  readonly parameters?: string;
  readonly include: readonly string[];
  readonly plugins: readonly string[];
  readonly limits: Limits;
  readonly fatalWarnings: boolean | readonly WarningCode[];

  readonly format: 'text' | 'json';
  readonly color: 'auto' | 'always' | 'never';
  readonly watch: boolean;

  readonly software: boolean;
  readonly testbench: boolean;
  readonly filters: readonly string[];
  /** `index` counts from 1. */
  readonly shard: { readonly index: number; readonly count: number };
  readonly junit?: string;
  readonly jobs?: number | 'auto';
  readonly seed?: bigint;
  readonly cycles?: number;
  readonly engine: 'js' | 'c';
  readonly fourState: boolean;
  readonly waveScope?: string;
  readonly waveCycles?: CycleRange;
  /** The tools named after `--crosscheck=`. */
  readonly tools: readonly string[];
  readonly solver?: string;
  readonly timeout?: number;
  readonly check: boolean;
}

export function isSourcePath(path: string): boolean {
  return /\.(hdl|ya?ml)$/i.test(path);
}

export function readOptions({ flags, paths }: Arguments): Options {
  const all = (name: FlagName): readonly string[] => flags.get(name) ?? [];
  const listed = (name: FlagName): string[] =>
    all(name)
      .flatMap((value) => value.split(',').map((item) => item.trim()))
      .filter(Boolean);
  const value = <Value>(name: FlagName, read: (text: string, flag: string) => Value): Value | undefined =>
    flags.has(name) ? read(all(name).at(-1)!, `--${name}`) : undefined;
  const modes = new Set(MODES.filter((mode) => flags.has(mode)));
  checkModes(modes, flags);
  return {
    modes,
    ...readPaths(modes, paths, value('out', String)),
    top: value('top', String),
    parameters: value('param', () => all('param').join(', ')),
    include: all('include'),
    plugins: all('plugin'),
    limits: { ...DEFAULT_LIMITS, ...Object.fromEntries(listed('limit').map(readLimit)) },
    fatalWarnings:
      all('fatal-warnings').includes('') ||
      listed('fatal-warnings').map((code) => oneOf(code, WARNING_CODES, 'warning')),
    format: value('format', (text) => oneOf(text, ['text', 'json'] as const, 'format')) ?? 'text',
    color:
      value('color', (text) => oneOf(text || 'always', ['auto', 'always', 'never'] as const, 'colour setting')) ??
      'auto',
    watch: flags.has('watch'),
    software: flags.has('software'),
    testbench: flags.has('testbench'),
    filters: all('filter'),
    shard: value('shard', readShard) ?? { index: 1, count: 1 },
    junit: value('junit', readReportPath),
    jobs: value('jobs', (text, flag) => (text === 'auto' ? text : readCount(text, flag, 1))),
    seed: value('seed', readInteger),
    cycles: value('cycles', readCount),
    engine: value('engine', (text) => oneOf(text, ['js', 'c'] as const, 'engine')) ?? 'js',
    fourState: flags.has('four-state'),
    waveScope: value('wave-scope', String),
    waveCycles: value('wave-cycles', readRange),
    tools: listed('crosscheck'),
    solver: value('solver', String),
    timeout: value('timeout', readSeconds),
    check: flags.has('check'),
  };
}

function checkModes(modes: ReadonlySet<Mode>, flags: Arguments['flags']): void {
  const lone = LONE_MODES.find((mode) => modes.has(mode));
  const other = [...modes].find((mode) => mode !== lone) ?? (flags.has('watch') ? 'watch' : undefined);
  if (lone && other) throw new UsageError(`\`--${lone}\` cannot be combined with \`--${other}\``);
  if (flags.has('software') && flags.has('testbench')) {
    throw new UsageError(
      '`--software` cannot be combined with `--testbench`',
      'a program has no clock for a bench to drive',
    );
  }
}

/** A mode that writes takes the last path for its folder, unless that is plainly one more input or `--out` names one. */
function readPaths(modes: ReadonlySet<Mode>, paths: readonly string[], out?: string): Pick<Options, 'inputs' | 'out'> {
  if (paths.includes('')) throw new UsageError('a path is empty');
  if (modes.has('lsp') || modes.has('get-samples')) {
    const extra = paths[modes.has('lsp') || out ? 0 : 1];
    if (extra) throw new UsageError(`\`${extra}\` is one argument too many`);
    return { inputs: [], out: out ?? paths[0] ?? 'samples' };
  }
  if (paths.length === 0) throw new UsageError('name a file to compile', '`hdlc --help` shows examples');
  const endsInFolder =
    !out &&
    paths.length > 1 &&
    !isSourcePath(paths.at(-1)!) &&
    !(isFolder(paths[0]) && holdsDesigns(paths.at(-1)!)) &&
    [...WRITING_MODES, 'run' as const].some((mode) => modes.has(mode));
  const inputs = endsInFolder ? paths.slice(0, -1) : paths;
  const single = [...TARGETS, 'run' as const].find((mode) => modes.has(mode));
  if (single && inputs.length > 1) {
    throw new UsageError(
      `\`--${single}\` takes one file, but got \`${inputs[0]}\` and \`${inputs[1]}\``,
      'load the other files with `require`',
    );
  }
  return { inputs, out: out ?? (endsInFolder ? paths.at(-1)! : 'out') };
}

/** Whether a folder has sources other than the tests that replay proofs. */
function holdsDesigns(path: string): boolean {
  return isFolder(path) && listFiles(path).some((file) => /(?<!\.trace)\.hdl$/.test(file));
}

function readInteger(text: string, flag: string): bigint {
  if (/^(\d[\d_]*|0x[\da-f][\da-f_]*)$/i.test(text)) return BigInt(text.replaceAll('_', ''));
  throw new UsageError(`\`${flag}\` needs a whole number, not \`${text}\``);
}

function readCount(text: string, flag: string, least = 0): number {
  const count = Number(readInteger(text, flag));
  if (count < least) throw new UsageError(`\`${flag}\` must be at least ${least}`);
  if (!Number.isSafeInteger(count)) throw new UsageError(`${text} is too large for \`${flag}\``);
  return count;
}

function readSeconds(text: string, flag: string): number {
  if (Number(text) > 0 && Number(text) < 1e6) return Number(text);
  throw new UsageError(`\`${flag}\` needs a number of seconds, not \`${text}\``);
}

function readLimit(text: string): [keyof Limits, number] {
  const [, name, count] = /^(.*?)=(.*)$/.exec(text) ?? [];
  if (!name)
    throw new UsageError(`\`--limit\` needs a name and a number, not \`${text}\``, 'write `--limit steps=100_000_000`');
  const limits = new Map((Object.keys(DEFAULT_LIMITS) as (keyof Limits)[]).map((limit) => [limitName(limit), limit]));
  return [limits.get(oneOf(name, [...limits.keys()], 'limit'))!, readCount(count, `--limit ${name}`, 1)];
}

function readShard(text: string): Options['shard'] {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new UsageError(
    `\`--shard\` needs \`i/n\` with i from 1 to n, not \`${text}\``,
    'the second of four is `--shard 2/4`',
  );
}

function readRange(text: string, flag: string): CycleRange {
  const ends = text.split('..');
  const [first, last] = ends.length === 2 ? ends.map((end) => (end ? readCount(end, flag) : undefined)) : [];
  if (ends.length === 2 && (first ?? 0) <= (last ?? Infinity)) return { first, last };
  throw new UsageError(`\`${flag}\` needs a range of cycles, not \`${text}\``, 'write `100..200`, `100..` or `..200`');
}

function readReportPath(path: string, flag: string): string {
  if (!isSourcePath(path)) return path;
  throw new UsageError(`\`${flag} ${path}\` would overwrite a source`, `name the report: \`${flag} results.xml\``);
}
