// In these, `$` is the name of the model's type.

const MULTIPLY = `static void $_hdlc_multiply(int limbs, const uint32_t *a, const uint32_t *b, uint32_t *product) {
  int i, j;
  for (i = 0; i < limbs; i++) product[i] = 0;
  for (i = 0; i < limbs; i++) {
    uint64_t carry = 0;
    if (a[i] == 0) continue;
    for (j = 0; i + j < limbs; j++) {
      carry += (uint64_t)a[i] * b[j] + product[i + j];
      product[i + j] = (uint32_t)carry;
      carry >>= 32;
    }
  }
}`;

const DIVIDE = `/* Long division, one word of the quotient at a time. It destroys b, which is not zero. */
static void $_hdlc_divide(int limbs, const uint32_t *a, uint32_t *b, uint32_t *result, uint32_t *rest, int remainder) {
  int size = limbs, shift = 0, i, j;
  if (limbs == 2) {
    const uint64_t x = (uint64_t)a[1] << 32 | a[0], y = (uint64_t)b[1] << 32 | b[0];
    const uint64_t z = remainder ? x % y : x / y;
    result[0] = (uint32_t)z;
    result[1] = (uint32_t)(z >> 32);
    return;
  }
  while (size > 1 && b[size - 1] == 0) size--;
  /* With the divisor's top bit set, a guess from the top words is at most two too high. */
  while (shift < 31 && (b[size - 1] << shift) >> 31 == 0) shift++;
  for (i = size - 1; i >= 0; i--) b[i] = (uint32_t)(((uint64_t)b[i] << 32 | (i ? b[i - 1] : 0)) >> (32 - shift));
  for (i = 0; i <= limbs; i++) {
    rest[i] = (uint32_t)(((uint64_t)(i < limbs ? a[i] : 0) << 32 | (i ? a[i - 1] : 0)) >> (32 - shift));
  }
  for (i = 0; i < limbs; i++) result[i] = 0;
  for (j = limbs - size; j >= 0; j--) {
    uint64_t guess = ((uint64_t)rest[j + size] << 32 | rest[j + size - 1]) / b[size - 1], carry = 0;
    int64_t top;
    if (guess > 0xffffffffu) guess = 0xffffffffu;
    for (i = 0; i < size; i++) {
      const uint64_t taken = guess * b[i] + carry;
      carry = (taken >> 32) + (rest[j + i] < (uint32_t)taken);
      rest[j + i] -= (uint32_t)taken;
    }
    for (top = (int64_t)rest[j + size] - (int64_t)carry; top < 0; top += (int64_t)carry, guess--) {
      for (carry = 0, i = 0; i < size; i++) {
        carry += (uint64_t)rest[j + i] + b[i];
        rest[j + i] = (uint32_t)carry;
        carry >>= 32;
      }
    }
    rest[j + size] = (uint32_t)top;
    result[j] = (uint32_t)guess;
  }
  if (!remainder) return;
  for (i = 0; i < limbs; i++) result[i] = (uint32_t)(((uint64_t)rest[i + 1] << 32 | rest[i]) >> shift);
}`;

const LOAD = `static inline uint64_t $_hdlc_load(const uint32_t *words) {
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
  uint64_t value;
  memcpy(&value, words, 8);
  return value;
#else
  return (uint64_t)words[1] << 32 | words[0];
#endif
}`;

const STORE = `static inline void $_hdlc_store(uint32_t *words, uint64_t value) {
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
  memcpy(words, &value, 8);
#else
  words[0] = (uint32_t)value;
  words[1] = (uint32_t)(value >> 32);
#endif
}`;

const MULHI = `/* The high 64 bits of a product. */
static inline uint64_t $_hdlc_mulhi(uint64_t a, uint64_t b) {
#ifdef __SIZEOF_INT128__
  return (uint64_t)(__extension__ (unsigned __int128)a * b >> 64);
#else
  const uint64_t a0 = (uint32_t)a, a1 = a >> 32, b0 = (uint32_t)b, b1 = b >> 32;
  const uint64_t middle = a1 * b0 + (a0 * b0 >> 32);
  return a1 * b1 + (middle >> 32) + ((a0 * b1 + (uint32_t)middle) >> 32);
#endif
}`;

