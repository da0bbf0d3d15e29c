"""Every gate as X gates, phases and Hadamards, the three things that the lifter reasons about.

Angles become exact fractions of a turn. A float is replaced by a fraction close to it, and the
distance is counted: moving one angle by δ radians moves the circuit by at most δ in operator norm.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from attrs import field, frozen

from circuits.errors import UnsupportedError
from circuits.model import Gate, Phase, Zero, control_wires
from circuits.programs.program import Angle, Unitary

HALF, QUARTER = Fraction(1, 2), Fraction(1, 4)
TAU = 2 * Fraction("3.14159265358979323846264338327950288419716939937510582097494459")
"""Too small, by less than 2⁻²⁰⁰."""

GRAIN = 1 << 128
"""Errors are whole numbers of grains, rounded up. A grain is 1/GRAIN of a turn."""


@frozen
class Hadamard:
    target: int
    source: Unitary = field(eq=False)
    """The gate to blame if this one cannot be removed."""


Step = Gate | Phase | Zero | Hadamard


def count(steps: Sequence[Step]) -> int:
    """The number of Hadamards."""
    return sum(isinstance(step, Hadamard) for step in steps)


def wires_of(step: Step) -> tuple[int, ...]:
    if isinstance(step, Gate):
        return step.target, *control_wires(step)
    if isinstance(step, Phase):
        return control_wires(step)
    return (step.wire if isinstance(step, Zero) else step.target,)


def grains(turns: Fraction) -> int:
    return math.ceil(abs(turns) * GRAIN)


def norm(error: int) -> float:
    """The operator norm that a number of grains stands for, rounded up."""
    return math.nextafter(float(Fraction(710 * error, 113 * GRAIN)), math.inf) if error else 0.0


def where(gate: Unitary) -> str:
    return f"gate '{gate.name}'" + (f" on line {gate.line}" if gate.line else "")


@lru_cache(maxsize=4096, typed=True)
def to_turns(angle: Angle) -> tuple[Fraction, int]:
    """An angle as a fraction of a turn, and the error of reading it so."""
    if not isinstance(angle, float) or not angle:
        return Fraction(angle) / 2, 0
    turns = Fraction(angle) / TAU
    # Scaling first finds π/2⁶⁰ as readily as π/3.
    scale = 1 << max(0, -math.frexp(angle)[1])
    near = (turns * scale).limit_denominator(1 << 12) / scale
    if abs(near - turns) > abs(turns) / 10**11:
        near = Fraction(round(turns * GRAIN), GRAIN)
    return near, grains(abs(near - turns) + abs(turns) / 2**200)


def lower(gate: Unitary, keep_global: bool = True) -> tuple[list[Step], int]:
    """The steps of a gate, and their error. A global phase is left out on request."""
    target, controls = gate.target, gate.controls
    gamma = gate.gamma if keep_global or controls else 0.0
    try:
        recipe, error = _recipe(gate.theta, gate.phi, gate.lam, gamma, bool(controls))
    except (OverflowError, ValueError):
        raise UnsupportedError(f"{where(gate)} has an angle that is not finite") from None
    wires = {"t": (target,), "c": controls, "ct": (*controls, target)}
    steps: list[Step] = []
    for kind, turns in recipe:
        if kind == "H":
            steps.append(Hadamard(target, gate))
        elif kind == "X":
            steps.append(Gate(target, controls))
        elif keep_global or wires[kind]:
            steps.append(Phase(turns, wires[kind]))
    return steps, error


@lru_cache(maxsize=4096, typed=True)
def _recipe(
    theta: Angle, phi: Angle, lam: Angle, gamma: Angle, controlled: bool
) -> tuple[tuple[tuple[str, Fraction], ...], int]:
    """H, X, and phases on the target (t), the controls (c) or both (ct), in order of time."""
    (tilt, last, first, whole), errors = zip(*map(to_turns, (theta, phi, lam, gamma)), strict=True)
    # θ has a period of two turns, and changing its sign is a conjugation by Z.
    laps = round(tilt)
    tilt, whole = tilt - laps, whole + laps * HALF
    if tilt < 0:
        tilt, first, last = -tilt, first + HALF, last + HALF
    if tilt == 0:
        parts = [("ct", first + last)]
    elif tilt == HALF:
        parts = [("ct", first + HALF - last), ("X", HALF)]
        whole += last
    elif tilt == QUARTER and not controlled:
        parts = [("t", first + HALF), ("H", HALF), ("t", last)]
    else:
        # Only the phases need the controls: without them, all else cancels.
        axis = first - QUARTER
        if axis % 1 >= HALF:
            axis, tilt = axis + HALF, -tilt
        parts = [("t", axis), ("H", HALF), ("ct", tilt), ("H", HALF), ("t", -axis)]
        parts.append(("ct", first + last))
        whole -= tilt / 2
    parts.append(("c", whole))
    return tuple((kind, turns % 1) for kind, turns in parts if turns % 1), sum(errors)


def place(
    steps: Sequence[Step], wires: Sequence[int], controls: tuple[int, ...], inverse: bool
) -> list[Step]:
    """The steps, or their inverse, with wire i on `wires[i]` and under further controls."""
    literals = [*wires, *(~wire for wire in reversed(wires))]  # so that ~i finds ~wires[i]
    placed: list[Step] = []
    for step in reversed(steps) if inverse else steps:
        if isinstance(step, Gate | Phase):
            under = (*controls, *[literals[control] for control in step.controls])
            if isinstance(step, Gate):
                placed.append(Gate(wires[step.target], under))
            else:
                placed.append(Phase(-step.turns % 1 if inverse else step.turns, under))
        elif isinstance(step, Zero):
            if controls:
                raise UnsupportedError("a measured uncomputation cannot be put under a control")
            placed.append(Zero(wires[step.wire]))
        elif controls:
            angles = HALF, Fraction(0), Fraction(1), Fraction(0)
            blame = step.source.name, step.source.line
            placed += lower(Unitary(wires[step.target], controls, *angles, *blame))[0]
        else:
            placed.append(Hadamard(wires[step.target], step.source))
    return placed
