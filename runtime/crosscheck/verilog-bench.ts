import { importedData, withDataMovedIn } from '../../compiler/backends/hdl/box-data.js';
import { withoutModels } from '../../compiler/backends/hdl/boxes.js';
import { indent, paragraphs, separated } from '../../compiler/backends/hdl/layout.js';
import { withPrefix } from '../../compiler/backends/hdl/style.js';
import type { PrintOptions } from '../../compiler/backends/hdl/style.js';
import { select } from '../../compiler/backends/verilog/expressions.js';
import { SV_FILE_LIST, VERILOG_FILE_LIST, printVerilog } from '../../compiler/backends/verilog/index.js';
import type { Package } from '../../compiler/backends/verilog/package.js';
import type { VerilogNames } from '../../compiler/backends/verilog/identifiers.js';
import { block, failingTask, literal, range, verilogText, words } from '../../compiler/backends/verilog/syntax.js';
import type { Design } from '../../compiler/ir/design.js';
import type { Constant } from '../../compiler/ir/expression.js';
import { byName } from '../../compiler/ir/module.js';
import { isClocked } from '../../compiler/ir/process.js';
import { benchDesign } from './boxes.js';
import { clockInputs } from './harness.js';
import { FAILED, MARK, PASSED, VECTOR_FILE, wordsOf } from './recording.js';
import type { RecordedPort, Recording } from './recording.js';
import { withSource } from './replay.js';
import type { Bench } from './replay.js';

export const VERILOG_BENCH = 'hdlc_bench';

/** With this macro the bench has no delays, and takes a step whenever its input `tick` changes. */
export const TICK_MACRO = 'HDLC_TICK';

export function fileListOf({ files }: Pick<Bench, 'files'>): string {
  return files.some(({ path }) => path === SV_FILE_LIST) ? SV_FILE_LIST : VERILOG_FILE_LIST;
}

export function verilogBench(recording: Recording, style: PrintOptions = {}): Bench {
  const { design, notes, probe } = benchDesign(recording, 'verilog');
  const printed = printVerilog(design, { ...style, isHarness: true });
  const list = fileListOf(printed);
  const text = verilogText(benchModule(recording, withoutModels(withPrefix(design, style.prefix)), printed, probe));
  const sources = withDataMovedIn(printed.files, withoutModels(design).modules.flatMap(importedData));
  const files = withSource(sources, list, { path: `${VERILOG_BENCH}.${style.systemVerilog ? 'sv' : 'v'}`, text });
  const settings = { path: 'hdlc_settings.v', text: '`define HDLC_ZERO_INIT\n' };
  const listed = files.map((file) => (file.path === list ? { ...file, text: `${settings.path}\n${file.text}` } : file));
  return { files: [settings, ...listed], notes, mayBeUnknown: !!probe };
}

