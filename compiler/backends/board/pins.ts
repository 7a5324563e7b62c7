// Gives each bit of the top's ports a pin: the one in its annotation, or else the board's pin of its name.
import { annotationOf, isDataMap, isList } from '../../ir/annotations.js';
import type { Data, Module, Signal } from '../../ir/design.js';
import { portsOf } from '../../ir/module.js';
import { spellPath, spellSignal } from '../../ir/names.js';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import type { Diagnostic } from '../../source/diagnostic.js';
import { appendTo } from '../../source/maps.js';
import { closestName } from '../../source/suggest.js';
import { attributeText } from '../hdl/annotations.js';
import { quote } from '../yaml/cursor.js';
import { pinProblem, PLAIN_WORD, PULLS } from './board.js';
import type { Board, Pin } from './board.js';

export interface PlacedBit extends Pin {
  readonly port: Signal;
  readonly bit: number;
}

/** Ports that share one list of pins, such as the elements of a vector. */
interface Group {
  readonly ports: readonly Signal[];
  /** What the source calls them all. */
  readonly name: string;
  readonly given?: Data;
}

/** With no board, only annotated ports get pins. The port `spared` needs none. */
export function placePorts(
  top: Module,
  board: Board | undefined,
  spared?: string,
): { bits: PlacedBit[]; errors: Diagnostic[] } {
  const owners = new Map<string, PlacedBit>();
  const errors: Diagnostic[] = [];
  for (const group of groupsOf(top, board)) {
    const [port] = group.ports;
    if (group.given === undefined && (!board || (port.name === spared && !board.pins.has(port.name)))) continue;
    try {
      for (const bit of place(group, board)) {
        const owner = owners.get(bit.site);
        if (owner) refuseSharing(bit, owner);
        owners.set(bit.site, bit);
      }
    } catch (error) {
      if (!(error instanceof DesignError)) throw error;
      errors.push({ ...error.diagnostic, span: error.diagnostic.span ?? top.at });
    }
  }
  return { bits: [...owners.values()], errors };
}

function groupsOf(top: Module, board: Board | undefined): Group[] {
  const groups = new Map<string, Signal[]>();
  for (const port of portsOf(top)) {
    const given = givenPins(port);
    const path = port.path ?? [port.name];
    const vector = path.slice(0, path.findLastIndex((part) => typeof part === 'string') + 1).join('_');
    const isAlone = board?.pins.has(port.name) || !board?.pins.has(vector);
    // An annotation of a vector or bundle is on each of its leaves.
    if (given !== undefined) appendTo(groups, `${path[0]} ${attributeText(given)}`, port);
    else appendTo(groups, isAlone ? port.name : vector, port);
  }
  return [...groups.values()].map((ports) => {
    const [first, last] = [ports[0], ports.at(-1)!].map(({ path, name }) => path ?? [name]);
    const shared = ports.length > 1 ? first.findIndex((part, index) => part !== last[index]) : first.length;
    return { ports, name: spellPath(first.slice(0, Math.max(shared, 1))), given: givenPins(ports[0]) };
  });
}

/** A record is for a bundle, and each field takes its own entry. */
function givenPins(port: Signal): Data | undefined {
  let given = annotationOf(port, 'pin');
  for (const part of port.path?.slice(1) ?? []) {
    if (isDataMap(given)) given = given.entries.find(({ key }) => key === part)?.value ?? given;
    else if (typeof part === 'number' && given && isList(given) && given.some(isDataMap)) given = given[part];
  }
  return isDataMap(given) && port.path?.[1] !== undefined ? undefined : given;
}

function place(group: Group, board: Board | undefined): PlacedBit[] {
  const { ports, name, given } = group;
  const bits = ports.flatMap((port) => Array.from({ length: port.width }, (_, bit) => ({ port, bit })));
  const pins = given === undefined ? pinsByName(group, board!, bits.length) : pinsIn(given, group, board);
  // A port may take the start of one of the board's buses.
  const maySpare = given === undefined || typeof given === 'string';
  if (pins.length < bits.length || (pins.length > bits.length && !maySpare)) {
    const message = `\`${name}\` has ${count(bits.length, 'bit')}, but ${count(pins.length, 'pin')}`;
    fail(ports[0], message, `give each bit a pin, bit 0 first: ${example(name, bits.length)}`);
  }
  return bits.map(({ port, bit }, index) => {
    const pull = option(port, 'pull', (text) => [...PULLS, 'none'].includes(text), '`:up`, `:down` or `:none`');
    const standard = option(port, 'io_standard', (text) => PLAIN_WORD.test(text), 'a name such as "LVCMOS33"');
    const pin = { ...pins[index], ...(pull && { pull }), ...(standard && { standard }) };
    const problem = pinProblem(pin, board);
    if (problem) fail(port, problem, pin.pull === 'down' ? 'remove `pull: :down`' : namesHint(pin.site, board!));
    return { ...pin, pull: pin.pull ?? port.pull, port, bit };
  });
}

