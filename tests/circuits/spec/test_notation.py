import random

import pytest

from circuits.errors import InputError
from circuits.spec.notation import plain_expression, plain_spec
from circuits.spec.syntax import parse_statements

READINGS = {
    "b := a+b": "b = a+b",
    "b = a+b mod 16": "b = (a+b) % 16",
    "b = a+b (mod 2⁴ − 1)": "b = (a+b) % (2**4 - 1)",
    "b += a mod 13": "b = (b + a) % 13",
    "y -= a+x mod 13": "y = (y - (a+x)) % 13",
    "y += a<<1 mod 13": "y = (y + (a<<1)) % 13",
    "y += a mod 13 if c else 0": "y += a % 13 if c else 0",
    "y = y ⊕ a·x mod 15": "y = y ^ (a*x) % 15",
    "y = a·b": "y = a*b",
    "y = a | b ⊕ c": "y = (a | b) ^ c",
    "y ⊕= a⁻¹ mod 13": "y ^= (pow(a, -1, 13)) % 13",
    "z ⊕= a ≤ b": "z ^= a <= b",
    "z := z ⊕ [a = b]": "z = z ^ (a == b)",
    "z := [3, 5][a] ⊕ t[a]": "z = [3, 5][a] ^ t[a]",
    "z ^= a mod 3 ≠ 0": "z ^= a % 3 != 0",
    "z ^= a≥b && c[0] || d": "z ^= a>=b and c[0] or d != 0",
    "z ^= (a<b) + 2 && (a+b)": "z ^= ((a<b) + 2) != 0 and (a+b) != 0",
    "c = c ⊕ a∧b": "c = c ^ a & b",
    "c = c ⊕ a ∨ b ∧ d mod 3": "c = c ^ (a | (b & (d % 3)))",
    "z ^= a < b ∧ c ∨ d[0]": "z ^= a < b and c != 0 or d[0]",
    "z ⊕= [a = 1 mod 4]": "z ^= (a % 4 == 1 % 4)",
    "z ⊕= a + 1 ≠ b (mod 4) ∧ c[0]": "z ^= (a + 1) % 4 != b % 4 and c[0]",
    "z ⊕= r = a mod 4": "z ^= r == a % 4",
    "q = ⌊−a·b[0..1]/2³⌋": "q = (-a*b[0:2]//2**3)",
    "b[0..3] += a[i..j]": "b[0:4] += a[i:j + 1]",
    "q ← ⌊a/b⌋; r ← a mod b": "q = (a//b); r = a % b",
    "for i in range(3):\n  x[i+1] ⊕= x[i]": "for i in range(3):\n  x[i+1] ^= x[i]",
}


@pytest.mark.parametrize(("written", "meant"), READINGS.items())
def test_notation_is_read_as_papers_mean_it(written, meant):
    assert plain_spec(written) == meant
    assert parse_statements(meant)


@pytest.mark.parametrize("text", ["b = (a+b) % 2^4", "mod += a  # ⊕ mod", "z ^= a and b", ""])
def test_plain_text_is_left_alone(text):
    assert plain_spec(text) == text


def test_an_assumption_takes_the_notation():
    assert plain_expression("a ≠ 0 && b = 3") == "a != 0 and b == 3"


@pytest.mark.parametrize(
    ("text", "place", "form"),
    [
        ("b = a + * 2", "column 9: invalid syntax at '* 2', after 'b = a +'", "'b += a'"),
        ("b = a +", "at the end of 'b = a +'", "'b += a'"),
        ("x++", "line 1", "'x += 1'"),
        ("b += 2a", "at '2a'", "'2*a'"),
        ("b = c ? a : b", "at '? a : b'", "'a if c else b'"),
        ("z ^= !a", "at '!a'", "'not a'"),
        ("b = a mod", "at 'mod'", "'a + b mod 13'"),
        ("q = ⌊a/2 + b/2⌋", "⌊a/2 + b/2⌋", "one quotient"),
        ("q = ⌊a/b·c⌋", "⌊a/b*c⌋", "one quotient"),
        ("q = ⌊c − a/b⌋", "⌊c - a/b⌋", "one quotient"),
        ("b[3..0] = 1", "[3..0]", "[0..3]"),
    ],
)
def test_a_slip_is_shown_with_its_place_and_a_right_form(text, place, form):
    with pytest.raises(InputError) as caught:
        parse_statements(plain_spec(text))
    assert place in str(caught.value)
    assert form in str(caught.value)


def test_any_text_is_read_or_refused():
    draw = random.Random(1)
    pieces = [
        *"ab019()[]⌊⌋⊕∧/·²⁻=<,;:\n #|",
        " mod ",
        "(mod 3)",
        "..",
        "&&",
        "||",
        ":=",
        "+=",
        " if ",
    ]
    read = 0
    for _ in range(3000):
        text = "b = " + "".join(draw.choices(pieces, k=draw.randint(1, 7)))
        try:
            read += bool(parse_statements(plain_spec(text)))
        except InputError as error:
            assert str(error).startswith("spec")
    assert read > 50
