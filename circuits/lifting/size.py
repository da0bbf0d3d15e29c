"""The limit on inlining, which refuses a circuit as soon as it is plain that it will be passed.

A definition may shrink as it is lifted, so the gates that a file spells out say nothing. But one
made of X gates alone keeps its size. So does, in practice, one that holds a large unlifted part
when no work is left. From those, the size of the whole is foreseen while little has been built.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from circuits.errors import UnsupportedError
from circuits.lifting.budget import Budget
from circuits.lifting.steps import Step
from circuits.model import Gate, Zero
from circuits.programs.program import Apply, Definition, Instruction

MAX_INLINED = 1 << 23
_FIRST_FORECAST = 1 << 16
_LARGE = 1 << 13

_Lifted = Mapping[Definition, tuple[Sequence[Step], int]]


class _Size(NamedTuple):
    steps: int
    classical: bool
    stuck: bool


class Inlining:
    """The count of steps inlined into `body` and its definitions. `lifted` grows meanwhile."""

    def __init__(self, body: Sequence[Instruction], lifted: _Lifted, budget: Budget) -> None:
        self._body, self._lifted, self._budget = body, lifted, budget
        self._count, self._next_forecast = 0, _FIRST_FORECAST

    def add(self, use: Apply, steps: int) -> None:
        self._count += _weight(use, steps)
        least = self._count
        if least >= self._next_forecast:
            self._next_forecast = 4 * least
            least = max(least, _Forecast(self._lifted, self._budget.left <= 0).total(self._body))
        if least > MAX_INLINED:
            raise UnsupportedError(f"the definitions expand to over {MAX_INLINED:,} gates")


class _Forecast:
    def __init__(self, lifted: _Lifted, out_of_work: bool) -> None:
        self._lifted, self._out_of_work = lifted, out_of_work
        self._sizes: dict[Definition, _Size] = {}
        self._total = 0

    def total(self, body: Sequence[Instruction]) -> int:
        self._of_body(body)
        return self._total

    def _of_body(self, body: Sequence[Instruction]) -> _Size:
        steps, classical, stuck = 0, True, False
        for op in body:
            if isinstance(op, Apply):
                inner = self._of(op.definition)
                self._total += _weight(op, inner.steps)
                steps += inner.steps
                classical, stuck = classical and inner.classical, stuck or inner.stuck
            else:
                steps += 1
                classical = classical and isinstance(op, Gate | Zero)
        return _Size(steps if classical or stuck else 0, classical, stuck)

    def _of(self, definition: Definition) -> _Size:
        if definition not in self._sizes:
            size = self._of_body(definition.body)
            if definition in self._lifted:
                steps = self._lifted[definition][0]
                classical = all(isinstance(step, Gate | Zero) for step in steps)
                stuck = self._out_of_work and not classical and len(steps) >= _LARGE
                size = _Size(len(steps), classical, stuck)
            self._sizes[definition] = size
        return self._sizes[definition]


def _weight(use: Apply, steps: int) -> int:
    return steps * (1 + len(use.controls) // 8)
