// The dump of `--sim`, against the one that Icarus makes as it replays the same test on the Verilog.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { hdlc } from '../../support/command.js';
import { ROOT, run, scratchFolder, testWith } from '../../support/tools.js';
import { readVcd } from './read-vcd.js';

const parse = (change: string) => ({ time: Number(change.split(':')[0]), value: change.split(':')[1] });

/** Each signal under a scope, just before each change of its clock. The two dumps keep different times. */
function beforeEdges(path: string, scope: string) {
  const waves = readVcd(readFileSync(path, 'utf8'));
  const edges = waves.get(`${scope}.clk`)!.slice(1).map(parse);
  const sampled = new Map<string, string[]>();
  for (const [name, lines] of waves) {
    if (!name.startsWith(`${scope}.`)) continue;
    const changes = lines.map(parse);
    const values = edges.map((edge) => changes.findLast(({ time }) => time < edge.time)!.value);
    sampled.set(name.slice(scope.length), values);
  }
  return sampled;
}

for (const sample of ['gcd', 'systolic']) {
  testWith(['iverilog'], `the dumps of the ${sample} sample are those of Icarus`, () => {
    const [folder, source] = [scratchFolder(), join(ROOT, 'samples', `${sample}.hdl`)];
    expect(hdlc(folder, '--sim', source, '--out', 'waves').status).toBe(0);
    expect(hdlc(folder, '--verilog', '--testbench', source, 'verilog').status).toBe(0);
    const names = readdirSync(join(folder, 'verilog', 'bench'));
    expect(names).not.toEqual([]);
    for (const name of names) {
      const bench = join(folder, 'verilog', 'bench', name);
      writeFileSync(join(bench, 'dumper.v'), 'module dumper; initial $dumpvars(0, hdlc_bench.harness); endmodule\n');
      expect(run('iverilog', ['-f', 'files.f', '-o', 'bench.vvp', 'dumper.v'], bench).status).toBe(0);
      expect(run('vvp', ['-n', 'bench.vvp'], bench).status).toBe(0);
      const ours = beforeEdges(join(folder, 'waves', `${name}.vcd`), 'top');
      const theirs = beforeEdges(join(bench, 'dump.vcd'), 'hdlc_bench.harness');
      // Verilog spells some names in other ways, and has no variables of the test.
      const common = [...ours.keys()].filter((signal) => theirs.has(signal));
      expect(common.length).toBeGreaterThan(ours.size / 2);
      for (const signal of common) expect(ours.get(signal), `${name}: ${signal}`).toEqual(theirs.get(signal));
    }
  });
}
