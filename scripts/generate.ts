// Writes compiler/syntax/generated/ from grammar/hdl.ohm.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { CLOSERS } from '../compiler/syntax/closers.js';
import { compileGrammar } from './compile-grammar.js';

const FOLDER = new URL('../compiler/syntax/generated/', import.meta.url);

export function generate(): void {
  const text = compileGrammar(readFileSync(new URL('../grammar/hdl.ohm', import.meta.url), 'utf8'), {
    entries: ['Program', 'HeredocLine'],
    statement: 'Statement',
    nesting: ['Expression', 'Definition', 'CommandForm', 'PatternGroup'],
    wrappers: ['Expression', 'Conditional', 'Operation', 'Operand', 'Call', 'LoneName', 'Command', 'WholeArguments'],
    watched: ['comment', 'heredoc', 'plainString', ...Object.keys(CLOSERS)],
  });
  const target = new URL('rules.ts', FOLDER);
  if (existsSync(target) && readFileSync(target, 'utf8') === text) return;
  mkdirSync(FOLDER, { recursive: true });
  const draft = new URL(`rules.${process.pid}.tmp`, FOLDER);
  writeFileSync(draft, text);
  renameSync(draft, target);
}

export default generate;

if (process.argv[1] === fileURLToPath(import.meta.url)) generate();
