// The code of a program knows only words. To write text it calls these three routines, which each engine defines. A
// place in text is the number of a byte of the memory, where a word has its lowest byte first.
import type { Code, Instruction, Local } from '../code.js';
import { call, increase } from '../words.js';
import type { Operand } from '../words.js';

/** Stores four bytes. */
export function putWord(place: Operand, value: Operand): Instruction {
  return call('put_word', [place, value]);
}

/** Stores the eight binary digits of a number below 256. */
export function putOctet(place: Operand, value: Operand): Instruction {
  return call('put_octet', [place, value]);
}

/** The value is not zero. */
export function countLeadingZeros(value: Operand, result: Local): Instruction {
  return call('leading_zeros', [value], result);
}

/** ASCII text as words. */
export function packed(text: string): number[] {
  const words = Array<number>(Math.ceil(text.length / 4)).fill(0);
  for (let index = 0; index < text.length; index++) words[index >> 2] |= text.charCodeAt(index) << (8 * (index & 3));
  return words;
}

/** Writes text and moves past it. Like all that writes text, it may spoil some bytes after its end. */
export function putText(cursor: Local, text: string): Code {
  return packed(text).flatMap((word, index) => [
    putWord(cursor, word),
    increase(cursor, Math.min(4, text.length - 4 * index)),
  ]);
}

const OCTETS = Array.from({ length: 256 }, (_, bits) => bits.toString(2).padStart(8, '0')).join('');

// Read as a double, any eight digits are an ordinary number, which is copied exactly.
export const BYTES_IN_JS = `const $bytes = new DataView(m.buffer);
const $octets = new Float64Array(new TextEncoder().encode('${OCTETS}').buffer);
const put_word = (place, value) => $bytes.setInt32(place, value, true);
const put_octet = (place, value) => $bytes.setFloat64(place, $octets[value], true);
const leading_zeros = Math.clz32;`;

export const BYTES_IN_C = `static const char test_hdlc_octets[] = "${OCTETS}";

static inline void test_do_put_word(test *self, uint32_t place, uint32_t value) {
  memcpy((char *)self->hdlc.state + place, &value, 4);
}

static inline void test_do_put_octet(test *self, uint32_t place, uint32_t value) {
  memcpy((char *)self->hdlc.state + place, test_hdlc_octets + 8 * (size_t)value, 8);
}

#define test_do_leading_zeros(self, value) ((uint32_t)__builtin_clz(value))`;
