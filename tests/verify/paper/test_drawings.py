"""The circuits that stand for the paper's figures have the very gates that its source draws."""

import re
from collections import Counter

import pytest

from circuits.expand import expand
from circuits.model import Block, Gate
from circuits.simulate import run
from circuits.spec.concrete import to_bits
from tests.places import SHARED
from verify import build
from verify.paper import adders, comparators

SOURCE = SHARED / "paper" / "vandaele-2026.tex"


def drawn(label, wires):
    """The gates of the last quantikz picture before a label. Row i is `wires[i]`."""
    text = SOURCE.read_text(encoding="utf-8").split(rf"\label{{{label}}}")[0]
    picture = text.rpartition(r"\begin{quantikz}")[2].partition(r"\end{quantikz}")[0]
    rows = [line.split("&") for line in picture.split(r"\\") if "&" in line]
    assert len(rows) == len(wires)
    for column in zip(*rows, strict=False):
        controls = {}
        for row, cell in enumerate(column):
            if link := re.search(r"ctrl\{(\d+)\}", cell):
                controls[row + int(link[1])] = (*controls.get(row, ()), wires[row])
            elif r"\targ" in cell or r"\gate{X}" in cell:
                yield Gate(wires[row], controls.get(row, ()))


def interleaved(block, first, second):
    pairs = zip(block.views[first], block.views[second], strict=True)
    return [*(wire for pair in pairs for wire in pair), *block.views["z"]]


ADDER = build("add", 5)
FIGURE_5 = comparators.figure_5(5, complemented="b")
FIGURE_7 = comparators.figure_7(5, complemented="a")


@pytest.mark.skipif(not SOURCE.exists(), reason="the paper's source is not at hand")
@pytest.mark.parametrize(
    ("label", "block", "wires"),
    [
        ("fig:ripple_carry_adder", ADDER, interleaved(ADDER, "a", "b")),
        ("fig:comparator", FIGURE_5, interleaved(FIGURE_5, "a", "b")),
        ("fig:classical_quantum_comparator", FIGURE_7, interleaved(FIGURE_7, "c", "a")),
        ("fig:gidney_incrementer", adders.figure_8b(6), [0, 1, 6, 2, 7, 3, 8, 4, 9, 5]),
    ],
)
def test_same_gates_and_same_function(label, block, wires):
    picture = Block(label, block.width, (), tuple(drawn(label, wires)))
    ours, theirs = (
        Counter((gate.target, frozenset(gate.controls)) for gate in expand(circuit))
        for circuit in (block, picture)
    )
    assert ours == theirs
    inputs = [to_bits(number, block.width) for number in range(1 << block.width)]
    assert run(block, inputs) == run(picture, inputs)
