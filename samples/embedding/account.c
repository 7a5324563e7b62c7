/* hdlc --c account.hdl && cc -Iout account.c out/Account.c -o account && ./account */
#include <stdio.h>
#include "Account.h"

static void show(void *context, const char *text, size_t length) {
  fprintf((FILE *)context, "the design says: %.*s\n", (int)length, text);
}

int main(void) {
  Account account;
  Account_init(&account);
  account.hdlc.on_print = account.hdlc.on_failure = show;
  account.hdlc.context = stdout;

  account.rst = 1;
  Account_step(&account);
  account.rst = 0;

  account.amount = 100;
  Account_run(&account, 3);

  account.amount = -350;
  while (Account_step(&account) == 0) printf("balance %ld, overdrawn %d\n", (long)account.balance, account.overdrawn);
  return 0;
}
