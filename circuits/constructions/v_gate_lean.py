"""V₂ in logarithmic depth, by the method of Lemma 1 instead of Lemma 6.

A stretch of a carry chain acts as `carry -> G ^ P & carry`, and two stretches join into one with
two Toffolis and a zero wire for the new P. All that lies below a stretch matters only where its P
is 1, and there every wire that went into that P is 1 too. So the top stretch, once joined, is the
room in which a longer one below it is joined, and three zeros start a chain of any length.
"""

from collections.abc import Sequence
from functools import cache

from circuits.constructions.builder import Builder
from circuits.constructions.comparator import comparator
from circuits.constructions.registry import construction
from circuits.constructions.v_gate import ripple_v, v_spec
from circuits.contract import Role
from circuits.model import Block

RIPPLE = 32
"""Up to this many pairs, a ripple is about as shallow and has a third of the gates."""
SEEDS = 15
"""The top pairs that start the chain. More would make their own ripple the deeper part."""


@construction("cmp", "lean", summary="z ^= a < b", source="after Vandaele 2026, Theorem 2")
def lean_comparator(n: int, controls: int = 0, relation: str = "<") -> Block:
    return comparator(n, controls, relation, v=lean_v)


@cache
def lean_v(n: int, controls: int = 0) -> Block:
    """The top pairs lend their `p` as zeros. Where they are not, the carry does not get past."""
    if n <= RIPPLE:
        return ripple_v(n, controls)
    b = Builder(f"V({n}, controls={controls}, lean)")
    c = {"c": b.register("c", controls, Role.CONTROL)} if controls else {}
    g, p, z = b.register("g", n), b.register("p", n), b.register("z")
    low = n - SEEDS
    with b.record() as carry, b.flipped(p[low:]):
        b.call(_promised_v(low, SEEDS), g=g[:low], p=p[:low], z=g[low], w=p[low:])
    b.call(ripple_v(SEEDS, controls), **c, g=g[low:], p=p[low:], z=z)
    b.undo(carry)
    return b.build(v_spec(n), splits=[f"p[{low}:] == 2**{SEEDS} - 1"])


@cache
def _promised_v(n: int, seeds: int) -> Block:
    b = Builder(f"promised V({n})")
    g, p, (z,) = b.register("g", n), b.register("p", n), b.register("z")
    w = b.register("w", seeds, Role.STRONG_PROMISE)
    with b.record() as carry:
        b.call(_fold(n - 1, seeds), g=g, p=p[:-1], w=w)
    b.ccx(g[-1], p[-1], z)
    b.undo(carry)
    return b.build(v_spec(n))


@cache
def _fold(n: int, zeros: int) -> Block:
    """Leave the end of a chain of n links in `g[n]`, and garbage in all other wires."""
    b = Builder(f"fold({n}, zeros={zeros})")
    g, p = b.register("g", n + 1, Role.GARBAGE), b.register("p", n, Role.GARBAGE)
    w = b.view("scratch", b.register("w", zeros, Role.ZERO), Role.GARBAGE)
    size = power_of_two(min(zeros + 1, n))
    rest = n - size
    *freed, passes = join(b, g[rest + 1 :], p[rest:], w)
    if rest:
        room = recycle(b, w[size - 1 :], freed, rest - 1)
        b.call(_fold(rest, len(room)), g=g[: rest + 1], p=p[:rest], w=room)
    b.ccx(passes, g[rest], g[n])
    spec = f"h = g[0]\nfor i in range({n}): h = g[i + 1] ^ h & p[i]\ng[{n}] = h"
    return b.build(spec, splits=[f"p[{rest}:] == 2**{size} - 1"])


def power_of_two(limit: int) -> int:
    """The largest that is not above the limit."""
    return 1 << limit.bit_length() - 1


def recycle(b: Builder, zeros: Sequence[int], ones: Sequence[int], most: int) -> list[int]:
    """Up to `most` zeros: first those that there are, then ones that are flipped here."""
    flipped = ones[: max(most - len(zeros), 0)]
    b.x(*flipped)
    return [*zeros[:most], *flipped]


def join(b: Builder, g: Sequence[int], p: Sequence[int], zeros: Sequence[int]) -> list[int]:
    """Join a power of two of stretches into one, whose G is left in `g[-1]`.

    Returns the wires of every P on the way. The last is that of the whole.
    """
    if len(p) > 1:
        b.call(_tree(len(p)), g=g, p=p, w=zeros[: len(p) - 1])
    return [*p, *zeros[: len(p) - 1]]


@cache
def _tree(n: int) -> Block:
    b = Builder(f"carry tree({n})")
    g, p = b.register("g", n, Role.GARBAGE), b.register("p", n)
    w = b.register("w", n - 1, Role.ZERO)
    b.view("q", p + w)
    half = n // 2
    for i in range(half):
        b.ccx(p[2 * i], p[2 * i + 1], w[i])
        b.ccx(g[2 * i], p[2 * i + 1], g[2 * i + 1])
    join(b, g[1::2], w[:half], w[half:])
    return b.build(
        f"h = g[0]\nfor i in range(1, {n}): h = g[i] ^ h & p[i]\ng[{n - 1}] = h\n"
        f"for i in range({n - 1}): w[i] = q[2 * i] & q[2 * i + 1]"
    )
