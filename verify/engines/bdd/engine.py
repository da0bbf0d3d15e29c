"""Proving a lemma by decision diagrams, which suit sums, comparisons and their remainders."""

from attrs import evolve

from certificates.diagrams import Region, Set, Space
from certificates.fields import dump_steps
from certificates.proof import Case
from circuits.simulate import Bits
from encoders.obligations import Formula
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

    def prove(self, case: Case) -> Case:
        space, unmet = self.space, set[int]()
        while True:  # a callee's precondition is demanded, until it is seen to fail
            words = space.words(case.scope)
            formula, execution = self.encode(words, case, lambda count, _: count not in unmet)
            regions = list(space.regions(case.scope, formula))
            if not (failing := _failing_preconditions(formula, regions)):
                break
            unmet.update(count for count, bit in execution.demanded.items() if bit ^ 1 in failing)
        for region in regions:
            for goal in region.goals:
                if goal in self.unproved:
                    continue
                if (breaking := next(region.breaking(goal), None)) is not None:
                    self.fail(goal, member(space, breaking))
        evidence = {"order": dump_steps(tuple(space.order)), "nodes": space.nodes}
        return evolve(case, demanded=frozenset(execution.demanded), evidence=evidence)


def _failing_preconditions(formula: Formula, regions: list[Region]) -> set[int]:
    return {
        literal
        for region in regions
        for literal, part in zip(
            formula.goals.get(None, ()), region.goals.get(None, ()), strict=True
        )
        if (region.members & part).satisfiable()
    }
