"""The reading of a spec on one input, with Python integers."""

import ast
from collections.abc import Iterable, Mapping
from typing import Never

from circuits.spec.machine import Machine, Wires


def to_number(bits: Iterable[int]) -> int:
    """The number with these bits, lowest first."""
    return int("".join("01"[bit] for bit in bits)[::-1] or "0", 2)


def to_bits(number: int, width: int) -> list[int]:
    """The lowest bits of a number in two's complement, lowest first."""
    digits = bin(number & ((1 << width) - 1) | 1 << width)[:2:-1]
    return list(map(int, digits))


class Concrete(Machine[Never]):
    """`bits` holds a 0 or 1 for each wire, and statements change it in place."""

    def __init__(self, registers: Mapping[str, Wires], bits: list[int]) -> None:
        super().__init__(registers)
        self.bits = bits

    def read(self, wires: Wires) -> int:
        return to_number(self.bits[wire] for wire in wires)

    def write(self, wires: Wires, value: int) -> None:
        for wire, bit in zip(wires, to_bits(value, len(wires)), strict=True):
            self.bits[wire] = bit

    def combine(self, op: type[ast.AST], a: int, b: int) -> Never:
        raise AssertionError("every value is known")

    def select(self, test: Never, yes: int, no: int) -> Never:
        raise AssertionError("every value is known")

    def width(self, value: Never) -> Never:
        raise AssertionError("every value is known")
