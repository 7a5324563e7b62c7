/** The many ways to write one program, none of which may change what it does. */
import type { Random } from '../../support/random.js';
import { takesTime } from './program.js';
import type { Setting, Statement, Term } from './program.js';

const lines = (...parts: string[]) => parts.join('\n');

/** Statements and a value, where an expression is needed. */
const inline = (...parts: string[]) => `(if true\n${lines(...parts)}\nend)`;

/** The body of a block that runs the `index`th of these. */
const byIndex = (index: string, parts: readonly string[]) =>
  lines(`case ${index}`, ...parts.map((part, position) => `when ${position}\n${part}`), 'end');

export class Speller {
  private names = 0;

  constructor(
    private readonly random: Random,
    private readonly setting: Setting,
  ) {}

  statements(body: readonly Statement[]): string {
    return lines(...body.map((statement) => this.statement(statement)));
  }

  private fresh() {
    return `_n${this.names++}`;
  }

  private oneOf(...spellings: (string | false)[]) {
    return this.random.pick(spellings.filter((spelling) => spelling !== false));
  }

  private statement(statement: Statement): string {
    if (statement.kind === 'pause') return 'step';
    if (statement.kind === 'write') return `${statement.name} := ${this.term(statement.value)}`;
    if (statement.kind === 'add') return this.add(statement.name, this.term(statement.value));
    const body = this.statements(statement.body);
    if (statement.kind === 'twice')
      return this.oneOf(
        lines('2.times do', body, 'end'),
        lines(`for ${this.fresh()} in 0..1`, body, 'end'),
        this.setting !== 'sequencer' && this.twiceInDef(body),
      );
    const isOdd = `${this.term(statement.condition)}.odd?`;
    return this.oneOf(
      lines(`if ${isOdd}`, body, 'end'),
      lines(`unless !${isOdd}`, body, 'end'),
      lines('case', `when ${isOdd}`, body, 'end'),
      `${this.fresh()} = ${isOdd} && ${inline(body, 'true')}`,
    );
  }

  /** A loop that counts while compiling, which a test must unroll. */
  private twiceInDef(body: string) {
    const [name, count] = [this.fresh(), this.fresh()];
    const counts = `${count} -= 1`;
    const loop = this.oneOf(
      lines(`while ${count} > 0`, counts, body, 'end'),
      lines(`until ${count} == 0`, counts, body, 'end'),
      `${inline(counts, body, 'nil')} until ${count} == 0`,
    );
    return lines(`def ${name}(${count})`, loop, 'end', `${name}(2)`);
  }

  private add(target: string, value: string) {
    const name = this.fresh();
    return this.oneOf(
      `${target} := ${target} + ${value}`,
      `${target} += ${value}`,
      `${target} +%= ${value}`,
      `${target}[0..] += ${value}`,
      `[${target}][0] += ${value}`,
      `[x, ${target}].drop(1).each { |${name}| ${name} += ${value} }`,
    );
  }

  private term(term: Term): string {
    switch (term.kind) {
      case 'state':
        return term.name;
      case 'constant':
        return this.oneOf(`Nibble.of(${term.value})`, `constants[${term.value}]`);
      case 'input':
        return 'x';
      case 'delayed':
        return this.oneOf('last', 'delay(x, reset: Nibble.zero)');
      case 'after':
        return this.after(this.statements(term.first), this.term(term.value));
      case 'before':
        return this.before(this.term(term.value), this.statements(term.then));
      case 'addTwo':
        return this.addTwo(this.term(term.value));
      case 'case':
        return this.choice(term);
      default:
        return `nibble(${this[term.kind](term.parts.map((part) => this.term(part)))})`;
    }
  }

  private after(first: string, value: string) {
    const name = this.fresh();
    const body = lines(first, value);
    return this.oneOf(
      inline(body),
      inline(`def ${name}`, body, 'end', name),
      inline(`def ${name}()`, 'yield', 'end', `${name}() {`, body, '}'),
      `lambda {\n${body}\n}.call`,
      `0.then {\n${body}\n}`,
      `domain(edge: :rise) {\n${body}\n}`,
    );
  }

