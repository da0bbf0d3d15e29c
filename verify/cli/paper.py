"""`verify paper`."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

import verify
from verify.cli.common import EXIT_CODES, finish, json_flag
from verify.cli.output import paint, print_json, print_table, progress_line, say
from verify.results.report import cost_json, counterexample_json, counterexample_lines, figure
from verify.tasks.options import ENGINES

if TYPE_CHECKING:
    from verify.paper.table import PaperReport, Row

_TITLE = 'Vandaele 2026, "Asymptotically Optimal Quantum Circuits for Comparators and Incrementers"'
_FIGURES = ("qubits", "gates", "depth")
_LIMITS = (
    "Each proof covers every input, at one width. Growth rates are measured, not proved: see "
    "`verify cost`. Costs are those of the last size in a row, and k counts controls."
)


@click.command()
@click.option(
    "--engine",
    type=click.Choice(ENGINES),
    default=ENGINES[0],
    help="The solver; z3 gives a second opinion.",
)
@click.option("--timeout", type=float, metavar="S", help="Give up on a circuit after S seconds.")
@click.option("--jobs", type=int, metavar="J", help="Processes to use.  [default: all cores]")
@click.option("--no-cache", is_flag=True, help="Neither read nor write the lemma cache.")
@json_flag
def command(
    engine: str, timeout: float | None, jobs: int | None, no_cache: bool, as_json: bool
) -> None:
    """Check every claim of the paper.

    A claim that is wrong as printed is refuted, and its repair is proved. Exits 0 when every claim
    comes out as expected, 1 when one does not, and 3 when one is unknown.
    """
    with progress_line("claims") as progress:
        report = verify.check_paper(
            engine=engine, timeout=timeout, jobs=jobs, cache=not no_cache, progress=progress
        )
    if as_json:
        claims = [_json(row) for row in report.rows]
        print_json(
            {"verdict": str(report.verdict), "claims": claims, "seconds": round(report.seconds, 3)}
        )
    else:
        _print(report)
    finish(EXIT_CODES[report.verdict])


def _print(report: PaperReport) -> None:
    say(_TITLE, "")
    header = ("source", "claim", "status", "proved at", *_FIGURES)
    print_table(header, [_cells(row) for row in report.rows], right=(4, 5, 6))
    for row in report.rows:
        if row.finding:
            say("", *_details(row))
    tally = Counter(row.status for row in report.rows)
    counts = "; ".join(f"{count} {status}" for status, count in tally.items())
    say(
        "", *_wrapped(_LIMITS), "", f"{len(report.rows)} claims in {report.seconds:.1f} s: {counts}"
    )


def _cells(row: Row) -> list[str]:
    costs = [figure(row.cost, name) if row.cost else "" for name in _FIGURES]
    return [row.source, row.statement, str(row.status), row.sizes, *costs]


def _details(row: Row) -> Iterator[str]:
    yield f"{row.source}: {row.statement} ({row.status})"
    yield from _wrapped(row.finding, "  ")
    if row.counterexample:
        yield from (f"  {line}" for line in counterexample_lines(row.counterexample, paint) if line)
    if row.repair:
        yield from _wrapped(f"repair: {row.repair}", "  ")


def _wrapped(text: str, indent: str = "") -> list[str]:
    return textwrap.wrap(text, 100, initial_indent=indent, subsequent_indent=indent)


def _json(row: Row) -> dict[str, Any]:
    return {
        "source": row.source,
        "statement": row.statement,
        "status": str(row.status),
        "sizes": row.sizes,
        "cost": cost_json(row.cost) if row.cost else None,
        "finding": row.finding,
        "counterexample": counterexample_json(row.counterexample) if row.counterexample else None,
        "repair": row.repair,
    }
