import type { Code, Instruction, Load, Routine, Word, WordOperation } from '../code.js';
import { filled } from '../standalone/contents.js';
import { isKeyOf, simpleStatement } from '../syntax.js';
import type { Dialect } from '../syntax.js';

const INDENT = '    ';
const ONES = '0xFFFFFFFF';
const SIGN = '0x80000000';

/** A `switch` with more arms searches for its arm by halves. */
const MAX_CHAINED_ARMS = 4;
/** Python allows 100 levels of indentation. Code nests 60 deep, and one search adds about 10. */
const MAX_SEARCH_DEPTH = 24;

const WRAPPING = { add: '+', sub: '-', mul: '*', shl: '<<' } as const;
const EXACT = { udiv: '//', urem: '%', and: '&', or: '|', xor: '^', shr: '>>' } as const;
const COMPARISONS = { eq: '==', ne: '!=', lt: '<', le: '<=', ltu: '<', leu: '<=' } as const;

type Switch = Instruction & { kind: 'switch' };
type Arm = readonly [test: string, body: Code];

export function routineName(name: string): string {
  return `_do_${name}`;
}

/** A routine as a function of `m`, the memory as unsigned words, and `host`, which hears of prints and failures. */
export function printRoutine({ name, parameters, locals, returns, body }: Routine): string {
  const names = Array.from({ length: locals }, (_, index) => `v${index}`);
  const declared = names.slice(0, parameters).map((parameter) => `, ${parameter}: int`);
  const printer = new Printer(name);
  printer.lines.push(
    `def ${routineName(name)}(m: _Words, host: _Host${declared.join('')}) -> ${returns ? 'int' : 'None'}:`,
  );
  if (locals > parameters) printer.lines.push(`${INDENT}${names.slice(parameters).join(' = ')} = 0`);
  printer.code(body, 1);
  return [...printer.tables, printer.lines.join('\n')].join('\n\n\n');
}

class Printer {
  readonly lines: string[] = [];
  readonly tables: string[] = [];

  constructor(private readonly routine: string) {}

  code(code: Code, depth: number): void {
    if (code.length === 0) this.line('pass', depth);
    for (const instruction of code) {
      if (instruction.kind === 'if') this.conditional(instruction, depth);
      else if (instruction.kind === 'switch') this.switch(instruction, depth);
      else if (instruction.kind === 'loop') {
        this.line('while True:', depth);
        this.code(instruction.body, depth + 1);
      } else this.line(simpleStatement(instruction, PYTHON), depth);
    }
  }

  private line(text: string, depth: number): void {
    this.lines.push(INDENT.repeat(depth) + text);
  }

  private chain(arms: readonly Arm[], otherwise: Code, depth: number): void {
    if (arms.length === 0) return this.code(otherwise, depth);
    arms.forEach(([test, body], index) => {
      this.line(`${index ? 'elif' : 'if'} ${test}:`, depth);
      this.code(body, depth + 1);
    });
    if (otherwise.length === 0) return;
    this.line('else:', depth);
    this.code(otherwise, depth + 1);
  }

  private conditional(first: Instruction & { kind: 'if' }, depth: number): void {
    if (first.then.length === 0) return this.chain([[`not ${operand(first.condition)}`, first.otherwise]], [], depth);
    const arms: Arm[] = [];
    let rest: Code = [first];
    while (rest.length === 1 && rest[0].kind === 'if') {
      arms.push([value(rest[0].condition), rest[0].then]);
      rest = rest[0].otherwise;
    }
    this.chain(arms, rest, depth);
  }

