// hdlc --js account.hdl && node account.mjs
import { Account, Failure } from './out/Account.mjs';

const account = new Account({ onPrint: (line) => console.log('the design says:', line) });

account.rst = 1;
account.step();
account.rst = 0;

account.amount = 100;
account.step(3);

account.amount = -350;
try {
  for (;;) {
    account.step();
    console.log(`balance ${account.balance}, overdrawn ${account.overdrawn}`);
  }
} catch (error) {
  if (!(error instanceof Failure)) throw error;
  console.log('the design says:', error.message);
}
