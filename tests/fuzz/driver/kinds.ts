import assert from 'node:assert/strict';
import { CROSSCHECK_TOOLS } from '../../../runtime/crosscheck/outcome.js';
import type { CrosscheckTool } from '../../../runtime/crosscheck/outcome.js';
import { replayAll } from '../../../runtime/crosscheck/session.js';
import { cEngine } from '../../../runtime/simulator/c/engine.js';
import { RANDOM_CLOCKS, randomLowDesign } from '../../backends/hdl/random-design.js';
import { recordReference } from '../../backends/hdl/reference.js';
import { checkAgainstEvaluator } from '../../backends/software/agreement.js';
import { checkMotions } from '../../backends/software/jumps/random-motion.js';
import { randomWaiting } from '../../backends/software/jumps/random-waiting.js';
import { checkWaiting, EAGER, WAITING_CHECKS } from '../../backends/software/jumps/trial.js';
import type { WaitingCheck } from '../../backends/software/jumps/trial.js';
import { randomSynchronousDesign } from '../../backends/software/random-design.js';
import { checkAgainstInterpreter, randomTest } from '../../backends/software/random-test.js';
import { checkCrowd, randomCrowd } from '../../backends/software/sequencers/crowd.js';
import { checkEmbedded, checkProgram } from '../../backends/software/sequencers/programs.js';
import { benchFiles, checkBench, randomRecording } from '../../backends/software/standalone/replay.js';
import { LANGUAGES, quietly, SANITISED, WARNINGS } from '../../backends/software/standalone/support.js';
import type { Language } from '../../backends/software/standalone/support.js';
import { memoryFaults } from '../../backends/vhdl/memory-trial.js';
import { randomMemory } from '../../backends/vhdl/random-memories.js';
import { tryMutant, yamlMutant } from '../../backends/yaml/mutate.js';
import { randomCalls } from '../../elaborate/random-calls.js';
import { randomExpressions } from '../../elaborate/random-expressions.js';
import { checkFormats, randomFormats } from '../../elaborate/random-formats.js';
import { checkRewrites, rewritesOf } from '../../elaborate/rewrites/trial.js';
import { compareWithRuby } from '../../elaborate/ruby/compare.js';
import { checkCalls, checkExpressions } from '../../elaborate/trials.js';
import { styledModule } from '../../import/random/styles.js';
import { hasPull, tryRoundTrips, tryStyles } from '../../import/random/trial.js';
import { checkSimulation, checkTools, hardwareTrial } from '../../lower/sequencers/trial.js';
import { randomDesign } from '../../random/design.js';
import { CHECKS, tryDesigns } from '../../random/trial.js';
import type { Check } from '../../random/trial.js';
import { CACHE } from '../../runtime/crosscheck/support.js';
import { checkRandomEncoding } from '../../runtime/prover/encoding.js';
import { judgeProver } from '../../runtime/prover/judge/trial.js';
import { checkCollections, randomCollections } from '../../runtime/simulator/random-collections.js';
import { checkForces } from '../../runtime/simulator/reaching/random-forces.js';
import { Random } from '../../support/random.js';
import { inFolder } from '../../support/tools.js';
import { checkMutant, syntaxMutant } from '../../syntax/trial.js';
import { measureRunaway } from '../measure-runaway.js';
import { RUNAWAYS } from '../runaways.js';
import { Fuzzer } from '../trial.js';
import { failure, oneByOne, together } from './kind.js';
import type { Kind, Outcome } from './kind.js';

const SLOW_SECONDS = 3;
const RUNAWAY_NAMES = Object.keys(RUNAWAYS);
const fuzzer = new Fuzzer();

const hdl = (source: (seed: number) => string) => (seed: number) => ({ extension: 'hdl', text: source(seed) });

