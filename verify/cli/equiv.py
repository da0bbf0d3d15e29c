"""`verify equiv FILE FILE`: two circuits against each other."""

from functools import partial
from typing import Any

import click

import verify
from verify.cli.common import ProofFlags, proof_flags, report
from verify.cli.contract import WIRES, contract_flags, contract_keywords, sides
from verify.deciding.bounded import portable


@click.command("equiv", epilog=WIRES, short_help="Prove that two circuits are equal.")
@click.argument("first", metavar="FILE")
@click.argument("second", metavar="FILE")
@click.option(
    "--map",
    "pairs",
    multiple=True,
    metavar="WIRES=WIRES",
    help="Match wires of the first circuit with wires of the second. The rest go by position.",
)
@contract_flags
@click.option("--headers", is_flag=True, help="Obey the files' constants and garbage marks.")
@proof_flags
def command(
    first: str, second: str, pairs: tuple[str, ...], flags: ProofFlags, **given: Any
) -> None:
    """Prove that two circuits agree on every input, up to one global phase.

    A role binds both circuits. Wires that only one of them has need a role.
    """
    matched = list(sides("--map", "WIRES=WIRES, such as a=q[0..7]", pairs))
    keywords = contract_keywords(given)
    circuits = (portable(file, flags.timeout) for file in (first, second))
    report(flags.decide(partial(verify.equiv, *circuits, map=matched, **keywords)), flags)
