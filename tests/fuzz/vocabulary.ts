/** What the fuzzer writes: every built-in by name, and values at the edge of what each kind allows. */
import { builtInNames } from '../../compiler/elaborate/interpreter/dispatch.js';
import { tablesFor } from '../../compiler/elaborate/builtins/methods.js';
import { BUNDLE_METHODS } from '../../compiler/elaborate/builtins/aggregates.js';
import { MATH_METHODS } from '../../compiler/elaborate/builtins/math.js';
import { TYPE_METHODS } from '../../compiler/elaborate/builtins/types.js';
import type { Value } from '../../compiler/elaborate/values/value.js';
import type { Random } from '../support/random.js';

const words = (text: string) =>
  text
    .trim()
    .split(/\s{2,}|\n/)
    .map((word) => word.trim());

export const OPERATORS = '+ - * / % +% -% *% << >> & | ^ < <= > >= == != <=> && || ** .. ...'.split(' ');
export const NUMBERS = words('0  0  0  1  1  2  3  5  8  31  32  33  64  65  (-1)  (-9)  0.5  0.1  (2**70)');
export const TYPES =
  words(`UInt(0)  SInt(0)  SInt(1)  Bool  UInt(33)  SInt(65)  Clock  UFixed(0, 3)  SFixed(2, 5)  Interval(3..3)
  Interval(-2..9)  Interval(0..0)  Vec(0, Bool)  Vec(1, UInt(0))  Vec(3, SInt(4))  Tuple()  Tuple(Bool, UInt(4))  Vec(2, Clock)`);
export const ODD_VALUES = [
  ...NUMBERS,
  ...TYPES,
  ...words(`nil  true  false  self  clk  rst  dont_care  []  [[]]  [1, 2, 3]  [nil]  ({})  ({a: 1})  ""  "é%d"  :a  :floor  (0..3)  (3..0)
    (0...0)  (1..)  (..2)  ({a: Bool})  b""  b"1x"  b"z"  b"1?"  b"0110"  10.ns  lambda { |x| x }  UInt(0).zero  Math  cat()`),
];
export const WRAPPERS =
  words(`if $  unless $  seq do  sequencer do  sequencer($) do  2.times do  while $  until $  loop do  fork do  for i in 0..$
  domain(edge: :fall) do  domain(reset: nil) do  domain(reset: $, async: true) do  domain(clock: ($).as(Clock)) do`);

const KEYS = words('round  en  mode  reset  init  unchecked  frac  clock  a  keep  period  on');
const BLOCKS = words(
  '|x| x  |*x| x  |x| x += 1  |x, y| y <=> x  |x| x > 1  |x, y| x + y  |x, y| y  |x| [x, x]  |x| nil  |x| break  |x| next  |x| x[0]  |x| rst',
);

const tablesOf = (kind: string) => tablesFor({ kind } as Value);
const entries = (
  tables: readonly ReadonlyMap<string, { least: number; most: number; keys: readonly string[] | 'any' }>[],
) => tables.flatMap((table) => [...table]);

/** Values of `DECLARATIONS`, with the methods that each kind has. */
const FAMILIES = [
  [words('u  s  z  f  i  b  one  wide  (u + s)  r  b"0110"  pin  e  c'), entries(tablesFor(1n).slice(1))],
  [NUMBERS, entries(tablesFor(1n))],
  [words('""  "abc"  "é 😀"  "12"  :a  "%5d%s"'), entries(tablesFor(''))],
  [
    words(
      'v  none  zs  vb  t  [u, s, f]  [u]  []  [1, 2]  [b, true]  [v, v]  [e, e]  [p, p]  [u, nil]  ["a", "b"]  u.to_a',
    ),
    entries(tablesOf('list')),
  ],
  [words('(0..3)  (3..0)  (0...0)  (0..u)  (0.5..2)'), entries(tablesOf('range'))],
  [words('({})  ({a: u, b: s})  ({a: 1})'), entries(tablesOf('record'))],
  [words('m  mp'), entries(tablesOf('memory'))],
  [words('p  link  empty'), entries([BUNDLE_METHODS, tablesFor(1n).at(-1)!])],
  [[...TYPES, 'Pair', 'Link', 'Empty', 'Colour'], entries([TYPE_METHODS])],
  [['Math'], entries([MATH_METHODS])],
  [words('child  Child  job'), entries(['instance', 'definition', 'sequencer'].flatMap(tablesOf))],
] as const;
const METHODS = FAMILIES.flatMap(([, methods]) => methods);

