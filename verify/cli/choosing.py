"""The flags that choose a construction. They are the keywords of `verify.build`."""

import re
from collections.abc import Callable

import click

from circuits.constructions.registry import MAX_N
from circuits.errors import InputError, brief
from circuits.model import Block
from circuits.spec.syntax import parse_decimal


class _Number(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    """Decimal, hexadecimal or binary, of any length: `int` refuses long decimals."""

    name = "number"

    def convert(
        self, value: object, param: click.Parameter | None, ctx: click.Context | None
    ) -> int:
        text = str(value).strip().lower().replace("_", "")
        if re.fullmatch(r"-?[0-9]+", text):
            return -parse_decimal(text[1:]) if text[0] == "-" else parse_decimal(text)
        if re.fullmatch(r"-?(0x[0-9a-f]+|0b[01]+)", text):
            return int(text, 0)
        rule = "expected a whole number such as 13, 0xd or 0b1101"
        raise click.BadParameter(f"{rule}, but got '{brief(value)}'", ctx, param)


NUMBER = _Number()


def read_widths(context: click.Context, flag: click.Parameter, *given: str) -> list[int]:
    """Lists of numbers and of ranges with both ends included, such as 1..64,128."""
    widths: dict[int, None] = {}
    for part in ",".join(given).split(",") if given else ():
        first, dots, last = part.partition("..")
        if not dots:
            widths[NUMBER.convert(part, flag, context)] = None
            continue
        low, high = (NUMBER.convert(end, flag, context) if end else -1 for end in (first, last))
        if not 0 <= low <= high <= MAX_N:
            rule = f"a range runs upwards, as 1..64 does, to at most {MAX_N:,}"
            raise click.BadParameter(f"{rule}, but got '{brief(part)}'", context, flag)
        widths |= dict.fromkeys(range(low, high + 1))
    return list(widths)


width_flag = click.option("--n", type=NUMBER, required=True, metavar="N", help="The width in bits.")

CHOICES = ("variant", "controls", "const", "modulus", "order", "op")
_FLAGS = (
    click.option("--variant", metavar="V", help="One of those that `verify list NAME` shows."),
    click.option("--controls", type=NUMBER, metavar="K", help="Control qubits."),
    click.option("--const", type=NUMBER, metavar="C", help="The constant, as 13, 0xd or 0b1101."),
    click.option("--modulus", type=NUMBER, metavar="M", help="The modulus, written likewise."),
    click.option("--order", type=NUMBER, metavar="K", help="The order of a fan-out or ladder."),
    click.option("--op", metavar="OP", help="A comparator's <, <=, >, >= (or lt, le, gt, ge)."),
)


def construction_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Every keyword of `verify.build` but the name and the width."""
    for flag in reversed(_FLAGS):
        command = flag(command)
    return command


def demand_values(name: str, block: Block, what: str) -> None:
    """A proof can cover every constant at once, but gates exist only for one."""
    if block.classical:
        flags = ("--modulus" if r.name == "N" else "--const" for r in block.classical)
        raise InputError(f"{name}: {what} needs a value for {' and '.join(flags)}")
