import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Measured, Meter } from './measure.js';

/** A module from designs/, with an input `poke` and an output `digest` that depends on all that it has done. */
export interface Subject {
  readonly name: string;
  readonly title: string;
  readonly file: string;
  readonly module: string;
  /** About a second's worth on the fast simulators, and on Icarus. */
  readonly cycles: number;
  readonly icarusCycles: number;
  /** A module for Verilator to build once for all its instances, where a flat build would take many minutes. */
  readonly block?: string;
}

export type Runner = (cycles: number) => Measured;

const driver = (traces: boolean) => `#include <cstdio>
#include <cstdlib>
#include "VBench.h"
${traces ? '#include "verilated_vcd_c.h"\n#define DUMP() vcd.dump(now += 5000)' : '#define DUMP()'}
int main(int, char** argv) {
  VBench top;
  ${traces ? 'Verilated::traceEverOn(true); VerilatedVcdC vcd; top.trace(&vcd, 99); vcd.open("verilator.vcd"); uint64_t now = 0;' : ''}
  top.poke = 0;
  top.rst = 1;
  for (long left = atol(argv[1]); left >= 0; left--) {
    top.clk = 0; top.eval(); DUMP();
    top.clk = 1; top.eval(); DUMP();
    top.rst = 0;
  }
  printf("digest %u\\n", top.digest);
}
`;

const TESTBENCH = `module tb;
  reg clk = 0, rst = 1;
  wire [31:0] digest;
  integer cycles;
  Bench top(.clk(clk), .rst(rst), .poke(32'd0), .digest(digest));
  initial if ($value$plusargs("cycles=%d", cycles)) begin
    repeat (cycles + 1) begin #1 clk = 1; #1 clk = 0; rst = 0; end
    $display("digest %0d", digest);
  end
endmodule
`;

/** As in our waveforms, there are no constants and no memories. */
const TRACING = ['--trace', '--no-trace-params', '--trace-max-array', '1'];

export const FREE_RUN = (cycles: number) => `step ${cycles}`;

/** One design on each simulator. All hold the reset over one edge, run some cycles, and print the digest. */
export class Simulators {
  private verilogFiles?: string[];

  constructor(
    private readonly meter: Meter,
    private readonly subject: Subject,
  ) {}

  source(body: string) {
    const { name, file, module } = this.subject;
    const text = `require "${file}"

module Bench < ${module}
end

test "run", max_cycles: 2 ** 40 do
  dut = Bench.new
  ${body}
  puts "digest #{dut.digest}"
end
`;
    return this.meter.write(`run-${name}.hdl`, text);
  }

  hdlc(flags: readonly string[], body = FREE_RUN): Runner {
    return (cycles) => this.meter.hdlc(...flags, this.source(body(cycles)));
  }

  /** Builds afresh, and gives the time that it took. */
  buildWithVerilator(folder: string, traces = false) {
    const { meter } = this;
    const main = join(meter.folder, meter.write(`driver${traces ? '-trace' : ''}.cpp`, driver(traces)));
    const flags = ['-O3', '--x-assign', 'fast', '--x-initial', 'fast', '-Wno-fatal', ...(traces ? TRACING : [])];
    const make = ['-j', '2', '-MAKEFLAGS', 'OPT_FAST=-O2 OPT_GLOBAL=-O2 OBJCACHE='];
    const { block } = this.subject;
    if (block)
      flags.push('--hierarchical', meter.write('block.vlt', `\`verilator_config\nhier_block -module "${block}"\n`));
    const files = ['--top-module', 'Bench', '--Mdir', folder, ...this.verilog(), main];
    return meter.run('verilator', ['--cc', '--exe', '--build', ...flags, ...make, ...files]).seconds;
  }

  /** The build is kept for as long as the Verilog stays the same. */
  verilator(traces = false): Runner {
    const { meter } = this;
    const texts = [
      driver(traces),
      ...(traces ? TRACING : []),
      ...this.verilog().map((path) => readFileSync(join(meter.folder, path), 'utf8')),
    ];
    const folder = `verilated-${createHash('sha256').update(texts.join()).digest('hex').slice(0, 12)}`;
    const program = join(meter.folder, folder, 'VBench');
    if (!existsSync(program)) this.buildWithVerilator(folder, traces);
    return (cycles) => meter.run(program, [String(cycles)]);
  }

  icarus(): Runner {
    const { meter } = this;
    meter.run('iverilog', [
      '-g2005',
      '-DHDLC_ZERO_INIT',
      '-o',
      'icarus.vvp',
      meter.write('tb.v', TESTBENCH),
      ...this.verilog(),
    ]);
    return (cycles) => meter.run('vvp', ['-n', 'icarus.vvp', `+cycles=${cycles}`]);
  }

  private verilog() {
    const folder = `${this.subject.name}-verilog`;
    if (!this.verilogFiles) {
      this.meter.hdlc('--verilog', this.source(FREE_RUN(1)), folder);
      const list = readFileSync(join(this.meter.folder, folder, 'files.f'), 'utf8');
      this.verilogFiles = list
        .split('\n')
        .filter(Boolean)
        .map((file) => join(folder, file));
    }
    return this.verilogFiles;
  }
}
