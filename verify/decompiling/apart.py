"""A frame that keeps each gate's rotations to itself.

The checker's frame adds up all rotations that can meet, however far apart they stand. That blurs
neighbouring gates, which the compiler mostly left whole. So the search reads a frame that keeps
eighths and sixteenths where they were, and in which a gate that is taken cancels only the nearest.
"""

from circuits.lifting.frame import RIGHT, Frame, Pauli, centred, ones

_RARITY = 32


def is_blurred(frame: Frame) -> bool:
    """Whether merging has left many sixteenths, and nothing finer. In `equiv` it leaves none."""
    sizes = [abs(centred(frame.angles[rotation])) for rotation in ones(frame.alive)]
    sixteenths = sum(abs(size - RIGHT // 4) <= frame.slack for size in sizes)
    finer = any(abs(size - RIGHT // 8) <= frame.slack for size in sizes)
    return not finer and _RARITY * sixteenths > len(frame.axes)


class Apart(Frame):
    loaded = False
    """Whether the circuit is in, so that further gates are there to undo it."""
    _credit = 0
    _fourier = False
    """Whether it has finer rotations still, which must all meet."""

    @property
    def has_triples(self) -> bool:
        """Whether sixteenths are common. If not, it merges: Toffolis alone are read best so."""
        return self._credit > 0 and not self._fourier

    def _within_reach(self, pauli: Pauli, size: int) -> tuple[int, ...]:
        places = super()._within_reach(pauli, size)
        if not self.loaded:
            self._fourier |= abs(size - RIGHT // 8) <= self.slack
            sixteenth = abs(size - RIGHT // 4) <= self.slack
            self._credit = max(0, self._credit + (_RARITY if sixteenth else -1))
        if not self.has_triples:
            return places
        if not self._is_whole(size) or not all(self._is_whole(self.angles[p]) for p in places):
            return places
        return places[-1:] if self.loaded else ()

    def _is_whole(self, angle: int) -> bool:
        size = abs(centred(angle))
        return min(abs(size - RIGHT // 2), abs(size - RIGHT // 4)) <= self.slack
