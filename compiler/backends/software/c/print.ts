import type { Code, Load, Routine, Word, WordOperation } from '../code.js';
import { isKeyOf, printBraced } from '../syntax.js';
import type { BracedDialect } from '../syntax.js';
import { forEachInstruction, forEachWord, wordsOf } from '../walk.js';
import { after, isLong } from '../words.js';
import type { CSource } from './source.js';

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
  const longs = longLocalsIn(body);
  for (const type of ['uint32_t', 'uint64_t']) {
    const own = names.filter((_, index) => index >= parameters && longs.has(index) === (type === 'uint64_t'));
    if (own.length > 0) lines.push(`  ${type} ${own.join(' = 0, ')} = 0;`);
  }
  const read = localsReadIn(body);
  const unread = names.filter((_, index) => !read.has(index));
  lines.push(`  ${['m', ...unread].map((unused) => `(void)${unused};`).join(' ')}`);
  printBraced(body, dialectOf(source, raise), lines);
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

function longLocalsIn(body: Code): Set<number> {
  const longs = new Set<number>();
  forEachInstruction(body, (step) => step.kind === 'set' && isLong(step.value) && longs.add(step.local));
  return longs;
}

export function literal(word: number): string {
  return word >>> 0 < 0x10000 ? `${word}u` : `0x${(word >>> 0).toString(16)}u`;
}

/** Every word has the type `uint32_t`, or `uint64_t` if it is long. */
function dialectOf(source: CSource, raise: EventPrinter): BracedDialect {
  /** The address is added to the pointer, not to the index, so that it folds into the instruction. */
  function cell({ address, index }: Pick<Load, 'address' | 'index'>): string {
    if (!index) return `m[${address}]`;
    return `${address === 0 ? 'm' : `(m + ${address})`}[${value(index)}]`;
  }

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
        return operation(word satisfies WordOperation);
    }
  }

  function operation(word: WordOperation): string {
    const { op } = word;
    if (isKeyOf(COMPARISONS, op)) return `(uint32_t)(${truth(word)})`;
    if (op === 'join') return join(word.left, word.right);
    const [left, right] = [operand(word.left), operand(word.right)];
    if (op === 'half') return right === literal(0) ? `(uint32_t)${left}` : `(uint32_t)(${left} >> 32)`;
    if (op === 'mulhi' && isLong(word)) return `${source.helper('mulhi')}(${left}, ${right})`;
    if (op === 'mulhi') return `(uint32_t)((uint64_t)${left} * ${right} >> 32)`;
    if (op === 'sar') return `(u${signedType(word)})((${signedType(word)})${left} >> ${right})`;
    return `${left} ${INFIX[op]} ${right}`;
  }

  function join(low: Word, high: Word): string {
    if (low.op === 'const' && high.op === 'const') {
      const bits = (BigInt(high.value >>> 0) << 32n) | BigInt(low.value >>> 0);
      return `(uint64_t)0x${bits.toString(16)}u`;
    }
    if (high.op === 'const' && high.value === 0) return `(uint64_t)${operand(low)}`;
    if (low.op === 'load' && high.op === 'load' && cell(high) === cell(after(low)))
      return `${source.helper('load')}(&${cell(low)})`;
    return `((uint64_t)${operand(high)} << 32 | ${operand(low)})`;
  }

  function truth(word: Word): string {
    if (!('left' in word) || !isKeyOf(COMPARISONS, word.op)) return `${operand(word)} != 0`;
    const cast = word.op === 'lt' || word.op === 'le' ? `(${signedType(word.left)})` : '';
    const sign = COMPARISONS[word.op];
    return `${cast}${operand(word.left)} ${sign} ${cast}${operand(word.right)}`;
  }

  function operand(word: Word): string {
    return word.op === 'select' || word.op in INFIX ? `(${value(word)})` : value(word);
  }

  return {
    value,
    truth,
    cell,
    store: (step) =>
      isLong(step.value) ? `${source.helper('store')}(&${cell(step)}, ${value(step.value)})` : undefined,
    call: (routine, args) => `${source.routine(routine)}(${['self', ...args].join(', ')})`,
    wide({ op, limbs, left, right, result, spare }) {
      const operands = `${limbs}, m + ${left}, m + ${right}, m + ${result}`;
      if (op === 'mul') return `${source.helper('multiply')}(${operands})`;
      return `${source.helper('divide')}(${operands}, m + ${spare}, ${Number(op === 'urem')})`;
    },
    event: ({ event, address, size }) => raise(event, `m + ${address}`, value(size)),
  };
}

function signedType(word: Word): string {
  return isLong(word) ? 'int64_t' : 'int32_t';
}
