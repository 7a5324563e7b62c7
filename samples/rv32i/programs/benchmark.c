/* Millions of cycles of mixed work: a sieve, a matrix product and a CRC, folded into one checksum. */
#include "console.h"

enum { ROUNDS = 24, LIMIT = 1000, SIDE = 6 };

static uint32_t seed = 1, crc = 0xffffffff;
static uint8_t composite[LIMIT];
static int16_t left[SIDE][SIDE], right[SIDE][SIDE];

static uint32_t next_random(void) {
  seed ^= seed << 13;
  seed ^= seed >> 17;
  seed ^= seed << 5;
  return seed;
}

static void fold(uint32_t word) {
  crc ^= word;
  for (int bit = 0; bit < 32; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
}

/* Each round crosses out with its own mark, so the table needs no clearing. */
static void sieve(uint8_t mark) {
  for (uint32_t n = 2; n < LIMIT; n++) {
    if (composite[n] == mark) continue;
    fold(n);
    for (uint32_t multiple = n + n; multiple < LIMIT; multiple += n) composite[multiple] = mark;
  }
}

static void multiply(void) {
  for (int i = 0; i < SIDE; i++)
    for (int j = 0; j < SIDE; j++) {
      left[i][j] = (int)(next_random() & 0xfff) - 0x800;
      right[i][j] = (int)(next_random() & 0xfff) - 0x800;
    }
  for (int i = 0; i < SIDE; i++)
    for (int j = 0; j < SIDE; j++) {
      int32_t sum = 0;
      for (int k = 0; k < SIDE; k++) sum += left[i][k] * right[k][j];
      fold(sum / (i + j + 1));
    }
}

int main(void) {
  for (int round = 1; round <= ROUNDS; round++) {
    sieve(round);
    multiply();
  }
  put_text("checksum ");
  put_hex(~crc);
  put_char('\n');
  return 0;
}
