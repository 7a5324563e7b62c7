/* Quicksort: recursion, calls through a pointer, and signed halfwords. */
#include "console.h"

enum { COUNT = 10 };

static int16_t numbers[COUNT] = {31, -4, 159, -26, 5, -3589, 79, 32, -32768, 462};

static int ascending(int a, int b) { return a < b; }
static int nearest_zero(int a, int b) { return (a < 0 ? -a : a) < (b < 0 ? -b : b); }

static void swap(int16_t *a, int16_t *b) {
  int16_t held = *a;
  *a = *b;
  *b = held;
}

static void quicksort(int16_t *items, int count, int (*before)(int, int)) {
  if (count < 2) return;
  int split = 0;
  for (int i = 0; i < count - 1; i++)
    if (before(items[i], items[count - 1])) swap(&items[i], &items[split++]);
  swap(&items[split], &items[count - 1]);
  quicksort(items, split, before);
  quicksort(items + split + 1, count - split - 1, before);
}

static void show(const char *title, int (*before)(int, int)) {
  quicksort(numbers, COUNT, before);
  put_text(title);
  for (int i = 0; i < COUNT; i++) {
    put_char(' ');
    put_signed(numbers[i]);
  }
  put_char('\n');
}

int main(void) {
  show("ascending:", ascending);
  show("nearest zero:", nearest_zero);
  return 0;
}
