"""A circuit as rotations about Pauli operators, followed by one Clifford gate.

Clifford gates only rename the Paulis, so they go into a *frame*, and every other rotation is kept
under the name that its axis has at the circuit's input. Two rotations about one axis add up if all
between them commute with it. That is the only rule, and it does not see what compilers mostly do:
changing the basis gates, routing, reordering and moving phases about.

Global phases are ignored throughout.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations

from circuits.errors import InputError
from circuits.lifting.steps import GRAIN, HALF, Hadamard, Step, lower, norm
from circuits.model import Gate, Phase, Zero
from circuits.programs.program import Unitary

TURN = 315 << 260
"""Angles are whole numbers, and this is 2π. The factor keeps π/3, π/5 and the like exact."""
RIGHT = TURN // 4
_RECENT, _SLIGHT = 4, TURN >> 46
MAX_SLACK = TURN >> 6

Axis = Sequence[int]
"""A Pauli on the wires as they are now: 2w for X on wire w, 2w + 1 for Z, and both for Y."""

Pauli = tuple[int, int, int, int]
"""(x, z, k, clashes): iᵏ Xˣ Zᶻ on the input wires, and the rotations that it anticommutes with."""


class Frame:
    """The operator C · Rₘ ⋯ R₁, to which gates are appended. It starts as the identity."""

    def __init__(self, width: int, slack: int = 0) -> None:
        self.paulis = _identity(width)
        """C† P C, for P = X and Z on each wire."""
        self.axes: list[tuple[int, int]] = []
        self.angles: list[int] = []
        """0 for a rotation that is gone."""
        self.places: dict[tuple[int, int], tuple[int, ...]] = {}
        """The rotations about each axis."""
        if not 0 <= slack <= MAX_SLACK:
            raise InputError("a rewrite's slack must be at most 1/64 of a turn")
        self.slack = slack
        self.alive = 0
        """A bit for each rotation that is further than the slack from a Clifford gate."""
        self.faint = 0
        """A bit for each of the others. Such a one is dropped if it stands in the way."""
        self.moved = 0
        """The sum of all changes to angles. Half of it, in radians, bounds the error."""

    def is_identity(self) -> bool:
        """But for faint rotations."""
        start = _identity(len(self.paulis) // 2)
        return not self.alive and [p[:3] for p in self.paulis] == [p[:3] for p in start]

    def error(self) -> float:
        """If it is the identity, a bound on how far from that the appended gates are."""
        moved = self.moved + sum(map(abs, self.angles))
        return norm(-(-moved * GRAIN // (2 * TURN)))

    def read(self, gates: Iterable[Gate | Unitary]) -> float:
        """Append gates with their angles as given. Returns the error of reading those."""
        error = 0
        for gate in gates:
            steps, more = ([gate], 0) if isinstance(gate, Gate) else lower(gate, keep_global=False)
            self.run(steps)
            error += more
        return norm(error)

    def run(self, steps: Iterable[Step]) -> None:
        paulis = self.paulis
        for step in steps:
            assert not isinstance(step, Zero)
            if isinstance(step, Phase):
                self._phase(step.turns, step.controls)
                continue
            x, z = 2 * step.target, 2 * step.target + 1
            if isinstance(step, Hadamard):
                paulis[x], paulis[z] = paulis[z], paulis[x]
            elif len(step.controls) == 1 and (control := step.controls[0]) >= 0:
                paulis[z] = times(paulis[z], paulis[2 * control + 1])
                paulis[2 * control] = times(paulis[2 * control], paulis[x])
            else:
                paulis[x], paulis[z] = paulis[z], paulis[x]
                self._phase(HALF, (*step.controls, step.target))
                paulis[x], paulis[z] = paulis[z], paulis[x]

    def _phase(self, turns: Fraction, controls: Sequence[int]) -> None:
        """A control is (1 ∓ Z) / 2, so their product has a term for each subset."""
        angle, inexact = divmod(2 * turns.numerator * TURN, turns.denominator << len(controls))
        self.moved += bool(inexact) << len(controls)
        for size in range(1, len(controls) + 1):
            for subset in combinations(controls, size):
                axis = [2 * (c if c >= 0 else ~c) + 1 for c in subset]
                self.rotate(axis, angle if sum(c >= 0 for c in subset) % 2 else -angle)

    def pauli(self, axis: Axis) -> Pauli:
        """An axis, in ascending order if it has a Y, under its name at the input."""
        product = self.paulis[axis[0]]
        for index in range(1, len(axis)):
            is_y = axis[index] ^ 1 == axis[index - 1]  # Y = iXZ
            product = times(product, self.paulis[axis[index]], is_y)
        return product

    def rotate(self, axis: Axis, angle: int) -> None:
        """Append exp(-i · angle · axis / 2)."""
        pauli = self.pauli(axis)
        if angle % RIGHT:
            sign = -1 if pauli[2] & 2 else 1
            places = self._within_reach(pauli, abs(centred(angle))) or (self._append(axis, pauli),)
            angle += sign * sum(map(self._remove, places))
            kept = centred(angle)
            if abs(kept) > self.slack:
                self.alive, kept = self.alive | 1 << places[0], angle % TURN
            elif kept:
                self.faint |= 1 << places[0]
            self.angles[places[0]] = sign * kept
            angle -= kept
        for _ in range(angle // RIGHT % 4):
            for letter in axis:  # a quarter turn about P takes each Q that anticommutes to iPQ
                self.paulis[letter ^ 1] = times(pauli, self.paulis[letter ^ 1], 1)

    def _within_reach(self, pauli: Pauli, size: int) -> tuple[int, ...]:
        """The last rotations about this axis, such that all from the first on commute with it.

        Faint ones in between are passed or dropped, if that costs less than keeping two apart.
        """
        earlier = self._recent(pauli[:2])
        for index, place in enumerate(earlier):
            if not (pauli[3] & self.alive) >> place:
                between = [place + k for k in ones((pauli[3] & self.faint) >> place)]
                theirs = abs(centred(self.angles[place]))
                crossed = sum(abs(self.angles[k]) for k in between)
                # Exchanging rotations by a and b radians moves the operator by at most ab / 2.
                exchange = -(-7 * size * crossed // TURN) if crossed else 0
                if place == earlier[-1] and size + theirs <= self.slack and exchange <= _SLIGHT:
                    self.moved += exchange
                    return (place,)
                if min(size, theirs) > self.slack or crossed <= min(size, theirs):
                    self.moved += sum(abs(self._remove(k)) for k in between)
                    return earlier[index:]
        return ()

    def _recent(self, name: tuple[int, int]) -> tuple[int, ...]:
        known = self.places.get(name, ())
        recent = tuple(place for place in known[-_RECENT:] if self.angles[place])
        if len(recent) < min(len(known), _RECENT):
            self.places[name] = known[:-_RECENT] + recent
            return self._recent(name)
        return recent

    def _remove(self, place: int) -> int:
        if angle := self.angles[place]:
            self.angles[place] = 0
            self.alive &= (others := ~(1 << place))
            self.faint &= others
        return angle

    def _append(self, axis: Axis, pauli: Pauli) -> int:
        """A rotation by 0."""
        name, place = pauli[:2], len(self.axes)
        self.places[name] = (*self.places.get(name, ()), place)
        self.axes.append(name)
        self.angles.append(0)
        for letter in axis:
            x, z, k, clashes = self.paulis[letter ^ 1]
            self.paulis[letter ^ 1] = x, z, k, clashes | 1 << place
        return place


def centred(angle: int) -> int:
    """What is left of it after the nearest Clifford gate."""
    return (angle + RIGHT // 2) % RIGHT - RIGHT // 2


def ones(mask: int) -> Iterator[int]:
    """The places of a number's set bits, highest first."""
    while mask:
        yield (place := mask.bit_length() - 1)
        mask ^= 1 << place


def _identity(width: int) -> list[Pauli]:
    return [pauli for w in range(width) for pauli in ((1 << w, 0, 0, 0), (0, 1 << w, 0, 0))]


def times(p: Pauli, q: Pauli, k: int = 0) -> Pauli:
    """iᵏ p q."""
    k += p[2] + q[2] + 2 * (p[1] & q[0]).bit_count()
    return p[0] ^ q[0], p[1] ^ q[1], k & 3, p[3] ^ q[3]
