"""`verify export`: a construction's gate list, as a file."""

from typing import Any

import click

import verify
from verify.cli.choosing import construction_flags, demand_values, width_flag


@click.command("export")
@click.argument("name")
@width_flag
@construction_flags
@click.option("-o", "--output", required=True, metavar="FILE", help="The file to write.")
def command(name: str, output: str, **choice: Any) -> None:
    """Write a construction's gates to a file.

    The extension gives the format: .qasm (OpenQASM 2), .qasm3, .kmx, .real, .tfc or .qc.
    """
    block = verify.build(name, **choice)
    demand_values(name, block, "a gate list")
    verify.export(block, output)
