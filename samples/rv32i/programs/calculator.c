/* Answers lines such as "6*7", from left to right, until it reads a q. Returns how many it answered. */
#include "console.h"

int main(void) {
  int answered = 0;
  uint32_t total = 0, number = 0;
  char operation = '+';
  for (char c; (c = get_char()) != 'q';) {
    if (c >= '0' && c <= '9') {
      number = 10 * number + (c - '0');
      continue;
    }
    total = operation == '*' ? total * number : operation == '-' ? total - number : total + number;
    number = 0;
    operation = c;
    if (c == '\n' || c == '\r') {
      put_text("= ");
      put_signed(total);
      put_char('\n');
      total = 0;
      answered++;
    }
  }
  return answered;
}
