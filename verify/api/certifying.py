"""Certificates as files: writing one, and checking one. Neither needs a SAT solver."""

import os
from collections.abc import Callable
from itertools import count
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING

from attrs import evolve

from certificates import checker
from certificates.checker import Checked as Checked
from certificates.errors import RejectedError
from certificates.format import dumps, loads
from certificates.packing import MAX_BYTES
from certificates.proof import Certificate
from circuits.errors import InputError, brief
from circuits.files.atomic import write_atomically
from circuits.files.inputs import open_input, spare
from circuits.wording import with_error
from verify.results.result import Result

if TYPE_CHECKING:
    from verify.claims.wires import WireList


def save_certificate(result: Result, path: str | os.PathLike[str]) -> None:
    """Write the certificate of a result that was proved with `certify=True`."""
    if result.certificate is None:
        cause = "it was proved without certify=True" if result else f"it is {result.verdict}"
        raise InputError(f"{path}: the result has no certificate, as {cause}")
    spare(result.files, path)
    write_atomically(path, dumps(result.certificate))


def load_certificate(path: str | os.PathLike[str]) -> Certificate:
    try:
        with open_input(path) as file:
            data = file.read(MAX_BYTES)
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror}") from error
    return loads(data)


def check_certificate(
    certificate: Certificate | str | os.PathLike[str],
    *,
    circuit: object = None,
    extract: str | os.PathLike[str] | None = None,
    tolerance: float | None = None,
    start: "WireList | None" = None,
    end: "WireList | None" = None,
    skip_prep: bool = False,
) -> Checked:
    """Check a certificate or its file, and say what it proves. A bad one raises `RejectedError`.

    With `circuit` (a file, a block or another library's circuit) it must be about exactly those
    gates. `extract` is a folder that gets `K.cnf` and `K.lrat` for each SAT proof. With
    `tolerance`, a certificate whose bound on the error of rounded angles is above it is rejected.
    `start`, `end` and `skip_prep` read the circuit as they do in `check`.
    """
    if circuit is None and (start is not None or end is not None or skip_prep):
        raise InputError("start, end and skip_prep need a circuit to hold the certificate against")
    if tolerance is not None and not (isinstance(tolerance, Real) and float(tolerance) >= 0):
        raise InputError(f"the tolerance must be a number, 0 or more, but got {brief(tolerance)}")
    if extract is not None:
        check_extract(extract, certificate, circuit)
    if not isinstance(certificate, Certificate):
        certificate = load_certificate(certificate)
    renamed = ""
    notes: tuple[str, ...] = ()
    if circuit is not None:
        from verify.claims.covers import hold_against
        from verify.claims.request import read_keywords

        request, _ = read_keywords(None, {"start": start, "end": end, "skip_prep": skip_prep})
        renamed, notes = hold_against(certificate, circuit, request)
    try:
        checked = checker.check(certificate, None if extract is None else _extractor(Path(extract)))
    except _UnwrittenError as error:
        raise InputError(str(error)) from None
    if tolerance is not None and checked.error > tolerance:
        holds = f"its error bound is {checked.error:.2g}"
        raise RejectedError(f"{holds}, which is above the tolerance of {tolerance:g}")
    claim = with_error(checked.claim + renamed, checked.error)
    return evolve(checked, claim=claim, notes=notes)


def check_extract(folder: str | os.PathLike[str], *inputs: object) -> None:
    """Refuse a folder in which an input has the name of a proof."""
    for path in (*Path(folder).glob("[1-9]*.cnf"), *Path(folder).glob("[1-9]*.lrat")):
        if path.stem.isdecimal():
            spare(inputs, path)


class _UnwrittenError(Exception):
    """The checker would take an `InputError` for a fault of the certificate."""


def _extractor(folder: Path) -> Callable[[str, str], None]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot make this folder: {error.strerror}") from error
    numbers = count(1)

    def write(cnf: str, lrat: str) -> None:
        number = next(numbers)
        try:
            write_atomically(folder / f"{number}.cnf", cnf.encode())
            write_atomically(folder / f"{number}.lrat", lrat.encode())
        except InputError as error:
            raise _UnwrittenError(error) from None

    return write
