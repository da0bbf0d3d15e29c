"""Classical bits, and gates under conditions on them, for the readers that have both.

Qubits may still be declared after a bit, so bits are numbered from `FIRST_BIT` until the end. A
condition that is more than a conjunction is worked out in scratch bits, by gates on bits alone.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from itertools import zip_longest

from circuits.measurement import Reset
from circuits.model import MAX_WIRES, Gate
from circuits.programs.gates import place, wires_of
from circuits.programs.program import Instruction
from circuits.spec.machine import Wires

FIRST_BIT = MAX_WIRES

Key = tuple[str | int | None, int]
"""A bit's register and its index there. Only a register with a name is an output of the circuit."""

Test = Wires | None
"""Controls on bits that must all hold. None never holds."""

Word = Sequence[Test]
"""A number that is not negative, lowest bit first."""

_AS_THEY_ARE = range(1 << 62)
OPERATORS = ("&", "|", "^", "&&", "||", "==", "!=", "<", "<=", ">", ">=")


def constant(number: int) -> Word:
    return [() if number >> place & 1 else None for place in range(number.bit_length())]


class Feedback:
    def __init__(self, body: list[Instruction]) -> None:
        self.body = body
        self.wires: dict[Key, int] = {}
        self.start = 0
        """No instruction before this one has a bit."""

    def bit(self, key: Key | None = None) -> int:
        """With no key, a new one."""
        if not self.wires:
            self.start = len(self.body)
        return self.wires.setdefault(key or (None, len(self.wires)), FIRST_BIT + len(self.wires))

    def word(self, keys: Iterable[Key]) -> Word:
        return [(self.bit(key),) for key in keys]

    @contextmanager
    def when(self, test: Test) -> Iterator[None]:
        """Put what is added meanwhile under a test, which is read once, before any of it."""
        start = len(self.body)
        yield
        inner = self.body[start:]
        del self.body[start:]
        self.start = min(self.start, start)
        if test is not None:
            read = {max(control, ~control) for control in test}
            if any(not read.isdisjoint(wires_of(op)) for op in inner):
                test = self.kept(test)
            self.body += place(inner, _AS_THEY_ARE, test)

    def kept(self, *tests: Test) -> Wires:
        """The XOR of the tests as it is now, whatever is written later."""
        bit = self.bit()
        self.body += (Gate(bit, test) for test in tests if test is not None)
        return (bit,)

    def store(self, bits: Sequence[int], value: Word) -> None:
        if len(bits) == 1 and list(value) == [(~bits[0],)]:
            self.body.append(Gate(bits[0]))
            return
        kept = [test and self.kept(test) for test in value[: len(bits)]]
        for bit, test in zip_longest(bits, kept):
            self.body += [Reset(bit)] if test is None else [Reset(bit), Gate(bit, test)]

    def opposite(self, test: Test) -> Test:
        if not test:
            return () if test is None else None
        return (~(test if len(test) == 1 else self.kept(test))[0],)

    def nonzero(self, word: Word) -> Test:
        return self.opposite(_all(map(self.opposite, word)))

    def apply(self, operator: str, a: Word, b: Word) -> Word:
        """One of `OPERATORS`."""
        pairs, opposite = list(zip_longest(a, b)), self.opposite
        match operator:
            case "&&" | "||":
                return self.apply(operator[0], [self.nonzero(a)], [self.nonzero(b)])
            case "&":
                return [_all(pair) for pair in pairs]
            case "|":
                return [self.nonzero(pair) for pair in pairs]
            case "^":
                return [self._xor(x, y) for x, y in pairs]
            case "==":
                return [_all(opposite(self._xor(x, y)) for x, y in pairs)]
            case "<":
                return [reduce(self._less, pairs, None)]
            case ">":
                return self.apply("<", b, a)
        return [opposite(*self.apply({"!=": "==", ">=": "<", "<=": ">"}[operator], a, b))]

    def _xor(self, a: Test, b: Test) -> Test:
        if a and b:
            return self.kept(a, b)
        known, other = (b, a) if a else (a, b)
        return other if known is None else self.opposite(other)

    def _less(self, below: Test, pair: tuple[Test, Test]) -> Test:
        differ = self._xor(*pair)
        return self._xor(_all((differ, pair[1])), _all((self.opposite(differ), below)))


def _all(tests: Iterable[Test]) -> Test:
    controls: dict[int, None] = {}
    for test in tests:
        if test is None or any(~control in controls for control in test):
            return None
        controls |= dict.fromkeys(test)
    return tuple(controls)
