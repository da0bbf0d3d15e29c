"""One time limit, shared by everything that a proof waits for."""

import math
import time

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
    def reason(self) -> str:
        return f"timed out after {self.seconds:g} s"
