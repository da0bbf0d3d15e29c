"""Theorem 5 and Corollary 8: adding a constant, with one dirty ancilla.

The carry out of the low half is a comparison, and it increments the high half. After that each
half adds its own part of the constant (Häner, Roetteler and Svore 2017).

The depth is log² n only if the two halves run side by side, and then they cannot share one dirty
qubit. So at the top, and only there, they take turns, and each lends the other all its wires.
"""

from collections.abc import Callable
from functools import cache

from attrs import frozen

from circuits.constructions.builder import Builder
from circuits.constructions.comparator_const import (
    constant_comparator,
    control_register,
    xor_constant,
)
from circuits.constructions.fanout import fan_out
from circuits.constructions.increment import increment
from circuits.constructions.registry import construction
from circuits.constructions.wrappers import with_constants
from circuits.contract import Role
from circuits.model import Block


@frozen
class Parts:
    """What constant adders are made of: functions like `inc` and `cmp-const`, with their
    registers and their one dirty ancilla."""

    increment: Callable[[int, int], Block] = increment
    comparator: Callable[..., Block] = constant_comparator
    borrowing_increment: Callable[[int, int], Block] | None = None
    borrowing_comparator: Callable[[int], Block] | None = None
    """For the carry, where each half can borrow the other."""
    pooled_step: Callable[[int], Block] | None = None
    """In place of `carry_step` below the top level, where it may borrow n / 2 wires."""


PAPER = Parts()

_WIDE = 256
"""Adding in steps runs several carry chains that share no cut point with the spec's one. Past this
width SAT takes seconds over that, and integer arithmetic does not."""


@construction(
    "add-const", "paper", summary="x += c", source="Vandaele 2026, Theorem 5, Corollary 8"
)
def constant_adder(
    n: int, controls: int = 0, const: int | None = None, *, parts: Parts = PAPER
) -> Block:
    block = _controlled(n, controls, parts) if controls else _adder(n, 1, parts)
    return with_constants(block, "x += {c}", c=const)


@cache
def _controlled(n: int, controls: int, parts: Parts) -> Block:
    """Add half the constant, and take it off again. Between two complements, that adds it."""
    b = Builder(f"add-const({n}, controls={controls})")
    ctrl = control_register(b, controls)
    x, g = b.register("x", n), b.register("g", 1, Role.DIRTY)
    b.register("c", n, Role.CLASSICAL)
    if n > 1:
        for run in (b.call, b.uncall):
            run(_adder(n, 1, parts), x=x, g=g, c="c >> 1")
            fan_out(b, ctrl, x)
    b.call_if("c[0]", parts.increment(n, controls), c=ctrl, x=x, g=g)
    return b.build("x += c", integers=n > _WIDE)


def _halves(n: int) -> tuple[int, int]:
    return (n + 1) // 2, n // 2


@cache
def _pool(n: int, parts: Parts) -> int:
    """The dirty wires with which all steps of one level run side by side. At most n / 2."""
    if n <= 2:
        return 0
    return n // 2 if parts.pooled_step else max(1, sum(_pool(half, parts) for half in _halves(n)))


@cache
def _adder(n: int, dirty: int, parts: Parts) -> Block:
    """Figure 11, with one dirty wire or with its whole pool."""
    b = Builder(f"add-const({n}, dirty={dirty})")
    x, g = b.register("x", n), b.register("g", dirty, Role.DIRTY)
    c = b.register("c", n, Role.CLASSICAL)
    if n <= 2:
        if n == 2:
            b.ccx(c[0], x[0], x[1])
        xor_constant(b, c, x)
        return b.build("x += c")
    half, rest = _halves(n)
    low, high = x[:half], x[half:]
    pooled, needs = dirty >= _pool(n, parts), (_pool(half, parts), _pool(rest, parts))
    step = parts.pooled_step(n) if pooled and parts.pooled_step else carry_step(n, parts)
    b.call(step, low=low, high=high, g=g, c="c")
    pools = (g, g[needs[0] :]) if pooled else (high, low)
    b.call(_adder(half, needs[0], parts), x=low, g=pools[0], c="c")
    b.call(_adder(rest, needs[1], parts), x=high, g=pools[1], c=f"c >> {half}")
    return b.build("x += c", integers=n > _WIDE)


@cache
def carry_step(n: int, parts: Parts) -> Block:
    """Add to the high half the carry that the constant will cause in the low half."""
    b = Builder(f"carry step({n})")
    half, rest = _halves(n)
    low, high, g = b.register("low", half), b.register("high", rest), b.register("g", 1, Role.DIRTY)
    b.register("c", half, Role.CLASSICAL)
    carries = (parts.borrowing_comparator or parts.comparator)(half)
    if rest == 1:
        b.call(carries, a=low, z=high, g=g, c="~c")
    else:
        step = (parts.borrowing_increment or parts.increment)(rest, 1)
        b.call(step, c=g, x=high, g=low)
        fan_out(b, g, high)
        b.call(carries, a=low, z=g, g=high, c="~c")
        b.call(step, c=g, x=high, g=low)
        b.call(carries, a=low, z=g, g=high, c="~c")
        fan_out(b, g, high)
    carry = f"(~c)[:{half}] < low"
    return b.build(f"high += {carry}", splits=["g", carry])
