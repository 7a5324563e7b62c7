// Runs Yosys. Besides the netlist it keeps the design as it was read, which has the hierarchy and the declarations.
import type { MappedVerilog } from '../../compiler/backends/verilog/source-map.js';
import { targetsOf } from '../../compiler/ir/body.js';
import type { Design } from '../../compiler/ir/design.js';
import { latchBody } from '../../compiler/ir/process.js';
import { DesignError, errorAt } from '../../compiler/source/diagnostic.js';
import type { Tool } from '../tools/tool.js';
import { synthesisCommand } from './families.js';
import type { Chip } from './families.js';
import { zeroStartScript } from './first-values.js';
import { netlistOf, SourceMap } from './netlist.js';
import type { Netlist } from './netlist.js';
import { failureOf } from './steps.js';
import type { Step, StepResult, Steps } from './steps.js';
import { emptyBoxes, stubsOf, translated, verilogFor } from './verilog.js';
import type { Project } from './verilog.js';

/** To count the cells of the whole design, to count those of each module, or to place and route. */
export type Purpose = 'whole' | 'modules' | 'board';

export interface SynthesisJob extends Project {
  readonly chip: Chip;
  readonly yosys: Tool;
  readonly steps: Steps;
}

export interface Synthesis extends StepResult {
  readonly top: string;
  readonly map: SourceMap;
  /** The modules as they were read. */
  readonly elaborated: Netlist;
  readonly netlist: Netlist;
  readonly notes: readonly string[];
}

interface Attempt {
  readonly verilog: MappedVerilog;
  readonly step: Step;
  readonly isTranslated: boolean;
}

export const ELABORATED = 'elaborated.json';
export const GATES = 'gates.json';
export const NETLIST = 'netlist.json';

/** An attribute of the nets that were declared as registers, as against the wires that copy them. */
export const REGISTER = 'hdlc_register';

const STUBS = 'hdlc-boxes.v';
const READ = 'The design is read.';
const TRANSLATED = "Yosys refused the imported Verilog as it stands, so this is built from hdlc's translation of it";

export async function synthesise(job: SynthesisJob, purpose: Purpose): Promise<Synthesis> {
  const attempts = await attemptsFor(job, purpose);
  const known = attempts.length > 1 ? attempts.find(({ step }) => job.steps.earlier(step)) : undefined;
  let firstError: DesignError | undefined;
  for (const { verilog, step, isTranslated } of known ? [known] : attempts) {
    const result = await job.steps.run(step);
    const map = new SourceMap(verilog.files);
    if (!result.failure) {
      const [elaborated, netlist] = step.outputs.slice(0, 2).map((name) => netlistOf(result.outputs[name]));
      return { ...result, top: verilog.top, map, elaborated, netlist, notes: isTranslated ? [TRANSLATED] : [] };
    }
    const error = errorOf(job, step, result, map);
    if (result.log.includes(`\n${READ}\n`)) throw error;
    firstError ??= error;
  }
  throw firstError;
}

/** A user's Verilog may use the words of SystemVerilog as keywords or as names, or need a reader that this Yosys lacks. */
async function attemptsFor(job: SynthesisJob, purpose: Purpose): Promise<Attempt[]> {
  const attempt = (verilog: MappedVerilog, reader: string, isTranslated = false): Attempt => ({
    verilog,
    step: stepFor(job, purpose, verilog, reader),
    isTranslated,
  });
  const verilog = await verilogFor(job);
  const boxes = job.design.modules.flatMap(({ external }) => (external?.verilog ? [external] : []));
  const attempts = [attempt(verilog, 'read_verilog -sv')];
  if (boxes.length > 0) attempts.push(attempt(verilog, 'read_verilog'));
  if (boxes.some(({ imported }) => imported))
    attempts.push(attempt(await verilogFor({ ...job, design: translated(job.design) }), 'read_verilog -sv', true));
  return attempts;
}

