"""The first cut: the shortest stretches that do arithmetic, such as the rows of a multiplier.

Each core is tried with each of its fringes, and the best guess wins. A stretch that is an earlier
one on other wires, forwards or backwards, takes that one's block with no guessing.
"""

import random
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import product

from attrs import frozen

from circuits.model import Block, Call
from circuits.spec.machine import Wires
from verify.structure.lanes import Step
from verify.structure.pieces import Piece, assemble
from verify.structure.words import additions, comparisons, idle
from verify.structure.words.complements import between_complements, with_complements
from verify.structure.words.context import Context
from verify.structure.words.cores import cores, fringes, stairs
from verify.structure.words.meaning import Meaning
from verify.structure.words.stretch import Budget, Gates, Stretch, canonical

Guesser = Callable[[Stretch], Meaning | None]
_Cuts = Callable[[Sequence[Step], int, int], Iterable[tuple[int, int]]]

_ADDERS: tuple[Guesser, ...] = (additions.on_any_input, additions.with_clean_ancillae)
_OTHERS: tuple[Guesser, ...] = (comparisons.guess, additions.into_zeros, idle.guess)
"""These see only what the adders have left, since a part of an adder may look like one of them."""

_REWARD = 40  # more simulation allowed, for each gate that was explained
_REWARD_FOR_A_SHAPE = 2_500  # and for each that had to be guessed
_TRIES_FROM_ONE_GATE = 6
_TRIES_OF_ONE_CORE = 2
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
        self._failed: dict[tuple[object, Gates], set[frozenset[int]]] = {}
        self._guessers = _ADDERS
        self._inside: Sequence[Piece] = ()
        """The rows that become calls in the next block."""

    def find(self, hinted: Sequence[tuple[int, int]]) -> list[Piece]:
        """On any state first. Ancillae that come back only if clean need the circuit's own."""
        draw, context = random.Random(0).getrandbits, self._context
        anything = [draw(_LANES) for _ in range(context.width)]
        free = partial(self._scan, lambda _: anything, (1 << _LANES) - 1)
        own = partial(self._scan, lambda position: list(context.at(position)), context.every)
        allowed = self._budget.left

        def fill(pieces: list[Piece], scan: Callable[[int, int], Iterator[Piece]]) -> list[Piece]:
            self._budget.left = max(self._budget.left, allowed if pieces else allowed // 2)
            found = [piece for gap in gaps(pieces, len(self._steps)) for piece in scan(*gap)]
            return sorted(pieces + found, key=lambda piece: piece.start)

        pieces = self._of_hints(hinted)
        for scan in (free, own):
            pieces = fill(pieces, scan)
        pieces = self._with_complements(fill(pieces, partial(self._of_cuts, stairs)))
        more = fill(pieces, partial(self._of_cuts, between_complements))
        # A scan that those rows led astray may have spent its budget before it reached an adder.
        pieces = self._with_pairs(fill(more, free) if len(more) > len(pieces) else more)
        self._guessers, self._inside = _OTHERS, ()
        return fill(pieces, free)

    def _of_hints(self, hinted: Sequence[tuple[int, int]]) -> list[Piece]:
        """The shortest of these stretches that are additions."""
        taken, pieces = bytearray(len(self._steps) if hinted else 0), []
        for start, stop in sorted(hinted, key=lambda stretch: stretch[1] - stretch[0]):
            if taken.find(1, start, stop) < 0 and (piece := self._exactly(start, stop)):
                taken[start:stop] = b"\1" * (stop - start)
                pieces.append(piece)
        return pieces

    def _of_cuts(self, cuts: _Cuts, start: int, stop: int) -> Iterator[Piece]:
        for first, last in cuts(self._steps, start, stop):
            if first >= start and (piece := self._exactly(first, last)):
                yield piece
                start = last

    def _exactly(self, start: int, stop: int) -> Piece | None:
        if self._budget.left < 0:
            return None
        if not (piece := self._known(start, stop)):
            gates, wires = canonical(self._steps[start:stop])
            self._budget.left -= 4 * len(gates)
            piece = self._guess(gates, self._context.zeros(start, wires), [(start, stop)])
        self._budget.left += _REWARD * (stop - start) if piece else 0
        return piece

    def _with_complements(self, rows: Sequence[Piece]) -> list[Piece]:
        found: list[Piece] = []
        for index, row in enumerate(rows):
            most = rows[index + 1].start if rows[index + 1 :] else len(self._steps)
            wider = with_complements(self._steps, row, found[-1].stop if found else 0, most)
            self._inside = (row,)
            found.append((wider and self._exactly(*wider)) or row)
        self._inside = ()
        return found

    def _with_pairs(self, rows: Sequence[Piece]) -> list[Piece]:
        """Two additions of one word may only borrow it, as in y - g - ~g. Those become one."""
        found: list[Piece] = []
        for index, row in enumerate(rows):
            if found and _are_twins(found[-1], row, self._steps):
                least = found[-2].stop if found[1:] else 0
                most = rows[index + 1].start if rows[index + 1 :] else len(self._steps)
                self._inside = found[-1], row
                if pair := self._explain(found[-1].start, row.stop, least, most):
                    found[-1] = pair
                    continue
            found.append(row)
        return found

    def _scan(
        self, state: Callable[[int], list[int]], every: int, start: int, stop: int
    ) -> Iterator[Piece]:
        length = 0
        while start < stop and self._budget.left >= 0:
            piece = self._known(start, start + length) if 0 < length <= stop - start else None
            if not (piece := piece or self._first(state, every, start, stop)):
                return
            yield piece
            start, length = piece.stop, piece.stop - piece.start
            self._budget.left += _REWARD * length

    def _first(
        self, state: Callable[[int], list[int]], every: int, least: int, stop: int
    ) -> Piece | None:
        """An adder may undo an earlier load for a while. Then all cores seem to start there."""
        steps, start = self._steps, least
        while True:
            failures = Counter[int]()
            for first, last in cores(steps, start, stop, state(start), every):
                if (piece := self._explain(first, last, least, stop)) or self._budget.left < 0:
                    return piece
                failures[first] += 1
                if failures[first] == _TRIES_FROM_ONE_GATE:
                    later = (k for k in range(first, last) if steps[k][1] != steps[first][1])
                    start = next(later, last)
                    break
            else:
                return None

    def _explain(self, start: int, stop: int, least: int, most: int) -> Piece | None:
        """The stretch around a core, between `least` and `most`."""
        steps = self._steps
        if 3 * (stop - start) > len(steps):  # no row, but all that is computed and then uncomputed
            return None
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
        piece = piece or self._guess(gates, self._context.zeros(start, wires), cuts)
        if piece:
            self._fringes.setdefault(gates, []).append((start - piece.start, piece.stop - stop))
        return piece

    def _guess(
        self, core: Gates, zeros: frozenset[int], cuts: Sequence[tuple[int, int]]
    ) -> Piece | None:
        """A core that has failed gets a few more tries, where other wires are 0."""
        failed = self._failed.setdefault((self._guessers, core), set())
        if zeros in failed or len(failed) == _TRIES_OF_ONE_CORE:
            return None
        for guesser in self._guessers:
            cut = self._best(guesser, cuts) if cuts[1:] else cuts[0]
            if cut and (piece := self._learn(guesser, *cut)):
                self._budget.left += _REWARD_FOR_A_SHAPE * (piece.stop - piece.start)
                return piece
        failed.add(zeros)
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
        needed = {row.call.wires[w] for row in self._inside for w in row.call.block.terms.fixed}
        meaning = meaning.with_clean(
            place for place in zeros[0] & zeros[1] if wires[place] in needed
        )
        block = meaning.block(len(wires), assemble(self._steps, start, stop, self._inside, wires))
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


def _are_twins(first: Piece, second: Piece, steps: Sequence[Step]) -> bool:
    """Whether they are on the same wires, with some NOT gates between them and nothing else."""
    between = steps[first.stop : second.start]
    if not between or any(controls for _, controls in between):
        return False
    return set(first.call.wires) == set(second.call.wires)


def gaps(pieces: Sequence[Piece], length: int) -> list[tuple[int, int]]:
    """The start and stop of each run of gates that lies in none of the pieces."""
    found, done = [], 0
    for piece in sorted(pieces, key=lambda piece: piece.start):
        found += [(done, piece.start)] if piece.start > done else []
        done = max(done, piece.stop)
    return found + ([(done, length)] if done < length else [])