  private before(value: string, then: string) {
    const [name, alias] = [this.fresh(), this.fresh()];
    return this.oneOf(
      inline(`${name} = ${value}`, then, name),
      inline(`${name} = [${value}]`, then, `${name}[0]`),
      inline(`${name} = Nibble.zero..${value}`, then, `${name}.end`),
      inline(`${name} = []`, `${alias} = ${name}`, `${alias} << ${value}`, then, `${name}[0]`),
      inline(`${name} = [x]`, `${alias} = ${name}`, `${name} << ${value}`, then, `${alias}[1]`),
      inline(`${name} = {x: x}`, `${alias} = ${name}`, `${alias}[:kept] = ${value}`, then, `${name}.kept`),
      `[x].then { |${name}|\n${alias} = ${name}\n${alias}.unshift(${value})\n${then}\n${name}.first }`,
      inline(`*, ${name} = x, ${value}`, then, name),
      inline(`${name} = [x, x]`, `${name}[1], ${alias} = ${value}, ${inline(then, 'x')}`, `${name}[1]`),
      `[${value}, ${inline(then, 'x')}].first`,
      `[${value}][${inline(then, '0')}]`,
      `[0].reduce(${value}) { |${name}, _|\n${then}\n${name} }`,
      inline(`def ${name}`, `return ${value}, ${inline(then, '0')}`, 'end', `${name}[0]`),
    );
  }

  private addTwo(value: string) {
    return this.oneOf(
      `(${value} +% 2)`,
      `Add(2).new(a: ${value}).y`,
      `Add(1).new(a: Add(1).new(a: ${value}).y).y`,
      // A test's `wire` is a variable, and a sequencer's stays wired, so the value is taken at once.
      `(through_wire(${value}) +% 2)`,
    );
  }

  /** The values, as a list. */
  private list(parts: readonly string[]) {
    const [index, name] = [this.fresh(), this.fresh()];
    const [body, indexes] = [byIndex(index, parts), `${parts.length}.times`];
    const keyed = (values: readonly (string | number)[]) =>
      `({${values.map((part, key) => `k${key}: ${part}`).join(', ')}})`;
    return this.oneOf(
      `[${parts.join(', ')}]`,
      `${keyed(parts)}.values`,
      `[].push(${parts.join(', ')})`,
      `[${parts[0]}].chain([${parts.slice(1).join(', ')}])`,
      `[${parts[0]}].concat([${parts.slice(1).join(', ')}])`,
      `[${parts[0]}].zip(${parts
        .slice(1)
        .map((part) => `[${part}]`)
        .join(', ')}).first`,
      `${indexes}.map { |${index}|\n${body}\n}`,
      `${indexes}.map.with_index { |_, ${index}|\n${body}\n}`,
      `${indexes}.flat_map { |${index}| [${inline(body)}] }`,
      `${indexes}.to_h { |${index}| [${index}, ${inline(body)}] }.values`,
      `${keyed([...parts.keys()])}.transform_values { |${index}|\n${body}\n}.values`,
      `Array.new(${parts.length}) { |${index}|\n${body}\n}`,
      `${indexes}.each_with_object([]) { |${index}, ${name}| ${name} << ${inline(body)} }`,
      `${indexes}.reduce([]) { |${name}, ${index}| ${name} + [${inline(body)}] }`,
    );
  }

  private sum(parts: readonly string[]) {
    const [index, total, name] = [this.fresh(), this.fresh(), this.fresh()];
    const [rest, later] = [`${parts.length - 1}.times`, byIndex(index, parts.slice(1))];
    return this.oneOf(
      parts.join(' + '),
      `${this.list(parts)}.sum`,
      `${this.list(parts)}.reduce(:+)`,
      `${parts.length}.times.sum { |${index}|\n${byIndex(index, parts)}\n}`,
      `${rest}.sum(${parts[0]}) { |${index}|\n${later}\n}`,
      `${rest}.reduce(${parts[0]}) { |${total}, ${index}|\n${name} = ${inline(later)}\n${total} + ${name} }`,
    );
  }

