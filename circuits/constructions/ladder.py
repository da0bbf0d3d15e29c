"""Lemmas 3 and 4, Corollaries 1 and 4: the ladder Lₖ in logarithmic depth.

Rung i flips `x[k*i]` by the AND of the k wires below it, as they were on input. Those targets and
`x[0]` are the *chain*; the other wires are the rungs' *sides*. Run backwards, the ladder carries
a value along the whole chain, as a Brent-Kung prefix circuit does: every second rung runs first,
then a ladder of half the length whose sides are products of neighbouring sides, then the rest.
"""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

from circuits.constructions.builder import Builder
from circuits.constructions.mcx import flip
from circuits.constructions.registry import construction
from circuits.contract import Role
from circuits.model import Block


def weave(chain: Sequence[int], sides: Sequence[Sequence[int]]) -> list[int]:
    """The wires of a ladder, from its n + 1 chain wires and the sides of its n rungs."""
    return [
        chain[0],
        *(w for side, top in zip(sides, chain[1:], strict=True) for w in (*side, top)),
    ]


def ladder_ancillae(n: int, order: int = 2) -> int:
    return 1 if n == 1 and order > 2 else len(_leaks(n, order))


@construction(
    "promise-ladder",
    "paper",
    summary="the ladder, as a strong promise gate with n promise qubits",
    source="Vandaele 2026, Corollary 4",
)
def promise_ladder(n: int, order: int = 2) -> Block:
    return ladder(n, order, Role.STRONG_PROMISE, ancillae=n)


@construction(
    "ladder",
    "paper",
    summary="x[k*i] ^= the AND of the k wires below it, for k = order",
    source="Vandaele 2026, Lemmas 3 and 4, Corollary 1",
)
@cache
def ladder(n: int, order: int = 2, role: Role = Role.CLEAN, ancillae: int = 0) -> Block:
    """The ladder of n rungs. `p` is clean or a promise, and has at least `ancillae` wires."""
    b = Builder(f"ladder({n}, order={order}, {role})")
    x = b.register("x", order * n + 1)
    p = b.register("p", max(ancillae, ladder_ancillae(n, order)), role)
    if role is Role.STRONG_PROMISE:
        b.call(exact_ladder(n, order), x=x, p=p[: ladder_ancillae(n, order)])
    else:
        _rungs(b, x, p, order, role)
    below = ("x[i - 1]", "x[i - 2] & x[i - 1]", f"x[i - {order}:i] == 2**{order} - 1")
    return b.build(f"for i in range({order * n}, 0, -{order}): x[i] ^= {below[min(order, 3) - 1]}")


@cache
def exact_ladder(n: int, order: int = 2) -> Block:
    """The same gates, with a contract that holds whatever the ancillae are.

    A promise contract is silent on the sides once the promise is broken, but the ancillae of
    one level are the sides of the next. So it takes this to see that they are always restored.
    """
    b = Builder(f"exact ladder({n}, order={order})")
    x = b.register("x", order * n + 1)
    p = b.register("p", ladder_ancillae(n, order))
    _rungs(b, x, p, order, None)
    terms = {
        top: f"(x[{top - order}:{top}] == 2**{order} - 1)"
        if order > 2
        else " & ".join(f"x[{i}]" for i in range(top - order, top))
        for top in range(order * n, 0, -order)
    }
    for ancilla, (low, high) in enumerate(_leaks(n, order)):
        terms[order * high] += f" ^ x[{order * low}] & p[{ancilla}]"
    spec = "\n".join(f"x[{top}] ^= {term}" for top, term in terms.items())
    return b.build(spec.replace(" ", ""))  # so that the longest ladder's spec is within the limit


def _is_serial(n: int, order: int) -> bool:
    """Whether one rung after the other is no deeper than the recursion."""
    return n <= (3 if order == 1 else 4)


def _stops(n: int) -> list[int]:
    """The places on the chain that the shorter ladder joins. The top is never among them."""
    return [*range(1, n - 1, 2), n - 1]


def _needs_product(low: int, high: int, order: int) -> bool:
    return (high - low) * (order - 1) > 1


def _leaks(n: int, order: int) -> list[tuple[int, int]]:
    """For each ancilla, the two places on the chain that it joins. If it starts at 1, the lower
    one is XORed into the higher."""
    if _is_serial(n, order) or order == 1:
        return []
    stops = _stops(n)
    own = [span for span in pairwise(stops) if _needs_product(*span, order)]
    return own + [(stops[low], stops[high]) for low, high in _leaks(len(stops) - 1, 2)]


def _rungs(b: Builder, x: Sequence[int], p: Sequence[int], order: int, role: Role | None) -> None:
    """One level of the recursion. Without a role for its ancillae, the next level is exact."""
    n, chain = (len(x) - 1) // order, x[::order]

    def side(i: int) -> Sequence[int]:
        return x[order * (i - 1) + 1 : order * i]

    def rung(i: int) -> None:
        spare = p if n == 1 else side(i - 1 if i > 1 else 2)
        # The first rung shares a layer with the third, so they borrow from opposite ends.
        flip(b, (chain[i - 1], *side(i)), chain[i], spare[::-1] if i == 1 else spare)

    if _is_serial(n, order):
        for i in range(n, 0, -1):
            rung(i)
        return
    stops, ancillae = _stops(n), iter(p)
    for i in sorted(set(range(2, n + 1)) - set(stops)):
        rung(i)
    sides: list[Sequence[int]] = []
    with b.record() as products:
        for low, high in pairwise(stops):
            factors = [wire for i in range(low + 1, high + 1) for wire in side(i)]
            if _needs_product(low, high, order):
                product = next(ancillae)
                flip(b, factors, product, [chain[high]])
                factors = [product]
            sides.append(factors)
    shape = len(sides), min(order, 2)
    shorter = ladder(*shape, role) if role else exact_ladder(*shape)
    b.call(shorter, x=weave([chain[i] for i in stops], sides), p=list(ancillae))
    b.undo(products)
    for i in range(1, n, 2):
        rung(i)
