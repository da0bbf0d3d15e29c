"""Getting a lemma for each task: from the cache, or else by proving it here or on a cluster.

All but small proofs run in worker processes, where they can be stopped. So does checking, which a
cluster's lemma always goes through, and a cached one when it is bound for a certificate.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, TypeVar

from attrs import evolve, frozen

from certificates.errors import RejectedError
from verify.runners.pool import cores, in_workers
from verify.runners.weights import seconds_in_process, weight
from verify.runners.workers import Lost, forking
from verify.tasks.deadline import Deadline, within
from verify.tasks.options import Options
from verify.tasks.patience import TooLongError, patience
from verify.tasks.task import Outcome, Runner, Solve, Task

if TYPE_CHECKING:
    from verify.runners.cache import LemmaCache
    from verify.runners.cluster import Reply

_CONFLICTS_IN_PROCESS = 10_000  # Ctrl-C must wait for the end of a call

_Job = TypeVar("_Job")
_Outcomes = Generator[tuple[Task, Outcome], None, None]


@contextmanager
def open_runner(solve: Solve, options: Options) -> Iterator[Runner]:
    """A runner for one proof. No worker outlives it, nor its time-out."""
    deadline, cache = within(options.timeout), None
    if options.cache:
        from verify.runners.cache import LemmaCache
        from verify.runners.store import open_store

        if store := open_store():
            cache = LemmaCache(store)
    with ExitStack() as cleanup:
        yield _Runner(solve, options, deadline, cache, cleanup)


def _load_checker() -> None:
    with forking:
        import_module("certificates.checker")  # once, and not in each worker


@frozen
class _Runner:
    solve: Solve
    options: Options
    deadline: Deadline
    cache: LemmaCache | None
    cleanup: ExitStack

    def run(self, tasks: Sequence[Task]) -> Iterator[tuple[Task, Outcome]]:
        return self.cleanup.enter_context(closing(self._run(tasks)))

    def _run(self, tasks: Sequence[Task]) -> _Outcomes:
        to_check: list[Task] = []
        to_prove: list[Task] = []
        for task in tasks:
            if self.cache and task.certify and self.cache.may_have(task):
                to_check.append(task)
            elif self.cache and not task.certify and (lemma := self.cache.get(task)):
                yield task, Outcome(lemma, cached=True)
            else:
                to_prove.append(task)
        if to_check:
            _load_checker()
        with closing(self._locally(to_check, _Work.recall)) as checked:
            for task, outcome in checked:
                if outcome.lemma:
                    yield task, outcome
                else:
                    to_prove.append(task)
        if self.options.scheduler is None:
            yield from self._locally(to_prove, _Work.prove)
        elif to_prove:
            yield from self._remotely(to_prove, self.options.scheduler)

    def _locally(self, tasks: list[Task], method: Callable[[_Work, int], Outcome]) -> _Outcomes:
        if not tasks:
            return
        work = _Work(self.solve, sorted(tasks, key=weight, reverse=True), self.cache)
        places = list(range(len(tasks)))
        left = seconds_in_process(tasks, self.options)
        conflicts = None if left == math.inf else _CONFLICTS_IN_PROCESS
        with suppress(TooLongError):
            while places and left > 0:
                with forking, patience(conflicts):  # nor may two threads be in Z3 at once
                    start = time.thread_time()
                    outcome = method(work, places[-1])
                    left -= time.thread_time() - start
                yield work.tasks[places.pop()], outcome
        yield from self._in_workers(work, method, places, lambda place: place)

    def _remotely(self, tasks: list[Task], address: str) -> _Outcomes:
        _load_checker()
        with forking:
            from verify.runners.cluster import replies
        work = _Work(self.solve, sorted(tasks, key=weight, reverse=True), self.cache)
        with closing(replies(address, self.solve, work.tasks, self.deadline)) as arriving:
            yield from self._in_workers(work, _Work.vouch, arriving, lambda job: job[0])

    def _in_workers(
        self,
        work: _Work,
        method: Callable[[_Work, _Job], Outcome],
        jobs: Iterable[_Job | None],
        place: Callable[[_Job], int],
    ) -> _Outcomes:
        blocks, processes = [task.block for task in work.tasks], self.options.jobs or cores()
        results = in_workers(partial(method, work), jobs, processes, self.deadline, blocks)
        with closing(results):
            for job, result in results:
                outcome = Outcome(reason=result.reason) if isinstance(result, Lost) else result
                yield work.tasks[place(job)], outcome


@frozen
class _Work:
    """What a worker can do for a task, given its place. A lemma is stored as soon as it ends."""

    solve: Solve
    tasks: Sequence[Task]
    cache: LemmaCache | None

    def prove(self, place: int) -> Outcome:
        task = self.tasks[place]
        outcome = self.solve(task)
        if self.cache and outcome.lemma:
            self.cache.put(task, outcome.lemma, outcome.reopened)
        return outcome

    def recall(self, place: int) -> Outcome:
        from certificates.checker import check_lemma

        task = self.tasks[place]
        if self.cache and (lemma := self.cache.get(task)):
            with suppress(RejectedError):
                check_lemma(task.block, lemma)
                return Outcome(lemma, cached=True)
        return Outcome()

    def vouch(self, job: tuple[int, Reply]) -> Outcome:
        """What can be believed of a reply. Its suspects are replayed by the prover."""
        from certificates.checker import check_lemma
        from certificates.format import load_lemma

        task, reply = self.tasks[job[0]], job[1]
        if reply.lemma is None:
            size = task.block.size
            suspects = tuple(s for s in reply.suspects if len(s) == size and set(s) <= {0, 1})
            return Outcome(suspects=suspects, reason=reply.reason, loose=reply.loose & task.uses)
        try:
            lemma = load_lemma(reply.lemma)
            if not task.uses.issuperset(lemma.uses):
                raise RejectedError(f"lemma {task.block.name}: it uses a contract not offered")
            check_lemma(task.block, lemma)
        except RejectedError as error:
            return Outcome(reason=f"a proof from a Dask worker was rejected: {error}")
        if self.cache:
            self.cache.put(evolve(task, certify=True), lemma, reopened=True)
        return Outcome(lemma if task.certify else evolve(lemma, cases=()))
