"""`verify check FILE --spec TEXT`: a user's circuit against a line of arithmetic."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any, NoReturn

import click

import verify
from circuits.errors import InputError
from verify.cli.common import EXIT_CODES, ProofFlags, finish, proof_flags, report
from verify.cli.contract import WIRES, contract_flags, contract_keywords
from verify.cli.output import paint, print_json, say
from verify.deciding.bounded import portable
from verify.results.report import as_json, cost_json

if TYPE_CHECKING:
    from verify.advice.survey import Survey


@click.command("check", epilog=WIRES, short_help="Prove a circuit of your own, or find its spec.")
@click.argument("file")
@click.option(
    "--spec",
    multiple=True,
    metavar="TEXT",
    help="What the circuit computes, such as 'b += a'. Several run in order.",
)
@contract_flags
@click.option(
    "--headers/--no-headers",
    default=True,
    help="Obey the file's constants, leading resets and garbage marks.  [default: obey]",
)
@proof_flags
def command(file: str, spec: tuple[str, ...], flags: ProofFlags, **given: Any) -> None:
    """Prove that a circuit of your own meets a spec, or find the input that breaks it.

    FILE is OpenQASM 2 or 3, .real, .tfc or .qc. A wire that the spec does not assign must come
    back unchanged. With no --spec, look for one, and report which wires are restored.
    """
    keywords = contract_keywords(given)
    if not spec:
        _survey(file, keywords, flags)
    circuit = portable(file, flags.timeout)
    report(flags.decide(partial(verify.check, circuit, spec, **keywords)), flags)


def _survey(file: str, keywords: dict[str, Any], flags: ProofFlags) -> NoReturn:
    if flags.cert is not None:
        raise InputError("--cert needs a --spec: without one there is no claim to certify")
    with flags.running() as options:
        survey = verify.survey(file, **keywords, **options)
    if flags.as_json:
        print_json(_survey_json(survey))
    else:
        from verify.showing.survey import lines

        say(*lines(survey, paint, file))
    if survey.roles is not None:
        finish(EXIT_CODES[survey.roles.verdict])
    finish(EXIT_CODES["unknown"] if survey.undecided else 0)


def _survey_json(survey: Survey) -> dict[str, Any]:
    """With no role to decide there is no claim, and so no verdict."""
    from verify.showing.survey import GROUPS

    bare: dict[str, Any] = {"verdict": None, "obligations": []}
    if survey.reason:
        bare["reason"] = survey.reason
    found = survey.found and {
        "spec": survey.found.spec,
        "args": survey.found.args,
        "claim": survey.found.result.claim,
    }
    return (bare if survey.roles is None else as_json(survey.roles)) | {
        "found": found,
        "wires": {group: list(getattr(survey, group)) for group in GROUPS},
        "cost": cost_json(survey.cost),
        "seconds": round(survey.seconds, 3),
        "notes": list(survey.notes),
    }
