"""The files that the gate writes. None replaces an input, and none says "passed" of a failed run.

A run may be killed at any point, so the report of the last one is withdrawn before all else.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import combinations
from pathlib import Path

from circuits.errors import InputError
from circuits.files.atomic import is_stream, write_atomically
from circuits.files.inputs import Place, same_file, spare
from verify.gate.manifest import Claim
from verify.gate.status import ClaimReport, GateReport, Status

Page = tuple[str, Callable[[GateReport], str]]
"""A path, and how to put a report into words for it."""

_OURS = re.compile(rb'## verify gate: |<\?xml [^>]*>\s*<testsuites name="verify gate"')


def sources(manifest: Place, claims: Iterable[Claim]) -> list[Path]:
    """The files that say what is claimed, and of which circuits."""
    paths = [Path(manifest)]
    for claim in claims:
        if claim.kind == "file":
            paths.append(claim.folder / claim.source)
        elif claim.kind == "function":
            where = claim.source.rpartition(":")[0]
            module = where.replace(".", "/")
            files = [where] if where.endswith(".py") else [f"{module}.py", f"{module}/__init__.py"]
            paths += (claim.folder / file for file in files)
        if "equiv" in claim.arguments:
            paths.append(claim.folder / claim.arguments["equiv"])
    return list(dict.fromkeys(paths))


def check_pages(pages: Sequence[Page], manifest: Place, claims: Sequence[Claim]) -> None:
    inputs = [*sources(manifest, claims), *(claim.certificate for claim in claims)]
    runs_code = any(claim.kind == "function" for claim in claims)
    for path, _ in pages:
        spare(inputs, path)
        if runs_code and Path(path).is_file() and Path(path).resolve().suffix == ".py":
            raise InputError(f"{path}: cannot write: a claim's function may import it")
    for (first, _), (second, _) in combinations(pages, 2):
        if same_file(first, second) and not is_stream(first):
            raise InputError(f"{second}: cannot write: both reports would go there")


@contextmanager
def withdrawing(pages: Sequence[Page], manifest: Place) -> Iterator[None]:
    """Unless the body writes the pages and ends, old ones say that the gate failed, and why."""
    _withdraw(pages, manifest, "the gate did not finish")
    try:
        yield
    except Exception as error:
        _withdraw(pages, manifest, str(error) or "the gate did not finish")
        raise


def _withdraw(pages: Sequence[Page], manifest: Place, why: str) -> None:
    """Only our own reports are touched: with a bad manifest, any other file may be an input."""
    failure = ClaimReport(str(manifest), Status.ERROR, Path(manifest), why)
    for path, render in pages:
        with suppress(OSError, InputError):
            if not is_stream(path) and _is_report(Path(path)):
                write_atomically(path, render(GateReport((failure,), 0.0)).encode())


def _is_report(path: Path) -> bool:
    with path.open("rb") as file:
        start = file.read(200)
    return bool(_OURS.match(start)) and path.suffix != ".toml"  # where `##` starts a comment
