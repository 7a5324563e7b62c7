import { symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { emit } from '../../../compiler/emit.js';
import { findProgram } from '../../../runtime/files/find.js';
import { tryDesigns } from '../../random/trial.js';
import { scratchFolder, testWith } from '../../support/tools.js';
import { recordReference } from '../hdl/reference.js';
import { checkBench } from './standalone/replay.js';
import { SANITISED } from './standalone/support.js';
import { EDGE_WIDTHS, EdgeValues, wideDesign } from './wide-design.js';

// The reference evaluator works these out with BigInt.
const recorded = (width: number) => recordReference('Wide', wideDesign(width), new EdgeValues(width), ['clk'], 200);

describe('long words', () => {
  test('are in the C of a wide design', async () => {
    const hasLongs = async (width: number) => (await emit(wideDesign(width), 'c'))[1].text.includes('_hdlc_load(');
    expect([await hasLongs(33), await hasLongs(128)]).toEqual([true, true]);
  });

  testWith(['clang'], 'agree with BigInt at the edges of words, with clang', () => {
    for (const width of EDGE_WIDTHS) checkBench(recorded(width), 'c', width === 64 ? ['-O2'] : [], 'clang');
  });

  testWith(['gcc'], 'have no undefined behaviour', () => checkBench(recorded(64), 'c', SANITISED));

  testWith(['gcc'], 'need neither a 128-bit type nor a known order of bytes', () => {
    checkBench(recorded(128), 'c', ['-U__SIZEOF_INT128__', '-U__BYTE_ORDER__']);
  });

  testWith(['clang'], 'the C engine agrees with the judge of the random designs, with clang', async () => {
    const folder = scratchFolder();
    symlinkSync(findProgram('clang')!, join(folder, 'cc'));
    vi.stubEnv('PATH', `${folder}${delimiter}${process.env.PATH}`);
    onTestFinished(() => void vi.unstubAllEnvs());
    const { faults, ran } = await tryDesigns([1, 2, 3], () => ['c-engine']);
    expect(faults).toEqual([]);
    expect(ran).toHaveLength(3);
  });
});
