// Each design of `pairs/` beside plain Verilog for the same job, in the cells that Yosys makes of them.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { run } from '../support/tools.js';
import { markdown } from './measure.js';
import type { Meter, Row } from './measure.js';
import type { Pair } from './pairs.js';

export const FAMILIES = {
  iCE40: 'synth_ice40 -dsp',
  ECP5: 'synth_ecp5',
  Xilinx: 'synth_xilinx -flatten -noiopad -noclkbuf',
};
type Family = keyof typeof FAMILIES;

/** The iCE40 has no RAM with two write ports. */
const fits = (name: string, family: Family) => name !== 'true_dual_port' || family !== 'iCE40';

const MAX_RATIO = 1.1;
const SEEDS = [1, 2, 3, 4, 5];

const KINDS = { cells: /./, luts: /^(SB_)?LUT|^INV/, blocks: /MAC16|MULT18|DSP48|RAM40|P16K|RAMB/ };
type Counts = Record<keyof typeof KINDS, number>;

interface Result {
  readonly name: string;
  readonly family: Family;
  readonly ours: Counts;
  readonly plain: Counts;
}

export async function area(meter: Meter, pairs: readonly Pair[], families: readonly Family[], jobs: number) {
  const results: Result[] = [];
  const scrambled: string[][] = [];
  const synthesiser = new Synthesiser(meter);
  const waiting = families.flatMap((family) =>
    pairs.filter(({ name }) => fits(name, family)).map((pair) => ({ ...pair, family })),
  );
  const work = async () => {
    for (let job = waiting.shift(); job; job = waiting.shift()) {
      const { name, family } = job;
      const ours = await synthesiser.count(job.ours, 'Top', family);
      const plain = await synthesiser.count(job.plain, 'Plain', family);
      console.error(
        `${name} on ${family}: ${ours.cells} cells beside ${plain.cells}, ${ours.luts} LUTs beside ${plain.luts}`,
      );
      results.push({ name, family, ours, plain });
      if (ours.cells <= MAX_RATIO * plain.cells) continue;
      const spreads = [
        await synthesiser.spread(job.ours, 'Top', family),
        await synthesiser.spread(job.plain, 'Plain', family),
      ];
      scrambled.push([`${name} on ${family}`, ...spreads.map((cells) => cells.join(', '))]);
    }
  };
  await Promise.all(Array.from({ length: jobs }, work));

  const cell = (name: string, family: Family) => {
    const result = results.find((each) => each.name === name && each.family === family);
    return result ? `${result.ours.cells} / ${result.plain.cells}` : '';
  };
  const lines = pairs.map(({ name }) => [name, ...families.map((family) => cell(name, family))]);
  const rows = families.flatMap((family) => targets(results.filter((result) => result.family === family)));
  const tables = [[['Cells, hdlc / plain', ...families], ...lines]];
  if (scrambled.length > 0) tables.push([['Cells with scrambled names', 'hdlc', 'plain'], ...scrambled.sort()]);
  return { table: tables.map(markdown).join('\n\n'), rows };
}

function targets(results: readonly Result[]): Row[] {
  if (results.length === 0) return [];
  const { family } = results[0];
  const ratioOf = ({ ours, plain }: Result, kind: keyof Counts) => Math.max(ours[kind], 1) / Math.max(plain[kind], 1);
  const mean = (kind: keyof Counts) =>
    Math.exp(results.reduce((sum, result) => sum + Math.log(ratioOf(result, kind)), 0) / results.length);
  const worst = results.reduce((most, result) => (ratioOf(result, 'cells') > ratioOf(most, 'cells') ? result : most));
  const atMost = (measure: string, value: number, limit: number): Row => ({
    measure: `${family}: ${measure}`,
    result: `${value.toFixed(3)}x`,
    target: `at most ${limit}x`,
    met: value <= limit,
  });
  const unequal = results.filter(({ ours, plain }) => ours.blocks > plain.blocks).map(({ name }) => name);
  return [
    atMost('cells, geometric mean', mean('cells'), 1),
    atMost('LUTs alone, geometric mean', mean('luts'), 1),
    atMost(`cells, worst pair (${worst.name})`, ratioOf(worst, 'cells'), MAX_RATIO),
    {
      measure: `${family}: pairs with more DSP or RAM blocks`,
      result: unequal.join(', ') || 'none',
      target: 'none',
      met: unequal.length === 0,
    },
  ];
}

/** Runs Yosys, and keeps its reports by the text that it was given. */
class Synthesiser {
  private readonly version = run('yosys', ['-V']).stdout;

  constructor(private readonly meter: Meter) {
    mkdirSync(join(meter.folder, 'area'), { recursive: true });
  }

  /** Yosys orders cells by their names, and maps the same logic differently in another order. This shows how much. */
  async spread(verilog: string, top: string, family: Family): Promise<number[]> {
    const cells: number[] = [];
    for (const seed of SEEDS) {
      const scramble = `hierarchy -top ${top}; proc; flatten; rename -scramble-name -seed ${seed}; `;
      cells.push((await this.count(verilog, top, family, scramble)).cells);
    }
    return cells.sort((a, b) => a - b);
  }

  async count(verilog: string, top: string, family: Family, first = ''): Promise<Counts> {
    const command = first + FAMILIES[family];
    const code = verilog.replaceAll(/^\s*\/\/.*\n/gm, '');
    const stem = `area/${createHash('sha256').update([this.version, command, code].join()).digest('hex')}`;
    const report = join(this.meter.folder, `${stem}.json`);
    if (!existsSync(report)) {
      const script = `${command} -top ${top}; tee -q -o ${stem}.part stat -json`;
      const source = this.meter.write(`${stem}.v`, code);
      await promisify(execFile)('yosys', ['-q', '-p', script, source], { cwd: this.meter.folder });
      renameSync(join(this.meter.folder, `${stem}.part`), report);
    }
    const [, cells] = /"num_cells_by_type":\s*(\{[^}]*\})/.exec(readFileSync(report, 'utf8'))!;
    const byType = Object.entries<number>(JSON.parse(cells));
    const total = (kind: RegExp) => byType.reduce((sum, [type, count]) => sum + (kind.test(type) ? count : 0), 0);
    return { cells: total(KINDS.cells), luts: total(KINDS.luts), blocks: total(KINDS.blocks) };
  }
}
