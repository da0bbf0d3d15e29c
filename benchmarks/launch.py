"""Run one command and print its time and peak memory: `launch.py LIMIT OUTPUT COMMAND...`.

A new process inherits the peak memory of the one that starts it. So this small program starts
it, and not the benchmark, which holds whole circuits.
"""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

_SAMPLE_SECONDS = 0.25


def family_memory(pid: int) -> int:
    """The bytes that a process and its descendants hold, a shared page once. 0 without /proc."""
    total, folder = 0, Path(f"/proc/{pid}")
    with suppress(OSError):
        for line in (folder / "smaps_rollup").read_text().splitlines():
            if line.startswith("Pss:"):
                total += int(line.split()[1]) << 10
        for children in folder.glob("task/*/children"):
            total += sum(family_memory(int(child)) for child in children.read_text().split())
    return total


def launch(limit: float, output: Path, command: list[str]) -> dict[str, float]:
    ended, samples = threading.Event(), [0]

    def stop() -> None:
        with suppress(ProcessLookupError):
            os.killpg(child.pid, signal.SIGKILL)

    def watch() -> None:
        while not ended.wait(_SAMPLE_SECONDS):
            samples.append(family_memory(child.pid))
            if time.perf_counter() - start > limit:
                stop()

    with output.open("wb") as stream:
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=stream, stderr=stream, start_new_session=True)
    threading.Thread(target=watch, daemon=True).start()
    try:
        _, _, usage = os.wait4(child.pid, 0)
    except KeyboardInterrupt:
        stop()
        sys.exit(130)
    seconds = time.perf_counter() - start
    ended.set()
    largest = usage.ru_maxrss << (0 if sys.platform == "darwin" else 10)
    return {"seconds": seconds, "memory": max(largest, *samples)}


if __name__ == "__main__":
    print(json.dumps(launch(float(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:])))
