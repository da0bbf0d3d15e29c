"""Guessing that a stretch adds something to a word, whatever its adder and its order of wires.

The wires that change are the word. Where a sum is all zeros or all ones, flipping bit j of the word
flips every bit of the sum from j up, which puts the wires in order. What is added is then a
function of the other wires, and is interpolated: it must be affine once a few of them are fixed.
"""

from collections.abc import Collection, Mapping, Sequence
from itertools import islice

from circuits.contract import Contract, Register, Role
from circuits.spec.machine import Wires
from verify.structure.words.meaning import Meaning, Polynomial, Sum
from verify.structure.words.stretch import (
    EVERY,
    LANES,
    Stretch,
    changed,
    lanes_of,
    numbers,
    one_flip_each,
)

_MOST_BITS = 3
_MOST_TERMS = 8
_ACTIVE_BASES = 5
_OTHER_BASES = 3


def on_any_input(stretch: Stretch) -> Meaning | None:
    """The best contract to have, since it asks nothing of the caller but what the marks do."""
    return _guess(stretch, stretch.marked & stretch.zero_after)


def with_clean_ancillae(stretch: Stretch) -> Meaning | None:
    """For an adder that needs zeros. Wires that merely happen to be 0 here are left free."""
    needed, held = stretch.marked & stretch.zero_after, stretch.zero_before & stretch.zero_after
    for _ in range(3):  # the top bits of a sum may have been 0 by chance
        before = stretch.draw(held)
        if not (moved := held.intersection(changed(before, stretch.run(before))) - needed):
            break
        held -= moved
    if held == needed or not (meaning := _guess(stretch, held)):
        return None
    spare = _spare(stretch, meaning.target, held, sorted(held - needed))
    return (spare and _guess(stretch, held - spare)) or meaning


def into_zeros(stretch: Stretch) -> Meaning | None:
    """A sum out of place. Each bit of an operand sets one wire, and two such bits set the next."""
    before = stretch.draw(fresh := stretch.fresh)
    wires = changed(before, stretch.run(before))
    if len(wires) < 3 or not fresh.issuperset(wires):
        return None
    operands = sorted(set(range(stretch.width)) - fresh)
    alone = stretch.run(one_flip_each([0] * stretch.width, operands), len(operands) + 1)
    pairs = [0] * stretch.width
    for lane, wire in enumerate(wires):
        for index in islice(lanes_of(alone[wire] & (1 << len(operands)) - 1), 2):
            pairs[operands[index]] |= 1 << lane
    carried = stretch.run(pairs, len(wires))
    above = {wires[k]: wire for wire in wires for k in lanes_of(carried[wire]) if wires[k] != wire}
    word = list(set(wires).difference(above.values()))[:1]
    while 0 < len(word) < len(wires) and word[-1] in above:
        word.append(above[word[-1]])
    if sorted(word) != wires:
        return None
    return _meaning(stretch, tuple(word), fresh.difference(word), word, before)


def _guess(stretch: Stretch, held: frozenset[int]) -> Meaning | None:
    before = stretch.draw(held)
    after = stretch.run(before)
    wires = changed(before, after)
    if len(wires) < 2 or not held.isdisjoint(wires):
        return None
    other = _redrawn(stretch, before, wires)
    other_after = stretch.run(other)
    lowest = [w for w in wires if before[w] ^ after[w] == other[w] ^ other_after[w]]
    if len(lowest) != 1:
        return None
    wires = sorted({*wires, *changed(before, stretch.run(before, backwards=True))})
    odd = next(iter(lanes_of(before[lowest[0]] ^ after[lowest[0]])))
    if not (word := _in_order(stretch, wires, [column >> odd & 1 for column in before])):
        return None
    if _added(word, before, after) != _added(word, other, other_after):
        return None
    return _meaning(stretch, word, held, stretch.marked - held, before)


def _meaning(
    stretch: Stretch, word: Wires, clean: frozenset[int], zeros: Collection[int], samples: list[int]
) -> Meaning | None:
    addend = _Addend(stretch, word, clean, samples)
    if not clean.isdisjoint(word) or not (polynomial := addend.fit({})):
        return None
    guard = frozenset.intersection(*polynomial)
    total = Sum(polynomial, 1 << len(word), guard, addend.bits, stretch.zero_before)
    if total.terms > _MOST_TERMS:
        return None
    registers = total.registers(word, clean)
    registers += (Register("z", sorted(zeros), Role.ZERO),) if zeros else ()
    spec = f"y += {total.text}"
    if total.text.startswith("-") and " + " not in total.text and not total.bits:
        spec = "y -= " + total.text[1:].replace(" - ", " + ")
    return Meaning("addition", registers, Contract(spec), len(total.bits), total.terms)


