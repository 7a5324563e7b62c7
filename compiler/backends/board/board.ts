import { join } from 'node:path';
import { decodeSource } from '../../source/decode.js';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import type { FileReader } from '../../source/files.js';
import type { SourceFile } from '../../source/span.js';
import { quote, suggest } from '../yaml/cursor.js';
import type { Cursor } from '../yaml/cursor.js';
import { parseYaml } from '../yaml/parse.js';
import { ICE40_DEVICES, ice40Packages, ice40Pins } from './ice40-packages.js';

export const BOARD_NAMES = ['icestick', 'icebreaker', 'hx8k_breakout'];

const FAMILIES = ['ice40', 'ecp5', 'xilinx', 'gowin', 'other'];

export const PULLS = ['up', 'down'];

/** Pins and I/O standards go into every kind of constraint file unquoted. */
export const PLAIN_WORD = /^\w+$/;

export interface Pin {
  /** The package's name for it, such as `99` or `J3`. */
  readonly site: string;
  readonly pull?: string;
  readonly standard?: string;
}

export interface Board {
  readonly name: string;
  readonly path: string;
  readonly family: string;
  readonly device: string;
  readonly package: string;
  /** The frequency of the pin `clk`. */
  readonly mhz: number;
  /** The command that loads a bitstream, without the file's name. */
  readonly load?: string;
  /** The I/O standard of a pin that names no other. */
  readonly standard?: string;
  /** Bit 0 first. Names may share a site. */
  readonly pins: ReadonlyMap<string, readonly Pin[]>;
  /** Every site of the package, where those are known. */
  readonly sites?: ReadonlySet<string>;
}

/** The file of a board of the library, or the one at a path. */
export function findBoard(name: string, files: FileReader): SourceFile {
  const isShipped = BOARD_NAMES.includes(name);
  const path = isShipped ? join(files.library ?? '', 'boards', `${name}.yaml`) : name;
  let bytes: Uint8Array | undefined;
  try {
    bytes = files.read(path);
  } catch (error) {
    throw new DesignError(errorAt(undefined, 'file', `cannot read ${path}: ${(error as Error).message}`));
  }
  if (bytes) return decodeSource(path, bytes);
  const example = join(files.library ?? '', 'boards', 'icestick.yaml');
  const hint = `${suggest(name, BOARD_NAMES).replace(/[^?]$/, '$&.')} For another board, copy ${example} and give the copy's path`;
  throw new DesignError(errorAt(undefined, 'file', `there is no board ${JSON.stringify(name)}`, { hint }));
}

export function readBoard(file: SourceFile): Board {
  const root = parseYaml(file, 'board', 'failsafe');
  if (!root.isMap) root.fail('this is not a board', 'a board is a YAML map of `family`, `device`, `mhz` and `pins`');
  const entries = root.entries(['family', 'device', 'package', 'mhz', 'load', 'io_standard', 'pins']);
  const needed = (key: string): Cursor => entries.get(key) ?? root.fail(`a board needs \`${key}\``);
  const family = oneOf(needed('family'), FAMILIES);
  const isIce40 = family === 'ice40';
  const device = isIce40 ? oneOf(needed('device'), ICE40_DEVICES) : textOf(needed('device'));
  const packageName = isIce40 ? oneOf(needed('package'), ice40Packages(device)) : optional(entries, 'package', textOf);
  const mhz = Number(textOf(needed('mhz')));
  if (!(mhz >= 0.001 && mhz <= 10_000)) needed('mhz').fail('expected a frequency in MHz, such as 12');
  const chip = {
    family,
    device,
    package: packageName ?? '',
    standard: optional(entries, 'io_standard', wordOf),
    sites: isIce40 ? ice40Pins(device, packageName!) : undefined,
  };
  const pins = new Map([...needed('pins').entries()].map(([name, value]) => [name, readPins(value, chip)]));
  if (pins.get('clk')?.length !== 1) needed('pins').fail('a board needs one pin named `clk`');
  const name = file.path.replace(/^.*[\\/]|\.ya?ml$/g, '');
  return { ...chip, name, path: file.path, mhz, load: optional(entries, 'load', textOf), pins };
}

type Chip = Pick<Board, 'family' | 'device' | 'package' | 'standard' | 'sites'>;

/** Why the chip cannot have this pin. */
export function pinProblem({ site, pull }: Pin, chip: Partial<Chip> = {}): string | undefined {
  if (chip.sites && !chip.sites.has(site)) return `the ${chip.device} in a ${chip.package} has no I/O pin ${site}`;
  return chip.family === 'ice40' && pull === 'down' ? 'an iCE40 has no pull-down resistors' : undefined;
}

function readPins(value: Cursor, chip: Chip): Pin[] {
  const options = value.isMap ? value.entries(['pin', 'pull', 'io_standard']) : new Map([['pin', value]]);
  const sites = options.get('pin') ?? value.fail('expected `pin`');
  const pull = optional(options, 'pull', (cursor) => oneOf(cursor, PULLS));
  const standard = optional(options, 'io_standard', wordOf) ?? chip.standard;
  const items = sites.isList ? sites.items() : [sites];
  if (items.length === 0) sites.fail('expected at least one pin');
  return items.map((item) => {
    const pin = { site: wordOf(item).toUpperCase(), pull, standard };
    const problem = pinProblem(pin, chip);
    return problem ? item.fail(problem) : pin;
  });
}

function optional(entries: Map<string, Cursor>, key: string, read: (cursor: Cursor) => string): string | undefined {
  const cursor = entries.get(key);
  return cursor && read(cursor);
}

function textOf(cursor: Cursor): string {
  const text = cursor.scalar;
  return typeof text === 'string' && /^\P{Cc}+$/u.test(text) ? text : cursor.fail('expected one line of text');
}

function wordOf(cursor: Cursor): string {
  const text = textOf(cursor);
  return PLAIN_WORD.test(text) ? text : cursor.fail('expected only letters, digits and `_`');
}

function oneOf(cursor: Cursor, choices: readonly string[]): string {
  const text = textOf(cursor).toLowerCase();
  return choices.includes(text) ? text : cursor.fail(`${quote(text)} is unknown`, suggest(text, choices));
}
