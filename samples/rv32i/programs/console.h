/* Text in and out, on the processor or on the computer that builds it. Only soc.hdl has an input. */
#include <stdint.h>

#if __STDC_HOSTED__
#include <stdio.h>
#include <stdlib.h>
static inline void put_char(char c) { putchar(c); }
static inline char get_char(void) {
  int c = getchar();
  if (c == EOF) exit(0);
  return c;
}
#else
static inline void put_char(char c) { *(volatile char *)0x10000000 = c; }
static inline char get_char(void) { return *(volatile char *)0x10000000; }
#endif

static inline void put_text(const char *text) {
  while (*text) put_char(*text++);
}

static inline void put_unsigned(uint32_t n) {
  if (n >= 10) put_unsigned(n / 10);
  put_char('0' + n % 10);
}

static inline void put_signed(int32_t n) {
  if (n < 0) put_char('-');
  put_unsigned(n < 0 ? -(uint32_t)n : (uint32_t)n);
}

static inline void put_hex(uint32_t n) {
  for (int shift = 28; shift >= 0; shift -= 4) put_char("0123456789abcdef"[n >> shift & 15]);
}
