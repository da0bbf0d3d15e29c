"""The first cut: the shortest stretches that do arithmetic, such as the rows of a multiplier.

Each core is tried with each of its fringes, and the best guess wins. A stretch that is an earlier
one on other wires, forwards or backwards, takes that one's block with no guessing.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from itertools import product

from attrs import frozen

from circuits.model import Block, Call
from circuits.spec.machine import Wires
from verify.structure.lanes import as_op
from verify.structure.pieces import Piece
from verify.structure.words import additions, comparisons, idle
from verify.structure.words.context import Context
from verify.structure.words.cores import cores, fringes
from verify.structure.words.meaning import Meaning
from verify.structure.words.stretch import Budget, Gates, Stretch, canonical

Guesser = Callable[[Stretch], Meaning | None]

_ADDERS: tuple[Guesser, ...] = (additions.on_any_input, additions.with_clean_ancillae)
_OTHERS: tuple[Guesser, ...] = (comparisons.guess, additions.into_zeros, idle.guess)
"""These see only what the adders have left, since a part of an adder may look like one of them."""

_REWARD = 400  # more simulation allowed, for each gate that was explained
_LANES = 60


@frozen
class _Shape:
    block: Block
    inverse: bool
    order: Wires
    """For each wire of the block, its number in the stretch's canonical form."""


class Rows:
    def __init__(self, context: Context, budget: Budget) -> None:
        self._context, self._steps, self._budget = context, context.steps, budget
        self._shapes: dict[Gates, list[_Shape]] = {}
        self._lengths: set[int] = set()
        self._fringes: dict[Gates, list[tuple[int, int]]] = {}
        """By core: how many gates before and after it have made a stretch."""
        self._failed: set[tuple[object, ...]] = set()
        self._guessers = _ADDERS

    def find(self) -> list[Piece]:
        """On any state first. Ancillae that come back only if clean need the circuit's own."""
        draw, context = random.Random(0).getrandbits, self._context
        anything = [draw(_LANES) for _ in range(context.width)]
        free = lambda _: anything, (1 << _LANES) - 1
        own = lambda position: list(context.at(position)), context.every
        pieces: list[Piece] = []
        allowed = self._budget.left
        for self._guessers, lanes in ((_ADDERS, free), (_ADDERS, own), (_OTHERS, free)):
            self._budget.left = max(self._budget.left, allowed if pieces else allowed // 2)
            for start, stop in gaps(pieces, len(self._steps)):
                pieces += self._scan(start, stop, *lanes)
        return sorted(pieces, key=lambda piece: piece.start)

    def _scan(
        self, start: int, stop: int, state: Callable[[int], list[int]], every: int
    ) -> Iterator[Piece]:
        length = 0
        while start < stop and self._budget.left >= 0:
            piece = self._known(start, start + length) if 0 < length <= stop - start else None
            if piece is None:
                for core in cores(self._steps, start, stop, state(start), every):
                    if (piece := self._explain(*core, start, stop)) or self._budget.left < 0:
                        break
            if piece is None:
                return
            yield piece
            start, length = piece.stop, piece.stop - piece.start
            self._budget.left += _REWARD * length

    def _explain(self, start: int, stop: int, least: int, most: int) -> Piece | None:
        """The stretch around a core, between `least` and `most`."""
        steps = self._steps
        gates, wires = canonical(steps[start:stop])
        self._budget.left -= 4 * len(gates)
        for before, after in self._fringes.get(gates, ()):
            fits = least <= start - before and stop + after <= most
            if fits and (piece := self._known(start - before, stop + after)):
                return piece
        starts = [start - k for k in fringes(steps, range(start - 1, least - 1, -1), set(wires))]
        stops = [stop + k for k in fringes(steps, range(stop, most), set(wires))]
        cuts = sorted(product(starts, stops), key=lambda cut: cut[1] - cut[0])
        piece = next(filter(None, (self._known(*cut) for cut in reversed(cuts))), None)
        key = self._guessers, gates, self._context.zeros(start, wires)
        if not piece and key not in self._failed and not (piece := self._guess(cuts)):
            self._failed.add(key)
        if piece:
            self._fringes.setdefault(gates, []).append((start - piece.start, piece.stop - stop))
        return piece

    def _guess(self, cuts: Sequence[tuple[int, int]]) -> Piece | None:
        for guesser in self._guessers:
            if cut := self._best(guesser, cuts):
                return self._learn(guesser, *cut)
        return None

    def _best(self, guesser: Guesser, cuts: Sequence[tuple[int, int]]) -> tuple[int, int] | None:
        first, last = cuts[-1]
        gates, wires = canonical(self._steps[first:last])
        zeros = {at: self._context.zeros(at, wires) for at in sorted({*sum(cuts, ())})}
        scores = {}
        for start, stop in cuts:
            if self._budget.left < 0:
                return None
            part = gates[start - first : stop - first]
            if meaning := guesser(
                Stretch(part, len(wires), zeros[start], zeros[stop], self._budget)
            ):
                read = sum(map(len, meaning.operands))
                scores[start, stop] = (
                    len(meaning.target),
                    -meaning.cases,
                    -meaning.terms,
                    read,
                )
        return max(scores, key=scores.__getitem__, default=None)

    def _learn(self, guesser: Guesser, start: int, stop: int) -> Piece | None:
        gates, wires = canonical(self._steps[start:stop])
        zeros = self._context.zeros(start, wires), self._context.zeros(stop, wires)
        if not (meaning := guesser(Stretch(gates, len(wires), *zeros, self._budget))):
            return None
        block = meaning.block(len(wires), tuple(map(as_op, gates)))
        self._shapes.setdefault(gates, []).append(_Shape(block, False, tuple(range(len(wires)))))
        backwards, names = canonical(gates[::-1])
        order = tuple(sorted(range(len(wires)), key=names.__getitem__))
        self._shapes.setdefault(backwards, []).append(_Shape(block, True, order))
        self._lengths.add(len(gates))
        return Piece(start, stop, Call(block, wires))

    def _known(self, start: int, stop: int) -> Piece | None:
        if stop - start not in self._lengths:
            return None
        gates, names = canonical(self._steps[start:stop])
        for shape in self._shapes.get(gates, ()):
            wires = tuple(map(names.__getitem__, shape.order))
            if fixed := shape.block.terms.fixed:
                state = self._context.at(stop if shape.inverse else start)
                if any(state[wires[place]] for place in fixed):
                    continue
            return Piece(start, stop, Call(shape.block, wires, shape.inverse))
        return None


def gaps(pieces: Sequence[Piece], length: int) -> list[tuple[int, int]]:
    """The start and stop of each run of gates that lies in none of the pieces."""
    found, done = [], 0
    for piece in sorted(pieces, key=lambda piece: piece.start):
        found += [(done, piece.start)] if piece.start > done else []
        done = max(done, piece.stop)
    return found + ([(done, length)] if done < length else [])
