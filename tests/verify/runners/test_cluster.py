"""Proofs on a real Dask cluster, on loopback, and what is believed of its replies."""

import logging
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from attrs import evolve

import verify
from certificates.format import dump_lemma, dumps
from tests.places import ROOT
from tests.verify.cli.run import refusal
from tests.verify.runners.jobs import (
    caller,
    cpu_seconds,
    descendants,
    endless,
    flip,
    is_running,
    wait_until,
)
from verify.engines.order import solve
from verify.runners import cluster
from verify.runners.cluster import Reply

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="watches processes in /proc")

# Dask's own commands would also serve HTTP, and on every interface.
SCHEDULER = """
import asyncio, distributed
async def main():
    async with distributed.Scheduler(
        host="127.0.0.1", port=0, dashboard=False, dashboard_address="127.0.0.1:0"
    ) as scheduler:
        print(scheduler.address, flush=True)
        await scheduler.finished()
asyncio.run(main())
"""
WORKER = """
import asyncio, distributed, sys
async def main():
    async with distributed.Worker(
        sys.argv[1], host="127.0.0.1", nthreads=1, dashboard=False, dashboard_address="127.0.0.1:0"
    ) as worker:
        print(worker.address, flush=True)
        await worker.finished()
asyncio.run(main())
"""


class Cluster(ExitStack):
    def __init__(self):
        super().__init__()
        self.scheduler, self.address = self._start(SCHEDULER)
        self._workers = []

    def workers(self, count):
        self._workers = [worker for worker in self._workers if worker.poll() is None]
        while len(self._workers) < count:
            self._workers.append(self._start(WORKER, self.address)[0])
        return self._workers

    def _start(self, script, *arguments):
        command = [sys.executable, "-c", script, *arguments]
        process = subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True)
        self.enter_context(process)
        self.callback(process.kill)
        return process, process.stdout.readline().strip()


@pytest.fixture(scope="module")
def dask():
    with Cluster() as started:
        yield started


def test_a_worker_killed_mid_proof_changes_nothing(dask):
    block, workers = verify.build("inc", 64), dask.workers(2)
    killed = []

    def kill_one(done, total, _):
        if done >= 3 and not killed:
            victim = wait_until(lambda: next((w for w in workers if descendants(w.pid)), None))
            victim.kill()
            killed.append((victim.wait(), total - done))

    result = verify.prove(block, certify=True, scheduler=dask.address, progress=kill_one)
    [(status, left)] = killed
    assert status == -9 and left > 10
    assert result.verdict == "proved"
    assert verify.check_certificate(result.certificate).lemmas == len(result.lemmas)
    local = verify.prove(block, certify=True, cache=False)
    assert dumps(result.certificate) == dumps(local.certificate)
    assert all(lemma.cached for lemma in verify.prove(block).lemmas)


def test_a_wrong_circuit_is_refuted(dask):
    dask.workers(1)
    assert verify.prove(caller(flip(broken=True)), scheduler=dask.address).verdict == "refuted"


def test_bad_input_found_on_a_worker_is_bad_input(dask):
    dask.workers(1)
    with pytest.raises(verify.InputError, match="nowhere"):
        verify.prove(caller(flip(), splits=["nowhere"]), scheduler=dask.address)


def test_a_time_out_frees_the_workers(dask):
    workers = dask.workers(1)
    with ThreadPoolExecutor() as threads:
        proof = threads.submit(verify.prove, endless(), scheduler=dask.address, timeout=4)
        solvers = wait_until(
            lambda: [p for w in workers for p in descendants(w.pid) if cpu_seconds(p) > 0]
        )
        assert proof.result().reason == "timed out after 4 s"
    wait_until(lambda: not any(map(is_running, solvers)))


def test_a_scheduler_with_no_workers_or_one_that_dies_is_unknown(monkeypatch, caplog):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 2.0)
    monkeypatch.setattr(logging.getLogger("distributed"), "propagate", True)
    with Cluster() as empty:
        monkeypatch.setattr(cluster, "EMPTY_SECONDS", 0.2)
        assert "no workers" in verify.prove(flip(), scheduler=empty.address).reason
        monkeypatch.setattr(cluster, "EMPTY_SECONDS", 600.0)
        [worker] = empty.workers(1)
        with ThreadPoolExecutor() as threads:
            proof = threads.submit(verify.prove, endless(), scheduler=empty.address)
            wait_until(lambda: descendants(worker.pid))
            empty.scheduler.kill()
            assert proof.result(60).verdict == "unknown"
            assert proof.result().reason == "lost the connection to the Dask scheduler"
    assert not [record for record in caplog.records if record.exc_info]


def test_a_closed_port_is_a_bad_call(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        assert "cannot reach a Dask scheduler" in refusal("inc", "--n", 4, "--scheduler", address)
    assert "is empty" in refusal("inc", "--n", 4, "--scheduler", "")


def test_without_dask_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "dask[distributed]" in refusal("inc", "--n", 4, "--scheduler", "tcp://127.0.0.1:1")


def lemma_of(block, task):
    return solve(evolve(task, block=block, certify=True)).lemma


LIES = {
    "another block's lemma": lambda t: Reply(dump_lemma(lemma_of(flip(), t))),
    "no cases": lambda t: Reply(dump_lemma(evolve(lemma_of(flip(), t), cases=()))),
    "not a lemma": lambda t: Reply(b"proved"),
    "an input that does not fail": lambda t: Reply(suspects=((0, 0, 0, 0),)),
    "not an input": lambda t: Reply(suspects=((1,), (2, 0, 0, 0))),
}


def answer_with(monkeypatch, lie):
    def replies(address, solve, tasks, deadline):
        yield from enumerate(map(lie, tasks))

    monkeypatch.setattr(cluster, "replies", replies)


@pytest.mark.parametrize("lie", LIES)
def test_a_false_reply_proves_nothing_and_is_not_cached(lie, monkeypatch):
    answer_with(monkeypatch, LIES[lie])
    result = verify.prove(flip(broken=True), scheduler="mock")
    assert result.verdict != "proved"
    assert all(obligation.verdict != "proved" for obligation in result.obligations)
    assert verify.prove(flip(broken=True)).verdict == "refuted"


def test_a_reply_may_not_lean_on_a_contract_that_is_not_being_proved(monkeypatch):
    false = flip(broken=True)
    top = caller(false)
    uses = frozenset([false.digest])
    answer_with(monkeypatch, lambda t: Reply(dump_lemma(lemma_of(top, evolve(t, uses=uses)))))
    assert verify.prove(top, flat=True, scheduler="mock").verdict != "proved"
