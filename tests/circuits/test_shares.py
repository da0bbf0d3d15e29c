"""A bound means exactly what was written."""

from fractions import Fraction

import pytest

from circuits.errors import InputError
from circuits.shares import read_bound


@pytest.mark.parametrize(
    ("given", "text", "share"),
    [
        ("2**-20", "2**-20", Fraction(1, 2**20)),
        (" 2 ^ -300", "2^-300", Fraction(1, 2**300)),
        ("1E-6", "1e-6", Fraction(1, 10**6)),
        ("10**-3", "10**-3", Fraction(1, 1000)),
        (".25", ".25", Fraction(1, 4)),
        ("3 / 7", "3/7", Fraction(3, 7)),
        (0, "0", 0),
        (1e-6, "1e-06", Fraction(1, 10**6)),
        (2**-40, "2**-40", Fraction(1, 2**40)),
        (3 * 2**-40, f"3/{2**40}", Fraction(3, 2**40)),
        (Fraction(1, 3), "1/3", Fraction(1, 3)),
    ],
)
def test_a_bound_admits_its_own_share_and_no_more(given, text, share):
    bound, valid = read_bound(given), share.denominator << 400
    assert bound.text == text
    assert read_bound(text) == bound
    assert bound.admits(int(share * valid), valid)
    assert not bound.admits(int(share * valid) + 1, valid)


def test_a_fractional_exponent_is_not_rounded():
    bound, root = read_bound("2**-0.5"), 70710678118654752440084436210484903928
    assert bound.admits(root, 10**38)
    assert not bound.admits(root + 1, 10**38)


@pytest.mark.parametrize(
    "given",
    [
        "",
        ".",
        "1",
        "2**20",
        "2**-0",
        "-1e-6",
        "1/0",
        "5%",
        "1e-99999",
        "nan",
        float("inf"),
        True,
        [],
    ],
)
def test_what_is_no_share_is_refused(given):
    with pytest.raises(InputError, match="at least 0 and below 1"):
        read_bound(given)
