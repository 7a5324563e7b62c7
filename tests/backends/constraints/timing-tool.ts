// Synthesises with Yosys to a small cell library, and times the result with OpenSTA.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { run } from '../../support/tools.js';

const table = (name) => `${name}(scalar) { values("0.1"); }`;
const DELAYS = ['cell_rise', 'cell_fall', 'rise_transition', 'fall_transition'].map(table).join(' ');
const LIMITS = ['rise_constraint', 'fall_constraint'].map(table).join(' ');
const arc = (from, kind, tables = DELAYS) => `timing() { related_pin: "${from}"; ${kind}; ${tables} }`;
const checks = (from, ...types) => types.map((type) => arc(from, `timing_type: ${type}`, LIMITS)).join(' ');
const input = (name, more = '') => `pin(${name}) { direction: input; ${more} }`;
const output = (name, value, arcs) => `pin(${name}) { direction: output; function: "${value}"; ${arcs.join(' ')} }`;

function gate(name, inputs, value, sense) {
  const arcs = inputs.map((each) => arc(each, `timing_sense: ${sense}_unate`));
  return `cell(${name}) { area: 1; ${inputs.map((each) => input(each)).join(' ')} ${output('Y', value, arcs)} }`;
}

function flipFlop(name, reset) {
  return `cell(${name}) { area: 1;
    ff(IQ, IQN) { clocked_on: "C"; next_state: "D"; ${reset ? `${reset}: "R";` : ''} }
    ${input('C', 'clock: true;')} ${input('D', checks('C', 'setup_rising', 'hold_rising'))}
    ${reset ? input('R', checks('C', 'recovery_rising', 'removal_rising')) : ''}
    ${output('Q', 'IQ', [arc('C', 'timing_type: rising_edge')])} }`;
}

const THRESHOLDS = ['input', 'output', 'slew_lower', 'slew_upper'].flatMap((kind, index) =>
  ['rise', 'fall'].map((edge) => `${kind}_threshold_pct_${edge}: ${[50, 50, 20, 80][index]};`),
);

const LIBRARY = `library(cells) {
  delay_model: table_lookup; time_unit: "1ns"; capacitive_load_unit(1, pf); ${THRESHOLDS.join(' ')}
  ${gate('BUF', ['A'], 'A', 'positive')}
  ${gate('INV', ['A'], '!A', 'negative')}
  ${gate('NAND', ['A', 'B'], '!(A&B)', 'negative')}
  ${gate('NOR', ['A', 'B'], '!(A|B)', 'negative')}
  ${flipFlop('DFF')} ${flipFlop('DFFR', 'clear')} ${flipFlop('DFFS', 'preset')}
  cell(LATCH) { area: 1; latch(IQ, IQN) { enable: "E"; data_in: "D"; }
    ${input('E', 'clock: true;')} ${input('D', checks('E', 'setup_falling', 'hold_falling'))}
    ${output('Q', 'IQ', [arc('E', 'timing_type: rising_edge')])} }
  cell(Pll) { area: 1; ${input('reference')} ${output('out', 'reference', [arc('reference', 'timing_sense: positive_unate')])} }
}`.replace(/;/g, ';\n');

/** Writes `netlist.v`, with each register named after its variable before anything is optimised, as vendors do. */
export function synthesise(folder, sources) {
  writeFileSync(join(folder, 'cells.lib'), LIBRARY);
  const script = `read_liberty -lib cells.lib; read_verilog ${sources.join(' ')}; hierarchy -top Top; proc -noopt
    simplemap t:$dff t:$adff; rename -wire -suffix _reg t:$_DFF*
    synth -top Top -nordff; rename -wire -suffix _reg t:$_*DFF*
    dfflegalize -cell $_DLATCH_P_ x t:$_DLATCH*; chtype -map $_DLATCH_P_ LATCH
    dfflibmap -liberty cells.lib; abc -liberty cells.lib; splitnets; opt_clean -purge
    write_verilog -noattr -noexpr netlist.v`;
  writeFileSync(join(folder, 'script.ys'), script);
  expect(run('yosys', ['-q', 'script.ys'], folder)).toMatchObject({ status: 0 });
  const path = join(folder, 'netlist.v');
  writeFileSync(path, readFileSync(path, 'utf8').replace(/(\[\d+\])_reg /g, '_reg$1 '));
}

/** The worst path from each clock to each endpoint. The ports belong to the clock `outside`. Any complaint fails. */
export function timePaths(folder, sdc) {
  writeFileSync(join(folder, 'tried.sdc'), sdc);
  const script = `read_liberty cells.lib; read_verilog netlist.v; link_design Top
    source tried.sdc
    create_clock -name outside -period 70
    set_input_delay 0 -clock outside [get_ports {rst button push}]
    foreach clock [all_clocks] {
      foreach end [find_timing_paths -from $clock -group_count 1000] {
        set allowed [expr {round([$end data_required_time] * 1e11) / 100.0}]
        puts "path [get_name $clock] [get_name [$end target_clk]] [get_full_name [[$end vertex] pin]] [$end is_path_delay] $allowed"
      }
    }`;
  writeFileSync(join(folder, 'script.tcl'), script);
  const { stdout, stderr } = run('sta', ['-no_splash', '-no_init', '-exit', 'script.tcl'], folder);
  const lines = (stdout + stderr).trim().split('\n');
  expect(lines.filter((line) => !line.startsWith('path '))).toEqual([]);
  return lines.map((line) => {
    const [, from, to, end, isBound, allowed] = line.split(' ');
    return { from, to, end, isBound: isBound === '1', allowed: Number(allowed) };
  });
}
