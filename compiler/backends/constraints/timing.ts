import type { Fit } from '../board/fit.js';
import type { Spelling } from '../board/spelling.js';
import type { Exception } from './crossings.js';
import type { Waveform } from '../board/waveforms.js';
import type { Siblings } from './siblings.js';

/** What each format prints. */
export interface Timing {
  readonly fit: Fit;
  readonly spell: Spelling;
  /** Each comes after its master. */
  readonly waveforms: readonly Waveform[];
  readonly siblings: readonly Siblings[];
  readonly exceptions: readonly Exception[];
}

export function section(title: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? ['', `# ${title}`, ...lines] : [];
}
