"""Printing. Colour and progress are for terminals only, and `NO_COLOR` turns colour off."""

import math
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress

import click

from verify.results.report import aligned, printable
from verify.results.screen import columns, fit, is_terminal, legible

_COLOURS = {"proved": "green", "refuted": "red", "rejected": "red", "unknown": "yellow"}
_QUIET_SECONDS = 0.5
_TICK_SECONDS = 0.2


def say(*lines: str) -> None:
    """Folded to the terminal, and in ASCII if need be."""
    write(fit(lines))


def write(text: str) -> None:
    """As it is. Left to choose the stream, click would send UTF-8 down an ASCII one."""
    click.echo(text, file=sys.stdout)


def print_json(value: object) -> None:
    import json

    write(json.dumps(value, indent=2))


def paint(text: str, verdict: str) -> str:
    """Text in the colour of a verdict, where colour is wanted."""
    return click.style(text, fg=_COLOURS[verdict], bold=True) if _wants_colour() else text


def print_table(
    header: Sequence[str], rows: Sequence[Sequence[str]], right: Sequence[int] = ()
) -> None:
    """`right` has the columns of numbers. The first two columns say what a row is about.

    On a narrow terminal the titles take two lines, and then the columns two tables or more.
    """
    cells, room = [[legible(cell) for cell in row] for row in rows], columns() or math.inf
    table = [list(header), *cells]
    if max(map(len, aligned(table))) > room:
        table = [*([title.rpartition(" ")[part] for title in header] for part in (0, 2)), *cells]

    def part(start: int, end: int) -> list[str]:
        kept = [0, 1, *range(start, end)]
        numbers = [at for at, column in enumerate(kept) if column in right]
        return [line for line in aligned([[r[c] for c in kept] for r in table], numbers) if line]

    start, parts = 2, []
    while start < len(header):
        ends = range(start + 1, len(header) + 1)
        end = max((e for e in ends if max(map(len, part(start, e))) <= room), default=ends[0])
        parts.append("\n".join(part(start, end)))
        start = end
    write("\n\n".join(parts))


@contextmanager
def progress_line(unit: str = "lemmas") -> Iterator[Callable[[int, int, str], None] | None]:
    """A callback for (done, total, latest), shown on stderr once the work turns out to be long.

    A timer signal redraws it, not a thread, because the prover forks.
    """
    if not is_terminal(sys.stderr) or not hasattr(signal, "setitimer"):
        yield None
        return
    start, status, shown = time.monotonic(), "working", False

    def update(done: int, total: int, latest: str) -> None:
        nonlocal status
        filled = 20 * done // max(total, 1)
        bar = f"[{'#' * filled:-<20}] {done:,}/{total:,} {unit}  " if total > 1 else ""
        status = bar + legible(printable(latest), sys.stderr)

    def draw(*_: object) -> None:
        nonlocal shown
        shown = True
        _overwrite(f"{time.monotonic() - start:4.0f} s  {status}")

    before = signal.signal(signal.SIGALRM, draw)
    signal.setitimer(signal.ITIMER_REAL, _QUIET_SECONDS, _TICK_SECONDS)
    try:
        yield update
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
        if shown:
            _overwrite("")


def _overwrite(line: str) -> None:
    with suppress(OSError):
        stderr = sys.stderr.fileno()  # a signal handler must not enter the stream's buffer
        room = os.get_terminal_size(stderr).columns or 80
        os.write(stderr, f"\r{line[: room - 1]}\x1b[K".encode())


def _wants_colour() -> bool:
    return is_terminal(sys.stdout) and not os.environ.get("NO_COLOR")
