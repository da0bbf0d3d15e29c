"""Trying every input, where few bits are free. It needs no search: the checker does it all."""

from certificates.methods.enumeration import failures
from certificates.proof import Case
from verify.engines.opened import OpenedAttempt
from verify.tasks.task import Outcome, Task


def solve(task: Task) -> Outcome:
    return _Enumeration(task).outcome()


class _Enumeration(OpenedAttempt):
    method = "enumeration"

    def prove(self, case: Case) -> Case:
        formula = self.formula(case)
        for goal, true in failures(formula):
            if goal not in self.unproved:
                self.refute(formula, goal, true)
            if self.unproved.issuperset(formula.goals):
                break
        return case
