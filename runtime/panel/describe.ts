import { printBareModel } from '../../compiler/backends/software/js/index.js';
import { compileModel } from '../../compiler/backends/software/model.js';
import { limbCount } from '../../compiler/backends/software/program.js';
import type { ModelProgram } from '../../compiler/backends/software/program.js';
import type { Design, Module, Signal } from '../../compiler/ir/design.js';
import { topOf } from '../../compiler/ir/module.js';
import { spellPath } from '../../compiler/ir/names.js';
import { drivenBy, panelPartsOf, wiredTo } from '../../compiler/ir/panel-parts.js';
import type { PortBit } from '../../compiler/ir/panel-parts.js';
import type { Test } from '../../compiler/ir/program.js';
import { prune } from '../../compiler/lower/prune.js';
import { driveMadeClocks, makesClocks } from '../../compiler/lower/test-clocks.js';
import { DesignError, errorAt } from '../../compiler/source/diagnostic.js';
import { getOrAdd } from '../../compiler/source/maps.js';
import type { Cell, Clock, PanelData, Part, PartOf, Port } from './data.js';
import { clockInputs, periodOf, resetInputs } from './timing.js';

/** In picoseconds, as in a test. */
const DEFAULT_PERIOD = 10_000;
/** Every traced word is compared in every cycle. */
const MAX_TRACED_WORDS = 64;
const MAX_SLOW_REGISTER_WIDTH = 10;

export function describePanel(original: Design): PanelData {
  const written = panelPartsOf(topOf(original));
  const pruned = prune(original);
  const top = topOf(pruned);
  const pressed = new Set(written.map((part) => drivenBy(part)?.port));
  const allClocks = clockInputs(pruned);
  const running = allClocks.filter((clock) => !pressed.has(nameOf(clock)));
  const mainPeriod = running.length > 0 ? periodOf(running[0]) : undefined;
  const given = running.map((clock) => ({
    signal: clock.name,
    picoseconds: periodOf(clock) ?? mainPeriod ?? DEFAULT_PERIOD,
  }));
  const timed: Pick<Test, 'design' | 'clocks'> = makesClocks(pruned)
    ? driveMadeClocks({ design: pruned, clocks: given })
    : { design: pruned, clocks: given };

  const program = compileModel(timed.design);
  const placed = new Map(program.ports.map((port) => [port.signal.name, port]));
  const addressOf = ({ name }: Signal): number => placed.get(name)!.address;
  const clocks = timed.clocks.map(({ signal, picoseconds, excess }): Clock => {
    const { signal: port, address } = placed.get(signal)!;
    const fraction = excess ? (2 * excess.numerator) / excess.denominator : 0;
    return { name: nameOf(port), address, picoseconds: picoseconds + fraction };
  });

  const ports = new Map(top.signals.filter(({ port }) => port).map((signal) => [nameOf(signal), signal]));
  const cellOf = ({ port, bit }: PortBit): Cell => {
    const signal = ports.get(port);
    if (signal && bit < signal.width) return { port, bit, address: addressOf(signal) + (bit >>> 5) };
    return refuse(
      top,
      `a part of the panel is wired to \`${port}\`, which the design does not use`,
      'remove its `annotate`',
    );
  };
  const resets = [...resetInputs(pruned)].filter(([reset]) => !allClocks.includes(reset));
  const resetButtons = resets
    .filter(([reset]) => !pressed.has(nameOf(reset)))
    .map(([reset, level]): Part => ({
      kind: 'button',
      input: cellOf({ port: nameOf(reset), bit: 0 }),
      isActiveLow: !level,
    }));
  const parts = [...resetButtons, ...panelPartsOf(topOf(original), cellOf)].map((part): Part => {
    if (part.kind === 'terminal')
      return { ...part, clocksPerBit: cyclesPerBit(part, ports.get(part.tx.port)!, clocks, mainPeriod) };
    // A reset's button rests at the level that lets the design run, whatever its annotation leaves out.
    const reset = part.kind === 'button' && resets.find(([signal]) => nameOf(signal) === part.input.port);
    return reset ? { ...part, isActiveLow: !reset[1] } : part;
  });

  const described = describePorts(program, top, parts, clocks);
  return {
    title: original.top,
    model: printBareModel(program),
    failed: program.failed,
    finished: program.finished,
    ports: described,
    enums: top.enums.map(({ members }) => members.map(({ name, value }) => [value.toString(16), name])),
    traced: tracedPorts(described, ports, clocks),
    clocks,
    canStep: clocks.length === 1 && program.clock === timed.clocks[0].signal,
    handClocks: allClocks.filter((clock) => !running.includes(clock)).map(addressOf),
    resets: resets.map(([reset, activeLevel]) => ({ address: addressOf(reset), activeLevel })),
    parts,
    realSpeed: mainPeriod && 1e12 / mainPeriod,
    opensSlowly: !parts.some(needsSpeed) && pruned.modules.every(hasOnlyNarrowRegisters),
  };
}

