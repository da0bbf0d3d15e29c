"""Proving an inequality by expanding it, until it is a sum of products whose bounds show it.

That is how the middle term of Karatsuba's step is seen to be positive, and a product to fit.
"""

import math
from contextlib import suppress

from circuits.errors import UnsupportedError
from encoders.algebra.ledger import Contradiction, Expansion, Ledger, Proof
from encoders.algebra.polynomials import Poly, linear, substitute


def by_expansion(ledger: Ledger, expansion: Expansion) -> Proof | None:
    """At each step, scale · goal = what is being expanded + aside."""
    scale, aside = 1, linear()
    with suppress(UnsupportedError):
        while True:
            turn = expansion.turn
            is_factor = any(len(monomial) > 1 for monomial in expansion.waiting[turn])
            if not turn or (is_factor and not _has_sums(ledger, expansion)):
                rest = Expansion(ledger, linear(*((1, p) for p in expansion.waiting.values())))
                rest.limit = expansion.limit
                low = ledger.bounds(rest.finish(turn + 1))[0] + ledger.bounds(aside)[0]
                expansion.limit = rest.limit
                if low + scale > 0:
                    return [Contradiction(scale, bounded=aside, depth=turn + 1)]
                if not turn:
                    break
            if not is_factor and ledger.words[turn].definition is not None:
                factor, low_bits = _round_to_word(ledger, expansion)
                if factor > 1 or low_bits:
                    scale, aside = factor * scale, linear((factor, aside), (1, low_bits))
            expansion.step(True)
    return None


def _has_sums(ledger: Ledger, expansion: Expansion) -> bool:
    """Whether some word that is no factor is yet to be unfolded."""
    factors = {a[0] for part in expansion.waiting.values() for m in part if len(m) > 1 for a in m}
    return any(
        part and ledger.words[number].definition is not None and number not in factors
        for number, part in expansion.waiting.items()
    )


def _round_to_word(ledger: Ledger, expansion: Expansion) -> tuple[int, Poly]:
    """Make the next word's slices a multiple of the whole word, as its highest slice has it.

    Returns the factor that all terms were multiplied by for that, and what was taken out of them.
    """
    number = expansion.turn
    terms, whole = expansion.waiting[number], (number, 0, ledger.words[number].width)
    images = ledger.images(number, [whole, *(monomial[0] for monomial in terms)], {}, False)
    cut = substitute(terms, images)
    if not (top := max(cut, default=())):
        return 1, {}
    factor = (1 << top[0][1]) // math.gcd(cut[top], 1 << top[0][1])
    if factor > 1:
        for part in expansion.waiting.values():
            part.update({monomial: factor * c for monomial, c in part.items()})
            expansion.limit -= len(part)
    multiple = factor * cut[top] >> top[0][1]
    expansion.waiting[number] = {(whole,): multiple}
    return factor, linear((factor, cut), (-multiple, images[whole]))
