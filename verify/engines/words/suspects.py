"""Inputs on which a difference that should be 0 may not be, however few of them there are.

A polynomial in bits is not 0 where the bits of one of its shortest terms are 1 and the rest 0.
That is tried on the definitions of rare bits, and on what is left of the difference's expansion.
"""

from contextlib import suppress

from circuits.errors import UnsupportedError
from encoders.algebra.ledger import Expansion
from encoders.algebra.values import Term
from verify.engines.words.prover import THOROUGH, Prover
from verify.engines.words.samples import Point, Samples

_TERMS = 4
_BACKGROUNDS = 3
_MOST_POINTS = 64


def rare_points(prover: Prover, samples: Samples) -> list[Point]:
    """For the bits that are 0 on every sample, as where a gate has many controls."""
    points: list[Point] = []
    passed: set[int] = set()
    for number, word in reversed(list(enumerate(prover.words))):
        is_bit = word.width == 1 and word.definition and number not in passed
        if not is_bit or len(points) > _MOST_POINTS or any(samples.of({((number, 0, 1),): 1})):
            continue
        aimed, pending = [dict(point) for point in _backgrounds(samples)], [number]
        while pending:
            passed.add(pending[-1])
            poly = prover.words[pending.pop()].definition or {}
            ones = min(poly, key=len, default=())
            for atom in sorted({atom for monomial in poly for atom in monomial}):
                for point in aimed if atom[0] in samples.free else ():
                    point[atom[0]] = point[atom[0]] & ~(1 << atom[1]) | (atom in ones) << atom[1]
                if atom in ones and prover.words[atom[0]].width == 1 and atom[0] not in passed:
                    pending.append(atom[0])
        points += aimed
    return points


def _backgrounds(samples: Samples) -> list[Point]:
    return [dict.fromkeys(samples.free, 0), *samples.points[:_BACKGROUNDS]]


def aimed_points(prover: Prover, samples: Samples, difference: Term) -> list[Point]:
    points: list[Point] = []
    power = 1 << max(-difference.low, difference.high).bit_length()
    for modulus in (*list(prover.moduli)[-1:], power):
        with suppress(UnsupportedError):
            left = Expansion(prover, difference.poly, modulus, limit=THOROUGH // 4).finish(0)
            terms = sorted(left, key=lambda monomial: (len(monomial), monomial))
            for monomial in (*terms[: _TERMS - 1], *terms[-1:]):
                for point in map(dict, _backgrounds(samples)):
                    for word, start, _ in (atom for atom in monomial if atom[0] in point):
                        point[word] |= 1 << start
                    points.append(point)
    return points
