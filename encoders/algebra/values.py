"""What a register and a wire hold, and the way from the one to the other.

A wire holds a bit of some word, or a small polynomial in such bits. Reading wires only adds them
up. Writing a value that is not known as bits yet makes a new word of it.
"""

from collections.abc import Sequence
from functools import cached_property

from attrs import frozen

from circuits.spec.concrete import to_bits
from circuits.spec.numbers import check_width
from encoders.algebra.ledger import Ledger
from encoders.algebra.polynomials import Atom, Monomial, Poly, joined, linear, product

Frozen = frozenset[tuple[Monomial, int]]
Bit = int | Frozen
"""0, 1, a bit of a word as `word · STRIDE + place`, or a polynomial that is always 0 or 1."""

STRIDE = 1 << 21  # more than any word's width, so that a run of bits never leaves its word
_SHORT = 4
_MAX_BIT_TERMS = 1 << 12


@frozen(eq=False)
class Term:
    poly: Poly
    low: int
    high: int
    gated: "tuple[Value, Value] | None" = None
    """If given, a bit and a value of which this is the product."""

    @cached_property
    def key(self) -> Frozen:
        return frozenset(self.poly.items())


Value = Term | int


def term(value: Value) -> Term:
    return Term({(): value} if value else {}, value, value) if isinstance(value, int) else value


def bounded(poly: Poly, low: int, high: int, gated: tuple[Value, Value] | None = None) -> Value:
    """A number if there is only one that it can be."""
    check_width(max(-low, high).bit_length())
    if not any(poly):
        return poly.get((), 0)
    return low if low == high else Term(poly, low, high, gated)


def total(*parts: tuple[int, Value]) -> Value:
    """A sum of multiples."""
    terms = [(factor, term(value)) for factor, value in parts]
    low = sum(factor * (part.low if factor > 0 else part.high) for factor, part in terms)
    high = sum(factor * (part.high if factor > 0 else part.low) for factor, part in terms)
    return bounded(linear(*((factor, part.poly) for factor, part in terms)), low, high)


def is_bit(value: Value) -> bool:
    return term(value).low >= 0 and term(value).high <= 1


def multiply(a: Value, b: Value) -> Value:
    x, y = term(a), term(b)
    corners = [p * q for p in (x.low, x.high) for q in (y.low, y.high)]
    gated = (a, b) if is_bit(a) else (b, a) if is_bit(b) else None
    return bounded(product(x.poly, y.poly), min(corners), max(corners), gated)


def bit_poly(bit: Bit) -> Poly:
    if not isinstance(bit, int):
        return dict(bit)
    word, place = divmod(bit, STRIDE)
    return {((word, place, place + 1),): 1} if word else term(bit).poly


def as_bit(poly: Poly) -> Bit:
    """For a polynomial in single bits that is always 0 or 1."""
    match list(poly.items()):
        case []:
            return 0
        case [((), 1)]:
            return 1
        case [(((word, place, _),), 1)]:
            return word * STRIDE + place
    return frozenset(poly.items())


def and_(x: Bit, y: Bit) -> Bit:
    if x in (0, 1) or y in (0, 1):
        return y if x == 1 else x if y == 1 else 0
    return as_bit(product(bit_poly(x), bit_poly(y), _MAX_BIT_TERMS))


def xor(x: Bit, y: Bit) -> Bit:
    if x == y or not x or not y:
        return 0 if x == y else x or y
    return as_bit(linear((1, bit_poly(x)), (1, bit_poly(y)), (-2, bit_poly(and_(x, y)))))


def or_(x: Bit, y: Bit) -> Bit:
    return xor(and_(xor(x, 1), xor(y, 1)), 1)


def bits_of(atom: Atom) -> range:
    return range(atom[0] * STRIDE + atom[1], atom[0] * STRIDE + atom[2])


