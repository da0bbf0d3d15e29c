"""Theorem 4 and Corollary 7: the incrementer, in logarithmic depth with one dirty qubit.

The high bits change only when the 2⌈√n⌉ low bits are all ones, so those can be the promise
register of Lemma 8. That gate runs forwards and then backwards. Unless the low bits are all ones
the two cancel; if they are, a complement in between turns the -1 into a +1, and the dirty qubit
lets exactly one of the two act. The low bits are then incremented in the same way.
"""

from collections.abc import Callable
from functools import cache

from circuits.constructions.builder import Builder
from circuits.constructions.fanout import fan_out
from circuits.constructions.increment_promise import ceil_sqrt, sqrt_promise_increment
from circuits.constructions.mcx import flip
from circuits.constructions.registry import construction
from circuits.contract import Role
from circuits.model import Block


@construction("inc", "paper", summary="x += 1", source="Vandaele 2026, Theorem 4, Corollary 7")
def increment(n: int, controls: int = 0) -> Block:
    return add_controls(_increment, n, controls)


@construction("dec", "paper", summary="x -= 1", source="Vandaele 2026, Theorem 4, Corollary 7")
def decrement(n: int, controls: int = 0) -> Block:
    return backwards(increment(n, controls))


@cache
def _increment(n: int) -> Block:
    size = 2 * ceil_sqrt(n)
    if size >= n:
        return cascade(n)
    b = Builder(f"inc({n})")
    x = b.register("x", n)
    g = b.register("g", 1, Role.DIRTY)
    low, high = x[:size], x[size:]
    gate = sqrt_promise_increment(len(high), 1, promise=size, drawn=False)
    for run in (b.call, b.uncall):
        with b.flipped(low):
            run(gate, c=g, x=high, p=low)
        fan_out(b, low, g + high)
    b.call(_increment(size), x=low, g=g)
    return b.build("x += 1", splits=[f"x[:{size}] == 2**{size} - 1", "g"])


@cache
def cascade(n: int) -> Block:
    """One multi-controlled X for each bit, from the top down: the base case of the recursions."""
    b = Builder(f"inc({n})")
    x = b.register("x", n)
    g = b.register("g", 1, Role.DIRTY)
    for i in reversed(range(n)):
        flip(b, x[:i], x[i], g)
    return b.build("x += 1")


@cache
def add_controls(plain: Callable[[int], Block], n: int, controls: int) -> Block:
    """Corollary 7: count the controls as the lowest bits, then put them back."""
    if not controls:
        return plain(n)
    whole = plain(controls + n)
    b = Builder(whole.name.replace(f"({controls + n}", f"({n}, controls={controls}"))
    c = b.register("c", controls, Role.CONTROL)
    x = b.register("x", n)
    g = b.register("g", len(whole.views["g"]), Role.DIRTY)
    b.call(whole, x=c + x, g=g)
    b.uncall(plain(controls), x=c, g=g)
    return b.build("x += 1")


def backwards(incrementer: Block) -> Block:
    """The decrementer that is this incrementer in reverse."""
    b = Builder(incrementer.name.replace("inc", "dec", 1))
    wires = {r.name: b.register(r.name, len(r.wires), r.role) for r in incrementer.registers}
    b.uncall(incrementer, **wires)
    return b.build("x -= 1")
