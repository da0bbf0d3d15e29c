"""`verify draw`: a construction or a file as a picture, with the input that breaks it."""

import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

import verify
from circuits.constructions.registry import names
from circuits.errors import InputError, brief
from circuits.files.atomic import write_atomically
from verify.cli.choosing import CHOICES, NUMBER, construction_flags, demand_values
from verify.cli.common import EXIT_CODES, check_writable, finish
from verify.cli.contract import WIRES, contract_flags, contract_keywords
from verify.cli.output import paint, progress_line, say
from verify.results.report import labelled, printable

_FORMATS = {".svg": "svg", ".txt": "text"}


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
@click.option("--timeout", type=float, metavar="S", help="Give up the check after S seconds.")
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
    format = "text" if output is None else _format_of(output)
    choice = {key: given.pop(key) for key in ("n", *CHOICES)}
    subject: verify.Block | str
    result = None
    with progress_line() as progress:
        if circuit in names() and (choice["n"] is not None or not Path(circuit).is_file()):
            _refuse(given, f"is for a file, but {circuit} is a construction")
            if choice["n"] is None:
                raise InputError(f"{circuit}: needs a width, such as --n 4")
            subject = verify.build(circuit, **choice)
            if counterexample:
                result = verify.prove(subject, timeout=timeout, progress=progress)
            if result is None or result.counterexample is None:
                demand_values(circuit, subject, "a picture")
        else:
            _refuse(choice, f"is for a construction, but none is named '{brief(circuit)}'")
            subject, spec = circuit, given.pop("spec")
            if spec:
                keywords = contract_keywords(given)
                result = verify.check(circuit, spec, **keywords, timeout=timeout, progress=progress)
            else:
                _refuse(["counterexample", *given], "needs a --spec to check the file against")
    picture = verify.draw(
        subject,
        format=format,
        level=level,
        counterexample=None if result is None else result.counterexample,
        width=100 if output else shutil.get_terminal_size((100, 0)).columns,
    )
    if output is None:
        say(picture if result is not None else picture.rstrip("\n"))
    else:
        write_atomically(output, picture.encode())
    if result is not None:
        say(f"{paint(result.verdict, result.verdict)}: {printable(result.claim)}")
        if why := result.counterexample.detail if result.counterexample else result.reason:
            say(labelled("reason", why))
        finish(EXIT_CODES[result.verdict])


def _format_of(output: str) -> str:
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
