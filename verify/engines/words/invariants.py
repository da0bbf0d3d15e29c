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
    for operand in _operands(ledger, whole):
        if max(samples.of(operand)) <= 0:
            operand = linear((-1, operand))
        limit = bounded(operand, *ledger.bounds(operand))
        for sign in (-1, 1) if min(samples.of(rest)) < 0 else (-1,):
            room = total((1, limit), (sign, rest))
            if (least := min(samples.of(room))) > _SLACK:  # -limit ≤ rest < limit is the usual one
                least = int(sign < 0)
            if least >= -_SLACK:
                yield total((1, room), (-least, 1))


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
        if any(poly) or poly[()].bit_count() > 1:
            if not any(c & 1 for c in poly.values()):
                yield {monomial: c >> 1 for monomial, c in poly.items()}
            yield poly
