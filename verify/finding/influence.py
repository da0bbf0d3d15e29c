"""Shapes from which inputs reach which outputs, whatever the order of the wires.

In a sum or a product, bit k of the result depends on the bits up to k of the operands. So its bits
can be peeled off from the bottom: the next is the one that needs the fewest inputs not yet seen.
"""

import random
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import reduce
from operator import or_

from circuits.spec.machine import Wires
from verify.finding.box import Box, mask, ones
from verify.finding.guess import Shape

_LANES = 64
_EVERY = (1 << _LANES) - 1

Reach = Mapping[int, Mapping[int, int]]
"""For each output and input: in how many lanes a flip of the input changes the output."""


def sample_columns(box: Box, quiet: Collection[int]) -> list[int]:
    """Half of the lanes are uniform. The others are mostly zeros or ones, for long carries."""
    draw = random.Random(0).getrandbits
    columns = [0] * box.size
    for wire in box.free:
        if wire not in quiet:
            few = [draw(14) & draw(14) & draw(14) for _ in range(2)]
            columns[wire] = draw(32) << 32 | few[0] << 16 | few[1] ^ 0xFFFF
    return columns


def changing(box: Box, quiet: Collection[int]) -> set[int]:
    """The wires that some sampled input changes, while the quiet ones start at 0."""
    changes = box.run_columns(sample_columns(box, quiet), _EVERY)
    return {wire for wire, lanes in enumerate(changes) if lanes}


def peeled(box: Box, quiet: Collection[int]) -> Iterator[Shape]:
    columns = sample_columns(box, quiet)
    changes = box.run_columns(columns, _EVERY)
    outputs, busy = [w for w, lanes in enumerate(changes) if lanes], reduce(or_, changes)
    inputs = [wire for wire in box.free if wire not in quiet]
    if len(outputs) < 2:
        return
    levels = list(_levels(_reach(box, columns, inputs, outputs)))
    target = tuple(output for output, _ in levels)
    needed = [wire for wire in inputs if not busy & ~columns[wire] and wire not in target]
    controls = tuple(wire for wire in needed if wire in levels[0][1])
    for on in dict.fromkeys((controls, ())):
        rows = [[w for w in new if w not in target and w not in on] for _, new in levels]
        yield from _products(box, target, rows, on)
        yield _sum(target, rows, on)
        # A carry that is left behind needs no input that the sum's bit below it does not.
        kept = [level for level, row in enumerate(rows) if row or level == len(rows) - 1]
        if 1 < len(kept) < len(rows):
            yield _sum(tuple(target[k] for k in kept), [rows[k] for k in kept], on)


def _reach(box: Box, columns: list[int], inputs: Sequence[int], outputs: Sequence[int]) -> Reach:
    """One pass, in which block k + 1 of the lanes is block 0 with input k flipped."""
    blocks = len(inputs) + 1
    repeat = sum(1 << _LANES * block for block in range(blocks))
    wide = [column * repeat for column in columns]
    for block, wire in enumerate(inputs, 1):
        wide[wire] ^= _EVERY << _LANES * block
    changes, reach = box.run_columns(wide, _EVERY * repeat), {}
    for output in outputs:
        moved = changes[output] ^ (changes[output] & _EVERY) * repeat
        parts = memoryview(moved.to_bytes(8 * blocks, "little")).cast("Q")[1:]
        reach[output] = {w: p.bit_count() for w, p in zip(inputs, parts, strict=True) if p}
    return reach


def _levels(reach: Reach) -> Iterator[tuple[int, list[int]]]:
    """Each output from the bottom up, with the inputs that it is the first to need."""
    unseen = {output: set(inputs) for output, inputs in reach.items()}
    while unseen:
        # A carry out needs the same inputs as the top bit of the sum, but they move it less often.
        _, _, output = min(
            (len(new), -sum(reach[o][w] for w in new), o) for o, new in unseen.items()
        )
        new = unseen.pop(output)
        yield output, sorted(new - {output})
        for inputs in unseen.values():
            inputs -= new
            inputs.discard(output)


def _sum(target: Wires, rows: Sequence[list[int]], controls: Wires) -> Shape:
    """Operands take one wire from each level. An extra one at the bottom is a carry in."""
    first, *upper = rows
    words = [tuple(row[k] for row in upper if row[k:]) for k in range(min(len(rows[1]), 3))]
    spare, operands = list(first), []
    for word in words:
        if spare:
            step = word[1] - word[0] if word[1:] else 1
            spare.remove(lowest := min(spare, key=lambda wire: abs(wire + step - word[0])))
            operands.append((lowest, *word))
    return Shape(target, (*operands, *((wire,) for wire in spare[:2])), controls)


def _products(box: Box, outputs: Wires, rows: Sequence[list[int]], on: Wires) -> Iterator[Shape]:
    """Two factors do nothing alone, and bits i and j of them together set bit i + j."""
    wires, base = [wire for row in rows for wire in row], mask(on)
    if len(rows[0]) != 2:
        return
    factors = []
    for other in reversed(rows[0]):
        changes = box.changes([base | 1 << other | 1 << wire for wire in wires])
        factors.append(tuple(w for w, change in zip(wires, changes, strict=True) if change))
    a, b = factors
    if not a[1:] or not b[1:] or set(a) & set(b):
        return
    pairs = [*((wire, b[0]) for wire in a), *((a[-1], wire) for wire in b[1:])]
    changes = box.changes([base | mask(pair) for pair in pairs])
    target = dict.fromkeys((*(wire for change in changes for wire in ones(change)), *outputs))
    yield Shape(tuple(target), (a, b), on)
