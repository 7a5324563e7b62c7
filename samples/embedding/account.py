# hdlc --python account.hdl && python3 account.py
from out.Account import Account, Failure

account = Account(on_print=lambda line: print("the design says:", line))

account.rst = 1
account.step()
account.rst = 0

account.amount = 100
account.step(3)

account.amount = -350
try:
    while True:
        account.step()
        print(f"balance {account.balance}, overdrawn {account.overdrawn}")
except Failure as failure:
    print("the design says:", failure)
