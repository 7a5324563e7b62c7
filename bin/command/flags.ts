// The command's table. An option is declared here and nowhere else: its entry gives the parser its spelling, `Options`
// its field and `--help` its words. Modes run in the order of the table.
import type { Target } from '../../compiler/emit.js';
import { FAMILY_NAMES } from '../../runtime/flow/families.js';
import type { FamilyName } from '../../runtime/flow/families.js';
import type { Session } from './session.js';
import * as read from './values.js';
import type { Parser } from './values.js';

export interface Flag<Value = unknown> {
  /** No value, one, one each time it is given, one only after `=`, or one unless a flag comes next. */
  readonly takes: 'none' | 'one' | 'many' | 'optional' | 'next';
  /** Makes the field from every value given. A flag with no value gives the empty string. */
  readonly read: (texts: readonly string[], flag: string) => Value;
  /** What follows its name in the help. */
  readonly usage?: string;
  readonly letter?: string;
  /** Its field in `Options`, if that is not its name in camel case. */
  readonly field?: string;
  /** It means nothing unless one of these is given too. */
  readonly needs?: readonly string[];
  /** Makes it a mode. The action is loaded only when it is asked for, which keeps start-up short. */
  readonly load?: () => Promise<(session: Session) => Promise<void> | void>;
  readonly traits?: readonly Trait[];
}

/** A mode may take the last path for `<out>`, take only one file, or refuse to be combined. */
export type Trait = 'writes' | 'oneFile' | 'alone';

const SWITCH: Flag<boolean> = { takes: 'none', read: (texts) => texts.length > 0 };

function one<Value, Absent = undefined>(usage: string, parse: Parser<Value>, absent?: Absent): Flag<Value | Absent> {
  return { takes: 'one', usage, read: (texts, flag) => (texts.length > 0 ? parse(texts.at(-1)!, flag) : absent!) };
}

function many<Value>(usage: string, parse: (texts: readonly string[]) => Value): Flag<Value> {
  return { takes: 'many', usage, read: parse };
}

function optional<Value>(flag: Flag<Value>): Flag<Value> {
  return { ...flag, takes: 'optional' };
}

type Runnable = Required<Pick<Flag, 'load' | 'traits'>>;

function mode(load: Runnable['load'], ...traits: Trait[]): Flag<boolean> & Runnable {
  return { ...SWITCH, load, traits };
}

const OUTPUT = mode(async () => (await import('../modes/outputs.js')).writeOutputs, 'writes', 'oneFile');
const TEST = mode(async () => (await import('../modes/test.js')).runTests);

const FAMILY = (text: string, flag: string): FamilyName | undefined =>
  text === '' ? undefined : read.choice('family', FAMILY_NAMES)(text, flag);

const WORDS = (text: string, flag: string): number => (text === '' ? 1024 : read.count(text, flag, 1));

const HDLS = ['verilog', 'sv', 'vhdl'];
const MODELS = ['c', 'python', 'js'];
const SIMULATING = ['test', 'sim', 'coverage'];
const TESTING = [...SIMULATING, 'crosscheck'];

const OUTPUTS = {
  verilog: { ...OUTPUT, letter: 'v' },
  sv: OUTPUT,
  vhdl: { ...OUTPUT, letter: 'V' },
  yaml: { ...OUTPUT, letter: 'y' },
  c: { ...OUTPUT, letter: 'C' },
  python: OUTPUT,
  js: OUTPUT,
  svg: OUTPUT,
  regmap: OUTPUT,
} satisfies Record<Target, Flag>;

export const TARGETS = Object.keys(OUTPUTS) as Target[];

const WRITING = {
  ...OUTPUTS,
  constraints: OUTPUT,
  panel: { ...OUTPUT, usage: '(a page that runs it)' },
  testbench: { ...SWITCH, usage: '(tests as benches too)', needs: [...HDLS, ...MODELS] },
  software: { ...SWITCH, usage: '(sequencers as programs)', needs: [...MODELS, 'dump-ir'] },
  variants: { ...many('NAME=A,B', read.all), needs: HDLS },
  prefix: { ...one('TEXT', String), needs: [...HDLS, 'constraints', 'regmap', 'crosscheck'] },
  locations: { ...SWITCH, needs: [...HDLS, 'crosscheck'] },
  'vhdl-93': { ...SWITCH, needs: ['vhdl', 'crosscheck'] },
  'std-logic-vector': { ...SWITCH, needs: ['vhdl', 'crosscheck'] },
};

