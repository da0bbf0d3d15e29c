"""Gidney's constant adder, in 4n Toffolis and three clean ancillae.

A ripple needs only two carries at a time if each is *vented*, measured in the X basis, as soon as
the next is known. That leaves the sign of the carry wherever the result was 1. Such a sign can be
taken away later on a dirty wire: Z, XOR the carry in, Z again. The carries can be found again from
the sum, since adding the constant to the sum's complement makes the same ones.

Each half of the register borrows the other. The third ancilla holds the carry between them.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache

from circuits.constructions.builder import Builder
from circuits.constructions.comparator_const import control_register
from circuits.constructions.mcx import flip
from circuits.constructions.registry import construction
from circuits.constructions.wrappers import with_constants
from circuits.contract import Role
from circuits.model import Block
from circuits.spec.machine import Wires

Digit = tuple[int, Wires]
"""A qubit, and the controls whose AND is the bit to add to it."""


@construction(
    "add-const",
    "vented",
    summary="x += c, measuring 3 clean ancillae",
    source="Gidney 2025",
)
def vented_constant_adder(n: int, controls: int = 0, const: int | None = None) -> Block:
    return with_constants(_adder(n, controls), "x += {c}", c=const)


@cache
def _adder(n: int, controls: int) -> Block:
    """A control only gates the constant's bits. Several are ANDed into a fourth ancilla."""
    b = Builder(f"add-const({n}, controls={controls}, vented)")
    ctrl = control_register(b, controls)
    x, w = b.register("x", n), b.register("w", 3 + (controls > 1), Role.CLEAN)
    c = b.register("c", n, Role.CLASSICAL)
    with b.record() as detect:
        if controls > 1:
            flip(b, ctrl, w[3], x)
    digits = [(qubit, (bit, *(w[3:] or ctrl))) for qubit, bit in zip(x, c, strict=True)]
    half, middle = n // 2, w[2]
    low, high = digits[:half], digits[half:]

    vented = _stream(b, low, None, w[:2], carry_out=middle)
    spied = _stream(b, high, middle if low else None, w[:2], spies=x[:half])
    with _signs_on(b, spied, x):
        _xor_carries(b, high, middle, x[: len(spied)])
    if low:
        vented.append(b.measure(middle, "x"))
        with _signs_on(b, vented, x[half:]):
            _xor_carries(b, low, None, x[half:][:half])
        _xor_carries(b, low, None, x[half:][:half])
    b.undo(detect)
    return b.build("x += c")


def _stream(
    b: Builder,
    digits: Sequence[Digit],
    carry: int | None,
    spare: Wires,
    carry_out: int | None = None,
    spies: Wires = (),
) -> list[int]:
    """Add, and vent each inner carry after XORing it onto its spy. Returns the results."""
    results = []
    for i, (qubit, addend) in enumerate(digits):
        following = spare[i % 2] if i + 1 < len(digits) else carry_out
        b.mcx(addend, qubit)
        if following is not None:
            _xor_majority(b, (qubit, addend), carry, following)
        if carry is not None:
            b.cx(carry, qubit)
            if i and spies:
                b.cx(carry, spies[i - 1])
            if i:
                results.append(b.measure(carry, "x"))
        carry = following
    return results


def _xor_majority(b: Builder, digit: Digit, carry: int | None, target: int) -> None:
    """The qubit holds x ^ d, and the majority of x, d and a carry k is (x ^ d)(k ^ d) ^ d."""
    qubit, addend = digit
    if carry is None:
        b.mcx((*addend, qubit), target)
    else:
        b.mcx(addend, carry)
        b.ccx(qubit, carry, target)
        b.mcx(addend, carry)
    b.mcx(addend, target)


def _xor_carries(b: Builder, digits: Sequence[Digit], carry: int | None, dirty: Wires) -> None:
    """XOR onto each dirty wire the carry that left its digit. The digits hold the sum."""
    digits = digits[: len(dirty)]
    with b.record() as prepare:
        for qubit, addend in digits:
            b.x(qubit)
            b.mcx(addend, qubit)
    for i in reversed(range(1, len(dirty))):
        b.ccx(digits[i][0], dirty[i - 1], dirty[i])
    for digit, below, target in zip(digits, (carry, *dirty), dirty, strict=False):
        _xor_majority(b, digit, below, target)
    b.undo(prepare)


@contextmanager
def _signs_on(b: Builder, results: Sequence[int], dirty: Wires) -> Iterator[None]:
    """Where a result is 1, add the sign of whatever the `with` body XORs onto its dirty wire."""
    with b.record() as signs:
        for result, wire in zip(results, dirty, strict=False):
            b.z(result, wire)
    yield
    b.extend(signs)
