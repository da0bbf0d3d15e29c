"""Baselines: the adders and comparators of linear depth that the paper sets out to beat."""

from collections.abc import Sequence
from functools import cache

from circuits.constructions.adder_const import Parts, constant_adder
from circuits.constructions.builder import Builder
from circuits.constructions.comparator import as_less, comparator
from circuits.constructions.comparator_const import (
    chain_spec,
    constant_comparator,
    control_register,
    xor_constant,
)
from circuits.constructions.increment import add_controls
from circuits.constructions.increment_linear import borrowing_increment, linear_increment
from circuits.constructions.mcx import flip, mcx
from circuits.constructions.registry import construction
from circuits.constructions.v_gate import ripple_v
from circuits.contract import Role
from circuits.model import Block

_CUCCARO = "Cuccaro, Draper, Kutin and Moulton 2004"
_HAENER = "Häner, Roetteler and Svore 2017"


@construction("cmp", "ripple", summary="z ^= a < b", source="Vandaele 2026, Figure 5, repaired")
def ripple_comparator(n: int, controls: int = 0, relation: str = "<") -> Block:
    return comparator(n, controls, relation, v=ripple_v)


@construction("cmp", "cuccaro", summary="z ^= a < b, with one clean ancilla", source=_CUCCARO)
@cache
def cuccaro_comparator(n: int, controls: int = 0, relation: str = "<") -> Block:
    b = Builder(f"cmp({n}, controls={controls}, {relation}, cuccaro)")
    c = b.register("c", controls, Role.CONTROL) if controls else ()
    operands = b.register("a", n), b.register("b", n)
    (z,), w = b.register("z"), b.register("w", 1, Role.CLEAN)
    swapped, negated = as_less(relation)
    small, large = operands[::-1] if swapped else operands
    if negated:
        flip(b, c, z, w)
    with b.record() as compute:
        b.x(*small)
        _majorities(b, w + small, large)
    flip(b, (*c, small[-1]), z, w)
    b.undo(compute)
    return b.build(f"z ^= a {relation} b")


@construction(
    "add",
    "cuccaro",
    summary="z ^= (a + b) >> n; b += a, with one clean ancilla",
    source=_CUCCARO,
)
@cache
def cuccaro_adder(n: int, controls: int = 0) -> Block:
    """Several controls are ANDed into a second clean ancilla."""
    b = Builder(f"add({n}, controls={controls}, cuccaro)")
    c = b.register("c", controls, Role.CONTROL) if controls else ()
    x, y, (z,) = b.register("a", n), b.register("b", n), b.register("z")
    w = b.register("w", 1 + (controls > 1), Role.CLEAN)
    carries, on = w[:1] + x, w[1:] or c
    with b.record() as detect:
        if controls > 1:
            flip(b, c, on[0], [z])
    _majorities(b, carries, y)
    b.mcx((*on, x[-1]), z)
    for i in reversed(range(n)):
        b.ccx(carries[i], y[i], x[i])
        if on:
            b.ccx(on[0], carries[i], y[i])
        b.cx(x[i], carries[i])
        b.cx(x[i] if on else carries[i], y[i])
    b.undo(detect)
    return b.build(f"z ^= (a + b) >> {n}; b += a")


def _majorities(b: Builder, carries: Sequence[int], addend: Sequence[int]) -> None:
    """`carries` holds the carry in and then one operand, whose bits become the carries out."""
    for carry, bit, other in zip(carries, carries[1:], addend, strict=False):
        b.cx(bit, other)
        b.cx(bit, carry)
        b.ccx(carry, other, bit)


@construction(
    "cmp-const", "linear", summary="z ^= c < a, with n - 1 dirty ancillae", source=_HAENER
)
def linear_constant_comparator(
    n: int, controls: int = 0, const: int | None = None, relation: str = "<"
) -> Block:
    return constant_comparator(n, controls, const, relation, chain=_borrowing_chain)


@cache
def _borrowing_chain(n: int, controls: int) -> Block:
    """A ripple on borrowed carries, before and after the constant is XORed into them."""
    b = Builder(f"constant V({n}, controls={controls}, linear)")
    ctrl = control_register(b, controls)
    p, z, g = b.register("p", n), b.register("z"), b.register("g", max(n - 1, 1), Role.DIRTY)
    c = b.register("c", n, Role.CLASSICAL)
    if n == 1:
        b.call_if("c", mcx(controls + 1), c=ctrl + p, t=z, g=g)
        return b.build(chain_spec(n))
    for _ in range(2):
        if n == 2:
            flip(b, (*ctrl, g[0], p[1]), z[0], p)
        else:
            b.call(ripple_v(n - 1, controls), **({"c": ctrl} if ctrl else {}), g=g, p=p[1:], z=z)
        b.ccx(c[0], p[0], g[0])
        xor_constant(b, c[1:], g)
    return b.build(chain_spec(n))


def controlled_borrowing_increment(n: int, controls: int) -> Block:
    return add_controls(borrowing_increment, n, controls)


@construction("add-const", "linear", summary="x += c", source=_HAENER)
def linear_constant_adder(n: int, controls: int = 0, const: int | None = None) -> Block:
    parts = Parts(
        linear_increment,
        borrowing_increment=controlled_borrowing_increment,
        borrowing_comparator=linear_constant_comparator,
    )
    return constant_adder(n, controls, const, parts=parts)
