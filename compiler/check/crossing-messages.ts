import { errorAt, warningAt } from '../source/diagnostic.js';
import type { Diagnostic } from '../source/diagnostic.js';
import type { Span } from '../source/span.js';
import type { Roots } from './clock-roots.js';
import type { Crossing } from './crossing-ends.js';
import { spellRoute } from './wording.js';

interface Setting {
  /** The named signals between the ends. */
  readonly names: readonly string[];
  readonly condition?: Span;
  readonly spellClock: (roots: Roots) => string;
  readonly wary: boolean;
}

const SYNCHRONISE =
  'pass one bit through `synchronize` from "std/cdc", or wider data through an asynchronous FIFO; `unsafe_crossing(x)` marks a crossing that you know to be safe';
const OWN_RESET = 'give this domain its own reset, made with the reset synchroniser in "std/cdc"';

export function describeCrossing({ source, sampler }: Crossing, setting: Setting): Diagnostic {
  const { names, condition, spellClock, wary } = setting;
  const from = spellClock(source.clock);
  const to = spellClock(sampler.clock);
  const at = sampler.at ?? condition ?? source.at;
  const related = source.at ? [{ span: source.at, text: `\`${source.name}\` changes on ${from}` }] : [];
  const foreign = `\`${source.name}\`, which is on the unrelated clock ${from}`;
  if (sampler.kind === 'synchroniser') {
    const hint = `put the result in a register on ${from} first, as \`delay(x)\` does, and synchronise that`;
    return warningAt(at, 'glitch', `logic in front of this synchroniser can glitch: it reads ${foreign}`, {
      related,
      hint,
    });
  }
  if (sampler.kind === 'gate') {
    const hint = `pass the enable through \`synchronize\` on ${to} first; \`unsafe_crossing(x)\` marks one that you know to be safe`;
    return warningAt(at, 'glitch', `this clock can glitch: it is ${to}, gated by ${foreign}`, { related, hint });
  }
  if (condition && sampler.at) related.push({ span: condition, text: 'this condition depends on it' });
  const isReset = sampler.kind === 'reset';
  const subject = `\`${sampler.name}\`, on clock ${to}, ${isReset ? 'is reset by' : 'samples'}`;
  const label = `sampled on ${to}: ${spellRoute([source.name, ...names, sampler.name])}`;
  const details = { label, related, hint: isReset ? OWN_RESET : SYNCHRONISE };
  if (!wary) return errorAt(at, 'clock-crossing', `${subject} ${foreign}`, details);
  const isBoxed = [source, sampler].some(({ kind }) => kind.startsWith('box'));
  const guess = isBoxed ? ", if a black box's ports belong to its clocks" : '';
  return warningAt(at, 'hidden-crossing', `${subject} \`${source.name}\`, which is on ${from}${guess}`, details);
}
