// The general account of a mismatch, from what the grammar expected.
import type { Diagnostic } from '../../source/diagnostic.js';
import { closestName } from '../../source/suggest.js';
import { CLOSERS } from '../closers.js';
import { KEYWORDS, RESERVED_WORDS } from '../generated/rules.js';
import type { Scene, Token } from './scene.js';

/** The first of these that the grammar expected is the one to tell of. */
const WANTS: readonly (readonly [expectation: string, words: string])[] = [
  ['kw in', '`in`'],
  ['number', 'a value'],
  ['methodName', 'a name'],
  ['name', 'a name'],
  ['word', 'a name'],
  ['kw when', '`when`'],
  ['colon', '`:`'],
  ['label', 'a key such as `name:`'],
  ['kw init', '`init:`'],
];

function misspeltKeyword(scene: Scene): Diagnostic | undefined {
  const indent = scene.code(scene.line).search(/\S|$/);
  const first = scene.tokenAt(scene.lines.startOf(scene.line) + indent);
  if (scene.previous?.start !== first.start || KEYWORDS.includes(first.text)) return undefined;
  const keyword = closestName(first.text, KEYWORDS);
  return keyword
    ? scene.error(first, `\`${first.text}\` is not a keyword`, { hint: `did you mean \`${keyword}\`?` })
    : undefined;
}

/** Something follows a complete value. */
function explainSurplus(scene: Scene, previous: Token): Diagnostic {
  const { found } = scene;
  const closer = CLOSERS[scene.mismatch.open[0]?.rule];
  const startsValue = /^[\w"'([:]/.test(found.text) && found.text !== ':=' && !RESERVED_WORDS.includes(found.text);
  if (closer === '"') return scene.error(found, `expected \`}\` to close \`#{\`, but found ${scene.describe(found)}`);
  if (found.text.trim() === '')
    return scene.error(previous, `this statement stops short after ${scene.describe(previous)}`);
  const followsName = /^[a-z_]/i.test(previous.text) && scene.expects('kw do') && !scene.startsLine(found.start);
  if (startsValue && followsName && /^[([]$/.test(found.text)) {
    const message = `there is a space between \`${previous.text}\` and its \`${found.text}\``;
    return (
      misspeltKeyword(scene) ??
      scene.error({ start: previous.end, end: found.end }, message, { hint: 'remove the space' })
    );
  }
  if (startsValue && scene.expects(',') && closer && closer !== 'end' && !scene.expects('separator'))
    return scene.error(found, `expected \`,\` or \`${closer}\` before ${scene.describe(found)}`);
  if (startsValue && followsName && !/^:(?!\w)/.test(scene.source.slice(found.start, found.start + 2))) {
    const rest = scene.source.slice(
      found.start,
      scene.lines.startOf(scene.line) + scene.code(scene.line).trimEnd().length,
    );
    const args = rest.length <= 40 && !/\b(?:do|if|unless|then|end)\b|[{};]/.test(rest) ? rest : '...';
    return (
      misspeltKeyword(scene) ??
      scene.error(found, `${scene.describe(found)} cannot follow \`${previous.text}\``, {
        hint: `a call needs parentheses, as in \`${previous.text}(${args})\`; or is an operator missing?`,
      })
    );
  }
  const hint = startsValue ? 'is an operator, a comma or a line end missing before it?' : undefined;
  const what = previous.text === '"' ? 'a string' : scene.describe(previous);
  return scene.error(found, `${scene.describe(found)} cannot follow ${what}`, { hint });
}

function explainStart(scene: Scene): Diagnostic {
  const { found } = scene;
  const isOperator = /^(?:[+*/%&|^<>?:]|[=!]=)/.test(found.text) && scene.startsLine(found.start);
  const hint = isOperator ? `to continue the line above, put the \`${found.text}\` at its end` : undefined;
  return scene.error(found, `a statement cannot start with ${scene.describe(found)}`, { hint });
}

function reservedAsName(scene: Scene): Token | undefined {
  const { found, previous } = scene;
  if (previous && RESERVED_WORDS.includes(previous.text) && /^:?=$/.test(found.text) && !scene.startsLine(found.start))
    return previous;
  if (!RESERVED_WORDS.includes(found.text) || !scene.expects('name')) return undefined;
  const isAssigned = /^ *(?::|=(?!=))/.test(scene.source.slice(found.end, found.end + 20));
  return isAssigned || !(scene.expects('number') || scene.startsLine(found.start)) ? found : undefined;
}

/** A line that ends in an operator takes the first word of the next statement for its operand. */
export function danglingOperator(scene: Scene): Diagnostic | undefined {
  const word = scene.previous;
  if (word?.text === '.' && scene.startsLine(scene.position)) return scene.error(word, 'expected a name after `.`');
  if (!word || !scene.startsLine(word.start) || scene.startsLine(scene.position)) return undefined;
  const operator = scene.tokenBefore(word.start);
  const line = operator ? scene.lines.lineAt(operator.start) : 0;
  if (!operator || !/[-+*/%&|^<>=.?:]$/.test(operator.text) || !scene.continues(line)) return undefined;
  const isRange = operator.text.startsWith('..');
  if (!isRange && scene.indentOf(scene.line) > scene.indentOf(scene.firstLine(line))) return undefined;
  return scene.error(operator, `expected ${operator.text === '.' ? 'a name' : 'a value'} after \`${operator.text}\``);
}

export function explain(scene: Scene): Diagnostic {
  const { found, previous } = scene;
  if (/^\d/.test(found.text) && scene.expects('number'))
    return scene.error(found, `\`${found.text}\` is neither a number nor a name`, {
      hint: 'numbers look like `42`, `1_000`, `0xff`, `0b1010` or `2.5`, and a name starts with a letter',
    });
  const reserved = reservedAsName(scene);
  if (reserved)
    return scene.error(reserved, `\`${reserved.text}\` is a reserved word, so it cannot be a name`, {
      hint: 'choose another name',
    });
  if (!previous || scene.expects('moduleKeyword')) return explainStart(scene);

  const isComplete = scene.expects('binaryOperator') || scene.expects('lineEnd') || scene.expects('statementEnd');
  const lacksBlock = scene.expects('kw do') && /^\s*(?:test|formal)\b/.test(scene.code(scene.line));
  if (lacksBlock && found.text.trim() === '')
    return scene.error(previous, 'this needs a block', { hint: 'add `do` at the end of the line' });
  const inTernary =
    scene.expects('colon') && scene.expects('binaryOperator') && !scene.expects('separator') && !scene.expects(',');
  if (inTernary)
    return scene.error(found, `a \`?\` needs \`:\` and a second value, but here is ${scene.describe(found)}`);
  const wanted = WANTS.find(([expectation]) => scene.expects(expectation))?.[1];
  if (!wanted || isComplete) return explainSurplus(scene, previous);
  const isNewLine = scene.startsLine(found.start);
  // A later line is not at fault for what this one lacks.
  if (isNewLine && /[-+*/%&|^<>=?:]$/.test(previous.text))
    return scene.error(previous, `expected ${wanted} after ${scene.describe(previous)}`);
  const after = `after ${previous.text === '"' ? 'the string' : scene.describe(previous)}`;
  const context = wanted === '`when`' ? 'in this `case`' : isNewLine ? 'here' : after;
  return scene.error(found, `expected ${wanted} ${context}, but found ${scene.describe(found)}`);
}
