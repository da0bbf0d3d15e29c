"""A circuit as a black box. A state is one integer, whose bit w is the value of wire w."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from circuits.spec.machine import Wires
from verify.structure import lanes
from verify.structure.lanes import Step


def put(word: Wires, value: int) -> int:
    """The state in which these wires hold the value, and all others 0."""
    return sum(
        1 << wire for wire, digit in zip(word, bin(value)[:1:-1], strict=False) if int(digit)
    )


def get(word: Wires, state: int) -> int:
    return sum(1 << place for place, wire in enumerate(word) if state >> wire & 1)


def mask(wires: Iterable[int]) -> int:
    return sum(1 << wire for wire in set(wires))


def ones(state: int) -> list[int]:
    return [wire for wire, digit in enumerate(bin(state)[:1:-1]) if digit == "1"]


class Box:
    """Fixed inputs are set for the caller, and garbage outputs read as if they had not changed.

    Wires from `size` up are the steps' own, and start at 0.
    """

    def __init__(
        self, steps: Sequence[Step], size: int, fixed: Mapping[int, int], garbage: Iterable[int]
    ) -> None:
        self.steps, self.size, self.fixed = steps, size, fixed
        self.garbage = frozenset(garbage)
        touched = lanes.support(steps)
        self._own = [0] * (max(touched, default=0) + 1 - size)
        self.free = tuple(wire for wire in touched if wire < size and wire not in fixed)
        """The inputs that can make a difference."""

    def run_columns(self, columns: Sequence[int], every: int) -> list[int]:
        """For each wire, the lanes in which it changes. A column has a bit for each lane."""
        before = self._with_fixed(columns, every)
        after = lanes.run(self.steps, before + self._own, every)
        pairs = enumerate(zip(before, after, strict=False))
        return [0 if wire in self.garbage else old ^ new for wire, (old, new) in pairs]

    def changes(self, states: Sequence[int]) -> list[int]:
        """For each input, the wires that change."""
        if not (count := len(states)):
            return []
        changed = self.run_columns(self._columns(states), (1 << count) - 1)
        table = "".join(f"{column:0{count}b}" for column in reversed(changed))
        return [int(table[lane::count], 2) for lane in range(count)]

    def values(self, word: Wires, states: Sequence[int]) -> list[int]:
        """What a word holds after each input."""
        held, free = mask(w for w, bit in self.fixed.items() if bit), ~mask(self.fixed)
        pairs = zip(states, self.changes(states), strict=True)
        return [get(word, (state & free | held) ^ change) for state, change in pairs]

    def is_busy(self, states: Sequence[int]) -> bool:
        """Whether these inputs make at least half of the Toffolis fire."""
        every = (1 << len(states)) - 1
        state, balance = self._with_fixed(self._columns(states), every) + self._own, 0
        for target, controls in self.steps:
            state[target] ^= (fires := lanes.where(controls, state, every))
            if len(controls) == 2 and max(target, *map(lanes.wire_of, controls)) < self.size:
                balance += 1 if fires else -1
        return balance >= 0

    @cached_property
    def single_changes(self) -> dict[int, int]:
        """By wire: what it alone does to the changes of the input of all zeros."""
        idle, *changes = self.changes([0, *(1 << wire for wire in self.free)])
        return {wire: change ^ idle for wire, change in zip(self.free, changes, strict=True)}

    def _columns(self, states: Sequence[int]) -> list[int]:
        size = self.size
        table = "".join(f"{state:0{size}b}" for state in states)
        return [int(table[size - 1 - wire :: size], 2) for wire in range(size)]

    def _with_fixed(self, columns: Sequence[int], every: int) -> list[int]:
        return [every * self.fixed[w] if w in self.fixed else c for w, c in enumerate(columns)]
