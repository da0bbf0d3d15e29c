"""The tables of `docs/costs.md`. `python benchmarks/costs.py` rewrites them, in a few minutes."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path

import verify
from circuits.cost.tree import FIGURES
from verify.api.costing import sample_constants
from verify.results.report import figure

DOCS = Path(__file__).parents[1] / "docs"
NAMES = ("inc", "cmp", "cmp-const", "add-const")
HEADER = ("qubits", "gates", "Toffolis", "depth", "Toffoli depth")
SHALLOW = ("paper", "lean")
MEASURED = ("vented",)
"""Left out of the crossovers, which compare circuits of X, CX and CCX gates."""
GRID = sorted({round(2 ** (step / 4)) for step in range(4, 4 * 12 + 1)})
"""Four widths to each doubling, from 2 to 4096."""
WIDEST = 16_384


@cache
def cost(name: str, variant: str, n: int) -> verify.Cost:
    options = {"const": sample_constants(n)[0]} if name.endswith("-const") else {}
    return verify.cost(verify.build(name, n, variant=variant, **options))


def variants(name: str) -> list[str]:
    return [construction.variant for construction in verify.constructions(name)]


def cells(cost: verify.Cost) -> list[str]:
    return [figure(cost, name) for name in FIGURES]


def table(header: Sequence[str], labels: int, rows: Iterable[Sequence[str]]) -> str:
    rule = ["---"] * labels + ["---:"] * (len(header) - labels)
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *rows))


def at_width(n: int) -> str:
    rows = [
        (f"`{name}`", f"`{variant}`", *cells(cost(name, variant, n)))
        for name in NAMES
        for variant in variants(name)
    ]
    return table(("circuit", "variant", *HEADER), 2, rows)


def crossover(name: str, variant: str, baseline: str, measure: str) -> str:
    """The width after the last that it loses or ties at: found on the grid, then by bisection."""

    def wins(n: int) -> bool:
        ours, theirs = cost(name, variant, n), cost(name, baseline, n)
        return getattr(ours, measure) < getattr(theirs, measure)

    low, high = GRID[-1], 2 * GRID[-1]
    if wins(low):
        low = next((n for n in reversed(GRID) if not wins(n)), 1)
        high = next(n for n in GRID if n > low)
    while not wins(high):
        if high == WIDEST:
            return f"not by {high:,}"
        low, high = high, 2 * high
    while high - low > (1 if high <= GRID[-1] else 256):
        middle = (low + high) // 2
        low, high = (low, middle) if wins(middle) else (middle, high)
    return f"{high:,}" if high <= GRID[-1] else f"about {round(high, -2):,}"


def crossovers() -> Iterator[Sequence[str]]:
    for name in NAMES:
        for variant in (v for v in variants(name) if v in SHALLOW):
            for baseline in (v for v in variants(name) if v not in (*SHALLOW, *MEASURED)):
                found = (crossover(name, variant, baseline, m) for m in FIGURES[-2:])
                yield (f"`{name}`", f"`{variant}`", f"`{baseline}`", *found)


def multiplication() -> Iterator[Sequence[str]]:
    for name in ("mod-add", "mod-mul"):
        for row in verify.cost_table(name, [2048], controls=1):
            yield (f"`{name}`", f"`{row.variant}`", *cells(row.cost))


def main() -> None:
    tables = {
        "128 bits": at_width(128),
        "2048 bits": at_width(2048),
        "crossovers": table(("circuit", "variant", "against", *HEADER[-2:]), 3, crossovers()),
        "multiplication": table(("circuit", "variant", *HEADER), 2, multiplication()),
    }
    page = (DOCS / "costs.md").read_text(encoding="utf-8")
    page = re.sub(r"(<!-- table: (.*) -->\n)(?:\|.*\n)*", lambda m: m[1] + tables[m[2]], page)
    (DOCS / "costs.md").write_text(page, encoding="utf-8")
    rows = verify.cost_table("inc", [2**power for power in range(3, 13)])
    verify.plot_costs(rows, DOCS / "img" / "inc-costs.svg")


if __name__ == "__main__":
    main()