  private max(parts: readonly string[]) {
    return this.oneOf(
      `max(${parts.join(', ')})`,
      parts.reduce((early, late) => `${early}.max(${late})`),
      `${this.list(parts)}.max`,
      `${this.list(parts)}.sort.last`,
      `${this.list(parts)}.sort { |_p, _q| _q <=> _p }.first`,
      `${this.list(parts)}.min { |_p, _q| _q - _p }`,
    );
  }

  private positionOfMax(parts: readonly string[]) {
    const [index, name] = [this.fresh(), this.fresh()];
    const [body, indexes] = [byIndex(index, parts), `${parts.length}.times`];
    return this.oneOf(
      `${indexes}.max_by { |${index}|\n${body}\n}`,
      `${indexes}.minmax_by { |${index}|\n${body}\n}.last`,
      inline(`${name} = ${this.list(parts)}`, `${indexes}.max_by { |${index}| ${name}[${index}] }`),
    );
  }

  private anyOdd(parts: readonly string[]) {
    const index = this.fresh();
    const conditions = parts.map((part) => `${part}.odd?`);
    const [body, indexes] = [inline(byIndex(index, conditions)), `${parts.length}.times`];
    return this.oneOf(
      conditions.join(' || '),
      `${indexes}.any? { |${index}| ${body} }`,
      `!${indexes}.none? { |${index}| ${body} }`,
      `!${indexes}.all? { |${index}| !${body} }`,
      `(case\nwhen ${conditions.join(', ')} then true\nelse false\nend)`,
    );
  }

  private firstOdd(parts: readonly string[]) {
    const index = this.fresh();
    const conditions = parts.map((part) => `${part}.odd?`);
    const search = `{ |${index}|\n${byIndex(index, [...conditions, 'true'])}\n}`;
    return this.oneOf(
      `${conditions.map((condition, position) => `${condition} ? ${position} : `).join('')}${parts.length}`,
      `(0..${parts.length}).find_index ${search}`,
      `(0..${parts.length}).find ${search}`,
      `(0...${parts.length}).find(${parts.length}) ${search}`,
    );
  }

  private within([low, high, tested]: readonly string[]) {
    const [first, second, third] = [this.fresh(), this.fresh(), this.fresh()];
    return this.oneOf(
      `(${low}..${high}).include?(${tested})`,
      inline(`${first} = ${low}..${high}`, `${first}.include?(${tested})`),
      inline(
        `${first}, ${second}, ${third} = ${this.list([low, high, tested])}`,
        `${first} <= ${third} && ${third} <= ${second}`,
      ),
    );
  }

  private bit([word, position]: readonly string[]) {
    return this.oneOf(`${word}[${position}[1..0]]`, `(${word} >> ${position}[1..0])[0]`);
  }

  private choice({ subject, arms, otherwise }: Extract<Term, { kind: 'case' }>) {
    const low = (term: Term) =>
      term.kind === 'constant' && this.random.chance(0.5) ? String(term.value % 4) : `${this.term(term)}[1..0]`;
    const [name, tested, last] = [this.fresh(), low(subject), this.term(otherwise)];
    const rows = arms.map(({ values, result }) => ({ values: values.map(low), result: this.term(result) }));
    const whens = (spell: (value: string) => string) =>
      lines(...rows.map(({ values, result }) => `when ${values.map(spell).join(', ')}\n${result}`));
    const ifs = rows.map(
      ({ values, result }) => `if ${values.map((value) => `${name} == ${value}`).join(' || ')}\n${result}`,
    );
    return this.oneOf(
      `(case ${tested}\n${whens(String)}\nelse\n${last}\nend)`,
      `(case ${tested}\n${whens(String)}\nwhen 0..3\n${last}\nend)`,
      `(case ${tested}\n${whens(String)}\nwhen 0.. then\n${last}\nend)`,
      `(case [${tested}, true]\n${whens((value) => `[${value}, true]`)}\nelse\n${last}\nend)`,
      inline(`${name} = ${tested}`, `${ifs.join('\nels')}\nelse\n${last}\nend`),
      !takesTime(this.setting) &&
        inline(
          `${name} = ${tested}`,
          'case',
          whens((value) => `${name} == ${value}`),
          'else',
          last,
          'end',
        ),
    );
  }
}
