"""Guesses for a circuit that flips one wire: under a pattern of controls, or on a comparison."""

from collections.abc import Collection, Iterator, Sequence
from itertools import permutations

from circuits.spec.machine import Wires
from verify.finding.arithmetic import first_failure
from verify.finding.box import Box, get, mask, put
from verify.finding.guess import Guess, Shape

_MOST_RANKED = 160  # bits of an operand, since every pair of them is tried


def pattern(box: Box, quiet: Collection[int], point: int) -> Iterator[Guess]:
    """If one wire flips on this input, the controls are the wires that stop it."""
    [change] = box.changes([point])
    if change.bit_count() != 1:
        return
    target = change.bit_length() - 1
    wires = [wire for wire in box.free if wire not in quiet and wire != target]
    near = box.changes([point ^ 1 << wire for wire in wires])
    word = tuple(wire for wire, other in zip(wires, near, strict=True) if not other & change)
    if word and len(word) >= len(set(quiet) - {target}):
        value = get(word, point)
        number = f"2**{len(word)} - 1" if value + 1 == 1 << len(word) > 8 else value
        yield from _flips(Shape((target,), (word,)), f"{{c}} == {number}", "c", (point,))


def guesses(box: Box, shape: Shape) -> Iterator[Guess]:
    """Comparisons of the shape's operands with each other, or of its only one with a number."""
    operands, on = shape.operands, mask(shape.controls)
    if not operands or min(map(len, operands)) < 2:
        return

    def flips(*rows: Sequence[int]) -> list[int]:
        states = [on + sum(map(put, operands, row)) for row in rows]
        return [get(shape.target, change) for change in box.changes(states)]

    if len(operands) == 2:
        less, equal, more = flips((0, 1), (0, 0), (1, 0))
        if less + equal + more in (1, 2):
            sign = "<" * less + ">" * more + "=" * equal
            sign = {"=": "==", "<>": "!="}.get(sign, sign)
            yield from _flips(shape, f"{{a}} {sign} {{b}}", "ab")
            yield from _flips(shape, f"signed({{a}}) {sign} signed({{b}})", "ab")
    elif len(operands) == 1:
        [start] = flips((0,))

        def as_at_zero(points: list[int]) -> list[bool]:
            return [flip == start for flip in flips(*zip(points))]

        if edge := first_failure(as_at_zero, 0, 1 << len(operands[0])):
            points = (on | put(operands[0], edge), on | put(operands[0], edge - 1))
            yield from _flips(shape, f"{{x}} {'<' if start else '>='} {edge}", "x", points)


def shapes(box: Box, quiet: Collection[int], target: int) -> Iterator[Shape]:
    """The words of a comparison, where the circuit does not name them."""
    wires = tuple(wire for wire in box.free if wire not in quiet and wire != target)
    half = len(wires) // 2
    if not len(wires) % 2:
        for a, b in ((wires[:half], wires[half:]), (wires[::2], wires[1::2])):
            yield from (Shape((target,), (a[::step], b[::step])) for step in (1, -1))
    yield from _ranked(box, wires, target)
    yield from (Shape((target,), (wires[::step],)) for step in (1, -1))


def _ranked(box: Box, wires: Wires, target: int) -> Iterator[Shape]:
    """Each bit of one operand tips the balance, and the other's bits from there up tip it back."""
    tipping = [wire for wire in wires if box.single_changes[wire] == 1 << target]
    others = [wire for wire in wires if not box.single_changes[wire]]
    if not 1 < len(tipping) <= _MOST_RANKED or len(others) > 3 * _MOST_RANKED:
        return
    pairs = [(first, second) for first in tipping for second in others]
    idle, *changes = box.changes([0, *map(mask, pairs)])
    counts = dict.fromkeys(wires, 0)
    for pair, change in zip(pairs, changes, strict=True):
        for wire in pair if change == idle else ():
            counts[wire] += 1
    a = tuple(sorted(filter(counts.get, others), key=counts.__getitem__))
    b = tuple(sorted(tipping, key=counts.__getitem__, reverse=True))
    if a:
        yield Shape((target,), min(permutations((a, b))))


def _flips(shape: Shape, test: str, names: str, points: tuple[int, ...] = ()) -> Iterator[Guess]:
    words = {"t": shape.target, **dict(zip(names, shape.operands, strict=True))}
    yield Guess(f"{{t}} ^= {test}", words, shape.controls, points=points)
    yield Guess(f"{{t}} = {test}", words, shape.controls, shape.target, points=points)