def _side_by_side(poly: Poly) -> list[Bit] | None:
    """The bits of a sum of slices that are shifted clear of each other."""
    bits: list[Bit] = []
    for monomial, factor in sorted(poly.items(), key=lambda item: item[1]):
        if len(monomial) != 1 or factor.bit_count() != 1 or factor < 1 << len(bits):
            return None
        bits += [0] * (factor.bit_length() - 1 - len(bits)) + [*bits_of(monomial[0])]
    return bits


class Digits:
    """Equal polynomials get the same bits, so what is computed twice is recognised."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self.known: dict[Frozen, tuple[Sequence[Bit], Bit]] = {}
        self._names: dict[Frozen, Bit] = {}

    def number(self, bits: Sequence[Bit]) -> Value:
        """The unsigned number with these bits, lowest first."""
        first = bits[0] if bits else 0
        if (
            isinstance(first, int)
            and first > 1
            and list(bits) == [*range(first, first + len(bits))]
        ):
            word, start = divmod(first, STRIDE)
            poly: Poly = {((word, start, start + len(bits)),): 1}
            bits = range(first, first + len(bits))
        elif {0, 1}.issuperset(bits):
            return int("".join(map(str, reversed(bits))) or "0", 2)
        else:
            poly = joined(linear(*((1 << k, bit_poly(bit)) for k, bit in enumerate(bits) if bit)))
        low, high = self.ledger.bounds(poly)
        value = bounded(poly, max(low, 0), min(high, (1 << len(bits)) - 1))
        if isinstance(value, Term):
            self.known[value.key] = bits, 0
        return value

    def binary(self, value: Value) -> tuple[Sequence[Bit], Bit]:
        """In two's complement: the low bits, and the one that stands for all higher ones."""
        if isinstance(value, int):
            return to_bits(value, value.bit_length()), int(value < 0)
        if is_bit(value) and all(b - a == 1 for atoms in value.poly for _, a, b in atoms):
            return [as_bit(value.poly)], 0
        if bits := _side_by_side(value.poly):
            return bits, 0
        if value.gated and value.key not in self.known:
            (whole, sign), [test] = self.binary(value.gated[1]), self.lowest(value.gated[0], 1)
            return [and_(test, bit) for bit in whole], and_(test, sign)
        if value.key not in self.known:
            self.known[value.key] = self._new_word(value)
        return self.known[value.key]

    def lowest(self, value: Value, width: int) -> list[Bit]:
        bits, sign = self.binary(value)
        return [*bits[:width], *[sign] * (width - len(bits))]

    def shifted(self, value: Value, places: int) -> Value:
        """`value >> places`."""
        bits, sign = self.binary(value)
        rest = bits[places:]
        poly = term(total((1, self.number(rest)), (-1 << len(rest), self.number([sign])))).poly
        return bounded(poly, term(value).low >> places, term(value).high >> places)

    def short(self, bit: Bit) -> Bit:
        """A long polynomial as a word of one bit, so that what it controls stays short."""
        if isinstance(bit, int) or max(len(bit), *(len(atoms) for atoms, _ in bit)) <= _SHORT:
            return bit
        if bit not in self._names:
            [self._names[bit]] = bits_of(atom := self.ledger.new(0, 1, dict(bit)))
            difference = linear((1, {(atom,): 1}), (-1, dict(bit)))
            self.ledger.facts += [difference, linear((-1, difference))]
        return self._names[bit]

    def _new_word(self, value: Term) -> tuple[Sequence[Bit], Bit]:
        if zeros := min((factor & -factor).bit_length() - 1 for factor in value.poly.values()):
            poly = {monomial: factor >> zeros for monomial, factor in value.poly.items()}
            upper, sign = self.binary(bounded(poly, value.low >> zeros, value.high >> zeros))
            return [*[0] * zeros, *upper], sign
        if value.low >= 0:
            return bits_of(self.ledger.new(value.low, value.high, value.poly)), 0
        # With -2^k ≤ value < 2^k, bit k of value + 2^k says that the value is not negative.
        k = max(~value.low, value.high).bit_length()
        *bits, top = self.lowest(total((1, value), (1 << k, 1)), k + 1)
        return bits, xor(top, 1)
