"""What a guesser is given: some gates on wires of their own, to be run on inputs of its choice."""

import random
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property, lru_cache
from itertools import chain

from attrs import define, frozen

from circuits.spec.machine import Wires
from verify.structure.lanes import Step, run, wire_of

LANES = 96
EVERY = (1 << LANES) - 1
_UNIFORM = 62
UNIFORM = (1 << _UNIFORM) - 1
_BIASED = 16

Gates = tuple[Step, ...]


@define
class Budget:
    """Counts gates simulated, so that a search ends at the same place on every machine."""

    left: int


@frozen
class Stretch:
    steps: Gates
    width: int
    zero_before: frozenset[int]
    """The wires that are 0 where the circuit enters the stretch, on all the inputs tried."""
    zero_after: frozenset[int]
    budget: Budget

    @cached_property
    def marked(self) -> frozenset[int]:
        """The wires that start at 0 and that a `Zero` speaks of."""
        return self.zero_before.intersection(wire for wire, cube in self.steps if wire in cube)

    @cached_property
    def fresh(self) -> frozenset[int]:
        """The wires that start at 0 and are written before they are read, as ancillae are."""
        written_first: dict[int, bool] = {}
        for target, controls in self.steps:
            written_first.setdefault(target, True)
            for literal in controls:
                written_first.setdefault(wire_of(literal), False)
        return frozenset(filter(written_first.get, self.zero_before))

    def run(self, state: Sequence[int], count: int = LANES, backwards: bool = False) -> list[int]:
        self.budget.left -= len(self.steps) + self.width
        return run(reversed(self.steps) if backwards else self.steps, state, (1 << count) - 1)

    def draw(self, held: Collection[int], seed: int = 0) -> list[int]:
        """Uniform inputs, mostly ones, mostly zeros, all ones and all zeros. `held` stay at 0."""
        state = list(_drawn(self.width, seed))
        for wire in held:
            state[wire] = 0
        return state


@lru_cache(maxsize=8)
def _drawn(width: int, seed: int) -> tuple[int, ...]:
    draw = random.Random(seed).getrandbits
    rare = (1 << 2 * _BIASED) - 1 << _UNIFORM
    ones = (1 << _BIASED + 1) - 1 << _UNIFORM + _BIASED
    return tuple(
        draw(LANES) & (UNIFORM | rare & draw(LANES) & draw(LANES)) ^ ones for _ in range(width)
    )


def canonical(steps: Sequence[Step]) -> tuple[Gates, Wires]:
    """The gates with their wires numbered as they appear, and those wires.

    Two stretches are the same up to a renaming exactly when these gates are equal.
    """
    distinct = dict.fromkeys(steps)
    literals = dict.fromkeys(chain.from_iterable((target, *rest) for target, rest in distinct))
    wires = tuple(dict.fromkeys(map(wire_of, literals)))
    place = {wire: i for i, wire in enumerate(wires)} | {~w: ~i for i, w in enumerate(wires)}
    rename = place.__getitem__
    renamed = {step: (place[step[0]], tuple(map(rename, step[1]))) for step in distinct}
    return tuple(map(renamed.__getitem__, steps)), wires


def changed(before: Sequence[int], after: Sequence[int]) -> list[int]:
    return [wire for wire, old in enumerate(before) if old != after[wire]]


def numbers(state: Sequence[int], word: Sequence[int], count: int = LANES) -> list[int]:
    """The word's value in each lane."""
    form = f"0{count}b"
    table = "".join([format(state[wire], form) for wire in reversed(word)])
    return [int(table[count - 1 - lane :: count], 2) for lane in range(count)]


def write(state: list[int], word: Sequence[int], values: Sequence[int]) -> None:
    """Give the word these values, one in each lane."""
    for wire, column in zip(word, numbers(values, range(len(values)), len(word)), strict=True):
        state[wire] = column


def lanes_of(mask: int) -> Iterable[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


def one_flip_each(base: Sequence[int], wires: Sequence[int]) -> list[int]:
    """Lane i is the input `base` with `wires[i]` flipped, and one more lane is `base` itself."""
    every = (2 << len(wires)) - 1
    state = [every * bit for bit in base]
    for lane, wire in enumerate(wires):
        state[wire] ^= 1 << lane
    return state
