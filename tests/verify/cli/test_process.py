"""The command as a process: terminals, signals, closed pipes and its own faults."""

import os
import pty
import select
import signal
import subprocess
import sys

import pytest

import verify
from tests.places import ROOT
from tests.verify.cli.run import run

VERIFY = (sys.executable, "-m", "verify")


def start(*arguments: str, env: dict[str, str] | None = None, **streams) -> subprocess.Popen:
    base = {key: value for key, value in os.environ.items() if key != "NO_COLOR"}
    whole = base | {"TERM": "xterm", "COLUMNS": "100"} | (env or {})
    return subprocess.Popen([*VERIFY, *arguments], cwd=ROOT, env=whole, **streams)


def read(terminal: int, until: bytes | None = None) -> bytes:
    seen = b""
    while (until is None or until not in seen) and select.select([terminal], [], [], 120)[0]:
        try:
            chunk = os.read(terminal, 4096)
        except OSError:
            break
        if not chunk:
            break
        seen += chunk
    return seen


def on_a_terminal(*arguments: str, **env: str) -> bytes:
    ours, theirs = pty.openpty()
    with start(*arguments, env=env, stdout=theirs, stderr=subprocess.DEVNULL) as process:
        os.close(theirs)
        output = read(ours)
    os.close(ours)
    assert process.returncode == 0
    return output


@pytest.mark.parametrize("call", [("inc", "--n", "3"), ("inc", "--n", "2..3")])
def test_colour_is_for_terminals_unless_no_color(call: tuple[str, ...]) -> None:
    assert b"\x1b[" in on_a_terminal(*call)
    plain = on_a_terminal(*call, NO_COLOR="1")
    assert b"x += 1" in plain and b"\x1b" not in plain


def test_a_long_proof_shows_progress_and_ctrl_c_leaves_nothing_behind() -> None:
    ours, theirs = pty.openpty()
    call = ("inc", "--n", "512", "--flat", "--engine", "z3", "--timeout", "200")
    with start(*call, stdout=subprocess.PIPE, stderr=theirs, start_new_session=True) as process:
        os.close(theirs)
        shown = read(ours, until=b" 2 s ")
        os.killpg(process.pid, signal.SIGINT)
        rest = read(ours)
        assert process.stdout.read() == b""
    os.close(ours)
    assert b" 2 s " in shown
    assert process.returncode == 130
    assert rest.endswith(b"\r\x1b[Kinterrupted\r\n") and b"Traceback" not in rest
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_is_no_verdict_and_no_noise(unbuffered: str) -> None:
    reader, writer = os.pipe()
    os.close(reader)
    env = {"PYTHONUNBUFFERED": unbuffered}
    with start("list", env=env, stdout=writer, stderr=subprocess.PIPE) as process:
        os.close(writer)
        assert process.stderr.read() == b""
    assert process.returncode == 141


def test_an_ascii_terminal_still_gets_its_verdict() -> None:
    env = {"PYTHONIOENCODING": "latin-1"}
    with start("add-const", "--n", "4", env=env, stdout=subprocess.PIPE) as process:
        assert process.stdout.read().startswith(b"proved")
    assert process.returncode == 0


@pytest.mark.parametrize(
    "fault", [AssertionError(), RecursionError(), MemoryError(), SystemExit(0), OSError(28, "full")]
)
def test_a_fault_of_ours_is_never_a_verdict(fault: BaseException, monkeypatch) -> None:
    def crash(*_: object, **__: object) -> None:
        raise fault

    monkeypatch.setattr(verify, "prove", crash)
    ran = run("inc", "--n", 2)
    assert (ran.code, ran.out) == (3, "") and ran.err
