"""Valid inputs drawn uniformly, however few the assumption leaves.

All draws walk down the diagram of the valid inputs together, as the bits of one integer.
"""

import random
from collections import defaultdict
from contextlib import suppress

from certificates.counting import valid_inputs
from certificates.diagrams import Set, Space
from circuits.errors import UnsupportedError
from circuits.model import Block
from circuits.simulate import Bits, is_valid
from verify.engines.bdd.trials import in_some_order
from verify.sampling import patterns

_PRECISION = 40


def draw_valid(block: Block, count: int) -> list[Bits]:
    """There are fewer if the valid inputs have no small diagram, and are rare among all."""
    rng = random.Random(0)
    columns = {wire: rng.getrandbits(count) for wire in range(block.size)}
    columns |= {wire: -bit for wire, bit in block.terms.fixed.items()}

    def rows(steered: dict[int, int]) -> list[Bits]:
        return [patterns.row(list(steered.values()), index) for index in range(count)]

    if block.contract and block.contract.assume:
        with suppress(UnsupportedError):
            return rows(in_some_order(block, (), lambda s: _steer(s, columns, count), many=0))
    return [bits for bits in rows(columns) if is_valid(block, bits)]


def _steer(space: Space, columns: dict[int, int], count: int) -> dict[int, int]:
    """The columns, with each bit that the diagram asks about drawn as often as it is 1 there."""
    rng, columns = random.Random(1), dict(columns)
    waiting: defaultdict[int | None, dict[Set, int]] = defaultdict(dict)
    valid = valid_inputs(space)
    sizes = _sizes(valid, 1 << len(space.order))
    waiting[valid.node_level()][valid] = (1 << count) - 1
    for level, wire in enumerate(space.order):
        for node, draws in waiting.pop(level, {}).items():
            high, low = node.cofactors() or (node, node)
            ones = _biased(rng, count, sizes[high], sizes[low]) & draws
            columns[wire] = columns[wire] & ~draws | ones
            for child, part in ((high, ones), (low, draws ^ ones)):
                if part:
                    below = waiting[child.node_level()]
                    below[child] = below.get(child, 0) | part
    return columns


def _sizes(root: Set, everything: int) -> dict[Set, int]:
    sizes, pending = {root.manager.false(): 0, root.manager.true(): everything}, [root]
    while pending:
        children = pending[-1].cofactors() or ()
        if missing := [child for child in children if child not in sizes]:
            pending += missing
        else:
            sizes.setdefault(pending.pop(), sum(map(sizes.__getitem__, children)) // 2)
    return sizes


def _biased(rng: random.Random, count: int, ones: int, zeros: int) -> int:
    """Random bits with these odds. Each digit of the chance, from the last, halves or tops it."""
    if not ones or not zeros:
        return -bool(ones)
    chance, bits = (ones << _PRECISION) // (ones + zeros), 0
    for digit in range(_PRECISION):
        bits = (
            bits | rng.getrandbits(count) if chance >> digit & 1 else bits & rng.getrandbits(count)
        )
    return bits
