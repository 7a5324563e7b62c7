import type { CoveredFile } from './coverage.js';
import { decisionsOf, lineCounts, scoresOf, timesMade } from './measures.js';

/** Lines and branches as an LCOV tracefile, which has no record for the other measures. */
export function lcovText(files: readonly CoveredFile[]): string {
  return files.map((file) => `${record(file).join('\n')}\n`).join('');
}

function record(file: CoveredFile): string[] {
  const { lines, branches } = scoresOf([file]);
  const blocks = new Map<number, number>();
  const taken = decisionsOf(file).flatMap((arms) => {
    const { line } = arms[0].at;
    const block = blocks.get(line) ?? 0;
    blocks.set(line, block + 1);
    const isMade = timesMade(arms) > 0;
    return arms.map(({ index, count }) => `BRDA:${line},${block},${index},${isMade ? count : '-'}`);
  });
  return [
    'TN:',
    `SF:${file.path.replace(/[\r\n]/g, ' ')}`,
    ...taken,
    `BRF:${branches.total}`,
    `BRH:${branches.hit}`,
    ...[...lineCounts(file)].map(([line, count]) => `DA:${line},${count}`),
    `LF:${lines.total}`,
    `LH:${lines.hit}`,
    'end_of_record',
  ];
}
