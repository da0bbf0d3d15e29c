"""A time-out ends a job in any stage, says which, and leaves no process behind."""

import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib import import_module

import pytest

import verify
from tests.places import ROOT, SHARED
from tests.verify.cli.run import run
from tests.verify.runners.jobs import act, chain, descendants, is_running, wait_until
from verify.runners import supervisor, workers
from verify.runners.pool import in_workers
from verify.runners.supervisor import supervise
from verify.tasks import progress
from verify.tasks.deadline import Deadline

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="forks, and watches /proc")

ADDER, FAULTY = (str(ROOT / "examples" / name) for name in ("adder.qasm", "faulty_adder.qasm"))
CLAIM = ("--spec", "b += a", "--clean", "carry")


@pytest.fixture(autouse=True)
def _no_process_is_left():
    before = set(descendants(os.getpid()))
    yield
    assert set(descendants(os.getpid())) <= before


@pytest.fixture
def stuck_in(monkeypatch, tmp_path):
    """Make a function spin for ever, and let the time run out once it does, on any machine."""
    flag, left = tmp_path / "spinning", Deadline.left

    def jam(target):
        monkeypatch.setattr(target, lambda *_, **__: act(("spin", flag)))

    def time_left(deadline):
        return 0.0 if flag.exists() else min(left.fget(deadline), 10**6)

    monkeypatch.setattr(Deadline, "left", property(time_left))
    monkeypatch.setattr(supervisor, "_LONGEST_WAIT", 0.01)
    return jam


@pytest.mark.parametrize(
    ("target", "stage"),
    [
        ("circuits.formats.read", "reading"),
        ("verify.api.checking.claim_for", "reading the spec"),
        ("verify.deciding.contracts.fill", "lifting"),
        ("verify.deciding.lifted.cost_of", "counting the gates"),
        ("verify.search.loop.find_witness", "encoding"),
        ("verify.search.refute.Replay.shrink", "replaying"),
    ],
)
def test_a_check_times_out_in_any_stage(target, stage, stuck_in):
    stuck_in(target)
    result = verify.check(FAULTY, "b += a", clean="carry", timeout=100)
    assert (result.verdict, result.reason) == ("unknown", "timed out after 100 s")
    assert result.notes[-1] == f"stopped while {stage}"
    assert {obligation.verdict for obligation in result.obligations} <= {"unknown"}
    assert ("b += a" in result.claim) is ("reading" not in stage)
    assert (result.cost.gates > 0) is (stage in ("encoding", "replaying"))


def test_slow_hints_do_not_cost_the_refutation(stuck_in):
    stuck_in("verify.advice.hints.advise")
    result = verify.check(FAULTY, "b += a", clean="carry", timeout=100)
    assert result.verdict == "refuted" and result.counterexample
    assert result.notes[-1] == "timed out after 100 s, while looking for hints"


