"""The modular prover: one lemma for each distinct block, and callers see only the contract.

A lemma that fails proves nothing about the whole, since a callee may break its own contract where
that does no harm, or have too weak a one. Either way the callee is opened and its callers are
proved again. Only an input that fails on the top block's real gates refutes.
"""

import time
from collections.abc import Mapping

from attrs import evolve

from certificates.proof import Certificate, Lemma, Method
from circuits.claim import describe
from circuits.contract import Contract, Obligation, Role
from circuits.cost import Cost, cost
from circuits.errors import UnsupportedError
from circuits.expand import same_gates
from circuits.model import Block, walk
from circuits.simulate import Bits, Run
from verify.options import Options
from verify.prover.refute import Replay
from verify.prover.witness import find_witness
from verify.result import LemmaResult, ObligationResult, Result, Verdict
from verify.runners import open_runner
from verify.structure.worth import is_worth_recovering
from verify.tasks import Outcome, Runner, Task


def prove_block(block: Block, options: Options, spent: Cost | None = None) -> Result:
    """Prove or refute a block's contract. Without one, the claim is that no wire changes.

    `spent` is the cost to report, if not the block's own.
    """
    began = time.perf_counter()
    search = _Search(block, options)
    search.run()
    result = search.result(spent or _cost(block, options))
    return evolve(result, seconds=time.perf_counter() - began)


def verdict_of(block: Block, options: Options) -> Verdict:
    """The same verdict, without the work of a cost or a small counterexample."""
    search = _Search(block, options)
    search.run()
    return search.verdict


def _cost(block: Block, options: Options) -> Cost:
    if not options.cache:
        return cost(block)
    from verify.runners.cache import remembered_cost

    return remembered_cost(block)


