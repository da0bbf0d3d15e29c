"""Timings as Markdown tables, and whether they meet their targets."""

import math
from collections.abc import Iterable, Sequence

from attrs import frozen

from benchmarks.timing import End, Timing

HEADER = ("work", "`verify`", "against", "", "ratio", "target", "met")
FOR_USERS = 5
"""The columns that the page shows. Targets are the project's own concern."""


@frozen
class Row:
    work: str
    ours: str
    against: str = ""
    theirs: str = ""
    ratio: str = ""
    target: str = ""
    met: bool | None = None

    @property
    def cells(self) -> tuple[str, ...]:
        met = {None: "", True: "yes", False: "**no**"}[self.met]
        return self.work, self.ours, self.against, self.theirs, self.ratio, self.target, met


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
        return f"over {timing.seconds:g} s"
    if timing.end is End.FAILED:
        return "no answer"
    return f"{figure(timing.seconds)} s, {timing.memory / 2**20:,.0f} MiB"


def figure(number: float) -> str:
    """Two significant digits, or the whole number."""
    return f"{number:,.{max(0, 1 - math.floor(math.log10(number)))}f}"


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))
