/** Built-in methods against Ruby's, on generated arguments. */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { compile } from '../../../compiler/compile.js';
import { ENUMERABLE_METHODS } from '../../../compiler/elaborate/builtins/enumerables.js';
import { KIND_METHODS } from '../../../compiler/elaborate/builtins/kinds.js';
import { LIST_METHODS, RANGE_METHODS } from '../../../compiler/elaborate/builtins/lists.js';
import { MATH_METHODS } from '../../../compiler/elaborate/builtins/math.js';
import { CONSTANT_METHODS, NUMBER_METHODS } from '../../../compiler/elaborate/builtins/numbers.js';
import { ANY_METHODS } from '../../../compiler/elaborate/builtins/objects.js';
import { RECORD_METHODS } from '../../../compiler/elaborate/builtins/records.js';
import { REDUCTION_METHODS } from '../../../compiler/elaborate/builtins/reductions.js';
import { STRING_METHODS } from '../../../compiler/elaborate/builtins/strings.js';
import { simulate } from '../../../runtime/simulator/simulation.js';
import { Random } from '../../support/random.js';
import { FORMS, GENERATORS } from './forms.js';

/** Methods that Ruby does not have on these receivers. */
const OUR_OWN = {
  numbers: 'min max mod wrap clip squeeze precision to_fix ps ns us ms s',
  math: 'pi PI e E',
  records: 'pick',
  anything: 'constant?',
};

const FAMILIES = {
  numbers: { tables: [CONSTANT_METHODS, NUMBER_METHODS], receivers: ['$int', '$fraction'] },
  math: { tables: [MATH_METHODS], receivers: [] },
  strings: { tables: [STRING_METHODS], receivers: ['$text', '$numeral'] },
  lists: { tables: [LIST_METHODS], receivers: ['$ints'] },
  ranges: { tables: [RANGE_METHODS], receivers: ['$range'] },
  records: { tables: [RECORD_METHODS], receivers: ['$record'] },
  enumerables: { tables: [ENUMERABLE_METHODS, REDUCTION_METHODS], receivers: ['$distinct', '$range', '$record'] },
  anything: { tables: [ANY_METHODS, KIND_METHODS], receivers: ['$any'] },
};

/** What hdlc reports where Ruby answers, as docs/coming-from.md lists it. */
const REFUSALS =
  /is out of range|has no key|must be at least|cannot be negative|cannot be 0|divides by the constant zero|pads with spaces|the format prints|excluded end|runs backward|counts? from the end|positive number/;

