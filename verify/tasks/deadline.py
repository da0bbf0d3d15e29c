"""One time limit, shared by everything that a proof waits for."""

import math
import time
from contextvars import ContextVar

from attrs import Factory, field, frozen


@frozen
class Deadline:
    seconds: float | None = None
    start: float = field(default=Factory(time.monotonic))

    @property
    def left(self) -> float:
        if self.seconds is None:
            return math.inf
        return max(0.0, self.start + self.seconds - time.monotonic())

    @property
    def spent(self) -> float:
        return time.monotonic() - self.start

    @property
    def reason(self) -> str:
        return f"timed out after {self.seconds:g} s"


enforced: ContextVar[Deadline] = ContextVar("deadline", default=Deadline())  # noqa: B039
"""That of the supervisor, in a process that has one."""


def within(seconds: float | None) -> Deadline:
    """So many seconds from now, or the supervisor's deadline if that comes first."""
    outer = enforced.get()
    return Deadline(seconds) if seconds is not None and seconds < outer.left else outer
