"""Lemma 1: X under k controls, in logarithmic depth, with one dirty qubit.

An AND matters only while the controls before it are all 1. So wherever it matters, the wires
that earlier ANDs have read hold a known 1, and can store later ANDs. Each AND frees two wires and
takes one, which makes the room grow geometrically (Nie, Zi and Sun 2024; Khattar and Gidney 2024).
"""

from collections.abc import Sequence
from functools import cache

from circuits.builder import Builder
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
            rest = _narrow(b, c[2:], ones=c[:2])
        flip(b, (*g, *rest), t, [wire for wire in c if wire not in rest])
        b.undo(compute)
    return b.build("t ^= 1")


def _narrow(b: Builder, wires: Sequence[int], ones: Sequence[int]) -> list[int]:
    """At most two wires with the same AND as `wires`, given two that hold 1."""
    if len(wires) <= 3:
        return [conjoin(b, wires, ones)]
    freed: list[int] = []
    first = _tree(b, wires[:3], list(ones), freed)
    return [first, conjoin(b, wires[3:], freed)]


def conjoin(b: Builder, wires: Sequence[int], ones: Sequence[int]) -> int:
    """Compute the AND of `wires`, given wires that hold 1, and return the wire that has it.

    The depth is logarithmic if three or more are given. The caller must undo these gates.
    """
    free = list(ones)
    parts: list[tuple[int, int]] = []
    while len(wires) > len(free) + 1:
        # The AND of this round with all later ones may only rely on the rounds before it.
        joint, size = free.pop(), len(free) + 1
        freed: list[int] = []
        parts.append((_tree(b, wires[:size], free, freed), joint))
        wires, free = wires[size:], freed
    result = _tree(b, wires, free, [])
    for part, joint in reversed(parts):
        b.x(joint)
        b.ccx(part, result, joint)
        result = joint
    return result


def _tree(b: Builder, wires: Sequence[int], ones: Sequence[int], freed: list[int]) -> int:
    """AND the wires in pairs, into wires that hold 1. Those read are added to `freed`."""
    queue = list(wires)
    for step, target in zip(range(len(wires) - 1), ones, strict=False):
        pair = queue[2 * step : 2 * step + 2]
        b.x(target)
        b.mcx(pair, target)
        queue.append(target)
        freed += pair
    return queue[-1]
