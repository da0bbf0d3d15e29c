"""A worker: a process that applies one function to the jobs it is sent, and can be killed.

CaDiCaL holds the GIL and cannot be interrupted, so only killing it stops it at once. For the same
reason a busy worker cannot notice that its parent has died: something else has to end it then.

On Linux a worker is forked. It starts in a millisecond, inherits every block, and the kernel ends
it with its parent. Elsewhere forking is unsafe, so it is a new interpreter, with a small guard.
`multiprocessing` would run the user's main script again, and leaves orphans when it is killed.
"""

import gc
import os
import pickle
import signal
import sys
import threading
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, NamedTuple, NoReturn

CAN_FORK = sys.platform == "linux"

_PR_SET_PDEATHSIG = 1
_BOOT = "from verify.runners.workers import main; main()"
_GUARD = "import os, sys; sys.stdin.read(); os.kill(int(sys.argv[1]), 9)"

forking = threading.RLock()
"""Held by a thread whose half-done work a forked child must not inherit, such as an import."""

_line: list[IO[bytes]] = []  # in a worker: its requests and its replies


class Lost(NamedTuple):
    """Stands for the result of a job that never ended."""

    reason: str


class _Raised(NamedTuple):
    error: Exception
    trace: str


class Worker(ABC):
    """Takes one job at a time. When `replies` can be read, `receive` does not wait long."""

    requests: IO[bytes]
    replies: IO[bytes]

    def send(self, job: object) -> None:
        with suppress(OSError):  # it has died, which `receive` reports
            pickle.dump(job, self.requests, pickle.HIGHEST_PROTOCOL)
            self.requests.flush()

    def receive(self) -> Any:
        """The job's result. What the job raised is raised here."""
        try:
            reply = pickle.load(self.replies)
        except (EOFError, OSError, pickle.UnpicklingError):
            return Lost(f"a worker process died ({_describe(self.stop())})")
        if isinstance(reply, _Raised):
            raise reply.error from RuntimeError(f"in a worker process:\n{reply.trace}")
        return reply

    def stop(self) -> int:
        """End the process now, and give its exit status. A second call does nothing."""
        if self.replies.closed:
            return 0
        status = self._kill()
        for stream in (self.requests, self.replies):
            with suppress(OSError):
                stream.close()
        return status

    @abstractmethod
    def ask_to_stop(self) -> None:
        """Send SIGTERM, which a job may handle."""

    @abstractmethod
    def _kill(self) -> int: ...


class Forked(Worker):
    def __init__(self, work: Callable[[Any], object]) -> None:
        parent = os.getpid()
        _flush_output()
        with forking, warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            import ctypes

            prctl = ctypes.CDLL(None).prctl
            (their_in, our_out), (our_in, their_out) = os.pipe(), os.pipe()
            self.requests, self.replies = os.fdopen(our_out, "wb"), os.fdopen(our_in, "rb")
            # Ctrl-C is for the parent. It stays blocked in the child, since solvers would put
            # their own handlers over an ignored signal.
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
            try:
                self._pid = os.fork()
                if self._pid == 0:
                    prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
                    self.requests.close()
                    self.replies.close()
                    _live(work, parent, their_in, their_out)
            except OSError:
                self.requests.close()
                self.replies.close()
                raise
            finally:
                os.close(their_in)
                os.close(their_out)
                signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def ask_to_stop(self) -> None:
        with suppress(ProcessLookupError):
            os.kill(self._pid, signal.SIGTERM)

    def _kill(self) -> int:
        try:
            os.kill(self._pid, signal.SIGKILL)
            return os.waitstatus_to_exitcode(os.waitpid(self._pid, 0)[1])
        except (ProcessLookupError, ChildProcessError):  # the host program reaps its children
            return 0


class Spawned(Worker):
    def __init__(self, parcel: bytes) -> None:
        import socket
        from subprocess import PIPE, Popen

        def start(*arguments: str, **streams: Any) -> "Popen[bytes]":
            environment = os.environ | {"PYTHONPATH": os.pathsep.join(p or "." for p in sys.path)}
            command = [sys.executable, *arguments]
            return Popen(command, stdin=PIPE, env=environment, start_new_session=True, **streams)

        def relay(source: IO[bytes], sink: socket.socket) -> None:
            with source, sink, suppress(OSError):
                while chunk := os.read(source.fileno(), 1 << 16):
                    sink.sendall(chunk)

        self._process = start("-P", "-c", _BOOT, stdout=PIPE)
        # The guard's input ends when this process does, however that comes about.
        self._guard = start("-I", "-S", "-c", _GUARD, str(self._process.pid))
        assert self._process.stdin is not None
        ours, theirs = socket.socketpair()  # Windows can wait for sockets, but not for pipes
        with ours:
            self.requests, self.replies = self._process.stdin, ours.makefile("rb")
        threading.Thread(target=relay, args=(self._process.stdout, theirs), daemon=True).start()
        self.send(parcel)

    def ask_to_stop(self) -> None:
        self._process.terminate()

    def _kill(self) -> int:
        self._guard.kill()
        self._guard.communicate()
        self._process.kill()
        return self._process.wait()


def report(news: object) -> None:
    """From within a job: hand the parent something ahead of the result, and wait for its nod."""
    requests, replies = _line
    replies.write(pickle.dumps(news, pickle.HIGHEST_PROTOCOL))
    replies.flush()
    pickle.load(requests)


def main() -> None:
    """The life of a spawned worker. Its first request is the function to apply."""
    from verify.runners.parcel import unpack

    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a job prints must not pass for a reply
    work = unpack(pickle.load(sys.stdin.buffer))
    assert callable(work)
    _serve(work, sys.stdin.buffer, replies)


def _live(work: Callable[[Any], object], parent: int, requests: int, replies: int) -> NoReturn:
    """The life of a forked worker, which must never return into its parent's code."""
    try:
        if os.getppid() == parent:  # else it died before the kernel was told to watch it
            gc.freeze()  # a collection would copy every inherited page
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
            _forget_unfinished_imports()
            _serve(work, os.fdopen(requests, "rb"), os.fdopen(replies, "wb"))
    finally:
        os._exit(1)


def _forget_unfinished_imports() -> None:
    """Other threads are not forked, so an import that one had begun would never end."""
    locks = getattr(sys.modules.get("_frozen_importlib"), "_module_locks", {})
    for name, lock in list(locks.items()):
        if getattr(lock(), "owner", None) not in (None, threading.get_ident()):
            del locks[name]
            sys.modules.pop(name, None)


def _serve(work: Callable[[Any], object], requests: IO[bytes], replies: IO[bytes]) -> None:
    _line[:] = requests, replies
    with suppress(EOFError):
        while True:
            replies.write(_answer(work, pickle.load(requests)))
            replies.flush()


def _answer(work: Callable[[Any], object], job: object) -> bytes:
    try:
        return pickle.dumps(work(job), pickle.HIGHEST_PROTOCOL)
    except MemoryError:
        return pickle.dumps(Lost("a worker process ran out of memory"))
    except Exception as error:
        import traceback

        try:
            copy = pickle.loads(pickle.dumps(error))
        except Exception:
            copy = RuntimeError(repr(error))
        return pickle.dumps(_Raised(copy, traceback.format_exc()))


def _flush_output() -> None:
    """Or a child that prints would also print what its parent had buffered."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError, OSError, ValueError):
            stream.flush()


def _describe(status: int) -> str:
    if status == -9:
        return "killed, perhaps for lack of memory"
    return f"signal {-status}" if status < 0 else f"exit code {status}"
