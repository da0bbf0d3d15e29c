"""An adder between two complements of its word subtracts, as in a non-restoring divider.

Taken into the row, the complements make one contract on whole words, `y += a - 2 * c * a`. Left as
loose gates, they would make each bit of the word a longer polynomial with every row.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby

from verify.structure.lanes import Step
from verify.structure.pieces import Piece

_STRAY = 3
"""Gates of the adder that its cut may have left out, such as one on the top bit."""


def with_complements(
    steps: Sequence[Step], row: Piece, least: int, most: int
) -> tuple[int, int] | None:
    """The row with a layer of CNOTs on each side, if one wire complements its word in both."""
    word = {row.call.wires[wire] for wire in row.call.block.registers[0].wires}
    before = _layer(steps[max(least, row.start - len(word) - _STRAY) : row.start][::-1], word)
    after = _layer(steps[row.stop : min(most, row.stop + len(word) + _STRAY)], word)
    if before and after and before[0] == after[0]:
        return row.start - before[1], row.stop + after[1]
    return None


def between_complements(steps: Sequence[Step], start: int, stop: int) -> Iterator[tuple[int, int]]:
    """The stretches from one layer of CNOTs to the next, where that is the same layer again."""
    earlier: tuple[int, list[Step]] = start, []
    for cube, group in groupby(steps[start:stop], key=lambda step: step[1]):
        layer = sorted(group)
        if len(cube) == 1 and len(layer) > _STRAY:
            if layer == earlier[1]:
                yield earlier[0], start + len(layer)
            earlier = start, layer
        start += len(layer)


def _layer(outwards: Sequence[Step], word: Collection[int]) -> tuple[int, int] | None:
    """Its control, and how many gates it takes to get past it."""
    for stray in range(_STRAY + 1):
        layer = outwards[stray : stray + len(word)]
        match list({cube for _, cube in layer}):
            case [(control,)] if {target for target, _ in layer} == word:
                return control, stray + len(word)
    return None
