"""Gates as plain tuples, run on many states at once: a wire's values are the bits of an integer."""

from collections.abc import Iterable, Sequence

from circuits.model import Gate, Zero
from circuits.spec.machine import Wires

Cube = tuple[int, ...]
"""A conjunction of wires `w` and negated wires `~w`."""

Step = tuple[int, Cube]
"""A gate's target and controls. Tuples compare and hash many times faster than `Gate`s."""


def as_step(op: Gate | Zero) -> Step:
    """A `Zero` becomes a gate that never fires, so that it is cut and renamed with the others."""
    return (op.target, op.controls) if isinstance(op, Gate) else (op.wire, (op.wire, ~op.wire))


def is_mark(step: Step) -> bool:
    return step[0] in step[1]


def as_op(step: Step) -> Gate | Zero:
    return Zero(step[0]) if is_mark(step) else Gate(*step)


def wire_of(literal: int) -> int:
    return literal if literal >= 0 else ~literal


def where(cube: Cube, state: Sequence[int], every: int) -> int:
    """Those of the lanes `every` in which the cube holds."""
    for literal in cube:
        every &= state[literal] if literal >= 0 else ~state[~literal]
    return every


def force(cube: Cube, state: list[int], lanes: int) -> None:
    """Make the cube hold in these lanes."""
    for literal in cube:
        if literal >= 0:
            state[literal] |= lanes
        else:
            state[~literal] &= ~lanes


def run(steps: Iterable[Step], before: Sequence[int], every: int) -> list[int]:
    advance(steps, state := list(before), every)
    return state


def advance(steps: Iterable[Step], state: list[int], every: int) -> None:
    for target, controls in steps:
        fires = every
        for literal in controls:
            fires &= state[literal] if literal >= 0 else ~state[~literal]
        state[target] ^= fires


def support(steps: Iterable[Step]) -> Wires:
    """The wires that the gates touch, in ascending order."""
    distinct = set(steps)
    literals = {literal for _, controls in distinct for literal in controls}
    return tuple(sorted({*map(wire_of, literals), *(target for target, _ in distinct)}))


def localise(steps: Sequence[Step], wires: Wires) -> tuple[Step, ...]:
    """The same gates, with `wires[i]` called i."""
    place = {wire: i for i, wire in enumerate(wires)} | {~w: ~i for i, w in enumerate(wires)}
    renamed = {
        step: (place[step[0]], tuple(map(place.__getitem__, step[1]))) for step in set(steps)
    }
    return tuple(map(renamed.__getitem__, steps))


def columns(rows: Sequence[Sequence[int]]) -> list[int]:
    """These states, one in each lane."""
    return [int("".join(map(str, bits[::-1])), 2) for bits in zip(*rows, strict=True)]
