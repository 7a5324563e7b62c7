import { describe, expect, test } from 'vitest';
import { replayAll } from '../../../../runtime/crosscheck/session.js';
import type { Recording } from '../../../../runtime/crosscheck/recording.js';
import { Random } from '../../../support/random.js';
import { inFolder, testWith } from '../../../support/tools.js';
import { operatorDesign } from '../../hdl/operators.js';
import { deepNesting, longChoice, registerChain, wireChain } from '../big-designs.js';
import { benchFiles, checkBench, randomRecording, recorded } from './replay.js';
import { quietly, SANITISED, WARNINGS } from './support.js';

async function agree(recordings: Recording[]) {
  const outcomes = (await replayAll(recordings, ['c', 'python'])).flat();
  expect(outcomes.map(({ message }) => message)).toEqual(recordings.flatMap(() => ['c agrees', 'python agrees']));
}

const operators = (width: number) => recorded(operatorDesign(width), new Random(width), 80);

describe('standalone models behave as the reference evaluator does', () => {
  const seeds = Array.from({ length: 10 }, (_, seed) => seed + 1);

  testWith(['cc', 'python3'], 'on random designs, in C and Python', () => agree(seeds.map(randomRecording)));

  test.each(seeds.slice(0, 4))('on random designs, in JS: %i', (seed) => checkBench(randomRecording(seed), 'js'));

  testWith(['cc', 'python3'], 'on every operator', () => agree([1, 32, 33, 64, 65, 270].map(operators)));

  test.each([53, 54])('on every operator, in JS: %i bits', (width) => checkBench(operators(width), 'js'));

  testWith(['cc', 'python3'], 'on deep nesting, long choices and long chains', () => {
    const designs = [
      deepNesting(200),
      longChoice(1500, 'case'),
      longChoice(600, 'if'),
      wireChain(100),
      registerChain(1000),
    ];
    return agree(designs.map((design) => recorded(design, new Random(1), 12)));
  });
});

describe('the C', () => {
  testWith(['gcc'], 'has no undefined behaviour', () => {
    for (const recording of [operators(97), randomRecording(2)]) checkBench(recording, 'c', SANITISED);
  });

  testWith(['gcc', 'g++'], 'draws no warning when optimised, as C or as C++', () => {
    for (const [seed, compiler, language] of [
      [113, 'gcc', 'c'],
      [4, 'g++', 'c++'],
    ] as const) {
      const files = benchFiles(randomRecording(seed), 'c');
      inFolder(files, (folder) => quietly(compiler, [...WARNINGS, '-O2', '-c', '-x', language, files[1].path], folder));
    }
  });
});
