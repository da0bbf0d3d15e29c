"""Guessing how far a running remainder can stray: about as far as what a sign bit adds to it.

A divider's step adds or takes off its operand according to a carry. Once that bound is proved for
one step, the proof for the next step stops there, and does not walk back to the first.
"""

from collections.abc import Iterator

from encoders.algebra.ledger import Ledger
from encoders.algebra.polynomials import Poly, linear
from encoders.algebra.values import Term, Value, bounded, total
from verify.engines.words.samples import Samples

_SLACK = 4


def invariants(ledger: Ledger, samples: Samples, whole: Term, rest: Term) -> Iterator[Value]:
    """Values that are negative on no sample. `rest` is `whole` unwrapped."""
    middle = 1 << rest.high.bit_length() >> 1  # where a sign bit is stored inverted
    for operand in _operands(ledger, whole):
        if max(samples.of(operand)) <= 0:
            operand = linear((-1, operand))
        limit = bounded(operand, *ledger.bounds(operand))
        for centred in (rest, total((1, rest), (-middle, 1))):
            signs = (-1, 1) if min(samples.of(centred)) < 0 else (-1,)
            rooms = {sign: total((1, limit), (sign, centred)) for sign in signs}
            leasts = {sign: min(samples.of(room)) for sign, room in rooms.items()}
            if min(leasts.values()) >= -_SLACK:
                for sign, least in leasts.items():  # -limit ≤ rest < limit is the usual one
                    yield total((1, rooms[sign]), (-least if least <= _SLACK else min(sign, 0), 1))
                break


def _operands(ledger: Ledger, whole: Term) -> Iterator[Poly]:
    """What the latest carry in a value is multiplied by, and half of that."""
    carries = (
        (number, start, stop)
        for monomial in whole.poly
        for number, start, stop in monomial
        if 0 < start == ledger.words[number].width - 1 and ledger.words[number].definition
    )
    if carry := max(carries, default=None):
        poly = {tuple(a for a in m if a != carry): c for m, c in whole.poly.items() if carry in m}
        if abs(poly.get((), 0)) >= 1 << carry[1] and poly[()].bit_count() == 1:
            del poly[()]  # the carry's own weight
        if poly:
            if not any(c & 1 for c in poly.values()):
                yield {monomial: c >> 1 for monomial, c in poly.items()}
            yield poly
