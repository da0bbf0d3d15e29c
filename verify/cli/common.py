"""What the commands that prove share: their flags, and how a result ends the command."""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext, redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import click
from attrs import evolve, fields_dict, frozen

from circuits.errors import InputError
from circuits.files.atomic import write_atomically
from circuits.files.inputs import STANDARD, spare
from verify.cli.output import paint, print_json, progress_line, say
from verify.results.report import as_json, labelled, lines
from verify.results.unfinished import unfinished
from verify.runners.supervisor import supervise
from verify.tasks.options import ENGINES, Options
from verify.tasks.progress import stage

if TYPE_CHECKING:
    from verify.results.result import Result

EXIT_CODES = {"proved": 0, "refuted": 1, "unknown": 3}

json_flag = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")

_FLAGS = (
    click.option(
        "--engine",
        type=click.Choice(ENGINES),
        default=ENGINES[0],
        help="The solver; z3 gives a second opinion.",
    ),
    click.option("--flat", is_flag=True, help="Ignore the contracts of inner blocks."),
    click.option("--cert", metavar="FILE", help="Write a certificate, if proved; - is stdout."),
    click.option("--timeout", type=float, metavar="S", help="Give up after S seconds."),
    click.option("--jobs", type=int, metavar="J", help="Processes to use.  [default: all cores]"),
    click.option("--no-cache", is_flag=True, help="Neither read nor write the lemma cache."),
    click.option("--scheduler", metavar="ADDRESS", help="Run the lemmas on a Dask cluster."),
    json_flag,
)


@frozen
class ProofFlags:
    engine: str
    flat: bool
    cert: str | None
    timeout: float | None
    jobs: int | None
    no_cache: bool
    scheduler: str | None
    as_json: bool

    @contextmanager
    def running(self, unit: str = "lemmas") -> Iterator[dict[str, Any]]:
        """The keywords of `verify.prove`, with progress shown while the `with` body runs."""
        if self.cert == STANDARD and sys.stdout.isatty():
            raise InputError("--cert -: a certificate is binary, so send it to a file or a pipe")
        if self.cert is not None and self.cert != STANDARD:
            check_writable(self.cert, _arguments())
        with progress_line(unit) as progress:
            yield {
                "engine": self.engine,
                "flat": self.flat,
                "certify": self.cert is not None,
                "timeout": self.timeout,
                "jobs": self.jobs,
                "cache": not self.no_cache,
                "scheduler": self.scheduler,
                "progress": progress,
            }

    def decide(self, call: Callable[..., Result]) -> Result:
        """The result of `call`, which takes those keywords. A certificate is written too.

        The time-out covers all that `call` does, so it must be fit to pickle.
        """
        with self.running() as options:
            Options(**options)
            progress = options.pop("progress")
            result, certificate = supervise(
                functools.partial(_outcome, call, options),
                self.timeout,
                progress,
                lambda stopped: (unfinished(*stopped), None),
            )
        if self.cert == STANDARD and certificate is not None:
            click.echo(certificate, nl=False)
        elif self.cert is not None and certificate is not None:
            write_atomically(self.cert, certificate)
        return result


def _arguments() -> list[str]:
    """The positional arguments of a command that proves, which are the files that it reads."""
    context = click.get_current_context()
    names = (p.name for p in context.command.params if isinstance(p, click.Argument) and p.name)
    return [context.params[name] for name in names]


def _outcome(call: Callable[..., Result], options: dict[str, Any]) -> tuple[Result, bytes | None]:
    """What is printed and what is written. The gates would take long to send back."""
    result, certificate = call(**options), None
    if result.certificate is not None:
        from certificates.format import dumps

        stage("writing the certificate")
        certificate = dumps(result.certificate)
    return evolve(result, block=None, circuit=None, certificate=None), certificate


def proof_flags(function: Callable[..., None]) -> Callable[..., None]:
    """Give a command the proving flags, gathered into its parameter `flags`."""

    @functools.wraps(function)
    def gathered(**given: Any) -> None:
        flags = ProofFlags(**{name: given.pop(name) for name in fields_dict(ProofFlags)})
        function(flags=flags, **given)

    command: Callable[..., None] = gathered
    for flag in reversed(_FLAGS):
        command = flag(command)
    return command


def report(result: Result, flags: ProofFlags) -> NoReturn:
    """Print the result of `flags.decide`, and exit with its code."""
    saved = flags.cert if result else None
    with redirect_stdout(sys.stderr) if flags.cert == STANDARD else nullcontext():
        if flags.as_json:
            print_json(as_json(result))
        else:
            say(*lines(result, paint))
            if flags.cert is not None:
                say(labelled("cert", saved or "not written, as nothing was proved"))
    finish(EXIT_CODES[result.verdict])


def finish(code: int) -> NoReturn:
    raise click.exceptions.Exit(code)


def check_writable(path: str, inputs: Iterable[str] = ()) -> None:
    """Refuse a mistyped path before the long work, not after it."""
    spare(inputs, path)
    if Path(path).is_dir():
        raise InputError(f"{path or repr(path)}: cannot write: it is a folder")
    if not Path(path).parent.is_dir():
        raise InputError(f"{path}: cannot write: there is no folder {Path(path).parent}")
