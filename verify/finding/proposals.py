"""Every guess about a circuit, the likeliest first."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from circuits.spec.machine import Wires
from verify.finding import arithmetic, influence, layouts, predicates
from verify.finding.box import Box, mask
from verify.finding.guess import Guess, Shape


def propose(
    box: Box,
    words: Sequence[Wires],
    ancillae: Sequence[frozenset[int]],
    provoke: Callable[[frozenset[int]], int | None],
) -> Iterator[Guess | None]:
    """`words` are those that the circuit or its user names. None is a chance to give up.

    `provoke` asks the prover for an input that changes, while some wires start at 0.
    """
    changing = {quiet: influence.changing(box, quiet) for quiet in _quiet_sets(box, ancillae)}
    for quiet in changing:
        yield from predicates.pattern(box, quiet, mask(box.free) & ~mask(quiet))
    seen = set()
    for shape in _shapes(box, words, changing):
        if shape not in seen:
            seen.add(shape)
            yield from (arithmetic if shape.target[1:] else predicates).guesses(box, shape)
            yield None
    for quiet, wires in changing.items():
        if len(wires) <= 1 and (point := provoke(quiet)) is not None:
            yield from predicates.pattern(box, quiet, point)


def _quiet_sets(box: Box, ancillae: Sequence[frozenset[int]]) -> Iterator[frozenset[int]]:
    """Sets of wires to hold at 0. One that changes may be an operand after all, or the result."""
    for likely in (frozenset[int](), *ancillae):
        quiet = likely.intersection(box.free)
        yield from (quiet - influence.changing(box, quiet), quiet)
    # No bit of a factor does anything alone. The carry into each row of a product does.
    for likely in ancillae:
        quiet = likely.intersection(box.free)
        active = {w for w, change in box.single_changes.items() if change and w not in quiet}
        if len(active) == 1:
            yield quiet - influence.changing(box, quiet | active) | active


def _shapes(
    box: Box, words: Sequence[Wires], changing: Mapping[frozenset[int], set[int]]
) -> Iterator[Shape]:
    anywhere = set().union(*changing.values())
    if words[1:]:
        yield from layouts.from_words(box, words, anywhere)
    for quiet, wires in changing.items():
        if len(wires) == 1:
            yield from predicates.shapes(box, quiet, *wires)
        elif wires:
            yield from influence.peeled(box, quiet)
    for wires in changing.values():
        yield from (Shape(tuple(sorted(wires))[::step]) for step in (1, -1) if wires)
    for cut in layouts.runs(box) if sum(len(word) > 1 for word in words) < 2 else ():
        yield from layouts.from_words(box, cut, anywhere)
