"""A quantum state that is cheap while few wires are entangled.

Wires with a definite value are plain bits. The others are kept in groups, each with a sparse state
of its own, and groups are joined only when a gate entangles them.
"""

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from circuits.errors import UnsupportedError
from circuits.measurement import Collapse, Measure, Reset, subject
from circuits.model import Gate, Zero
from circuits.programs.program import Angle, Apply, Instruction, Opaque, Program

Bits = tuple[int, ...]
Matrix = tuple[complex, complex, complex, complex]
NOT: Matrix = (0, 1, 1, 0)
HADAMARD: Matrix = (0.5**0.5, 0.5**0.5, 0.5**0.5, -(0.5**0.5))

MAX_AMPLITUDES = 1 << 12

NEGLIGIBLE = 1e-11
"""An amplitude below this is dropped, and counted as noise."""
ROUNDING = 4e-15
"""More than one gate's arithmetic can move a state."""
UNLIKELY = 1e-3
"""The least amplitude of a result that is followed. Below it, the state may be all noise."""


class TooWideError(Exception):
    """A group has too many amplitudes. It goes back to the superposition of number `birth`."""

    def __init__(self, birth: int) -> None:
        self.birth = birth


class Group:
    """Entangled wires. Bit i of a key is the value of `wires[i]`."""

    def __init__(self, wires: list[int], amplitudes: dict[int, complex], birth: int) -> None:
        self.wires = wires
        self.amplitudes = amplitudes
        self.birth = birth
        """The number of the oldest gate whose superposition lives on here."""


