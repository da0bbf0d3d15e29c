"""The frame of most engines: scope by scope, case by case, and in each case goal by goal."""

from collections.abc import Iterator
from fractions import Fraction

from certificates.proof import Case, Lemma
from circuits.contract import Obligation
from circuits.simulate import Bits, run
from encoders.execution import Demand, Execution
from encoders.graph import Graph
from encoders.obligations import Formula, Goal, encode, start
from encoders.scope import Scope, scopes, watched
from encoders.words import Words
from verify.solver.witness import find_witness
from verify.tasks.task import Outcome, Task


class Attempt:
    method: str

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

    def parts(self, case: Case) -> Iterator[Case]:
        """Proved cases that together cover this one."""
        yield self.prove(case)

    def outcome(self) -> Outcome:
        whole = (case for scope in scopes(self.block) for case in self.cases(scope))
        cases = tuple(part for case in whole for part in self.parts(case))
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
