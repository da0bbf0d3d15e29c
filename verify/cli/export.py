"""`verify export`: a construction's gate list, as a file."""

from typing import Any

import click

import verify
from circuits.errors import InputError
from verify.cli.choosing import construction_flags, width_flag

_FLAGS = {"c": "--const", "N": "--modulus"}


@click.command("export")
@click.argument("name")
@width_flag
@construction_flags
@click.option("-o", "--output", required=True, metavar="FILE", help="The file to write.")
def command(name: str, output: str, **choice: Any) -> None:
    """Write a construction's gates to a file.

    The extension gives the format: .qasm (OpenQASM 2), .qasm3, .real, .tfc or .qc.
    """
    block = verify.build(name, **choice)
    if block.classical:
        flags = " and ".join(_FLAGS.get(r.name, r.name) for r in block.classical)
        raise InputError(f"{name}: a gate list needs a value for {flags}")
    verify.export(block, output)
