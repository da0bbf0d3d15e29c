"""The command line of the benchmark."""

import compileall
import os
import sys
import tempfile
from functools import partial
from pathlib import Path

import click
from attrs import evolve

from benchmarks import plot
from benchmarks.page import PAGE, machine, rewrite
from benchmarks.sections import SECTIONS
from benchmarks.tables import FOR_USERS, HEADER, Row, markdown
from benchmarks.timing import Stopwatch
from benchmarks.tools import Tools, missing

NAMES = (*SECTIONS, "plot")


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("sections", nargs=-1, type=click.Choice(NAMES))
@click.option("--quick", is_flag=True, help="Tiny widths, only to see that everything runs.")
@click.option(
    "--limit",
    type=click.FloatRange(0, min_open=True),
    default=20,
    show_default=True,
    help="Seconds after which a peer is stopped.",
)
@click.option(
    "--page",
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    help="The page to rewrite, with the plot beside it.  [default: docs/performance.md, "
    "or none with --quick]",
)
def main(sections: tuple[str, ...], quick: bool, limit: float, page: Path | None) -> None:
    """Time verify beside ABC, MQT QCEC, CaDiCaL and Z3. By default every section runs.

    Exits 1 if a target is missed.
    """
    if needed := missing():
        raise click.UsageError(f"the benchmark needs: {'; '.join(needed)}")
    if page and not page.parent.is_dir():
        raise click.UsageError(f"--page: there is no folder {page.parent}")
    page, missed = page or (None if quick else PAGE), 0
    for package in ("verify", "certificates", "encoders", "circuits"):  # as an installation does
        compileall.compile_dir(PAGE.parents[1] / package, quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["VERIFY_CACHE_DIR"] = str(Path(scratch, "cache"))
        os.environ.pop("VERIFY_IN_PROCESS", None)
        tools = Tools(Stopwatch(Path(scratch), rounds=1 if quick else 5), limit, quick)
        for name in (name for name in NAMES if name in (sections or NAMES)):
            if name == "plot":
                curves = tools.stopwatch.interleave(partial(plot.measure, tools))
                plot.draw(curves, (page or Path(scratch, "plot")).with_suffix(".svg"))
                continue
            rows = tools.stopwatch.interleave(partial(_rows, name, tools))
            if quick:
                rows = [evolve(row, target="", met=None) for row in rows]
            missed += sum(row.met is False for row in rows)
            table = markdown(HEADER, (row.cells for row in rows))
            click.echo(f"\n{name}\n\n{table}\n")
            if page:
                cells = (row.cells[:FOR_USERS] for row in rows)
                rewrite(page, name, markdown(HEADER[:FOR_USERS], cells))
    if page:
        rewrite(page, "machine", machine(limit))
    click.echo(
        "quick run: the widths are not those named" if quick else f"targets missed: {missed}"
    )
    sys.exit(1 if missed else 0)


def _rows(section: str, tools: Tools) -> list[Row]:
    return list(SECTIONS[section](tools))


if __name__ == "__main__":
    main()
