"""The likeliest entangling gates for a run on two wires, where swaps cost nothing.

A Pauli is four bits here: a letter for the first wire, and above it one for the second.
"""

from functools import cache
from itertools import product
from typing import Literal

from verify.decompiling.script import X, Y, Z

Move = Literal["join", "turn", "overturn", "end"]

_JOINS = {(Z, Z): 20, (X, Z): 21, (Z, X): 21, (X, X): 30}
_PARITY, _BOTH = 10, 33
"""What a rotation about Z on both wires costs, and any other on both."""


@cache
def plan(shown: tuple[int, ...], unseen: int) -> tuple[int, Move, int]:
    """The least cost, the first move, and the letters to join or the rotation to take.

    A run is shown as its rotations' axes, followed by the X and Z that one wire has at its end. A
    quarter turn about a wire's `unseen` letter takes a Y away. Overturning adds a quarter turn.
    """
    if len(shown) == 2 and _is_narrow(shown[0] | shown[1]):
        return 0, "end", 0
    if (k := _next_narrow(shown)) is not None:
        return _after_turn(shown[k], (*shown[:k], *shown[k + 1 :]), unseen), "turn", k
    options: list[tuple[int, int, Move, int]] = []
    for p, q in product((X, Z, Y), (X << 2, Z << 2, Y << 2)):
        after = tuple(n ^ q * _clash(n, p) ^ p * _clash(n, q) for n in shown)
        if _next_narrow(after) is not None if shown[2:] else _is_narrow(after[0] | after[1]):
            letters, after = _without_y(p | q, after, unseen)
            still = letters & unseen & (X | X << 2)
            cost = _JOINS[letters & 3, letters >> 2] + plan(after, (Z | Z << 2) - still)[0]
            options.append((cost, letters != p | q, "join", p | q))
    if shown[2:]:
        first, rest = shown[0], shown[1:]
        cost = _PARITY if _without_y(first, (), unseen)[0] == Z | Z << 2 else _BOTH
        options += [(cost + _after_turn(first, rest, unseen), 0, "turn", 0)]
        options += [(cost + _after_turn(first, _turned(rest, first), unseen), 1, "overturn", 0)]
    cost, _, move, which = min(options)
    return cost, move, which


def _after_turn(axis: int, rest: tuple[int, ...], unseen: int) -> int:
    axis, rest = _without_y(axis, rest, unseen)
    for wire in (3, 12):
        unseen = unseen & ~wire | axis & wire if axis & wire else unseen
    return plan(rest, unseen)[0]


def _without_y(axis: int, rest: tuple[int, ...], unseen: int) -> tuple[int, tuple[int, ...]]:
    for wire in (3, 12):
        if axis & wire == wire:
            axis, rest = axis ^ unseen & wire, _turned(rest, unseen & wire)
    return axis, rest


def _turned(paulis: tuple[int, ...], axis: int) -> tuple[int, ...]:
    """By a quarter."""
    return tuple(n ^ axis * _clash(n, axis) for n in paulis)


def _next_narrow(shown: tuple[int, ...]) -> int | None:
    """The first rotation that is on one wire and commutes with those before it."""
    for k, axis in enumerate(shown[:-2]):
        if _is_narrow(axis) and not any(_clash(axis, earlier) for earlier in shown[:k]):
            return k
    return None


def _is_narrow(letters: int) -> bool:
    return not letters & 3 or not letters >> 2


def _clash(p: int, q: int) -> int:
    return (p >> 1 & q & 5 ^ q >> 1 & p & 5).bit_count() & 1
