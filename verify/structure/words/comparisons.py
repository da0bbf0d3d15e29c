"""Guessing that a stretch flips one wire by comparing two words, or a word and a constant."""

from collections.abc import Sequence

from circuits.contract import Contract, Register, Role
from verify.structure.words.meaning import Meaning, number
from verify.structure.words.stretch import (
    EVERY,
    LANES,
    Stretch,
    changed,
    lanes_of,
    numbers,
    one_flip_each,
)

_LEAST_BITS = 2
_MOST_PAIRS = 1 << 23


def guess(stretch: Stretch) -> Meaning | None:
    needed = stretch.marked & stretch.zero_after
    for held in dict.fromkeys((needed, needed | stretch.fresh & stretch.zero_after)):
        before = stretch.draw(held)
        after = stretch.run(before)
        if len(moved := changed(before, after)) == 1 and moved[0] not in held:
            flag = _Flag(stretch, moved[0], held)
            fired = before[moved[0]] ^ after[moved[0]]
            if meaning := flag.of_two_words(before, fired) or flag.of_a_constant():
                return meaning
    return None


class _Flag:
    def __init__(self, stretch: Stretch, wire: int, held: frozenset[int]) -> None:
        self._stretch, self._wire, self._held = stretch, wire, held
        self._free = sorted(set(range(stretch.width)) - held - {wire})

    def of_two_words(self, samples: Sequence[int], fired: int) -> Meaning | None:
        """Two words that are 0 are equal. Any bit of one tips the scales, and a bit of the other
        tips them back if it weighs as much."""
        guard = [wire for wire in self._free if samples[wire] & fired == fired]
        base = [int(wire in guard) for wire in range(self._stretch.width)]
        free = [wire for wire in self._free if wire not in guard]
        tipping, at_zero = self._deciding(base, free)
        others = sorted(set(free).difference(tipping))
        size, count = len(others), len(others) * len(tipping)
        if len(tipping) < _LEAST_BITS or not 0 < count <= _MOST_PAIRS:
            return None
        every, group = (1 << count) - 1, (1 << size) - 1
        state, first = [every * bit for bit in base], every // group
        for index, wire in enumerate(tipping):
            state[wire] = group << index * size
        for index, wire in enumerate(others):
            state[wire] = first << index
        back = self._fires(state, count) ^ every * (1 - at_zero)
        beaten = {wire: (back & state[wire]).bit_count() for wire in free}
        left = sorted(tipping, key=lambda wire: (-beaten[wire], wire in self._stretch.zero_before))
        right = sorted(filter(beaten.get, others), key=beaten.__getitem__)
        carry = [left.pop(1)] if beaten[left[0]] == beaten[left[1]] else []
        if len(right) < _LEAST_BITS:
            return None

        state = self._stretch.draw(self._held)
        for low, (one, other) in enumerate(zip(left, right, strict=False)):
            agree = (1 << low * LANES // len(left)) - 1  # so that low bits also decide
            state[other] ^= (state[one] ^ state[other]) & agree
        carries = state[carry[0]] if carry else 0
        pairs = enumerate(zip(numbers(state, left), numbers(state, right), strict=True))
        expected = sum(((a + (carries >> k & 1) > b) ^ at_zero) << k for k, (a, b) in pairs)
        for wire in guard:
            expected &= state[wire]
        if self._fires(state, LANES) != expected:
            return None
        words = {"a0": left, "a1": right} | ({"a2": carry} if carry else {})
        return self._meaning(
            f"a0{' + a2' * len(carry)} {'<=' if at_zero else '>'} a1", words, guard
        )

    def of_a_constant(self) -> Meaning | None:
        """From the top down, a 1 decides where the constant has a 0, and a 0 where it has a 1."""
        width, left = self._stretch.width, list(self._free)
        bits, runs = [0] * width, list[list[int]]()
        while left:
            found = []
            for bit in (0, 1):
                for wire in left:
                    bits[wire] = bit
                if found := self._deciding(bits, left)[0]:
                    break
            if not found:
                break
            runs.append(found)
            left = sorted(set(left).difference(found))
        if len(runs) < 2:
            return None
        rising = runs[0][0] > runs[-1][0]  # within a run, the wires appear as the runs do
        word = [wire for run in reversed(runs) for wire in (run if rising else run[::-1])]
        bound = sum(bits[wire] << place for place, wire in enumerate(word))
        state = self._stretch.draw(self._held)
        for place, wire in enumerate(word):
            agree = (1 << place * LANES // len(word)) - 1
            state[wire] = state[wire] & ~agree | agree * bits[wire]
        fires, values = self._fires(state, LANES), numbers(state, word)
        for least in (bound, bound + 1):
            above = sum((value >= least) << lane for lane, value in enumerate(values))
            if fires in (above, above ^ EVERY):
                order = ">=" if fires == above else "<"
                return self._meaning(f"a0 {order} {number(least)}", {"a0": word}, ())
        return None

    def _fires(self, state: Sequence[int], count: int) -> int:
        return state[self._wire] ^ self._stretch.run(state, count)[self._wire]

    def _deciding(self, base: Sequence[int], wires: Sequence[int]) -> tuple[list[int], int]:
        """Those of the wires that each change the answer on this input, and that answer."""
        fires = self._fires(one_flip_each(base, wires), len(wires) + 1)
        answer = fires >> len(wires)
        return [wires[k] for k in lanes_of(fires ^ ((2 << len(wires)) - 1) * answer)], answer

    def _meaning(self, test: str, words: dict[str, list[int]], guard: Sequence[int]) -> Meaning:
        roles: dict[tuple[str, Role], Sequence[int]] = {
            ("on", Role.CONTROL): guard,
            ("w", Role.CLEAN): sorted(self._held),
            ("z", Role.ZERO): sorted(self._stretch.marked - self._held),
        }
        registers = (
            Register("y", (self._wire,)),
            *(Register(name, wires) for name, wires in words.items()),
            *(Register(name, wires, role) for (name, role), wires in roles.items() if wires),
        )
        return Meaning("comparison", registers, Contract(f"y ^= {test}"))
