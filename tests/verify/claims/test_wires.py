import random

import pytest

from circuits.errors import InputError
from verify.claims.wires import Names, identifier

WIRES = ("q[0]", "q[1]", "q[2]", "q[3]", "x08", "y", "x09", "x10", "7", "8", "q(0, 1)", "q(0, 2)")
NAMES = Names("f", WIRES, {"q": (0, 1, 2, 3), "y": (5, 4)})


@pytest.mark.parametrize(
    ("given", "wires"),
    [
        ("q", (0, 1, 2, 3)),
        ("q[2], x10", (2, 7)),
        ("q[1..3]", (1, 2, 3)),
        ("q[ 3 .. 1 ]", (3, 2, 1)),
        ("x08..x10", (4, 6, 7)),
        ("8..7", (9, 8)),
        ("q(0, 2),q(0, 1)", (11, 10)),
        ("q(0, 1)..q(0, 2)", (10, 11)),
        ("y,y[1]", (5, 4)),
        (["7", 7, range(2)], (8, 7, 0, 1)),
    ],
)
def test_a_list_of_wires(given, wires):
    assert NAMES.parse("list", given) == wires


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("r", "no wire or register 'r' (it has q[0..3], y[0..1], x09"),
        ("q[4]", "q has bits 0 to 3, but got q[4]"),
        ("q[0..999999999]", "q has bits 0 to 3"),
        ("x08..x999999999", "no wire or register 'x11'"),
        ("q[0:3]", "a range is q[0..7], both ends included"),
        ("q[0],,q[1]", "expected wires such as"),
        ("", "expected wires such as"),
        (12, "f has wires 0 to 11"),
        (-1, "f has wires 0 to 11"),
        (1.5, "expected names or positions"),
        (True, "expected names or positions"),
    ],
)
def test_a_bad_list(given, message):
    with pytest.raises(InputError) as error:
        NAMES.parse("list", given)
    assert message in str(error.value)


def test_what_is_spelled_is_read_back():
    draw = random.Random(0)
    for _ in range(200):
        wires = tuple(draw.sample(range(len(WIRES)), draw.randint(1, 6)))
        assert NAMES.parse("list", NAMES.spell(wires)) == wires
    assert NAMES.spell((0, 1, 2, 3)) == "q" and NAMES.spell((1, 2, 5)) == "q[1..2],y"


def test_numbered_wires_are_spelled_as_a_range():
    names = Names("f", [f"x{i}" for i in range(20)], {})
    assert names.spell([0, 1, *range(7, 13)]) == "x0,x1,x7..x12"


def test_any_text_gives_wires_or_one_line():
    draw = random.Random(0)
    pieces = [*"qxy[](),.-: 0189\n²", "..", "q[", "x08"]
    for _ in range(5000):
        try:
            wires = NAMES.parse("list", "".join(draw.choices(pieces, k=draw.randint(0, 7))))
            assert wires and all(0 <= wire < len(WIRES) for wire in wires)
        except InputError as error:
            assert "\n" not in str(error)


def test_names_that_a_spec_cannot_spell():
    names = ["a", "op.0", "8", "in", "q(3)", "größe"]
    assert list(map(identifier, names)) == ["a", "op_0", "_8", "in_", "q_3", "größe"]
