"""Lemmas 7 and 8: the incrementer as a controlled promise gate.

With a zero wire for each carry, a ladder finds all carries at once (Figure 9). Lemma 7 runs that
on one half of the register at a time, so that n - 1 promise qubits suffice. Lemma 8 keeps one
carry for each of √n groups of bits. A group is only incremented when the group below it is all
ones, so that one can serve as its promise register.
"""

from collections.abc import Sequence
from functools import cache
from math import isqrt

from circuits.constructions.builder import Builder
from circuits.constructions.controls import controlled_layer
from circuits.constructions.fanout import fan_out
from circuits.constructions.ladder import exact_ladder, ladder, ladder_ancillae, weave
from circuits.constructions.mcx import flip
from circuits.constructions.registry import construction
from circuits.contract import Role
from circuits.model import Block, Gate


def ceil_sqrt(n: int) -> int:
    return isqrt(n - 1) + 1


@cache
def carry_increment(n: int, controls: int, role: Role = Role.STRONG_PROMISE) -> Block:
    """Figure 9, or Figure 8 without controls: n - 2 carries, and the ancillae of their ladder."""
    b = Builder(f"carry increment({n}, controls={controls})")
    c = b.register("c", controls, Role.CONTROL)
    x = b.register("x", n)
    rungs = max(n - 2, 0)
    p = b.register("p", rungs + ladder_ancillae(rungs), role)
    carries, work = (x[0], *p[:rungs]), p[rungs:]
    with b.record() as compute:
        if rungs:
            wires = weave(carries, [(bit,) for bit in x[1:-1]])
            b.uncall(exact_ladder(rungs), x=wires, p=work)
    controlled_layer(
        b, c, [Gate(bit, (carry,)) for carry, bit in zip(carries, x[1:], strict=False)]
    )
    # A bit with a carry into it has flipped. Flipped back, it shows the ladder what it saw before.
    fan_out(b, c, x[1:-1])
    b.undo(compute)
    fan_out(b, c, x[:-1] or x)
    return b.build("x += 1")


@construction(
    "promise-inc",
    "linear",
    summary="x += 1, as a controlled strong promise gate with n - 1 promise qubits",
    source="Vandaele 2026, Lemma 7",
    default=True,
)
@cache
def linear_promise_increment(n: int, controls: int = 1) -> Block:
    b = Builder(f"promise-inc({n}, controls={controls}, linear)")
    c = b.register("c", controls, Role.CONTROL)
    x = b.register("x", n)
    p = b.register("p", n - 1 or int(controls > 2), Role.STRONG_PROMISE)
    low, high = x[: (n + 1) // 2], x[(n + 1) // 2 :]
    for condition, half in ((c + low, high), (c, low)):
        if len(half) == 1:
            flip(b, condition, half[0], p)
        elif half and len(condition) <= 1:
            b.call(carry_increment(len(half), len(condition)), c=condition, x=half, p=p)
        elif half:
            toggle, gate = p[-1], carry_increment(len(half), 1)
            b.call(gate, c=toggle, x=half, p=p[:-1])
            fan_out(b, condition, (toggle, *half))
            b.uncall(gate, c=toggle, x=half, p=p[:-1])
            fan_out(b, condition, (toggle, *half))
    return b.build("x += 1")


@construction(
    "promise-inc",
    "sqrt-strong",
    summary="the sqrt variant under the paper's strong claim, which is false from n = 17",
    source="Vandaele 2026, Lemma 8 as printed",
)
def claimed_strong(n: int, controls: int = 1) -> Block:
    return sqrt_promise_increment(n, controls, role=Role.STRONG_PROMISE)


@construction(
    "promise-inc",
    "sqrt",
    summary="x += 1, as a controlled weak promise gate with 2⌈√n⌉ promise qubits",
    source="Vandaele 2026, Lemma 8",
)
@cache
def sqrt_promise_increment(
    n: int, controls: int = 1, *, role: Role = Role.PROMISE, promise: int = 0, drawn: bool = True
) -> Block:
    """Figure 10, with a promise register of at least `promise` wires.

    As drawn, an odd group borrows the next carry as its toggle. Otherwise it borrows the one
    before, as the even groups do. That costs the same, and is far quicker to prove.
    """
    b = Builder(f"promise-inc({n}, controls={controls}, sqrt)")
    size = ceil_sqrt(n)
    c = b.register("c", controls, Role.CONTROL)
    x = b.register("x", n)
    p = b.register("p", max(2 * size, promise), role)
    groups = [x[i : i + size] for i in range(0, n, size)]
    # carries[i] goes into group i. Group 0 always has one, which the others may borrow.
    work, carries = p[:size], p[size : size + len(groups)]
    with b.record() as compute:
        if len(groups) > 1:
            b.x(carries[0])
            b.uncall(ladder(len(groups) - 1, size + 1, role), x=weave(carries, groups[:-1]), p=work)

    def increments(first: int, toggles: Sequence[int]) -> list[int]:
        """Every second group, by toggle detection. Returns the wires still to be flipped back."""
        chosen = list(zip(range(first, len(groups), 2), toggles, strict=False))
        with b.record() as forward:
            for i, toggle in chosen:
                gate = linear_promise_increment(len(groups[i]), 2)
                b.call(gate, c=(toggle, carries[i]), x=groups[i], p=groups[i - 1])
        toggled = [wire for i, toggle in chosen for wire in (toggle, *groups[i])]
        fan_out(b, c, toggled)
        b.undo(forward)
        return toggled

    b.call(linear_promise_increment(len(groups[0]), controls), c=c, x=groups[0], p=work)
    # The odd groups are yet to be incremented, so they are all ones where they matter.
    with b.flipped([wire for group in groups[1:-1:2] for wire in group]):
        toggled = increments(2, carries[1::2])
    fan_out(b, c, toggled)
    toggled = increments(1, (*carries[2::2], carries[0]) if drawn else carries[::2])
    # A group that was all ones is now all zeros. Flipped, it takes its carry away again.
    lower = [wire for group in groups[:-1] for wire in group]
    fan_out(b, c, sorted({*toggled} ^ {*lower}), work)
    b.undo(compute)
    fan_out(b, c, lower)
    return b.build("x += 1")
