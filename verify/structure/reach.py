"""Valid inputs on which some wires have given values in the middle of the circuit.

A rare fault is known by the state that it needs. Running back from that state seldom ends on clean
ancillae, so the input is bred instead: thousands of mutants run at once, and the nearest goes on.
"""

import random
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import islice

from circuits.contract import Role
from circuits.model import Block
from circuits.simulate import Bits, is_valid
from verify.sampling.patterns import row
from verify.structure.lanes import Cube, Step, columns, force, run, where
from verify.structure.words.stretch import Budget, lanes_of, one_flip_each

_LANES = 1 << 13
_EVERY = (1 << _LANES) - 1
_GROUP = 64  # so many mutants change the same run of bits
_PATIENCE = 300
_PATIENCE_IF_HOPELESS = 3  # where some literal has held in no lane at all
_INSISTED = 4
_WINNERS = 4
_MOST_SOURCES = 256


class Reach:
    def __init__(
        self, block: Block, steps: Sequence[Step], inputs: Sequence[Bits], budget: Budget
    ) -> None:
        """`inputs` are valid ones to start from."""
        self._block, self._steps, self._inputs, self._budget = block, steps, inputs, budget
        self._random = random.Random(0)
        terms = block.terms
        self._kept = {*terms.fixed, *terms.promise, *terms.roles[Role.CONTROL]}
        by_register = (wire for register in block.registers for wire in register.wires)
        ordered = dict.fromkeys((*by_register, *range(block.width)))
        self._free = [wire for wire in ordered if wire not in self._kept]

    def inputs(self, position: int, cube: Cube) -> Iterator[list[Bits]]:
        """Some on which the cube holds before the gate at this position, or else the nearest."""
        steps, every = self._steps, (1 << len(self._inputs)) - 1
        if self._budget.left < 0 or not self._free:
            return
        ends = run(steps, own := columns(self._inputs), every)
        in_place = all(ends[wire] == own[wire] for wire in self._block.terms.fixed)
        if in_place and 2 * position > len(steps):  # the end is nearer, and any end will do
            for output in self._breed(later := steps[position:][::-1], ends, cube)[:1]:
                yield self._sources(steps[:position], run(later, output, 1))
        yield self._breed(steps[:position], own, cube)

    def _sources(self, steps: Sequence[Step], state: Sequence[int]) -> list[Bits]:
        """Inputs that lead to the state, or to one a flip away: going back, the fault fires too."""
        every = (2 << len(state)) - 1
        starts = run(reversed(steps), one_flip_each(state, range(len(state))), every)
        fixed = tuple(wire if bit else ~wire for wire, bit in self._block.terms.fixed.items())
        lanes = list(lanes_of(where(fixed, starts, every)))
        return [row(starts, lane) for lane in lanes[-_MOST_SOURCES:]]

    def _breed(self, steps: Sequence[Step], starts: Sequence[int], cube: Cube) -> list[Bits]:
        """Where no mutant is better, a literal that is still unmet is insisted on for a while."""
        state, insisted = self._seeds(steps, starts, cube), deque[int](maxlen=_INSISTED)
        best, last, winners, stalled = -1, -1, list[Bits](), 0
        unseen = list(cube)
        while best < len(cube) and self._budget.left >= 0:
            if stalled >= (_PATIENCE_IF_HOPELESS if unseen else _PATIENCE):
                break
            self._budget.left -= len(steps) + 32 * len(state) + len(cube) ** 2
            there, lanes = run(steps, state, _EVERY), _EVERY
            unseen = [literal for literal in unseen if not where((literal,), there, lanes)]
            for literal in reversed(insisted):
                lanes = where((literal,), there, lanes) or lanes
            score, nearest = self._nearest(state, there, cube, lanes)
            stalled = 0 if score > best else stalled + 1
            if score > best:
                best, winners = score, [row(state, lane) for lane in nearest]
            if not nearest:
                nearest, score = [_LANES - 1], last  # the parent itself
            unmet = [literal for literal in cube if not where((literal,), there, 1 << nearest[0])]
            if score <= last and unmet:
                insisted.append(self._random.choice(unmet))
            state, last = self._mutants(row(state, nearest[0])), score
        return winners

    def _seeds(self, steps: Sequence[Step], starts: Sequence[int], cube: Cube) -> list[int]:
        """The starts; the same with the cube forced on them; and run back from the cube."""
        count = len(self._inputs)
        every, seeds = (1 << count) - 1, list(starts)
        for group, gates in enumerate((steps[:0], steps), 1):
            force(cube, state := run(gates, starts, every), every)
            state = run(reversed(gates), state, every)
            for wire in self._kept:
                state[wire] = starts[wire]
            seeds = [old | new << group * count for old, new in zip(seeds, state, strict=True)]
        copies = sum(1 << lane for lane in range(0, _LANES, 3 * count))
        return [column * copies & _EVERY for column in seeds]

    def _mutants(self, parent: Bits) -> list[int]:
        """Each group redraws a run of bits. A carry goes up, so what lies below it stays right."""
        state, draw, free = [_EVERY * bit for bit in parent], self._random, self._free
        for index, wire in enumerate(free[: _LANES // 2]):
            state[wire] ^= 1 << index
        for first in range(min(len(free), _LANES // 2), _LANES - _GROUP, _GROUP):
            for _ in range(draw.choice((1, 1, 2))):
                start = draw.randrange(len(free))
                for wire in free[start : start + draw.choice((4, 8, 16, 32))]:
                    state[wire] ^= draw.getrandbits(_GROUP) << first
        return state

    def _nearest(
        self, inputs: Sequence[int], there: Sequence[int], cube: Cube, lanes: int
    ) -> tuple[int, list[int]]:
        """The most literals that a valid input in these lanes meets, and some lanes that do."""
        at_least = [lanes] + [0] * len(cube)
        for count, literal in enumerate(cube, 1):
            holds = where((literal,), there, lanes)
            for score in range(count, 0, -1):
                at_least[score] |= at_least[score - 1] & holds
        for score in list(filter(at_least.__getitem__, range(len(at_least))))[:-_WINNERS:-1]:
            found = list(lanes_of(at_least[score]))
            chosen = self._random.sample(found, min(len(found), 4 * _WINNERS))
            valid = (lane for lane in chosen if is_valid(self._block, row(inputs, lane)))
            if nearest := list(islice(valid, _WINNERS)):
                return score, nearest
        return -1, []
