"""Engines that wait for SAT to find a task hard, so that easy proofs pay nothing for them.

SAT offers them the task before it sweeps, and again whenever a solver call has run several times
as long as at the last offer. The solver then goes on from where it paused.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from importlib import import_module

from attrs import frozen

from circuits.errors import UnsupportedError
from encoders.graph import Graph
from verify.tasks.task import Outcome, Solve, Task

FOREVER = 1 << 60
"""The count of conflicts in the last offer, when SAT gives up."""

_PAUSES = (3_000, 15_000, 75_000, 375_000)


@frozen
class Difficulty:
    """What SAT has found out about a task."""

    task: Task
    graph: Graph
    nodes: Sequence[int]
    """Those that the open goals depend on."""
    conflicts: int
    """Spent on them without an answer. It is 0 before the sweep."""


Rival = tuple[str, Callable[[Difficulty], bool]]
"""An engine's module, and a cheap test of whether its time has come."""


class OvertakenError(Exception):
    """A rival has decided the task, so SAT is to stop."""

    def __init__(self, outcome: Outcome) -> None:
        self.outcome = outcome


def engine(name: str) -> Solve:
    solve: Solve = import_module(f"verify.engines.{name}").solve
    return solve


class Rivals:
    """Each gets one try at the task."""

    def __init__(self, task: Task, rivals: Sequence[Rival], limit: int = FOREVER + 1) -> None:
        """A solver call that reaches `limit` conflicts ends the task."""
        self._task, self._waiting, self._limit = task, dict(rivals), limit

    def offer(self, graph: Graph, nodes: Sequence[int], conflicts: int) -> None:
        difficulty = Difficulty(self._task, graph, nodes, conflicts)
        for name, suits in list(self._waiting.items()):
            if suits(difficulty):
                del self._waiting[name]
                with suppress(UnsupportedError):
                    raise OvertakenError(engine(name)(self._task))
        if conflicts >= self._limit:
            raise OvertakenError(Outcome(reason="the solver gave no answer within its budget"))

    def pauses(self, graph: Graph, nodes: Sequence[int]) -> Iterator[int]:
        """For a solver call on these nodes."""
        for conflicts in _PAUSES:
            yield conflicts
            self.offer(graph, nodes, conflicts)
