"""Printing. Colour and progress are for terminals only, and `NO_COLOR` turns colour off.

Importing rich takes as long as a small proof, so only tables on a terminal use it.
"""

import os
import signal
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TextIO

import click

from verify.results.report import aligned, printable

_COLOURS = {"proved": "green", "refuted": "red", "rejected": "red", "unknown": "yellow"}
_QUIET_SECONDS = 0.5
_TICK_SECONDS = 0.2


def say(*lines: str) -> None:
    click.echo("\n".join(lines))


def print_json(value: object) -> None:
    import json

    say(json.dumps(value, indent=2))


def paint(text: str, verdict: str) -> str:
    """Text in the colour of a verdict, where colour is wanted."""
    return click.style(text, fg=_COLOURS[verdict], bold=True) if _wants_colour() else text


def print_table(
    header: Sequence[str], rows: Sequence[Sequence[str]], right: Sequence[int] = ()
) -> None:
    """Wrapped to a terminal's width; anywhere else, one line a row. `right` has number columns."""
    if not _is_terminal(sys.stdout):
        say(*aligned([header, *rows], right))
        return
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, title in enumerate(header):
        table.add_column(title, justify="right" if index in right else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(cell, style=_COLOURS.get(cell, "")) for cell in row))
    Console(color_system="auto" if _wants_colour() else None).print(table)


@contextmanager
def progress_line(unit: str = "lemmas") -> Iterator[Callable[[int, int, str], None] | None]:
    """A callback for (done, total, latest), shown on stderr once the work turns out to be long.

    A timer signal redraws it, not a thread, because the prover forks.
    """
    if not _is_terminal(sys.stderr) or not hasattr(signal, "setitimer"):
        yield None
        return
    start, status, shown = time.monotonic(), "working", False

    def update(done: int, total: int, latest: str) -> None:
        nonlocal status
        filled = 20 * done // max(total, 1)
        bar = f"[{'#' * filled:-<20}] {done:,}/{total:,} {unit}  " if total > 1 else ""
        status = bar + printable(latest)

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
        columns = os.get_terminal_size(stderr).columns or 80
        os.write(stderr, f"\r{line[: columns - 1]}\x1b[K".encode())


def _is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty() and os.environ.get("TERM") != "dumb"


def _wants_colour() -> bool:
    return _is_terminal(sys.stdout) and not os.environ.get("NO_COLOR")
