"""Valid inputs on which some wires have given values in the middle of the circuit.

A rare fault is known by the state that it needs. Running back from that state seldom ends on clean
ancillae, so the input is bred instead: thousands of mutants run at once, and the nearest goes on.
"""

import random
from collections.abc import Iterator, Sequence
from itertools import islice

from circuits.contract import Role
from circuits.model import Block
from circuits.simulate import Bits, is_valid
from verify.sampling.patterns import row
from verify.structure.lanes import Cube, Step, columns, force, run, wire_of
from verify.structure.words.stretch import Budget, lanes_of

_LANES = 1 << 13
_EVERY = (1 << _LANES) - 1
_GROUP = 64  # so many mutants change the same run of bits
_PATIENCE = 12
_WINNERS = 4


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
        own = columns(self._inputs)
        yield self._breed(steps[:position], own, cube)
        ends = run(steps, own, every)
        in_place = all(ends[wire] == own[wire] for wire in self._block.terms.fixed)
        if in_place and (outputs := self._breed(steps[position:][::-1], ends, cube)):
            starts = run(reversed(steps), columns(outputs), (1 << len(outputs)) - 1)
            yield [row(starts, lane) for lane in range(len(outputs))]

    def _breed(self, steps: Sequence[Step], starts: Sequence[int], cube: Cube) -> list[Bits]:
        state = self._seeds(steps, starts, cube)
        best, winners, stalled = -1, list[Bits](), 0
        while best < len(cube) and stalled < _PATIENCE and self._budget.left >= 0:
            self._budget.left -= len(steps) + 32 * len(state)
            score, nearest = next(self._nearest(state, run(steps, state, _EVERY), cube), (-1, []))
            stalled = 0 if score > best else stalled + 1
            if score >= best:
                best, winners = score, nearest
            if not winners:
                break
            state = self._mutants(self._random.choice(winners))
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
        self, inputs: Sequence[int], there: Sequence[int], cube: Cube
    ) -> Iterator[tuple[int, list[Bits]]]:
        """Some valid inputs that meet so many of the literals, the most first."""
        at_least = [_EVERY] + [0] * len(cube)
        for count, literal in enumerate(cube, 1):
            holds = there[wire_of(literal)] ^ (0 if literal >= 0 else _EVERY)
            for score in range(count, 0, -1):
                at_least[score] |= at_least[score - 1] & holds
        for score in reversed(range(len(at_least))):
            lanes = list(lanes_of(at_least[score]))
            chosen = self._random.sample(lanes, min(len(lanes), 4 * _WINNERS))
            rows = (row(inputs, lane) for lane in chosen)
            if valid := list(islice((r for r in rows if is_valid(self._block, r)), _WINNERS)):
                yield score, valid
