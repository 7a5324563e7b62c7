/** `coverage.json`: all that `--merge` needs of a run, so that it needs neither the sources nor the same machine. */
import { createHash } from 'node:crypto';
import { DesignError, errorAt } from '../../compiler/source/diagnostic.js';
import type { CoverageData } from '../../runtime/coverage/coverage.js';
import { packageVersion } from '../../runtime/files/package.js';
import type { Options } from './options.js';
import type { Result } from './result.js';
import { abridge } from './transcript.js';

export const RUN_FILE = 'coverage.json';

export interface SavedRun {
  readonly coverage: CoverageData;
  readonly results: readonly Result[];
  readonly shards: readonly Options['shard'][];
}

export function savedRunText(run: SavedRun): string {
  const results = run.results.map(({ counts, files, notes, output = '', ...result }) => ({
    ...result,
    output: result.status === 'passed' ? '' : abridge(output),
  }));
  const body = JSON.stringify({ ...run, results }, (_, value) =>
    typeof value === 'bigint' ? value.toString(16) : value,
  );
  return `{"hdlc":${JSON.stringify(packageVersion())},"sha256":"${digestOf(body)}","run":${body}}\n`;
}

/** The digest shows that hdlc wrote it all, so its shape needs no other check. */
export function readSavedRun(path: string, text: string): SavedRun {
  const [, writer, digest, body] = /^\{"hdlc":"([^"]*)","sha256":"(\w+)","run":(.*)\}\s*$/s.exec(text) ?? [];
  const refuse = (message: string): never => {
    throw new DesignError(
      errorAt(undefined, 'file', message, {
        hint: `\`--merge\` takes the ${RUN_FILE} of each run with \`--coverage\``,
      }),
    );
  };
  if (!body) refuse(`${path} is not the whole record of a run`);
  if (writer !== packageVersion()) refuse(`${path} was written by hdlc ${writer}, and this is ${packageVersion()}`);
  if (digest !== digestOf(body)) refuse(`${path} has been changed or damaged`);
  return JSON.parse(body, (key, value) => (key === 'rose' || key === 'fell' ? BigInt(`0x${value}`) : value));
}

function digestOf(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}
