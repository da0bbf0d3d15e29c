"""The carry chain of a constant, in logarithmic depth, joined as the lean V₂ joins its own.

A constant has no wires to hold a G. So a few neighbouring links share one zero wire for that, and
the stretches are joined from there. The dirty qubit takes the carry into the top three links.
"""

from functools import cache

from circuits.constructions.builder import Builder
from circuits.constructions.comparator_const import (
    chain_spec,
    constant_comparator,
    control_register,
)
from circuits.constructions.mcx import flip, mcx
from circuits.constructions.registry import construction
from circuits.constructions.v_gate_lean import join, power_of_two, recycle
from circuits.contract import Role
from circuits.model import Block

SEEDS = 3
LINKS = 4
"""The least that share a G. Longer stretches need fewer zeros, but each is a ripple."""


@construction("cmp-const", "lean", summary="z ^= c < a", source="after Vandaele 2026, Theorem 3")
def lean_constant_comparator(
    n: int, controls: int = 0, const: int | None = None, relation: str = "<"
) -> Block:
    return constant_comparator(n, controls, const, relation, chain=lean_chain)


@cache
def lean_chain(n: int, controls: int = 0) -> Block:
    """The top links lend their `p` as zeros. Where they are not, the carry does not get past."""
    b = Builder(f"constant V({n}, controls={controls}, lean)")
    ctrl = control_register(b, controls)
    p, (z,), g = b.register("p", n), b.register("z"), b.register("g", 1, Role.DIRTY)
    c = b.register("c", n, Role.CLASSICAL)
    low = max(n - SEEDS, 0)
    for i in range(low + bool(low), n):
        b.call_if(f"c[{i}]", mcx(controls + n - i), c=ctrl + p[i:], t=z, g=g)
    if not low:
        return b.build(chain_spec(n))
    top = p[low:]
    flip(b, ctrl + top + g, z, p)
    with b.record() as carry:
        b.cx(c[low], g[0])
        with b.flipped(top):
            b.call(_promised_chain(low), p=p[:low], z=g, w=top, c="c")
    flip(b, ctrl + top + g, z, p)
    b.undo(carry)
    return b.build(chain_spec(n), splits=[f"p[{low}:] == 2**{SEEDS} - 1"])


@cache
def _promised_chain(n: int) -> Block:
    b = Builder(f"promised constant V({n})")
    p, (z,) = b.register("p", n), b.register("z")
    w = b.register("w", SEEDS, Role.STRONG_PROMISE)
    b.register("c", n, Role.CLASSICAL)
    with b.record() as carry:
        b.call(_fold(n, SEEDS), p=p, w=w, c="c")
    b.cx(w[0], z)
    b.undo(carry)
    return b.build(chain_spec(n))


def _carry_spec(n: int) -> str:
    return f"h = 0\nfor i in range({n}): h = (h ^ c[i]) & p[i]\nw[0] = h"


@cache
def _fold(n: int, zeros: int) -> Block:
    """Leave the end of the chain in `w[0]`, and garbage in all other wires."""
    b = Builder(f"constant fold({n}, zeros={zeros})")
    p = b.register("p", n, Role.GARBAGE)
    w = b.view("scratch", b.register("w", zeros, Role.ZERO), Role.GARBAGE)
    b.register("c", n, Role.CLASSICAL)
    # Each stretch takes a zero for each link, and joining takes one for each but the first.
    count = power_of_two(max(min((zeros + 1) // (LINKS + 1), n // LINKS), 1))
    links = min((zeros + 1) // count - 1, n // count)
    rest, used = n - count * links, count * (links + 1) - 1
    b.call(_stretches(count, links), p=p[rest:], w=w[:used], c=f"c[{rest}:]")
    if rest:
        *freed, passes = p[rest:] + w[count:used]
        room = recycle(b, w[used:], freed, rest + rest // LINKS)
        b.call(_fold(rest, len(room)), p=p[:rest], w=room, c="c")
        b.ccx(passes, room[0], w[0])
    return b.build(_carry_spec(n), splits=[f"p[{rest}:] == 2**{n - rest} - 1"] if rest else [])


@cache
def _stretches(count: int, links: int) -> Block:
    """Join a power of two of stretches. `w` gets their G, from the top down, and then every P."""
    n = count * links
    b = Builder(f"constant stretches({count} of {links})")
    p, w = b.register("p", n), b.register("w", n + count - 1, Role.ZERO)
    starts = b.view("starts", w[:count], Role.GARBAGE)[::-1]
    c = b.register("c", n, Role.CLASSICAL)
    zeros, reaches = iter(w[count:]), list(p)  # reaches[i]: link i and those above it all pass
    for bottom, start in zip(range(0, n, links), starts, strict=True):
        stretch = range(bottom, bottom + links)[::-1]
        for i in stretch[1:]:
            reaches[i] = next(zeros)
            b.ccx(reaches[i + 1], p[i], reaches[i])
        for i in stretch:
            b.ccx(c[i], reaches[i], start)
    b.view("reaches", reaches)
    b.view("q", join(b, starts, reaches[::links], list(zeros)))
    return b.build(
        f"{_carry_spec(n)}\n"
        f"for j in range(0, {n}, {links}):\n"
        f"    for i in range(j + {links - 2}, j - 1, -1): reaches[i] = reaches[i + 1] & p[i]\n"
        f"for i in range({count - 1}): q[{count} + i] = q[2 * i] & q[2 * i + 1]"
    )
