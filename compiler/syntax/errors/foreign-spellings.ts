// Spellings from other languages. They are looked for only on a line that the grammar has refused.

export interface ForeignSpelling {
  /** Must touch the place where the grammar stopped. The group `at`, if there is one, is what the message marks. */
  readonly pattern: RegExp;
  /** `$1` and the like stand for the pattern's groups, and `$&` for all of it. */
  readonly message: string;
  readonly hint: string | ((groups: readonly string[]) => string);
}

function entry(pattern: RegExp, message: string, hint: ForeignSpelling['hint']): ForeignSpelling {
  return { pattern: new RegExp(pattern, 'dg'), message, hint };
}

function sizedLiteral([, width, signed, base, digits]: readonly string[]): string {
  if (/b/i.test(base) && /[xz?]/i.test(digits)) return `write \`b"${digits.toLowerCase()}"\``;
  const prefix = { h: '0x', b: '0b', o: '0o' }[base.toLowerCase()] ?? '';
  const number = prefix + digits;
  const sized =
    /b/i.test(base) && digits.replaceAll('_', '').length === Number(width) && !signed
      ? `b"${digits}"`
      : `${number}.to(${signed ? 'S' : 'U'}Int(${width}))`;
  return `write \`${number}\`, or \`${sized}\` where it needs a width`;
}

function rangedDeclaration([, keyword, signed, high, low, name]: readonly string[]): string {
  const width =
    /^\d+$/.test(high) && /^\d+$/.test(low)
      ? Math.abs(Number(high) - Number(low)) + 1
      : (/^(\w+) *- *1$/.exec(high)?.[1] ?? 'width');
  return `write \`${keyword.replace(/ +(?:wire|logic)$/, '').replace('logic', 'wire')} ${name ?? 'name'}: ${signed ? 'S' : 'U'}Int(${width})\``;
}

const DECLARE = String.raw`(?:output +(?:reg|latch)|input|output|inout|wire|reg|latch|mem|var)`;
const statement = (source: string): RegExp => new RegExp(String.raw`(?<=^\s*)${source}`);

const COMMENTS = [
  entry(/(?<at>\/\/).*/, '`//` does not start a comment', 'start a comment with `#`'),
  entry(/(?<at>\/\*).*/, '`/*` does not start a comment', 'start each line of a comment with `#`'),
  entry(statement('(?<at>--|=begin).*'), '`$1` does not start a comment', 'start each line of a comment with `#`'),
];