def _redrawn(stretch: Stretch, state: Sequence[int], wires: Collection[int]) -> list[int]:
    """The same operands, with other values in the word. Extreme lanes become random ones."""
    result, drawn = list(state), stretch.draw((), seed=1)
    for wire in wires:
        result[wire] = (drawn[wire] << LANES // 2 | drawn[wire] >> LANES // 2) & EVERY
    return result


def _added(word: Wires, before: Sequence[int], after: Sequence[int]) -> list[int]:
    """The difference of the word's two values, as a column for each bit."""
    difference, borrow = [], 0
    for wire in word:
        old, new = before[wire], after[wire]
        difference.append(new ^ old ^ borrow)
        borrow = old & borrow | ~new & (old | borrow)
    return difference


def _in_order(stretch: Stretch, wires: Sequence[int], odd: list[int]) -> Wires | None:
    """The wires, lowest first. `odd` is an input on which an odd number is added."""
    count, reached = len(wires), dict.fromkeys(wires, 0)
    for bit in (0, 1):
        for wire in wires:
            odd[wire] = bit
        sums = stretch.run(one_flip_each(stretch.run(odd, 1, backwards=True), wires), count + 1)
        for wire in wires:
            reached[wire] |= sums[wire] ^ ((2 << count) - 1) * bit
    word = sorted(wires, key=lambda wire: reached[wire].bit_count())
    fits = all(reached[wire].bit_count() == rank for rank, wire in enumerate(word, 1))
    return tuple(word) if fits else None


def _spare(stretch: Stretch, word: Wires, held: frozenset[int], wires: Sequence[int]) -> set[int]:
    """Those of the wires that can be 1, each alone, and the stretch is an addition still.

    An ancilla may pass that by luck, so it must also add something, as an incoming carry does.
    """
    count, group = LANES * len(wires), EVERY
    copies = ((1 << count) - 1) // group
    first = stretch.draw(held)
    wrong, differences = 0, []
    for state in (first, _redrawn(stretch, first, word)):
        before = [column * copies for column in state]
        for index, wire in enumerate(wires):
            before[wire] = group << index * LANES
        after = stretch.run(before, count)
        differences.append(_added(word, before, after))
        for wire in set(changed(before, after)).difference(word):
            wrong |= before[wire] ^ after[wire]
    for one, other in zip(*differences, strict=True):
        wrong |= one ^ other
    adds = 0
    for one, usual in zip(differences[0], _added(word, first, stretch.run(first)), strict=True):
        adds |= one ^ usual * copies
    return {
        wire
        for index, wire in enumerate(wires)
        if not wrong >> index * LANES & group
        and (wire not in stretch.fresh or adds >> index * LANES & group)
    }


class _Addend:
    """What a stretch leaves in a word that was 0, as a polynomial in the other wires."""

    def __init__(
        self, stretch: Stretch, word: Wires, held: frozenset[int], samples: Sequence[int]
    ) -> None:
        self.bits: dict[int, None] = {}
        """The wires that had to be fixed."""
        self._stretch, self._word, self._modulus = stretch, word, 1 << len(word)
        self._operands = sorted(set(range(stretch.width)).difference(held, word))
        self._samples = list(samples)
        for wire in word:
            self._samples[wire] = 0

    def fit(self, fixed: Mapping[int, int]) -> Polynomial | None:
        width, modulus = self._stretch.width, self._modulus
        free = [wire for wire in self._operands if wire not in fixed]
        constant, slopes = self._slopes([fixed.get(wire, 0) for wire in range(width)], free)
        samples = [EVERY * fixed[w] if w in fixed else self._samples[w] for w in range(width)]
        values = numbers(self._stretch.run(samples), self._word)
        weights = {wire: slope for wire, slope in zip(free, slopes, strict=True) if slope}
        if all(
            (constant + sum(k for w, k in weights.items() if samples[w] >> lane & 1) - value)
            % modulus
            == 0
            for lane, value in enumerate(values)
        ):
            affine = {frozenset([wire]): weight for wire, weight in weights.items()}
            return affine | ({frozenset(): constant} if constant else {})
        self.bits[bit := self._least_linear(samples, values, free, slopes)] = None
        if len(self.bits) > _MOST_BITS or (on := self.fit({**fixed, bit: 1})) is None:
            return None
        if (off := self.fit({**fixed, bit: 0})) is None:
            return None
        extra = {key | {bit}: (on.get(key, 0) - off.get(key, 0)) % modulus for key in on | off}
        return off | {key: weight for key, weight in extra.items() if weight}

    def _least_linear(
        self, samples: Sequence[int], values: Sequence[int], free: list[int], at_zero: list[int]
    ) -> int:
        """The wire whose slope takes the most values: an operand's depends only on controls."""
        active = islice((lane for lane, value in enumerate(values) if value), _ACTIVE_BASES)
        table = [at_zero]
        for lane in dict.fromkeys([*active, *range(_OTHER_BASES)]):
            table.append(self._slopes([column >> lane & 1 for column in samples], free)[1])
        variety = dict(zip(free, map(len, map(set, zip(*table, strict=True))), strict=True))
        return max(free, key=lambda wire: (variety[wire], wire in self.bits))

    def _slopes(self, base: list[int], wires: Sequence[int]) -> tuple[int, list[int]]:
        """The value at one input, and by how much it is larger with each wire 1 than with it 0."""
        count = len(wires) + 1
        after = self._stretch.run(one_flip_each(base, wires), count)
        *flipped, value = numbers(after, self._word, count)
        return value, [
            (value - other if base[wire] else other - value) % self._modulus
            for wire, other in zip(wires, flipped, strict=True)
        ]
