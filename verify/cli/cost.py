"""`verify cost`: what each variant of a construction costs, across widths."""

from typing import Any

import click

import verify
from circuits.cost.tree import FIGURES
from circuits.errors import InputError
from verify.api.plotting import plot_format
from verify.cli.choosing import NUMBER, construction_flags
from verify.cli.common import check_writable, json_flag
from verify.cli.output import print_json, print_table, progress_line, say
from verify.results.report import cost_json, figure, labelled

_HEADER = ("n", "variant", "qubits", "gates", "Toffolis", "depth", "Toffoli depth")


def _widths(context: click.Context, flag: click.Parameter, given: tuple[str, ...]) -> list[int]:
    parts = (part for text in given for part in text.split(","))
    return list(dict.fromkeys(NUMBER.convert(part, flag, context) for part in parts))


@click.command("cost")
@click.argument("name")
@click.option(
    "--n",
    "widths",
    required=True,
    multiple=True,
    callback=_widths,
    metavar="N,...",
    help="The widths in bits, such as 16,64,256.",
)
@construction_flags
@click.option("--csv", "as_csv", is_flag=True, help="Print comma-separated values.")
@json_flag
@click.option("--plot", metavar="FILE", help="Also write log-log plots: .svg, .png or .pdf.")
def command(
    name: str, widths: list[int], as_csv: bool, as_json: bool, plot: str | None, **choice: Any
) -> None:
    """Compare the costs of a construction's variants.

    A figure marked ≤ is an upper bound: the constants are symbolic, or the circuit is too large
    to schedule gate by gate.
    """
    if as_csv and as_json:
        raise InputError("cost: give --csv or --json, not both")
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
        say(",".join(("name", "variant", "n", *FIGURES, "upper_bounds")), *map(_csv_line, rows))
    else:
        _print_table(rows)


def _entry(row: verify.CostRow) -> dict[str, object]:
    where = {"name": row.name, "variant": row.variant, "n": row.n}
    return where | {"cost": cost_json(row.cost), "notes": list(row.notes)}


def _csv_line(row: verify.CostRow) -> str:
    figures = (getattr(row.cost, name) for name in FIGURES)
    cells = (row.name, row.variant, row.n, *figures, " ".join(row.cost.upper_bounds))
    return ",".join(map(str, cells))


def _print_table(rows: list[verify.CostRow]) -> None:
    cells = [(f"{r.n:,}", r.variant, *(figure(r.cost, name) for name in FIGURES)) for r in rows]
    print_table(_HEADER, cells, right=(0, *range(2, len(_HEADER))))
    notes = [note for row in rows for note in row.notes]
    if any(row.cost.upper_bounds for row in rows):
        notes.append("≤ marks an upper bound")
    if notes:
        say("", *(labelled("note", note) for note in dict.fromkeys(notes)))