class State:
    """One run. `choices` keeps just one output of each of some gates, given by their number."""

    def __init__(self, bits: Sequence[int], choices: Mapping[int, int], work: int) -> None:
        self.choices = choices
        self.clock = 0
        self.bits = list(bits)
        self.groups: dict[int, Group] = {}
        self.factor: complex = 1
        self.noise = 0.0
        self.uncomputed = self.restored = True
        self.work = work

    def run(self, program: Program) -> None:
        """The input may go on after the program's qubits and classical inputs, with results."""
        qubits, results = len(program.wires), iter(self.bits[program.size :])
        self.bits[program.size :] = [0] * program.scratch
        stack: list[tuple[Iterator[Instruction], Sequence[int], Bits, bool]]
        stack = [(iter(program.body), range(len(self.bits)), (), False)]
        while stack:
            body, wires, outer, inverse = stack[-1]
            for op in body:
                self.work -= 1
                self.clock += 1
                if self.work < 0:
                    raise UnsupportedError(f"{program.name}: too much work to simulate one input")
                if isinstance(op, Opaque):
                    raise UnsupportedError(f"{program.name}: {op.reason}")
                if isinstance(op, Measure | Reset):
                    if len(stack) > 1 or self.choices:
                        raise UnsupportedError(f"{program.name}: cannot simulate this measurement")
                    self._collapse(op, next(results, 0) if subject(op) < qubits else 0)
                elif isinstance(op, Zero) and wires[op.wire] >= qubits:
                    self.restored &= not self.bits[wires[op.wire]]
                elif isinstance(op, Zero):
                    self._expect_zero(wires[op.wire], outer)
                elif (controls := self._open_controls(op.controls, wires, outer)) is None:
                    continue
                elif isinstance(op, Apply):
                    back, inner = inverse != op.inverse, op.definition.body
                    steps = reversed(inner) if back else iter(inner)
                    stack.append((steps, [wires[w] for w in op.wires], controls, back))
                    break
                elif isinstance(op, Gate):
                    self._apply(NOT, wires[op.target], controls)
                else:
                    matrix, noise = _matrix(op.theta, op.phi, op.lam, op.gamma, inverse)
                    self.noise += noise
                    self._apply(matrix, wires[op.target], controls)
            else:
                stack.pop()

    def _collapse(self, op: Collapse, result: int) -> None:
        """Follow one result. A wire in superposition gives it, if it can. One that has a value
        gets the sign that `circuits.measurement` speaks of."""
        controls, wire = self._open_controls(op.conditions, range(len(self.bits)), ()), subject(op)
        if controls is None:
            return
        if controls or (isinstance(op, Measure) and op.bit in self.groups):
            raise UnsupportedError("a measurement or a reset cannot be put under a control")
        x_basis = isinstance(op, Measure) and op.x_basis
        if x_basis:
            self._apply(HADAMARD, wire, ())
            self.noise += ROUNDING
        if (group := self.groups.get(wire)) is not None:
            at = group.wires.index(wire)
            kept = {k: v for k, v in group.amplitudes.items() if k >> at & 1 == result}
            norm = math.hypot(*map(abs, kept.values()))
            if norm < UNLIKELY:
                raise UnsupportedError("the result of a measurement is too unlikely to follow")
            group.amplitudes = {key: value / norm for key, value in kept.items()}
            self.noise += ROUNDING
            self._settle(group)
        elif result and self.bits[wire] and not x_basis:
            self.factor *= -1
        if isinstance(op, Measure):
            self.bits[op.bit] = self.bits[wire]
        if x_basis or isinstance(op, Reset):
            self.bits[wire] = 0

    def _open_controls(self, controls: Bits, wires: Sequence[int], outer: Bits) -> Bits | None:
        """The controls that are in superposition, or None if another one is off."""
        if not controls and not outer:
            return ()
        kept = []
        for control in (*outer, *[wires[c] if c >= 0 else ~wires[~c] for c in controls]):
            wire = control if control >= 0 else ~control
            if wire in self.groups:
                kept.append(control)
            elif self.bits[wire] != (control >= 0):
                return None
        return tuple(kept)

    def _apply(self, matrix: Matrix, target: int, controls: Bits) -> None:
        a, b, c, d = matrix
        if not controls and target not in self.groups:
            stay, flip = (d, b) if self.bits[target] else (a, c)
            if (choice := self.choices.get(self.clock)) is not None:
                stay, flip = (stay, 0) if choice == self.bits[target] else (0, flip)
            if not stay or not flip:
                self.bits[target] ^= not stay
                self.factor *= stay or flip
                return
        group = self._join([target, *(c if c >= 0 else ~c for c in controls)])
        bit = 1 << group.wires.index(target)
        mask, wanted = self._pattern(group, controls)
        after: dict[int, complex] = {}
        for key, amplitude in group.amplitudes.items():
            if key & mask != wanted:
                after[key] = amplitude
                continue
            stay, flip = (d, b) if key & bit else (a, c)
            if stay:
                after[key] = after.get(key, 0) + stay * amplitude
            if flip:
                after[key ^ bit] = after.get(key ^ bit, 0) + flip * amplitude
        self.work -= len(after)
        group.amplitudes = after
        self._settle(group)

    def _pattern(self, group: Group, controls: Bits) -> tuple[int, int]:
        mask = wanted = 0
        for control in controls:
            bit = 1 << group.wires.index(control if control >= 0 else ~control)
            mask |= bit
            wanted |= bit if control >= 0 else 0
        return mask, wanted

    def _join(self, wires: list[int]) -> Group:
        """One group that holds all of these wires."""
        whole = None
        for wire in wires:
            part = self.groups.get(wire) or Group([wire], {self.bits[wire]: 1}, self.clock)
            if whole is None:
                whole = self.groups[wire] = part
            elif part is not whole:
                whole.birth = min(whole.birth, part.birth)
                if len(whole.amplitudes) * len(part.amplitudes) > MAX_AMPLITUDES:
                    raise TooWideError(whole.birth)
                shift = len(whole.wires)
                whole.amplitudes = {
                    low | high << shift: first * second
                    for low, first in whole.amplitudes.items()
                    for high, second in part.amplitudes.items()
                }
                whole.wires += part.wires
                self.groups.update(dict.fromkeys(part.wires, whole))
                self.noise += ROUNDING
        assert whole is not None
        return whole

    def _settle(self, group: Group) -> None:
        """Drop what has cancelled, and release the wires that have one value again."""
        kept: dict[int, complex] = {}
        some, every = 0, -1
        for key, amplitude in group.amplitudes.items():
            if abs(amplitude) < NEGLIGIBLE:
                self.noise += abs(amplitude)
            else:
                kept[key] = amplitude
                some, every = some | key, every & key
        if len(kept) > MAX_AMPLITUDES:
            raise TooWideError(group.birth)
        settled = ~(some ^ every) & (1 << len(group.wires)) - 1
        while settled:
            index = settled.bit_length() - 1
            below = (1 << index) - 1
            settled &= below
            wire = group.wires.pop(index)
            self.bits[wire] = every >> index & 1
            del self.groups[wire]
            kept = {key & below | key >> 1 & ~below: value for key, value in kept.items()}
        group.amplitudes = kept
        if not group.wires:
            self.factor *= kept[0]

    def _expect_zero(self, wire: int, controls: Bits) -> None:
        if controls:
            raise UnsupportedError("a measured uncomputation cannot be put under a control")
        if (group := self.groups.get(wire)) is None:
            self.uncomputed &= not self.bits[wire]
        else:
            bit = 1 << group.wires.index(wire)
            weight = sum(abs(value) ** 2 for key, value in group.amplitudes.items() if key & bit)
            self.uncomputed &= weight < 1e-12

    def expanded(self) -> Iterator[tuple[Bits, complex]]:
        """Every basis state with its amplitude."""
        group = self._join(list(self.groups)) if self.groups else Group([], {0: 1}, 0)
        for key, amplitude in group.amplitudes.items():
            self.work -= len(self.bits) // 16
            for index, wire in enumerate(group.wires):
                self.bits[wire] = key >> index & 1
            yield tuple(self.bits), self.factor * amplitude


@lru_cache(maxsize=4096, typed=True)
def _matrix(
    theta: Angle, phi: Angle, lam: Angle, gamma: Angle, inverse: bool
) -> tuple[Matrix, float]:
    """A `Unitary`'s matrix by rows, and the noise that one use of it adds."""
    angles = [
        a if isinstance(a, float) else float(a % 4) * math.pi for a in (theta, phi, lam, gamma)
    ]
    if not all(map(math.isfinite, angles)):
        raise UnsupportedError("a gate has an angle that is not finite")
    cos, sin = (
        x if abs(x) > 1e-15 else 0 for x in (math.cos(angles[0] / 2), math.sin(angles[0] / 2))
    )
    last, first, whole = (cmath.rect(1, angle) for angle in angles[1:])
    a, b, c, d = (whole * x for x in (cos, -first * sin, last * sin, first * last * cos))
    if inverse:
        a, b, c, d = (x.conjugate() for x in (a, c, b, d))
    return (a, b, c, d), 3 * ROUNDING
