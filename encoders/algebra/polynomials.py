"""Polynomials with whole coefficients, whose unknowns are slices of numbered words.

A slice stays one unknown until something reads part of it, so a product of two registers is one
term however wide they are. The only law beyond those of a ring is that a bit is its own square.
"""

from collections.abc import Mapping

from circuits.errors import UnsupportedError

Atom = tuple[int, int, int]
"""A word, and the bits from `start` up to but not including `stop`, as an unsigned number."""
Monomial = tuple[Atom, ...]
"""A product, with the latest word first."""
Poly = Mapping[Monomial, int]
"""No coefficient is 0."""

ONE: Poly = {(): 1}
MAX_TERMS = 1 << 21


def linear(*parts: tuple[int, Poly]) -> Poly:
    """A sum of multiples."""
    total: dict[Monomial, int] = {}
    for factor, poly in parts:
        for monomial, coefficient in poly.items():
            total[monomial] = total.get(monomial, 0) + factor * coefficient
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}


def times(first: Monomial, second: Monomial) -> Monomial:
    if not first or not second:
        return first or second
    new = [atom for atom in second if atom[2] - atom[1] > 1 or atom not in first]
    return tuple(sorted((*first, *new), reverse=True))


def product(first: Poly, second: Poly, limit: int = MAX_TERMS) -> Poly:
    if len(first) * len(second) > limit:
        raise UnsupportedError("a polynomial has too many terms")
    total: dict[Monomial, int] = {}
    for left, a in first.items():
        for right, b in second.items():
            monomial = times(left, right)
            total[monomial] = total.get(monomial, 0) + a * b
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}


def substitute(poly: Poly, images: Mapping[Atom, Poly], limit: int = MAX_TERMS) -> Poly:
    """Put each image in the place of its atom."""
    parts, size = [], 0
    for monomial, coefficient in poly.items():
        part: Poly = {tuple(atom for atom in monomial if atom not in images): 1}
        for atom in monomial:
            if atom in images:
                part = product(part, images[atom], limit - size)
        parts.append((coefficient, part))
        size += len(part)
    return linear(*parts)


def joined(poly: Poly) -> Poly:
    """The same value, with each run c·x[i] + 2c·x[i + 1] + … written as one slice of x."""
    rest, runs = dict(poly), []
    for monomial in poly:
        if (coefficient := rest.pop(monomial, 0)) == 0:
            continue
        for place, (word, start, stop) in enumerate(monomial):
            others, end = monomial[:place] + monomial[place + 1 :], stop
            while rest.get(bit := times(others, ((word, end, end + 1),))) == (
                coefficient << end - start
            ):
                del rest[bit]
                end += 1
            if end > stop:
                runs.append((coefficient, {times(others, ((word, start, end),)): 1}))
                break
        else:
            runs.append((coefficient, {monomial: 1}))
    return linear(*runs)
