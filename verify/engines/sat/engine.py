"""Proving a case by SAT: simulate, sweep, and hand CaDiCaL what is left of each goal."""

from collections.abc import Iterator, Sequence

from attrs import evolve

from certificates.methods.sat import ENCODING
from certificates.proof import Case, Merge, Window
from circuits.errors import UnsupportedError
from encoders.execution import Execution
from encoders.graph import FALSE, Graph
from encoders.obligations import Formula, Goal
from encoders.planes import PlaneGraph
from encoders.scope import fixed_inputs
from encoders.words import Words
from verify.engines.attempt import Attempt
from verify.engines.rivals import FOREVER, Rivals
from verify.engines.sat.controls import MOST_CONTROLS, find_control
from verify.engines.sat.sweep import sweep
from verify.sampling import patterns
from verify.solver import windows
from verify.tasks.task import Outcome, Task

_SMALL_CONE = 400  # one solver call is quicker than a sweep
_EASY_CONE = 100  # such a problem is soon solved, and often comes again
_CONFLICTS_AFTER_A_FAULT = 5_000  # the other obligations are then only of passing interest
_MOST_SPLITS = 2 * MOST_CONTROLS
_MOST_ROWS = 16
_CONFLICTS_ON_A_PRODUCT = 20_000


def solve(task: Task, rivals: Rivals) -> Outcome:
    return _SatAttempt(task, rivals).outcome()


class _SatAttempt(Attempt):
    method = "sat"

    def __init__(self, task: Task, rivals: Rivals) -> None:
        super().__init__(task)
        self._rivals = rivals
        self._splits = _MOST_SPLITS

    def parts(self, case: Case) -> Iterator[Case]:
        unmet: set[int] = set()
        while (proved := self._prove(case, unmet)) is None:
            pass
        if isinstance(proved, Case):
            yield proved
            return
        self._splits -= 1
        for value in (True, False):
            yield from self.parts(evolve(case, conditions=(*case.conditions, (proved, value))))

    def _prove(self, case: Case, unmet: set[int]) -> Case | str | None:
        """The case with its proofs, or a control to split it on.

        None if a precondition that simulation never saw fail does fail. It joins `unmet`.
        """
        formula, execution, simulation = self._encode(case, unmet, commuted=False)
        if execution.words.rows:  # the more the spec shares with the circuit, the better
            other = self._encode(case, unmet, commuted=True)
            if len(set(other[2].values())) < len(set(simulation.values())):
                formula, execution, simulation = other
        graph = formula.graph
        case = evolve(case, commuted=execution.words.commuted, evidence=ENCODING)
        goals = {k: bits for k, bits in formula.goals.items() if k not in self.unproved}
        merges: list[Merge] = []
        if len(graph.fanins) > _SMALL_CONE and goals:
            goals = {k: v for k, v in goals.items() if not self._seen(k, v, formula, simulation)}
        swept = evolve(formula, goals=goals)
        nodes = graph.cone(bit >> 1 for bits in goals.values() for bit in bits)
        if len(nodes) > _SMALL_CONE and not self.suspects:
            self._rivals.offer(graph, nodes, conflicts=0)
            may_split = self._splits and self.block.hints.sweep and not self.block.hints.splits
            if may_split and (control := find_control(self.block, formula, nodes)):
                return control
        if self.block.hints.sweep and len(nodes) > _SMALL_CONE:
            swept, merges = sweep(swept, simulation, self.task.certify)

        proofs: dict[Goal, Window] = {}
        for goal, literals in swept.goals.items():
            result = self._close(swept.graph, [(bit,) for bit in literals], execution.words.rows)
            if result.window:
                proofs[goal] = result.window
            elif result.true is None:
                self.fail(goal, None)
            elif goal is None:
                unmet.update(self._unmet(formula, execution, swept, result.true))
                return None
            else:
                self.fail(goal, tuple((b >> 1 in result.true) ^ (b & 1) for b in swept.inputs))
        demanded = frozenset(execution.demanded)
        return evolve(case, demanded=demanded, merges=tuple(merges), windows=proofs)

    def _encode(
        self, case: Case, unmet: set[int], commuted: bool
    ) -> tuple[Formula, Execution, patterns.Simulation]:
        graph, fixed = PlaneGraph(), fixed_inputs(self.block, case.scope)
        free = [wire for wire in range(self.block.size) if wire not in fixed]
        simulation = patterns.Simulation(graph, self.block, free)

        def demand(count: int, literal: int) -> bool:
            return count not in unmet and not simulation.where(literal ^ 1)

        return *self.encode(Words(graph, commuted, trees=True), case, demand), simulation

    def _seen(
        self, goal: Goal, literals: Sequence[int], formula: Formula, simulation: patterns.Simulation
    ) -> bool:
        """Whether a simulated input already breaks the goal."""
        failing = next(filter(None, map(simulation.where, literals)), 0)
        if failing:
            index = failing.bit_length() - 1
            self.fail(goal, patterns.row(list(map(simulation.where, formula.inputs)), index))
        return bool(failing)

    def _close(self, graph: Graph, sums: list[tuple[int]], rows: int) -> windows.Attempt:
        nodes = graph.cone([*graph.facts, *(bit >> 1 for (bit,) in sums)])
        if self.block.hints.sweep and len(nodes) > 10 * _SMALL_CONE:
            local = windows.refute(
                graph, sums, len(nodes) // 3, 20_000, self.task.certify, graph.facts
            )
            if local.window:
                return local
        hopeless = rows > _MOST_ROWS and not self.task.timed
        conflicts = _CONFLICTS_ON_A_PRODUCT if hopeless else None
        conflicts = _CONFLICTS_AFTER_A_FAULT if self.suspects else conflicts
        easy = self.suspects or len(nodes) < _EASY_CONE
        pauses = () if easy else self._rivals.pauses(graph, nodes)
        result = windows.attempt(graph, nodes, sums, conflicts, self.task.certify, pauses)
        if not result.window and result.true is None and not self.suspects:
            self._rivals.offer(graph, nodes, conflicts=FOREVER)
            raise UnsupportedError(
                f"a {rows}-bit product of two unknowns is too hard for SAT unless the circuit adds "
                "it up row by row: give its blocks contracts, or set a time-out to keep trying"
            )
        return result

    @staticmethod
    def _unmet(
        formula: Formula, execution: Execution, swept: Formula, true: frozenset[int]
    ) -> set[int]:
        """The demanded conditions that fail on the inputs of a model. All, if that shows none."""
        graph, values = formula.graph, [FALSE] * len(formula.graph.fanins)
        for old, new in zip(formula.inputs, swept.inputs, strict=True):
            if old >> 1:
                values[old >> 1] = new >> 1 in true
        for node, fanins in enumerate(graph.fanins):
            if operands := [values[bit >> 1] ^ (bit & 1) for bit in fanins]:
                values[node] = sum(operands) & 1 if graph.leaves[node] else all(operands)
            elif node in graph.facts:
                values[node] = graph.facts[node]
        demanded = execution.demanded
        return {k for k, bit in demanded.items() if values[bit >> 1] == bit & 1} or set(demanded)
