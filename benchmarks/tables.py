"""Timings as Markdown tables, and whether they meet their targets."""

import math
from collections.abc import Iterable, Sequence

from attrs import astuple, frozen

from benchmarks.timing import End, Timing


@frozen
class Row:
    """Of the usual table, in which one time stands against another."""

    work: str
    ours: str
    against: str = ""
    theirs: str = ""
    ratio: str = ""
    target: str = ""
    met: bool | None = None


@frozen
class Line:
    """Of any table."""

    cells: tuple[str, ...]
    target: str = ""
    met: bool | None = None


@frozen
class Table:
    name: str
    header: tuple[str, ...]
    lines: Sequence[Line]

    @staticmethod
    def of(name: str, rows: Iterable[Row]) -> "Table":
        lines = [Line(astuple(row)[:-2], row.target, row.met) for row in rows]
        return Table(name, ("work", "`verify`", "against", "", "ratio"), lines)

    def text(self, targets: bool) -> str:
        """Targets are the project's own concern, so the page does not show them."""
        if not targets:
            return markdown(self.header, (line.cells for line in self.lines))
        words = {None: "", True: "yes", False: "**no**"}
        rows = ((*line.cells, line.target, words[line.met]) for line in self.lines)
        return markdown((*self.header, "target", "met"), rows)


def compare(
    work: str, ours: Timing, against: str, theirs: Timing, *, faster: float | None = None
) -> Row:
    """`faster` is the target for their time over ours. Below 1, it allows us to be slower."""
    speedup = theirs.seconds / ours.seconds
    known = bool(ours) and theirs.end is not End.FAILED
    ratio = f"{figure(speedup)}× faster" if speedup >= 1 else f"**{figure(1 / speedup)}× slower**"
    if not theirs:  # it was stopped, so the ratio is only a bound
        ratio = f"over {ratio}" if speedup >= 1 else ""
    row = work, show(ours), against, show(theirs), ratio if known else ""
    if faster is None:
        return Row(*row)
    if faster >= 1:
        target = f"{faster:g}× faster" if faster > 1 else "no slower"
    else:
        target = f"at most {1 / faster:g}× slower"
    return Row(*row, target, known and speedup >= faster)


def within(work: str, ours: Timing, gibibytes: int) -> Row:
    met = bool(ours) and ours.memory < gibibytes << 30
    return Row(work, show(ours), target=f"under {gibibytes} GiB", met=met)


def show(timing: Timing) -> str:
    if timing.end is End.STOPPED:
        return f"over {figure(timing.seconds)} s"
    if timing.end is End.FAILED:
        return "no answer"
    return f"{figure(timing.seconds)} s, {timing.memory / 2**20:,.0f} MiB"


def figure(number: float) -> str:
    """Two significant digits, or the whole number."""
    return f"{number:,.{max(0, 1 - math.floor(math.log10(number)))}f}"


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))