function describePorts(program: ModelProgram, top: Module, parts: readonly Part[], clocks: readonly Clock[]): Port[] {
  const taken = new Map<string, Set<number>>();
  for (const { port, bit } of parts.flatMap(wiredTo)) getOrAdd(taken, port, () => new Set()).add(bit);
  const declared = new Map(top.signals.filter(({ port }) => port).map((signal) => [signal.name, signal]));
  // The last ports are those that `resolvePins` adds, three for each pin.
  const pins = [...declared.values()].filter(({ kind }) => kind === 'pin').map(({ name }) => name);
  const firstAdded = program.ports.length - 3 * pins.length;
  return program.ports.map(({ signal, address }): Port => {
    const { width, type } = signal;
    const name = nameOf(signal);
    const isInput = signal.port === 'input';
    const driven = pins.includes(signal.name) ? firstAdded + 3 * pins.indexOf(signal.name) : undefined;
    const isTaken = taken.get(name)?.size === width || (isInput && clocks.some((clock) => clock.address === address));
    return {
      name,
      address,
      width,
      isInput,
      isHidden: !declared.has(signal.name) || isTaken,
      ...(type?.kind === 'number' && { signed: type.signed, fraction: type.fraction }),
      ...(type?.kind === 'enum' && { enum: top.enums.findIndex((each) => each.name === type.name) }),
      ...(driven !== undefined && { pin: { driven, value: driven + 1, enable: driven + 2 } }),
    };
  });
}

/** The first of the design's own ports that fit. The ruler stands for an only clock. */
function tracedPorts(
  ports: readonly Port[],
  declared: ReadonlyMap<string, Signal>,
  clocks: readonly Clock[],
): number[] {
  const traced: number[] = [];
  let room = MAX_TRACED_WORDS;
  ports.forEach(({ name, width }, position) => {
    if (!declared.has(name) || limbCount(width) > room || (clocks.length === 1 && clocks[0].name === name)) return;
    room -= limbCount(width);
    traced.push(position);
  });
  return traced;
}

/** In cycles of the main clock. */
function cyclesPerBit(part: PartOf<'terminal'>, tx: Signal, clocks: readonly Clock[], mainPeriod?: number): number {
  const clock = part.clock ? clocks.find(({ name }) => name === part.clock!.port) : clocks[0];
  if (!clock) {
    const hint = 'give `clock:` a clock input that is not a button';
    return refuse(tx, `the terminal on \`${part.tx.port}\` has no running clock to count`, hint);
  }
  if (!part.baud) return (part.clocksPerBit! * clock.picoseconds) / clocks[0].picoseconds;
  if (!mainPeriod) {
    const hint = `write \`annotate ${clock.name}, period: 20.ns\`, with its own period, or give \`clocks_per_bit:\` instead`;
    return refuse(tx, `the terminal on \`${part.tx.port}\` has a \`baud:\`, but \`${clock.name}\` has no period`, hint);
  }
  const bit = 1e12 / part.baud;
  if (clocks.some(({ picoseconds }) => picoseconds <= bit)) return bit / mainPeriod;
  return refuse(tx, `the terminal on \`${part.tx.port}\` is faster than the clock`, 'lower its `baud:`');
}

function needsSpeed(part: Part): boolean {
  return part.kind === 'seven_segment' ? part.digits.some(({ select }) => select) : part.kind !== 'button';
}

function hasOnlyNarrowRegisters({ signals }: Module): boolean {
  return signals.every(({ kind, width }) => kind !== 'register' || width <= MAX_SLOW_REGISTER_WIDTH);
}

function nameOf({ name, path }: Signal): string {
  return path ? spellPath(path) : name;
}

function refuse({ at }: Signal | Module, message: string, hint: string): never {
  throw new DesignError(errorAt(at, 'argument', message, { hint }));
}
