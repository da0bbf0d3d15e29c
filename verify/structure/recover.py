"""From a flat block to a tree with the same gates, and to inputs that may refute it at once."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from heapq import nlargest

from attrs import evolve

from circuits.cost.tree import count_gates
from circuits.errors import InputError
from circuits.expand import expand
from circuits.model import Block, Gate, Zero
from circuits.programs.program import Program
from circuits.simulate import Bits
from verify.structure import guarded
from verify.structure.lanes import Step, as_op, as_step
from verify.structure.leaders import by_leaders
from verify.structure.pieces import Piece, assemble
from verify.structure.provoke import provoke
from verify.structure.reach import Reach
from verify.structure.triggers import triggers
from verify.structure.untangle import untangled
from verify.structure.walk import loops, mirrors, squares, states
from verify.structure.wide_gates import find_wide_gates
from verify.structure.words.account import account
from verify.structure.words.context import valid_inputs
from verify.structure.words.hints import definitions
from verify.structure.words.rows import gaps
from verify.structure.words.stretch import Budget
from verify.structure.words.tree import as_tree, find_pieces
from verify.structure.worth import has_rows, is_deep

_LEAST_LOOP = 12
_STEPS_FOR_REACHING = 12_000_000
_MOST_TANGLED_GATES = 2_000_000
_MOST_STRAYS = 4
_LEAST_CONTROLS_OF_A_STRAY = 12


class Recovery:
    """For a block with no phase and no classical register. Its inner contracts are ignored."""

    def __init__(self, block: Block, source: Program | None = None) -> None:
        """`source` is what the block was lifted from."""
        self._block, self._source = block, source
        self._broken: Block | None = None
        self._steps = [as_step(op) for op in expand(block) if isinstance(op, Gate | Zero)]
        self._numbers: Sequence[int] = range(len(self._steps))
        """Where each gate stands in the user's list."""
        self._rows: Sequence[tuple[int, int]] = ()
        """Where to look first, if the circuit has no definitions."""
        gates = count_gates(block)
        self._deep, self._has_rows = is_deep(block, gates), has_rows(block, gates)

    @cached_property
    def _inputs(self) -> list[Bits]:
        return valid_inputs(self._block)

    @cached_property
    def words(self) -> list[Piece]:
        """The stretches that do arithmetic. None, if wide gates explain more of the circuit."""
        steps = self._steps
        if not self._has_rows and 4 * _covered(self._wide) > len(steps):
            return []
        hinted = self._rows or definitions(self._source or self._block, len(steps))
        pieces = find_pieces(self._block, steps, self._inputs, hinted, self._has_rows)
        covered = _covered([piece for piece in pieces if piece.call.block.registers[0].wires])
        doubtful = self._deep and pieces and 4 * covered < 3 * len(steps)
        return [] if doubtful and _covered(self._wide) > covered else pieces

    @cached_property
    def _walk(self) -> list[int]:
        return states(self._steps, self._block.width)

    @cached_property
    def _wide(self) -> list[Piece]:
        return find_wide_gates(self._steps, _stretches(self._steps, self._walk))

    @cached_property
    def _reach(self) -> Reach:
        return Reach(self._block, self._steps, self._inputs, Budget(_STEPS_FOR_REACHING))

    def suspects(self) -> Iterator[list[Bits]]:
        """First for the gates that are written wide, and then for those that must be found."""
        steps = self._steps
        if self._has_rows:
            yield self._inputs
        if guards := {k: cube for k, (_, cube) in enumerate(steps) if len(cube) > 2}:
            yield provoke(self._block, steps, guards)
        if self._deep and not (self._has_rows and self.words):
            yield provoke(self._block, steps, {piece.start: piece.guard for piece in self._wide})
        if guards and self._has_rows:
            loose = (k for gap in gaps(self.words, len(steps)) for k in range(*gap) if k in guards)
            for k in nlargest(_MOST_STRAYS, loose, key=lambda k: len(guards[k])):
                if len(guards[k]) >= _LEAST_CONTROLS_OF_A_STRAY:
                    yield from self._reach.inputs(k, guards[k])

    def untangled(self) -> "Recovery | None":
        """The search on another schedule of the gates, if that shows far more of the words."""
        steps, covered = self._steps, _covered(self.words) if self._has_rows else len(self._steps)
        if 4 * covered >= 3 * len(steps) or len(steps) > _MOST_TANGLED_GATES:
            return None
        for order, rows in _schedules(steps):
            other = Recovery(evolve(self._block, body=tuple(as_op(steps[k]) for k in order)))
            other._numbers, other._rows = order, rows
            if 2 * (_covered(other.words) - covered) > len(steps) - covered:
                return other
        return None

    def suspects_from(self, tree: Block, block: Block, failing: Bits) -> Iterator[list[Bits]]:
        """Inputs that may bring a block of the tree into a state on which it breaks its guess."""
        self._broken = self._broken or block
        for position, cube in triggers(tree, block, failing):
            yield from self._reach.inputs(position, cube)

    def tree(self) -> Block | None:
        """None if no structure was found."""
        if self.words:
            return as_tree(self._block, self._steps, self.words, self._has_rows)
        return self._of_wide_gates() if self._deep else None

    def account(self) -> str:
        """Nothing, unless words were expected or found."""
        if not self._has_rows and not self.words:
            return ""
        return account(self._block, self._steps, self.words, self._broken, self._numbers)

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


def _schedules(steps: Sequence[Step]) -> Iterator[tuple[list[int], list[tuple[int, int]]]]:
    """Other orders of the gates, with the rows that each suggests."""
    yield untangled(steps), []
    order, rows = by_leaders(steps)
    if rows[1:]:
        yield order, rows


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
