"""Lemma 6 and Theorem 2: V₂, the heart of a comparator, in logarithmic depth.

V₂ flips `z` by the last carry of a chain: `g[i]` starts a carry, and `p[i]` lets it pass. So it
adds up, over all i, the AND of `g[i]` with every `p` from i up. A stretch of the chain therefore
matters only when every `p` above it is 1, and those wires can serve as its promise register.
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import count, pairwise

from circuits.constructions.builder import Builder
from circuits.constructions.increment_promise import ceil_sqrt
from circuits.constructions.ladder import ladder, weave
from circuits.constructions.mcx import flip
from circuits.constructions.registry import construction
from circuits.constructions.wrappers import restated
from circuits.contract import Role
from circuits.model import Block

VGate = Callable[[int], Block]
"""Builds V₂ for n pairs, on the registers `g`, `p` and `z`, with no ancilla."""

RIPPLE = 8
"""The base case that the paper leaves out: up to this many pairs, V₂ is its definition."""

RESTATED = 256
"""From this many pairs on, Lemma 6 is quicker to prove in two steps."""


def v_spec(n: int) -> str:
    """V₂ by its definition, as updates that the prover can also run backwards."""
    rung = "g[i + 1] ^= g[i] & p[i]"
    return (
        f"for i in range({n - 1}): {rung}\n"
        f"z ^= g[{n - 1}] & p[{n - 1}]\n"
        f"for i in range({n - 2}, -1, -1): {rung}"
    )


def ripple(b: Builder, g: Sequence[int], p: Sequence[int]) -> None:
    """Carry along the chain, one Toffoli after another."""
    for (low, high), side in zip(pairwise(g), p, strict=False):
        b.ccx(low, side, high)


@cache
def ripple_v(n: int, controls: int = 0) -> Block:
    """Figure 1c: linear depth. Controls go on its middle gate alone."""
    b = Builder(f"ripple V({n}, controls={controls})" if controls else f"ripple V({n})")
    c = b.register("c", controls, Role.CONTROL) if controls else ()
    g, p, (z,) = b.register("g", n), b.register("p", n), b.register("z")
    with b.record() as carry:
        ripple(b, g, p)
    flip(b, (*c, g[-1], p[-1]), z, g[:-1])
    b.undo(carry)
    return b.build(v_spec(n))


@cache
def v_gate(n: int, ripple_up_to: int = RIPPLE) -> Block:
    """Theorem 2: the top pairs are the promise of all others, and then their own smaller V₂."""
    if n <= ripple_up_to:
        return ripple_v(n)
    b = Builder(f"V({n})")
    g, p, z = b.register("g", n), b.register("p", n), b.register("z")
    low = n - next(top for top in count(1) if top >= 2 * ceil_sqrt(n - top))
    toggle, promise, lower = g[low], p[low:], promise_v(low)
    for run in (b.call, b.uncall):
        flip(b, promise, toggle, z)
        with b.flipped(promise):
            run(lower, c=toggle, g=g[:low], p=p[:low], z=z, w=promise)
    b.call(v_gate(n - low, ripple_up_to), g=g[low:], p=promise, z=z)
    return b.build(v_spec(n), splits=[f"p[{low}:] == 2**{n - low} - 1", f"g[{low}]"])


@cache
def controlled_v(n: int, controls: int, v: VGate = v_gate) -> Block:
    """Corollary 5, for n > 1. Its proof borrows a qubit that V₂ does not have to spare, so here
    the top pair is one wide gate, and its `g` is lent to the rest of the chain."""
    b = Builder(f"V({n}, controls={controls})")
    c = b.register("c", controls, Role.CONTROL)
    g, p, (z,) = b.register("g", n), b.register("p", n), b.register("z")
    flip(b, (*c, g[-1], p[-1]), z, g[:1])
    for _ in range(2):
        flip(b, (*c, *p[-2:]), g[-1], [z])
        b.call(v(n - 1), g=g[:-1], p=(*p[:-2], g[-1]), z=z)
    return b.build(v_spec(n))


@construction(
    "promise-v",
    "paper",
    summary="V₂ on g, p and z, as a controlled strong promise gate with 2⌈√n⌉ promise qubits",
    source="Vandaele 2026, Lemma 6",
)
@cache
def promise_v(n: int, controls: int = 1) -> Block:
    """Figure 6: √n groups of pairs, whose ladders run side by side in two rounds."""
    b = Builder(f"promise-v({n}, controls={controls})")
    size = ceil_sqrt(n)
    c = b.register("c", controls, Role.CONTROL)
    g, p, z = b.register("g", n), b.register("p", n), b.register("z")
    w = b.register("w", 2 * size, Role.STRONG_PROMISE)
    groups = [slice(max(top - size, 0), top) for top in range(n, 0, -size)]  # from the top down
    # Between the tops of two groups lie `size` wires of p. The carry of a group reaches z when
    # those, and all above them, are 1.
    between = [p[lower.stop - 1 : upper.stop - 1] for upper, lower in pairwise(groups)]
    work, reaches = w[:size], (p[-1], *w[size:][: len(between)])
    promises = [work, *between]
    with b.record() as compute:
        if between:
            paths = ladder(len(between), size + 1, Role.STRONG_PROMISE)
            b.uncall(paths, x=weave(reaches, between), p=work)
    for turn in (range(0, len(groups), 2), range(1, len(groups), 2)):
        with b.record() as carry:
            b.x(*(wire for j in turn if j for wire in promises[j]))
            for j in turn:
                _carry(b, g[groups[j]], p[groups[j]], promises[j])
        if turn:
            _flip_by_parity(b, c, [(g[groups[j]][-1], reaches[j]) for j in turn], z[0], work)
        b.undo(carry)
    b.undo(compute)
    if n < RESTATED:
        return b.build(v_spec(n))
    return restated(b.build(_spec_by_groups(groups)), b.name, v_spec(n))


def _spec_by_groups(groups: Sequence[slice]) -> str:
    """V₂ a group at a time. Half way between the gates and `v_spec`, it is close to both."""
    lines = []
    for group in reversed(groups):
        first, last = group.start, group.stop - 1
        passed = f"(v & (p[{first - 1}:{last}] == 2**{last - first + 1} - 1))" if first else "0"
        lines += [
            f"h = g[{first}]",
            f"for i in range({first}, {last}): h = g[i + 1] ^ (h & p[i])",
            f"v = h ^ {passed}",
        ]
    return "\n".join([*lines, "z ^= v & p[-1]"])


def _carry(b: Builder, g: Sequence[int], p: Sequence[int], promise: Sequence[int]) -> None:
    if len(g) > 1:
        wires = weave(g, [(side,) for side in p[:-1]])
        b.uncall(ladder(len(g) - 1, 2, Role.STRONG_PROMISE), x=wires, p=promise)


def _flip_by_parity(
    b: Builder,
    controls: Sequence[int],
    pairs: Sequence[tuple[int, int]],
    z: int,
    work: Sequence[int],
) -> None:
    """Toffolis that share the target `z`, in logarithmic depth, given a zero wire for each."""
    with b.record() as gather:
        terms = work[: len(pairs)]
        for pair, term in zip(pairs, terms, strict=True):
            b.ccx(*pair, term)
        while len(terms) > 1:
            for term, neighbour in zip(terms[::2], terms[1::2], strict=False):
                b.cx(neighbour, term)
            terms = terms[::2]
    flip(b, (*controls, work[0]), z, pairs[0])
    b.undo(gather)
