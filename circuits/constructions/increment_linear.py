"""Baselines: Gidney's incrementers of linear depth ("Constructing Large Increment Gates", 2015).

Subtracting a borrowed number and then its complement adds 1. With only one dirty qubit, each half
of the register borrows the other.
"""

from functools import cache

from circuits.constructions.adder import adder
from circuits.constructions.builder import Builder
from circuits.constructions.fanout import fan_out
from circuits.constructions.increment import add_controls, backwards, cascade
from circuits.constructions.registry import construction
from circuits.constructions.v_gate import ripple
from circuits.contract import Role
from circuits.model import Block

CASCADE = 5
"""Up to this width, one multi-controlled X for each bit is cheaper."""


@construction("inc", "linear", summary="x += 1", source="Gidney 2015")
def linear_increment(n: int, controls: int = 0) -> Block:
    return add_controls(_increment, n, controls)


@construction("dec", "linear", summary="x -= 1", source="Gidney 2015")
def linear_decrement(n: int, controls: int = 0) -> Block:
    return backwards(linear_increment(n, controls))


@construction(
    "inc",
    "clean",
    summary="x += 1, with n - 2 clean ancillae and one more for each control",
    source="Gidney 2015; Vandaele 2026, Figure 8",
)
@cache
def clean_increment(n: int, controls: int = 0) -> Block:
    """The controls count as the lowest bits, but are never flipped."""
    b = Builder(f"inc({n}, controls={controls}, clean)")
    c = b.register("c", controls, Role.CONTROL) if controls else ()
    x = b.register("x", n)
    bits = c + x
    carries = bits[:1] + b.register("w", max(len(bits) - 2, 0), Role.CLEAN)
    with b.record() as compute:
        ripple(b, carries, bits[1:])
    flipped = list(zip(carries, bits[1:], strict=False))[max(controls - 1, 0) :]
    for carry, bit in flipped:
        b.cx(carry, bit)
    with b.flipped([bit for _, bit in flipped[:-1]]):
        b.undo(compute)
    if not controls:
        b.x(x[0])
    return b.build("x += 1")


@cache
def _increment(n: int) -> Block:
    if n <= CASCADE:
        return cascade(n)
    b = Builder(f"inc({n}, linear)")
    x = b.register("x", n)
    g = b.register("g", 1, Role.DIRTY)
    half = (n + 1) // 2
    low, high = x[:half], g + x[half:]
    for run in (b.call, b.uncall):  # this adds 2 if the low half is all ones, and otherwise 0
        run(borrowing_increment(len(high)), x=high, g=low)
        fan_out(b, low, high)
    b.call(borrowing_increment(half), x=low, g=high)
    return b.build("x += 1", splits=[f"x[:{half}] == 2**{half} - 1", "g"])


@cache
def borrowing_increment(n: int) -> Block:
    """With n - 1 dirty qubits, or with one for a few bits."""
    if n <= CASCADE:
        return cascade(n)
    b = Builder(f"borrowing increment({n})")
    x = b.register("x", n)
    g = b.register("g", n - 1, Role.DIRTY)
    for _ in range(2):
        b.uncall(adder(n - 1), a=g, b=x[:-1], z=x[-1])
        b.call(_complement(n - 1), x=g)
    b.x(x[-1])  # the two numbers sum to 2**(n - 1) - 1
    # No carry of one subtraction equals one of the other, so on bits this proof is not local.
    return b.build("x += 1", integers=n > 24)


@cache
def _complement(n: int) -> Block:
    b = Builder(f"complement({n})")
    b.x(*b.register("x", n))
    return b.build(f"x = 2**{n} - 1 - x")
