"""The modular prover: one lemma for each distinct block, and callers see only the contract.

A lemma that fails proves nothing about the whole, since a callee may break its own contract where
that does no harm, or have too weak a one. Either way the callee is opened and its callers are
proved again. Only an input that fails on the top block's real gates refutes.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from attrs import evolve

from circuits.contract import Contract, Obligation
from circuits.errors import UnsupportedError
from circuits.expand import same_gates
from circuits.model import Block
from circuits.simulate import Bits, Run
from verify.engines.order import solve
from verify.engines.signs import needs_no_structure
from verify.results.result import Verdict
from verify.runners.runner import open_runner
from verify.search.plan import Plan
from verify.search.refute import Replay
from verify.search.results import with_reference
from verify.solver.witness import find_witness
from verify.structure.worth import is_worth_recovering
from verify.tasks.options import Options
from verify.tasks.progress import count, learn, stage
from verify.tasks.task import Outcome, Runner, Task

if TYPE_CHECKING:
    from circuits.programs.program import Program
    from verify.structure.recover import Recovery


class Search:
    def __init__(self, block: Block, options: Options, source: Program | None = None) -> None:
        """`source` is what the block was lifted from. Its definitions are hints."""
        self.top = block if block.contract else evolve(block, contract=Contract())
        self.options = options
        self.plan = Plan(self.top, options, options.flat)
        """For the top block, or for another tree with its gates."""
        self.witness: Bits = ()
        self.failures: Mapping[Obligation, Run] = {}
        self.reason = ""
        self.notes: list[str] = []
        self._source = source
        self._words: Recovery | None = None
        """Where the plan's contracts come from, while they are guesses about words."""

    @property
    def verdict(self) -> Verdict:
        if self.failures:
            return Verdict.REFUTED
        return Verdict.PROVED if self.plan.complete else Verdict.UNKNOWN

    def run(self) -> None:
        try:
            stage("encoding")
            self.witness = find_witness(self.top)
            if self.top.measures:
                self.top = with_reference(self.top, self.witness)
                self.plan = Plan(self.top, self.options, self.options.flat)
            with open_runner(solve, self.options) as runner:
                if is_worth_recovering(self.top, self.options) and not self._needs_no_structure():
                    self._prove_flat(runner)
                else:
                    self._prove(runner)
        except UnsupportedError as error:
            self.reason = str(error)

    def _needs_no_structure(self) -> bool:
        return self.options.engine == "cadical" and needs_no_structure(self.top)

    def _prove_flat(self, runner: Runner) -> None:
        """Look for a fault that rarely fires, and then for structure. The bare gates come last."""
        from verify.structure.recover import Recovery

        stage("looking for structure")
        recovery, bare = Recovery(self.top, self._source), self.plan
        if self._is_refuted_by(recovery.suspects()):
            return
        if other := recovery.untangled():
            recovery = other
            if self._is_refuted_by(recovery.suspects()):
                return
        if found := recovery.tree():
            # The search is not trusted: it may choose the blocks, but not the claim or the gates.
            tree = evolve(self.top, body=found.body, hints=found.hints)
            if same_gates(tree, self.top):
                self._words = recovery if recovery.words else None
                self.plan = Plan(tree, self.options, flat=False)
        if account := recovery.account():
            learn(recovered=(account,))  # for a time-out to tell, if no obstacle turns up
        self._prove(runner)
        if self._words and self.verdict is Verdict.UNKNOWN:
            self._words, self.plan = None, bare
            self._prove(runner)
        if self.verdict is Verdict.UNKNOWN and (account := recovery.account()):
            self.reason = f"{account}; as it stands, {self.reason}"

    def _is_refuted_by(self, batches: Iterable[list[Bits]]) -> bool:
        found = map(Replay(self.top).failures, filter(None, batches))
        self.failures = next(filter(None, found), {})
        return bool(self.failures)

    def _prove(self, runner: Runner) -> None:
        plan = self.plan
        while not self.failures:
            total = len(plan.tasks)
            done = sum(bool(plan.outcome(task).lemma) for task in plan.tasks)
            stage("proving")
            if total > 1:
                count(done, total, "proving")
            # A guess that fails leads to the fault, which its callers may take long to notice.
            while tasks := plan.ready() if self._words else plan.pending():
                for task, outcome in runner.run(tasks):
                    plan.record(task, outcome)
                    if outcome.lemma:
                        count(done := done + 1, total, task.block.name)
            if plan.complete or not self._repair():
                return
            plan.revise()

    def _repair(self) -> bool:
        """Act on the lowest lemmas that failed. False if there is nothing more to try."""
        shaky: set[str] = set()
        for task in self.plan.tasks:
            block, outcome = task.block, self.plan.outcome(task)
            if not shaky.isdisjoint(task.uses):
                shaky.add(block.digest)
            elif not outcome.lemma:
                shaky.add(block.digest)
                if not self._repair_lemma(task, outcome):
                    return False
        return True

    def _repair_lemma(self, task: Task, outcome: Outcome) -> bool:
        block, plan = task.block, self.plan
        if not outcome.suspects and self._words and task.uses and block != plan.tree:
            plan.opened.add(block.digest)
            return True
        if not outcome.suspects:
            self.reason = outcome.reason or "the solver gave no answer"
            self.failures = self._search_top()
            return False
        stage("replaying")
        failures = Replay(block).failures(outcome.suspects)
        if failures and block == plan.tree:
            self.failures = failures
            return False
        if failures:
            state = next(iter(failures.values())).before
            if words := self._words:
                if self._is_refuted_by(words.suspects_from(plan.tree, block, state)):
                    return False
                learn(obstacles=(words.account(),))
            if plan.tree is self.top:  # a contract that was only guessed is not the user's concern
                self.notes.append(f"{block.name} breaks its own contract ({min(failures)}): opened")
            first = not any(plan.blocks[digest].contract for digest in plan.opened)
            plan.opened.add(block.digest)
            self.failures = self._search_top() if first else {}
            return not self.failures
        if not task.uses:
            self.reason = f"a suspect input for {block.name} does not fail on its gates"
            return False
        plan.too_weak.setdefault(block.digest, set()).update(outcome.loose or task.uses)
        return True

    def _search_top(self) -> Mapping[Obligation, Run]:
        try:
            return Replay(self.top).search()
        except UnsupportedError:
            return {}
