// What `--synth` and `--board` share: finding Yosys, showing progress, and printing tables.
import { relative } from 'node:path';
import { printable } from '../../compiler/source/excerpt.js';
import type { Span } from '../../compiler/source/span.js';
import { packagePath } from '../../runtime/files/package.js';
import type { MemoryUse } from '../../runtime/flow/memories.js';
import { Steps } from '../../runtime/flow/steps.js';
import type { Step } from '../../runtime/flow/steps.js';
import type { Project } from '../../runtime/flow/verilog.js';
import { YOSYS_PACKAGE } from '../../runtime/tools/index.js';
import { installedTool, packagedTool } from '../../runtime/tools/tool.js';
import type { Tool } from '../../runtime/tools/tool.js';
import type { Session } from '../command/session.js';
import { CommandError } from '../command/usage.js';
import { isSavedPath } from '../command/values.js';

const TITLES: Record<string, string> = {
  yosys: 'synthesis',
  'yosys-modules': 'synthesis of each module',
  nextpnr: 'place and route',
  icepack: 'packing',
};

/** A log has no line that can be replaced, so a long step adds one this often. */
const LOG_SECONDS = 15;

/** Nothing after an error. */
export async function compileProject(session: Session, path: string): Promise<Project | undefined> {
  const watchedPass = isSavedPath(path) ? undefined : 'raw';
  const { design, watched, sources } = await session.compile(path, { needsTop: true, watchedPass });
  return design && { design, raw: watched, sources, include: session.options.include };
}

export function findYosys({ options }: Session): Tool {
  const { yosys: given } = options;
  const tool = given ? installedTool('yosys', given) : (installedTool('yosys') ?? packagedTool('yosys', YOSYS_PACKAGE));
  if (tool) return tool;
  if (given) throw new CommandError(`there is no program \`${given}\``, 'leave out `--yosys` to use the bundled one');
  throw new CommandError(`the package \`${YOSYS_PACKAGE}\` is not installed`, 'install hdlc again');
}

/** The steps of a build in `<out>/folder`, which tell the user how they go. `started` hears of each that has to run. */
export function stepsIn(session: Session, folder: string, started = (): void => {}): Steps {
  const { report, stop } = session;
  const titleOf = ({ name, tool }: Step): string =>
    `${TITLES[name]} (${tool.command}${tool.isPackage ? ' from npm' : ''})`;
  let logged = 0;
  return new Steps(session.outputFolder(), folder, stop, {
    started,
    progress(step, seconds, phase) {
      const line = `${titleOf(step)}: ${Math.floor(seconds)} s${phase && `, ${printable(phase)}`}`;
      report.terminal.progress(line);
      const due = Math.floor(seconds / LOG_SECONDS);
      if (due > logged && !report.terminal.isScreen) report.note(line);
      logged = due;
    },
    finished(step, seconds) {
      const outcome = seconds === undefined ? 'unchanged' : `done in ${seconds.toFixed(1)} s`;
      report.note(report.terminal.paint('faint', `${titleOf(step)}: ${outcome}`));
    },
  });
}

/** A name as that of a file. */
export function fileStem(name: string): string {
  return name.replace(/[^\w-]/g, '_');
}

/** Paragraphs for standard output. JSON has the same as data. */
export function printText({ options, report }: Session, paragraphs: readonly (readonly string[])[]): void {
  if (options.format === 'json') return;
  const texts = paragraphs.filter((lines) => lines.length > 0).map((lines) => lines.map(printable).join('\n'));
  report.terminal.print(`${texts.join('\n\n')}\n`);
}

/** Lines up a table. `sides` has an `l` or an `r` for each column. */
export function table(sides: string, rows: readonly (readonly (string | number)[])[], margin = ''): string[] {
  const widths = [...sides].map((_, column) => Math.max(...rows.map((row) => `${row[column] ?? ''}`.length)));
  const pad = (cell: string | number, column: number): string =>
    sides[column] === 'l' ? `${cell}`.padEnd(widths[column]) : `${cell}`.padStart(widths[column]);
  return rows.map((row) => (margin + row.map(pad).join('  ')).trimEnd());
}

/** A file of the standard library goes by the name that `require` takes, since its path may be long. */
export function placeText({ file, line }: Span): string {
  const inLibrary = relative(packagePath('stdlib'), file);
  return `${inLibrary.startsWith('..') || !file.startsWith(packagePath()) ? file : `std/${inLibrary}`}:${line}`;
}

/** For JSON. */
export function withPlace<Item extends { at?: Span }>({ at, ...rest }: Item): object {
  return { ...rest, file: at?.file, line: at?.line };
}

export function memoryLines(memories: readonly MemoryUse[]): string[] {
  const lines = memories
    .filter(({ became }) => became !== 'block RAM')
    .map(({ name, depth, width, became, reason, at }) => {
      const fate = became === 'nothing' ? 'was removed' : `became ${became}`;
      return `  ${at ? `${placeText(at)}: ` : ''}${name} (${depth} x ${width} bits) ${fate}: ${reason}`;
    });
  return lines.length > 0 ? ['Memories that are not block RAM:', ...lines] : [];
}
