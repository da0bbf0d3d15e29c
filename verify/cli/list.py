"""`verify list`: the constructions."""

import click

import verify
from verify.cli.common import json_flag
from verify.cli.output import print_json, print_table


@click.command("list")
@click.argument("name", required=False)
@json_flag
def command(name: str | None, as_json: bool) -> None:
    """Show the constructions, with contract and source.

    A name's default variant comes first. NAME picks one construction.
    """
    found = verify.constructions(name)
    if as_json:
        print_json({"constructions": [_entry(construction) for construction in found]})
        return
    rows = [(c.name, c.variant, c.summary, " ".join(_flags(c.options)), c.source) for c in found]
    print_table(("name", "variant", "contract", "takes", "source"), rows)


def _entry(construction: verify.Construction) -> dict[str, object]:
    return {
        "name": construction.name,
        "variant": construction.variant,
        "contract": construction.summary,
        "source": construction.source,
        "least": construction.least,
        "most": construction.most,
        "options": _flags(construction.options),
        "required": _flags(construction.required),
    }


def _flags(options: tuple[str, ...]) -> list[str]:
    return ["op" if option == "relation" else option for option in options]
