"""The circuit's own states, on inputs that its contract speaks of."""

import random
from collections.abc import Sequence

from circuits.contract import Role
from circuits.model import Block
from circuits.simulate import Bits, is_valid
from circuits.spec.machine import Wires
from verify.sampling import patterns
from verify.solver.witness import find_witness
from verify.structure.lanes import Step, advance, columns, run

_EACH = 45
_MOST_SAVED = 512


def valid_inputs(block: Block) -> list[Bits]:
    """Uniform inputs and ones with long runs, as far as they meet the assumption."""
    terms, draw = block.terms, random.Random(0).getrandbits
    fixed = terms.fixed | dict.fromkeys(terms.promise, 0)
    uniform, telling = [draw(patterns.COUNT) for _ in range(block.size)], patterns.columns(block)
    found = {find_witness(block): None}
    for drawn in (uniform, telling):
        for wire in terms.roles[Role.CONTROL]:
            drawn[wire] |= ~(draw(patterns.COUNT) & draw(patterns.COUNT))
        for wire, bit in fixed.items():
            drawn[wire] = -bit
        enough = len(found) + _EACH
        for index in range(patterns.COUNT):
            if len(found) == enough:
                break
            if is_valid(block, bits := patterns.row(drawn, index * 75 % patterns.COUNT)):
                found[bits] = None
    return list(found)


class Context:
    """The state between two gates. It moves either way, since each gate undoes itself."""

    def __init__(self, steps: Sequence[Step], inputs: Sequence[Bits]) -> None:
        self.steps, self.count, self.every = steps, len(inputs), (1 << len(inputs)) - 1
        self._state = columns(inputs)
        self._position = 0
        self.width = len(self._state)
        self._stride = max(self.width, len(steps) // _MOST_SAVED)
        self._saved = [list(self._state)]
        """The state after each stride of gates, as far as they have been run."""

    def at(self, position: int) -> Sequence[int]:
        """Good until the next call."""
        stride, saved = self._stride, self._saved
        if abs(position - self._position) > stride:
            while len(saved) <= position // stride:
                gates = self.steps[(len(saved) - 1) * stride : len(saved) * stride]
                saved.append(run(gates, saved[-1], self.every))
            self._state, self._position = (
                list(saved[position // stride]),
                position // stride * stride,
            )
        here, self._position = self._position, position
        between = self.steps[here:position] if here <= position else self.steps[position:here][::-1]
        advance(between, self._state, self.every)
        return self._state

    def zeros(self, position: int, wires: Wires) -> frozenset[int]:
        """The places in `wires` of those that are 0 on every input."""
        state = self.at(position)
        return frozenset(place for place, wire in enumerate(wires) if not state[wire])
