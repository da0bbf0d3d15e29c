"""Lemma 5 and Theorem 1 speak of any circuits. These are instances of the public functions."""

from itertools import cycle, islice

from circuits.constructions.builder import Builder
from circuits.constructions.ladder import ladder, weave
from circuits.constructions.mcx import mcx
from circuits.constructions.modular import swap
from circuits.constructions.v_gate import ripple_v, v_spec
from circuits.contract import Role
from circuits.model import Block
from verify.api.controlled import controlled_conjugate, controlled_layer
from verify.paper import plain


def lemma_5(n: int, k: int) -> Block:
    """A layer of Toffolis, swaps and V₂ gates."""
    return controlled_layer([*islice(cycle((mcx(2), swap(1, 0), ripple_v(2))), n)], k)


def theorem_1(n: int, k: int, dirty: bool) -> Block:
    """V is a ladder with n clean qubits and U a Toffoli, so that V†UV is V₂."""
    v, u = Builder("carries"), Builder("last carry")
    g, p, _ = plain.chain(v, n)
    wires = weave(g, [(side,) for side in p[:-1]])
    v.uncall(ladder(n - 1, 2, Role.STRONG_PROMISE), x=wires, p=v.register("w", n, Role.CLEAN))
    g, p, z = plain.chain(u, n)
    u.ccx(g[-1], p[-1], z)
    return controlled_conjugate(v.build(), u.build(), k, dirty=dirty, spec=v_spec(n))
