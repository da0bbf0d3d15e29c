"""A time-out that holds whatever the job does: it runs in a worker, which can be ended.

So no reader, lifter, search or engine looks at the clock. Only the runner does: it gives up its
lemmas on time, and the job then has a moment to say what was proved. A job that is not done by
then is ended, and its answer is made from the facts that it has passed to `progress.learn`.
"""

import os
import selectors
import signal
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeVar, cast

from verify.runners import workers
from verify.runners.parcel import pack, unpack
from verify.runners.workers import Lost, Worker
from verify.tasks.deadline import Deadline, enforced
from verify.tasks.progress import Count, News, Progress, Watch, listening

T = TypeVar("T")

GRACE = 0.5
"""Seconds past the time-out in which a job may still hand in its own answer."""

_TIDYING = 0.25  # seconds for a job that is ended to stop its workers and delete its drafts
_LONGEST_WAIT = 0.5  # on Windows, Ctrl-C does not end a wait


class Stopped(NamedTuple):
    """All that is left of a job that did not end."""

    reason: str
    stage: str
    facts: dict[str, Any]
    seconds: float


def supervise(
    job: Callable[[], T],
    timeout: float | None,
    progress: Progress | None,
    give_up: Callable[[Stopped], T],
) -> T:
    """What `job` returns or raises, or else what `give_up` makes of it.

    The job must be fit to pickle. Without a time-out, or within a job that has no longer to live,
    it is simply called.
    """
    watch = Watch(progress)
    if timeout is not None and timeout < enforced.get().left:
        deadline = Deadline(timeout)
        reply = _in_worker(partial(_live, job, deadline, bool(progress)), deadline, watch)
        if isinstance(reply, Lost):
            return give_up(Stopped(reply.reason, watch.stage, watch.facts, deadline.spent))
        value = cast(T, unpack(reply))
    elif progress:
        with listening(watch.hear):
            value = job()
    else:
        return job()
    watch.finish()
    return value


def _in_worker(work: Callable[[None], bytes], deadline: Deadline, watch: Watch) -> bytes | Lost:
    assert deadline.seconds is not None
    last = Deadline(deadline.seconds + GRACE, deadline.start)
    try:
        worker = workers.Forked(work) if workers.CAN_FORK else workers.Spawned(pack(work))
    except OSError as error:
        return Lost(f"cannot start a worker process: {error}")
    try:
        worker.send(None)
        while _has_spoken(worker, last):
            if isinstance(reply := worker.receive(), bytes | Lost):
                return reply
            watch.hear(reply)
            worker.send(None)
        return Lost(deadline.reason)
    finally:
        _end(worker)


def _has_spoken(worker: Worker, deadline: Deadline) -> bool:
    with selectors.DefaultSelector() as selector:
        selector.register(worker.replies, selectors.EVENT_READ)
        while deadline.left:
            if selector.select(min(deadline.left, _LONGEST_WAIT)):
                return True
    return False


def _end(worker: Worker) -> None:
    """Its own workers would die with it anyway, but later, and with nobody to wait for them."""
    try:
        if not worker.replies.closed:
            worker.ask_to_stop()
            _has_spoken(worker, Deadline(_TIDYING))
    finally:
        worker.stop()


def _live(job: Callable[[], object], deadline: Deadline, counts: bool, _: None) -> bytes:
    def relay(news: News) -> None:
        if counts or not isinstance(news, Count):
            workers.report(news)

    # Qiskit would wait for ever on a pool of threads that a forked worker does not inherit.
    os.environ["QISKIT_IN_PARALLEL"] = "TRUE"
    enforced.set(deadline)
    signal.signal(signal.SIGTERM, _unwind)
    try:
        with listening(relay):
            return pack(job())
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _unwind(*_: object) -> None:
    raise SystemExit
