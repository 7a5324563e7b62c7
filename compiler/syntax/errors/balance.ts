// Strings, brackets and blocks that are not closed, and closers that close nothing.
import type { Diagnostic } from '../../source/diagnostic.js';
import { CLOSERS } from '../closers.js';
import type { Construct } from '../match-file.js';
import type { Opening } from '../matcher.js';
import type { Extent } from '../reading.js';
import { dropStatement } from './patch.js';
import type { Fault, Scene, Token } from './scene.js';

const OPENERS: Record<string, string> = { ')': '(', ']': '[', '}': '{' };
const DIVIDERS = ['else', 'elsif', 'when'];

function isString({ rule }: Opening): boolean {
  return rule === 'QuotedString' || rule === 'plainString';
}

function takesEnd({ rule }: Opening): boolean {
  return CLOSERS[rule] === 'end';
}

function balanceFault(diagnostic: Diagnostic, patched: string, keepsBalance = false): Fault {
  return { diagnostic, patched, isAboutBalance: true, keepsBalance };
}

export function unclosedString(scene: Scene): Fault | undefined {
  const { open, closed } = scene.mismatch;
  const lineAt = (offset: number): number => scene.lines.lineAt(offset);
  const running = open.find(
    (opening) => isString(opening) && (lineAt(opening.start) < scene.line || !scene.found.text),
  );
  const isLoneQuote =
    scene.found.text === "'" && scene.expects('plainString') && !/\w/.test(scene.source[scene.position - 1] ?? '');
  // A string with no closing quote runs on to the opening quote of the next one.
  const overrun = closed.find(
    (string) =>
      isString(string) &&
      (lineAt(string.end) === lineAt(running?.start ?? scene.position) || /[\w#]/.test(scene.source[string.end] ?? '')),
  );
  const start = (overrun ?? running)?.start ?? (isLoneQuote ? scene.position : undefined);
  if (start === undefined) return undefined;
  const quote = scene.source[start];
  const line = lineAt(start);
  const rest = scene.source.slice(start, scene.lines.endOf(line));
  const hint = /[“”‘’]/.test(rest)
    ? `a curly quote does not close it: write \`${quote}\``
    : /^'(?:[01xz]|[bdh][\da-f_]+)\b/i.test(rest)
      ? 'write a number as `0`, `0xff` or `0b1010`'
      : `add \`${quote}\` where it should end`;
  const diagnostic = scene.error({ start, end: start + rest.length }, 'this string is never closed', { hint });
  return { ...dropStatement(scene, diagnostic, line), keepsBalance: false };
}

function unclosedBracket(scene: Scene, bracket: Opening): Fault {
  const closer = CLOSERS[bracket.rule]!;
  const opener = scene.tokenAt(scene.source.indexOf(OPENERS[closer] ?? closer, bracket.start));
  const isWrongCloser = scene.found.text in OPENERS || scene.found.text === 'end';
  const related = isWrongCloser ? [scene.label(scene.found, `\`${closer}\` must come before this`)] : [];
  const diagnostic = scene.error(opener, `this \`${opener.text}\` is never closed`, {
    related,
    hint: `add \`${closer}\` where it should end`,
  });
  return { ...dropStatement(scene, diagnostic, scene.lines.lineAt(opener.start)), isAboutBalance: true };
}

/** Whether the brackets open at the mismatch close on this line or on those indented under their opening one. */
function closesLater(scene: Scene, bracket: Opening): boolean {
  const openingLine = scene.lines.lineAt(bracket.start);
  const indent = scene.indentOf(scene.firstLine(openingLine));
  const closer = CLOSERS[bracket.rule]!;
  let depth = 1;
  for (let line = scene.line; line <= scene.lines.count; line++) {
    const code = scene.code(line).slice(line === scene.line ? scene.position - scene.lines.startOf(line) : 0);
    for (const character of code) {
      if (character === OPENERS[closer]) depth++;
      else if (character === closer && --depth === 0) return true;
    }
    if (line > openingLine && code.trim() !== '' && scene.indentOf(line) <= indent) break;
  }
  return false;
}

/** How a block's `end` stands against its opening: below 0 if further left, above 0 if further right. */
function drift(scene: Scene, block: Construct): number {
  const endStart = block.end - 'end'.length;
  if (!takesEnd(block) || endStart >= scene.lines.file.text.length || !scene.startsLine(endStart)) return 0;
  const line = scene.lines.lineAt(block.start);
  const indent = scene.indentOf(scene.lines.lineAt(endStart));
  const column = block.start - scene.lines.startOf(line);
  if (indent === scene.indentOf(line) || (indent === column && block.rule !== 'DoBlock')) return 0;
  return indent - scene.indentOf(scene.firstLine(line));
}

/** The first place in a stretch of lines where a pattern's first group matches. */
function findInLines(scene: Scene, first: number, last: number, pattern: RegExp): Token | undefined {
  for (let line = first; line <= last; line++) {
    const found = pattern.exec(scene.code(line));
    if (!found) continue;
    const start = scene.lines.startOf(line) + found.index + found[0].indexOf(found[1]);
    return { text: found[1], start, end: start + found[1].length };
  }
  return undefined;
}

/** A habit from another language that leaves a block, on these lines, short of an `end`. */
function miswrittenBlock(scene: Scene, block: Opening, first: number, last: number): Fault | undefined {
  const foreign = findInLines(
    scene,
    first,
    last,
    /^\s*(end_?(?:module|case|if|for|while|function|task|def)|fi|esac)\b/,
  );
  if (foreign) {
    const diagnostic = scene.error(foreign, `\`${foreign.text}\` does not close anything here`, {
      hint: 'write `end`',
    });
    return balanceFault(diagnostic, scene.overwrite(foreign, 'end'), true);
  }
  const elseIf = block.rule === 'If' ? findInLines(scene, first, last, /^\s*(else +if)\b/) : undefined;
  if (elseIf) {
    const message = '`else if` opens a second `if`, which has no `end`';
    return balanceFault(
      scene.error(elseIf, message, { hint: 'write `elsif`' }),
      scene.overwrite(elseIf, 'elsif'),
      true,
    );
  }

  const keyword = scene.tokenAt(block.start);
  if (
    block.rule === 'While' &&
    /\w\s+$/.test(
      scene
        .code(first)
        .slice(0, block.start - scene.lines.startOf(first))
        .slice(-20),
    )
  ) {
    const hint = 'write `while condition`, then the body, then `end`';
    return dropStatement(scene, scene.error(keyword, '`while` cannot follow a statement', { hint }), first);
  }
  const needlessDo = block.rule === 'If' ? findInLines(scene, first, first, /\b(do)\s*$/) : undefined;
  if (needlessDo)
    return balanceFault(
      scene.error(needlessDo, `\`${keyword.text}\` takes no \`do\``, { hint: 'remove it' }),
      scene.overwrite(needlessDo),
      true,
    );
  return undefined;
}

function missingEnd(scene: Scene, innermost: Opening): Fault {
  const robbed = scene.mismatch.closed.find((block) => block.start > innermost.start && drift(scene, block) < 0);
  const block = robbed ?? innermost;
  const [first, last] = [scene.lines.lineAt(block.start), scene.lines.lineAt(robbed?.end ?? scene.position)];

  const habit = miswrittenBlock(scene, block, first, last);
  if (habit) return habit;

  const keyword = scene.tokenAt(block.start);
  const name = /^(?:extern +)?(?:module|channel|bundle|enum|branch|def|proc) +\w+\??/.exec(
    scene.source.slice(block.start, block.start + 100),
  )?.[0];
  // The block should have closed before the first line that is indented no further than its own.
  const indent = scene.indentOf(scene.firstLine(first));
  const isInside = (line: number): boolean =>
    scene.indentOf(line) > indent ||
    /^\s*(?:$|[)\]}])/.test(scene.code(line)) ||
    (scene.indentOf(line) === indent && /^\s*(?:else|elsif|when)\b/.test(scene.code(line)));
  let after = first + 1;
  while (after <= last && isInside(after)) after++;
  const next = after <= last ? findInLines(scene, after, after, /(\S+)/) : undefined;
  const usesBraces = /\{\s*$/.test(scene.code(first)) && block.rule !== 'DoBlock';
  const diagnostic = scene.error(
    { start: block.start, end: block.start + (name ?? keyword.text).length },
    `${name ? '' : 'this '}\`${name ?? keyword.text}\` has no \`end\``,
    {
      related: next ? [scene.label(next, 'by the indentation, it should close before this')] : [],
      hint: usesBraces
        ? `\`${keyword.text}\` takes no braces: start its body on the next line, and close it with \`end\``
        : 'add `end` after its last line',
    },
  );
  if (scene.found.text === '') return balanceFault(diagnostic, `${scene.source}\nend`, !robbed);
  const patched = scene.overwrite(
    { start: block.start, end: block.rule === 'Enum' ? scene.lines.startOf(scene.line) : scene.position },
    '0',
  );
  return balanceFault(diagnostic, patched);
}

