import { isFolder, listFiles } from '../../runtime/files/find.js';
import type { Arguments } from './arguments.js';
import { FLAG_NAMES, FLAGS, MODES } from './flags.js';
import type { FlagValues, Mode, Trait } from './flags.js';
import { CommandError } from './usage.js';
import { isSourcePath } from './values.js';

/** A checked command line, as plain data. */
export interface Options extends FlagValues {
  /** In the order in which they run. */
  readonly modes: ReadonlySet<Mode>;
  /** Files and folders. */
  readonly inputs: readonly string[];
  readonly out: string;
}

export function readOptions({ flags, paths }: Arguments): Options {
  const modes = new Set(MODES.filter((mode) => flags.has(mode)));
  checkModes(modes, flags);
  const places = readPaths(modes, paths, flags.get('out')?.[0]);
  const values = FLAG_NAMES.map((name) => [
    FLAGS[name].field ?? name.replace(/-(.)/g, (_, letter) => letter.toUpperCase()),
    FLAGS[name].read(flags.get(name) ?? [], `--${name}`),
  ]);
  return { ...Object.fromEntries(values), modes, ...places };
}

export function modeThat(trait: Trait, modes: ReadonlySet<Mode>): Mode | undefined {
  return [...modes].find((mode) => FLAGS[mode].traits!.includes(trait));
}

function checkModes(modes: ReadonlySet<Mode>, flags: Arguments['flags']): void {
  const lone = modeThat('alone', modes);
  const other = [...modes].find((mode) => mode !== lone) ?? (flags.has('watch') ? 'watch' : undefined);
  if (lone && other) throw new CommandError(`\`--${lone}\` cannot be combined with \`--${other}\``);
  const unseeded = (['seed', 'crosscheck', 'testbench'] as const).find((name) => flags.has(name));
  if (flags.has('seeds') && unseeded) throw new CommandError(`\`--seeds\` cannot be combined with \`--${unseeded}\``);
  if (flags.has('constraints') && flags.has('variants')) {
    throw new CommandError('`--constraints` cannot be combined with `--variants`', 'choose one variant with `--param`');
  }
  if (flags.has('constraints') && flags.has('board') && flags.has('testbench')) {
    const hint = 'a bench drives `rst`, which the RTL for a board may lack: write the benches to another folder';
    throw new CommandError('`--constraints --board` cannot be combined with `--testbench`', hint);
  }
  if (flags.has('software') && flags.has('testbench')) {
    throw new CommandError(
      '`--software` cannot be combined with `--testbench`',
      'a program has no clock for a bench to drive',
    );
  }
}

/** A mode that writes takes the last path for its folder, unless that is plainly one more input or `--out` names one. */
function readPaths(modes: ReadonlySet<Mode>, paths: readonly string[], out?: string): Pick<Options, 'inputs' | 'out'> {
  if (paths.includes('')) throw new CommandError('a path is empty');
  if (modes.has('new') && !out && paths.length === 0)
    throw new CommandError('name a folder for the project', 'as in `hdlc --new blinker`');
  if (modes.has('lsp') || modes.has('get-samples') || modes.has('new')) {
    const extra = paths[modes.has('lsp') || out ? 0 : 1];
    if (extra) throw new CommandError(`\`${extra}\` is one argument too many`);
    return { inputs: [], out: out ?? paths[0] ?? 'samples' };
  }
  if (paths.length === 0 && modes.has('merge')) throw new CommandError('name the output folders of the runs to merge');
  if (paths.length === 0) throw new CommandError('name a file to compile', '`hdlc --help` shows examples');
  const endsInFolder =
    !out &&
    paths.length > 1 &&
    !isSourcePath(paths.at(-1)!) &&
    !(isFolder(paths[0]) && holdsDesigns(paths.at(-1)!)) &&
    modeThat('writes', modes);
  const inputs = endsInFolder ? paths.slice(0, -1) : paths;
  const single = modeThat('oneFile', modes);
  if (single && inputs.length > 1) {
    throw new CommandError(
      `\`--${single}\` takes one file, but got \`${inputs[0]}\` and \`${inputs[1]}\``,
      'load the other files with `require`',
    );
  }
  return { inputs, out: out ?? (endsInFolder ? paths.at(-1)! : 'out') };
}

/** Whether a folder has sources other than the tests that replay proofs. */
function holdsDesigns(path: string): boolean {
  return isFolder(path) && listFiles(path).some((file) => /(?<!\.trace)\.hdl$/.test(file));
}
