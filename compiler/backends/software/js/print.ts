import type { Load, Routine, Word, WordOperation } from '../code.js';
import type { SoftwareProgram } from '../program.js';
import { isKeyOf, printBraced } from '../syntax.js';
import type { BracedDialect } from '../syntax.js';
import { forEachInstruction } from '../walk.js';

const WIDE = `function $wide(op, limbs, left, right, result) {
  let a = 0n, b = 0n;
  for (let limb = limbs - 1; limb >= 0; limb--) {
    a = (a << 32n) | BigInt(m[left + limb] >>> 0);
    b = (b << 32n) | BigInt(m[right + limb] >>> 0);
  }
  let value = op === 'mul' ? a * b : op === 'udiv' ? a / b : a % b;
  for (let limb = 0; limb < limbs; limb++, value >>= 32n) m[result + limb] = Number(BigInt.asIntN(32, value));
}`;

// The product of two doubles is off by far less than a word, and its low word is known exactly.
const MULHI = `function $mulhi(a, b) {
  return (((a >>> 0) * (b >>> 0) - (Math.imul(a, b) >>> 0)) * 2 ** -32 + 0.5) | 0;
}`;

const INFIX = { and: '&', or: '|', xor: '^', shl: '<<', sar: '>>' } as const;
const COMPARISONS = { eq: '===', ne: '!==', lt: '<', le: '<=', ltu: '<', leu: '<=' } as const;

/**
 * The routines as function declarations, under their own names. Around them must be the constants `m`, the memory as an
 * `Int32Array`, and `$event`, a function of an event's number and its payload's address and size.
 */
export function printRoutines({ routines }: SoftwareProgram): string {
  const text = routines.map(printRoutine);
  let usesWide = false;
  for (const { body } of routines)
    forEachInstruction(body, ({ kind }) => {
      usesWide ||= kind === 'wide';
    });
  if (usesWide) text.unshift(WIDE);
  if (text.some((routine) => routine.includes('$mulhi('))) text.unshift(MULHI);
  return text.join('\n');
}

function printRoutine({ name, parameters, locals, body }: Routine): string {
  const names = Array.from({ length: locals }, (_, index) => `v${index}`);
  const lines = [`function ${name}(${names.slice(0, parameters).join(', ')}) {`];
  if (locals > parameters) lines.push(`  let ${names.slice(parameters).join(' = 0, ')} = 0;`);
  printBraced(body, JS, lines);
  lines.push('}');
  return lines.join('\n');
}

const JS: BracedDialect = {
  value,
  truth,
  cell,
  call: (routine, args) => `${routine}(${args.join(', ')})`,
  wide: ({ op, limbs, left, right, result }) => `$wide('${op}', ${limbs}, ${left}, ${right}, ${result})`,
  event: ({ event, address, size }) => `$event(${event}, ${address}, ${value(size)})`,
};

function cell({ address, index }: Pick<Load, 'address' | 'index'>): string {
  if (!index) return `m[${address}]`;
  return address === 0 ? `m[${value(index)}]` : `m[${operand(index)} + ${address} | 0]`;
}

/** Every word is kept as a signed 32-bit integer, which V8 holds in a register. */
function value(word: Word): string {
  switch (word.op) {
    case 'const':
      return String(word.value);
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
  const { op, left, right } = word;
  switch (op) {
    case 'add':
    case 'sub':
      return `${operand(left)} ${op === 'add' ? '+' : '-'} ${operand(right)} | 0`;
    case 'mul':
    case 'mulhi':
      return `${op === 'mul' ? 'Math.imul' : '$mulhi'}(${value(left)}, ${value(right)})`;
    case 'udiv':
    case 'urem':
      return `${unsigned(left)} ${op === 'udiv' ? '/' : '%'} ${unsigned(right)} | 0`;
    case 'shr':
      return `${operand(left)} >>> ${operand(right)}${right.op === 'const' && right.value > 0 ? '' : ' | 0'}`;
    case 'and':
    case 'or':
    case 'xor':
    case 'shl':
    case 'sar':
      return `${operand(left)} ${INFIX[op]} ${operand(right)}`;
    case 'join':
    case 'half':
      throw new Error('JS has no long words');
    default:
      op satisfies keyof typeof COMPARISONS;
      return `(${truth(word)}) | 0`;
  }
}

function truth(word: Word): string {
  if (!('left' in word) || !isKeyOf(COMPARISONS, word.op)) return `${operand(word)} !== 0`;
  const side = word.op === 'ltu' || word.op === 'leu' ? unsigned : operand;
  return `${side(word.left)} ${COMPARISONS[word.op]} ${side(word.right)}`;
}

function unsigned(word: Word): string {
  return word.op === 'const' ? String(word.value >>> 0) : `(${operand(word)} >>> 0)`;
}

function operand(word: Word): string {
  const isAtom = ['const', 'local', 'load', 'mul', 'mulhi'].includes(word.op);
  return isAtom ? value(word) : `(${value(word)})`;
}