/** Calls in which hdlc takes more than Ruby, as the manual says. */
const EXTENSIONS = [
  // 0 is false.
  /\.(all\?|any\?|none\?|one\?|find_index|index)\(\)$/,
  // A block takes a range apart, as it would a list.
  /\d\)\.then\(\) \{ \|x, y\|/,
  // A fallback may be a plain value, and a symbol may name a kind.
  /\.(find|detect|is_a\?|kind_of\?)\(/,
  // `at` is `fetch`, `to_i` is `truncate`, and a whole fraction serves as an integer.
  /\]\.at\(|\)\.to_i\(|\.000\)\.to_s\(/,
];

const isExtension = (source: string, error?: string) =>
  error === 'NoMethodError' || error === 'TypeError' || EXTENSIONS.some((pattern) => pattern.test(source));

function methodsOf(family: keyof typeof FAMILIES) {
  const own = OUR_OWN[family]?.split(' ') ?? [];
  return FAMILIES[family].tables.flatMap((table) => [...table.keys()]).filter((name) => !own.includes(name));
}

function eachMethod(form: string) {
  const names = /\.<([\w? ]+)>/.exec(form);
  return names ? names[1].split(' ').map((name) => form.replace(names[0], `.${name}`)) : [form];
}

export function methodsWithNoForm() {
  return Object.entries(FORMS).flatMap(([family, forms]) => {
    const all = family === 'enumerables' ? [...forms, ...FORMS.records] : forms;
    const called = new Set(all.flatMap(eachMethod).flatMap((form) => form.match(/(?<=\.)\w+\??/g) ?? []));
    return methodsOf(family).filter((name) => !called.has(name));
  });
}

/** A call with any arguments and block at all, which finds those that are taken and then ignored. */
function strayForm(random: Random, receivers: string[], name: string) {
  // No string spells a record's key, since hdlc takes it for the symbol.
  const kinds = ['$n', '$n', '$n', '$text.upcase', '$ints', '$range', '$key', '$record', 'nil'];
  const args = Array.from({ length: random.pick([0, 1, 1, 2, 2, 3]) }, () => random.pick(kinds));
  // Equal keys would leave the order open.
  if (name.endsWith('_by')) return `${random.pick(receivers)}.${name}(${args.join(', ')}) { |x| x.to_s }`;
  const block = random.pick(['', '', '', ' { |x, y| [x, y].to_s.size > 8 }', ' { 3 }', '&']);
  if (block === '&') return `${random.pick(receivers)}.${name}(${[...args, '&proc { |x| 3 }'].join(', ')})`;
  return `${random.pick(receivers)}.${name}(${args.join(', ')})${block}`;
}

/** The type of the signal that can stand for a generated value. */
function signalType(kind: string, text: string) {
  if (text.startsWith('[')) {
    const element = { ints: 'SInt(5)', items: 'SInt(5)', distinct: 'SInt(5)', bools: 'Bool', rows: 'Vec(2, SInt(5))' };
    return kind in element ? `Vec(${JSON.parse(text.replace(/[()]/g, '')).length}, ${element[kind]})` : undefined;
  }
  if (kind === 'int' || kind === 'number' || kind === 'fraction')
    return text.includes('.') ? 'SFixed(8, 3)' : 'SInt(5)';
  return undefined;
}

function instantiate(random: Random, form: string, isStray: boolean) {
  const values = [...form.matchAll(/\$(\w+)/g)].map(([, kind]) => ({ kind, text: GENERATORS[kind](random) }));
  const fill = (texts: string[]) => form.replace(/\$\w+/g, () => texts.shift()!);
  const wires: string[] = [];
  const names = values.map(({ kind, text }, index) => {
    const type = signalType(kind, text);
    if (!type) return text;
    wires.push(`wire _${index}: ${type} = ${text}\n`);
    return `_${index}`;
  });
  const onSignals =
    wires.length && !isStray ? `module Top\n${wires.join('')}puts((${fill(names)}).inspect)\nend` : undefined;
  return { form, isStray, source: fill(values.map(({ text }) => text)), onSignals };
}

function askRuby(sources: string[]): { value?: string; error?: string }[] {
  const options = { input: JSON.stringify(sources), encoding: 'utf8', maxBuffer: 2 ** 28, timeout: 60_000 } as const;
  const { stdout, stderr, status } = spawnSync('ruby', ['-EUTF-8', join(import.meta.dirname, 'judge.rb')], options);
  if (status !== 0) throw new Error(`ruby failed: ${stderr}`);
  return JSON.parse(stdout);
}

/** What a program prints while compiling or in its first cycle, or else its first error or warning. */
function askHdlc(text: string): { value?: string; report?: string } {
  const shown: string[] = [];
  const onDebug = (line: string) => shown.push(line.replace(/^\S+ /, ''));
  const { diagnostics, design } = compile('case.hdl', { text, onDebug, optimise: false });
  const report = diagnostics.find(({ severity, code }) => severity === 'error' || /ignored|unlike-ruby/.test(code));
  if (report) return { report: `${report.code}: ${report.message}` };
  if (design) simulate(design, { engine: 'js', onPrint: (print) => shown.push(print.text) }).step();
  return { value: shown.at(-1) };
}

/** Ruby's answer as signals print it: a Bool is a number, and a search that fails gives no `nil`. */
function sameOnSignals(form: string, ours: string, theirs: string) {
  const asNumbers = (text: string) => text.replaceAll('"', '').replaceAll('true', '1').replaceAll('false', '0');
  if (theirs === 'nil' && ours === '0') return /\.(find|detect) /.test(form);
  if (theirs === 'nil' && ours === '-1') return /\.(find_index|index)\b/.test(form);
  return asNumbers(ours) === asNumbers(theirs);
}

/**
 * Tries each form `rounds` times, on constants and on signals, and each method as often with stray arguments. Gives
 * the differences that the manual does not allow, and how many answers agreed.
 */
export function compareWithRuby(seed: number | string, rounds = 3) {
  const random = new Random(seed);
  const generated = Array.from({ length: rounds }).flatMap(() =>
    Object.entries(FAMILIES).flatMap(([family, { receivers }]) => [
      ...FORMS[family].flatMap(eachMethod).map((form) => instantiate(random, form, false)),
      ...(receivers.length ? methodsOf(family) : []).map((name) =>
        instantiate(random, strayForm(random, receivers, name), true),
      ),
    ]),
  );
  // A stray call that hdlc refuses proves nothing, and in Ruby may never end.
  const cases = generated
    .map((entry) => ({ ...entry, ours: askHdlc(`debug((${entry.source}).inspect)`) }))
    .filter(({ isStray, ours }) => !isStray || !ours.report);
  const answers = askRuby(cases.map(({ source }) => source));
  const differences: string[] = [];
  const agreed = { constants: 0, signals: 0 };
  for (const [index, { form, isStray, source, onSignals, ours }] of cases.entries()) {
    const ruby = answers[index];
    const differ = (what: string) => differences.push(`${source}: hdlc ${what}; Ruby ${ruby.value ?? ruby.error}`);
    if (ours.report) {
      if (!ruby.error && !REFUSALS.test(ours.report)) differ(ours.report);
      continue;
    }
    if (isStray && isExtension(source, ruby.error)) continue;
    if (ours.value === ruby.value) agreed.constants++;
    else differ(ours.value!);
    if (!onSignals || ruby.error) continue;
    const { value } = askHdlc(onSignals);
    if (value === undefined) continue;
    if (sameOnSignals(form, value, ruby.value!)) agreed.signals++;
    else differ(`on signals ${value}`);
  }
  return { differences, agreed };
}
