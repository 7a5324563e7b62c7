/** A flag that takes no value, one value, one each time it is given, or one only after `=`. */
export type Arity = 'none' | 'one' | 'many' | 'optional';

export interface Flag {
  readonly takes: Arity;
  readonly letter?: string;
  /** The flag means nothing unless one of these is given too. */
  readonly needs?: readonly string[];
}

export const TARGETS = ['verilog', 'vhdl', 'yaml', 'c', 'python', 'js', 'svg'] as const;

/** Modes that cannot be combined with any other. */
export const LONE_MODES = ['fmt', 'lsp', 'get-samples'] as const;

/** Modes that write to the output folder. */
export const WRITING_MODES = [...TARGETS, 'sim', 'formal', 'smt'] as const;

export const MODES = [...WRITING_MODES, 'test', 'crosscheck', 'run', ...LONE_MODES] as const;

export type Mode = (typeof MODES)[number];

const SIMULATING = ['test', 'sim'];
const TESTING = [...SIMULATING, 'crosscheck'];

export const FLAGS = {
  verilog: { takes: 'none', letter: 'v' },
  vhdl: { takes: 'none', letter: 'V' },
  yaml: { takes: 'none', letter: 'y' },
  c: { takes: 'none', letter: 'C' },
  python: { takes: 'none' },
  js: { takes: 'none' },
  svg: { takes: 'none' },
  sim: { takes: 'none', letter: 'S' },
  test: { takes: 'none' },
  run: { takes: 'none' },
  formal: { takes: 'none' },
  smt: { takes: 'none' },
  crosscheck: { takes: 'optional' },
  fmt: { takes: 'none' },
  lsp: { takes: 'none' },
  'get-samples': { takes: 'none' },
  help: { takes: 'none', letter: 'h' },
  version: { takes: 'none' },

  top: { takes: 'one', letter: 't' },
  param: { takes: 'many', letter: 'p' },
  include: { takes: 'many', letter: 'I' },
  out: { takes: 'one', letter: 'o' },
  plugin: { takes: 'many' },
  limit: { takes: 'many' },
  'fatal-warnings': { takes: 'optional' },
  format: { takes: 'one' },
  color: { takes: 'optional' },
  watch: { takes: 'none' },

  software: { takes: 'none', needs: ['c', 'python', 'js'] },
  testbench: { takes: 'none', needs: ['verilog', 'vhdl', 'c', 'python', 'js'] },
  filter: { takes: 'many', needs: [...TESTING, 'testbench', 'formal', 'smt'] },
  shard: { takes: 'one', needs: [...TESTING, 'formal'] },
  junit: { takes: 'one', needs: [...TESTING, 'formal'] },
  jobs: { takes: 'one', letter: 'j', needs: [...TESTING, 'formal'] },
  seed: { takes: 'one', needs: [...TESTING, 'testbench'] },
  cycles: { takes: 'one', needs: [...TESTING, 'testbench', 'run'] },
  engine: { takes: 'one', needs: SIMULATING },
  'four-state': { takes: 'none', needs: SIMULATING },
  'wave-scope': { takes: 'one', needs: ['sim'] },
  'wave-cycles': { takes: 'one', needs: ['sim'] },
  solver: { takes: 'one', needs: ['formal'] },
  timeout: { takes: 'one', needs: ['formal'] },
  check: { takes: 'none', needs: ['fmt'] },
  // Editors' clients add this to a language server's command line.
  stdio: { takes: 'none', needs: ['lsp'] },
} as const satisfies Record<string, Flag>;

export type FlagName = keyof typeof FLAGS;
