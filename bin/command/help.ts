import { HELP_SECTIONS } from './flags.js';
import type { Flag } from './flags.js';

const COLUMNS = 80;

function spell([name, { letter, takes, usage }]: [string, Flag]): string {
  const names = letter ? `-${letter} --${name}` : `--${name}`;
  if (!usage) return names;
  return takes === 'optional' ? `${names}[=${usage}]` : `${names} ${usage}`;
}

function section([title, flags]: [string, Record<string, Flag>]): string {
  const lines = [''];
  for (const words of Object.entries(flags).map(spell)) {
    if (`${lines.at(-1)}  ${words}`.length >= COLUMNS) lines.push('');
    lines[lines.length - 1] += `  ${words}`;
  }
  return [`${title}:`, ...lines].join('\n');
}

/** At most 30 lines of 80 columns. */
export const HELP = `Usage: hdlc [options] <file> [<out>]     With no mode, only checks the file.
${Object.entries(HELP_SECTIONS).map(section).join('\n')}
Examples:
  hdlc --new blinker                       start a project in blinker/
  hdlc --get-samples                       copy the samples to samples/
  hdlc --sim samples/counter.hdl           run its tests; open out/*.html
  hdlc -v -p 16 samples/counter.hdl rtl    write rtl/Counter.v, 16 bits wide
  hdlc --test --watch samples              run the tests again at each save
`;
