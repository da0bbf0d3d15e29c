"""Jobs on several processes, under one deadline.

Workers are started one by one while there are jobs left for them, so a short batch does not pay
for every core of a large machine. However the iteration ends, no process outlives it.
"""

import math
import os
import selectors
from collections.abc import Callable, Generator, Iterable
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from circuits.model import Block
from verify.runners import workers
from verify.runners.parcel import pack
from verify.runners.workers import Lost, Worker
from verify.tasks.deadline import Deadline

Job = TypeVar("Job")
Value = TypeVar("Value")

_RAMP = 0.001  # seconds to wait, for each worker at work, before starting another
_POLL = 0.02  # seconds to wait before asking again for a job that was not ready
_LONGEST_WAIT = 0.5  # on Windows, Ctrl-C does not end a wait
_END: Any = object()


def cores() -> int:
    """The number of cores that this process may use."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with suppress(OSError, ValueError):  # a container may see more than it is given
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_bytes().split())
        count = min(count or 1, math.ceil(quota / period))
    return count or 1


def in_workers(
    work: Callable[[Job], Value],
    jobs: Iterable[Job | None],
    processes: int,
    deadline: Deadline,
    blocks: Iterable[Block] = (),
) -> Generator[tuple[Job, Value | Lost], None, None]:
    """Each job with `work(job)`, as it ends. Close the generator to stop early.

    `jobs` may give None for "none is ready yet". `blocks` are those that `work` holds.
    """
    parcel = cache(lambda: pack(work, blocks))
    waiting = iter(jobs)
    busy: dict[Worker, Job] = {}
    idle: list[Worker] = []
    ended: list[tuple[Job, Value | Lost]] = []
    more = True
    with ExitStack() as stack:
        selector = stack.enter_context(selectors.DefaultSelector())
        while (more or busy) and deadline.left:
            patience = _LONGEST_WAIT
            while more and len(busy) < processes:
                if (job := next(waiting, _END)) is _END:
                    more = False
                    break
                if job is None:
                    patience = _POLL
                    break
                if not idle:
                    try:
                        idle.append(
                            workers.Forked(work) if workers.CAN_FORK else workers.Spawned(parcel())
                        )
                    except OSError as error:
                        ended.append((job, Lost(f"cannot start a worker process: {error}")))
                        continue
                    stack.callback(idle[-1].stop)
                    patience = _RAMP * len(busy)
                worker = idle.pop()
                busy[worker] = job
                selector.register(worker.replies, selectors.EVENT_READ, worker)
                worker.send(job)
                if patience < _LONGEST_WAIT:
                    break
            yield from ended  # only now, so that the workers are not kept waiting for the caller
            ended.clear()
            if not busy:
                continue
            for key, _ in selector.select(min(patience, deadline.left)):
                worker = key.data
                selector.unregister(worker.replies)
                ended.append((busy.pop(worker), worker.receive()))
                if not worker.replies.closed:
                    idle.append(worker)
    yield from ended
    for job in (*busy.values(), *waiting):
        if job is not None:
            yield job, Lost(deadline.reason)
