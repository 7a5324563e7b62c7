import { deepStrictEqual } from 'node:assert';
import type { Design } from '../../../../compiler/ir/design.js';
import { topOf } from '../../../../compiler/ir/module.js';
import { MODEL_BENCH } from '../../../../runtime/crosscheck/model-benches.js';
import { VECTOR_FILE } from '../../../../runtime/crosscheck/recording.js';
import type { Recording } from '../../../../runtime/crosscheck/recording.js';
import { BENCH_WRITERS, REPLAYS } from '../../../../runtime/crosscheck/tools.js';
import { expectationOf, judge } from '../../../../runtime/crosscheck/verdict.js';
import { Random } from '../../../support/random.js';
import { RANDOM_CLOCKS, randomLowDesign } from '../../hdl/random-design.js';
import { recordReference } from '../../hdl/reference.js';
import { randomSynchronousDesign } from '../random-design.js';
import { execute } from './support.js';
import type { Language } from './support.js';

/** What the reference evaluator makes of a design under random inputs. */
export function recorded(design: Design, random: Random, instants?: number) {
  const clocks = RANDOM_CLOCKS.filter((clock) => topOf(design).signals.some(({ name }) => name === clock));
  return recordReference(design.top, design, random, clocks, instants);
}

export function randomRecording(seed: number) {
  const random = new Random(`standalone ${seed}`);
  return recorded(seed % 3 ? randomLowDesign(random) : randomSynchronousDesign(random), random);
}

export function benchFiles(recording: Recording, language: Language) {
  const vectors = { path: VECTOR_FILE, text: Buffer.concat(recording.vectors).toString() };
  return [...BENCH_WRITERS[language](recording).files, vectors];
}

/** Builds and runs one bench as a user would, and compares its ports and its text. */
export function checkBench(recording: Recording, language: Language, flags?: string[], compiler?: string) {
  const { status, stdout, stderr } = execute(
    language,
    benchFiles(recording, language),
    MODEL_BENCH,
    flags,
    'latin1',
    compiler,
  );
  const { mismatch, failure } = judge({ output: stdout }, expectationOf(recording, REPLAYS.c));
  const verdict = { language, status, stderr, mismatch, failure };
  deepStrictEqual(verdict, { language, status: 0, stderr: '', mismatch: undefined, failure: undefined });
}
