"""Lemma 2: a layer of equal gates that share their controls, in logarithmic depth.

A layer of X gates is one X inside a doubling tree of CX gates. For wider gates, each is run
twice under a borrowed qubit of its own, and the shared controls toggle all of those in between.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache

from circuits.constructions.builder import Builder
from circuits.constructions.mcx import flip
from circuits.constructions.registry import construction
from circuits.contract import Role
from circuits.model import Block


def fan_out(
    b: Builder, controls: Sequence[int], targets: Sequence[int], spare: Sequence[int] = ()
) -> None:
    """Flip every target when all controls are 1. Only a lone target can need a spare wire."""
    if not controls:
        b.x(*targets)
    elif len(targets) == 1:
        flip(b, controls, targets[0], spare)
    elif targets:
        b.call(fanout(len(targets), 1, len(controls)), c=controls, t=targets)


@contextmanager
def spreading(b: Builder, wires: Sequence[int]) -> Iterator[None]:
    """If the `with` body flips the first wire, all are flipped."""
    with b.record() as gather:
        for i in reversed(range(1, len(wires))):  # each wire's parent has its top bit cleared
            b.cx(wires[i - (1 << i.bit_length() - 1)], wires[i])
    yield
    b.undo(gather)


@construction(
    "fanout",
    "paper",
    summary="t[i] ^= c (order 1), t[i] ^= c & x[i] (order 2)",
    source="Vandaele 2026, Lemmas 2 and 5",
)
@cache
def fanout(n: int, order: int = 1, controls: int = 1) -> Block:
    """Gate i flips `t[i]` under the shared controls and its own, which are `x[i::n]`."""
    b = Builder(f"fanout({n}, order={order}, controls={controls})")
    c = b.register("c", controls, Role.CONTROL)
    t = b.register("t", n)
    x = b.register("x", n * (order - 1)) if order > 1 else ()
    lone = n == 1 and controls + len(x) > 2
    g = b.register("g", 1, Role.DIRTY) if lone else ()
    if n == 1:
        flip(b, c + x, t[0], g)
    elif order == 1:
        with spreading(b, t):
            flip(b, c, t[0], t[1:])
    else:
        gates = [(*x[i::n], t[i]) for i in range(n)]
        first, second = gates[: n // 2], gates[n // 2 :]
        _borrowing(b, c, first, second)
        _borrowing(b, c, second, first)
    if order <= 2:
        return b.build("t ^= x" if x else f"t ^= 2**{n} - 1")
    if order == 3:
        return b.build(f"t ^= x[:{n}] & x[{n}:]")
    return b.build(f"for i in range({n}): t[i] ^= x[i::{n}] == 2**{order - 1} - 1")


def _borrowing(
    b: Builder, c: Sequence[int], gates: Sequence[Sequence[int]], idle: Sequence[Sequence[int]]
) -> None:
    """Run gates, each given as its controls and then its target, under the controls `c`."""
    borrowed = [wire for gate in idle for wire in gate]
    if len(gates) == 1 or not c:
        for i, (*own, target) in enumerate(gates):
            flip(b, (*c, *own), target, borrowed[i : i + 1])
        return
    toggles, spare = borrowed[: len(gates)], [*borrowed[len(gates) :], *c]
    for _ in range(2):
        fan_out(b, c, toggles)
        for i, (*own, target) in enumerate(gates):
            flip(b, (toggles[i], *own), target, spare[i : i + 1])
