import { GHDL } from './ghdl.js';
import { ICARUS } from './icarus.js';
import type { BenchTarget, CrosscheckTool, MissingProgram } from './outcome.js';
import { isInstalled } from './programs.js';
import type { BenchWriter, Replay } from './replay.js';
import { VERILATOR } from './verilator.js';
import { verilogBench } from './verilog-bench.js';
import { vhdlBench } from './vhdl-bench.js';

export const BENCH_WRITERS: Partial<Record<BenchTarget, BenchWriter>> = { verilog: verilogBench, vhdl: vhdlBench };

export const REPLAYS: Partial<Record<CrosscheckTool, Replay>> = { iverilog: ICARUS, verilator: VERILATOR, ghdl: GHDL };

/** What must be installed before these tools can take part: one entry for each package. */
export function missingPrograms(tools: readonly CrosscheckTool[]): MissingProgram[] {
  const missing = tools.flatMap((tool) =>
    (REPLAYS[tool]?.needs ?? []).flatMap((need) => (isInstalled(need.program) ? [] : [{ tool, ...need }])),
  );
  return missing.filter(
    (item, index) => index === missing.findIndex((other) => other.tool === item.tool && other.package === item.package),
  );
}
