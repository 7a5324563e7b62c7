import { Parser } from 'yargs/helpers';
import { closestName } from '../../compiler/source/suggest.js';
import { FLAG_NAMES, FLAGS } from './flags.js';
import type { Flag, FlagName } from './flags.js';
import { alternatives, CommandError } from './usage.js';

export interface Arguments {
  /** The values of each flag that was given. A flag with no value has the empty string. */
  readonly flags: ReadonlyMap<FlagName, readonly string[]>;
  readonly paths: readonly string[];
}

const TABLE: ReadonlyMap<string, Flag> = new Map(Object.entries(FLAGS));
const BY_LETTER = new Map([...TABLE].flatMap(([name, { letter }]) => (letter ? [[letter, name]] : [])));

/** What people who know other tools try first. */
const SYNONYMS = new Map([
  ['output', 'out'],
  ['simulate', 'sim'],
  ['vcd', 'sim'],
  ['trace', 'sim'],
  ['prove', 'formal'],
  ['json', 'format json'],
  ['colour', 'color'],
  ['no-color', 'color=never'],
  ['parameter', 'param'],
  ['systemverilog', 'sv'],
  ['init', 'new'],
]);

/** Splits a command line into flags and paths, and checks that the flags exist and have their values. */
export function parseArguments(words: readonly string[]): Arguments {
  const end = words.includes('--') ? words.indexOf('--') : words.length;
  const spelt = words.slice(0, end).flatMap(spellOut);
  const valued = FLAG_NAMES.filter((name) => FLAGS[name].takes !== 'next');
  const { _: paths, ...given } = Parser([...spelt, ...words.slice(end)], {
    string: FLAG_NAMES,
    narg: Object.fromEntries(valued.map((name) => [name, 1])),
    configuration: { 'camel-case-expansion': false, 'parse-positional-numbers': false, 'nargs-eats-options': true },
  });
  const flags = new Map<FlagName, string[]>();
  for (const name of FLAG_NAMES.filter((each) => each in given || spelt.includes(`--${each}`))) {
    const values: string[] = [given[name] ?? ''].flat();
    if (needsValue(FLAGS[name]) && values.some((value) => /^(--|$)/.test(value)))
      throw new CommandError(`\`--${name}\` needs a value`);
    if (FLAGS[name].takes === 'one' && new Set(values).size > 1)
      throw new CommandError(`\`--${name}\` is given more than once`);
    flags.set(name, values);
  }
  for (const name of flags.keys()) {
    const { needs } = FLAGS[name];
    if (needs && !needs.some((other) => flags.has(other as FlagName)) && !flags.has('help')) {
      throw new CommandError(`\`--${name}\` works only with ${alternatives(needs.map((other) => `--${other}`))}`);
    }
  }
  return { flags, paths: paths.map(String) };
}

function needsValue({ takes }: Flag): boolean {
  return takes === 'one' || takes === 'many';
}

/** Turns letters into names, and ends a flag that needs no value with `=`, so that it cannot swallow a file's name. */
function spellOut(word: string): string[] {
  if (!/^-[^\d]/.test(word)) return [word];
  if (!word.startsWith('--')) return spellLetters(word);
  const [name] = word.slice(2).split('=', 1);
  const flag = TABLE.get(name);
  if (!flag) throw unknownFlag(`--${name}`, name);
  if (word.includes('=') && flag.takes === 'none') throw new CommandError(`\`--${name}\` takes no value`);
  return [word.includes('=') || needsValue(flag) || flag.takes === 'next' ? word : `${word}=`];
}

/** `-vV` is two flags, and `-Ilib` one with its value. */
function spellLetters(word: string): string[] {
  const [whole] = word.slice(1).split('=', 1);
  if (whole.length > 2 && TABLE.has(whole)) throw unknownFlag(word, whole);
  const spelt: string[] = [];
  for (let at = 1; at < word.length; at++) {
    const name = BY_LETTER.get(word[at]);
    if (!name) throw unknownFlag(word, whole);
    const rest = word.slice(at + 1).replace(/^=/, '');
    if (TABLE.get(name)!.takes !== 'none') return [...spelt, rest ? `--${name}=${rest}` : `--${name}`];
    spelt.push(`--${name}=`);
  }
  return spelt;
}

function unknownFlag(word: string, name: string): CommandError {
  const longer = name.length > 2 ? FLAG_NAMES.find((other) => other.startsWith(name)) : undefined;
  const near = TABLE.has(name)
    ? name
    : (SYNONYMS.get(name) ?? BY_LETTER.get(name) ?? longer ?? closestName(name, FLAG_NAMES));
  return new CommandError(
    `there is no option \`${word}\``,
    near ? `did you mean \`--${near}\`?` : '`hdlc --help` lists the options',
  );
}
