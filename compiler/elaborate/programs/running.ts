import type { Site } from '../hardware/site.js';
import type { ProgramBuilder } from './builder.js';

/** The program that a statement needs, or the error that it stands outside one. */

export function runningProgram(site: Site, what: string): ProgramBuilder {
  if (site.program) return site.program;
  return site.reporter.failHere('misplaced', `${what} belongs in a sequencer or a test`, {
    hint: 'put it in `sequencer do ... end` or `test "name" do ... end`',
  });
}

export function runningTest(site: Site, what: string): ProgramBuilder {
  if (site.program?.kind === 'test') return site.program;
  const where = site.beside ? 'the steps of a test, and not in hardware beside them' : 'a test';
  return site.reporter.failHere('misplaced', `${what} belongs in ${where}`, {
    hint: what === '`expect`' ? 'write `assert` in hardware and in proofs' : undefined,
  });
}
