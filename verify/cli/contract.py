"""The flags with which `check` and `equiv` name registers and give wires their roles."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import click

from circuits.errors import InputError, brief

_ROLES = {
    "clean": "Wires that start at 0 and must end at 0.",
    "dirty": "Wires that start with any value and must end with it.",
    "garbage": "Wires whose output does not matter.",
    "zero": "Wires that start at 0.",
    "one": "Wires that start at 1.",
    "promise": "The claim is made only when these start at 0, and they must end at 0.",
    "strong-promise": "The same, and they must keep their value even when it is not 0.",
    "control": "Wires that must keep their value. Unless all are 1, no wire may change.",
}

WIRES = (
    "WIRES is a comma-separated list, lowest bit first, of wires (q[3], x2), whole registers, "
    "and ranges with both ends included (q[0..7], q[7..0], x0..x7)."
)


_LAYOUT = (
    click.option(
        "--start",
        multiple=True,
        metavar="[NAME=]WIRES",
        help="Where a compiler put the qubits, in their order, such as 1,3,0.",
    ),
    click.option("--end", multiple=True, metavar="WIRES", help="Where routing leaves them."),
)


def layout_flags(function: Callable[..., None]) -> Callable[..., None]:
    return _LAYOUT[0](_LAYOUT[1](function))


def contract_flags(function: Callable[..., None]) -> Callable[..., None]:
    flags = [
        click.option("--reg", multiple=True, metavar="NAME=WIRES", help="Name a register."),
        *(
            click.option(f"--{role}", multiple=True, metavar="WIRES", help=text)
            for role, text in _ROLES.items()
        ),
        *_LAYOUT,
        click.option("--assume", multiple=True, metavar="TEXT", help="Only inputs where it holds."),
        click.option(
            "--tolerance",
            type=float,
            default=1e-6,
            metavar="E",
            help="The most error that rounded angles may add up to.  [default: 1e-6]",
        ),
        click.option(
            "--skip-prep", is_flag=True, help="Leave out the leading gates that load an input."
        ),
        click.option("--failure-rate", is_flag=True, help="Count the valid inputs that fail."),
        click.option(
            "--max-failure",
            metavar="P",
            help="Claim it only on all but a share P of the valid inputs, such as 2**-20 or 1e-6.",
        ),
    ]
    for flag in reversed(flags):
        function = flag(function)
    return function


def contract_keywords(given: Mapping[str, Any]) -> dict[str, Any]:
    """The library's keywords for these flags."""
    keywords = dict(given)
    registers: dict[str, str] = {}
    for name, wires in sides("--reg", "NAME=WIRES, such as a=q[0..7]", keywords.pop("reg")):
        if name in registers:
            raise InputError(f"--reg: register {brief(name)} is given twice")
        registers[name] = wires
    parts = keywords["assume"]
    assume = " and ".join(f"({part})" for part in parts) if parts[1:] else "".join(parts)
    return keywords | {"registers": registers, "assume": assume}


def sides(flag: str, form: str, values: Iterable[str]) -> Iterator[tuple[str, str]]:
    """What stands on either side of the `=` in each use of a flag."""
    for value in values:
        parts = [part.strip() for part in value.split("=")]
        if len(parts) != 2 or not all(parts):
            raise InputError(f"{flag}: expected {form}, but got '{brief(value)}'")
        yield parts[0], parts[1]