/** `.name(arguments) { block }`, with as many arguments as the method takes. */
export function call(random: Random, value: () => string, methods: typeof METHODS = METHODS) {
  const [name, { least, most, keys }] = random.pick(methods);
  const args = Array.from({ length: random.between(least, Math.min(most, least + 2)) }, value);
  if (keys.length > 0 && random.chance(0.4)) args.push(`${random.pick(keys === 'any' ? KEYS : keys)}: ${value()}`);
  const block = random.chance(/each|map|_by|reduce|inject|find|select|reject|times/.test(name) ? 0.8 : 0.08);
  return `.${name}${args.length ? `(${args.join(', ')})` : ''}${block ? ` { ${random.pick(BLOCKS)} }` : ''}`;
}

/** Each is written only if its name is used, which halves the time for an input. */
const DEFINITIONS =
  words(`enum Colour; red; green; blue; end  bundle Pair; a: UInt(3); b: SInt(4); end  bundle Empty; end
  bundle Link; valid: Bool; flip ready: Bool; end  module Child; input x: UInt(4) = 1; output y: UInt(4) = x; end`);
const DECLARATIONS =
  words(`input u: UInt(4)  input s: SInt(5)  input z: UInt(0)  input f: SFixed(2, 3)  input i: Interval(2..5)
  input b: Bool  input one: SInt(1)  input wide: UInt(70)  input e: Colour  input p: Pair  input link: Link; link.ready := true
  input empty: Empty  input c: Clock  input v: Vec(3, SInt(4))  input none: Vec(0, Bool)  input zs: Vec(2, UInt(0))
  input vb: Vec(3, Bool)  input t: Tuple(Bool, UInt(4))  output reg r: UInt(4) = 0  output w: UInt(9) = 0
  output reg vr: Vec(3, SInt(4))  output reg pr: Pair  inout pin: UInt(2)  mem m: Vec(3, UInt(4))  mem mp: Vec(1, Pair)
  child = Child.new  job = sequencer { step }`);

function usedBy(text: string, lines: readonly string[]) {
  const names = new Set(text.match(/\w+/g));
  return lines.filter((line) => names.has(/(\w+)(:|;| =)/.exec(line)![1])).join('\n');
}

const TARGETS = words(
  'r  w  vr  pr  pin  m[$]  mp[$].a  vr[$]  w[$]  w[$, $]  r[$]  cat(r, w)  child.x  [r, w]  [r, w][$]  m[$][$]  vr[$][$]  pin[$]  $',
);

/** A module that applies built-ins to values of every kind, and makes hardware of the result. */
export function play(random: Random) {
  const leaf = () =>
    random.pick(random.chance(0.2) ? ODD_VALUES : random.pick([FAMILIES[0], FAMILIES[1], random.pick(FAMILIES)])[0]);
  const value = (depth: number): string => {
    if (depth === 0) return leaf();
    const inner = () => value(random.chance(0.75) ? 0 : depth - 1);
    const [values, methods] = random.pick([FAMILIES[0], FAMILIES[3], random.pick(FAMILIES), random.pick(FAMILIES)]);
    const method = () => `${random.pick(values)}${call(random, inner, methods)}`;
    const alike = () => random.pick(values);
    return random.pick([
      ...Array<() => string>(6).fill(method),
      () => `(${inner()} ${random.pick(OPERATORS)} ${inner()})`,
      () => `(${alike()} ${random.pick(OPERATORS)} ${alike()})`,
      () => `${alike()}[${inner()}${random.chance(0.3) ? `, ${inner()}` : ''}]`,
      () => `(b ? ${alike()} : ${random.pick([alike, inner])()})`,
      () => `(case ${alike()} when ${random.pick([alike, inner])()} then ${inner()} else ${inner()} end)`,
      () => `${random.pick(builtInNames())}(${Array.from({ length: random.between(0, 2) }, inner).join(', ')})`,
      () => `${method()}${call(random, inner)}`,
    ])();
  };
  const target = random.pick(TARGETS).replaceAll('$', leaf);
  const use = random.pick([
    'output reg result: x.type\nresult := x',
    'output result: x.type = x',
    'puts "#{x}"',
    'puts "#{x}"',
    `${target} := x`,
    `${target} := ${leaf()}`,
    `${target} ${random.pick([':=', '<>'])} x if b`,
    'annotate r, key: x',
    'assert x == x',
  ]);
  const body = `x = ${value(2)}\n${use}`;
  const wrapper = random.chance(0.3) && random.pick(WRAPPERS).replace('$', 'b');
  const work = wrapper ? `${wrapper}\n${body}\nend` : body;
  const top = `module Top\n${usedBy(work, DECLARATIONS)}\n${work}\nend\n`;
  return { path: 'play.hdl', text: `${usedBy(top, DEFINITIONS)}\n${top}` };
}
