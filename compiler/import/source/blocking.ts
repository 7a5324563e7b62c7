/** Yosys hands the value of a blocking assignment straight to the reads after it, which then never look at the variable. */
import { isAssigned } from './assignments.js';
import { selectsFrom } from './declarations.js';
import type { ModuleText } from './modules.js';
import { ALWAYS, isName } from './tokens.js';
import type { Stretch, Tokens } from './tokens.js';

const LOOP = /^(for|foreach|while|repeat|forever)$/;

/** The names that some `always` block may read after it has assigned them with `=`. It errs toward more. */
export function readAfterBlocking({ tokens, start, end }: ModuleText): Set<string> {
  const { words } = tokens;
  const blocks: Stretch[] = [];
  const routines = new Map<string, Stretch>();
  for (let at = start; at < end; at++) {
    if (ALWAYS.test(words[at])) blocks.push([at, tokens.statementEnd(at + 1)]);
    if (words[at] !== 'task' && words[at] !== 'function') continue;
    routines.set(words[tokens.find(at, '(', ';') - 1], [at, Math.min(end, tokens.find(at, `end${words[at]}`))]);
  }
  return new Set(blocks.flatMap((block) => namesIn(tokens, block, routines)));
}

function namesIn(tokens: Tokens, block: Stretch, routines: ReadonlyMap<string, Stretch>): string[] {
  const { words } = tokens;
  /** Where the first statement that assigns each name ends, and where each is last read. */
  const [assigned, read] = [new Map<string, number>(), new Map<string, number>()];
  const stretches = new Set([block]);
  let isInOrder = true;
  for (const [start, end] of stretches) {
    let taskEnd = 0;
    for (let at = start; at < end; at++) {
      const word = words[at];
      const routine = routines.get(word);
      if (routine) stretches.add(routine);
      // Any argument of a task may be an output.
      if (routine && words[routine[0]] === 'task') taskEnd = tokens.find(at, ';');
      if (routine || LOOP.test(word)) isInOrder = false;
      if (!isName(word)) continue;
      const { next } = selectsFrom(tokens, at + 1);
      const isTarget = !words[next]?.startsWith('==') && isAssigned(tokens, next, new Set());
      if ((isTarget || at < taskEnd) && !assigned.has(word)) assigned.set(word, tokens.find(at, ';'));
      if (!isTarget) read.set(word, at);
    }
  }
  const isReadLater = ([name, at]: [string, number]): boolean => read.has(name) && (!isInOrder || read.get(name)! > at);
  return [...assigned].filter(isReadLater).map(([name]) => name.replace(/^\\/, ''));
}
