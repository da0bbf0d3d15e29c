"""Worker processes, forked and spawned."""

import os
import signal
import subprocess
import sys
from functools import partial

import pytest

from circuits.constructions.builder import Builder
from circuits.errors import InputError
from tests.places import ROOT
from tests.verify.runners.jobs import (
    act,
    chain,
    descendants,
    digest_of,
    is_running,
    wait_until,
)
from verify.runners import workers
from verify.runners.parcel import pack, unpack
from verify.runners.pool import in_workers
from verify.runners.workers import Lost
from verify.tasks.deadline import Deadline

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="watches processes in /proc")


@pytest.fixture(params=["forked", "spawned"])
def kind(request, monkeypatch):
    monkeypatch.setattr(workers, "CAN_FORK", request.param == "forked")
    before = set(descendants(os.getpid())), len(os.listdir("/proc/self/fd"))  # noqa: PTH208
    yield request.param
    assert set(descendants(os.getpid())) <= before[0]
    wait_until(lambda: len(os.listdir("/proc/self/fd")) <= before[1])  # noqa: PTH208


def run(jobs, processes=2, seconds=None):
    return list(in_workers(act, jobs, processes, Deadline(seconds)))


def test_every_job_ends_once(kind):
    results = run([*range(50), None, "print", "large"])
    assert len(results) == 52
    assert dict(results) == {n: n * n for n in range(50)} | {
        "print": "quiet",
        "large": bytes(5_000_000),
    }


def test_jobs_run_side_by_side(kind, tmp_path):
    a, b = tmp_path / "a", tmp_path / "b"
    assert len({pid for _, pid in run([("meet", a, b), ("meet", b, a)])} - {os.getpid()}) == 2


def test_no_more_processes_than_asked_for(kind):
    assert len({pid for _, pid in run(["pid"] * 20, processes=1)}) == 1


def test_a_dead_worker_loses_only_its_own_job(kind):
    assert dict(run(["die", 3, "exit", "memory", 4], processes=1)) == {
        "die": Lost("a worker process died (killed, perhaps for lack of memory)"),
        "exit": Lost("a worker process died (exit code 0)"),
        "memory": Lost("a worker process ran out of memory"),
        3: 9,
        4: 16,
    }


def test_the_deadline_ends_running_and_waiting_jobs(kind):
    late = Lost("timed out after 0.2 s")
    assert run(["spin", 2, 3], processes=1, seconds=0.2) == [("spin", late), (2, late), (3, late)]


def test_closing_early_ends_the_workers(kind):
    results = in_workers(act, ["spin", 2, "spin"], 2, Deadline())
    assert next(results) == (2, 4)
    results.close()


@pytest.mark.parametrize(
    ("job", "error", "message"),
    [
        ("input", InputError, "^a: b$"),
        ("spec", InputError, "^spec, line 1"),
        ("awkward", Exception, "1 and 2"),  # pickle cannot make this one again
    ],
)
def test_errors_reach_the_caller(kind, job, error, message):
    with pytest.raises(error, match=message):
        run(["spin", job])


def test_a_worker_that_cannot_start_is_a_reason(monkeypatch):
    def refuse():
        raise BlockingIOError("no more processes")

    monkeypatch.setattr(os, "fork", refuse)
    assert run([1]) == [(1, Lost("cannot start a worker process: no more processes"))]


def test_a_deep_tree_reaches_a_worker(kind):
    block = chain(3000)
    results = in_workers(partial(digest_of, block), [0], 1, Deadline(), [block])
    assert list(results) == [(0, block.digest)]


def test_equal_blocks_that_are_two_objects_are_packed_flat():
    b = Builder("twice")
    x = b.register("x")
    b.call(chain(1500), x=x)
    b.call(chain(1500), x=x)
    block = b.build("")
    assert unpack(pack(block, [block])) == block


PARENT = """
import sys
from tests.verify.runners.jobs import act
from verify.runners import pool, workers
from verify.tasks import deadline
workers.CAN_FORK = sys.argv[1] == "forked"
try:
    list(pool.in_workers(act, [("spin", path) for path in sys.argv[2:]], 2, deadline.Deadline()))
except KeyboardInterrupt:
    sys.exit(130)
"""


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_worker_outlives_its_parent(kind, ending, tmp_path):
    marks = [tmp_path / "a", tmp_path / "b"]
    with subprocess.Popen(
        [sys.executable, "-c", PARENT, kind, *marks],
        cwd=ROOT,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as parent:
        try:
            wait_until(lambda: all(mark.exists() for mark in marks))
            family = descendants(parent.pid)
            assert len(family) >= 2
            # A terminal sends Ctrl-C to the whole group.
            (os.killpg if ending == signal.SIGINT else os.kill)(parent.pid, ending)
            assert parent.wait(60) == (130 if ending == signal.SIGINT else -ending)
            wait_until(lambda: not any(map(is_running, family)))
            assert parent.stderr.read() == b""
        finally:
            parent.kill()
