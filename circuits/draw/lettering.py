"""Our symbols in ASCII, for output that cannot be UTF-8."""

import re
import unicodedata

from attrs import evolve

from circuits.draw.diagram import Diagram
from circuits.draw.text import as_text

_SPELLED = {
    **{"≤": "<=", "≥": ">=", "≠": "!=", "≡": "==", "→": "->", "⊕": "xor", "−": "-", "–": "-"},
    **{"×": "x", "·": "*", "†": "^-1", "…": "...", "⟩": ">", "⟨": "<", "Häner": "Haener"},
    **{"2⌈": "2*ceil(", "⌈": "ceil(", "⌉": ")", "⌊": "floor(", "⌋": ")"},
    **{"√X": "SX", "√": "sqrt ", "∛": "cbrt ", "π": "pi", "θ": "theta", "φ": "phi", "δ": "delta"},
}
_SYMBOL = re.compile("|".join(_SPELLED) + "|(?P<power>[⁰¹²³⁴-⁹⁻ⁿᵏ]+)|[₀-₉ₖₙ]")
_STROKES = str.maketrans("─│┼●○⊕▼┌┐└┘┤├┄…", "-||*oXv++++||.~")


def spell_out(text: str) -> str:
    """Other letters, such as those of a user's names, are left to the stream."""

    def spelled(match: re.Match[str]) -> str:
        plain = unicodedata.normalize("NFKC", match[0]).replace("−", "-")
        return _SPELLED.get(match[0]) or "^" * bool(match["power"]) + plain

    return _SYMBOL.sub(spelled, text)


def as_ascii(diagram: Diagram, width: int) -> str:
    """Words change their length, so they are spelled out before the columns are measured."""

    def word(text: str) -> str:
        return spell_out(text).encode("ascii", "backslashreplace").decode()

    columns = tuple(
        tuple(evolve(s, label=word(s.label), ports=tuple(map(word, s.ports))) for s in column)
        for column in diagram.columns
    )
    wires = tuple(map(word, diagram.wires))
    plain = evolve(diagram, title=word(diagram.title), wires=wires, columns=columns)
    return as_text(plain, width).translate(_STROKES)
