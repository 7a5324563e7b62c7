/** Holds every form of a random design to the judge's answers, which its test expects. */
import assert from 'node:assert/strict';
import { loadYaml } from '../../compiler/backends/yaml/load.js';
import type { CompileOptions } from '../../compiler/compilation.js';
import { compile } from '../../compiler/compile.js';
import { emit } from '../../compiler/emit.js';
import type { Test } from '../../compiler/ir/program.js';
import { validateDesign } from '../../compiler/ir/validate.js';
import { prune } from '../../compiler/lower/prune.js';
import { renderDiagnostic } from '../../compiler/source/render.js';
import { parse } from '../../compiler/syntax/parse.js';
import { CROSSCHECK_TOOLS, SV_TOOLS } from '../../runtime/crosscheck/outcome.js';
import { recordTest } from '../../runtime/crosscheck/record.js';
import type { Recording } from '../../runtime/crosscheck/recording.js';
import { replayAll } from '../../runtime/crosscheck/session.js';
import { packagePath } from '../../runtime/files/package.js';
import { cEngine } from '../../runtime/simulator/c/engine.js';
import type { RunOptions } from '../../runtime/simulator/options.js';
import type { TestResult } from '../../runtime/simulator/result.js';
import { runTest } from '../../runtime/simulator/run.js';
import { lintVerilog, lintVhdl } from '../backends/hdl/lint.js';
import { TestInterpreter } from '../backends/software/interpret-test.js';
import { EAGER } from '../backends/software/jumps/trial.js';
import { checkBench } from '../backends/software/standalone/replay.js';
import { SANITISED } from '../backends/software/standalone/support.js';
import { checkEncoding } from '../runtime/prover/encoding.js';
import { Random } from '../support/random.js';
import { randomDesign } from './design.js';
import { JUDGED } from './statements.js';

const STYLED = { prefix: 'acme_', locations: true, vhdl93: true, stdLogicVector: true };

const REPLAYS = [
  ...CROSSCHECK_TOOLS.map((tool) => ({ check: tool, tool, style: {} })),
  ...SV_TOOLS.map((tool) => ({ check: tool, tool, style: tool === 'iverilog-sv' ? STYLED : {} })),
  { check: 'ghdl-93', tool: 'ghdl', style: STYLED } as const,
];

export const CHECKS = [
  'evaluator',
  'simulator',
  'jumps',
  'c-engine',
  'four-state',
  'yaml',
  'smt',
  'js',
  'c-sanitised',
  'verilog-lint',
  'sv-lint',
  'vhdl-lint',
  ...REPLAYS.map(({ check }) => check),
] as const;

/** These warnings are about the source. So would be the latch that Yosys makes, later on, of a register whose clock is constant. */
const VERILOG_LINT = {
  allowed: ['DECLFILENAME', 'SYNCASYNCNET', 'SELRANGE', 'CMPCONST', 'UNSIGNED'],
  synthesis: 'proc; opt_expr; opt_clean',
};

export type Check = (typeof CHECKS)[number];

export interface Fault {
  readonly seed: number;
  readonly check: Check | 'compile';
  readonly message: string;
}

/** Runs each design through the checks that `wanted` gives for it. Outside tools build all their designs together. */
export async function tryDesigns(seeds: readonly number[], wanted: (seed: number) => readonly Check[]) {
  const faults: Fault[] = [];
  const ran: { seed: number; check: Check }[] = [];
  const recordings = new Map<number, Recording>();
  for (const seed of seeds) {
    let check: Fault['check'] = 'compile';
    try {
      const trial = new Trial(seed);
      for (check of wanted(seed)) {
        if (REPLAYS.some((replay) => replay.check === check)) recordings.set(seed, await trial.recording());
        else if ((await trial.run(check)) !== false) ran.push({ seed, check });
      }
    } catch (error) {
      faults.push({
        seed,
        check,
        message: error instanceof assert.AssertionError ? error.message : (error as Error).stack!,
      });
    }
  }
  for (const { check, tool, style } of REPLAYS) {
    const chosen = [...recordings].filter(([seed]) => wanted(seed).includes(check));
    const outcomes = await replayAll(
      chosen.map(([, recording]) => recording),
      [tool],
      { jobs: 1, style, cache: packagePath('node_modules', '.cache', 'hdlc') },
    );
    for (const [index, [{ status, message }]] of outcomes.entries()) {
      const [seed] = chosen[index];
      if (status === 'agreed') ran.push({ seed, check });
      else faults.push({ seed, check, message });
    }
  }
  return { faults, ran };
}

