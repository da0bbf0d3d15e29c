"""The frame of the engines that look at gates alone, with every callee opened."""

from collections.abc import Collection, Iterator

from attrs import evolve

from certificates.cases import paired_words
from certificates.proof import Case
from circuits.cost.tree import count_gates
from circuits.errors import UnsupportedError
from encoders.obligations import Formula, Goal
from encoders.scope import Scope
from verify.engines.attempt import Attempt
from verify.tasks.task import Task

_MOST_GATES = 200_000  # behind contracts, which SAT may well be quicker with


class OpenedAttempt(Attempt):
    def __init__(self, task: Task) -> None:
        if task.uses and count_gates(task.block) > _MOST_GATES:
            raise UnsupportedError(f"{task.block.name} has too many gates to open")
        super().__init__(evolve(task, uses=frozenset()))
        self.reopened = bool(task.uses)

    def cases(self, scope: Scope) -> Iterator[Case]:
        yield Case(scope)

    def formula(self, case: Case) -> Formula:
        return self.encode(paired_words(), case, lambda count, literal: False)[0]

    def refute(self, formula: Formula, goal: Goal, true: Collection[int]) -> None:
        """Note that a goal fails where just these variables are true."""
        self.fail(goal, tuple((bit >> 1 in true) ^ (bit & 1) for bit in formula.inputs))
