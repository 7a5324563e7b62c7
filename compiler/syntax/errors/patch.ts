import type { Diagnostic } from '../../source/diagnostic.js';
import type { Fault, Scene } from './scene.js';

/** What stands in for a faulty line that opens, divides or closes a block. */
const STAND_INS: readonly (readonly [RegExp, string])[] = [
  [/^(?:end\s+)?(?:elsif|elif|elseif|else\s+if)\b/, 'elsif 0'],
  [/^(?:end\s+)?else\b/, 'else'],
  [/^end\b/, 'end'],
  [/\bend$/, ''],
  [/^when\b/, 'when 0'],
  [/^(?:.*[=(] ?)?case\b/, 'case'],
  [/^((?:extern )?(?:module|channel|bundle|enum|def|proc|branch) (?!end\b)[a-z_]\w*)/i, '$1'],
  [/^(?:if|unless|while|until|for|def|module|class|test|formal)\b|= ?(?:if|unless)\b|\b(?:do|begin)\b[^{}]*$/, 'if 0'],
];

function bracketBalance(code: string): number {
  return code.replace(/[^([{]/g, '').length - code.replace(/[^)\]}]/g, '').length;
}

/** The last line of the statement that begins on `first` and is faulty on `faulty`. */
function lastLine(scene: Scene, first: number, faulty: number): number {
  const indent = scene.indentOf(first);
  let balance = 0;
  for (let line = first; line < scene.lines.count; line++) {
    const code = scene.code(line);
    balance += bracketBalance(code);
    const tag = /<<[-~]?['"]?([A-Z]\w*)/.exec(scene.lines.textOf(line))?.[1];
    for (let end = line + 1; tag && end <= scene.lines.count; end++)
      if (scene.lines.textOf(end).trim() === tag) return end;
    if (line < faulty) continue;
    const next = scene.code(line + 1).trim();
    const isInside = scene.indentOf(line + 1) > indent || next === '' || /^[.)\]}]/.test(next);
    const opensBlock = /\bdo\b/.test(code);
    if (!isInside || opensBlock || !(balance > 0 || scene.continues(line))) return line;
  }
  return scene.lines.count;
}

/** Removes the statement around a line, but not its part in the structure of blocks. */
export function dropStatement(scene: Scene, diagnostic: Diagnostic, from: number, faulty = from): Fault {
  const first = scene.firstLine(from);
  const last = lastLine(scene, first, faulty);
  const head = scene.code(first);
  const start = scene.lines.startOf(first) + head.length - head.trimStart().length;
  const code = Array.from({ length: last - first + 1 }, (_, index) => scene.code(first + index))
    .join(' ')
    .trim();
  const outline = code.length > 400 ? `${code.slice(0, 200)} ${code.slice(-200)}` : code;
  const usesBraces = last > first && /\{\s*$/.test(head.slice(-200)) && code.endsWith('}');
  const entry = usesBraces || /^(?:\/[/*]|--)/.test(code) ? undefined : STAND_INS.find(([form]) => form.test(outline));
  const lacksArm = scene.expects('kw when') && !scene.expects('closer') && scene.startsLine(scene.position);
  const standIn = entry ? entry[0].exec(outline)![0].replace(entry[0], entry[1]) : lacksArm ? 'when 0' : '';
  const end = scene.lines.endOf(last);
  return {
    diagnostic,
    patched: scene.overwrite({ start, end }, standIn),
    isAboutBalance: false,
    keepsBalance:
      !entry &&
      bracketBalance(code) === 0 &&
      scene.indentOf(Math.min(last + 1, scene.lines.count)) <= scene.indentOf(first),
  };
}
