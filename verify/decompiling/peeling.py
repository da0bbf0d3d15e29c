"""Taking gates off the end of a circuit that is held in a frame, and seeing what is left.

Any gate may be taken, since its inverse is simply appended. The right one cancels rotations. All
else here is for choosing: how a rotation reads on the wires as they are now, and which CX gate
makes the rotations that come next read shorter.
"""

from fractions import Fraction
from itertools import islice, permutations

from attrs import frozen

from circuits.lifting.fourier import hadamard
from circuits.lifting.frame import RIGHT, TURN, Frame, ones
from circuits.lifting.rewrite import Plain, undoing
from circuits.model import Gate, Phase
from verify.decompiling import history

NOISE = TURN // (3 << 36)
"""What floating point may have done to an angle."""

_RECENT, _PAIRS = 12, 5
_GATES_EACH, _SPARE = 10, 2000
_HORIZONS = (12, 96)


class StuckError(Exception):
    """The circuit does not come apart into few gates."""


def axis_of(x: int, z: int) -> list[int]:
    return sorted([2 * w for w in ones(x)] + [2 * w + 1 for w in ones(z)])


@frozen
class Mark:
    frame: history.Mark
    taken: int
    cursor: int
    tilts: dict[int, int]


class Peeling:
    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self.width = len(frame.paulis) // 2
        self.taken: list[Plain] = []
        """The last gate first."""
        self.cursor = len(frame.axes)
        """Rotations from here up are *exposed*: they commute with all that come after them."""
        self.tilts: dict[int, int] = {}
        """For each wire, the sum of the rotations that were left between Hadamards."""
        self._rotations = frame.alive.bit_count()
        self._allowance = 0
        self._recent: dict[int, None] = {}
        self._history = history.History(frame)

    def mark(self) -> Mark:
        return Mark(self._history.mark(), len(self.taken), self.cursor, self.tilts)

    def restore(self, mark: Mark) -> None:
        self._history.restore(mark.frame)
        del self.taken[mark.taken :]
        self.cursor, self.tilts = mark.cursor, mark.tilts

    def take(self, *steps: Plain) -> None:
        for step in steps:
            self.frame.run(undoing(step))
        self.taken += steps
        if len(self.taken) > self._allowance:
            gone = self._rotations - self.frame.alive.bit_count()
            spare = _SPARE + self.width * (_GATES_EACH if self.frame.alive else 2 * self.width)
            self._allowance = _GATES_EACH * gone + spare
            if len(self.taken) > self._allowance:
                raise StuckError

    @property
    def exposed(self) -> int:
        return self.frame.alive >> self.cursor << self.cursor

    def flipping(self, wire: int) -> int:
        """The rotations that have an X or a Y on this wire."""
        return self.frame.paulis[2 * wire + 1][3] & self.frame.alive

    def clashes(self, x: int, z: int) -> int:
        """The rotations that anticommute with a Pauli."""
        return self.frame.pauli(axis_of(x, z))[3] & self.frame.alive

    def is_eighth(self, rotation: int) -> bool:
        return abs(self.frame.angles[rotation] % RIGHT - RIGHT // 2) <= self.frame.slack

    def row(self, rotation: int) -> tuple[int, int]:
        """The wires on which a rotation's axis now has an X or Y, and those with a Z or Y."""
        return self.reading(*self.frame.axes[rotation])

    def reading(self, x: int, z: int) -> tuple[int, int]:
        """The same for any Pauli on the input. It is mostly on wires that were seen of late."""
        paulis, recent = self.frame.paulis, self._recent
        for wires in (list(islice(reversed(recent), _RECENT)), range(self.width)):
            flips = reads = rest_x = rest_z = 0
            for wire in wires:
                as_x, as_z = paulis[2 * wire], paulis[2 * wire + 1]
                if (x & as_z[1] ^ z & as_z[0]).bit_count() & 1:
                    flips, rest_x, rest_z = flips | 1 << wire, rest_x ^ as_x[0], rest_z ^ as_x[1]
                if (x & as_x[1] ^ z & as_x[0]).bit_count() & 1:
                    reads, rest_x, rest_z = reads | 1 << wire, rest_x ^ as_z[0], rest_z ^ as_z[1]
                if rest_x == x and rest_z == z:
                    for seen in ones(flips | reads):
                        recent[seen] = recent.pop(seen, None)
                    return flips, reads
        raise AssertionError("a frame spans every Pauli")

    def angle(self, rotation: int, x: int, z: int) -> int:
        """Its angle about the axis that its row gives."""
        angle = self.frame.angles[rotation]
        return -angle % TURN if self.frame.pauli(axis_of(x, z))[2] & 2 else angle

    def take_phase(self, rotation: int) -> None:
        """A rotation that has only Zs, as a phase on the XOR of its wires."""
        _, z = self.row(rotation)
        last, *others = ones(z)
        ladder = [Gate(last, (wire,)) for wire in others]
        turns = simplest(self.angle(rotation, 0, z), min(self.frame.slack, NOISE) // 4)
        self.take(*ladder, Phase(turns, (last,)), *ladder[::-1])

    def gain(self, control: int, target: int) -> float:
        """How much shorter this CX would make the rotations that come next, from -4 to 4."""
        paulis, coming, total = self.frame.paulis, self.frame.alive & (1 << self.cursor) - 1, 0.0
        for change, column in ((2 * control + 1, 2 * target + 1), (2 * target, 2 * control)):
            changed, cleared, horizons = paulis[change][3] & coming, paulis[column][3], _HORIZONS
            if not changed:  # then only the frame is left, which must become the identity
                changed, cleared = (
                    p[0] << self.width | p[1] for p in (paulis[change], paulis[column])
                )
                horizons = 2 * self.width, 2 * self.width
            for horizon in horizons:
                far = max(0, changed.bit_length() - horizon)
                near = changed >> far
                total += 2 * (near & cleared >> far).bit_count() / near.bit_count() - 1
        return total

    def best_cx(self, wires: int) -> tuple[int, int]:
        """The control and target of the most promising CX on two of these wires."""
        return max(permutations(islice(ones(wires), _PAIRS), 2), key=lambda pair: self.gain(*pair))

    def gather_flips(self, x: int) -> int:
        """Take CX gates until an X on all these wires is an X on one, and return that."""
        while x & x - 1:
            control, target = self.best_cx(x)
            self.take(Gate(target, (control,)))
            x ^= 1 << target
        return x.bit_length() - 1

    def gather_reads(self, z: int, other: int = 0) -> tuple[int, int]:
        """Likewise for Zs. Also returns what becomes of another product of Zs."""
        while z & z - 1:
            control, target = self.best_cx(z)
            self.take(Gate(target, (control,)))
            z ^= 1 << control
            other ^= (other >> target & 1) << control
        return z.bit_length() - 1, other

    def take_frame(self) -> None:
        """With no rotation left, take the Clifford gate: put each wire's Z right, then its X."""
        for wire in range(self.width):
            x, z = self.reading(0, 1 << wire)
            if x:
                self.take(hadamard(self.isolate(x, (0, 1 << wire))))
                _, z = self.reading(0, 1 << wire)
            if not z >> wire & 1:
                self.take(Gate(z.bit_length() - 1, (wire,)))
            self.take(*(Gate(wire, (other,)) for other in ones(z & ~(1 << wire))))
            x, _ = self.reading(1 << wire, 0)
            self.take(*(Gate(other, (wire,)) for other in ones(x ^ 1 << wire)))
            self.isolate(1 << wire, (1 << wire, 0))
            if self.frame.paulis[2 * wire][2]:
                self.take(Phase(Fraction(1, 2), (wire,)))
            if self.frame.paulis[2 * wire + 1][2]:
                self.take(Gate(wire))

    def isolate(self, x: int, name: tuple[int, int]) -> int:
        """Take gates until the Pauli of this name is an X on one wire, and return that."""
        wire = self.gather_flips(x)
        self.take_reads(wire, self.reading(*name)[1])
        return wire

    def take_reads(self, wire: int, z: int) -> None:
        """Take the phases that put these Zs beside an X on the wire."""
        for other in ones(z):
            both = Phase(Fraction(1, 2), (other, wire))
            self.take(Phase(Fraction(RIGHT, TURN), (wire,)) if other == wire else both)


def simplest(angle: int, slack: int) -> Fraction:
    """The shortest binary fraction of a turn within the slack, or else the angle itself."""
    for step in (TURN >> bits for bits in range(3, 64 if slack else 0)):
        if abs((near := (angle + step // 2) // step * step) - angle) <= slack:
            return Fraction(near, TURN) % 1
    return Fraction(angle, TURN)
