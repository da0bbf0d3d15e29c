"""What was recovered and what was not, for a user who gets no verdict."""

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import groupby

from circuits.model import Block, walk
from verify.structure.lanes import Step, is_mark
from verify.structure.pieces import Piece
from verify.structure.words.rows import gaps

_MOST_NAMES = 4


def account(
    block: Block,
    steps: Sequence[Step],
    pieces: Sequence[Piece],
    broken: Block | None,
    places: Sequence[int],
) -> str:
    """`broken` has broken its guessed contract. `places` are the gates' in the user's list."""
    if not pieces:
        return (
            f"no rows of adders were found among the {len(steps):,} gates: it would help to keep "
            "each adder in a gate definition, and its gates in the order they were written"
        )
    kinds = Counter(piece.call.block.name.partition("(")[0] for piece in pieces)
    found = ", ".join(f"{count:,} {kind}{'s' * (count > 1)}" for kind, count in kinds.most_common())
    text = f"recovered {found}"
    if broken and (piece := next((p for p in pieces if broken in walk(p.call.block)), None)):
        return (
            f"{text}, but {_numbers(steps, places, piece.start, piece.stop)} depart from "
            f"'{piece.call.block.name}' on a rare state, which no input was found to reach: "
            "it would help to check those gates alone"
        )
    start, stop = max(
        gaps(pieces, len(steps)), key=lambda gap: _products(steps[gap[0] : gap[1]]), default=(0, 0)
    )
    if not _products(steps[start:stop]):
        return (
            f"{text}, with only copies between them, but not how they make up the spec: "
            "it would help to give contracts to larger blocks of them"
        )
    written = _spell(block, {step[0] for step in steps[start:stop] if not is_mark(step)})
    return (
        f"{text}, but not what {_numbers(steps, places, start, stop)} do to {written}: "
        "it would help to make those a block with a contract"
    )


def _numbers(steps: Sequence[Step], places: Sequence[int], start: int, stop: int) -> str:
    marks = [place for place, step in zip(places, steps, strict=True) if is_mark(step)]
    ends = min(places[start:stop]), max(places[start:stop]) + 1
    first, last = (end - sum(mark < end for mark in marks) for end in ends)
    return f"gates {first + 1:,} to {last:,}"


def _products(steps: Sequence[Step]) -> int:
    """The gates with several controls that read what an earlier one wrote. A copy has none."""
    written, count = set[int](), 0
    for target, controls in (step for step in steps if not is_mark(step)):
        count += len(controls) > 1 and not written.isdisjoint(controls)
        written.add(target)
    return count


def _spell(block: Block, wires: Collection[int]) -> str:
    names = []
    for register in block.registers:
        places = [place for place, wire in enumerate(register.wires) if wire in wires]
        for _, run in groupby(enumerate(places), key=lambda pair: pair[1] - pair[0]):
            first, *rest = (place for _, place in run)
            names.append(f"{register.name}[{first}{f'..{rest[-1]}' if rest else ''}]")
    more = " and more" * (len(names) > _MOST_NAMES)
    return ", ".join(names[:_MOST_NAMES]) + more if names else f"{len(wires)} wires"
