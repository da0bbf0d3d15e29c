"""`verify list`: the constructions."""

import re
import textwrap
from collections.abc import Iterator
from itertools import groupby

import click

import verify
from verify.cli.common import json_flag
from verify.cli.output import print_json, say
from verify.results.report import aligned
from verify.results.screen import Line, columns, fold, legible

_WIDTH = 80


@click.command("list")
@click.argument("name", required=False)
@json_flag
def command(name: str | None, as_json: bool) -> None:
    """Show the constructions, or the details of one.

    With NAME: its variants, the default first, each with contract, source, widths and flags.
    """
    found = verify.constructions(name)
    if as_json:
        print_json({"constructions": [_entry(construction) for construction in found]})
        return
    if name is None:
        say(*_overview(found))
    else:
        say(*(line for variant in found for line in _details(variant, variant is found[0])))


def _overview(found: list[verify.Construction]) -> Iterator[str]:
    """A line for each name, with as many clauses of its default variant's contract as fit."""
    rows = [("name", "variants", "contract")]
    room = _WIDTH - max(len(construction.name) for construction in found) - len("  variants  ")
    for name, group in groupby(found, lambda construction: construction.name):
        variants = list(group)
        text = legible(variants[0].summary)
        if len(text) > room:
            text = re.split(" with |, for ", text)[0]
        rows.append((name, str(len(variants)), textwrap.shorten(text, room, placeholder=" ...")))
    yield from aligned(rows, right=(1,))
    yield from ("", "`verify list NAME` shows the variants, each with its whole contract.")


def _details(construction: verify.Construction, is_default: bool) -> Iterator[str]:
    required = _flags(construction.required)
    flags = [f"--{f}" + " (required)" * (f in required) for f in _flags(construction.options)]
    facts = {
        "contract": construction.summary,
        "source": construction.source,
        "widths": f"{construction.least:,} to {construction.most:,}",
        "takes": ", ".join(flags),
    }
    call = f"{construction.name} --variant {construction.variant}"
    yield from [f"{call} (the default)"] if is_default else ["", call]
    for label, text in facts.items():
        if text:
            yield from fold(Line(f"  {label:10}{text}", 12), columns() or _WIDTH)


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