class _Search:
    def __init__(self, block: Block, options: Options) -> None:
        self.top = top = block if block.contract else evolve(block, contract=Contract())
        self.options = options
        self.reason = ""
        self._witness: Bits = ()
        self._failures: Mapping[Obligation, Run] = {}
        self._notes: list[str] = []
        self._done: dict[tuple[str, frozenset[str]], Outcome] = {}
        self._start(top, options.flat)

    def _start(self, tree: Block, flat: bool) -> None:
        self.tree = tree
        """The top block, or another tree with its gates."""
        self._blocks = {block.digest: block for block in walk(tree)}
        self._opened = {
            digest
            for digest, block in self._blocks.items()
            if flat or block.contract is None or block.marks
        }
        self._too_weak: dict[str, set[str]] = {}
        """By caller: the callees that are opened for it alone."""
        self._tasks = self._plan()

    @property
    def proved(self) -> bool:
        return not self._failures and all(self._outcome(task).lemma for task in self._tasks)

    @property
    def verdict(self) -> Verdict:
        if self._failures:
            return Verdict.REFUTED
        return Verdict.PROVED if self.proved else Verdict.UNKNOWN

    def run(self) -> None:
        try:
            self._witness = find_witness(self.top)
            with open_runner(self.options) as runner:
                if is_worth_recovering(self.top, self.options):
                    self._recover()
                self._prove(runner)
        except UnsupportedError as error:
            self.reason = str(error)

    def _recover(self) -> None:
        """Look among flat gates for a fault that rarely fires, and then for structure."""
        from verify.structure.recover import Recovery

        recovery, replay = Recovery(self.top), Replay(self.top)
        for suspects in recovery.suspects():
            if failures := replay.failures(suspects):
                self._failures = failures
                return
        if found := recovery.tree():
            # The search is not trusted: it may choose the blocks, but not the claim or the gates.
            tree = evolve(self.top, body=found.body, hints=found.hints)
            if same_gates(tree, self.top):
                self._start(tree, flat=False)

    def _prove(self, runner: Runner) -> None:
        while not self._failures:
            pending = [task for task in self._tasks if _key(task) not in self._done]
            for count, (task, outcome) in enumerate(runner.run(pending), 1):
                self._done[_key(task)] = outcome
                if self.options.progress:
                    total = len(self._tasks)
                    self.options.progress(total - len(pending) + count, total, task.block.name)
            if self.proved or not self._repair():
                return
            self._tasks = self._plan()

    def lemmas(self) -> dict[str, Lemma]:
        """Those that the top block's lemma rests on, callees first."""
        needed, lemmas = {self.tree.digest}, {}
        for task in reversed(self._tasks):
            if task.block.digest in needed and (lemma := self._outcome(task).lemma):
                lemmas[task.block.digest] = lemma
                needed.update(lemma.uses)
        return dict(reversed(lemmas.items()))

    def result(self, spent: Cost) -> Result:
        top, proved = self.top, self.proved
        holds = set(top.obligations) if proved else set()
        if all(self._outcome(task).lemma for task in self._tasks[:-1]):
            holds |= self._outcome(self._tasks[-1]).proved
        verdicts = dict.fromkeys(holds, Verdict.PROVED) | dict.fromkeys(
            self._failures, Verdict.REFUTED
        )
        verdict, counterexample, certificate = self.verdict, None, None
        if proved and self.options.certify:
            certificate = Certificate(self.tree, self.lemmas(), self._witness)
        if self._failures:
            replay, (name, failure) = Replay(top), next(iter(self._failures.items()))
            counterexample = replay.explain(name, replay.shrink(name, failure))
        if garbage := len(top.terms.roles[Role.GARBAGE]):
            self._notes.append(f"left out as garbage: {garbage} of the {top.width} outputs")
        return Result(
            verdict=verdict,
            claim=describe(top),
            obligations=tuple(
                ObligationResult(name, verdicts.get(name, Verdict.UNKNOWN))
                for name in top.obligations
            ),
            cost=spent,
            seconds=0.0,
            lemmas=self._lemma_results() if proved else (),
            counterexample=counterexample,
            reason=self.reason if verdict is Verdict.UNKNOWN else "",
            notes=tuple(self._notes),
            certificate=certificate,
            block=top,
        )

    def _lemma_results(self) -> tuple[LemmaResult, ...]:
        cached = {task.block.digest for task in self._tasks if self._outcome(task).cached}
        return tuple(
            LemmaResult(
                self._blocks[digest].name,
                "cadical" if lemma.method is Method.SAT else "z3",
                digest in cached,
            )
            for digest, lemma in self.lemmas().items()
        )

    def _outcome(self, task: Task) -> Outcome:
        return self._done.get(_key(task), Outcome())

    def _plan(self) -> list[Task]:
        """A task for each block whose contract some task uses. Callees first, the top last."""
        needed, tasks = {self.tree.digest}, []
        engine, certify = self.options.engine, self.options.certify
        for digest, block in reversed(self._blocks.items()):
            if digest in needed:
                uses = self._visible(block)
                needed |= uses
                tasks.append(Task(block, uses, engine, certify, self.options.timeout is not None))
        return tasks[::-1]

    def _visible(self, block: Block) -> frozenset[str]:
        """The contracts that a block's lemma meets, in its body and in the blocks that it opens."""
        too_weak = self._too_weak.get(block.digest, ())
        seen: set[str] = set()
        uses, pending = set(), [block]
        while pending:
            for callee in pending.pop().callees:
                if callee.digest not in self._opened and callee.digest not in too_weak:
                    uses.add(callee.digest)
                elif callee.digest not in seen:
                    seen.add(callee.digest)
                    pending.append(callee)
        return frozenset(uses)

    def _repair(self) -> bool:
        """Act on the lowest lemmas that failed. False if there is nothing more to try."""
        shaky: set[str] = set()
        for task in self._tasks:
            block, outcome = task.block, self._outcome(task)
            if not shaky.isdisjoint(task.uses):
                shaky.add(block.digest)
            elif not outcome.lemma:
                shaky.add(block.digest)
                if not self._repair_lemma(task, outcome):
                    return False
        return True

    def _repair_lemma(self, task: Task, outcome: Outcome) -> bool:
        block = task.block
        if not outcome.suspects:
            self.reason = outcome.reason or "the solver gave no answer"
            self._failures = self._search_top()
            return False
        failures = Replay(block).failures(outcome.suspects)
        if failures and block == self.tree:
            self._failures = failures
            return False
        if failures:
            if self.tree is self.top:  # a contract that was only guessed is not the user's concern
                self._notes.append(
                    f"{block.name} breaks its own contract ({min(failures)}): opened"
                )
            first = not any(self._blocks[d].contract for d in self._opened)
            self._opened.add(block.digest)
            self._failures = self._search_top() if first else {}
            return not self._failures
        if not task.uses:
            self.reason = f"a suspect input for {block.name} does not fail on its gates"
            return False
        self._too_weak.setdefault(block.digest, set()).update(outcome.loose or task.uses)
        return True

    def _search_top(self) -> Mapping[Obligation, Run]:
        try:
            return Replay(self.top).search()
        except UnsupportedError:
            return {}


def _key(task: Task) -> tuple[str, frozenset[str]]:
    return task.block.digest, task.uses
