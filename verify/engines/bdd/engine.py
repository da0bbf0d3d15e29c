"""Proving a lemma by decision diagrams, which suit sums, comparisons and their remainders."""

from collections.abc import Iterator

from attrs import evolve

from certificates.diagrams import Set, Space
from certificates.fields import dump_steps
from certificates.proof import Case
from circuits.simulate import Bits
from encoders.scope import Scope
from verify.engines.attempt import Attempt
from verify.engines.bdd.trials import in_some_order
from verify.tasks.task import Outcome, Task


def solve(task: Task, many: int | None = None) -> Outcome:
    """`many` is the budget of the last try, in nodes. With 0 there are only the quick tries."""
    return in_some_order(task.block, task.uses, lambda s: _BddAttempt(task, s).outcome(), many)


def member(space: Space, members: Set) -> Bits:
    """One input of a set that is not empty."""
    values = dict(zip(space.order, members.pick_cube() or (), strict=False))
    fixed = space.block.terms.fixed
    return tuple(fixed.get(wire, int(bool(values.get(wire)))) for wire in range(space.block.size))


class _BddAttempt(Attempt):
    method = "bdd"

    def __init__(self, task: Task, space: Space) -> None:
        super().__init__(task)
        self.space = space

    def cases(self, scope: Scope) -> Iterator[Case]:
        yield Case(scope)

    def prove(self, case: Case) -> Case:
        space = self.space
        for region in space.regions(case.scope, lambda w, demand: self.encode(w, case, demand)[0]):
            for goal in region.goals:
                if goal in self.unproved:
                    continue
                if (breaking := next(region.breaking(goal), None)) is not None:
                    self.fail(goal, member(space, breaking))
        return evolve(
            case, evidence={"order": dump_steps(tuple(space.order)), "nodes": space.nodes}
        )
