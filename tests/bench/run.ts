// npm run bench -- [--wall] [--scale 0.1] [part or design ...]
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { isInstalled } from '../support/tools.js';
import { area, FAMILIES } from './area.js';
import { compiling, scaling, startUp } from './compiling.js';
import { markdown, Meter } from './measure.js';
import type { Row } from './measure.js';
import { checked, loadPair, PAIRS } from './pairs.js';
import { busyTest, coverage, editToResult, longLoop, stillParts, SUBJECTS, throughput, waiting } from './speed.js';
import { waveforms } from './waves.js';

const PARTS = {
  waiting,
  still: stillParts,
  edit: editToResult,
  ports: busyTest,
  waves: waveforms,
  coverage,
  loop: longLoop,
  start: startUp,
  compiling,
  scaling,
};

const { values, positionals } = parseArgs({
  options: { wall: { type: 'boolean', default: false }, scale: { type: 'string', default: '1' } },
  allowPositionals: true,
});
const names = [
  ...SUBJECTS.map(({ name }) => name),
  ...Object.keys(PARTS),
  'area',
  ...PAIRS.map((name) => `area/${name}`),
];
const missing = ['verilator', 'iverilog', 'yosys', 'cc', 'bash'].filter((tool) => !isInstalled(tool));
if (missing.length > 0 || positionals.some((name) => !names.includes(name)) || !(Number(values.scale) > 0)) {
  console.error(
    missing.length > 0 ? `install ${missing.join(', ')}` : `usage: [--wall] [--scale N] [${names.join(' | ')}]...`,
  );
  process.exit(2);
}

const isWanted = (name: string) => positionals.length === 0 || positionals.includes(name);
const meter = new Meter(values.wall, Number(values.scale));
const rows: Row[] = [];
const subjects = SUBJECTS.filter(({ name }) => isWanted(name));
if (subjects.length > 0) {
  const results = throughput(meter, subjects);
  console.log(`${results.table}\n`);
  rows.push(...results.rows);
}
const pairs = PAIRS.filter((name) => isWanted('area') || isWanted(`area/${name}`));
if (pairs.length > 0) {
  const families = Object.keys(FAMILIES) as (keyof typeof FAMILIES)[];
  const results = await area(meter, pairs.map(loadPair).map(checked), families, cpus().length);
  console.log(`${results.table}\n`);
  rows.push(...results.rows);
}
for (const [name, measure] of Object.entries(PARTS).filter(([name]) => isWanted(name))) {
  console.error(`measuring ${name}`);
  rows.push(...measure(meter));
}
const cells = rows.map(({ measure, result, target, met }) => [measure, result, target, met ? 'yes' : '**no**']);
console.log(markdown([['Measure', 'Result', 'Target', 'Met'], ...cells]));

const version = (tool: string, flag: string) =>
  meter
    .run(tool, [flag])
    .stdout.split('\n')[0]
    .match(/\d+\.\d+(\.\d+)?/)![0];
const tools = `Verilator ${version('verilator', '--version')}, Icarus ${version('iverilog', '-V')}, Yosys ${version('yosys', '-V')}, cc ${version('cc', '--version')}`;
console.log(
  `\n${values.wall ? 'Elapsed' : 'CPU'} time on ${cpus().length} cores of ${cpus()[0].model}, with Node ${process.versions.node}, ${tools}.`,
);
