#include "console.h"

int main(void) {
  put_text("Hello from RV32I!\nFibonacci:");
  for (uint32_t a = 1, b = 2; a < 40;) {
    put_char(' ');
    put_unsigned(a);
    b += a;
    a = b - a;
  }
  put_char('\n');
  return 0;
}
