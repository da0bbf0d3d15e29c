"""Cancelling two Hadamards on a wire that only collects phases, as in Fourier arithmetic.

The phases on the wire are carried back through the gates, from the second Hadamard to the first.
Each half turn that appears on the way is left there, where the Hadamards make an X gate of it.
Written on the inputs instead, as `paths` would, the carry out of n bits takes 2ⁿ products.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction

from circuits.lifting.peephole import flipped
from circuits.lifting.polynomials import Polynomials
from circuits.lifting.steps import HALF, Hadamard, Step, grains, wires_of
from circuits.model import Gate, Phase

Product = frozenset[int]


class _Load:
    """The phases that are being carried. Each applies when the wire is 1 and its product holds."""

    def __init__(self, algebra: Polynomials, wire: int, between: Sequence[Step]) -> None:
        self.algebra = algebra
        self.wire = wire
        self.turns: dict[Product, Fraction] = {}
        self.readers: defaultdict[int, dict[Product, None]] = defaultdict(dict)
        self.backwards: list[Step] = []
        self.picked: set[Product] = set()
        self.error = 0
        self.coming = {frozenset(step.controls) for step in between if isinstance(step, Gate)}

    def add(self, turns: Fraction, product: Product) -> None:
        self.algebra.spend(2 + len(product) // 4)
        turns = (self.turns.pop(product, 0) + turns) % 1
        if turns == HALF:
            self.backwards.append(Gate(self.wire, tuple(sorted(product))))
        elif turns:
            self.turns[product] = turns
        for control in product:
            readers = self.readers[control if control >= 0 else ~control]
            if product in self.turns:
                readers[product] = None
            else:
                readers.pop(product, None)

    def pick_up(self, phase: Phase) -> None:
        rest = tuple(c for c in phase.controls if c not in (self.wire, ~self.wire))
        self.picked.add(frozenset(rest))
        if self.wire in phase.controls:
            self.add(phase.turns, frozenset(rest))
        else:
            self.backwards.append(Phase(phase.turns, rest))
            self.add(-phase.turns, frozenset(rest))

    def drop(self, products: Iterable[Product], reach: int) -> None:
        """Round to 0 those phases that are within reach of it."""
        for product in list(products):
            turns = self.turns[product]
            if (error := grains(min(turns, 1 - turns))) <= reach:
                self.error += error
                self.add(-turns, product)

    def cross(self, gate: Gate) -> None:
        crossing = [Phase(self.turns[p], tuple(sorted(p))) for p in self.readers[gate.target]]
        for gain in filter(None, (flipped(phase, gate) for phase in crossing)):
            turns, shared, own = gain[0].turns, frozenset(gain[0].controls), gain[1].controls[-1]
            # c - 2tc is also 2(1 - t)c - c. A borrow cancels in that form, a carry in the first.
            borrows = shared | {~own} in self.coming or self.turns.get(shared) == turns
            if borrows and shared | {own} not in self.coming:
                turns, own = -turns, ~own
            self.add(turns, shared)
            self.add(-2 * turns, shared | {own})


def carry(
    algebra: Polynomials, wire: int, between: Sequence[Step], reach: int
) -> tuple[list[Step], int] | None:
    """What the steps are between two Hadamards on the wire, and the error. None if it fails."""
    if any(wire in wires_of(step) for step in between if not isinstance(step, Phase)):
        return None
    written = {step.target for step in between if isinstance(step, Gate | Hadamard)}
    load = _Load(algebra, wire, between)
    moving: list[Step] = []
    for step in between:
        if (
            isinstance(step, Phase)
            and wire in (read := wires_of(step))
            and written.isdisjoint(read)
        ):
            load.pick_up(step)
        else:
            moving.append(step)
    limit = 8 + 4 * sum(isinstance(step, Phase) for step in between)
    for step in reversed(moving):
        if isinstance(step, Phase) and wire in wires_of(step):
            load.pick_up(step)
            continue
        load.backwards.append(step)
        if isinstance(step, Gate):
            # If an exporter left out the smallest angles, what they would cancel just multiplies.
            load.drop((p for p in load.readers[step.target] if p not in load.picked), reach >> 6)
            load.cross(step)
        if len(load.turns) > limit or (isinstance(step, Hadamard) and load.readers[step.target]):
            return None
    load.drop(load.turns, reach)
    return None if load.turns or load.error > reach else (load.backwards[::-1], load.error)
