"""The limit on the work of one lifting. It counts steps and never time, so results repeat."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from circuits.errors import UnsupportedError
from circuits.lifting.polynomials import Polynomials, TooBigError

MAX_REMEMBERED = 1 << 19


class ImpatientError(UnsupportedError):
    """More work might have lifted the circuit."""


class Budget:
    """Running out of `work` abandons an attempt, and so shapes the result. Running out of
    `patience` ends the whole lifting: what lifts with it lifts to the same gates without."""

    def __init__(self, work: int, patience: int | None = None) -> None:
        self._left = work
        self._patience = sys.maxsize if patience is None else patience
        self.overran = False
        """Whether an attempt was abandoned."""
        self._algebra = Polynomials(0)

    @property
    def left(self) -> int:
        return self._left

    @left.setter
    def left(self, work: int) -> None:
        self._patience -= max(0, self._left - work)
        self._left = work
        if self._patience < 0:
            raise ImpatientError("the limit on work was reached")

    @contextmanager
    def attempt(self, work: int) -> Iterator[Polynomials]:
        """Run the body until it has spent this much, then abandon it.

        Attempts share their tables, so a pattern that a circuit repeats is worked out once.
        """
        if len(self._algebra) > MAX_REMEMBERED:
            self._algebra = Polynomials(0)
        algebra = self._algebra
        algebra.work = allowed = min(work, self.left, self._patience)
        try:
            yield algebra
        except TooBigError:
            self.overran = True
        self.left -= allowed - algebra.work
