"""`verify cost`: what each variant of a construction costs, across widths, or what a file does."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

import verify
from circuits.constructions.registry import names
from circuits.cost.tree import FIGURES
from circuits.errors import InputError
from verify.api.plotting import plot_format
from verify.cli.choosing import construction_flags, read_widths
from verify.cli.common import check_writable, json_flag
from verify.cli.output import print_json, print_table, progress_line, say, write
from verify.results.report import cost_json, cost_text, figure, labelled

_HEADER = ("n", "variant", "qubits", "gates", "Toffolis", "depth", "Toffoli depth")


@click.command("cost", short_help="Count the qubits, gates and depth of a construction or a file.")
@click.argument("name", metavar="NAME|FILE")
@click.option(
    "--n",
    "widths",
    multiple=True,
    callback=lambda context, flag, given: read_widths(context, flag, *given),
    metavar="N,...",
    help="The widths in bits, such as 16,64,256 or 1..8.",
)
@construction_flags
@click.option("--csv", "as_csv", is_flag=True, help="Print comma-separated values.")
@json_flag
@click.option("--plot", metavar="FILE", help="Also write log-log plots: .svg, .png or .pdf.")
def command(
    name: str, widths: list[int], as_csv: bool, as_json: bool, plot: str | None, **choice: Any
) -> None:
    """Compare the costs of a construction's variants, or count the gates of a file.

    A figure is marked as an upper bound if the constants are symbolic, or the circuit is too large
    to schedule gate by gate.
    """
    if as_csv and as_json:
        raise InputError("cost: give --csv or --json, not both")
    if not widths and name not in names() and (Path(name).exists() or Path(name).suffix):
        given = [flag for flag, value in (*choice.items(), ("plot", plot)) if value is not None]
        if given:
            raise InputError(f"--{given[0]} is for a construction, but {name} is a file")
        _print_file(name, verify.cost(name), as_csv, as_json)
        return
    if not widths:
        raise click.UsageError("Missing option '--n'.")
    if plot is not None:
        check_writable(plot)
        plot_format(plot)
    rows: list[verify.CostRow] = []
    with progress_line("widths") as progress:
        for done, n in enumerate(widths):
            if progress:
                progress(done, len(widths), f"n = {n}")
            rows += verify.cost_table(name, [n], **choice)
    if plot is not None:
        verify.plot_costs(rows, plot)
    if as_json:
        print_json({"rows": [_entry(row) for row in rows]})
    elif as_csv:
        keys = [(row.name, row.variant, row.n) for row in rows]
        _print_csv(("name", "variant", "n"), keys, [row.cost for row in rows])
    else:
        _print_table(rows)


def _entry(row: verify.CostRow) -> dict[str, object]:
    where = {"name": row.name, "variant": row.variant, "n": row.n}
    return where | {"cost": cost_json(row.cost), "notes": list(row.notes)}


def _print_file(name: str, cost: verify.Cost, as_csv: bool, as_json: bool) -> None:
    if as_json:
        print_json({"rows": [{"name": name, "cost": cost_json(cost), "notes": []}]})
    elif as_csv:
        _print_csv((), [()], [cost])
    else:
        say(cost_text(cost))


def _print_csv(
    header: Sequence[str], keys: Sequence[Sequence[object]], costs: Sequence[verify.Cost]
) -> None:
    write(",".join((*header, *FIGURES, "upper_bounds", *(extra := _measurements(costs)))))
    for key, cost in zip(keys, costs, strict=True):
        figures = (getattr(cost, name) for name in FIGURES)
        cells = (*key, *figures, " ".join(cost.upper_bounds), *[cost.measurements] * len(extra))
        write(",".join(map(str, cells)))


def _measurements(costs: Sequence[verify.Cost]) -> tuple[str, ...]:
    """The last column, which is there only if some circuit measures."""
    return ("measurements",) * any(cost.measurements for cost in costs)


def _print_table(rows: list[verify.CostRow]) -> None:
    extra = _measurements([row.cost for row in rows])
    cells = [(f"{r.n:,}", r.variant, *(figure(r.cost, f) for f in FIGURES + extra)) for r in rows]
    print_table(_HEADER + extra, cells, right=(0, *range(2, len(_HEADER + extra))))
    notes = [note for row in rows for note in row.notes]
    if any(row.cost.upper_bounds for row in rows):
        notes.append("≤ marks an upper bound")
    if notes:
        say("", *(labelled("note", note) for note in dict.fromkeys(notes)))
