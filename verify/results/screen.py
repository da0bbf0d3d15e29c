"""Fitting lines to where they go: to a terminal's width, and to the characters of a stream.

In a pipe or a file no line is folded, so that each fact can be found with `grep`.
"""

import os
import re
import shutil
import sys
from collections.abc import Iterable, Iterator
from typing import TextIO

_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_WORD = re.compile(r" *[^ ]+(?: [×x][0-9][^ ]*)?")  # a count stays with what it counts
_NARROWEST = 40


class Line(str):
    """A line that is indented by `hang` where it is folded. With None it must stay whole."""

    hang: int | None

    def __new__(cls, text: str, hang: int | None = None) -> "Line":
        line = super().__new__(cls, text)
        line.hang = hang
        return line


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty() and os.environ.get("TERM") != "dumb"


def columns() -> int | None:
    """The width of the terminal, or that which `COLUMNS` asks for."""
    if is_terminal(sys.stdout) or os.environ.get("COLUMNS", "").isdecimal():
        return max(_NARROWEST, shutil.get_terminal_size().columns)
    return None


def has_symbols(stream: TextIO | None) -> bool:
    try:
        "≤⊕┄₂⌈".encode(getattr(stream, "encoding", None) or "utf-8")
    except (UnicodeError, LookupError):
        return False
    return True


def legible(text: str, stream: TextIO | None = None) -> str:
    """With only such characters as the stream can take, which is stdout by default."""
    stream = stream or sys.stdout
    if text.isascii() or has_symbols(stream):
        return text
    from circuits.draw.lettering import spell_out

    return spell_out(text).encode(stream.encoding, "backslashreplace").decode(stream.encoding)


def fit(lines: Iterable[str]) -> str:
    """The lines as they should go to stdout."""
    width = columns()
    if width is None:
        return legible("\n".join(lines))
    return "\n".join(part for line in lines for part in fold(line, width))


def fold(line: str, width: int) -> Iterator[str]:
    """It breaks after a comma where it can, and never within a word, such as a long number."""
    hang = line.hang if isinstance(line, Line) else len(line) - len(line.lstrip()) + 2
    if hang is None:
        yield legible(line)
        return
    words = _WORD.findall(re.sub(r"\n *", " ", legible(line)))
    while _length(words[: width + 1]) > width:
        ends = [_length(words[:count]) for count in range(1, min(len(words), width))]
        usable = [at for at, end in enumerate(ends) if end > hang]
        if not usable:
            break
        fitting = [at for at in usable if ends[at] <= width] or usable[:1]
        clauses = [at for at in fitting if words[at][-1] in ",;:" and ends[at] > width - 26]
        cut = (clauses or fitting)[-1] + 1
        yield "".join(words[:cut])
        words = [" " * hang + words[cut].lstrip(), *words[cut + 1 :]]
    yield "".join(words)


def _length(words: list[str]) -> int:
    return len(_COLOUR.sub("", "".join(words)))
