"""Timing whole processes. A time counts only if the process gave the right answer."""

import json
import subprocess
import sys
from collections.abc import Callable
from enum import Enum
from pathlib import Path

from attrs import frozen

_LAUNCHER = Path(__file__).with_name("launch.py")
_ENOUGH_SECONDS = 12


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
    """Runs each distinct command once in a benchmark run, in one scratch folder."""

    def __init__(self, folder: Path, repeats: int) -> None:
        self.folder, self._repeats = folder, repeats
        self._done: dict[tuple[str, ...], Timing] = {}

    def time(
        self,
        command: list[str],
        answer: str,
        limit: float,
        before: Callable[[], None] | None = None,
    ) -> Timing:
        """A line of the output must start with `answer`. Of several runs, the quickest counts."""
        if (key := (*command, str(before))) not in self._done:
            runs: list[Timing] = []
            for _ in range(self._repeats):
                if before:
                    before()
                runs.append(self._once(command, answer, limit))
                if not runs[-1] or sum(run.seconds for run in runs) > _ENOUGH_SECONDS:
                    break
            timing = min(filter(None, runs), key=lambda run: run.seconds, default=runs[-1])
            if runs[-1].end is End.FAILED:
                timing = runs[-1]
            self._done[key] = timing
            words = " ".join(Path(word).name[:40] for word in command)
            print(f"{timing.seconds:7.2f} s  {timing.end.value:9}  {words}", file=sys.stderr)
        return self._done[key]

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
