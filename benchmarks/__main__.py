"""The command line of the benchmark."""

import compileall
import os
import sys
import tempfile
from collections.abc import Iterable
from functools import partial
from pathlib import Path

import click

from benchmarks import literature, plot
from benchmarks.page import PAGE, machine, rewrite
from benchmarks.sections import SECTIONS
from benchmarks.tables import Table
from benchmarks.timing import Stopwatch
from benchmarks.tools import Tools, missing

NAMES = (*SECTIONS, "plot", "families")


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
    "--enough",
    type=click.FloatRange(0, min_open=True),
    default=8,
    show_default=True,
    help="Seconds after which a command is not run again. It runs five times at most.",
)
@click.option(
    "--page",
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    help="The page to rewrite, with the plot beside it.  [default: docs/performance.md, "
    "or none with --quick]",
)
def main(
    sections: tuple[str, ...], quick: bool, limit: float, enough: float, page: Path | None
) -> None:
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
        tools = Tools(Stopwatch(Path(scratch), 1 if quick else 5, enough), limit, quick)
        for name in (name for name in NAMES if name in (sections or NAMES)):
            if name == "plot":
                curves = tools.stopwatch.interleave(partial(plot.measure, tools))
                plot.draw(curves, (page or Path(scratch, "plot")).with_suffix(".svg"))
                continue
            for table in _tables(name, tools):
                missed += sum(line.met is False for line in table.lines) * (not quick)
                click.echo(f"\n{table.name}\n\n{table.text(targets=not quick)}\n")
                if page:
                    rewrite(page, table.name, table.text(targets=False))
    if page and set(sections) != {"families"}:  # which has limits of its own
        rewrite(page, "machine", machine(limit, enough))
    click.echo(
        "quick run: the widths are not those named" if quick else f"targets missed: {missed}"
    )
    sys.exit(1 if missed else 0)


def _tables(section: str, tools: Tools) -> Iterable[Table]:
    if section == "families":
        return literature.tables(tools)
    return [tools.stopwatch.interleave(lambda: Table.of(section, SECTIONS[section](tools)))]


if __name__ == "__main__":
    main()
