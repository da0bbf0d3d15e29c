"""The second cut: spans of rows after which one word has changed, and no other wire.

A modular adder is such a span, since its flag is 0 again only at its end, and so is a whole
multiplication in place. Their ends are places where a fingerprint of all other wires is the same.
Shorter spans are tried first, and become calls in the longer ones.
"""

import random
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from attrs import frozen

from circuits.model import Block, Call
from circuits.spec.machine import Wires
from verify.structure.lanes import Step, is_mark
from verify.structure.pieces import Piece, assemble
from verify.structure.words import modular
from verify.structure.words.context import Context
from verify.structure.words.stretch import Budget, Gates, Stretch, canonical

_MOST_WORDS = 64
_SKIPS = 3  # while a word is still small, the other wires also come back in the middle of a span
_SAMPLES = 6
_FEW_ROWS = 8  # are quicker to prove as gates, in one decision diagram
_STEPS_AT_FIRST = 300_000
_PASSES = 16  # and as many more over each span that is found


@frozen(order=True)
class _Span:
    length: int
    start: int
    word: Wires

    @property
    def stop(self) -> int:
        return self.start + self.length


def find_spans(block: Block, context: Context, rows: Sequence[Piece], modulus: int) -> list[Piece]:
    """The same rows, with the modular spans in place of those that they hold."""
    size = modulus.bit_length()
    seen = Counter(word[:size] for word in map(target_of, rows) if len(word) >= size)
    seen.update({r.wires[:size]: len(rows) for r in block.registers if len(r.wires) >= size})
    words = [word for word, times in seen.most_common(_MOST_WORDS) if times > 1]
    budget = Budget(_STEPS_AT_FIRST + _PASSES * len(context.steps))
    cut = _Cut(context, rows, modulus, budget)
    for _, spans in groupby(sorted(_spans(context, rows, words)), key=lambda span: span.length):
        if budget.left >= 0:
            cut.try_all(list(spans))
    return cut.pieces


def target_of(piece: Piece) -> Wires:
    return tuple(piece.call.wires[wire] for wire in piece.call.block.registers[0].wires)


def _spans(context: Context, rows: Sequence[Piece], words: Sequence[Wires]) -> Iterator[_Span]:
    """Those that hold some rows but not all, each as short as it can be."""
    steps, draw = context.steps, random.Random(0).getrandbits
    weights, state = [draw(60) for _ in range(context.width)], list(context.at(0))
    homes: dict[int, list[int]] = {}
    for index, word in enumerate(words):
        for wire in word:
            homes.setdefault(wire, []).append(index)
    whole, parts = 0, [0] * len(words)
    visits: dict[tuple[int, int], dict[int, list[int]]] = {}
    """The positions, by word and fingerprint, and then by the rows passed."""
    position = passed = 0
    while True:
        for index, part in enumerate(parts):
            visits.setdefault((index, whole - part), {}).setdefault(passed, []).append(position)
        if position == len(steps):
            break
        if passed < len(rows) and rows[passed].start == position:
            written, position, passed = target_of(rows[passed]), rows[passed].stop, passed + 1
        else:
            written, position = (
                () if is_mark(steps[position]) else steps[position][:1],
                position + 1,
            )
        now = context.at(position)
        for wire in written:
            change, state[wire] = weights[wire] * (now[wire] - state[wire]), now[wire]
            whole += change
            for index in homes.get(wire, ()):
                parts[index] += change
    usual = [Counter[int]() for _ in words]
    for (index, _), places in visits.items():
        for first, last in pairwise(places):
            usual[index][last - first] += last - first
    for (index, _), places in visits.items():
        counts = list(places)
        for k, first in enumerate(counts[:-1]):
            [(length, _)] = usual[index].most_common(1)
            start = places[first][-1]
            for last in places.keys() & {first + length, *counts[k + 1 : k + 1 + _SKIPS]}:
                if last - first < len(rows):
                    for stop in {places[last][0], _end_of_load(steps, places[last])}:
                        yield _Span(stop - start, start, words[index])


def _end_of_load(steps: Sequence[Step], stops: Sequence[int]) -> int:
    """Gates under a control that was never on leave no trace, but may be the end of the span."""
    first = stop = stops[0]
    while stop < stops[-1] and steps[stop][1] == steps[first][1]:
        stop += 1
    return stop


class _Cut:
    def __init__(
        self, context: Context, rows: Sequence[Piece], modulus: int, budget: Budget
    ) -> None:
        self.pieces = list(rows)
        """Disjoint, and in order."""
        self._context, self._modulus, self._budget = context, modulus, budget
        self._words: dict[int, Wires] = {}
        """Of the modular pieces, by their start."""

    def try_all(self, spans: Sequence[_Span]) -> None:
        """Equal spans are guessed together: a wire is clean only if it is 0 in all of them."""
        shapes: dict[tuple[Gates, Wires], list[tuple[_Span, Wires]]] = {}
        for span in filter(self._inside, spans):
            gates, wires = canonical(self._context.steps[span.start : span.stop])
            place = {wire: index for index, wire in enumerate(wires)}
            self._budget.left -= 3 * len(gates)
            if all(wire in place for wire in span.word):
                word = tuple(map(place.__getitem__, span.word))
                shapes.setdefault((gates, word), []).append((span, wires))
        for (gates, word), uses in shapes.items():
            if block := self._guess(gates, word, [use for use in uses if self._inside(use[0])]):
                for span, wires in uses:
                    if inside := self._inside(span):
                        self.pieces[inside] = [Piece(span.start, span.stop, Call(block, wires))]
                        self._words[span.start] = span.word
                        self._budget.left += _PASSES * span.length

    def _inside(self, span: _Span) -> slice | None:
        """The pieces of a span, unless it cuts one, or only repeats shorter spans on its word."""
        pieces = self.pieces
        first, last = (
            bisect_left(pieces, at, key=lambda p: p.start) for at in (span.start, span.stop)
        )
        if last - first < 2 or pieces[last - 1].stop > span.stop:
            return None
        if first and pieces[first - 1].stop > span.start:
            return None
        words = {self._words.get(piece.start) for piece in pieces[first:last]} - {None}
        return None if words == {span.word} else slice(first, last)

    def _guess(
        self, gates: Gates, word: Wires, uses: Sequence[tuple[_Span, Wires]]
    ) -> Block | None:
        if not uses:
            return None
        context, (span, wires) = self._context, uses[0]
        states = [list(map(context.at(use.start).__getitem__, names)) for use, names in uses]
        columns = list(zip(*states, strict=True))
        zeros = frozenset(wire for wire, values in enumerate(columns) if not any(values))
        ones = frozenset(w for w, values in enumerate(columns) if set(values) == {context.every})
        stride = -(-len(uses) // _SAMPLES)
        samples = [
            sum(value << k * context.count for k, value in enumerate(values[::-stride]))
            for values in columns
        ]
        stretch = Stretch(gates, len(wires), zeros, zeros, self._budget)
        count = len(uses[::-stride]) * context.count
        if not (meaning := modular.guess(stretch, word, self._modulus, samples, count, ones)):
            return None
        inside = self.pieces[self._inside(span) or slice(0)]
        if len(inside) <= _FEW_ROWS:
            inside = []
        body = assemble(context.steps, span.start, span.stop, inside, wires)
        return meaning.block(len(wires), body)
