"""How each tool is called."""

import shutil
import sys
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from attrs import frozen

from benchmarks.problems import Problem, aiger, incrementer
from benchmarks.timing import Stopwatch, Timing

ABC = "ABC `cec`"
ABC_SWEEP = "ABC `&cec -y`"
QCEC, CADICAL, Z3 = "MQT QCEC", "CaDiCaL miter", "Z3 miter"
PEERS = (ABC, ABC_SWEEP, QCEC, CADICAL, Z3)

_VERIFY = (sys.executable, "-m", "verify")
_ABC_COMMANDS = {ABC: "cec -n", ABC_SWEEP: "&cec -y"}
_LIBRARIES = {QCEC: "qcec", CADICAL: "cadical", Z3: "z3"}


def abc_program() -> str | None:
    return shutil.which("berkeley-abc") or shutil.which("abc")


def missing() -> list[str]:
    """What has yet to be installed."""
    found = {
        "apt install berkeley-abc": abc_program(),
        "pip install mqt.qcec": find_spec("mqt") and find_spec("mqt.qcec"),
        "pip install qiskit": find_spec("qiskit"),
        "pip install pytket": find_spec("pytket"),
        "pip install pyzx": find_spec("pyzx"),
        "pip install qualtran": find_spec("qualtran"),
        "pip install matplotlib": find_spec("matplotlib"),
    }
    return [command for command, there in found.items() if not there]


@frozen
class Tools:
    stopwatch: Stopwatch
    limit: float
    """Seconds, after which a peer is stopped."""
    quick: bool
    """Small sizes, which show only that everything runs."""
    patience: float = 15
    """Times the limit, for our own runs and for the one that others are measured by."""

    @property
    def folder(self) -> Path:
        return self.stopwatch.folder

    def size(self, n: int) -> int:
        """The width to use for one that a target names."""
        return max(4, n.bit_length() ** 2 // 4) if self.quick else n

    def verify(self, *arguments: object, answer: str = "proved") -> Timing:
        cache = () if arguments[0] == "cert" else ("--no-cache",)
        command = [*_VERIFY, *map(str, arguments), *cache]
        return self.stopwatch.time(command, answer, self.limit * self.patience)

    def verify_with_cache(self, *arguments: object) -> tuple[Timing, Timing]:
        """With an empty cache, and then with a full one."""
        words = list(map(str, arguments))
        cache = self.folder / "-".join(("cache", *words))
        command = ["env", f"VERIFY_CACHE_DIR={cache}", *_VERIFY, *words]
        time = partial(self.stopwatch.time, command, "proved", self.limit * self.patience)
        return time(partial(shutil.rmtree, cache, ignore_errors=True)), time()

    def peer(self, name: str, problem: Problem, patient: bool = False) -> Timing:
        files, limit = (problem.circuit, problem.reference), self.limit * self.patience**patient
        if name in _ABC_COMMANDS:
            first, second = (aiger(path, problem.clean) for path in files)
            return self.abc(first, second, name, limit)
        script = Path(__file__).with_name("peers.py")
        words = (sys.executable, "-P", script, _LIBRARIES[name], *files, *problem.clean)
        return self.stopwatch.time(list(map(str, words)), "proved", limit)

    def abc(self, first: Path, second: Path, name: str = ABC, limit: float = 0) -> Timing:
        command = [
            abc_program() or "abc",
            "-c",
            f"{_ABC_COMMANDS[name]} {first.name} {second.name}",
        ]
        return self.stopwatch.time(command, "Networks are equivalent", limit or self.limit)

    def yardstick(self) -> Timing:
        return self.peer(ABC, incrementer(self.folder, self.size(128)), patient=True)

    def cost(self, path: Path) -> Timing:
        command = [*_VERIFY, "cost", path.name, "--json"]
        return self.stopwatch.time(command, '  "rows"', self.limit * self.patience)

    def read(self, module: str, function: str, *paths: Path) -> Timing:
        calls = ", ".join(f"{function}({path.name!r})" for path in paths)
        script = f"from {module} import {function}; {calls}; print('read')"
        return self.stopwatch.time(
            [sys.executable, "-c", script], "read", self.limit * self.patience
        )
