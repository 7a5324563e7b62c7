/* hdlc --software --c hailstones.hdl && cc -Iout -DHDLC_NO_MAIN hailstones.c out/Hailstones.c -o hailstones && ./hailstones */
#include <stdio.h>
#include "Hailstones.h"

int main(void) {
  Hailstones program;
  Hailstones_init(&program);
  if (Hailstones_resume(&program) == HDLC_WAITING) puts("it waits for a number");

  for (program.first = 5; program.first <= 6; program.first++) {
    Hailstones_start(&program);
    printf("%lu", (unsigned long)program.first);
    while (Hailstones_resume(&program) == HDLC_PAUSED) printf(" %llu", (unsigned long long)program.value);
    printf(" in %llu cycles\n", (unsigned long long)Hailstones_cycles(&program));
  }
  return Hailstones_alive(&program);
}
