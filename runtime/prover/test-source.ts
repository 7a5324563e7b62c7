/** A trace as a `.hdl` file, for the user to run and to keep. */
import type { Claim } from '../../compiler/backends/smt/claims.js';
import type { Subject } from '../../compiler/backends/smt/subject.js';
import { exactDecimal } from '../../compiler/ir/decimal.js';
import type { Signal } from '../../compiler/ir/design.js';
import { byName } from '../../compiler/ir/module.js';
import { movesOf } from './trace.js';
import type { Trace } from './trace.js';

function quoted(text: string): string {
  return JSON.stringify(text).replaceAll('#{', '\\#{');
}

function spell({ name, width, type }: Signal, bits: bigint): string {
  if (type?.kind === 'number') return exactDecimal(type.signed ? BigInt.asIntN(width, bits) : bits, type.fraction);
  const digits = bits < 10n ? String(bits) : `0x${bits.toString(16)}`;
  const number = width === 1 ? String(bits === 1n) : digits;
  if (type?.kind === 'clock') return `${number}.as(Clock)`;
  return type ? `UInt(${width}).of(${number}).as(free.${name}.type, unchecked: true)` : number;
}

/** `sourcePath` is how the file should `require` the one that has the proof. */
export function testSource(
  { proof, module, drivable }: Subject,
  claim: Claim,
  trace: Trace,
  sourcePath: string,
): string {
  const signals = byName(module.signals);
  const title = `${claim.kind} ${claim.source}`;
  const start = [...trace.steps[0].inputs]
    .filter(([name, value]) => value && drivable.has(name))
    .map(([name, value]) => `, ${name}: 0x${value.toString(16)}`);
  const { subject } = proof;
  const block = subject ? `${quoted(subject.title)}, ${subject.module}` : quoted(proof.name);
  const replay = `replay(${block}${trace.stepping === 'one' ? '' : `, ${proof.clock}: 0, ${proof.reset}: 1`}${start.join('')})`;
  const lines = [`free = ${subject?.domain ? `domain(${subject.domain}) { ${replay} }` : replay}`];
  for (const move of movesOf(trace, proof.reset)) {
    const steps = /^step ?(\d*)$/.exec(lines[lines.length - 1]);
    if ('wait' in move && move.wait === 'cycle' && steps) lines[lines.length - 1] = `step ${Number(steps[1] || 1) + 1}`;
    else if ('wait' in move) lines.push(move.wait === 'cycle' ? 'step' : 'wait 5.ns');
    else
      for (const [name, value] of move.set)
        if (drivable.has(name)) lines.push(`free.${name} := ${spell(signals.get(name)!, value)}`);
  }
  const purpose = claim.kind === 'cover' ? `Its last edge reaches \`${title}\`.` : `Its last edge breaks \`${title}\`.`;
  const caveat = trace.isPlain
    ? []
    : ['# It may not do so here, where all that is unknown is zero: the waveform shows the values that it needs.'];
  return [
    `# ${purpose}`,
    ...caveat,
    '',
    `require ${quoted(sourcePath)}`,
    '',
    `test ${quoted(`${proof.name}: ${title}`)} do`,
    ...lines.map((line) => `  ${line}`),
    'end',
    '',
  ].join('\n');
}
