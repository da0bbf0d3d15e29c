"""`verify gate`: fail unless every claim of a manifest has a valid certificate."""

import click
from attrs import evolve

from circuits.files.atomic import write_atomically
from verify.cli.common import check_writable, finish, json_flag
from verify.cli.output import paint, print_json, progress_line, say
from verify.gate import pages
from verify.gate.manifest import read_manifest
from verify.gate.reports import check_pages, withdrawing
from verify.gate.run import run_claims
from verify.tasks.options import Options


@click.command("gate")
@click.argument("manifest", default="verify.toml")
@click.option("--update", is_flag=True, help="Prove what has changed, and write its certificates.")
@click.option("--junit", metavar="FILE", help="Write the report as JUnit XML.")
@click.option("--markdown", metavar="FILE", help="Write the report as Markdown.")
@click.option("--timeout", type=float, metavar="S", help="Give up after S seconds in all.")
@click.option("--jobs", type=int, metavar="J", help="Processes to use.  [default: all cores]")
@click.option("--no-cache", is_flag=True, help="Neither read nor write the lemma cache.")
@click.option("--scheduler", metavar="ADDRESS", help="Run the lemmas on a Dask cluster.")
@json_flag
def command(
    manifest: str,
    update: bool,
    junit: str | None,
    markdown: str | None,
    timeout: float | None,
    jobs: int | None,
    no_cache: bool,
    scheduler: str | None,
    as_json: bool,
) -> None:
    """Check the claims of verify.toml against their certificates.

    Each circuit is built or read afresh. Exits 0 if all pass; 1 if a certificate is missing, stale
    or rejected, or a circuit is refuted or over budget; 2 if an input is unreadable; 3 if unknown.
    """
    asked = ((junit, pages.as_junit), (markdown, pages.as_markdown))
    files = [(path, render) for path, render in asked if path is not None]
    with withdrawing(files, manifest):
        for path, _ in files:
            check_writable(path)
        claims = read_manifest(manifest)
        check_pages(files, manifest, claims)
        options = Options(timeout=timeout, jobs=jobs, cache=not no_cache, scheduler=scheduler)
        with progress_line("claims") as progress:
            report = run_claims(manifest, claims, update, evolve(options, progress=progress))
        if as_json:
            print_json(pages.as_json(report))
        else:
            say(*pages.lines(report, paint))
        for path, render in files:
            write_atomically(path, render(report).encode())
    finish(report.exit_code)
