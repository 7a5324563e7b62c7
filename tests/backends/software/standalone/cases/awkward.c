#include <inttypes.h>
#include <stdio.h>
#include "Awkward.h"

static void hear(void *context, const char *text, size_t length) {
  printf("%s %.*s\n", (const char *)context, (int)length, text);
}

int main(void) {
  static char name[] = "heard";
  Awkward a, b;
  int failed;
  Awkward_init(&a);
  printf("power-on %d %d\n", a.echo, a.count);
  a.int_ = -16;
  a.class__1 = 0xabc;
  a.class_ = 1;
  a.step = -(INT64_C(1) << 39);
  a.p__proto__[2] = 0xffffffe0u;
  a.pair_hi_1 = 9;
  a.pair_hi = 65;
  a.gain = -19;
  a.mode = 3;
  Awkward_eval(&a);
  printf("values %d %x %" PRId64 " %x\n", a.doubled, a.echo, a.lower, a.mixed);
  printf("wide %" PRIx32 "%08" PRIx32 "%08" PRIx32 "\n", a.negated[2], a.negated[1], a.negated[0]);

  a.rst = 1;
  Awkward_step(&a);
  a.rst = 0;
  Awkward_run(&a, 7);
  a.clk = 1;
  Awkward_eval(&a);
  b = a;
  Awkward_step(&b);
  printf("counts %d %d\n", a.count, b.count);

  a.talk = 1;
  Awkward_step(&a);
  a.hdlc.on_print = a.hdlc.on_failure = hear;
  a.hdlc.context = name;
  Awkward_step(&a);
  printf("pin %d %d\n", a.line, a.line_enable);

  a.talk = 0;
  a.pair_hi = 200;
  failed = Awkward_run(&a, 50);
  a.pair_hi = 0;
  failed += Awkward_step(&a);
  printf("failures %d, count %d\n", failed, a.count);

  /* A field that is too big keeps its low bits. */
  a.int_ = 17;
  Awkward_eval(&a);
  return a.int_ == -15 && a.doubled == -30 ? 0 : 1;
}