class Trial {
  private readonly source;
  private readonly parsed;
  private readonly optimised;
  private printed?: string[];
  private recorded?: Recording;

  constructor(private readonly seed: number) {
    this.source = randomDesign(seed);
    this.parsed = parse({ path: 'random.hdl', text: this.source.text });
    this.optimised = this.compile({});
  }

  /** Gives `false` if the check does not apply to this design. */
  async run(check: Check) {
    const { design, test } = this.optimised;
    switch (check) {
      case 'evaluator': {
        const { failures, hardware } = new TestInterpreter(this.compile({ optimise: false }).test);
        assert.deepEqual(failures.slice(0, 1), []);
        return this.comparePrinted(hardware.printed);
      }
      case 'simulator':
        return this.simulate(test, this.seed % 2 ? { copyBudget: 0, tuneAfter: 2 } : {});
      case 'jumps':
        return this.simulate(test, { ...EAGER, copyBudget: this.seed % 2 ? 0 : undefined });
      case 'c-engine':
        return this.simulate(test, { engine: cEngine(), speedups: { longWords: this.seed % 4 !== 1 } });
      case 'four-state':
        return this.source.isDefined && this.simulate(this.compile({ fourState: true }).test, { fourState: true });
      case 'yaml': {
        const [file] = await emit(design, 'yaml');
        return assert.deepEqual(await emit(loadYaml(file), 'verilog'), await emit(design, 'verilog'));
      }
      case 'smt':
        if (design.modules.some(({ signals }) => signals.some(({ kind }) => kind === 'pin'))) return false;
        return checkEncoding(design, new Random(this.seed));
      case 'js':
        return checkBench(await this.recording(), 'js');
      case 'c-sanitised':
        return checkBench(await this.recording(), 'c', SANITISED);
      case 'verilog-lint':
        return expectNothing(lintVerilog(prune(design), VERILOG_LINT));
      case 'sv-lint':
        return expectNothing(lintVerilog(prune(design), { ...VERILOG_LINT, systemVerilog: true }));
      case 'vhdl-lint':
        return expectNothing(lintVhdl(prune(design)));
    }
  }

  async recording() {
    if (this.recorded) return this.recorded;
    const { result, recording } = await recordTest(this.optimised.test, true, {});
    expectPass(result);
    this.recorded = recording!;
    return this.recorded;
  }

  private compile(options: CompileOptions) {
    const { diagnostics, sources, design, tests } = compile('random.hdl', {
      ...options,
      text: this.source.text,
      parse: () => this.parsed,
    });
    if (!design) assert.fail(renderDiagnostic(diagnostics[0], sources, { color: false }));
    assert.deepEqual(validateDesign(tests[0].design), []);
    return { design, test: tests[0] };
  }

  private async simulate(test: Test, options: RunOptions) {
    const lines: string[] = [];
    expectPass(await runTest(test, { ...options, onPrint: ({ text }) => lines.push(text) }));
    this.comparePrinted(lines);
  }

  /** The judge knows some of the lines, and not the order within an instant. Our own engines agree on all of it. */
  private comparePrinted(lines: string[]) {
    assert.deepEqual(lines.filter((line) => line.startsWith(JUDGED)).sort(), this.source.printed.toSorted());
    this.printed ??= lines;
    assert.deepEqual(lines, this.printed);
  }
}

function expectNothing(complaints: string) {
  if (complaints) assert.fail(complaints);
}

function expectPass({ failure }: TestResult) {
  if (failure)
    assert.fail(`line ${failure.at?.line}: ${failure.message} ${failure.values.map(({ text }) => text).join(', ')}`);
}
