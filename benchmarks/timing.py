"""Timing whole processes. A time counts only if the process gave the right answer."""

import json
import subprocess
import sys
from collections.abc import Callable
from enum import Enum
from pathlib import Path
from statistics import median
from typing import TypeVar

from attrs import frozen

_LAUNCHER = Path(__file__).with_name("launch.py")

Value = TypeVar("Value")


class End(Enum):
    ANSWERED = "answered"
    STOPPED = "stopped"
    FAILED = "no answer"


@frozen
class Timing:
    seconds: float
    """Wall time. For a process that was stopped, the limit."""
    memory: int
    end: End = End.ANSWERED

    def __bool__(self) -> bool:
        return self.end is End.ANSWERED


class Stopwatch:
    """Times commands in rounds, so that a slow spell of the machine falls on all of them alike."""

    def __init__(self, folder: Path, rounds: int, enough: float) -> None:
        """A command that has had `enough` seconds is not run again."""
        self.folder, self._rounds, self._enough = folder, rounds, enough
        self._round = 0
        self._runs: dict[tuple[str, ...], list[Timing]] = {}

    def interleave(self, measure: Callable[[], Value]) -> Value:
        """What `measure` returns in the last round, when each of its times is a median."""
        for self._round in range(self._rounds):  # noqa: B020
            value = measure()
        self._round = 0
        return value

    def time(
        self,
        command: list[str],
        answer: str,
        limit: float,
        before: Callable[[], None] | None = None,
    ) -> Timing:
        """The median so far. A line of the output must start with `answer`."""
        runs = self._runs.setdefault((*command, str(bool(before))), [])
        spent = sum(run.seconds for run in runs)
        if len(runs) <= self._round and all(runs) and spent < self._enough:
            if before:
                before()
            runs.append(run := self._once(command, answer, limit))
            words = " ".join(Path(word).name[:40] for word in command)
            print(f"{run.seconds:7.2f} s  {run.end.value:9}  {words}", file=sys.stderr)
        if not runs[-1]:
            return runs[-1]
        return Timing(median(run.seconds for run in runs), max(run.memory for run in runs))

    def _once(self, command: list[str], answer: str, limit: float) -> Timing:
        output = self.folder / "output"
        launcher = [sys.executable, "-I", "-S", str(_LAUNCHER), str(limit), str(output), *command]
        report = subprocess.run(launcher, cwd=self.folder, stdout=subprocess.PIPE, check=True)
        seconds, memory = json.loads(report.stdout).values()
        lines = output.read_text(errors="replace").splitlines()
        if any(line.startswith(answer) for line in lines):
            return Timing(seconds, memory)
        if seconds > limit:
            return Timing(limit, memory, End.STOPPED)
        print(*lines[-3:], sep="\n", file=sys.stderr)
        return Timing(seconds, memory, End.FAILED)
