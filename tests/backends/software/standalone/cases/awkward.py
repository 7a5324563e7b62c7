import copy

from Awkward import Awkward, Failure

a = Awkward()
print("power-on", a.echo, a.count)
a.int, a.class__1, a.class_, a.step_, a.p__proto__ = -16, 0xABC, True, -(2**39), -(2**69)
a.pair_hi_1, a.pair_hi, a.gain, a.mode = 9, 65, -19, 3
a.eval()
print(f"values {a.doubled} {a.echo:x} {a.lower} {a.mixed:x}")
print(f"wide {a.negated:x}")

a.rst = 1
a.step()
a.rst = 0
a.step(7)
a.clk = 1
a.eval()
b = copy.deepcopy(a)
b.step()
print("counts", a.count, b.count)

a.talk = 1
a.step()
a.on_print = lambda line: print("heard", line)
a.step()
print("pin", a.line, a.line_enable)

a.talk, a.pair_hi, failures = 0, 200, 0
try:
    a.step(50)
except Failure as failure:
    print("heard", failure)
    failures += 1
a.pair_hi = 0
a.step()
print(f"failures {failures}, count {a.count}")

for name, value, kind in [
    ("int", 16, ValueError),
    ("int", -17, ValueError),
    ("pair_hi", -1, ValueError),
    ("p__proto__", 2**69, ValueError),
    ("gain", 1.5, TypeError),
    ("count", 0, AttributeError),
    ("step", 0, AttributeError),
    ("misspelt", 0, AttributeError),
]:
    try:
        setattr(a, name, value)
    except kind:
        continue
    raise AssertionError(f"{name} took {value}")
