import { closeSync, openSync, readSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { agree, beyondStart, ratio } from './measure.js';
import type { Meter, Row } from './measure.js';
import { FREE_RUN, Simulators } from './simulators.js';
import type { Runner } from './simulators.js';
import { SUBJECTS } from './speed.js';

/** About a second's worth for Verilator. */
const CYCLES = { rv32i: 2e6, wide128: 400e3, idle: 300e3 };

/** How many values a dump has. Signals that are one wire count once, and the names of enums not at all. */
function netsIn(path: string) {
  const [file, bytes] = [openSync(path, 'r'), Buffer.alloc(2 ** 20)];
  const header = bytes.toString('latin1', 0, readSync(file, bytes));
  closeSync(file);
  return new Set([...header.matchAll(/\$var (?:wire|reg) +\d+ (\S+)/g)].map(([, code]) => code)).size;
}

export function waveforms(meter: Meter): Row[] {
  const [folder, theirDump] = ['waves', 'verilator.vcd'].map((name) => join(meter.folder, name));
  const clear = () => [folder, theirDump].forEach((path) => rmSync(path, { recursive: true, force: true }));
  // Otherwise a run pays for deleting the last one's dump.
  const afresh =
    (run: Runner): Runner =>
    (cycles) => {
      clear();
      return run(cycles);
    };
  const rows = SUBJECTS.filter(({ name }) => name in CYCLES).flatMap((subject) => {
    const simulators = new Simulators(meter, subject);
    const cycles = Math.ceil(CYCLES[subject.name] * meter.scale);
    const theirs = beyondStart(afresh(simulators.verilator(true)), cycles);
    const theirNets = netsIn(theirDump);
    return ['js', 'c'].map((engine) => {
      const ours = beyondStart(afresh(simulators.hdlc(['--sim', '--engine', engine, '--out', 'waves'])), cycles);
      agree(`${subject.title} with waveforms`, ours, theirs);
      const speed = theirs.seconds / ours.seconds;
      return {
        measure: `Speed with waveforms / Verilator with \`--trace\`, ${subject.title}, ${engine.toUpperCase()}`,
        result: `${ratio(speed)} (${netsIn(join(folder, 'run.vcd'))} nets, Verilator ${theirNets})`,
        target: 'at least 1x',
        met: speed >= 1,
      };
    });
  });
  const simulators = new Simulators(meter, SUBJECTS[0]);
  const [short, long] = [1 / 4, 1].map((share) => {
    const source = simulators.source(FREE_RUN(Math.ceil(share * CYCLES.rv32i * meter.scale)));
    return Math.round(meter.hdlcWithMemory('--sim', source, 'waves').megabytes);
  });
  clear();
  const memory = { result: `${short} MB, ${long} MB`, target: 'flat', met: long < 1.15 * short };
  return [...rows, { measure: 'Memory with waveforms, and for 4x the cycles', ...memory }];
}
