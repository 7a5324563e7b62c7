/**
 * Expressions that read the same in hdlc and in Ruby. `$name` is a generated value, and `.<a b>` is each of those
 * methods in turn.
 */
import type { Random } from '../../support/random.js';

type Generator = (random: Random) => string;

const oneOf =
  (...texts: string[]): Generator =>
  (random) =>
    random.pick(texts);
const some = (random: Random, most: number, item: Generator) =>
  Array.from({ length: random.between(0, most) }, () => item(random));
const listOf =
  (item: Generator, most = 5): Generator =>
  (random) =>
    `[${some(random, most, item).join(', ')}]`;
const textOf =
  (most: number, ...pieces: string[]): Generator =>
  (random) =>
    `"${some(random, most, oneOf(...pieces)).join('')}"`;
const between =
  (low: number, high: number): Generator =>
  (random) =>
    `(${random.between(low, high)})`;

const int = between(-6, 9);
const key = oneOf(':a', ':b', ':c', '1', '2');
const SPACES = [' ', ' ', '\\n', '\\r', '\\r\\n', '\\t', '\\0', '\\u00a0', '\\u2028'];
const text = textOf(6, ...'aabbcAZ1,-^éßΣ😀ｚ', '\\\\', '\\"', '\\e', '\\#{', ...SPACES);
const nested: Generator = (random) => (random.chance(0.6) ? int(random) : listOf(nested, 2)(random));
const field = (random: Random, letters: string) =>
  `%${some(random, 2, oneOf(...'-+0 #')).join('')}${random.pick(['', '', '1', '6', '12'])}` +
  `${random.pick(['', '', '.', '.0', '.2', '.5'])}${random.pick([...letters])}`;

export const GENERATORS: Record<string, Generator> = {
  int,
  n: between(-2, 6),
  index: between(-7, 7),
  literal: (random) => String(random.between(-6, 6)),
  big: (random) => `(${BigInt.asIntN(70, random.bits(random.pick([4, 12, 70, 70])))})`,
  // Eighths, which a Float holds exactly.
  fraction: (random) => `(${(random.between(-40, 40) / random.pick([1, 2, 8])).toFixed(3)})`,
  number: (random) => random.pick([int, GENERATORS.fraction])(random),
  radix: oneOf('2', '8', '10', '16', '36', '3'),
  code: oneOf('0', '10', '65', '127', '(-1)'),
  ints: listOf(int),
  // With no two alike, since Ruby's sorts are not stable.
  distinct: (random) => `[${[...new Set(some(random, 6, int))].join(', ')}]`,
  bools: listOf(oneOf('true', 'false')),
  holes: listOf(oneOf('nil', 'false', '0', '1', '"a"', ':a', '[]', '[nil]')),
  rows: listOf((random) => `[${int(random)}, ${int(random)}]`),
  nested: listOf(nested),
  range: (random) => `(${random.between(-3, 2)}${random.pick(['..', '...'])}${random.between(2, 6)})`,
  items: (random) => random.pick([GENERATORS.ints, GENERATORS.ints, GENERATORS.range])(random),
  key,
  record: (random) => {
    const names = ['a', 'b', 'c'].filter(() => random.chance(0.6));
    return `({${names.map((name) => `${name}: ${int(random)}`).join(', ')}})`;
  },
  text,
  texts: listOf(text),
  part: textOf(2, ...'aab, 😀', '\\n'),
  set: textOf(4, ...'abcz--^é😀', '\\\\'),
  escapes: textOf(3, 'x', '$&', '\\\\', '\\\\0', '\\\\1', '\\\\&', '\\\\`', "\\\\'", '\\\\+'),
  numeral: (random) => {
    const head = random.pick(['', '', ' ', '-', '+', '\\n-', '- ', '\\u00a0', '_']);
    const prefix = random.pick(['', '', '0', '0x', '0X', '0b', '0o', '0d']);
    return `"${head}${prefix}${some(random, 5, oneOf(...'0011179afZ__x .')).join('')}"`;
  },
  symbol: oneOf(':a', ':Ab_c', ':ok?', ':+', '"a b".to_sym', '"é".to_sym', '"".to_sym'),
  any: (random) => GENERATORS[random.pick(['number', 'text', 'symbol', 'holes', 'record', 'range'])](random),
  integerField: (random) => `"<${field(random, 'diuxXobB')}>%%"`,
  fractionField: (random) => `"${field(random, 'f')}"`,
  textField: (random) => `"${field(random, 's')}"`,
};