function pinsByName({ ports, name }: Group, board: Board, width: number): readonly Pin[] {
  const key = name.replace(/\[(\d+)\]|\./g, '_$1');
  const pins = namedPins(ports.length > 1 ? key : ports[0].name, board);
  if (pins && ports.length > 1) return elementPins(ports, pins);
  if (pins) return pins;
  const hint = board.pins.has(`${key}_n`)
    ? `the board has \`${key}_n\`, which is active low: give the port that name, and invert it`
    : `write ${example(name, width)}, or give the port the name of a pin; ${namesHint(key, board)}`;
  return fail(ports[0], `\`${name}\` has no pin on the board ${board.name}`, hint);
}

/** Elements of a vector keep their places in a bus, even when others of them have pins of their own. */
function elementPins(ports: readonly Signal[], pins: readonly Pin[]): readonly Pin[] {
  if (typeof ports[0].path!.at(-2) === 'number') return pins;
  return ports.flatMap(({ path, width }) => {
    const start = Number(path!.at(-1)) * width;
    return pins.slice(start, start + width);
  });
}

/** A name of the board, or one bit of it as `led[2]` or `led_2`. */
function namedPins(name: string, board: Board | undefined): readonly Pin[] | undefined {
  const [, bus, bracketed, suffix] = /^(\w+)(?:\[(\d+)\]|_(\d+))$/.exec(name) ?? [];
  const element = board?.pins.get(bus)?.[Number(bracketed ?? suffix)];
  return board?.pins.get(name) ?? (element && [element]);
}

function pinsIn(given: Data, group: Group, board: Board | undefined): readonly Pin[] {
  if (isList(given)) return given.flatMap((item) => pinsIn(item, group, board));
  const text = attributeText(given);
  const named = namedPins(text, board);
  if (named) return named;
  const site = text.toUpperCase();
  if (/^([A-Z]{0,2}|PIN_[A-Z]*)\d+$/.test(site)) {
    const known = [...(board?.pins.values() ?? [])].flat().find((pin) => pin.site === site);
    return [known ?? { site, standard: board?.standard }];
  }
  const hint = board ? namesHint(text, board) : 'write a pin of the package, such as "99" or "J3", or add `--board`';
  return fail(group.ports[0], `${quote(text)}, the pin of \`${group.name}\`, is not a pin`, hint);
}

function option(port: Signal, key: string, isValid: (text: string) => boolean, expected: string): string | undefined {
  const value = annotationOf(port, key);
  if (value === undefined || (typeof value === 'string' && isValid(value))) return value;
  return fail(
    port,
    `the \`${key}\` of \`${spellSignal(port)}\` cannot be ${quote(attributeText(value))}`,
    `write ${expected}`,
  );
}

function refuseSharing(bit: PlacedBit, owner: PlacedBit): never {
  const spell = ({ port, bit }: PlacedBit): string => `\`${spellSignal(port)}${port.width > 1 ? `[${bit}]` : ''}\``;
  const { at } = owner.port;
  const related = at && !owner.port.implicit && owner.port !== bit.port ? [{ span: at, text: 'the first use' }] : [];
  const hint = `choose another, as in ${example(spellSignal(bit.port), bit.port.width)}`;
  const message = `pin ${bit.site} is used twice, by ${spell(owner)} and ${spell(bit)}`;
  throw new DesignError(errorAt(bit.port.at, 'board', message, { related, hint }));
}

function namesHint(name: string, { pins }: Board): string {
  const near = closestName(name, pins.keys());
  return near ? `did you mean \`${near}\`?` : `the board's names are ${[...pins.keys()].join(', ')}`;
}

function example(name: string, width: number): string {
  return `\`annotate ${name}, pin: ${width > 1 ? '["PIN", "PIN", ...]' : '"PIN"'}\``;
}

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}

function fail(port: Signal, message: string, hint: string): never {
  throw new DesignError(errorAt(port.at, 'board', message, { hint }));
}
