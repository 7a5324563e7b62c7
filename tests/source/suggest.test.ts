import { expect, test } from 'vitest';
import { closestName } from '../../compiler/source/suggest.js';

const NAMES = ['enable', 'UInt', 'SInt', 'any?', 'count_ones', 'a', 'clk', 'data_in', 'data_out'];

test.each([
  ['enabel', 'enable'],
  ['uint', 'UInt'],
  ['Sint', 'SInt'],
  ['any', 'any?'],
  ['countOnes', 'count_ones'],
  ['data_ou', 'data_out'],
  ['ckl', 'clk'],
  ['A', 'a'],
  ['b', undefined],
  ['enable', undefined],
  ['address', undefined],
])('%s suggests %s', (name, wanted) => {
  expect(closestName(name, NAMES)).toBe(wanted);
});
