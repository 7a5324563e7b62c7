// What every mode shares: reading the command line, finding and compiling the inputs (`session.ts`), and reporting
// (`report.ts`). Modes speak only through the report, so the terminal, JSON and JUnit all tell the same story.
import { packageVersion } from '../../runtime/files/package.js';
import { parseArguments } from './arguments.js';
import { readOptions } from './options.js';
import type { Options } from './options.js';
import { Report } from './report.js';
import { explain, runModes } from './run.js';
import { Session } from './session.js';
import { Terminal } from './terminal.js';
import { STATUS } from './usage.js';

/** Does what a command line says, and gives the exit status. */
export async function main(words: readonly string[]): Promise<number> {
  const terminal = new Terminal();
  const status = await dispatch(words, terminal).catch((error) => {
    const report = new Report(terminal, /(^|\0)--format[=\0]json(\0|$)/.test(words.join('\0')) ? 'json' : 'text');
    const status = explain(error, report);
    report.finish(status);
    return status;
  });
  terminal.flush();
  if (terminal.fault === undefined) return status;
  if (terminal.fault === 'closed') return STATUS.closedPipe;
  terminal.say(`hdlc: error: cannot write the output: ${terminal.fault}`);
  return STATUS.failure;
}

async function dispatch(words: readonly string[], terminal: Terminal): Promise<number> {
  if (words.length === 0) {
    terminal.say((await help()).trimEnd());
    return STATUS.usage;
  }
  const parsed = parseArguments(words);
  if (parsed.flags.has('help') || parsed.flags.has('version')) {
    terminal.print(parsed.flags.has('help') ? await help() : `hdlc ${packageVersion()}\n`);
    return STATUS.success;
  }
  const options = readOptions(parsed);
  terminal.setColor(options.color);
  if (options.watch) return (await import('../modes/watch.js')).watch(() => startSession(options, terminal));
  return runModes(startSession(options, terminal));
}

function startSession(options: Options, terminal: Terminal): Session {
  const stop = new AbortController();
  terminal.onFault = () => stop.abort();
  return new Session(options, new Report(terminal, options.format, options.junit !== undefined), stop);
}

async function help(): Promise<string> {
  return (await import('./help.js')).HELP;
}