@pytest.mark.parametrize(
    ("target", "call"),
    [
        ("verify.build", ("inc", "--n", 4)),
        ("certificates.format.dumps", ("check", ADDER, *CLAIM, "--cert", "new.cert")),
        ("circuits.formats.read", ("equiv", ADDER, ADDER)),
        ("circuits.formats.read", ("check", ADDER)),
        ("verify.advice.survey._sort", ("check", ADDER)),
        ("verify.draw", ("draw", ADDER, "-o", "new.svg")),
        ("circuits.formats.read", ("gate",)),
        ("circuits.formats.read", ("gate", "--update")),
    ],
)
def test_every_command_times_out(target, call, stuck_in, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    claim = f"[[claim]]\nname = 'a'\nfile = '{ADDER}'\nspec = 'b += a'"
    (tmp_path / "verify.toml").write_text(claim)
    stuck_in(target)
    ran = run(*call, "--timeout", 100)
    assert (ran.code, ran.err) == (3, "") and "timed out after 100 s" in ran.out
    assert not list(tmp_path.glob("new.*"))


def test_a_claims_own_time_out_covers_its_function(tmp_path):
    (tmp_path / "slow.py").write_text("def make():\n    while True: pass")
    claim = "[[claim]]\nname = 'a'\nfunction = 'slow:make'\ntimeout = 0.01"
    (tmp_path / "verify.toml").write_text(claim)
    [report] = verify.run_gate(tmp_path / "verify.toml", update=True).claims
    assert (report.status, report.message) == ("unknown", "timed out after 0.01 s")


def test_a_cost_that_was_not_counted_is_not_made_up(stuck_in):
    stuck_in("circuits.formats.read")
    assert run("check", ADDER, *CLAIM, "--timeout", 100, "--json").json["cost"]["gates"] is None


@pytest.mark.parametrize("name", ["dbl25.qasm", "dbl24h.qasm"])
def test_slow_files_are_unknown(name):
    if not (path := SHARED / "faults" / name).exists():
        pytest.skip("needs the shared inputs")
    assert verify.check(path, "q += 1", timeout=0.1).verdict != "proved"


def test_a_wide_fourier_adder_times_out(tmp_path):
    n, path = 96, tmp_path / "fourier.qasm"
    turns = [(j, k, f"pi/{2 ** (j - k)}") for j in reversed(range(n)) for k in range(j, -1, -1)]
    there = [f"cp({t}) b[{k}], b[{j}];" if k < j else f"h b[{j}];" for j, k, t in turns]
    adding = [f"cp({t}) a[{k}], b[{j}];" for j, k, t in turns]
    back = [gate.replace("(", "(-") for gate in reversed(there)]
    head = f'OPENQASM 3; include "stdgates.inc"; qubit[{n}] a; qubit[{n}] b;'
    path.write_text("\n".join([head, *there, *adding, *back]))
    result = verify.check(path, "b += a", timeout=0.1)
    assert (result.verdict, result.reason) == ("unknown", "timed out after 0.1 s")


def test_a_long_spec_times_out():
    result = verify.check(ADDER, "for i in range(10**6): b += a", timeout=0.1)
    assert (result.verdict, result.reason) == ("unknown", "timed out after 0.1 s")


def busy_family(flag):
    def jobs():
        yield "spin"
        wait_until(lambda: descendants(os.getpid()))
        progress.learn(family=descendants(os.getpid()))
        flag.touch()

    return list(in_workers(act, jobs(), 2, type("Never", (), {"left": 1})()))


def test_the_workers_of_a_job_end_with_it(stuck_in, tmp_path):
    stopped = supervise(partial(busy_family, tmp_path / "spinning"), 100, None, lambda left: left)
    assert stopped.facts["family"]
    wait_until(lambda: not any(map(is_running, stopped.facts["family"])))


def test_a_job_that_dies_is_unknown(monkeypatch):
    monkeypatch.setattr("circuits.formats.read", lambda _: os.kill(os.getpid(), signal.SIGKILL))
    assert "a worker process died" in verify.check(ADDER, "b += a", timeout=100).reason


@pytest.mark.parametrize("fork", [True, False])
def test_threads_get_their_own_answers_with_or_without_fork(fork, monkeypatch):
    monkeypatch.setattr(workers, "CAN_FORK", fork)
    check = partial(verify.check, spec="b += a", clean="carry", timeout=100)
    with ThreadPoolExecutor() as threads:
        endless = threads.submit(supervise, partial(act, "spin"), 0.1, None, lambda s: s.reason)
        right, missing = threads.submit(check, ADDER), threads.submit(check, "missing.qasm")
        assert right.result().verdict == "proved" and right.result().block.width == 9
        assert isinstance(missing.exception(), verify.InputError)
        assert endless.result() == "timed out after 0.1 s"


def test_without_fork_a_pipe_is_still_read(monkeypatch):
    monkeypatch.setattr(workers, "CAN_FORK", False)
    reader, writer = os.pipe()
    os.write(writer, b"OPENQASM 2.0; qreg q[2]; CX q[0], q[1];")
    os.close(writer)
    assert verify.check(f"/dev/fd/{reader}", "q[1] ^= q[0]", timeout=100)
    os.close(reader)


def test_a_deep_tree_comes_back():
    assert supervise(partial(chain, 600), 100, None, repr) == chain(600)


def test_a_job_does_not_wait_for_an_import_in_another_thread(tmp_path, monkeypatch):
    inside, done = threading.Event(), threading.Event()
    monkeypatch.setattr(sys, "pause", lambda: (inside.set(), done.wait()), raising=False)
    source = f"import os, sys\nif os.getpid() == {os.getpid()}: sys.pause()\nVALUE = 7"
    (tmp_path / "half_imported.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    with ThreadPoolExecutor() as threads:
        threads.submit(import_module, "half_imported")
        inside.wait()
        try:
            assert supervise(lambda: import_module("half_imported").VALUE, 20, None, repr) == 7
        finally:
            done.set()
    del sys.modules["half_imported"]
