import type { Code, Instruction, Load, Routine, Word, WordOperation } from '../code.js';
import { forEachInstruction, forEachWord, wordsOf } from '../walk.js';
import type { CSource } from './source.js';

type EventInstruction = Instruction & { kind: 'event' };

/** The statement that raises an event. `payload` and `size` are expressions. */
export type EventPrinter = (event: number, payload: string, size: string) => string;

// prettier-ignore
const INFIX = {
  add: '+', sub: '-', mul: '*', udiv: '/', urem: '%', and: '&', or: '|', xor: '^', shl: '<<', shr: '>>',
} as const;
const COMPARISONS = { eq: '==', ne: '!=', lt: '<', le: '<=', ltu: '<', leu: '<=' } as const;

/** A routine as a static function of `self`, a struct whose memory is `hdlc.state`. */
export function printRoutine(routine: Routine, source: CSource, raise: EventPrinter): string {
  const { name, parameters, locals, returns, body } = routine;
  const names = Array.from({ length: locals }, (_, index) => `v${index}`);
  const declared = names.slice(0, parameters).map((parameter) => `, uint32_t ${parameter}`);
  const lines = [
    `static ${returns ? 'uint32_t' : 'void'} ${source.routine(name)}(${source.type} *self${declared.join('')}) {`,
    '  uint32_t *const m = self->hdlc.state;',
  ];
  if (locals > parameters) lines.push(`  uint32_t ${names.slice(parameters).join(' = 0, ')} = 0;`);
  const read = localsReadIn(body);
  const unread = names.filter((_, index) => !read.has(index));
  lines.push(`  ${['m', ...unread].map((unused) => `(void)${unused};`).join(' ')}`);
  new Printer(source, raise, lines).code(body, '  ');
  // C compilers do not always see that every path has returned.
  if (returns && body.at(-1)?.kind !== 'return') lines.push('  return 0;');
  lines.push('}');
  return lines.join('\n');
}

function localsReadIn(body: Code): Set<number> {
  const read = new Set<number>();
  forEachInstruction(body, (instruction) => {
    for (const root of wordsOf(instruction)) forEachWord(root, (word) => word.op === 'local' && read.add(word.local));
  });
  return read;
}

class Printer {
  constructor(
    private readonly source: CSource,
    private readonly raise: EventPrinter,
    private readonly lines: string[],
  ) {}

  code(code: Code, margin: string): void {
    const { lines } = this;
    const inner = `${margin}  `;
    for (const instruction of code) {
      if (instruction.kind === 'if') this.conditional(instruction, `${margin}if`, margin);
      else if (instruction.kind === 'loop') {
        lines.push(`${margin}for (;;) {`);
        this.code(instruction.body, inner);
        lines.push(`${margin}}`);
      } else if (instruction.kind === 'switch') {
        lines.push(`${margin}switch (${value(instruction.subject)}) {`);
        for (const { values, body } of [...instruction.cases, { values: undefined, body: instruction.otherwise }]) {
          if (values?.length === 0) continue;
          lines.push(margin + (values?.map((label) => `case ${literal(label)}:`).join(' ') ?? 'default:'));
          this.code(body, inner);
          lines.push(`${inner}break;`);
        }
        lines.push(`${margin}}`);
      } else lines.push(`${margin}${this.simple(instruction)};`);
    }
  }

  private conditional(
    { condition, then, otherwise }: Instruction & { kind: 'if' },
    start: string,
    margin: string,
  ): void {
    const isInverted = then.length === 0;
    const [first, rest] = isInverted ? [otherwise, []] : [then, otherwise];
    this.lines.push(`${start} (${isInverted ? `!(${truth(condition)})` : truth(condition)}) {`);
    this.code(first, `${margin}  `);
    if (rest.length === 1 && rest[0].kind === 'if') return this.conditional(rest[0], `${margin}} else if`, margin);
    if (rest.length > 0) this.lines.push(`${margin}} else {`);
    this.code(rest, `${margin}  `);
    this.lines.push(`${margin}}`);
  }

  private simple(instruction: Exclude<Instruction, { kind: 'if' | 'loop' | 'switch' }>): string {
    switch (instruction.kind) {
      case 'set':
        return `v${instruction.local} = ${value(instruction.value)}`;
      case 'store':
        return `${cell(instruction)} = ${value(instruction.value)}`;
      case 'return':
        return instruction.value ? `return ${value(instruction.value)}` : 'return';
      case 'call': {
        const call = `${this.source.routine(instruction.routine)}(${['self', ...instruction.args.map(value)].join(', ')})`;
        return instruction.result === undefined ? call : `v${instruction.result} = ${call}`;
      }
      case 'wide': {
        const { op, limbs, left, right, result, spare } = instruction;
        const operands = `${limbs}, m + ${left}, m + ${right}`;
        if (op === 'mul') return `${this.source.helper('multiply')}(${operands}, m + ${result})`;
        return `${this.source.helper('divide')}(${operands}, m + ${result}, m + ${spare}, ${Number(op === 'urem')})`;
      }
      case 'event':
        return this.event(instruction);
      default:
        return instruction.kind;
    }
  }

  private event({ event, address, size }: EventInstruction): string {
    return this.raise(event, `m + ${address}`, value(size));
  }
}

export function literal(word: number): string {
  return word >>> 0 < 0x10000 ? `${word}u` : `0x${(word >>> 0).toString(16)}u`;
}

/** The address is added to the pointer, not to the index, so that it folds into the instruction. */
function cell({ address, index }: Pick<Load, 'address' | 'index'>): string {
  if (!index) return `m[${address}]`;
  return `${address === 0 ? 'm' : `(m + ${address})`}[${value(index)}]`;
}

/** Every word has the type `uint32_t`. */
function value(word: Word): string {
  switch (word.op) {
    case 'const':
      return literal(word.value);
    case 'local':
      return `v${word.local}`;
    case 'load':
      return cell(word);
    case 'select':
      return `${truth(word.condition)} ? ${operand(word.whenTrue)} : ${operand(word.whenFalse)}`;
    default:
      return operation(word);
  }
}

function operation(word: WordOperation): string {
  const { op } = word;
  if (op in COMPARISONS) return `(uint32_t)(${truth(word)})`;
  const [left, right] = [operand(word.left), operand(word.right)];
  if (op === 'mulhi') return `(uint32_t)((uint64_t)${left} * ${right} >> 32)`;
  if (op === 'sar') return `(uint32_t)((int32_t)${left} >> ${right})`;
  return `${left} ${INFIX[op as keyof typeof INFIX]} ${right}`;
}

function truth(word: Word): string {
  if (!('left' in word) || !(word.op in COMPARISONS)) return `${operand(word)} != 0`;
  const cast = word.op === 'lt' || word.op === 'le' ? '(int32_t)' : '';
  const sign = COMPARISONS[word.op as keyof typeof COMPARISONS];
  return `${cast}${operand(word.left)} ${sign} ${cast}${operand(word.right)}`;
}

function operand(word: Word): string {
  return word.op === 'select' || word.op in INFIX ? `(${value(word)})` : value(word);
}
