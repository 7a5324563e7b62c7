import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Random } from '../support/random.js';
import { ROOT } from '../support/tools.js';

/** Every `.hdl` file under these folders of the project. */
export function sourcesIn(...folders: string[]) {
  return folders
    .filter((folder) => existsSync(join(ROOT, folder)))
    .flatMap((folder) =>
      readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
        .filter((name) => name.endsWith('.hdl'))
        .sort()
        .map((name) => ({ path: join(folder, name), text: readFileSync(join(ROOT, folder, name), 'utf8') })),
    );
}

// prettier-ignore
const SCRAPS = [
  ...'()[]{}|"\'#\\\n\n\n;,.:?=-*&<!~@_0 \t  é“\u00a0😀', '#{', ':=', '<>', '..', '<<~V', '\nV\n', ' \\\n', '# c\n', ' end', '\nend\n',
  ' do ', ' if ', 'else', 'when ', ' then ', 'step', 'yield', 'input ', 'def ', 'b"', '1e9', '0x', '//', '__proto__', 'constructor',
];

/** A small program, or a piece of one, after a few slips of the hand. */
export function mutant(random: Random, texts: readonly string[]) {
  const paragraphs = random.pick(texts).split(/\n\n(?=\S)|^---\n/m);
  const lines = random.pick(paragraphs).split('\n');
  const from = random.between(0, lines.length - 1);
  const isWhole = lines.length < 30 || (lines.length < 80 && random.chance(0.5));
  let text = (isWhole ? lines : lines.slice(from, from + random.between(1, 4))).join('\n');
  for (let edits = random.between(1, 3); edits > 0; edits--) {
    const at = random.between(0, text.length);
    const other = random.pick(texts);
    const start = random.between(0, other.length);
    const space = text.indexOf(' ', at);
    const [position, removed, added] = random.pick([
      [at, random.between(1, 8), ''],
      [at, 0, random.pick(SCRAPS)],
      [at, 1, random.pick(SCRAPS)],
      [at, 0, other.slice(start, start + random.between(1, 30))],
      [space, 1, random.pick(['', '  ', '\n', ' \\\n', ' # c\n'])],
      [space, 0, ` ${random.pick(SCRAPS)}`],
    ] as const);
    if (position >= 0) text = text.slice(0, position) + added + text.slice(position + removed);
  }
  return text.toWellFormed();
}
