import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { diskFiles } from '../../runtime/files/disk.js';
import { prove } from '../../runtime/prover/prove.js';
import { compileFile, sound } from '../support/hdl.js';
import { testWith } from '../support/tools.js';

const PROOFS = 'stdlib/tests/proofs.hdl';

for (const proof of [PROOFS, 'samples/hamming.hdl'].flatMap((path) => sound(compileFile(path)).proofs)) {
  testWith(['z3'], proof.name, async () => {
    const { claims, flaw } = await prove(proof, { solver: 'z3', pdr: false });
    expect([flaw, ...claims.filter(({ passed }) => !passed)]).toEqual([undefined]);
    expect(claims.length).toBeGreaterThan(1);
  });
}

const BUGS = [
  ['fifo', 'count != depth', 'count <= depth', 'a FIFO of 3'],
  ['fifo', 'tail := count_up(tail, depth)', 'tail := tail +% 1', 'a FIFO of 3'],
  ['fifo', 'mode: :new', 'mode: :old', 'a FIFO of 9'],
  ['arbiter', 'grants := lowest_one(requests)', 'grants := requests', 'PriorityArbiter grants one of 3'],
  ['arbiter', '~(grants | (grants -% 1))', '~(grants -% 1)', 'round robin starves none of 3'],
  ['stream', 'held := in.data unless full', 'held := in.data', 'a skid buffer'],
  ['coding', 'odd && syndrome == position', 'odd && syndrome == position | 1', 'SECDED on 8'],
];

for (const [file, right, wrong, name] of BUGS) {
  testWith(['z3'], `the proof fails when std/${file} says \`${wrong}\``, async () => {
    const disk = diskFiles();
    const read = (path: string) =>
      path.endsWith(`stdlib/${file}.hdl`)
        ? Buffer.from(readFileSync(path, 'utf8').replace(right, wrong))
        : disk.read(path);
    const { proofs } = sound(compileFile(PROOFS, { files: { ...disk, read } }));
    const { claims } = await prove(
      proofs.find((proof) => proof.name.startsWith(name))!,
      { solver: 'z3', pdr: false },
    );
    expect(claims.map(({ verdict }) => verdict)).toContain('failed');
  });
}
