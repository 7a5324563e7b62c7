import type { Result } from './result.js';

/** Failures of one test that are told in full. Each of the rest gets a line. */
const MAX_FAILURES_SHOWN = 3;

/** Shortens the text of one test's runs under `--seeds`. */
export class SeedTally {
  private runs = 0;
  private passes = 0;
  private cycles = 0;
  private readonly warnings = new Set<string>();

  constructor(private readonly first: Result) {}

  takes({ file, name, seed }: Result): boolean {
    return seed !== undefined && file === this.first.file && name === this.first.name;
  }

  /** What to show of a run, if anything. */
  add(result: Result): Result | undefined {
    const { status, seed, diagnostics, data } = result;
    const summary = [`--seed ${seed}`, result.summary].filter(Boolean).join(', ');
    this.runs++;
    if (status !== 'passed') {
      if (this.runs - this.passes <= MAX_FAILURES_SHOWN) return { ...result, summary };
      return {
        ...result,
        summary: `--seed ${seed}: ${diagnostics[0]?.message ?? status}`,
        diagnostics: [],
        output: '',
      };
    }
    this.passes++;
    this.cycles += Number(data?.cycles ?? 0);
    const before = this.warnings.size;
    for (const { code, span } of diagnostics) this.warnings.add(`${code} ${span?.start} ${span?.file}`);
    return this.warnings.size > before ? { ...result, summary, output: '' } : undefined;
  }

  /** One line for all that passed. */
  total(): Result | undefined {
    const { runs, passes, cycles } = this;
    if (passes === 0) return undefined;
    const seeds = `${passes < runs ? `${grouped(passes)} of ` : ''}${counted(runs, 'seed')}`;
    const { kind, file, name } = this.first;
    return {
      kind,
      file,
      name,
      status: 'passed',
      seconds: 0,
      summary: `${seeds}, ${counted(cycles, 'cycle')}`,
      diagnostics: [],
    };
  }
}

export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}
