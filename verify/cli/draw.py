"""`verify draw`: a construction or a file as a picture, with the input that breaks it."""

import shutil
import sys
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

import click
from attrs import evolve
from click.core import ParameterSource

import verify
from circuits.constructions.registry import names
from circuits.errors import InputError, brief
from circuits.files.atomic import write_atomically
from circuits.files.inputs import spare
from verify.claims.request import read_keywords
from verify.claims.subject import open_subject
from verify.cli.choosing import CHOICES, NUMBER, construction_flags, demand_values
from verify.cli.common import EXIT_CODES, check_writable, finish
from verify.cli.contract import WIRES, contract_flags, contract_keywords
from verify.cli.output import paint, progress_line, say, write
from verify.deciding.bounded import portable
from verify.results.report import headline, labelled
from verify.results.result import Result
from verify.results.screen import has_symbols
from verify.results.unfinished import unfinished
from verify.runners.supervisor import supervise
from verify.tasks.options import Options
from verify.tasks.progress import stage

_FORMATS = {".svg": "svg", ".txt": "text"}

_Examined = tuple[object, Result | None]
"""What to draw, and the verdict on it if one was asked for."""


def _level(context: click.Context, flag: click.Parameter, text: str | None) -> int | None:
    if text is None:
        return None
    return 1 << 62 if text == "all" else NUMBER.convert(text, flag, context)


@click.command("draw", epilog=WIRES)
@click.argument("circuit", metavar="NAME|FILE")
@click.option("-o", "--output", metavar="FILE", help="Write a .svg or .txt, instead of printing.")
@click.option(
    "--level",
    callback=_level,
    metavar="L|all",
    help="Layers of blocks to open; the rest are boxes.",
)
@click.option("--n", type=NUMBER, metavar="N", help="The width of a construction, in bits.")
@construction_flags
@click.option(
    "--counterexample", is_flag=True, help="Check a construction, and draw the input that fails."
)
@click.option(
    "--spec", multiple=True, metavar="TEXT", help="Check a file, and draw the input that fails."
)
@contract_flags
@click.option("--headers/--no-headers", default=True, help="As for `verify check`.")
@click.option("--timeout", type=float, metavar="S", help="Give up after S seconds.")
def command(
    circuit: str,
    output: str | None,
    level: int | None,
    counterexample: bool,
    timeout: float | None,
    **given: Any,
) -> None:
    """Draw a construction or a file, as text or SVG.

    With --spec or --counterexample the circuit is checked first, and the exit code is the
    verdict's. If it is refuted, the wires carry the failing input and wrong outputs are marked.
    """
    format = _format_of(output)
    choice = {key: given.pop(key) for key in ("n", *CHOICES)}
    if circuit in names() and (choice["n"] is not None or not Path(circuit).is_file()):
        _refuse(given, f"is for a file, but {circuit} is a construction")
        if choice["n"] is None:
            raise InputError(f"{circuit}: needs a width, such as --n 4")
        examine = partial(_construction, circuit, choice, counterexample)
    else:
        _refuse(choice, f"is for a construction, but none is named '{brief(circuit)}'")
        if not (spec := given.pop("spec")):
            _refuse(["counterexample", *given], "needs a --spec to check the file against")
        if output is not None:
            spare([circuit], output)
        examine = partial(_file, portable(circuit, timeout), spec, contract_keywords(given))
    width = 100 if output else shutil.get_terminal_size((100, 0)).columns
    options = Options(timeout=timeout)
    job = partial(_picture, examine, options.timeout, format=format, level=level, width=width)
    with progress_line() as progress:
        picture, result = supervise(job, timeout, progress, lambda left: ("", unfinished(*left)))
    if picture and output is None:
        write(picture if result is not None else picture.rstrip("\n"))
    elif picture and output is not None:
        write_atomically(output, picture.encode())
    if result is not None:
        say(headline(result.verdict, result.claim, paint))
        if why := result.counterexample.detail if result.counterexample else result.reason:
            say(labelled("reason", why))
        finish(EXIT_CODES[result.verdict])


def _construction(
    name: str, choice: dict[str, Any], prove: bool, timeout: float | None
) -> _Examined:
    stage("building")
    block = verify.build(name, **choice)
    result = verify.prove(block, timeout=timeout) if prove else None
    if result is None or result.counterexample is None:
        demand_values(name, block, "a picture")
    return block, result


def _file(
    circuit: object, spec: tuple[str, ...], keywords: dict[str, Any], timeout: float | None
) -> _Examined:
    stage("reading")
    circuit = open_subject(circuit).circuit  # a pipe can be read only once
    result = verify.check(circuit, spec, **keywords, timeout=timeout) if spec else None
    return open_subject(circuit, read_keywords(None, keywords)[0]).circuit, result


def _picture(
    examine: Callable[[float | None], _Examined], timeout: float | None, **style: Any
) -> tuple[str, Result | None]:
    subject, result = examine(timeout)
    stage("drawing")
    if result is None:
        return verify.draw(subject, **style), None
    picture = verify.draw(subject, counterexample=result.counterexample, **style)
    return picture, evolve(result, block=None, circuit=None)


def _format_of(output: str | None) -> str:
    if output is None:
        return "text" if has_symbols(sys.stdout) else "ascii"
    check_writable(output)
    if (suffix := Path(output).suffix.lower()) not in _FORMATS:
        raise InputError(f"{output}: a picture must be .svg or .txt, but got '{brief(suffix)}'")
    return _FORMATS[suffix]


def _refuse(flags: Iterable[str], why: str) -> None:
    """A flag that would be ignored is a mistake."""
    context = click.get_current_context()
    for flag in flags:
        if context.get_parameter_source(flag) is ParameterSource.COMMANDLINE:
            raise InputError(f"--{flag.replace('_', '-')} {why}")
