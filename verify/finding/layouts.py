"""Shapes from the way in which a circuit names and orders its wires."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, combinations, groupby

from circuits.spec.machine import Wires
from verify.finding.box import Box, mask, ones
from verify.finding.guess import Shape

_WORKSPACE = re.compile(r"(?i)_*(anc|aux|help|scratch|temp|tmp|work)")
_MOST_WORDS = 9
_MOST_OPERANDS = 3
_MOST_CONTROLS = 4


def named_words(wires: Sequence[str], registers: Mapping[str, Wires]) -> list[Wires]:
    """The registers, and among the other wires those whose names differ only in a number.

    Those that are named as workspace are left out. The lowest carry of an adder is often one.
    """
    words, taken = [], set[int]()
    for word in registers.values():
        if word[1:] and taken.isdisjoint(word):
            words.append(word)
            taken.update(word)
    families: dict[str, list[int]] = {}
    for wire in sorted(set(range(len(wires))) - taken, key=lambda wire: _numbers(wires[wire])):
        families.setdefault(re.sub(r"[0-9]+", "", wires[wire]), []).append(wire)
    words += map(tuple, families.values())
    return sorted((word for word in words if not _WORKSPACE.match(wires[word[0]])), key=min)


def _numbers(name: str) -> list[tuple[int, str]]:
    return [(len(digits), digits) for digits in re.findall(r"[0-9]+", name)]


def from_words(box: Box, words: Sequence[Wires], changing: set[int]) -> list[Shape]:
    """Each way to cast these words, in either bit order. Those that use more wires come first."""
    free = set(box.free)
    words = [word for word in words if free.intersection(word) or changing.intersection(word)]
    if len(words) > _MOST_WORDS:
        return []
    written = [word for word in words if 2 * len(changing.intersection(word)) > len(word)]
    carries = [word for word in written if not word[1:]]
    shapes: list[Shape] = []
    for step in (1, -1):
        for target in written:
            for carry in (*carries, ()) if target[1:] else ((),):
                rest = [w[::step] for w in words if w not in (target, carry) and free >= set(w)]
                shapes += _cast(target[::step] + carry, rest)
    return sorted(dict.fromkeys(shapes), key=_plausibility)


def _cast(target: Wires, words: Sequence[Wires]) -> Iterator[Shape]:
    for count in range(_MOST_OPERANDS + 1):
        for operands in combinations(words, count):
            narrow = [w for w in words if w not in operands and len(w) <= _MOST_CONTROLS]
            for controls in dict.fromkeys(((), *narrow, tuple(chain(*narrow)))):
                yield Shape(target, operands, tuple(sorted(controls)))


def _plausibility(shape: Shape) -> tuple[int, int, int]:
    lengths = list(map(len, shape.operands))
    uneven = len({length for length in lengths if length > 1}) > 1
    return uneven, -len(shape.target) - sum(lengths) - len(shape.controls), len(shape.controls)


def runs(box: Box) -> Iterator[list[Wires]]:
    """Ways to cut one flat register into words, on the view that its ancillae lie at one end.

    Taking in wires from the other end, the stretch that they change stays the same for long.
    """
    changes = box.single_changes
    idle = box.changes([0])[0]
    for order in (box.free, box.free[::-1]):
        changed, history = idle, []
        for wire in order:
            history.append(changed := changed | changes[wire])
        lives = {state: len(list(same)) for state, same in groupby(history) if state}
        ends = (state for state in lives if _is_run(state))
        for state in sorted(ends, key=lambda state: (-lives[state], -state.bit_count()))[:3]:
            target = ones(state)
            for length in (len(target), len(target) - 1, len(target) // 2):
                yield _cut_around(box, tuple(target), max(length, 1))


def _is_run(state: int) -> bool:
    wires = ones(state)
    return len(wires) > 1 and state == mask(range(wires[0], wires[-1] + 1))


def _cut_around(box: Box, target: Wires, length: int) -> list[Wires]:
    """Two words on each side, and what little is left over there."""
    words = [target]
    for side, step in ((range(target[0] - 1, -1, -1), -1), (range(target[-1] + 1, box.size), 1)):
        parts = [tuple(side[k : k + length])[::step] for k in range(0, len(side), length)]
        words += parts[:3] if len(parts) <= 3 else parts[:2]
    return sorted(words, key=min)
