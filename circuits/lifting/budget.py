"""The limit on the work of one lifting. It counts steps and never time, so results repeat."""

from collections.abc import Iterator
from contextlib import contextmanager

from circuits.lifting.polynomials import Polynomials, TooBigError

MAX_REMEMBERED = 1 << 19


class Budget:
    def __init__(self, work: int) -> None:
        self.left = work
        self.overran = False
        """Whether an attempt was abandoned."""
        self._algebra = Polynomials(0)

    @contextmanager
    def attempt(self, work: int) -> Iterator[Polynomials]:
        """Run the body until it has spent this much, then abandon it.

        Attempts share their tables, so a pattern that a circuit repeats is worked out once.
        """
        if len(self._algebra) > MAX_REMEMBERED:
            self._algebra = Polynomials(0)
        algebra = self._algebra
        algebra.work = allowed = min(work, self.left)
        try:
            yield algebra
        except TooBigError:
            self.overran = True
        self.left -= allowed - algebra.work
