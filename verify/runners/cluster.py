"""Lemmas on a Dask cluster. What comes back is only a reply: `runner.py` checks it.

A Dask worker proves its lemmas in a child process. Held in CaDiCaL itself, it could neither
answer its scheduler nor stop when the proof is given up.
"""

import logging
import math
import time
import warnings
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import closing, contextmanager, suppress
from functools import lru_cache, partial
from typing import Any, NamedTuple, cast

from attrs import evolve, field, frozen

from certificates.format import dump_lemma
from circuits.errors import InputError, UnsupportedError, brief
from circuits.simulate import Bits
from verify.runners.parcel import pack, unpack
from verify.runners.pool import in_workers
from verify.runners.weights import batches
from verify.runners.workers import Lost, forking
from verify.tasks.deadline import Deadline
from verify.tasks.task import Solve, Task

CONNECT_SECONDS = 5.0
EMPTY_SECONDS = 60.0
"""How long a proof with no time-out waits on a scheduler that has no workers."""

_LOST = "lost the connection to the Dask scheduler"


class Reply(NamedTuple):
    lemma: bytes | None = None
    suspects: tuple[Bits, ...] = ()
    reason: str = ""
    loose: frozenset[str] = frozenset()


def replies(
    address: str, solve: Solve, tasks: Sequence[Task], deadline: Deadline
) -> Generator[tuple[int, Reply] | None, None, None]:
    """The place of each task with its reply, as they end, and None while there is no news."""
    waiting = set(range(len(tasks)))
    reason = ""
    if (client := _connect(address, deadline)) is not None:
        try:
            reason = yield from _gather(client, solve, tasks, waiting, deadline)
        except Exception:
            if client.status == "running":
                raise
            reason = _LOST
        finally:
            with suppress(OSError), _silence():
                client.close(timeout=1)  # which cancels whatever is still running
    for place in sorted(waiting):
        yield place, Reply(reason=reason or deadline.reason)


@contextmanager
def _silence() -> Iterator[None]:
    """A client that is closed while it tries to reconnect logs that, with tracebacks."""

    def drop(_: logging.LogRecord) -> bool:
        return False

    logger = logging.getLogger("distributed.client")
    logger.addFilter(drop)
    try:
        yield
    finally:
        logger.removeFilter(drop)


def _connect(address: str, deadline: Deadline) -> Any:
    """A client, or None if the time ran out first."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'dask[distributed]'") from None
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("scheduler must be an address, such as tcp://host:8786, but is empty")
    if not (patience := min(CONNECT_SECONDS, deadline.left)):
        return None
    try:
        return Client(address, timeout=patience, set_as_default=False)
    except (OSError, ValueError, RuntimeError, TypeError) as error:
        if not deadline.left:
            return None
        raise InputError(
            f"{brief(address)}: cannot reach a Dask scheduler: {brief(error, 100)}"
        ) from None


def _gather(
    client: Any, solve: Solve, tasks: Sequence[Task], waiting: set[int], deadline: Deadline
) -> Generator[tuple[int, Reply] | None, None, str]:
    """Takes what it yields out of `waiting`. Returns why it gave up, unless for lack of time."""
    from distributed import as_completed

    parcel = pack([evolve(task, certify=True) for task in tasks], [task.block for task in tasks])
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # of a large graph
        # A task, not scattered data, so that the scheduler can make it again if a worker dies.
        shared = client.submit(bytes, parcel, pure=False)
    futures = {
        client.submit(
            _prove, solve, shared, batch, priority=-batch[0], retries=1, pure=False
        ): batch
        for batch in batches(tasks)
    }
    arrivals = as_completed(futures, loop=client.loop, with_results=True, raise_errors=False)
    staffed = asked = time.monotonic()
    while waiting and deadline.left:
        for future, value in arrivals.next_batch(block=False):
            for place in futures[future]:
                waiting.remove(place)
                yield place, _reply(value, place)
        if client.status != "running":
            return _LOST
        if deadline.left == math.inf and (now := time.monotonic()) > asked + EMPTY_SECONDS / 10:
            asked = now
            with suppress(OSError):
                staffed = now if client.nthreads() else staffed
            if now > staffed + EMPTY_SECONDS:
                return f"the Dask scheduler has had no workers for {EMPTY_SECONDS:g} s"
        time.sleep(0.005)
        yield None
    return ""


def _reply(value: object, place: int) -> Reply:
    if isinstance(value, dict) and isinstance(reply := value.get(place), Reply):
        return reply
    error = value[1] if isinstance(value, tuple) and len(value) == 3 else value  # `sys.exc_info`
    if isinstance(error, InputError | UnsupportedError):
        raise error
    if isinstance(error, CancelledError) and "scheduler" in str(getattr(error, "reason", "")):
        return Reply(reason=_LOST)
    return Reply(reason=f"a Dask worker failed: {type(error).__name__}: {brief(error, 200)}")


# The rest runs on the Dask workers.


@frozen
class _UntilCancelled(Deadline):
    """Dask cannot stop a running task. It only marks one that nobody waits for any more."""

    state: Any = field(kw_only=True)

    @property
    def left(self) -> float:
        return 0.0 if self.state.state == "cancelled" else math.inf

    @property
    def reason(self) -> str:
        return "cancelled"


def _prove(solve: Solve, parcel: bytes, places: list[int]) -> dict[int, Reply]:
    from distributed import get_worker

    worker = get_worker()
    until = _UntilCancelled(state=worker.state.tasks[worker.get_current_task()])
    with forking:
        tasks = {place: _tasks(parcel)[place] for place in places}
    blocks, answers = [task.block for task in tasks.values()], {}
    with closing(in_workers(partial(_reply_to, solve, tasks), places, 1, until, blocks)) as results:
        for place, reply in results:
            if isinstance(reply, Lost):
                raise RuntimeError(reply.reason)
            answers[place] = reply
    return answers


@lru_cache(maxsize=2)
def _tasks(parcel: bytes) -> Sequence[Task]:
    return cast(Sequence[Task], unpack(parcel))


def _reply_to(solve: Solve, tasks: dict[int, Task], place: int) -> Reply:
    outcome = solve(tasks[place])
    lemma = dump_lemma(outcome.lemma) if outcome.lemma else None
    return Reply(lemma, outcome.suspects, outcome.reason, outcome.loose)
