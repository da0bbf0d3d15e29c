"""What a claim of the paper is, to this program."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby, product

from attrs import frozen

from circuits.model import Block
from verify.paper.counts import Count


@frozen
class Family:
    """A circuit at every combination of some sizes."""

    build: Callable[..., Block]
    sizes: Mapping[str, Sequence[int]]

    def __iter__(self) -> Iterator[Block]:
        """The largest comes last."""
        for values in product(*self.sizes.values()):
            yield self.build(**dict(zip(self.sizes, values, strict=True)))

    def __str__(self) -> str:
        return "; ".join(f"{name} = {_runs(values)}" for name, values in self.sizes.items())


def at(build: Callable[..., Block], **sizes: Sequence[int] | int) -> Family:
    return Family(build, {k: (v,) if isinstance(v, int) else v for k, v in sizes.items()})


@frozen
class Claim:
    """A statement that is expected to hold, or, if it has a repair, to be wrong as printed."""

    source: str
    statement: str
    holds: Family | None = None
    """Circuits to prove: of the statement, or of its repair."""
    printed: Family | None = None
    """Circuits to refute, every one."""
    count: Callable[[], Count] | None = None
    """Decides the printed statement by counting."""
    flaw: str = ""
    """What the refuted circuits show."""
    repair: str = ""


def _runs(values: Sequence[int]) -> str:
    """As in 1–4, 16."""
    runs = ([v for _, v in run] for _, run in groupby(enumerate(values), lambda p: p[1] - p[0]))
    return ", ".join(f"{r[0]}–{r[-1]}" if len(r) > 2 else ", ".join(map(str, r)) for r in runs)
