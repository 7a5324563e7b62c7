// Strings, brackets and blocks that are not closed, and closers that close nothing.
import type { Diagnostic } from '../../source/diagnostic.js';
import { CLOSERS } from '../closers.js';
import type { Construct } from '../match-file.js';
import type { Opening } from '../matcher.js';
import type { Extent } from '../reading.js';
import { dropStatement } from './patch.js';
import type { Fault, ErrorSite, Token } from './error-site.js';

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

export function unclosedString(site: ErrorSite): Fault | undefined {
  const { open, closed } = site.mismatch;
  const lineAt = (offset: number): number => site.lines.lineAt(offset);
  const running = open.find((opening) => isString(opening) && (lineAt(opening.start) < site.line || !site.found.text));
  const isLoneQuote =
    site.found.text === "'" && site.expects('plainString') && !/\w/.test(site.source[site.position - 1] ?? '');
  // A string with no closing quote runs on to the opening quote of the next one.
  const overrun = closed.find(
    (string) =>
      isString(string) &&
      (lineAt(string.end) === lineAt(running?.start ?? site.position) || /[\w#]/.test(site.source[string.end] ?? '')),
  );
  const start = (overrun ?? running)?.start ?? (isLoneQuote ? site.position : undefined);
  if (start === undefined) return undefined;
  const quote = site.source[start];
  const line = lineAt(start);
  const rest = site.source.slice(start, site.lines.endOf(line));
  let hint = `add \`${quote}\` where it should end`;
  if (/[“”‘’]/.test(rest)) hint = `a curly quote does not close it: write \`${quote}\``;
  else if (/^'(?:[01xz]|[bdh][\da-f_]+)\b/i.test(rest)) hint = 'write a number as `0`, `0xff` or `0b1010`';
  const diagnostic = site.error({ start, end: start + rest.length }, 'this string is never closed', { hint });
  return { ...dropStatement(site, diagnostic, line), keepsBalance: false };
}

function unclosedBracket(site: ErrorSite, bracket: Opening): Fault {
  const closer = CLOSERS[bracket.rule]!;
  const opener = site.tokenAt(site.source.indexOf(OPENERS[closer] ?? closer, bracket.start));
  const isWrongCloser = site.found.text in OPENERS || site.found.text === 'end';
  const related = isWrongCloser ? [site.label(site.found, `\`${closer}\` must come before this`)] : [];
  const diagnostic = site.error(opener, `this \`${opener.text}\` is never closed`, {
    related,
    hint: `add \`${closer}\` where it should end`,
  });
  return { ...dropStatement(site, diagnostic, site.lines.lineAt(opener.start)), isAboutBalance: true };
}

/** Whether the brackets open at the mismatch close on this line or on those indented under their opening one. */
function closesLater(site: ErrorSite, bracket: Opening): boolean {
  const openingLine = site.lines.lineAt(bracket.start);
  const indent = site.indentOf(site.firstLine(openingLine));
  const closer = CLOSERS[bracket.rule]!;
  let depth = 1;
  for (let line = site.line; line <= site.lines.count; line++) {
    const code = site.code(line).slice(line === site.line ? site.position - site.lines.startOf(line) : 0);
    for (const character of code) {
      if (character === OPENERS[closer]) depth++;
      else if (character === closer && --depth === 0) return true;
    }
    if (line > openingLine && code.trim() !== '' && site.indentOf(line) <= indent) break;
  }
  return false;
}

/** How a block's `end` stands against its opening: below 0 if further left, above 0 if further right. */
function drift(site: ErrorSite, block: Construct): number {
  const endStart = block.end - 'end'.length;
  if (!takesEnd(block) || endStart >= site.lines.file.text.length || !site.startsLine(endStart)) return 0;
  const line = site.lines.lineAt(block.start);
  const indent = site.indentOf(site.lines.lineAt(endStart));
  const column = block.start - site.lines.startOf(line);
  if (indent === site.indentOf(line) || (indent === column && block.rule !== 'DoBlock')) return 0;
  return indent - site.indentOf(site.firstLine(line));
}

/** The first place in a stretch of lines where a pattern's first group matches. */
function findInLines(site: ErrorSite, first: number, last: number, pattern: RegExp): Token | undefined {
  for (let line = first; line <= last; line++) {
    const found = pattern.exec(site.code(line));
    if (!found) continue;
    const start = site.lines.startOf(line) + found.index + found[0].indexOf(found[1]);
    return { text: found[1], start, end: start + found[1].length };
  }
  return undefined;
}

/** A spelling from another language that leaves a block, on these lines, short of an `end`. */
function miswrittenBlock(site: ErrorSite, block: Opening, first: number, last: number): Fault | undefined {
  const foreign = findInLines(site, first, last, /^\s*(end_?(?:module|case|if|for|while|function|task|def)|fi|esac)\b/);
  if (foreign) {
    const diagnostic = site.error(foreign, `\`${foreign.text}\` does not close anything here`, {
      hint: 'write `end`',
    });
    return balanceFault(diagnostic, site.overwrite(foreign, 'end'), true);
  }
  const elseIf = block.rule === 'If' ? findInLines(site, first, last, /^\s*(else +if)\b/) : undefined;
  if (elseIf) {
    const message = '`else if` opens a second `if`, which has no `end`';
    return balanceFault(site.error(elseIf, message, { hint: 'write `elsif`' }), site.overwrite(elseIf, 'elsif'), true);
  }

  const keyword = site.tokenAt(block.start);
  const needlessDo = block.rule === 'If' ? findInLines(site, first, first, /\b(do)\s*$/) : undefined;
  if (needlessDo)
    return balanceFault(
      site.error(needlessDo, `\`${keyword.text}\` takes no \`do\``, { hint: 'remove it' }),
      site.overwrite(needlessDo),
      true,
    );
  return undefined;
}

function missingEnd(site: ErrorSite, innermost: Opening): Fault {
  const robbed = site.mismatch.closed.find((block) => block.start > innermost.start && drift(site, block) < 0);
  const block = robbed ?? innermost;
  const [first, last] = [site.lines.lineAt(block.start), site.lines.lineAt(robbed?.end ?? site.position)];

  const spelling = miswrittenBlock(site, block, first, last);
  if (spelling) return spelling;

  const keyword = site.tokenAt(block.start);
  const name = /^(?:extern +)?(?:module|channel|bundle|enum|branch|def|proc) +\w+\??/.exec(
    site.source.slice(block.start, block.start + 100),
  )?.[0];
  // The block should have closed before the first line that is indented no further than its own.
  const indent = site.indentOf(site.firstLine(first));
  const isInside = (line: number): boolean =>
    site.indentOf(line) > indent ||
    /^\s*(?:$|[)\]}])/.test(site.code(line)) ||
    (site.indentOf(line) === indent && /^\s*(?:else|elsif|when)\b/.test(site.code(line)));
  let after = first + 1;
  while (after <= last && isInside(after)) after++;
  const next = after <= last ? findInLines(site, after, after, /(\S+)/) : undefined;
  const usesBraces = /\{\s*$/.test(site.code(first)) && block.rule !== 'DoBlock';
  const diagnostic = site.error(
    { start: block.start, end: block.start + (name ?? keyword.text).length },
    `${name ? '' : 'this '}\`${name ?? keyword.text}\` has no \`end\``,
    {
      related: next ? [site.label(next, 'by the indentation, it should close before this')] : [],
      hint: usesBraces
        ? `\`${keyword.text}\` takes no braces: start its body on the next line, and close it with \`end\``
        : 'add `end` after its last line',
    },
  );
  if (site.found.text === '') return balanceFault(diagnostic, `${site.source}\nend`, !robbed);
  const patched = site.overwrite(
    { start: block.start, end: block.rule === 'Enum' ? site.lines.startOf(site.line) : site.position },
    '0',
  );
  return balanceFault(diagnostic, patched);
}

function strayEnd(site: ErrorSite, extra: Extent): Fault {
  const line = site.lines.lineAt(extra.start);
  const isInside = (above: number): boolean =>
    site.indentOf(above) > site.indentOf(line) || /^\s*(?:$|else\b|elsif\b|when\b)/.test(site.code(above));
  let opening = line - 1;
  while (opening >= 1 && isInside(opening)) opening--;
  const isLevel = opening >= 1 && site.indentOf(opening) === site.indentOf(line);
  const head = isLevel ? findInLines(site, opening, opening, /^\s*(?!end\b)(\S(?:.*\S)?)/) : undefined;
  let hint = 'remove it';
  if (head?.text.startsWith('until(')) hint = 'put a space after `until`, or it is a call';
  else if (head && /\s(?:if|unless|while|until)\b/.test(head.text)) hint += ': a trailing condition takes no `end`';
  else if (head) hint += ', or add the `do` or the keyword that should open its block';
  const related = head ? [site.label(head, 'it lines up with this, which opens no block')] : [];
  return balanceFault(site.error(extra, 'this `end` has nothing to close', { related, hint }), site.overwrite(extra));
}

function strayWord(site: ErrorSite, innermost: Opening | undefined): Fault {
  const { found } = site;
  const early = site.mismatch.closed.find((block) => block.start > (innermost?.start ?? -1) && drift(site, block) > 0);
  if (early) {
    const extra = { start: early.end - 'end'.length, end: early.end };
    const [first, last] = [site.lines.lineAt(early.start), site.lines.lineAt(early.end)];
    const begin = findInLines(site, first, last, /^\s*(?:else\s+)?(begin)\s*$/);
    if (begin) {
      const hint = 'remove it: a block runs from its keyword to its `end`';
      return balanceFault(site.error(begin, 'there is no `begin`', { hint }), site.overwrite(extra));
    }
    return strayEnd(site, extra);
  }
  if (found.text === 'end') return strayEnd(site, found);

  const owners = { when: ['Case'], elsif: ['If'], else: ['If', 'Case'] }[found.text]!;
  const message =
    innermost && owners.includes(innermost.rule)
      ? `\`${found.text}\` cannot follow \`else\`, which is the last branch`
      : `this \`${found.text}\` belongs to no \`${owners[0].toLowerCase()}\``;
  const hint = innermost?.rule === 'Case' && found.text === 'elsif' ? 'in a `case`, write `when`' : undefined;
  const patched = site.overwrite({ start: found.start, end: site.lines.endOf(site.line) });
  return balanceFault(site.error(found, message, { hint }), patched);
}

export function unbalanced(site: ErrorSite): Fault | undefined {
  const { found } = site;
  const { open } = site.mismatch;
  const innermost = open.at(0);
  const closer = innermost && CLOSERS[innermost.rule];
  const isWord = found.text === 'end' || DIVIDERS.includes(found.text);
  const isBracket = Object.hasOwn(OPENERS, found.text);

  if (innermost && closer && closer !== 'end') {
    const isNewLine = site.startsLine(found.start) && (closer === '|' || !closesLater(site, innermost));
    const stopped = found.text === '' || isNewLine || ((isWord || isBracket) && found.text !== closer);
    return stopped && !isString(innermost) && site.expects(closer) ? unclosedBracket(site, innermost) : undefined;
  }
  // Any word can be a member, so an open `enum` runs on into the next statement.
  if (innermost?.rule === 'Enum' && site.line > site.lines.lineAt(innermost.start)) {
    const isOutside = site.indentOf(site.line) <= site.indentOf(site.lines.lineAt(innermost.start));
    if (isOutside && !/^\s*end\b/.test(site.code(site.line))) return missingEnd(site, innermost);
  }
  // Elsewhere than between statements, the fault is in the statement.
  if (!site.expects('closer') && !site.expects('kw end') && !site.expects('end')) return undefined;
  if (innermost) {
    const opening = site.firstLine(site.lines.lineAt(innermost.start));
    const isOutdented = isWord && site.startsLine(found.start) && site.indentOf(site.line) < site.indentOf(opening);
    const closesOuter = isBracket && open.some(({ rule }) => CLOSERS[rule] === found.text);
    const isRobbed =
      isWord && site.mismatch.closed.some((block) => block.start > innermost.start && drift(site, block) < 0);
    const leavesArm = found.text === 'when' && innermost.rule !== 'Case' && open[1]?.rule === 'Case';
    if (found.text === '' || isOutdented || closesOuter || isRobbed || leavesArm) return missingEnd(site, innermost);
  }
  if (isWord && site.startsLine(found.start)) return strayWord(site, innermost);
  if (!isBracket) return undefined;
  const hint = found.text === '}' && innermost && site.startsLine(found.start) ? 'close a block with `end`' : undefined;
  const diagnostic = site.error(found, `this \`${found.text}\` has no \`${OPENERS[found.text]}\` to close`, { hint });
  return balanceFault(diagnostic, site.overwrite(found));
}