function benchModule(
  recording: Recording,
  design: Design,
  printed: ReturnType<typeof printVerilog>,
  probe?: string,
): string[] {
  const { names, types } = printed;
  const masks = probe ? recording.unknowns! : [];
  const { inputs, outputs } = recording;
  const clocks = clockInputs(design);
  const driven = ({ signal }: RecordedPort): string => `set_${signal.name}`;
  const seen = ({ signal }: RecordedPort): string => `got_${signal.name}`;
  const wanted = ({ signal }: RecordedPort): string => `want_${signal.name}`;
  const excused = ({ signal }: RecordedPort): string => `unknown_${signal.name}`;
  const register = (name: string, { signal, start }: RecordedPort): string =>
    `${words('reg', range(signal.width), name)} = ${literal(signal.width, start)};`;
  const connect = (port: RecordedPort, signal: string): string =>
    `.${names.within(design.top).of(port.signal.name)}(${signal})`;
  const connections = [
    // Icarus would take a clock's first step from x to 0 for a falling edge.
    ...inputs.map((port) => connect(port, clocks.has(port.signal.name) ? `${driven(port)} === 1'b1` : driven(port))),
    ...outputs.map((port) => connect(port, seen(port))),
    ...(probe ? [`.${names.within(design.top).of(probe)}(parity)`] : []),
  ];
  const load = (port: RecordedPort, target: string, operator: string): string[] =>
    wordsOf(port).map(
      ({ word, low, width }) =>
        `${word}: ${target}${port.signal.width > 32 ? select(low, width) : ''} ${operator} value${select(0, width)};`,
    );
  const compare = (port: RecordedPort): string[] => {
    // Verilator cannot print more bits than this.
    const shown = port.signal.width > 8192 ? '[8191:0]' : '';
    const differs = [`${seen(port)} !== ${wanted(port)}`];
    if (probe)
      differs.push(`(!saw_unknown || (${seen(port)} | ${excused(port)}) !== (${wanted(port)} | ${excused(port)}))`);
    return block(`if (!failed && ${differs.join(' && ')})`, [
      `$display("${FAILED}cycle %0d, port ${port.title}: expected 0x%h, got 0x%h", cycle, ${wanted(port)}${shown}, ${seen(port)}${shown});`,
      'failed = 1;',
    ]);
  };
  const readChanges = block('for (change = 0; change < count; change = change + 1)', [
    'if ($fscanf(vectors, "%h %h", word, value) != 2) failed = 1;',
    'case (word)',
    ...indent([
      ...inputs.flatMap((port) => load(port, driven(port), '<=')),
      ...outputs.flatMap((port) => load(port, wanted(port), '=')),
      ...masks.flatMap((port) => load(port, excused(port), '=')),
      'default: ;',
    ]),
    'endcase',
  ]);
  const step = [
    ...block('if (instants > 0)', [...(probe ? NOTE_UNKNOWN : []), ...outputs.flatMap(compare)]),
    `if (mark != 0) $display("${MARK}");`,
    `if (failed || instants == ${recording.instantCount}) finish;`,
    ...block('else', [
      `if (vectors == 0) vectors = $fopen("${VECTOR_FILE}", "r");`,
      'status = $fscanf(vectors, "%h %h %h", cycle, mark, count);',
      ...block('if (status != 3)', [
        `$display("${FAILED}${VECTOR_FILE} is missing or cut short");`,
        'failed = 1;',
        'count = 0;',
      ]),
      `if (mark != 0) $display("${MARK}");`,
      ...readChanges,
      'instants = instants + 1;',
    ]),
  ];
  const body = paragraphs([
    [
      ...inputs.map((port) => register(driven(port), port)),
      ...outputs.flatMap((port) => [
        `${words('wire', range(port.signal.width), seen(port))};`,
        register(wanted(port), port),
      ]),
      ...masks.map((port) => register(excused(port), port)),
      ...(probe ? ['wire parity;', `reg saw_unknown = ${Number(hidesUnknowns(design))};`] : []),
    ],
    [`${names.module(design.top)} harness (`, ...indent(separated(connections, ',')), ');'],
    powerOnResets(design, names, types),
    [
      'integer vectors = 0, status, instants = 0;',
      'reg [31:0] cycle, mark = 0, count, change, word, value;',
      'reg failed = 0;',
    ],
    failingTask('stop_failed'),
    ['task finish;', ...indent(['begin', ...indent(FINISH), 'end']), 'endtask'],
    [
      '// Checks the last instant, which has settled by now, and starts the next.',
      ...block('always @(posedge tick or negedge tick)', step),
    ],
  ]);
  return [
    `// Generated by hdlc. Replays ${VECTOR_FILE}, and checks every output at every instant.`,
    `//   iverilog ${types ? '-g2012' : '-g2005'} -f ${fileListOf(printed)} -o bench.vvp && vvp -n bench.vvp`,
    '/* verilator lint_off MULTIDRIVEN */',
    '/* verilator lint_off TIMESCALEMOD */',
    `\`ifdef ${TICK_MACRO}`,
    `module ${VERILOG_BENCH} (input wire tick);`,
    '`else',
    `module ${VERILOG_BENCH};`,
    ...indent(['reg tick;', "initial #100 tick = 1'b1;", 'always @(tick) tick <= #100 !tick;']),
    '`endif',
    ...indent(body),
    'endmodule',
  ];
}

/** Verilator has two states, so it cannot tell. */
const NOTE_UNKNOWN = [
  '`ifdef VERILATOR',
  'saw_unknown = 1;',
  '`else',
  "if (^parity === 1'bx) saw_unknown = 1;",
  '`endif',
];

const FINISH = [
  `if (!failed) $display("${PASSED}");`,
  `\`ifndef ${TICK_MACRO}`,
  'if (failed) stop_failed;',
  'else',
  '`endif',
  '$finish;',
];

/** Verilog simulators act on the edge of an asynchronous reset, and so miss one that is active from the start. */
function powerOnResets(design: Design, names: VerilogNames, types?: Package): string[] {
  const modules = byName(design.modules);
  const resets: string[] = [];
  const visit = (name: string, path: string): void => {
    const { processes, instances } = modules.get(name)!;
    const inside = (signal: string): string => `${path}.${names.within(name).of(signal)}`;
    for (const process of processes.filter(isClocked)) {
      if (!process.reset?.async || process.onReset.length === 0) continue;
      const writes = process.onReset.map(
        ({ target, value }) =>
          `${inside(target)}${types?.within(name).place(target, value.width) ?? ''} <= ${literal(value.width, (value as Constant).value)};`,
      );
      for (const line of block(
        `if (${process.reset.active === 'low' ? '!' : ''}${inside(process.reset.signal)})`,
        writes,
      ))
        resets.push(line);
    }
    for (const instance of instances) visit(instance.module, inside(instance.name));
  };
  visit(design.top, 'harness');
  if (resets.length === 0) return [];
  return [
    '// An asynchronous reset that is active at power-on makes no edge for the simulator to act on.',
    'reg started = 0;',
    '`ifdef VERILATOR',
    'always @(started) if (!started)',
    '`else',
    'initial #0',
    '`endif',
    'begin',
    ...indent([
      '$fflush; // Without an effect here, Verilator turns the block into a table that never settles.',
      'started <= 1;',
      ...resets,
    ]),
    'end',
  ];
}

/** An `if` in imported Verilog can turn an unknown into a known value before it reaches a port. */
function hidesUnknowns({ modules }: Design): boolean {
  return modules.some(({ external }) => external?.imported);
}