function strayEnd(scene: Scene, extra: Extent): Fault {
  const line = scene.lines.lineAt(extra.start);
  const isInside = (above: number): boolean =>
    scene.indentOf(above) > scene.indentOf(line) || /^\s*(?:$|else\b|elsif\b|when\b)/.test(scene.code(above));
  let opening = line - 1;
  while (opening >= 1 && isInside(opening)) opening--;
  const isLevel = opening >= 1 && scene.indentOf(opening) === scene.indentOf(line);
  const head = isLevel ? findInLines(scene, opening, opening, /^\s*(?!end\b)(\S(?:.*\S)?)/) : undefined;
  const hint = !head
    ? 'remove it'
    : /\s(?:if|unless)\b/.test(head.text)
      ? 'remove it: a trailing condition takes no `end`'
      : 'remove it, or add the `do` or the keyword that should open its block';
  const related = head ? [scene.label(head, 'it lines up with this, which opens no block')] : [];
  return balanceFault(scene.error(extra, 'this `end` has nothing to close', { related, hint }), scene.overwrite(extra));
}

function strayWord(scene: Scene, innermost: Opening | undefined): Fault {
  const { found } = scene;
  const early = scene.mismatch.closed.find(
    (block) => block.start > (innermost?.start ?? -1) && drift(scene, block) > 0,
  );
  if (early) {
    const extra = { start: early.end - 'end'.length, end: early.end };
    const [first, last] = [scene.lines.lineAt(early.start), scene.lines.lineAt(early.end)];
    const begin = findInLines(scene, first, last, /^\s*(?:else\s+)?(begin)\s*$/);
    if (begin) {
      const hint = 'remove it: a block runs from its keyword to its `end`';
      return balanceFault(scene.error(begin, 'there is no `begin`', { hint }), scene.overwrite(extra));
    }
    return strayEnd(scene, extra);
  }
  if (found.text === 'end') return strayEnd(scene, found);

  const owners = { when: ['Case'], elsif: ['If'], else: ['If', 'Case'] }[found.text]!;
  const message =
    innermost && owners.includes(innermost.rule)
      ? `\`${found.text}\` cannot follow \`else\`, which is the last branch`
      : `this \`${found.text}\` belongs to no \`${owners[0].toLowerCase()}\``;
  const hint = innermost?.rule === 'Case' && found.text === 'elsif' ? 'in a `case`, write `when`' : undefined;
  const patched = scene.overwrite({ start: found.start, end: scene.lines.endOf(scene.line) });
  return balanceFault(scene.error(found, message, { hint }), patched);
}

