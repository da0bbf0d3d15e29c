"""Two circuits that share all but a few gates: only those few are put to the solver."""

from attrs import evolve

from certificates.methods.cancellation import ANYWHERE, cancelled, changes
from certificates.proof import Case
from circuits.simulate import is_valid, run
from encoders.scope import fixed_inputs
from verify.engines.opened import OpenedAttempt
from verify.sampling.patterns import Simulation
from verify.tasks.task import Outcome, Task


def solve(task: Task) -> Outcome:
    return _Cancellation(task).outcome()


class _Cancellation(OpenedAttempt):
    method = "cancellation"

    def prove(self, case: Case) -> Case:
        block, anywhere = self.block, evolve(case, evidence=ANYWHERE)
        formula = changes(block, anywhere)
        simulation = Simulation(formula.graph, block, range(block.size))
        if isinstance(found := self.close(formula, anywhere, simulation), Case):
            return found
        first, _ = cancelled(block)
        [back] = run(evolve(block, body=tuple(first[::-1])), [found])
        found, fixed = back.after, fixed_inputs(block, case.scope)
        if any(found[wire] != fixed[wire] for wire in fixed) or not is_valid(block, found):
            formula = changes(block, case)  # no input of the claim leads to that state
            if self.is_refuted_by_search(formula, case):
                self.fail(None, None)
                return case
            found = self.close(formula, case, self.simulation(formula, case))
            if isinstance(found, Case):
                return found
        self.fail(None, found)
        return case
