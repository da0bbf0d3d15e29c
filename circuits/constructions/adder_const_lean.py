"""The constant adder of Theorem 5, with the cheapest carry step for each width.

Below the top level, every step can borrow as many wires as it increments. Then the carry needs no
dirty qubit to toggle and no incrementer: subtract the borrowed number and add it back, with both
registers complemented in between if there is a carry. That ripples, so wide steps do without it.
"""

from functools import cache

from circuits.constructions.adder import adder
from circuits.constructions.adder_const import Parts, carry_step, constant_adder
from circuits.constructions.baselines import (
    controlled_borrowing_increment,
    linear_constant_comparator,
)
from circuits.constructions.builder import Builder
from circuits.constructions.comparator_const_lean import lean_constant_comparator
from circuits.constructions.fanout import spreading
from circuits.constructions.increment_lean import lean_increment
from circuits.constructions.registry import construction
from circuits.contract import Role
from circuits.model import Block

RIPPLE_STEP = 256
RIPPLE_COMPARATOR = range(4, 33)
RIPPLE_INCREMENT = range(12, 33)
"""The widths at which a ripple has fewer Toffolis and is about as shallow."""


@construction("add-const", "lean", summary="x += c", source="after Vandaele 2026, Theorem 5")
def lean_constant_adder(n: int, controls: int = 0, const: int | None = None) -> Block:
    return constant_adder(n, controls, const, parts=LEAN)


def _comparator(n: int) -> Block:
    return (linear_constant_comparator if n in RIPPLE_COMPARATOR else lean_constant_comparator)(n)


def _increment(n: int, controls: int) -> Block:
    return (controlled_borrowing_increment if n in RIPPLE_INCREMENT else lean_increment)(
        n, controls
    )


@cache
def _pooled_step(n: int) -> Block:
    half, rest = (n + 1) // 2, n // 2
    if rest <= 2 or n > RIPPLE_STEP:
        return carry_step(n, LEAN)
    b = Builder(f"carry step({n}, pooled)")
    low, high = b.register("low", half), b.register("high", rest)
    g = b.register("g", rest - 1, Role.DIRTY)
    b.register("c", half, Role.CLASSICAL)
    # The borrowed number and its complement sum to 2**(rest - 1) - 1, so the top bit flips once.
    for run, flipped in ((b.uncall, high), (b.call, high[:-1])):
        run(adder(rest - 1), a=g, b=high[:-1], z=high[-1])
        b.call(_complement(half, len(flipped), len(g)), low=low, x=flipped, y=g, c="c")
    return b.build(f"high += {_carry(half)}", splits=[_carry(half)], integers=rest > 24)


def _carry(n: int) -> str:
    return f"(~c)[:{n}] < low"


@cache
def _complement(n: int, first: int, second: int) -> Block:
    """Complement two registers if adding the constant to `low` would carry."""
    b = Builder(f"complement on carry({n}, {first}, {second})")
    low, x, y = b.register("low", n), b.register("x", first), b.register("y", second)
    b.register("c", n, Role.CLASSICAL)
    with spreading(b, x + y):
        b.call(_comparator(n), a=low, z=x[0], g=x[1:] + y, c="~c")
    return b.build(
        f"x = 2**{first} - 1 - x if {_carry(n)} else x\n"
        f"y = 2**{second} - 1 - y if {_carry(n)} else y",
        splits=[_carry(n)],
    )


LEAN = Parts(lean_increment, lean_constant_comparator, _increment, _comparator, _pooled_step)