export function unbalanced(scene: Scene): Fault | undefined {
  const { found } = scene;
  const { open } = scene.mismatch;
  const innermost = open.at(0);
  const closer = innermost && CLOSERS[innermost.rule];
  const isWord = found.text === 'end' || DIVIDERS.includes(found.text);
  const isBracket = Object.hasOwn(OPENERS, found.text);

  if (innermost && closer && closer !== 'end') {
    const isNewLine = scene.startsLine(found.start) && (closer === '|' || !closesLater(scene, innermost));
    const stopped = found.text === '' || isNewLine || ((isWord || isBracket) && found.text !== closer);
    return stopped && !isString(innermost) && scene.expects(closer) ? unclosedBracket(scene, innermost) : undefined;
  }
  // Any word can be a member, so an open `enum` runs on into the next statement.
  if (innermost?.rule === 'Enum' && scene.line > scene.lines.lineAt(innermost.start)) {
    const isOutside = scene.indentOf(scene.line) <= scene.indentOf(scene.lines.lineAt(innermost.start));
    if (isOutside && !/^\s*end\b/.test(scene.code(scene.line))) return missingEnd(scene, innermost);
  }
  // Elsewhere than between statements, the fault is in the statement.
  if (!scene.expects('closer') && !scene.expects('kw end') && !scene.expects('end')) return undefined;
  if (innermost) {
    const opening = scene.firstLine(scene.lines.lineAt(innermost.start));
    const isOutdented = isWord && scene.startsLine(found.start) && scene.indentOf(scene.line) < scene.indentOf(opening);
    const closesOuter = isBracket && open.some(({ rule }) => CLOSERS[rule] === found.text);
    const isRobbed =
      isWord && scene.mismatch.closed.some((block) => block.start > innermost.start && drift(scene, block) < 0);
    const leavesArm = found.text === 'when' && innermost.rule !== 'Case' && open[1]?.rule === 'Case';
    if (found.text === '' || isOutdented || closesOuter || isRobbed || leavesArm) return missingEnd(scene, innermost);
  }
  if (isWord && scene.startsLine(found.start)) return strayWord(scene, innermost);
  if (!isBracket) return undefined;
  const hint =
    found.text === '}' && innermost && scene.startsLine(found.start) ? 'close a block with `end`' : undefined;
  const diagnostic = scene.error(found, `this \`${found.text}\` has no \`${OPENERS[found.text]}\` to close`, { hint });
  return balanceFault(diagnostic, scene.overwrite(found));
}