  /** `key` is dead once an arm has begun, so nested switches can share it. */
  private switch({ subject, cases, otherwise }: Switch, depth: number): void {
    if (cases.length <= MAX_CHAINED_ARMS || depth > MAX_SEARCH_DEPTH) {
      this.line(`key = ${value(subject)}`, depth);
      const test = (values: readonly number[]): string =>
        values.length === 1 ? `key == ${literal(values[0])}` : `key in {${values.map(literal).join(', ')}}`;
      const arms = cases.map(({ values, body }): Arm => [test(values), body]);
      return this.chain(arms, otherwise, depth);
    }
    const table = `_ARMS_${this.routine}_${this.tables.length}`;
    const entries = cases.flatMap(({ values }, arm) => values.map((label) => `${literal(label)}: ${arm}`));
    this.tables.push([`${table} = {`, ...filled(entries, INDENT), '}'].join('\n'));
    this.line(`key = ${table}.get(${value(subject)}, ${cases.length})`, depth);
    this.search([...cases.map(({ body }) => body), otherwise], 0, depth);
  }

  private search(bodies: readonly Code[], first: number, depth: number): void {
    if (bodies.length <= 3) {
      const arms = bodies.slice(0, -1).map((body, index): Arm => [`key == ${first + index}`, body]);
      return this.chain(arms, bodies.at(-1)!, depth);
    }
    const half = bodies.length >> 1;
    this.line(`if key < ${first + half}:`, depth);
    this.search(bodies.slice(0, half), first, depth + 1);
    this.line('else:', depth);
    this.search(bodies.slice(half), first + half, depth + 1);
  }
}

const PYTHON: Dialect = {
  value,
  cell,
  call: (routine, args) => `${routineName(routine)}(${['m', 'host', ...args].join(', ')})`,
  wide({ op, limbs, left, right, result }) {
    const [a, b] = [left, right].map((address) => `_load(m, ${address}, ${32 * limbs})`);
    return `_store(m, ${result}, ${32 * limbs}, ${a} ${op === 'mul' ? WRAPPING.mul : EXACT[op]} ${b})`;
  },
  event: ({ event, address }) => `_event${event}(m, host, ${address})`,
};

export function literal(word: number): string {
  return word >>> 0 < 0x10000 ? String(word) : `0x${(word >>> 0).toString(16).toUpperCase()}`;
}

function cell({ address, index }: Pick<Load, 'address' | 'index'>): string {
  if (!index) return `m[${address}]`;
  return address === 0 ? `m[${value(index)}]` : `m[${address} + ${operand(index)}]`;
}

/** A word is an int from 0 to 2^32 - 1, or a bool. */
function value(word: Word): string {
  switch (word.op) {
    case 'const':
      return literal(word.value);
    case 'local':
      return `v${word.local}`;
    case 'load':
      return cell(word);
    case 'select':
      return `${operand(word.whenTrue)} if ${operand(word.condition)} else ${operand(word.whenFalse)}`;
    default:
      return operation(word satisfies WordOperation);
  }
}

function operation(word: WordOperation): string {
  const { op, left, right } = word;
  if (isKeyOf(WRAPPING, op) || op === 'sar') return `${uncut(word)} & ${ONES}`;
  if (op === 'join' || op === 'half') throw new Error('Python has no long words');
  if (op === 'mulhi') return `${operand(left)} * ${operand(right)} >> 32`;
  if (op === 'and') return `${uncut(left)} & ${operand(right)}`;
  if (isKeyOf(EXACT, op)) return `${operand(left)} ${EXACT[op]} ${operand(right)}`;
  const side = op === 'lt' || op === 'le' ? biased : operand;
  return `${side(left)} ${COMPARISONS[op]} ${side(right)}`;
}

/** An operand whose low 32 bits are right, for a place where the others are cut off anyway. */
function uncut(word: Word): string {
  if (word.op === 'sar') return `(${biased(word.left)} - ${SIGN} >> ${operand(word.right)})`;
  if (!('left' in word) || !isKeyOf(WRAPPING, word.op)) return operand(word);
  const right = word.op === 'add' || word.op === 'sub' ? uncut(word.right) : operand(word.right);
  return `(${uncut(word.left)} ${WRAPPING[word.op]} ${right})`;
}

/** A signed word plus 2^31. */
function biased(word: Word): string {
  return word.op === 'const' ? literal(word.value ^ (2 ** 31)) : `(${operand(word)} ^ ${SIGN})`;
}

function operand(word: Word): string {
  return word.op === 'const' || word.op === 'local' || word.op === 'load' ? value(word) : `(${value(word)})`;
}