export const KINDS: Record<string, Kind> = {
  designs: {
    about: 'random source, in every engine and output, beside its own judge',
    checks: CHECKS,
    count: 200,
    batch: 20,
    input: hdl((seed) => randomDesign(seed).text),
    async run(trials) {
      const wanted = new Map(trials.map(({ seed, checks }) => [seed, checks as Check[]]));
      const { faults, ran } = await tryDesigns([...wanted.keys()], (seed) => wanted.get(seed)!);
      return [
        ...ran.map(({ seed, check }) => ({ seed, check, result: 'passed' })),
        ...faults.map(({ seed, check, message }) => failure(seed, check, message)),
      ];
    },
  },
  expressions: {
    about: 'random arithmetic, beside BigInt',
    checks: ['simulator', 'iverilog'],
    count: 300,
    batch: 10,
    input: hdl(randomExpressions),
    run: oneByOne((seed, check) => checkExpressions(seed, check === 'simulator' ? [] : ['iverilog'])),
  },
  rewrites: {
    about: 'one program in several spellings, beside a plain evaluator',
    checks: ['simulator'],
    count: 1000,
    batch: 25,
    input: hdl((seed) => rewritesOf(seed).sources.join('\n# ---- the next spelling ----\n')),
    run: oneByOne(checkRewrites),
  },
  channels: {
    about: 'callers that compete for a channel: nothing acknowledged is lost or doubled',
    checks: ['simulator'],
    further: ['c-engine'],
    count: 500,
    batch: 10,
    input: hdl(randomCalls),
    run: oneByOne((seed, check) =>
      checkCalls(seed, { optimise: seed % 4 !== 0 }, check === 'c-engine' ? { engine: cEngine() } : {}),
    ),
  },
  ruby: {
    about: 'every built-in method, beside Ruby',
    checks: ['ruby'],
    count: 20,
    batch: 1,
    run: oneByOne((seed) => assert.deepEqual(compareWithRuby(seed).differences, [])),
  },
  forces: {
    about: "`force`, `release` and writes inside instances, beside Icarus's",
    checks: ['simulator', 'four-state', 'imported'],
    further: ['c-engine'],
    count: 100,
    batch: 10,
    run: oneByOne((seed, check) =>
      checkForces(
        seed,
        check === 'imported',
        check === 'c-engine' ? { engine: cEngine() } : { fourState: check === 'four-state' },
      ),
    ),
  },
  collections: {
    about: "a test's queues and maps, beside arrays and `Map`",
    checks: ['simulator', 'four-state'],
    further: ['c-engine'],
    count: 200,
    batch: 10,
    input: hdl(randomCollections),
    run: oneByOne((seed, check) =>
      checkCollections(seed, check === 'c-engine' ? { engine: cEngine() } : { fourState: check === 'four-state' }),
    ),
  },
  formats: {
    about: '`format` on signals, beside Ruby',
    checks: ['ruby'],
    count: 200,
    batch: 10,
    input: hdl((seed) => randomFormats(seed).text),
    run: oneByOne((seed) => checkFormats(seed, 'ruby')),
  },
  sequencers: {
    about: 'random sequencers as hardware, beside an interpreter',
    checks: ['simulator', 'four-state', 'iverilog'],
    further: CROSSCHECK_TOOLS.filter((tool) => tool !== 'iverilog'),
    count: 300,
    batch: 5,
    input: hdl((seed) => hardwareTrial(seed).source),
    run: oneByOne((seed, check) => {
      if (check === 'simulator' || check === 'four-state') return checkSimulation(seed, check === 'four-state');
      return checkTools([seed], [check as CrosscheckTool]);
    }),
  },
  software: {
    about: 'random sequencers as software, beside the same interpreter',
    checks: ['embedded', ...LANGUAGES],
    count: 300,
    batch: 5,
    run: oneByOne((seed, check) =>
      check === 'embedded' ? checkEmbedded(seed) : checkProgram(seed, [check as Language]),
    ),
  },
  crowds: {
    about: 'sequencers that affect each other, as software beside their hardware',
    checks: ['run'],
    count: 1000,
    batch: 25,
    input: hdl((seed) => randomCrowd(seed).source),
    run: oneByOne(checkCrowd),
  },
  prover: {
    about: "the prover's verdicts, beside exhaustive simulation",
    checks: ['z3', 'pdr'],
    further: ['cvc5', 'pdr-installed'],
    count: 300,
    batch: 5,
    run: oneByOne(async (seed, check) => {
      const pdr = { pdr: {}, 'pdr-installed': { yosys: 'yosys' } }[check as string];
      const { source, faults } = await judgeProver(seed, pdr ? 'z3' : check, pdr);
      assert(faults.length === 0, `${faults.join('; ')}\n${source}`);
    }),
  },
  encoding: {
    about: 'random IR in SMT-LIB, beside the reference evaluator',
    checks: ['z3'],
    count: 300,
    batch: 10,
    run: oneByOne(async (seed) => ((await checkRandomEncoding(seed)) > 0 ? 'passed' : 'had nothing to compare')),
  },
  simulator: {
    about: 'random IR and random tests, beside the reference evaluator and an interpreter',
    checks: ['js'],
    count: 1000,
    batch: 25,
    run: oneByOne((seed) => {
      const random = new Random(seed);
      const scale = seed % 50 === 0 ? 6 : 1;
      const design = seed % 2 ? randomLowDesign(random) : randomSynchronousDesign(random, scale);
      checkAgainstEvaluator(design, random, random.chance(0.5) ? 0 : undefined);
      return checkAgainstInterpreter(randomTest(random));
    }),
  },
  jumps: {
    about: 'random designs that wait, with jumps beside stepping, Icarus and BigInt',
    checks: [...WAITING_CHECKS.filter((check) => check !== 'c-engine'), 'forecasts', 'interpreter'],
    further: ['c-engine'],
    count: 100,
    batch: 5,
    input: hdl(randomWaiting),
    run: oneByOne((seed, check) => {
      if (check === 'interpreter') return checkAgainstInterpreter(randomTest(new Random(seed)), EAGER);
      if (check !== 'forecasts') return checkWaiting(seed, check as WaitingCheck);
      for (let index = 0; index < 100; index++) checkMotions(100 * seed + index);
      return 'passed';
    }),
  },
  replays: {
    about: 'random IR on outside tools, beside the reference evaluator',
    checks: CROSSCHECK_TOOLS,
    count: 120,
    batch: 20,
    async run(trials) {
      const outcomes: Outcome[] = [];
      for (const tool of CROSSCHECK_TOOLS) {
        const seeds = trials.filter(({ checks }) => checks.includes(tool)).map(({ seed }) => seed);
        const recordings = seeds.map((seed) => {
          const random = new Random(seed);
          return recordReference(`seed ${seed}`, randomLowDesign(random), random, RANDOM_CLOCKS);
        });
        const replays = await replayAll(recordings, [tool], { jobs: 1, cache: CACHE });
        for (const [index, [{ status, message }]] of replays.entries()) {
          const seed = seeds[index];
          outcomes.push(status === 'agreed' ? { seed, check: tool, result: 'passed' } : failure(seed, tool, message));
        }
      }
      return outcomes;
    },
  },
  models: {
    about: 'random IR as standalone models, beside the reference evaluator',
    checks: LANGUAGES,
    further: ['sanitised', 'c++'],
    count: 100,
    batch: 5,
    run: oneByOne((seed, check) => {
      const recording = randomRecording(seed);
      if (check === 'sanitised') return checkBench(recording, 'c', SANITISED);
      if (check !== 'c++') return checkBench(recording, check as Language, [`-O${seed % 4}`]);
      const files = benchFiles(recording, 'c');
      inFolder(files, (folder) => quietly('g++', [...WARNINGS, '-c', '-x', 'c++', files[1].path], folder));
    }),
  },
  memories: {
    about: "memories with random write ports, in GHDL's synthesis and simulation",
    checks: ['ghdl'],
    count: 300,
    batch: 10,
    input: hdl(randomMemory),
    run: oneByOne(async (seed) => assert.deepEqual(await memoryFaults(seed, 1), [])),
  },
  'round-trips': {
    about: 'random designs, sent out as Verilog and imported again, beside their own judge',
    checks: ['simulator'],
    count: 100,
    batch: 10,
    input: hdl((seed) => randomDesign(seed).text),
    async run(trials) {
      const pulled = trials.filter(({ seed }) => hasPull(seed));
      const outcomes = await together(tryRoundTrips)(trials.filter((trial) => !pulled.includes(trial)));
      return [...outcomes, ...pulled.map(({ seed }) => ({ seed, check: 'simulator', result: 'left out' }))];
    },
  },
  styles: {
    about: 'imported Verilog in the styles that hdlc never writes, beside Icarus',
    checks: ['iverilog'],
    count: 200,
    batch: 25,
    input: (seed) => ({ extension: 'v', text: styledModule(seed).text }),
    run: together(tryStyles),
  },
  compiler: {
    about: 'mutated programs and misused built-ins: a message or valid IR, and soon',
    checks: ['compile'],
    count: 20_000,
    batch: 200,
    input: hdl((seed) => fuzzer.input(seed).text),
    run: oneByOne(async (seed) => {
      const before = process.cpuUsage();
      const result = await fuzzer.check(fuzzer.input(seed));
      const seconds = process.cpuUsage(before).user / 1e6;
      assert(seconds <= SLOW_SECONDS, `it took ${seconds} CPU-seconds`);
      return result;
    }),
  },
  syntax: {
    about: 'damaged text: a message, or the same tree after formatting; beside Ohm',
    checks: ['parse'],
    count: 100_000,
    batch: 1000,
    input: hdl(syntaxMutant),
    run: oneByOne((seed) => (checkMutant(seed) ? 'accepted' : 'refused')),
  },
  yaml: {
    about: 'damaged YAML: a located error, or a design that every output takes',
    checks: ['load'],
    count: 5000,
    batch: 100,
    input: (seed) => ({ extension: 'yaml', text: yamlMutant(seed) }),
    run: oneByOne((seed) => (tryMutant(seed) ? 'accepted' : 'refused')),
  },
  limits: {
    about: 'each runaway program at the default limits: an error within 10 CPU-seconds and 2 GB',
    checks: ['compile'],
    count: RUNAWAY_NAMES.length,
    batch: 1,
    isolated: true,
    input: hdl((seed) => RUNAWAYS[RUNAWAY_NAMES[seed % RUNAWAY_NAMES.length]]),
    run: oneByOne((seed) => measureRunaway(RUNAWAY_NAMES[seed % RUNAWAY_NAMES.length])),
  },
};
