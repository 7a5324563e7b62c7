// Prints SDC, and Vivado's XDC. A register `r` is the cell `r_reg`, as Vivado, Design Compiler and Genus name it.
import type { Signal } from '../../ir/design.js';
import { spellSignal } from '../../ir/names.js';
import { nanoseconds } from '../board/clocks.js';
import type { Clock } from '../board/clocks.js';
import { bitName } from '../board/spelling.js';
import type { Bound, Exception } from './crossings.js';
import { section } from './timing.js';
import type { Timing } from './timing.js';
import type { Waveform } from '../board/waveforms.js';

export function printTcl(timing: Timing, dialect: 'sdc' | 'xdc'): string[] {
  const { fit, spell, waveforms, exceptions, siblings } = timing;
  const port = (signal: Signal, bit: number | '*'): string =>
    get('ports', [bitName(spell(signal.name)[0], signal, bit)]);

  /** An element or a member follows the `_reg`. */
  function register(signal: Signal, bit: number | '*'): string {
    const path = spell(signal.name)
      .join('/')
      .replace(/\.(\w+)/g, '[$1]');
    return bitName(path.replace(/\[|$/, '_reg$&'), signal, bit);
  }

  function startOf({ kind, signal, bit }: Clock): string {
    if (kind === 'port') return port(signal, bit);
    if (kind === 'register') return get('pins', [`${register(signal, bit)}/Q`]);
    if (kind === 'logic') return get('nets', [bitName(spell(signal.name).join('/'), signal, bit)]);
    const output = fit.netlist.boxOutputs.get(signal.name)!;
    return get('pins', [bitName([...spell(output.instance.name), output.port.name].join('/'), signal, bit)]);
  }

  function clockLines({ clock, name, picoseconds, derived }: Waveform): string[] {
    // Standard SDC cannot both multiply and divide.
    if (!derived || (dialect === 'sdc' && derived.multiply > 1 && derived.divide > 1))
      return [`create_clock -name ${name} -period ${nanoseconds(picoseconds)} ${startOf(clock)}`];
    const { master, multiply, divide, edges, isAssumed } = derived;
    const factors = [
      multiply > 1 && `-multiply_by ${multiply}`,
      (divide > 1 || multiply === 1) && `-divide_by ${divide}`,
    ];
    const shape = edges ? `-edges {${edges.join(' ')}}` : factors.filter(Boolean).join(' ');
    return [
      ...(isAssumed ? [`# The fastest that ${name} can be. If it is slower, annotate it with its period.`] : []),
      `create_generated_clock -name ${name} -source ${startOf(master.clock)} ${shape} ${startOf(clock)}`,
    ];
  }

  function exceptionLines(exception: Exception): string[] {
    const cells = get(
      'cells',
      [...exception.targets].map((signal) => register(signal, '*')),
    );
    switch (exception.kind) {
      case 'input':
        return [`set_false_path -from ${port(exception.port, '*')} -to ${cells}`];
      case 'release':
        return [`set_false_path -from ${clocks(exception.from)} -to ${cells}`];
      case 'bound':
        return boundLines(exception, cells);
    }
  }

  // A path starts at a clock, since synthesis may merge its register with another, as it does a Gray code's top bit.
  function boundLines({ from, to, picoseconds, memory, sources, targets }: Bound, cells: string): string[] {
    const through = memory && get('cells', [`${spell(memory.name).join('/')}*`]);
    const paths = `-from ${clocks(from)} ${through ? `-through ${through} -to ${clocks(to)}` : `-to ${cells}`}`;
    const limit = nanoseconds(picoseconds);
    if (dialect === 'sdc')
      return [
        `set_max_delay -ignore_clock_latency ${paths} ${limit}`,
        `set_min_delay -ignore_clock_latency ${paths} 0`,
      ];
    const isBus = !memory && bitsIn(sources) > 1 && bitsIn(targets) > 1;
    return [`set_max_delay -datapath_only ${paths} ${limit}`, ...(isBus ? [`set_bus_skew ${paths} ${limit}`] : [])];
  }

  const pins = fit.pins.flatMap(({ port: signal, bit, site, standard, pull }) =>
    [
      `PACKAGE_PIN ${site}`,
      standard && `IOSTANDARD ${standard}`,
      pull && pull !== 'none' && `PULLTYPE PULL${pull.toUpperCase()}`,
    ].flatMap((property) => (property ? `set_property ${property} ${port(signal, bit)}` : [])),
  );
  const gates = [...fit.clocks.gates].map(([signal, through]) => {
    const names = waveforms.filter(({ clock }) => through.includes(clock)).map(({ name }) => name);
    return `# ${spellSignal(signal)} needs no clock of its own: the tool follows ${names.join(' and ')} through the gate.`;
  });
  const phases = siblings.map(
    ({ from, to, picoseconds }) => `set_max_delay -from ${clocks(from)} -to ${clocks(to)} ${nanoseconds(picoseconds)}`,
  );
  return [
    ...section('Pins', dialect === 'xdc' ? pins : []),
    ...section('Clocks, in nanoseconds', [...waveforms.flatMap(clockLines), ...gates]),
    ...section('Dividers of one clock, whose edges may be a cycle of it apart', phases),
    ...section(
      'Crossings. Clock groups, or false paths between clocks, would override these bounds',
      exceptions.flatMap(exceptionLines),
    ),
  ];
}

/** Braces keep Tcl from running the brackets. No name has a brace, a space or a backslash. */
function get(kind: string, names: readonly string[]): string {
  return `[get_${kind} {${names.join(' ')}}]`;
}

function clocks({ name }: Waveform): string {
  return get('clocks', [name]);
}

function bitsIn(signals: ReadonlySet<Signal>): number {
  return [...signals].reduce((sum, { width }) => sum + width, 0);
}