const SIGNED = `/* The value of a two's complement number of 1 to 64 bits. */
static int64_t $_hdlc_signed(uint64_t bits, int width) {
  const uint64_t sign = (uint64_t)1 << (width - 1);
  return bits & sign ? -(int64_t)(~bits & (sign - 1)) - 1 : (int64_t)bits;
}`;

const WIDEN = `/* Copies a number of more than 64 bits, and fills its last word with zeros or with its sign. */
static void $_hdlc_copy(uint32_t *to, const uint32_t *from, int width, int is_signed) {
  const int last = (width - 1) / 32;
  const uint32_t sign = 1u << (width - 1) % 32, ones = sign | (sign - 1);
  int i;
  for (i = 0; i < last; i++) to[i] = from[i];
  to[last] = is_signed && from[last] & sign ? from[last] | ~ones : from[last] & ones;
}`;

const TEXT = `static void $_hdlc_text($ *self, const char *text, size_t length) {
  while (length-- > 0) self->hdlc.line[self->hdlc.length++] = *text++;
}`;

const DIGITS = `/* Binary or hexadecimal, with 1 or 4 bits in a digit. */
static void $_hdlc_digits($ *self, const uint32_t *words, int width, int bits) {
  int low;
  for (low = (width - 1) / bits * bits; low >= 0; low -= bits) {
    self->hdlc.line[self->hdlc.length++] = "0123456789abcdef"[words[low / 32] >> low % 32 & ((1u << bits) - 1)];
  }
}`;

const DECIMAL = `/* The exact decimal of a number over 2^fraction, which is that number times 5^fraction over 10^fraction. */
static void $_hdlc_decimal($ *self, const uint32_t *words, int width, int is_signed, int fraction) {
  uint32_t *const number = self->hdlc.number;
  char *digits = self->hdlc.line + self->hdlc.length;
  const int is_negative = is_signed && words[(width - 1) / 32] >> (width - 1) % 32;
  const int point = fraction > 0 ? fraction : 0;
  int size = (width + 31) / 32, count = 0, place, i;
  uint64_t carry = 1;
  for (i = 0; i < size; i++) number[i] = words[i];
  if (is_negative) {
    *digits++ = '-';
    for (i = 0; i < size; i++, carry >>= 32) number[i] = (uint32_t)(carry += ~number[i]);
    number[size - 1] &= 0xffffffffu >> (32 * size - width);
  }
  for (place = fraction > 0 ? fraction : -fraction; place > 0; place--) {
    for (carry = 0, i = 0; i < size; i++, carry >>= 32) {
      number[i] = (uint32_t)(carry += (uint64_t)number[i] * (fraction > 0 ? 5u : 2u));
    }
    if (carry != 0) number[size++] = (uint32_t)carry;
  }
  for (place = 0; size > 0 || place <= point; place++) {
    for (carry = 0, i = size - 1; i >= 0; i--, carry %= 10) {
      carry = carry << 32 | number[i];
      number[i] = (uint32_t)(carry / 10);
    }
    while (size > 0 && number[size - 1] == 0) size--;
    if (place == point && count > 0) digits[count++] = '.';
    if (place >= point || count > 0 || carry != 0) digits[count++] = (char)('0' + carry);
  }
  for (i = 0; i < count / 2; i++) {
    const char other = digits[i];
    digits[i] = digits[count - 1 - i];
    digits[count - 1 - i] = other;
  }
  self->hdlc.length = (size_t)(digits + count - self->hdlc.line);
}`;

const DELIVER = `/* Hands over the line that was put together. */
static void $_hdlc_deliver($ *self, int is_failure) {
  const hdlc_listener listener = is_failure ? self->hdlc.on_failure : self->hdlc.on_print;
  const size_t length = self->hdlc.length;
  self->hdlc.length = 0;
  self->hdlc.line[length] = 0;
  if (listener) {
    listener(self->hdlc.context, self->hdlc.line, length);
    return;
  }
#ifndef HDLC_NO_STDIO
  self->hdlc.line[length] = '\\n';
  if (is_failure) fflush(stdout);
  fwrite(self->hdlc.line, 1, length + 1, is_failure ? stderr : stdout);
#endif
}`;

export const HELPERS = {
  multiply: MULTIPLY,
  divide: DIVIDE,
  load: LOAD,
  store: STORE,
  mulhi: MULHI,
  signed: SIGNED,
  copy: WIDEN,
  text: TEXT,
  digits: DIGITS,
  decimal: DECIMAL,
  deliver: DELIVER,
};
