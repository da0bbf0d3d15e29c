"""The normal form over GF(2), for circuits without carries. The checker does it all."""

from certificates.methods.gf2 import remainders
from certificates.proof import Case
from circuits.errors import UnsupportedError
from verify.engines.opened import OpenedAttempt
from verify.tasks.task import Outcome, Task


def solve(task: Task) -> Outcome:
    return _NormalForm(task).outcome()


class _NormalForm(OpenedAttempt):
    method = "gf2"

    def prove(self, case: Case) -> Case:
        formula = self.formula(case)
        try:
            for _, form in remainders(formula):
                self.refute_by_remainder(formula, form)
                break
        except UnsupportedError:
            if not self.is_refuted_by_search(formula, case):
                raise
        return case
