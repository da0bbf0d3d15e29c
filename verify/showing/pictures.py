"""A circuit in a notebook. Showing one never fails: where there is no picture, it says why."""

from circuits.errors import InputError, UnsupportedError
from circuits.model import Block
from circuits.wording import describe
from verify.api.drawing import draw
from verify.results.report import plural
from verify.results.result import MOST_WIRES_DRAWN, Counterexample
from verify.showing.markup import Html, code, heading, joined, tag

_MOST_BYTES = 1 << 20


def html(block: Block) -> Html:
    claim = describe(block) if block.contract else plural(block.width, "qubit")
    return joined([heading(tag("b", block.name), ": ", code(claim)), figure(block)])


def svg(block: Block) -> str | None:
    try:
        return _drawn(block, None)
    except (InputError, UnsupportedError):
        return None


def figure(circuit: object, example: Counterexample | None = None) -> Html:
    """It scrolls, since a picture that is shrunk to fit cannot be read."""
    try:
        picture = tag("div", Html(_drawn(circuit, example)), style="width:max-content")
    except (InputError, UnsupportedError) as error:
        return heading(f"Not drawn: {error}")
    return tag("div", picture, style="overflow:auto;max-height:40em")


def _drawn(circuit: object, example: Counterexample | None) -> str:
    if not isinstance(circuit, Block) or circuit.width <= MOST_WIRES_DRAWN:
        picture = draw(circuit, format="svg", counterexample=example)
        if len(picture) <= _MOST_BYTES:
            return picture
    raise InputError("it is too large for a notebook; verify.draw can try")
