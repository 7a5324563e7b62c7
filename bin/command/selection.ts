import type { Compilation } from '../../compiler/compilation.js';
import { hasErrors } from '../../compiler/source/diagnostic.js';
import { closestName } from '../../compiler/source/suggest.js';
import type { Result } from './result.js';
import type { Session } from './session.js';
import { CommandError } from './usage.js';
import type { SeedRange } from './values.js';

/** Picks the tests or proofs of one mode by `--filter` and `--shard`. Give it every file's, in order. */
export class Selection {
  private readonly names: string[] = [];
  private matched = 0;

  constructor(
    private readonly session: Session,
    private readonly noun: 'test' | 'proof',
  ) {}

  pick<Item extends { readonly name: string }>(items: readonly Item[]): Item[] {
    return items.filter(({ name }) => this.matches(name) && this.isInShard());
  }

  /** Each seed of a test takes its own turn, so the shards are even however few the tests. */
  pickSeeds(name: string, { first, last }: SeedRange): number[] {
    if (!this.matches(name)) return [];
    return Array.from({ length: last - first + 1 }, (_, index) => first + index).filter(() => this.isInShard());
  }

  private matches(name: string): boolean {
    const { filters } = this.session.options;
    this.names.push(name);
    return filters.length === 0 || filters.some((text) => name.toLowerCase().includes(text.toLowerCase()));
  }

  private isInShard(): boolean {
    const { shard } = this.session.options;
    return this.matched++ % shard.count === shard.index - 1;
  }

  /** A filter that matches nothing is an error, so that a slip in it cannot pass for success. */
  finish(): void {
    const { options, report, stop } = this.session;
    if (this.matched > 0 || report.hasFailed || stop.signal.aborted) return;
    if (options.filters.length === 0) return report.note(`there are no ${this.noun}s in ${options.inputs.join(', ')}`);
    const near = closestName(
      options.filters[0],
      this.names.flatMap((name) => [name, ...name.split(' ')]),
    );
    throw new CommandError(
      `no ${this.noun}'s name contains \`${options.filters.join('` or `')}\``,
      near && `did you mean \`${near}\`?`,
    );
  }
}

/** A result that stands for a file with errors, so that a report of results shows it. */
export function resultOfErrors(file: string, { diagnostics }: Compilation): Result | undefined {
  if (!hasErrors(diagnostics)) return undefined;
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  return { kind: 'compile', file, name: 'compiles', status: 'error', seconds: 0, diagnostics: errors };
}
