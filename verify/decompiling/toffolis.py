"""Finding the Toffolis among a circuit's rotations, from the last to the first.

A Toffoli with controls a and b is seven eighths of a turn about commuting axes: X on its target
times 1, Za, Zb and ZaZb, and the last three alone. Whatever else a compiler made of it is Clifford.
Some of the seven may have been merged with another Toffoli's. But one that flips the target must go
before anything that it does not commute with, and any two of those show the gate.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import reduce
from itertools import islice
from operator import and_
from random import Random
from typing import Any

from circuits.lifting.fourier import hadamard
from circuits.lifting.frame import RIGHT, TURN, ones
from circuits.model import Gate, Phase
from verify.decompiling.additions import take_addition
from verify.decompiling.peeling import Peeling

_CHOICES = 32
_DARING = 0.25
_ADDITIONS = 4
"""How often a Fourier addition is looked for in vain."""


class Decompiler:
    def __init__(self, peeling: Peeling) -> None:
        self.peeling, self.frame = peeling, peeling.frame
        self.dice: Random | None = None
        """With dice, some choices are not the likeliest."""
        self._additions = _ADDITIONS

    def advance(self) -> None:
        """Expose the next rotation, or take a gate that is in its way."""
        peeling, frame = self.peeling, self.frame
        if not (coming := frame.alive & (1 << peeling.cursor) - 1):
            self._take_some(frame.alive, None)
            return
        rotation = coming.bit_length() - 1
        x, z = peeling.row(rotation)
        if blockers := peeling.clashes(x, z) & peeling.exposed:
            self._take_some(blockers, rotation)
        else:
            peeling.cursor = rotation
            if x and not self._dare():
                self._take_if_whole(rotation, x, z)

    def _dare(self) -> bool:
        return self.dice is not None and self.dice.random() < _DARING

    def _best(self, options: Iterable[int], merit: Callable[[int], Any]) -> int:
        ranked = sorted(options, key=merit)
        while ranked[1:] and self._dare():
            ranked.pop()
        return ranked[-1]

    def _take_some(self, blockers: int, blocked: int | None) -> None:
        """Phases go last, since a Toffoli takes three of them along."""
        for rotation in ones(blockers):
            if (x := self.peeling.row(rotation)[0]) and not self._dare():
                self._take_flips(self.peeling.gather_flips(x), blocked)
                return
        if self._take_addition():
            return
        for rotation in ones(blockers):
            if self.frame.alive >> rotation & 1 and not self.peeling.row(rotation)[0]:
                self.peeling.take_phase(rotation)

    def _group(self, x: int) -> dict[int, int]:
        """The exposed rotations that flip exactly these wires, by the wires that they read."""
        peeling = self.peeling
        rows = (
            (r, peeling.row(r)) for r in ones(peeling.flipping(next(ones(x))) & peeling.exposed)
        )
        return {z: rotation for rotation, (flips, z) in rows if flips == x}

    def _take_if_whole(self, rotation: int, x: int, z: int) -> None:
        """Taking a Toffoli as soon as all of it is in sight keeps the gates in their order."""
        mates = self.peeling.flipping(next(ones(x))) & self.peeling.exposed
        if not 4 <= mates.bit_count() <= _CHOICES or not all(
            map(self.peeling.is_eighth, ones(mates))
        ):
            return
        group = self._group(x)
        if any((read & x).bit_count() % 2 for read in group):
            return
        for p in [z] if z else group:
            for q in group:
                if 0 in group and p and q not in (0, p) and p ^ q in group:
                    target = self.peeling.gather_flips(x)
                    self._take_toffoli(target, *(self.peeling.row(group[k])[1] for k in (p, q)))
                    return

    def _take_flips(self, target: int, blocked: int | None) -> None:
        """Take a gate on the target that removes some of the rotations in the way."""
        peeling, flip = self.peeling, 1 << target
        group = self._group(flip)
        if next(iter(group)) & flip:
            peeling.take_reads(target, flip)
            group = self._group(flip)
        if not all(map(self.peeling.is_eighth, group.values())):
            if not self._take_addition():
                self._take_as_they_are(target, group)
            return

        def blocks(z: int) -> bool:
            return blocked is None or bool(peeling.clashes(flip, z) >> blocked & 1)

        if base := self._base(flip, group, blocked):
            peeling.take_reads(target, base)
            group = {z ^ base: rotation for z, rotation in group.items()}
        reads = [z for z in group if z and not z & flip]
        if not any(map(blocks, reads)) or len(reads) < 2:
            if not self._take_addition():
                self._take_as_they_are(target, group)
            return
        first = self._best(filter(blocks, reads), group.__getitem__)

        def merit(z: int) -> tuple[bool, bool, int]:
            """One gate's rotations stand together."""
            return first ^ z in group, blocks(z), -abs(group[z] - group[first])

        self._take_toffoli(target, first, self._best((z for z in reads if z != first), merit))

    def _take_addition(self) -> bool:
        if self._additions > 0 and take_addition(self.peeling):
            return True
        self._additions -= 1
        return False

    def _base(self, flip: int, group: dict[int, int], blocked: int | None) -> int:
        """The Zs that stand beside the target's X only because CZ gates are yet to be taken."""
        peeling, options = self.peeling, [0, *sorted(group, key=int.bit_count)]
        if blocked is not None:
            options += [options[-1] ^ 1 << w for w in ones(peeling.row(blocked)[0] & ~flip)]
        wary = blocked is not None and self._dare()
        if len(group) == 4 and self._dare():
            options.insert(0, reduce(and_, group))
        fitting = [
            (wary and clashes >> (blocked or 0) & 1, rank, z)
            for rank, z in enumerate(islice(options, _CHOICES))
            if not (clashes := peeling.clashes(flip, z)) & peeling.exposed
        ]
        return min(fitting)[2] if fitting else 0

    def _take_toffoli(self, target: int, p: int, q: int) -> None:
        peeling = self.peeling
        p, q, _ = sorted((p, q, p ^ q), key=int.bit_count)
        first, q = peeling.gather_reads(p, q)
        second, _ = peeling.gather_reads(q & ~(1 << first))
        peeling.take(Gate(target, (first, second)))
        # Negating a control changes the gate by a CX, which only the rotations to come can show.
        controls = [first, second]
        for index, other in enumerate((second, first)):
            if peeling.gain(other, target) > max(0, peeling.gain(target, other)):
                self.frame.run([Gate(target, (controls[1 - index],))])
                controls[index] = ~controls[index]
        peeling.taken[-1] = Gate(target, tuple(controls))

    def _take_as_they_are(self, target: int, group: dict[int, int]) -> None:
        """Between two Hadamards they are phases, which the lifter may make a wider gate of."""
        peeling = self.peeling
        tilt = peeling.tilts.get(target, 0) + sum(
            peeling.angle(r, 1 << target, z) for z, r in group.items()
        )
        peeling.take(hadamard(target))
        for rotation in group.values():
            peeling.take_phase(rotation)
        # A permutation turns by whole half turns. So a quarter is missing, and is in the frame.
        if abs(tilt % (TURN // 2) - RIGHT) <= len(group) * self.frame.slack:
            tilt = 0
            peeling.take(Phase(Fraction(1, 4), (target,)))
        peeling.take(hadamard(target))
        peeling.tilts = peeling.tilts | {target: tilt}
