"""Lemmas about whole numbers, in Z3's linear integer arithmetic."""

from collections.abc import Iterator

from certificates.proof import Case
from certificates.z3_solver import find_model
from circuits.spec.concrete import to_bits
from encoders.integer_obligations import encode_integers
from encoders.scope import Scope
from verify.engines.attempt import Attempt
from verify.tasks.task import Outcome, Task

_EFFORT = 200_000_000


def solve(task: Task) -> Outcome:
    return _IntegerAttempt(task).outcome()


class _IntegerAttempt(Attempt):
    method = "z3 integers"

    def cases(self, scope: Scope) -> Iterator[Case]:
        yield Case(scope)

    def prove(self, case: Case) -> Case:
        for formula in encode_integers(self.block, case.scope, self.task.uses):
            self.used |= formula.used
            for goal, script in formula.scripts.items():
                model = find_model(script, bit_vectors=False, effort=_EFFORT)
                if model is None:
                    continue
                bits = dict.fromkeys(range(self.block.size), 0) | dict(formula.fixed)
                for name, wires in formula.inputs.items():
                    bits.update(zip(wires, to_bits(model.get(name, 0), len(wires)), strict=True))
                self.fail(goal, tuple(bits.values()))
        return case
