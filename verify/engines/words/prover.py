"""Deciding identities and inequalities within a budget. Each answer is kept, to be asked again."""

from collections.abc import Callable
from contextlib import suppress

from circuits.errors import UnsupportedError
from encoders.algebra.ledger import Expansion, Ledger, Proof
from encoders.algebra.polynomials import MAX_TERMS, Poly
from encoders.algebra.values import Frozen, Value, term, total
from verify.engines.words.bounding import by_expansion
from verify.engines.words.inequalities import Elimination

QUICK = 4_000
"""Budgets count terms. This one is enough for what follows from the last few words."""
THOROUGH = 400_000


class Prover(Ledger):
    def __init__(self, is_false: Callable[[Poly], bool]) -> None:
        """`is_false` looks for an input on which a goal is negative, before any long search."""
        super().__init__()
        self.is_false = is_false
        self.moduli: dict[int, None] = {}
        """The numbers that remainders were taken by, other than powers of 2."""
        self.wasted = 0
        """The terms that went into attempts that failed."""
        self._multiples: dict[tuple[Frozen, int], bool] = {}
        self._tried: dict[tuple[Frozen, int], int] = {}
        self._proofs: dict[Frozen, Proof] = {}
        self._zeros: dict[Frozen, int] = {}
        self._ways = [self._eliminate, self._expand]
        """The one that last found a proof comes first."""

    def is_multiple(self, poly: Poly, modulus: int, limit: int = MAX_TERMS) -> bool:
        key = frozenset(poly.items()), modulus
        if key not in self._multiples and self._tried.get(key, 0) < limit:
            self._tried[key] = limit
            expansion = Expansion(self, poly, modulus, limit=limit)
            with suppress(UnsupportedError):
                self._multiples[key] = not expansion.finish(0)
            if not self._multiples.get(key):
                self.wasted += limit - expansion.limit
        return self._multiples.get(key, False)

    def proof(self, goal: Poly, limit: int) -> Proof | None:
        if (key := frozenset(goal.items())) not in self._proofs:
            for budget in sorted({QUICK, min(limit, 16 * QUICK), limit}):
                for way in list(self._ways):
                    if proof := way(goal, budget):
                        self._ways.sort(key=way.__ne__)
                        return self._proofs.setdefault(key, proof)
                if budget < limit and self.is_false(goal):
                    break
        return self._proofs.get(key)

    def holds(self, value: Value, limit: int) -> bool:
        """Whether it is never negative."""
        goal = term(value)
        return goal.low >= 0 or self.proof(goal.poly, limit) is not None

    def zero(self, value: Value, limit: int, by_cases: bool = True) -> int | None:
        """A modulus by which the value is shown to be 0. Modulo 1, inequalities do all the work."""
        if (key := term(value).key) in self._zeros:
            return self._zeros[key]
        power = 1 << max(-term(value).low, term(value).high).bit_length()
        moduli = [*list(self.moduli)[:-4:-1], power, *([1] if by_cases else [])]
        for budget in sorted({min(limit, most) for most in (QUICK, 16 * QUICK, MAX_TERMS)}):
            for modulus in moduli:
                if self.is_multiple(term(value).poly, modulus, budget) and all(
                    self.holds(total((modulus - 1, 1), (sign, value)), min(budget, THOROUGH))
                    for sign in (1, -1)
                ):
                    self._zeros[key] = modulus
                    return modulus
        return None

    def _expand(self, goal: Poly, limit: int) -> Proof | None:
        expansion = Expansion(self, goal, limit=(limit := limit // 4))
        if (proof := by_expansion(self, expansion)) is None:
            self.wasted += limit - expansion.limit
        return proof

    def _eliminate(self, goal: Poly, limit: int) -> Proof | None:
        elimination = Elimination(self, limit)
        if (proof := elimination.prove(goal)) is None:
            self.wasted += limit - elimination.limit
        return proof
