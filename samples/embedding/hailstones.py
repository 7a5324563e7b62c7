# hdlc --software --python hailstones.hdl && python3 hailstones.py
from out.Hailstones import Hailstones

program = Hailstones()
if program.resume() == "waiting":
    print("it waits for a number")

for first in (5, 6):
    program.first = first
    program.start()
    values = [first]
    while program.resume() == "paused":
        values.append(program.value)
    print(*values, "in", program.cycles(), "cycles")
