"""Where to cut a program that measures, so that each piece can be lifted alone.

Only operations that share no wire change places here, and measurements and resets keep their order.
Which wires are in superposition is a guess. A wrong one can only make the lifting fail.
"""

import cmath
import math
from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import lru_cache

from circuits.measurement import Collapse, Measure, Reset
from circuits.programs.gates import matrix, wires_of
from circuits.programs.program import Apply, Definition, Instruction, Unitary

Layer = tuple[list[Instruction], list[Collapse]]
"""Gates, and then measurements and resets that share no wire."""


def layers(body: Sequence[Instruction]) -> list[Layer]:
    """Every gate as early as it can be, so that it is not parted from the gates before it."""
    found: list[Layer] = [([], [])]
    ready: dict[int, int] = {}
    latest = 0
    for op in body:
        wires = wires_of(op)
        level = max((ready.get(wire, 0) for wire in wires), default=0)
        if isinstance(op, Measure | Reset):
            latest = max(latest, level)
            found[latest][1].append(op)
            if (level := latest + 1) == len(found):
                found.append(([], []))
        else:
            found[level][0].append(op)
        ready.update(dict.fromkeys(wires, level))
    return found


def unpaired(gates: Sequence[Instruction]) -> dict[int, int]:
    """The wires with an odd number of gates like a Hadamard, each with the place of the last."""
    places: dict[int, int] = {}
    for place, op in enumerate(gates):
        for wire in _turned(op):
            if places.pop(wire, None) is None:
                places[wire] = place
    return places


def put_off(
    gates: list[Instruction], measured: Collection[int]
) -> tuple[list[Instruction], list[Instruction]]:
    """The gates for now, and those that wait: a superposition on another wire, and all after it."""
    later: list[Instruction] = []
    while starts := {place for wire, place in unpaired(gates).items() if wire not in measured}:
        now, waiting, held = gates[: min(starts)], [], set[int]()
        for place, op in enumerate(gates[len(now) :], len(now)):
            if place in starts or not held.isdisjoint(wires_of(op)):
                held.update(wires_of(op))
                waiting.append(op)
            else:
                now.append(op)
        gates, later = now, waiting + later
    return gates, later


def twist(gates: Sequence[Instruction], wire: int) -> Fraction:
    """The phase, in units of π, that the wire's last gates have after their Hadamard.

    It does nothing before a measurement, so a compiler may leave any there.
    """
    a, b, c, d = 1 + 0j, 0j, 0j, 1 + 0j
    for op in reversed(gates):
        if wire not in wires_of(op):
            continue
        if not isinstance(op, Unitary) or op.controls:
            break
        (p, q), (r, s) = matrix(op)
        a, b, c, d = a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s
        if _turned(op):
            return Fraction(round(64 * cmath.phase(c * a.conjugate()) / math.pi), 64) % 1
    return Fraction(0)


def _turned(op: Instruction) -> Sequence[int]:
    if isinstance(op, Apply):
        return [op.wires[wire] for wire in _turned_by(op.definition)]
    if isinstance(op, Unitary) and op.theta and not op.controls:
        return (op.target,) * (abs(abs(matrix(op)[0][0]) ** 2 - 0.5) < 1e-3)
    return ()


@lru_cache(maxsize=4096)
def _turned_by(definition: Definition) -> Sequence[int]:
    return list(unpaired(definition.body))
