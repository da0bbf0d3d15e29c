"""`verify paper`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

import verify
from verify.cli.common import EXIT_CODES, finish, json_flag
from verify.cli.output import paint, print_json, progress_line, say
from verify.results.report import cost_json, counterexample_json
from verify.tasks.options import ENGINES

if TYPE_CHECKING:
    from verify.paper.table import Row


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
        from verify.showing.paper import lines

        say(*lines(report, paint))
    finish(EXIT_CODES[report.verdict])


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
