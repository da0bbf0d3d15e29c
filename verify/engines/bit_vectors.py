"""A second opinion: sums, products and comparisons in Z3's own bit-vector arithmetic."""

from certificates.proof import Case
from certificates.z3_solver import find_model
from circuits.errors import UnsupportedError
from encoders.graph import Graph
from encoders.smt import BitVectors
from verify.engines.attempt import Attempt
from verify.tasks.task import Outcome, Task

_EFFORT_AFTER_A_FAULT = 5_000_000


def solve(task: Task) -> Outcome:
    return _BitVectorAttempt(task).outcome()


class _BitVectorAttempt(Attempt):
    method = "z3 bit-vectors"

    def prove(self, case: Case) -> Case:
        words = BitVectors(Graph())
        formula, _ = self.encode(words, case, lambda count, literal: False)
        for goal, literals in formula.goals.items():
            if goal in self.unproved:
                continue
            effort = _EFFORT_AFTER_A_FAULT if self.suspects else 0
            try:
                model = find_model(words.script(literals), bit_vectors=True, effort=effort)
            except UnsupportedError:
                if not self.suspects:
                    raise
                self.fail(goal, None)
                continue
            if model is not None:
                self.fail(goal, tuple(model.get(f"n{b >> 1}", 0) ^ (b & 1) for b in formula.inputs))
        return case
