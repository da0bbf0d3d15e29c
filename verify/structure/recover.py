"""From a flat block to a tree with the same gates, and to inputs that may refute it at once."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from attrs import evolve

from circuits.cost.tree import count_gates
from circuits.errors import InputError
from circuits.expand import expand
from circuits.model import Block, Gate, Zero
from circuits.simulate import Bits
from verify.structure import guarded
from verify.structure.lanes import Step, as_step
from verify.structure.pieces import Piece, assemble
from verify.structure.provoke import provoke
from verify.structure.walk import loops, mirrors, squares, states
from verify.structure.wide_gates import find_wide_gates
from verify.structure.words.context import valid_inputs
from verify.structure.words.tree import as_tree, find_pieces
from verify.structure.worth import has_rows, is_deep

_LEAST_LOOP = 12


class Recovery:
    """For a block with no phase and no classical register. Its inner contracts are ignored."""

    def __init__(self, block: Block) -> None:
        self._block = block
        self._steps = [as_step(op) for op in expand(block) if isinstance(op, Gate | Zero)]
        gates = count_gates(block)
        self._deep, self._has_rows = is_deep(block, gates), has_rows(block, gates)

    @cached_property
    def _inputs(self) -> list[Bits]:
        return valid_inputs(self._block)

    @cached_property
    def _words(self) -> list[Piece]:
        return find_pieces(self._block, self._steps, self._inputs, (), self._has_rows)

    @cached_property
    def _walk(self) -> list[int]:
        return states(self._steps, self._block.width)

    @cached_property
    def _wide(self) -> list[Piece]:
        return find_wide_gates(self._steps, _stretches(self._steps, self._walk))

    def suspects(self) -> Iterator[list[Bits]]:
        """First for the gates that are written wide, and then for those that must be found."""
        if self._has_rows:
            yield self._inputs
        if guards := {k: cube for k, (_, cube) in enumerate(self._steps) if len(cube) > 2}:
            yield provoke(self._block, self._steps, guards)
        if self._deep and not (self._has_rows and self._words):
            guards = {piece.start: piece.guard for piece in self._wide}
            yield provoke(self._block, self._steps, guards)

    def tree(self) -> Block | None:
        """None if no structure was found. The spec says which kind is the likelier."""
        if False and (found := self._of_wide_gates()):
            return found
        return as_tree(self._block, self._steps, self._words) if self._words else None

    def _of_wide_gates(self) -> Block | None:
        block, steps, pieces = self._block, self._steps, list(self._wide)
        for mirror in mirrors(steps, self._walk, guarded.LEAST_GATES):
            try:
                piece = guarded.find_guarded(steps, block.width, mirror, pieces)
            except InputError:  # the contract would pass a limit of the spec language
                continue
            pieces += [piece] if piece else []
        if not pieces:
            return None
        body = assemble(steps, 0, len(steps), pieces, tuple(range(block.width)))
        hints = evolve(block.hints, sweep=2 * _covered(pieces) < len(steps))
        return evolve(block, body=body, hints=hints)


def _stretches(steps: Sequence[Step], walk: Sequence[int]) -> list[tuple[int, int]]:
    """Those that may be wide gates, the likeliest first.

    A short square is often a part of a longer gate, and a long loop two gates in a row.
    """

    def length(stretch: tuple[int, int]) -> tuple[int, int]:
        return stretch[1] - stretch[0], -stretch[0]

    twice = sorted(set(squares(steps)), key=length, reverse=True)
    long = [stretch for stretch in twice if length(stretch)[0] >= _LEAST_LOOP]
    return long + sorted(loops(steps, walk, _LEAST_LOOP), key=length) + twice[len(long) :]


def _covered(pieces: Sequence[Piece]) -> int:
    """The number of gates that lie in some piece."""
    total = done = 0
    for start, stop in sorted((piece.start, piece.stop) for piece in pieces):
        total += max(0, stop - max(start, done))
        done = max(done, stop)
    return total
