import { describeCharacter, plainSpelling } from '../../source/characters.js';
import type { Diagnostic } from '../../source/diagnostic.js';
import { CLOSERS } from '../closers.js';
import type { Mismatch } from '../match-file.js';
import type { Opening } from '../matcher.js';
import type { Reading } from '../reading.js';
import { unbalanced, unclosedString } from './balance.js';
import { danglingOperator, explain } from './explain.js';
import { DECLARATION_HABITS, HABITS } from './habits.js';
import { dropStatement } from './patch.js';
import { codeOnly, Scene, type Fault } from './scene.js';

/** How far to each side of a mismatch a habit is looked for. */
const REACH = 150;

function isList({ rule }: Opening): boolean {
  return CLOSERS[rule] !== 'end' && rule !== 'BraceBlock';
}

function foreignCharacter(scene: Scene): Diagnostic | undefined {
  const { text } = scene.found;
  if (/^[\n -~]*$/.test(text)) return undefined;
  const plain = plainSpelling(text);
  if (plain === undefined && /[\p{L}\p{M}\p{N}]/u.test(text)) {
    const hint = 'names use only ASCII letters, digits and `_`; comments and strings may hold anything';
    return scene.error(scene.found, `${describeCharacter(text)} cannot be part of a name`, { hint });
  }
  const hint = !plain ? 'remove it' : plain === ' ' ? 'write an ordinary space' : `write \`${plain}\``;
  return scene.error(scene.found, `${describeCharacter(text)} cannot stand outside a string or a comment`, { hint });
}

function habitOn(scene: Scene, line: number, position: number): Diagnostic | undefined {
  let from = Math.max(scene.lines.startOf(line), position - REACH);
  if (scene.mismatch.open.some(({ rule }) => rule === 'QuotedString'))
    from = Math.max(from, scene.source.lastIndexOf('#{', position) + 2);
  const text = scene.source.slice(from, Math.min(scene.lines.endOf(line), position + REACH));
  const code = codeOnly(text).trimEnd();
  const column = Math.min(position - from, code.length);
  const habits = scene.mismatch.open.slice(0, 1).some(isList) ? HABITS : [...HABITS, ...DECLARATION_HABITS];
  for (const { pattern, message, hint } of habits)
    for (const found of code.matchAll(pattern)) {
      const [start, end] = found.indices![0];
      if (column < start || code.slice(end, column).trim() !== '') continue;
      const groups = found.indices!.map((range) => (range ? text.slice(...range) : ''));
      const fill = (template: string): string =>
        template.replace(/\$([\d&$])/g, (_, key: string) =>
          key === '$' ? key : groups[key === '&' ? 0 : Number(key)],
        );
      const mark = found.indices!.groups?.at ?? [start, end];
      return scene.error({ start: from + mark[0], end: from + mark[1] }, fill(message), {
        hint: typeof hint === 'string' ? fill(hint) : hint(groups),
      });
    }
  return undefined;
}

function findHabit(scene: Scene): Diagnostic | undefined {
  // A line that seems to continue, such as `x++`, is refused only at the start of the next.
  const previous = scene.startsLine(scene.position) && !scene.expects('moduleKeyword') ? scene.previous : undefined;
  return (
    habitOn(scene, scene.line, scene.position) ??
    (previous && habitOn(scene, scene.lines.lineAt(previous.start), previous.end))
  );
}

/** Comments in other languages' spellings are patched alone, and whole. */
function dropForeignComment(scene: Scene, diagnostic: Diagnostic): Fault | undefined {
  const { start, end, line } = diagnostic.span!;
  const opener = scene.source.slice(start, end);
  const closer = { '//': '', '--': '', '/*': '*/', '=begin': '\n=end' }[opener];
  if (typeof closer !== 'string') return undefined;
  const close = closer ? scene.source.indexOf(closer, end) : -1;
  const patched = scene.overwrite({ start, end: close < 0 ? scene.lines.endOf(line) : close + closer.length });
  return { diagnostic, patched, isAboutBalance: false, keepsBalance: true };
}

/** `verilog <<-V` reads as a shift, so the grammar stops somewhere in the text that follows. */
function foreignHeredoc(scene: Scene): Fault | undefined {
  for (let line = scene.line; line >= Math.max(1, scene.line - REACH); line--) {
    const found = /(?<=(?:[=(]|\b(?:verilog|vhdl|js|c|python|puts)) ?)<<-?([A-Z]\w*)\)?\s*$/.exec(scene.code(line));
    if (!found || !new RegExp(`^ *${found[1]}$`, 'm').test(scene.source.slice(scene.lines.startOf(scene.line))))
      continue;
    const start = scene.lines.startOf(line) + found.index;
    const hint = `write \`<<~${found[1]}\``;
    return dropStatement(
      scene,
      scene.error({ start, end: start + found[0].trimEnd().length }, 'a heredoc opens with `<<~`', { hint }),
      line,
    );
  }
  return undefined;
}

function faultInStatement(scene: Scene, diagnostic: Diagnostic): Fault {
  // The statement reaches back to the first of the lists that are still open.
  let from = diagnostic.span!.line;
  for (const opening of scene.mismatch.open) {
    if (!isList(opening)) break;
    from = Math.min(from, scene.lines.lineAt(opening.start));
  }
  return dropForeignComment(scene, diagnostic) ?? dropStatement(scene, diagnostic, from, diagnostic.span!.line);
}

/** Says in plain words why the grammar stopped, trying the most particular explanations first. */
export function diagnose(reading: Reading, mismatch: Mismatch): Fault {
  const scene = new Scene(reading, mismatch);
  const inText = foreignHeredoc(scene) ?? unclosedString(scene);
  if (inText) return inText;
  const particular = foreignCharacter(scene) ?? findHabit(scene) ?? danglingOperator(scene);
  if (particular) return faultInStatement(scene, particular);
  return unbalanced(scene) ?? faultInStatement(scene, explain(scene));
}
