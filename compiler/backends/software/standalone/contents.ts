import type { HostFunction } from '../../../ir/program.js';
import { DesignError, errorAt } from '../../../source/diagnostic.js';
import { getOrAdd } from '../../../source/maps.js';
import type { SoftwareEvent, SoftwareProgram } from '../program.js';
import { forEachInstruction } from '../walk.js';

/** The first contents of memory: each run copies `count` of the `words`, from `offset`, to `address`. */
export interface Image {
  readonly words: readonly number[];
  readonly runs: readonly (readonly [address: number, offset: number, count: number])[];
}

export function imageOf({ data, size }: SoftwareProgram): Image {
  const words: number[] = [];
  const offsets = new Map<readonly number[], number>();
  const runs: [number, number, number][] = [];
  for (const { address, words: some } of data) {
    // That is a table of a later version of the program.
    if (address >= size) continue;
    if (!offsets.has(some)) {
      offsets.set(some, words.length);
      for (const word of some) words.push(word >>> 0);
    }
    const [offset, last] = [offsets.get(some)!, runs.at(-1)];
    if (last && last[0] + last[2] === address && last[1] + last[2] === offset) last[2] += some.length;
    else runs.push([address, offset, some.length]);
  }
  return { words, runs };
}

/** The events that some routine can raise, by number. */
export function raisedEvents({ routines, events }: SoftwareProgram): Map<number, SoftwareEvent> {
  const raised = new Map<number, SoftwareEvent>();
  for (const { body } of routines) {
    forEachInstruction(body, (step) => step.kind === 'event' && raised.set(step.event, events[step.event]));
  }
  return raised;
}

const EXAMPLES = { js: 'js "return x + 1"', c: 'c "return x + 1;"', python: 'python "return x + 1"' };

/** The lines of an `extern def`'s body in one language, without their common margin. */
export function bodyOf(callee: HostFunction, language: keyof typeof EXAMPLES): string[] {
  const body = callee[language];
  if (body === undefined) {
    const message = `\`${callee.name}\` has no \`${language}\` body, which this output needs`;
    throw new DesignError(
      errorAt(callee.at, 'unsupported', message, { hint: `add one, such as \`${EXAMPLES[language]}\`` }),
    );
  }
  const lines = body.trimEnd().split('\n');
  const margin = lines.reduce((least, line) => (line.trim() ? Math.min(least, line.search(/\S/)) : least), Infinity);
  return lines.map((line) => line.slice(margin));
}

/** Numbers `extern def`s in the order in which they are met, so that each is printed once. */
export class HostFunctions {
  private readonly names = new Map<HostFunction, string>();

  nameOf(callee: HostFunction): string {
    return getOrAdd(this.names, callee, () => `host${this.names.size}_${callee.name.replace(/\W/g, '')}`);
  }

  get all(): [callee: HostFunction, name: string][] {
    return [...this.names];
  }
}

/** Items with commas, as many to a line as fit. */
export function filled(items: readonly (string | number)[], margin: string): string[] {
  const lines: string[] = [];
  let line = '';
  for (const item of items) {
    if (line.length > 90) {
      lines.push(margin + line.trimEnd());
      line = '';
    }
    line += `${item}, `;
  }
  return line ? [...lines, margin + line.trimEnd()] : lines;
}

/** The definitions, in their own order, of the helpers that `text` calls. A helper may call those before it. */
export function helpersFor(text: string, helpers: Readonly<Record<string, string>>): string[] {
  const needed: string[] = [];
  for (const [name, definition] of Object.entries(helpers).reverse()) {
    if ([text, ...needed].some((code) => code.includes(`${name}(`))) needed.unshift(definition);
  }
  return needed;
}
