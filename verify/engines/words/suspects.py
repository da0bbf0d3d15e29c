"""Inputs on which a difference that should be 0 may not be, however few of them there are.

What is left of its expansion names the bits that the fault needs. A polynomial in bits is not 0
where the bits of one of its shortest terms are 1 and all others are 0.
"""

from contextlib import suppress

from circuits.errors import UnsupportedError
from encoders.algebra.ledger import Expansion
from encoders.algebra.values import Term
from verify.engines.words.prover import THOROUGH, Prover
from verify.engines.words.samples import Point, Samples

_TERMS = 4
_BACKGROUNDS = 3


def aimed_points(prover: Prover, samples: Samples, difference: Term) -> list[Point]:
    points: list[Point] = []
    power = 1 << max(-difference.low, difference.high).bit_length()
    backgrounds = [dict.fromkeys(samples.free, 0), *samples.points[:_BACKGROUNDS]]
    for modulus in (*list(prover.moduli)[-1:], power):
        with suppress(UnsupportedError):
            left = Expansion(prover, difference.poly, modulus, limit=THOROUGH // 4).finish(0)
            terms = sorted(left, key=lambda monomial: (len(monomial), monomial))
            for monomial in (*terms[: _TERMS - 1], *terms[-1:]):
                for point in map(dict, backgrounds):
                    for word, start, _ in (atom for atom in monomial if atom[0] in point):
                        point[word] |= 1 << start
                    points.append(point)
    return points
