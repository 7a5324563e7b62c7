// Prints Lattice Diamond's preferences, of which nextpnr-ecp5 reads the pins and frequencies. A register has its own
// name, as Synplify gives it.
import type { Signal } from '../../ir/design.js';
import { megahertz, nanoseconds } from '../board/clocks.js';
import { bitName } from '../board/spelling.js';
import type { Exception } from './crossings.js';
import { section } from './timing.js';
import type { Timing } from './timing.js';

export function printLpf({ fit, spell, waveforms, exceptions }: Timing): string[] {
  const nameOf = (signal: Signal, bit: number | '*'): string =>
    `"${bitName(spell(signal.name).join('/'), signal, bit)}"`;
  const cell = (signal: Signal): string => `CELL ${nameOf(signal, '*')}`;

  /** A path cannot start at a clock here, so it may start at any register that synthesis could merge with its own. */
  function withTwins(source: Signal): Signal[] {
    const [writer] = fit.clocks.writers.get(source.name)!;
    const beside = (source.width > 1 ? writer.onReset : []).map(({ target }) => fit.netlist.signals.get(target)!);
    return [source, ...beside.filter(({ width }) => width === source.width)];
  }

  function exceptionLines(exception: Exception): string[] {
    const paths = (starts: readonly string[]): string[] =>
      [...new Set(starts)].flatMap((start) => [...exception.targets].map((end) => `FROM ${start} TO ${cell(end)}`));
    switch (exception.kind) {
      case 'input':
        return paths([`PORT ${nameOf(exception.port, '*')}`]).map((path) => `BLOCK PATH ${path};`);
      case 'release':
        return paths([...exception.sources].map(cell)).map((path) => `BLOCK PATH ${path};`);
      case 'bound': {
        if (exception.memory)
          return [
            `# No bound through ${spell(exception.memory.name).join('/')} from ${exception.from.name}: synthesis chooses its cells.`,
          ];
        const starts = [...exception.sources].flatMap(withTwins).map(cell);
        return paths(starts).map((path) => `MAXDELAY ${path} ${nanoseconds(exception.picoseconds)} NS DATAPATH_ONLY;`);
      }
    }
  }

  const pins = fit.pins.flatMap(({ port, bit, site, standard, pull }) => {
    const settings = [standard && `IO_TYPE=${standard}`, pull && `PULLMODE=${pull.toUpperCase()}`].filter(Boolean);
    const buffer = settings.length > 0 ? [`IOBUF PORT ${nameOf(port, bit)} ${settings.join(' ')};`] : [];
    return [`LOCATE COMP ${nameOf(port, bit)} SITE "${site}";`, ...buffer];
  });
  const clocks = waveforms.map(({ clock: { kind, signal, bit }, picoseconds }) => {
    const mhz = megahertz(picoseconds).toLocaleString('en', { useGrouping: false, maximumFractionDigits: 12 });
    return `FREQUENCY ${kind === 'port' ? 'PORT' : 'NET'} ${nameOf(signal, bit)} ${mhz} MHZ;`;
  });
  return [
    ...section('Pins', pins),
    ...section('Clocks', clocks),
    ...section('Crossings. A BLOCK between clocks would override these bounds', exceptions.flatMap(exceptionLines)),
  ];
}
