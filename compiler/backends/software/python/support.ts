export const PRELUDE = `from __future__ import annotations

import sys as _sys
from typing import Any, Callable, MutableSequence, Optional

_Words = MutableSequence[int]


class Failure(AssertionError):
    """A check in the design failed."""


def _load(m: _Words, address: int, width: int, signed: bool = False) -> int:
    value = int(m[address])
    for limb in range(1, (width + 31) >> 5):
        value |= m[address + limb] << 32 * limb
    return value - (1 << width) if signed and value >> width - 1 else value


def _store(m: _Words, address: int, width: int, value: int) -> None:
    value &= (1 << width) - 1
    for limb in range((width + 31) >> 5):
        m[address + limb] = value >> 32 * limb & 0xFFFFFFFF


def _integer(value: Any, what: str) -> int:
    if not hasattr(value, "__index__"):
        raise TypeError(f"{what} must be an integer, not {type(value).__name__}")
    return int(value.__index__())


def _count(cycles: int) -> int:
    cycles = _integer(cycles, "a count of cycles")
    if cycles < 0:
        raise ValueError("a count of cycles cannot be negative")
    return cycles


def _write_line(line: str) -> None:
    if line.isascii() or not hasattr(_sys.stdout, "buffer"):
        print(line)
    else:
        _sys.stdout.flush()
        _sys.stdout.buffer.write(line.encode("utf-8", "surrogateescape") + b"\\n")
        _sys.stdout.buffer.flush()


class _Host:
    __slots__ = ("_m", "_failure", "on_print")

    def __init__(self, on_print: Optional[Callable[[str], None]]) -> None:
        self._m = _memory()
        self._failure = ""
        self.on_print = on_print or _write_line

    def _print(self, line: str) -> None:
        self.on_print(line if line.isascii() else _joined(line))

    def _put(self, name: str, addresses: tuple[int, ...], width: int, signed: bool, value: int) -> None:
        value = _integer(value, name)
        if (value + (signed << width - 1)) >> width:
            kind = "signed" if signed else "unsigned"
            raise ValueError(f"{value:#x} does not fit in {name}, which has {width} {kind} bits")
        for address in addresses:
            _store(self._m, address, width, value)


def _joined(text: str) -> str:
    """Bytes that were printed one at a time may make a character together."""
    return text.encode("utf-8", "surrogateescape").decode("utf-8", "surrogateescape")


class _Output:
    def __init__(self, addresses: tuple[int, ...], width: int, signed: bool = False) -> None:
        self.addresses, self.width, self.signed = addresses, width, signed

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, host: Optional[_Host], owner: Optional[type] = None) -> int:
        if host is None:
            return self  # type: ignore[return-value]
        return _load(host._m, self.addresses[0], self.width, self.signed)

    def __set__(self, host: _Host, value: int) -> None:
        raise AttributeError(f"cannot set {self.name}: the design drives it")


class _Writable(_Output):
    def __set__(self, host: _Host, value: int) -> None:
        host._put(self.name, self.addresses, self.width, self.signed, value)`;

export const HELPERS = {
  _digits: `def _digits(value: int) -> str:
    """str() refuses a very long number."""
    if value.bit_length() < 2000:
        return str(value)
    count = value.bit_length() // 7
    high, low = divmod(value, 10**count)
    return _digits(high) + _digits(low).zfill(count)`,
  _decimal: `def _decimal(value: int, fraction: int = 0) -> str:
    if value < 0:
        return "-" + _decimal(-value, fraction)
    if fraction <= 0:
        return _digits(value << -fraction)
    digits = _digits(value * 5**fraction).zfill(fraction + 1)
    return f"{digits[:-fraction]}.{digits[-fraction:]}".rstrip("0").rstrip(".")`,
  _char: `def _char(byte: int) -> str:
    return chr(byte if byte < 128 else 0xDC00 + byte)`,
  _index: `def _index(index: int, depth: int) -> int:
    index = _integer(index, "an index")
    if not 0 <= index < depth:
        raise IndexError(f"{index} is not an index of a memory with {depth} words")
    return index`,
};
