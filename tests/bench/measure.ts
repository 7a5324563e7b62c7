import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/tools.js';

export interface Measured {
  readonly seconds: number;
  readonly stdout: string;
}

export interface Row {
  readonly measure: string;
  readonly result: string;
  readonly target: string;
  readonly met: boolean;
}

/** Runs commands in a scratch folder and times them, by CPU time with all threads and children or by the clock. */
export class Meter {
  readonly folder = join(ROOT, 'out', 'bench');

  constructor(
    private readonly byWallClock: boolean,
    /** Multiplies every count of cycles. */
    readonly scale: number,
  ) {
    mkdirSync(this.folder, { recursive: true });
  }

  write(name: string, text: string) {
    writeFileSync(join(this.folder, name), text);
    return name;
  }

  run(command: string, args: readonly string[]): Measured {
    const script = 'TIMEFORMAT="%3R %3U %3S"; time "$@"';
    const options = { cwd: this.folder, encoding: 'utf8', maxBuffer: 2 ** 28 } as const;
    const { status, stdout, stderr } = spawnSync('bash', ['-c', script, 'bash', command, ...args], options);
    if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${stdout}${stderr}`);
    const [wall, user, system] = stderr.trim().split('\n').at(-1)!.replaceAll(',', '.').split(' ').map(Number);
    return { seconds: this.byWallClock ? wall : user + system, stdout };
  }

  hdlc(...args: string[]) {
    return this.run(process.execPath, [COMMAND, '-I', DESIGNS, ...args]);
  }

  /** Also gives the most memory that the command used, in megabytes. */
  hdlcWithMemory(...args: string[]) {
    const report = `process.on('exit', () => require('fs').writeFileSync('peak.txt', String(process.resourceUsage().maxRSS)));`;
    const measured = this.run(process.execPath, [
      '-r',
      `./${this.write('peak.cjs', report)}`,
      COMMAND,
      '-I',
      DESIGNS,
      ...args,
    ]);
    return { ...measured, megabytes: Number(readFileSync(join(this.folder, 'peak.txt'), 'utf8')) / 1024 };
  }
}

const COMMAND = join(ROOT, 'dist', 'hdlc.cjs');
const DESIGNS = join(import.meta.dirname, 'designs');

/** The quickest of some runs, which is the one that was disturbed least. */
export function best(times: number, run: () => Measured) {
  return Array.from({ length: times }, run).reduce((least, other) => (other.seconds < least.seconds ? other : least));
}

/** The time of a long run beyond that of an empty one, which leaves out starting up and compiling. */
export function beyondStart(run: (cycles: number) => Measured, cycles: number, times = 2): Measured {
  const [empty, full] = [best(times, () => run(0)), best(times, () => run(cycles))];
  return { seconds: Math.max(full.seconds - empty.seconds, 0.001), stdout: full.stdout };
}

export function agree(what: string, ...runs: readonly Measured[]) {
  const digests = runs.map(({ stdout }) => /digest (\d+)/.exec(stdout)?.[1]);
  if (!digests[0] || new Set(digests).size > 1) throw new Error(`${what}: the results differ: ${digests.join(', ')}`);
}

export const ratio = (value: number) =>
  `${value >= 100 ? Math.round(value).toLocaleString('en-US') : value.toPrecision(value < 1 ? 2 : 3)}x`;
export const seconds = (value: number) => `${value.toPrecision(2)} s`;

export function markdown(rows: readonly (readonly string[])[]) {
  const widths = rows[0].map((_, column) => Math.max(3, ...rows.map((row) => row[column].length)));
  const line = (row: readonly string[]) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  return [line(rows[0]), line(widths.map((width) => '-'.repeat(width))), ...rows.slice(1).map(line)].join('\n');
}