/** Whether a number is an integer decides what `/` does with it, and printing does not show that. */
const withKind = (form: string) => `${form}.then { |r| [r, r.integer?] }`;
/** What the block was given, and what the call gave. */
const visiting = (form: string, names = 'x') => `[].then { |seen| [${form} { |${names}| seen << [${names}] }, seen] }`;
/** What the call gave, and what became of its receiver. */
const changing = (receiver: string, call: string) => `${receiver}.then { |it| [it${call}, it] }`;

export const FORMS = {
  numbers: [
    '$number.<abs zero? positive? negative? to_s inspect integer? numerator denominator>',
    '$big.<abs odd? even? succ next pred bit_length digits to_s>',
    '$int.<abs odd? even?>',
    withKind('$number.<floor ceil round truncate to_i to_r to_f>'),
    withKind('$number.<floor ceil round truncate>($n)'),
    '$big.<floor ceil round truncate>($index)',
    withKind('$number.<div modulo fdiv quo>($number)'),
    '$number.divmod($number)',
    '$big.<div ceildiv modulo divmod gcd lcm>($big)',
    '$int.modulo($n)',
    '$int.pow($n)',
    '$big.pow($n, $big.abs)',
    // Ruby 3.1 is wrong about a power of 0 with a large negative modulus.
    '$big.pow($n, $int)',
    '$fraction ** ($n.abs % 4)',
    '$big.<to_s digits>($radix)',
    '$big.abs.digits($big)',
    '$code.chr.bytes',
    '$number.<clamp between?>($number, $number)',
    '$number.clamp($range)',
    '[$number.clamp($int..), $number.clamp(..$int)]',
    '$number <=> $number',
    '$n.times.to_a',
    '$n.<upto downto step>($n).to_a',
    '$number.step($number, $number).map { |x| [x, x.integer?] }',
    visiting('$n.times'),
    visiting('$n.<upto downto step>($n)'),
    '$big[$n.abs]',
    '$big[$n.abs, $n.abs + 1]',
  ],
  math: [
    '(Math.<sin cos tan atan tanh exp log log2 log10 sqrt>($fraction / 4) * 10000).round',
    '(Math.<atan2 log>($number.abs + 2, $number.abs + 2) * 10000).round',
  ],
  strings: [
    '$text.<size length bytesize empty? bytes chars lines ord upcase downcase capitalize reverse strip chomp split>',
    '$text.<each_byte each_char each_line>.to_a',
    visiting('$text.<bytes chars lines each_byte each_char each_line split>'),
    '$text.to_sym.to_s.bytes',
    '$symbol.<size length empty? to_sym to_s inspect>',
    '$symbol.<upcase downcase capitalize>.to_s',
    '$numeral.<to_i hex>',
    '$numeral.to_i($radix)',
    '$text.<ljust rjust>($index)',
    '$text.<ljust rjust>($n + 4, $part)',
    '$text.<include? start_with? end_with? index split>($part)',
    '$text.<start_with? end_with?>($part, $part)',
    '$text.index($part, $index)',
    '$text.<sub gsub>($part, $escapes)',
    '$text.<sub gsub>($part) { |match| match.size }',
    '$text.delete($set)',
    '$text.delete($set, $set)',
    '$text + $text',
    '$text * $n',
    '$text < $text',
    '$text <=> $text',
    '$text[$literal..]',
    '$text[..$literal]',
    '$text[$literal]',
    '$text[$literal, $n]',
    '$text[$literal..$literal]',
    '$integerField % $big',
    '$integerField % $int',
    'format($integerField, $n)',
    'sprintf($fractionField, $fraction)',
    '"%+08.2f" % $big',
    '$textField % [$any]',
    '"%s and %s" % $ints',
  ],
  lists: [
    changing('$ints', '.<pop shift clear>'),
    changing('$ints', '.<push unshift>(a: $int)'),
    changing('$ints', '.insert(0, a: $int)'),
    changing('$ints', '.<pop shift delete_at>($index)'),
    changing('$ints', '.<push append unshift prepend>($int, $ints)'),
    changing('$ints', '.concat($ints, $ints)'),
    changing('$ints', '.concat(it)'),
    changing('$ints', '.insert($index, $int, $int)'),
    changing('$ints', ' << $ints'),
    '$ints.tap { |it| it[$literal] = 0 }',
    '$ints.<at fetch>($index)',
    '$ints.<fetch values_at>($index, $index)',
    '$ints.fetch($index) { |i| i * 10 }',
    '$ints[$literal]',
    '$ints[$literal, $n]',
    '$ints.to_a[$literal..$literal]',
    '$ints.to_a[$literal...$literal]',
    ...['$literal..', '$literal...', '..$literal', '...$literal'].map((range) => `$ints.to_a[${range}]`),
    '$ints <=> $ints',
    '$ints.to_a[$n..$index]',
    '$ints.to_a[$n.abs...$index.itself]',
    ...['+', '-', '&', '|', '=='].map((operator) => `$ints ${operator} $ints`),
    '$ints * $n',
    'Array.new($n)',
    'Array.new($n, $any)',
    'Array.new($n) { |i| i * i }',
  ],
  ranges: [
    '$range.<begin end exclude_end? size>',
    '$range.to_a.length',
    ...['$int..', '..$int', '...$int'].flatMap((range) => [
      `(${range}).<begin end inspect>`,
      `(${range}).cover?($number)`,
    ]),
    'case $number when ...$int then 1 when $int.. then 2 else 3 end',
    '$range.<include? member? cover?>($number)',
    '$range.step($n).to_a',
    '($number..$fraction.abs + 9).step($fraction).map { |x| [x, x.integer?] }',
    visiting('$range.step($n)'),
  ],
  records: [
    '$record.<keys values size length empty? to_a first count sort min max flatten to_h>',
    '$record.merge({c: nil}).compact',
    '$record.flatten($n)',
    '$record[$key]',
    '$record.<key? has_key? include? member? fetch>($key)',
    '$record.<fetch values_at slice except>($key, $key)',
    '$record.fetch($key) { |key| [key] }',
    '$record.merge($record, $record)',
    '$record.merge(b: $int)',
    '$record.merge($record) { |key, old, new| [key, old - new] }',
    '$record.transform_values { |x| x * 2 }',
    '$record.<select filter reject map count find any? all? none? partition filter_map> { |key, x| x > 1 }',
    '$record.<select reject> { |key| key == :a }',
    '$record.<sum flat_map group_by min_by max_by> { |key, x| x }',
    '$record.to_h { |key, x| [x, key] }',
    '$record == $record',
    visiting('$record.<each each_pair each_key each_value>'),
    visiting('$record.<each each_pair each_with_index>', 'x, y'),
    changing('$record', '.delete($key)'),
    '$record.tap { |it| it[$key] = 0 }',
  ],
  enumerables: [
    '$items.<size count to_a entries first last min max minmax sort sum tally uniq>',
    '$ints.<length empty? reverse rotate>',
    '$items.<each reverse_each each_with_index map>.to_a',
    '$ints.<each_index permutation>.to_a',
    '$items.<first last take drop min max sum>($n)',
    '$items.<count include? member? find_index all? any? none? one?>($int)',
    '$items.<count find_index all? any? none? one?>($range)',
    '$ints.include?($range)',
    '$items.<all? any? none? one?>(lambda { |x| x > 1 })',
    '$ints.<index rotate>($index)',
    '$bools.<all? any? none? one?>',
    '$items.<each_cons each_slice cycle>($n).to_a',
    '$ints.<combination permutation>($n).to_a',
    visiting('$items.<each reverse_each>'),
    visiting('$ints.<each_index permutation>'),
    visiting('$items.each_with_index', 'x, i'),
    visiting('$ints.each.with_index($n)', 'x, i'),
    visiting('$items.<each_cons each_slice cycle>($n)'),
    visiting('$ints.<zip product>($ints)'),
    visiting('$ints.combination($n)'),
    '$items.each_with_object([]) { |x, list| list.unshift(x) }',
    '$items.each.with_object([]) { |x, list| list.unshift(x) }',
    '$items.each_with_index.with_object([]) { |(x, i), list| list << x * i }',
    '$items.each.with_object($int).to_a',
    '$items.chain($ints, $range).to_a',
    '$items.<find detect>(lambda { 99 }) { |x| x > $int }',
    '$items.<sort min max minmax> { |a, b| b <=> a }',
    '$distinct.<sort min max minmax> { |a, b| [a.abs, a] <=> [b.abs, b] }',
    '$items.<min max>($n) { |a, b| b - a }',
    '$items.<select filter reject partition take_while drop_while group_by uniq filter_map> { |x| x > $int }',
    '$items.<count find detect find_index all? any? none? one?> { |x| x > $int }',
    '$items.<map collect sum min_by max_by minmax_by uniq group_by>(&:abs)',
    '$items.<map collect flat_map collect_concat> { |x| [x, [-x]] }',
    '$items.flat_map { |x| x > 1 ? [x] : [] }',
    '$items.filter_map { |x| x if x > $int }',
    '$items.map { |x| x if x > $int }.compact',
    '$items.map { |x| x > $int ? x : nil }.count(&:nil?)',
    '$items.<map flat_map select reject filter_map partition>.with_index($n) { |x, i| x > i }',
    '$items.<map select>.each_with_index { |x, i| x > i }',
    '$items.each_with_index.map { |x, i| x * i }',
    '$items.sum($number) { |x| x * x }',
    '$distinct.<sort_by min_by max_by> { |x| -x }',
    '$distinct.<min_by max_by>($n) { |x| -x }',
    '$items.<reduce inject> { |total, x| total * 2 - x }',
    '$items.<reduce inject>($int) { |total, x| total * 2 - x }',
    ...['+', '-', '*', '&', '|', '^'].map((operator) => `$items.reduce(:${operator})`),
    '$items.inject($int, :-)',
    '$items.reduce(&:gcd)',
    '$items.zip($ints, $range)',
    '$ints.product($ints, $ints)',
    '$rows.<transpose to_h sort min max minmax uniq flatten>',
    '$rows.sum([])',
    '$rows.map { |a, b| a - b }',
    '$items.to_h { |x| [x, -x] }',
    '$nested.<flatten join uniq transpose>',
    '$nested.flatten($n)',
    '$nested.join($part)',
    '$holes.<compact join flatten>',
    '$holes.filter_map { |x| x }',
    '$texts.<sort min max uniq join>',
    '$texts.sum("")',
  ],
  anything: [
    '$any.<nil? to_s inspect dup clone freeze itself>',
    'nil.<nil? to_s inspect>',
    visiting('$any.<then tap>'),
    'lambda { |a, b| a - b }.call($int, $int)',
    ...'Integer Float Numeric String Symbol Array Hash Range Proc'
      .split(' ')
      .map((kind) => `$any.<is_a? kind_of?>(${kind})`),
    // Statements.
    ...'+ - * & | ^'.split(' ').map((operator) => `(x = $big; [x ${operator}= $int, x])`),
    ...'** << >> / %'.split(' ').map((operator) => `(x = $big.abs; x ${operator}= $n.abs + 1; x)`),
    ...['nil', 'false', 'true', '$any', '0'].map((first) => `(x = ${first}; y = x; x ||= 7; y &&= 8; [x, y])`),
    '(fresh ||= $int; fresh ||= 99; fresh)',
    '(a = $ints; b = a; a += $ints; a -= [1]; [a, b])',
    '(a = [1, 2, 3]; i = 0; a[i += 1] += $int; a[-1] *= 2; a[4] ||= i; a)',
    '(r = $record; r[$key] ||= []; r[:z] ||= 0; r[:z] += 2; r)',
    '(a = [1, 2, 3]; i = 0; i, a[i], a[2] = 1, a[2], a[0]; [i, a])',
    '(first, *rest = $ints; [first, rest])',
    '(*most, last = $ints; [most, last])',
    '(a, *, (b, *c), d = 1, *$ints, $ints, 2; [a, b, c, d])',
    '(a, *b, c, d = *$range; [a, b, c, d])',
    '[$ints, $ints].map { |a, *b, c| [a, b, c] }',
    '[$ints, $int].map { |*all| all }',
    'lambda { |a, *rest| [a, rest] }.call($int, $int, $int)',
    '(seen = []; for a, *b in [$ints, $ints] do seen << b << a end; seen)',
    '(n = $int; n += 3 while n < 5; n -= 2 until n < 0; n)',
    '(n = $int; until n > 6 do n += 2; next if n < 0; break if n == 3 end; n)',
  ],
};
