"""Proving one lemma: scope by scope, case by case, and in each case goal by goal."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from attrs import evolve

from certificates.proof import Case, Lemma, Merge, Method, Window
from certificates.smt import find_model
from circuits.contract import Obligation
from circuits.errors import UnsupportedError
from circuits.simulate import Bits, run
from circuits.spec.concrete import to_bits
from encoders.execution import Demand, Execution
from encoders.graph import FALSE, Graph
from encoders.obligations import Formula, Goal, encode, start
from encoders.scope import Scope, fixed_inputs, scopes, watched
from encoders.words import Words
from verify.prover import patterns, windows
from verify.prover.sweep import sweep
from verify.prover.witness import find_witness
from verify.tasks import Outcome, Task

_SMALL_CONE = 400  # one solver call is quicker than a sweep
_CONFLICTS_AFTER_A_FAULT = 5_000  # the other obligations are then only of passing interest
_MOST_ROWS = 16
_CONFLICTS_ON_A_PRODUCT = 20_000
_Z3_EFFORT_AFTER_A_FAULT = 5_000_000
_Z3_EFFORT_ON_INTEGERS = 200_000_000


def solve(task: Task) -> Outcome:
    """The same task always gives the same outcome."""
    try:
        if task.block.hints.integers:
            try:
                return _IntegerAttempt(task).outcome()
            except UnsupportedError:
                pass  # bits can say everything
        return (_BitVectorAttempt if task.engine == "z3" else _SatAttempt)(task).outcome()
    except UnsupportedError as error:
        return Outcome(reason=str(error))


class _Attempt:
    method: Method

    def __init__(self, task: Task) -> None:
        self.task, self.block = task, task.block
        self.used: set[str] = set()
        self.loose: set[str] = set()
        self.reopened = False
        self.suspects: list[Bits] = []
        self.unproved: set[Goal] = set()
        self.turns = Fraction(0)
        if Obligation.PHASE in self.block.marks:
            self.turns = run(self.block, [find_witness(self.block)])[0].turns

    def prove(self, case: Case) -> Case:
        """Fill in a case's proofs, or note what is left unproved."""
        raise NotImplementedError

    def outcome(self) -> Outcome:
        cases = tuple(
            self.prove(case) for scope in scopes(self.block) for case in self.cases(scope)
        )
        used = tuple(sorted(self.used))
        if not self.unproved:
            lemma = Lemma(self.method, used, cases if self.task.certify else (), self.turns)
            return Outcome(lemma, reopened=self.reopened)
        # Every other obligation leans on these two: see `Scope` and `Execution`.
        if None in self.unproved:
            self.unproved.update(self.block.obligations)
        if Obligation.OFF in self.unproved:
            self.unproved.update(watched(self.block, Scope.PROMISED))
        proved = frozenset(self.block.obligations) - self.unproved
        return Outcome(None, proved, tuple(self.suspects), loose=frozenset(self.loose))

    def cases(self, scope: Scope) -> Iterator[Case]:
        splits, pending = self.block.hints.splits, [Case(scope)]
        while pending:
            case = pending.pop()
            depth, graph = len(case.conditions), Graph()
            if 0 < depth < len(splits):
                start(Words(graph), self.block, scope, case.conditions)
            if depth == len(splits) or graph.empty:
                yield case
                continue
            for value in (False, True):
                pending.append(Case(scope, (*case.conditions, (splits[depth], value))))

    def encode(self, words: Words, case: Case, demand: Demand) -> tuple[Formula, Execution]:
        formula, execution = encode(
            words, self.block, case.scope, case.conditions, self.task.uses, demand, self.turns
        )
        self.used |= execution.used
        self.loose |= execution.loose
        self.reopened |= not execution.opened.isdisjoint(self.task.uses)
        return formula, execution

    def fail(self, goal: Goal, suspect: Bits | None) -> None:
        self.unproved.add(goal)
        if suspect is not None:
            self.suspects.append(suspect)


class _SatAttempt(_Attempt):
    method = Method.SAT

    def prove(self, case: Case) -> Case:
        unmet: set[int] = set()
        while (proved := self._prove(case, unmet)) is None:
            pass
        return proved

    def _prove(self, case: Case, unmet: set[int]) -> Case | None:
        """None if a precondition that simulation never saw fail does fail. It joins `unmet`."""
        formula, execution, simulation = self._encode(case, unmet, commuted=False)
        if execution.words.rows:  # the more the spec shares with the circuit, the better
            other = self._encode(case, unmet, commuted=True)
            if len(set(other[2].values())) < len(set(simulation.values())):
                formula, execution, simulation = other
        graph, case = formula.graph, evolve(case, commuted=execution.words.commuted)
        goals = {k: bits for k, bits in formula.goals.items() if k not in self.unproved}
        merges: list[Merge] = []
        if len(graph.fanins) > _SMALL_CONE and goals:
            goals = {k: v for k, v in goals.items() if not self._seen(k, v, formula, simulation)}
        swept = evolve(formula, goals=goals)
        roots = (bit >> 1 for bits in goals.values() for bit in bits)
        if self.block.hints.sweep and len(graph.cone(roots)) > _SMALL_CONE:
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
        graph, fixed = Graph(), fixed_inputs(self.block, case.scope)
        free = [wire for wire in range(self.block.size) if wire not in fixed]
        simulation = patterns.Simulation(graph, self.block, free)

        def demand(count: int, literal: int) -> bool:
            return count not in unmet and not simulation.where(literal ^ 1)

        return *self.encode(Words(graph, commuted), case, demand), simulation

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
        result = windows.attempt(graph, nodes, sums, conflicts, self.task.certify)
        if not result.window and result.true is None and not self.suspects:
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


class _BitVectorAttempt(_Attempt):
    method = Method.Z3_BITS

    def prove(self, case: Case) -> Case:
        from encoders.smt import BitVectors

        words = BitVectors(Graph())
        formula, _ = self.encode(words, case, lambda count, literal: False)
        for goal, literals in formula.goals.items():
            if goal in self.unproved:
                continue
            effort = _Z3_EFFORT_AFTER_A_FAULT if self.suspects else 0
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


class _IntegerAttempt(_Attempt):
    method = Method.Z3_INTEGERS

    def cases(self, scope: Scope) -> Iterator[Case]:
        yield Case(scope)

    def prove(self, case: Case) -> Case:
        from encoders.integer_obligations import encode_integers

        for formula in encode_integers(self.block, case.scope, self.task.uses):
            self.used |= formula.used
            for goal, script in formula.scripts.items():
                model = find_model(script, bit_vectors=False, effort=_Z3_EFFORT_ON_INTEGERS)
                if model is None:
                    continue
                bits = dict.fromkeys(range(self.block.size), 0) | dict(formula.fixed)
                for name, wires in formula.inputs.items():
                    bits.update(zip(wires, to_bits(model.get(name, 0), len(wires)), strict=True))
                self.fail(goal, tuple(bits.values()))
        return case