function stepFor(
  { design, chip, yosys }: SynthesisJob,
  purpose: Purpose,
  verilog: MappedVerilog,
  reader: string,
): Step {
  const name = purpose === 'modules' ? 'yosys-modules' : 'yosys';
  const [elaborated, netlist] = [ELABORATED, NETLIST].map((file) => (purpose === 'modules' ? `modules-${file}` : file));
  const synth = synthesisCommand(chip, verilog.top, purpose === 'modules' ? 'separate' : 'flattened');
  const stubs = purpose === 'board' ? '' : stubsOf(emptyBoxes(design));
  // The script's last part is left out, since it names nets after whatever is near them.
  const forBoard = [
    `${synth} -run :map_luts`,
    `json -o ${GATES}`,
    `${synth} -run map_luts:check`,
    'delete t:$scopeinfo',
    'hierarchy -check',
    'stat',
    'check -noinit',
    'blackbox =A:whitebox',
    `write_json ${netlist}`,
  ];
  const script = [
    ...(stubs ? [`read_verilog -lib ${STUBS}`] : []),
    `${reader} -defer -noblackbox ${verilog.order.join(' ')}`,
    `${synth} -run begin:begin`,
    'proc',
    `setattr -set ${REGISTER} 1 t:$*dff* t:$*dlatch* %u %co:+[Q] w:* %i`,
    `log ${READ}`,
    'delete t:$print t:$check t:$assert t:$assume t:$cover',
    `json -o ${elaborated} * t:$meminit* %d`,
    '# Flattening would add the place of each instance to those of its cells.',
    'setattr -unset src * %C',
    ...(purpose === 'modules' ? [] : ['flatten', 'tribuf -logic', 'deminout']),
    ...zeroStartScript(design, chip),
    ...(purpose === 'board' ? forBoard : [synth, `json -o ${netlist}`]),
  ];
  const files = Object.fromEntries(verilog.files.map(({ path, text }) => [path, text]));
  return {
    name,
    tool: yosys,
    args: ['-s', `${name}.ys`],
    files: { ...files, ...(stubs && { [STUBS]: stubs }), [`${name}.ys`]: `${script.join('\n')}\n` },
    outputs: [elaborated, netlist, ...(purpose === 'board' ? [GATES] : [])],
    phase: /^\d+\.(?:\d+\.)? Executing (\S+)/gm,
  };
}

function errorOf({ design, chip }: SynthesisJob, step: Step, result: StepResult, map: SourceMap): DesignError {
  const message = failureOf(step, result);
  const box = missingBox(design, message);
  if (box) {
    const text = `\`${box.external!.name}\` has no Verilog source, and is not a cell of the ${chip.family} family`;
    const hint = 'give the box `verilog "..."` or `verilog file: "..."`; a `model` is only for simulation';
    return new DesignError(errorAt(box.at, 'synthesis', text, { hint }));
  }
  if (message.includes('initialized D latches')) {
    const [latch] = design.modules.flatMap((module) => {
      const held = targetsOf(latchBody(module));
      return module.signals.filter(({ name, init }) => held.has(name) && init !== undefined);
    });
    const text = `a latch of the ${chip.family} family cannot have a power-on value`;
    const hint = 'remove `init:`, and give the value in reset, as in `q := 0 if rst`';
    return new DesignError(errorAt(latch?.at, 'synthesis', text, { hint }));
  }
  const [place, path, line] = /([\w./-]+):(\d+): /.exec(message) ?? [];
  const at = map.at(path, Number(line));
  const hint = `the log is ${result.logPath}`;
  return new DesignError(errorAt(at, 'synthesis', at ? message.replace(place!, '') : message, { hint }));
}

function missingBox(design: Design, message: string): Design['modules'][number] | undefined {
  const name = /Module `\\(\S+)' referenced in .* is not part of the design/.exec(message)?.[1];
  return emptyBoxes(design).find(({ external }) => external!.name === name);
}
