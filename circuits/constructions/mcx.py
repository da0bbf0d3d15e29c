"""Lemma 1: X under k controls, in logarithmic depth, with one dirty qubit.

An AND matters only while the controls before it are all 1. So wherever it matters, the wires
that earlier ANDs have read hold a known 1, and can store later ANDs. Each AND frees two wires and
takes one, which makes the room grow geometrically (Nie, Zi and Sun 2024; Khattar and Gidney 2024).
"""

from collections.abc import Sequence
from functools import cache

from circuits.constructions.builder import Builder
from circuits.constructions.registry import construction
from circuits.contract import Role
from circuits.errors import InputError
from circuits.model import Block


def flip(b: Builder, controls: Sequence[int], target: int, spare: Sequence[int] = ()) -> None:
    """Flip the target when all controls are 1. More than two need a spare wire to borrow."""
    if len(controls) <= 2:
        b.mcx(controls, target)
    elif spare:
        b.call(mcx(len(controls)), c=controls, t=target, g=spare)
    else:
        raise InputError(
            f"{b.name}: X under {len(controls)} controls is an odd permutation, "
            "so it needs one more wire than it acts on"
        )


@construction("mcx", "paper", summary="t ^= 1 under n controls", source="Vandaele 2026, Lemma 1")
@cache
def mcx(k: int) -> Block:
    b = Builder(f"mcx({k})")
    c = b.register("c", k, Role.CONTROL)
    (t,) = b.register("t")
    g = b.register("g", int(k > 2), Role.DIRTY)
    if k <= 2:
        b.mcx(c, t)
        return b.build("t ^= 1")
    for _ in range(2):  # unless the first two controls toggle g, the second pass undoes the first
        b.ccx(c[0], c[1], g[0])
        with b.record() as compute:
            rest = _narrow(b, c[2:], zeros=(~c[0], ~c[1]))
        flip(b, (*g, *rest), t, [wire for wire in c if wire not in rest])
        b.undo(compute)
    return b.build("t ^= 1")


def _narrow(b: Builder, wires: Sequence[int], zeros: Sequence[int]) -> list[int]:
    """At most two wires with the same AND as `wires`, given two zeros."""
    if len(wires) <= 3:
        return [conjoin(b, wires, zeros)]
    first, freed = _tree(b, wires[:3], zeros)
    return [first, conjoin(b, wires[3:], freed)]


def conjoin(b: Builder, wires: Sequence[int], zeros: Sequence[int]) -> int:
    """Compute the AND of `wires` and return the wire that has it. The caller must undo this.

    `zeros` are known to be 0, where `~w` stands for a wire that is known to be 1. It takes two,
    and three make the depth logarithmic. The result is in the last of them, if that is used.
    """
    parts: list[tuple[int, int]] = []
    while len(wires) > len(zeros) + 1:
        # The AND of this round with all later ones may only rely on the rounds before it.
        size, joint = len(zeros), zeros[-1]
        part, zeros = _tree(b, wires[:size], zeros)
        parts.append((part, joint))
        wires = wires[size:]
    result, _ = _tree(b, wires, zeros)
    for part, joint in reversed(parts):
        target = cleared(b, joint)
        b.ccx(part, result, target)
        result = target
    return result


def cleared(b: Builder, zero: int) -> int:
    """The wire of `w` or `~w`, flipped if need be so that it is 0 where `zero` is."""
    if zero < 0:
        b.x(~zero)
    return max(zero, ~zero)


def _tree(b: Builder, wires: Sequence[int], zeros: Sequence[int]) -> tuple[int, list[int]]:
    """AND the wires in pairs. Returns the root, and the zeros that there are wherever it is 1."""
    queue = list(wires)
    for step in range(len(wires) - 1):
        queue.append(cleared(b, zeros[step]))
        b.ccx(queue[2 * step], queue[2 * step + 1], queue[-1])
    return queue[-1], [~wire for wire in queue[:-1]]
