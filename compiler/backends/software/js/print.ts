import type { Load, Routine, Word, WordOperation } from '../code.js';
import type { SoftwareProgram } from '../program.js';
import { isKeyOf, printBraced } from '../syntax.js';
import type { BracedDialect } from '../syntax.js';
import { codeSize, wordSize } from '../walk.js';

const WIDE = `function $wide(op, limbs, left, right, result) {
  let a = 0n, b = 0n;
  for (let limb = limbs - 1; limb >= 0; limb--) {
    a = (a << 32n) | BigInt(m[left + limb] >>> 0);
    b = (b << 32n) | BigInt(m[right + limb] >>> 0);
  }
  let value = op === 'mul' ? a * b : op === 'udiv' ? a / b : a % b;
  for (let limb = 0; limb < limbs; limb++, value >>= 32n) m[result + limb] = Number(BigInt.asIntN(32, value));
}`;

/**
 * The product of two doubles is off by far less than half a word. Taking off its exact low word less 2^31, which the `^`
 * gives, leaves it in the middle between two multiples of a word.
 */
function highProduct(a: string, b: string): string {
  return `((${a} >>> 0) * (${b} >>> 0) - (Math.imul(${a}, ${b}) ^ -2147483648)) * 2 ** -32 | 0`;
}

const MULHI = `function $mulhi(a, b) {
  return ${highProduct('a', 'b')};
}`;

// BigInt takes ten times as long. Each guess is scaled down by more than its rounding, so it is never too high, and
// three are enough.
const DIVIDE = `function $divide64(isRemainder, left, right, result) {
  const b0 = m[right] >>> 0, b1 = m[right + 1] >>> 0, scale = (1 - 2 ** -50) / (b1 * 2 ** 32 + b0);
  let r0 = m[left] >>> 0, r1 = m[left + 1] >>> 0, q0 = 0, q1 = 0;
  while (r1 > b1 || (r1 === b1 && r0 >= b0)) {
    const guess = Math.max(1, (r1 * 2 ** 32 + r0) * scale), g0 = guess >>> 0, g1 = (guess * 2 ** -32) >>> 0;
    const taken = Math.imul(g0, b0) >>> 0;
    r1 = (r1 - $mulhi(g0, b0) - Math.imul(g0, b1) - Math.imul(g1, b0) - ((r0 < taken) | 0)) >>> 0;
    r0 = (r0 - taken) >>> 0;
    q0 += g0;
    q1 += g1;
  }
  m[result] = isRemainder ? r0 : q0;
  m[result + 1] = isRemainder ? r1 : q1 + ((q0 * 2 ** -32) | 0);
}`;

/** An operation of this size has operands that are cheap to write twice. */
const MAX_REPEATED_SIZE = 5;
const MIN_LARGE_ROUTINE = 200;

const INFIX = { and: '&', or: '|', xor: '^', shl: '<<', sar: '>>' } as const;
const COMPARISONS = { eq: '===', ne: '!==', lt: '<', le: '<=', ltu: '<', leu: '<=' } as const;

/**
 * The routines as function declarations, under their own names. Around them must be the constants `m`, the memory as an
 * `Int32Array`, and `$event`, a function of an event's number and its payload's address and size.
 */
export function printRoutines({ routines }: SoftwareProgram): string {
  const text = routines.map(printRoutine);
  // A helper may call one that comes later in this list.
  for (const [name, helper] of Object.entries({ $wide: WIDE, $divide64: DIVIDE, $mulhi: MULHI })) {
    if (text.some((routine) => routine.includes(`${name}(`))) text.unshift(helper);
  }
  if (text.some((routine) => routine.includes('= $m;'))) text.unshift('const $m = m;');
  return text.join('\n');
}

function printRoutine({ name, parameters, locals, body }: Routine): string {
  const names = Array.from({ length: locals }, (_, index) => `v${index}`);
  const lines = [`function ${name}(${names.slice(0, parameters).join(', ')}) {`];
  // V8 checks at each use that an outer constant has been set, which is a third of its work on a large function.
  if (codeSize(body) > MIN_LARGE_ROUTINE) lines.push('  const m = $m;');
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
  wide({ op, limbs, left, right, result }) {
    if (limbs === 2 && op !== 'mul') return `$divide64(${op === 'urem'}, ${left}, ${right}, ${result})`;
    return `$wide('${op}', ${limbs}, ${left}, ${right}, ${result})`;
  },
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
      return `Math.imul(${value(left)}, ${value(right)})`;
    case 'mulhi':
      // V8 inlines only a few calls in one function.
      if (wordSize(word) <= MAX_REPEATED_SIZE) return `(${highProduct(operand(left), operand(right))})`;
      return `$mulhi(${value(left)}, ${value(right)})`;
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
  if (word.op === 'select') return `(${truth(word.condition)} ? ${truth(word.whenTrue)} : ${truth(word.whenFalse)})`;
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
