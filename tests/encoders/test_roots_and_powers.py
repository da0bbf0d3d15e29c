"""`isqrt` and `pow` on known numbers, on bits, and in an expression."""

import math
from itertools import product

import pytest

import verify
from circuits.errors import InputError
from circuits.spec.concrete import Concrete, to_bits, to_number
from circuits.spec.syntax import parse_expression
from encoders.graph import Graph
from encoders.symbolic import Symbolic, as_word
from encoders.words import Words

VIEWS = {"a": (0, 1, 2, 3), "b": (4, 5, 6, 7)}


def total_pow(x, k, modulus):
    return pow(x, k, modulus) if modulus and (k >= 0 or math.gcd(x, modulus) == 1) else 0


PYTHON = {"pow": total_pow, "isqrt": lambda x: math.isqrt(max(x, 0))}


@pytest.mark.parametrize(
    "text",
    [
        *("isqrt(a)", "isqrt(a * 16 + b)", "isqrt(a - b)", "isqrt(8 * a + 7)"),
        *("pow(a, -1, 13)", "pow(a, -1, 12)", "pow(a, -1, b)", "pow(a * 16 + b, -1, 233)"),
        *("pow(a, b, 11)", "pow(3, a, b)", "pow(a, 0, b)", "pow(a - 8, b - 3, 9)"),
        *("pow(a, -2, b - 8)", "pow(a, 3, -7)", "a * pow(3, b, 7) % 7", "pow(3, b, 7) * a % 5"),
    ],
)
def test_each_reading_agrees_with_python(text):
    graph, node = Graph(), parse_expression(text)
    word = as_word(Symbolic(VIEWS, [graph.variable() for _ in range(8)], Words(graph)).value(node))
    every = (1 << 256) - 1
    values = [0, *(sum((k >> i & 1) << k for k in range(256)) for i in range(8))]
    for fanins, leaves in zip(graph.fanins[9:], graph.leaves[9:], strict=True):
        value = 0 if leaves else every
        for literal in fanins:
            operand = values[literal >> 1] ^ every * (literal & 1)
            value = value ^ operand if leaves else value & operand
        values.append(value)
    for a, b in product(range(16), repeat=2):
        wanted = eval(text, PYTHON | {"a": a, "b": b})
        assert Concrete(VIEWS, to_bits(a + 16 * b, 8)).value(node) == wanted, (a, b)
        *digits, sign = ((values[bit >> 1] >> a + 16 * b ^ bit) & 1 for bit in word)
        assert to_number(digits) - (sign << len(digits)) == wanted, (a, b)


def test_a_power_that_would_take_hours_is_refused():
    with pytest.raises(InputError, match="too long for pow"):
        Concrete({}, []).value(parse_expression("pow(3, 2**500000, 2**500000 + 1)"))


def test_expressions_write_them():
    a, b = verify.symbols("a b")
    assert str(a.isqrt() + pow(a, -1, b) + a**2) == "isqrt(a) + pow(a, -1, b) + a ** 2"
