import { prune } from '../../../compiler/lower/prune.js';
import { crosscheck } from '../../../runtime/crosscheck/index.js';
import { disagreements } from '../../runtime/crosscheck/support.js';
import { compileText, sound } from '../../support/hdl.js';
import { lintVhdl } from '../hdl/lint.js';
import { randomMemory } from './random-memories.js';

/** What GHDL refuses to synthesise, or simulates otherwise than hdlc. */
export async function memoryFaults(first: number, count: number) {
  const compiled = Array.from({ length: count }, (_, at) => sound(compileText(randomMemory(first + at))));
  const refusals = compiled.flatMap(({ design, tests }) => {
    const complaints = lintVhdl(prune(design!));
    return complaints ? [`${tests[0].name}: ${complaints}`] : [];
  });
  const tests = compiled.map(({ tests }) => tests[0]);
  return [...refusals, ...disagreements(await crosscheck(tests, ['ghdl']))];
}