const VERILOG = [
  entry(/\b(\d+)'([sS]?)([bodhBODH])([\w?]+)/, '`$&` is not how a number is written', sizedLiteral),
  entry(statement(String.raw`(?<at>assign) +([^=]*?) *= *([^;]*?)[; ]*$`), 'there is no `assign`', 'write `$2 := $3`'),
  entry(
    statement(String.raw`(?<at>always_latch)\b.*`),
    'there are no `$1` blocks',
    'declare `latch q: Type`, and write `q := d if enable`',
  ),
  entry(
    statement(String.raw`(?<at>always(?:_ff|_comb)?)\b.*`),
    'there are no `$1` blocks',
    'declare a `reg` or a `wire` and drive it with `:=`; a `reg` takes its new value at the clock edge',
  ),
  entry(
    statement(String.raw`(?<at>initial) .*`),
    'there are no `initial` blocks',
    'give a register `init:`, or write a `test`',
  ),
  entry(
    /\b((?:input|output|inout)(?: +(?:reg|wire|logic))?|wire|reg|logic)( +signed)? *\[([^\]:]+):([^\]]+)\] *(\w+)?/,
    'a width is part of the type, which comes after the name',
    rangedDeclaration,
  ),
  entry(/\b(input|output|inout) +(?:wire|logic) +(\w+)/, 'a port is a wire already', 'write `$1 $2: Type`'),
  entry(
    /\b(input|inout) +reg +(\w+)/,
    'an `$1` cannot be a register',
    'write `$1 $2: Type`, and connect it to a `reg`',
  ),
  entry(
    statement(String.raw`module +\w+ *\( *(?<at>input|output|inout) +\w.*`),
    'the brackets after the name of a module hold its parameters, not its ports',
    'declare each port in the body, as in `input a: UInt(8)`',
  ),
  entry(
    statement(String.raw`(?<at>localparam|parameter|integer|genvar|val|let|const) +(\w+) *=.*`),
    '`$1` is not needed to name a value',
    'write `$2 = ...`',
  ),
  entry(/\[([^[\]:?]+?) *([-+]): *([^[\]]+)\]/, 'there is no `$2:`', 'write `[lowest_bit, $3]`'),
  entry(
    /\[ *([^[\]:?]+?) *(?::| downto ) *([^[\]:]+?) *\]/,
    'a range of bits is written with `..`',
    'write `[$1..$2]`',
  ),
  entry(/\{ *(\w+) *\{([^{}]+)\} *\}/, 'braces do not repeat bits', 'write `$2.repeat($1)`'),
  entry(
    /(?<=(?:^|[-=(,&|^+?:]) *)\{ *([\w.]+(?:\[[^\]]*\])? *,[^{}]*?) *\}/,
    'braces make a record, which needs keys',
    'to join bits, write `cat($1)`; for a list, `[$1]`',
  ),
  entry(/(?<at>>>>|<<<)/, 'there is no `$1`', ([text]) => `write \`${text.slice(1)}\`; a signed value keeps its sign`),
  entry(/~\^|\^~|~&|~\|/, 'there is no `$&`', 'invert the result, as in `~(a ^ b)`'),
  entry(
    /(?<=(?:[=(,!~?]|\bif) *)(?<![&|])([&|^])(\w+)/,
    '`$1` needs a value on each side',
    ([, operator, name]) =>
      `to combine all the bits, write \`${name}.${{ '&': 'and', '|': 'or' }[operator] ?? 'xor'}_r\``,
  ),
  entry(/\bbegin\b/, 'there is no `begin`', 'remove it: a block runs from its keyword to its `end`'),
  entry(statement(String.raw`default *:.*`), 'there is no `default`', 'write `else`'),
  entry(/\$(?:display|write|monitor)\b/, 'there is no `$&`', 'write `puts "x is #{x}"`'),
  entry(/\$(clog2|finish)\b/, 'a name cannot start with `$$`', 'write `$1`'),
  entry(/\$((?:un)?signed)\b/, 'a name cannot start with `$$`', 'write `x.$1`'),
  entry(/`include\b/, 'there is no preprocessor', 'write `require "file"`'),
  entry(/`\w+/, 'there is no preprocessor', 'name a value with `NAME = value`, and choose with an ordinary `if`'),
  entry(/(?<=[(,] *)\.(\w+)\(([^()]*)\)/, 'a port is not connected with a dot', 'write `Module.new($1: $2)`'),
];

const CHISEL = [
  entry(
    statement(String.raw`(?<at>when) *\((.*)\) *\{.*`),
    '`when` belongs to a `case`',
    'write `if $2`, then the body, then `end`',
  ),
  entry(
    statement(String.raw`(?<at>switch) +\(?(\w*).*`),
    'there is no `switch`',
    'write `case $2`, a `when` for each value, then `end`',
  ),
  entry(
    statement(String.raw`(?<at>class|object|entity|struct) +(\w+).*`),
    'there is no `$1`',
    'write `module $2` for hardware, or `bundle $2` for a type with fields',
  ),
  entry(
    statement(String.raw`(?<at>import|include|use|require_relative) +.*`),
    'there is no `$1`',
    'write `require "file"`',
  ),
  entry(/(?<at>new) +([A-Z]\w*)/, '`new` is a method', 'write `$2.new`'),
  entry(/===/, 'there is no `===`', 'write `==`'),
  entry(/=\/=|!==/, 'there is no `$&`', 'write `!=`'),
  entry(/:<>=|:<=|:>=|<==/, 'there is no `$&`', 'write `:=` to drive, or `<>` to join two bundles'),
  entry(/([-+])&(?!&)/, 'there is no `$&`', 'write `$1`, which keeps the carry'),
  entry(
    /(\w+) +(?<at>until|to) +(\w+)/,
    'a range is written with dots',
    ([, from, word, to]) => `write \`${from}${word === 'to' ? '..' : '...'}${to}\``,
  ),
];

const OPERATORS = [
  entry(/([\w.]+)(?<at>([-+])\3) *(?=[;)}]|$)/, 'there is no `$2`', 'write `$1 $3= 1`'),
  entry(/\band\b/, 'there is no `and`', 'write `&&` for conditions, or `&` for bits'),
  entry(/\bor\b/, 'there is no `or`', 'write `||` for conditions, or `|` for bits'),
  entry(/\bxor\b/, 'there is no `xor`', 'write `^`'),
  entry(/\b(?<at>not) +[\w(]/, 'there is no `not`', 'write `!` for a condition, or `~` for bits'),
  entry(/:?(\w*) *(?<at>=>)/, 'there is no `=>`', 'write `key: value` in a record, and `{ |x| ... }` for a block'),
  entry(/(?<=[=(,] *)(?<at>->) *[({]/, 'there is no `->` for blocks', 'write `lambda { |x| ... }`'),
  entry(/(\w+)::(\w+)/, 'there is no `::`', 'write `$1.$2`'),
  entry(/: +=/, '`:=` has no space in it', 'write `:=`'),
  entry(/=:/, 'there is no `=:`', 'write `:=`'),
  entry(/&\./, 'there is no `&.`', 'write `.`, with an `if` for the case of `nil`'),
  entry(/(?<=[=(,[] *)(?<at>\+)\w/, 'a value needs no `+` before it', 'remove it'),
];

const RUBY = [
  entry(statement(String.raw`(?<at>elif|elseif|elsewhen)\b.*`), 'there is no `$1`', 'write `elsif`'),
  entry(
    statement(String.raw`(?:if|elsif|unless|while|for|when|def|module|else|case)\b.*(?<at>:) *$`),
    'a block does not open with `:`',
    'remove it, and close the block with `end`',
  ),
  entry(statement(String.raw`(if|elsif|unless|when|case)\b.*\b(?<at>do) *$`), '`$1` takes no `do`', 'remove it'),
  entry(
    statement(String.raw`(if|elsif|unless|while|for|case|module|bundle|enum|channel|def)\b.*(?<at>\{) *$`),
    '`$1` takes no braces',
    'start its body on the next line, and close it with `end`',
  ),
  entry(
    statement(String.raw`for *\(?(?:\w+ +)?\w+ *(?:=|<-).*`),
    'a `for` runs over a range or a list',
    'write `for i in 0...n`',
  ),
  entry(statement(String.raw`def +(\w+\??) +(?<at>[\w*&].*?) *$`), 'parameters need parentheses', 'write `def $1($2)`'),
  entry(statement(String.raw`def +(?<at>self\.)(\w+).*`), 'a `def` takes no receiver', 'write `def $2`'),
  entry(/(?<=(?:^|[=(,{]|\bdef|\bif) *)[@$](\w+)/, 'a name cannot start with this sign', 'write `$1`'),
  entry(/\.(\w+)!(?!=)/, 'a name cannot end in `!`', 'write `x = x.$1`'),
  entry(/%[wi][[(]/, 'there is no `$&`', 'write a list such as `["a", "b"]` or `[:a, :b]`'),
  entry(/(\w+\?) +[^?:]+ : /, '`$1` is read as one name', 'put a space before the `?`'),
  entry(
    statement(String.raw`(\w[\w.]*(?: *, *\w[\w.]*)+) *(?<at>:=).*`),
    'several targets need a value each',
    'write `[$1] := ...` to drive each from a list, or `cat($1) := ...` to split a word',
  ),
];

const NUMBERS = [
  entry(
    /\bb"[^"]*"/,
    'bits are written with `0`, `1`, `x`, `z` and `?` only',
    'for other bases, write `0xff.to(UInt(8))`; a field of a pattern is `rd:5` or `imm[12|10:5]`, between spaces',
  ),
  entry(/\b(\d+) *([pnum]?s)\b/, 'a unit is a method of its number', 'write `$1.$2`'),
  entry(/(?<![\w.)\]])\.(\d+)/, 'a number starts with a digit', 'write `0.$1`'),
  entry(/\b0[bB]\w*[xzXZ?]\w*/, '`$&` is not a number', ([text]) => `write \`b"${text.slice(2)}"\``),
  entry(/\b(\d[\da-fA-F]*)[hH]\b/, '`$&` is not a number', 'write `0x$1`'),
];

/** These would mistake the lines of a record or a call, so they do not apply inside brackets. */
export const FOREIGN_DECLARATIONS: readonly ForeignSpelling[] = [
  entry(
    new RegExp(String.raw`\b(${DECLARE}) +([A-Z]\w*(?:\([^()]*\))?) +(\w+)`),
    'the type comes after the name',
    'write `$1 $3: $2`',
  ),
  entry(
    new RegExp(String.raw`\b(${DECLARE}) +(\w+) +([A-Z]\w*(?:\([^()]*\))?)`),
    'a `:` goes between the name and the type',
    'write `$1 $2: $3`',
  ),
  entry(
    new RegExp(String.raw`\b(${DECLARE}) +(?<at>\w+(?: *, *\w+)*) *(?=;|:=|$)`),
    '`$2` needs a type',
    'write `$1 $2: Bool`, or another type such as `UInt(8)`',
  ),
  entry(
    new RegExp(String.raw`\breg +\w+ *:.*, *(?<at>reset|default): *(.*?) *$`),
    'a register has no `$1:`',
    'write its reset value after the type, as in `= $2`',
  ),
  entry(
    new RegExp(String.raw`\b(${DECLARE}) +[^:]+:[^:]*(?<at>,) *(\w+) *:.*`),
    'one declaration has one type',
    'start a new line with `$1 $3:`',
  ),
  entry(
    statement(String.raw`(?:flip +)?\w+ *:[^:=]*(?<at>,) *(?:\w+ *:.*)?$`),
    'fields are not separated by commas',
    'put each on its own line',
  ),
];

export const FOREIGN_SPELLINGS: readonly ForeignSpelling[] = [
  COMMENTS,
  VERILOG,
  CHISEL,
  OPERATORS,
  RUBY,
  NUMBERS,
].flat();
