"""The frame of the engines that look at gates alone, with every callee opened."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from attrs import evolve

from certificates.cases import paired_words
from certificates.proof import Case
from circuits.cost.tree import count_gates
from circuits.errors import UnsupportedError
from circuits.simulate import Bits
from encoders.execution import never
from encoders.obligations import Formula, Goal
from encoders.scope import Scope, fixed_inputs
from verify.engines.attempt import Attempt
from verify.engines.sat.sweep import sweep
from verify.engines.suspects import failing, provoking, simulated
from verify.sampling.patterns import Simulation
from verify.solver import windows
from verify.tasks.task import Task

_MOST_GATES = 200_000  # behind contracts, which SAT may well be quicker with
_CONFLICTS = 30_000


class OpenedAttempt(Attempt):
    def __init__(self, task: Task) -> None:
        if task.uses and count_gates(task.block) > _MOST_GATES:
            raise UnsupportedError(f"{task.block.name} has too many gates to open")
        super().__init__(evolve(task, uses=frozenset()))
        self.reopened = bool(task.uses)

    def cases(self, scope: Scope) -> Iterator[Case]:
        yield Case(scope)

    def formula(self, case: Case) -> Formula:
        return self.encode(paired_words(), case, never)[0]

    def refute(self, formula: Formula, goal: Goal, true: Collection[int]) -> None:
        """Note that a goal fails where just these variables are true."""
        self.fail(goal, tuple((bit >> 1 in true) ^ (bit & 1) for bit in formula.inputs))

    def simulation(self, formula: Formula, case: Case) -> Simulation:
        fixed = fixed_inputs(self.block, case.scope)
        free = [wire for wire in range(self.block.size) if wire not in fixed]
        return Simulation(formula.graph, self.block, free)

    def close(self, formula: Formula, case: Case, simulation: Simulation) -> Case | Bits:
        """The case with SAT's proofs of the goals, or values of the inputs that break one."""
        if not formula.goals:
            return case
        formula, merges = sweep(formula, simulation, self.task.certify)
        graph, proofs = formula.graph, {}
        for goal, literals in formula.goals.items():
            nodes = graph.cone([*graph.facts, *(bit >> 1 for bit in literals)])
            sums = [(bit,) for bit in literals]
            result = windows.attempt(graph, nodes, sums, _CONFLICTS, self.task.certify)
            if result.true is not None:
                return tuple((bit >> 1 in result.true) ^ (bit & 1) for bit in formula.inputs)
            if not result.window:
                raise UnsupportedError(f"{self.method} leaves a goal that SAT does not decide")
            proofs[goal] = result.window
        return evolve(case, merges=tuple(merges), windows=proofs)

    def is_refuted(self, formula: Formula, simulations: Iterable[Sequence[int]]) -> bool:
        """Whether one of these simulations breaks a goal. The case is then given up."""
        for values in simulations:
            if found := list(failing(formula, values)):
                for goal, true in found:
                    self.refute(formula, goal, true)
                self.unproved.update(formula.goals)
                return True
        return False

    def is_refuted_by_search(self, formula: Formula, case: Case) -> bool:
        values = self.simulation(formula, case).values()
        provoked = (simulated(formula.graph, given) for given in provoking(formula, values))
        return self.is_refuted(formula, [values]) or self.is_refuted(formula, provoked)

    def refute_by_remainder(self, formula: Formula, terms: Iterable[frozenset[int]]) -> None:
        """With only the variables of a shortest term true, no other term counts."""
        graph, shortest = formula.graph, min(terms, key=lambda term: (len(term), sorted(term)))
        given = {node: node in shortest for node, fanins in enumerate(graph.fanins) if not fanins}
        if not self.is_refuted(formula, [simulated(graph, given | graph.facts)]):
            raise UnsupportedError("a remainder is left, which the assumption may rule out")