// prettier-ignore
const RUNNING = {
  test: TEST,
  sim: { ...mode(TEST.load, 'writes'), letter: 'S', usage: '(with waveforms)' },
  coverage: { ...mode(TEST.load, 'writes'), ...optional(one('all', read.coverageScope)) },
  merge: { ...mode(async () => (await import('../modes/merge.js')).mergeRuns, 'alone'), usage: 'RUNS' },
  run: mode(async () => (await import('../modes/run.js')).runSoftware, 'writes', 'oneFile'),
  crosscheck: { ...mode(async () => (await import('../modes/crosscheck.js')).crosscheckTests), ...optional(many('TOOLS', read.items)), field: 'tools' },
  smt: mode(async () => (await import('../modes/formal.js')).writeScripts, 'writes'),
  formal: mode(async () => (await import('../modes/formal.js')).runProofs, 'writes'),
  filter: { ...many('TEXT', read.all), field: 'filters', needs: [...TESTING, 'testbench', 'formal', 'smt'] },
  seed: { ...one('N', read.integer), needs: [...TESTING, 'testbench', 'board'] },
  seeds: { ...one('A..B', read.seedRange), needs: SIMULATING },
  cycles: { ...one('N', read.count), needs: [...TESTING, 'testbench', 'run'] },
  jobs: { ...one('N', read.jobs), letter: 'j', needs: [...TESTING, 'formal'] },
  shard: { ...one('I/N', read.shard, { index: 1, count: 1 }), needs: [...TESTING, 'formal'] },
  junit: { ...one('FILE', read.reportPath), needs: [...TESTING, 'formal', 'merge'] },
  'min-coverage': { ...many('PERCENT', read.thresholds), needs: ['coverage', 'merge'] },
  engine: { ...one('js|c', read.choice('engine', ['js', 'c']), 'js' as const), needs: SIMULATING },
  'four-state': { ...SWITCH, needs: [...SIMULATING, 'dump-ir'] },
  'wave-scope': { ...one('PATH', String), needs: ['sim'] },
  'wave-cycles': { ...one('A..B', read.cycleRange), needs: ['sim'] },
  'wave-memories': { ...optional(one('N', WORDS)), needs: ['sim'] },
  solver: { ...one('NAME', String), needs: ['formal'] },
  timeout: { ...one('SECONDS', read.seconds), needs: ['formal'] },
  'no-pdr': { ...SWITCH, needs: ['formal'] },
} as const;

// prettier-ignore
const BUILDING = {
  synth: { ...mode(async () => (await import('../modes/synth.js')).countCells, 'writes', 'oneFile'), ...optional(one('ice40|ecp5|xilinx|gowin', FAMILY)) },
  board: { ...mode(async () => (await import('../modes/board.js')).buildForBoard, 'writes', 'oneFile'), ...one('NAME', String) },
};

const DESIGN = {
  top: { ...one('NAME', String), letter: 't' },
  param: { ...many('ARGS', (texts) => texts.join(', ') || undefined), letter: 'p', field: 'parameters' },
  include: { ...many('DIR', read.all), letter: 'I' },
  define: { ...many('NAME[=VALUE]', read.macros), letter: 'D', field: 'defines' },
  yosys: one('PATH', String),
  out: { ...one('DIR', String), letter: 'o' },
  plugin: { ...many('FILE', read.all), field: 'plugins' },
  'fatal-warnings': optional(many('CODES', read.warnings)),
  limit: { ...many('NAME=N', read.limits), field: 'limits' },
} as const;

// prettier-ignore
const TOOLS = {
  new: { ...mode(async () => (await import('../modes/new.js')).startProject, 'alone'), usage: 'DIR' },
  fmt: mode(async () => (await import('../modes/format.js')).formatFiles, 'alone'),
  check: { ...SWITCH, needs: ['fmt'] },
  lsp: mode(async () => (await import('../lsp/server.js')).serveEditor, 'alone'),
  'get-samples': { ...mode(async () => (await import('../modes/samples.js')).copySamples, 'alone'), usage: '[DIR]' },
  'dump-ir': { ...mode(async () => (await import('../modes/dump.js')).dumpIr, 'oneFile'), ...optional(one('raw|PASS', read.pass)) },
  watch: SWITCH,
  format: one('json', read.choice('format', ['text', 'json']), 'text' as const),
  color: optional(one('always|never', read.colour, 'auto' as const)),
  help: { ...SWITCH, letter: 'h' },
  version: SWITCH,
};

/** What the protocol has editors add to a language server's command line. The help leaves them out. */
const FROM_EDITORS = {
  stdio: { ...SWITCH, needs: ['lsp'] },
  'node-ipc': { ...SWITCH, needs: ['lsp'] },
  pipe: { ...one('NAME', String), needs: ['lsp'] },
  socket: { ...one('PORT', String), takes: 'next', needs: ['lsp'] },
  port: { ...one('PORT', String), needs: ['lsp'] },
  clientProcessId: { ...one('PID', read.count), needs: ['lsp'] },
} as const;

export const HELP_SECTIONS: Record<string, Record<string, Flag>> = {
  'Write to <out> (default out/)': WRITING,
  'Run (files or folders)': RUNNING,
  'Build for an FPGA': BUILDING,
  Design: DESIGN,
  Tools: TOOLS,
};

const DECLARED = { ...WRITING, ...RUNNING, ...BUILDING, ...DESIGN, ...TOOLS, ...FROM_EDITORS };

type Declared = typeof DECLARED;
type CamelCase<Name> = Name extends `${infer Head}-${infer Tail}` ? `${Head}${Capitalize<CamelCase<Tail>>}` : Name;
type FieldOf<Name extends FlagName> = Declared[Name] extends { field: infer Field extends string }
  ? Field
  : CamelCase<Name>;

export type FlagName = keyof Declared;
export type Mode = { [Name in FlagName]: Declared[Name] extends Runnable ? Name : never }[FlagName];
export type FlagValues = { readonly [Name in FlagName as FieldOf<Name>]: ReturnType<Declared[Name]['read']> };

export const FLAGS: Readonly<Record<FlagName, Flag>> = DECLARED;
export const FLAG_NAMES = Object.keys(FLAGS) as FlagName[];
export const MODES = FLAG_NAMES.filter((name) => FLAGS[name].load) as Mode[];
