"""Time-outs, dead workers and Ctrl-C, on real proofs."""

import math
import os
import signal
import subprocess
import sys

import pytest

import verify
from certificates.format import dumps
from circuits.constructions.builder import Builder
from tests.places import ROOT
from tests.verify.runners.jobs import (
    beside,
    caller,
    cpu_seconds,
    descendants,
    endless,
    flip,
    is_running,
    wait_until,
)
from verify.engines import order
from verify.engines.sat import engine as sat
from verify.runners import runner, weights, workers
from verify.runners.runner import open_runner
from verify.runners.store import open_store
from verify.solver import windows
from verify.tasks.options import Options
from verify.tasks.task import Task

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="watches processes in /proc")


def task(block):
    return Task(block, frozenset(), "cadical", False)


@pytest.mark.parametrize("engine", ["cadical", "z3"])
def test_a_time_out_is_unknown(engine):
    before = set(descendants(os.getpid()))
    result = verify.prove(endless(), timeout=0.3, engine=engine, jobs=1)
    assert (result.verdict, result.reason) == ("unknown", "timed out after 0.3 s")
    assert {obligation.verdict for obligation in result.obligations} == {"unknown"}
    assert set(descendants(os.getpid())) <= before


@pytest.mark.slow
def test_a_hopeless_product_is_given_up_without_a_time_out():
    result = verify.prove(endless(24))
    assert result.verdict == "unknown" and "set a time-out to keep trying" in result.reason


def idle_factoring(p, q):
    """No gates, under a claim that is false only where the inputs are these primes."""
    b = Builder("idle")
    for name, size in (("a", p.bit_length()), ("b", q.bit_length()), ("z", 1)):
        b.register(name, size)
    return b.build(f"z ^= a * b == {p * q}")


def test_a_product_that_is_given_up_is_not_proved(monkeypatch):
    monkeypatch.setattr(order, "_RIVALS", ())
    monkeypatch.setattr(sat, "_MOST_ROWS", 0)
    monkeypatch.setattr(sat, "_CONFLICTS_ON_A_PRODUCT", 1)
    wrong = idle_factoring(3571, 2903)
    assert verify.prove(wrong).verdict == "unknown"
    assert verify.prove(wrong, timeout=60).verdict == "refuted"


def test_a_call_that_is_cut_short_is_finished_in_a_worker(monkeypatch):
    block = verify.build("cmp", 32)
    whole = dumps(verify.prove(block, certify=True, cache=False).certificate)
    forks, fork = [], os.fork
    monkeypatch.setattr(os, "fork", lambda: forks.append(1) or fork())
    monkeypatch.setattr(weights, "_SMALL_SECONDS", 10**6)
    monkeypatch.setattr(runner, "_CONFLICTS_IN_PROCESS", 1)
    windows._solve.cache_clear()
    assert dumps(verify.prove(block, certify=True, cache=False).certificate) == whole
    assert forks
    assert verify.prove(idle_factoring(89, 107)).verdict == "refuted"


def test_the_time_out_is_for_the_life_of_the_runner():
    with open_runner(order.solve, Options(timeout=0.2)) as opened:
        for block in (endless(), flip()):
            [(_, outcome)] = opened.run([task(block)])
            assert (outcome.lemma, outcome.reason) == (None, "timed out after 0.2 s")


def test_an_abandoned_run_leaves_no_worker():
    before = set(descendants(os.getpid()))
    with open_runner(order.solve, Options(jobs=2)) as opened:
        outcomes = opened.run([task(endless()), task(flip())])
        assert next(outcomes)[1].lemma
    assert set(descendants(os.getpid())) <= before


def test_a_dead_worker_is_unknown(monkeypatch):
    monkeypatch.setattr(sat, "solve", lambda *_: os.kill(os.getpid(), signal.SIGKILL))
    result = verify.prove(flip(), timeout=60)
    assert result.verdict == "unknown"
    assert "a worker process died" in result.reason


def test_bad_input_found_in_a_worker_is_bad_input():
    b = Builder("bad split")
    b.register("x", 40)
    with pytest.raises(verify.InputError, match="nowhere"):
        verify.prove(b.build("", splits=["nowhere"]))


def test_spawned_workers_give_the_same_answers(monkeypatch):
    block = verify.build("inc", 24)
    forked = verify.prove(block, certify=True, cache=False)
    monkeypatch.setattr(workers, "CAN_FORK", False)
    for _ in ("cold", "warm"):
        assert dumps(verify.prove(block, certify=True).certificate) == dumps(forked.certificate)
    assert verify.prove(caller(flip(broken=True)), timeout=60).verdict == "refuted"


def test_a_small_proof_starts_no_process_and_a_large_one_does(monkeypatch):
    forks, fork = [], os.fork
    monkeypatch.setattr(os, "fork", lambda: forks.append(1) or fork())
    monkeypatch.setattr(weights, "_SMALL_SECONDS", math.inf)
    assert verify.prove(verify.build("inc", 128))
    assert not forks
    assert verify.prove(verify.build("inc", 512), jobs=2)
    assert len(forks) == 2


def start(*arguments):
    return subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        cwd=ROOT,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


@pytest.mark.parametrize("engine", ["cadical", "z3"])
def test_ctrl_c_stops_the_command_and_its_workers(engine, tmp_path):
    file = tmp_path / "idle.qasm"
    file.write_text("OPENQASM 2.0; qreg a[24]; qreg b[24]; qreg c[24]; qreg y[48];")
    spec = endless().contract.spec
    with start("-m", "verify", "check", file, "--spec", spec, "--engine", engine) as command:
        try:
            family = wait_until(
                lambda: [pid for pid in descendants(command.pid) if cpu_seconds(pid) > 0.7]
            )
            os.killpg(command.pid, signal.SIGINT)
            assert command.communicate(timeout=60) == (b"", b"interrupted\n")
            assert command.returncode == 130
            assert not any(map(is_running, family))
        finally:
            command.kill()


def test_after_a_kill_a_second_run_goes_on_from_the_lemmas_already_proved():
    script = (
        "import verify; from tests.verify.runners.jobs import beside, endless, flip;"
        "verify.prove(beside(endless(), flip()), jobs=2)"
    )
    with start("-c", script) as first:
        try:
            wait_until(lambda: len([*open_store().folder.glob("?" * 64)]) >= 2)
        finally:
            first.kill()
    assert [lemma.cached for lemma in verify.prove(beside(flip())).lemmas] == [True, False]


def test_a_library_user_can_press_ctrl_c_twice():
    """The proof looks small, so it starts in the user's process, and has to be moved out of it."""
    script = """if True:
        import verify
        from verify.runners import weights
        weights._SMALL_WEIGHT = 10**9
        from tests.verify.runners.jobs import beside, endless, flip
        for _ in range(2):
            try:
                print(flush=True)
                verify.prove(beside(endless(), flip()))
            except KeyboardInterrupt:
                pass
    """
    with start("-c", script) as session:
        try:
            for _ in range(2):
                session.stdout.readline()
                wait_until(lambda: any(cpu_seconds(p) > 0.3 for p in descendants(session.pid)))
                session.send_signal(signal.SIGINT)
            assert session.wait(20) == 0
        finally:
            session.kill()
