import { findProgram } from '../files/find.js';
import { GHDL } from './ghdl.js';
import { ICARUS } from './icarus.js';
import { cBench, jsBench, pythonBench } from './model-benches.js';
import { C_REPLAY, PYTHON_REPLAY } from './model-replays.js';
import type { BenchTarget, CrosscheckTool, MissingProgram } from './outcome.js';
import type { BenchWriter, Replay } from './replay.js';
import { VERILATOR } from './verilator.js';
import { verilogBench } from './verilog-bench.js';
import { vhdlBench } from './vhdl-bench.js';

export const BENCH_WRITERS: Record<BenchTarget, BenchWriter> = {
  verilog: verilogBench,
  sv: (recording, style) => verilogBench(recording, { ...style, systemVerilog: true }),
  vhdl: vhdlBench,
  c: cBench,
  python: pythonBench,
  js: jsBench,
};

export const REPLAYS: Record<CrosscheckTool, Replay> = {
  iverilog: ICARUS,
  verilator: VERILATOR,
  'iverilog-sv': { ...ICARUS, target: 'sv' },
  'verilator-sv': { ...VERILATOR, target: 'sv' },
  ghdl: GHDL,
  c: C_REPLAY,
  python: PYTHON_REPLAY,
};

/** What must be installed before these tools can take part: one entry for each package. */
export function missingPrograms(tools: readonly CrosscheckTool[]): MissingProgram[] {
  const missing = tools.flatMap((tool) =>
    REPLAYS[tool].needs.flatMap((need) => (findProgram(need.program) ? [] : [{ tool, ...need }])),
  );
  return missing.filter(
    (item, index) => index === missing.findIndex((other) => other.tool === item.tool && other.package === item.package),
  );
}
