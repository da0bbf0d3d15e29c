"""Theorem 2 and Corollary 5: comparing two registers, with no ancilla.

`a < b` exactly when adding b to the complement of a carries out. Layers of CX gates turn the
two registers into the chain of that carry, and V₂ reads its end.
"""

from collections.abc import Callable
from functools import cache

from circuits.constructions.builder import Builder
from circuits.constructions.ladder import ladder
from circuits.constructions.mcx import flip
from circuits.constructions.registry import construction
from circuits.constructions.v_gate import controlled_v, v_gate
from circuits.contract import Role
from circuits.errors import InputError
from circuits.model import Block


def as_less(relation: str) -> tuple[bool, bool]:
    """To write a relation with `<`: whether its operands swap, and whether it is negated."""
    return relation in (">", "<="), relation in ("<=", ">=")


def _paper_v(n: int, controls: int) -> Block:
    return controlled_v(n, controls) if controls else v_gate(n)


@construction("cmp", "paper", summary="z ^= a < b", source="Vandaele 2026, Theorem 2, Corollary 5")
@cache
def comparator(
    n: int, controls: int = 0, relation: str = "<", *, v: Callable[[int, int], Block] = _paper_v
) -> Block:
    """Figure 5, with its X layers on the operand that is to be the smaller."""
    if controls and n == 1:
        raise InputError(
            "cmp: with controls, n must be at least 2, but got 1: that gate is an odd "
            "permutation, which X, CX and CCX cannot build without an ancilla"
        )
    b = Builder(f"cmp({n}, controls={controls}, {relation})")
    c = b.register("c", controls, Role.CONTROL) if controls else ()
    operands = b.register("a", n), b.register("b", n)
    (z,) = b.register("z")
    swapped, negated = as_less(relation)
    small, large = operands[::-1] if swapped else operands
    if negated:
        flip(b, c, z, large)
    with b.flipped(small):
        if n > 1:
            flip(b, (*c, small[-1]), z, large)
        with b.record() as chain:
            for source, target in zip(small[1:], large[1:], strict=True):
                b.cx(source, target)
            if n > 2:
                b.call(ladder(n - 2, 1), x=small[1:])
        if controls:
            b.call(v(n, controls), c=c, g=small, p=large, z=z)
        else:
            b.call(v(n, 0), g=small, p=large, z=z)
        b.undo(chain)
    return b.build(f"z ^= a {relation} b")
