"""Theorem 3 and Corollary 6: comparing a register with a constant, with one dirty ancilla.

As for two registers, the answer is the end of a carry chain, but its `g` wires are classical.
V₂ is linear in them. So it runs twice on borrowed wires, with the constant XORed into those in
between, and each half of the register borrows the other.
"""

from collections.abc import Callable, Sequence
from functools import cache

from circuits.constructions.builder import Builder
from circuits.constructions.comparator import as_less
from circuits.constructions.mcx import flip, mcx
from circuits.constructions.registry import construction
from circuits.constructions.v_gate import v_gate
from circuits.constructions.wrappers import with_constants
from circuits.contract import Role
from circuits.model import Block

Chain = Callable[[int, int], Block]
"""Given a width and a number of controls, builds a block like `constant_v`."""

DIRECT = 3
"""Up to this width, Figure 7's wide gates are cheaper as they are drawn."""


def control_register(b: Builder, controls: int) -> tuple[int, ...]:
    """The controls of a block in which `c` is the constant."""
    return b.register("ctrl", controls, Role.CONTROL) if controls else ()


def control_argument(ctrl: Sequence[int]) -> dict[str, Sequence[int]]:
    """The argument for a callee's `control_register`."""
    return {"ctrl": ctrl} if ctrl else {}


def xor_constant(b: Builder, constant: Sequence[int], targets: Sequence[int]) -> None:
    for bit, target in zip(constant, targets, strict=True):
        b.cx(bit, target)


@construction(
    "cmp-const", "paper", summary="z ^= c < a", source="Vandaele 2026, Theorem 3, Corollary 6"
)
def constant_comparator(
    n: int,
    controls: int = 0,
    const: int | None = None,
    relation: str = "<",
    *,
    chain: Chain | None = None,
) -> Block:
    block = _comparator(n, controls, relation, chain or constant_v)
    return with_constants(block, f"z ^= {{c}} {relation} a", c=const)


@cache
def _comparator(n: int, controls: int, relation: str, chain: Chain) -> Block:
    """Figure 7, with the complement on the operand that is to be the smaller."""
    b = Builder(f"cmp-const({n}, controls={controls}, {relation})")
    carries = chain(n, controls)
    ctrl = control_register(b, controls)
    a, (z,) = b.register("a", n), b.register("z")
    g = b.register("g", len(carries.views["g"]), Role.DIRTY)
    c = b.register("c", n, Role.CLASSICAL)
    swapped, negated = as_less(relation)
    addend, bits = ("c", c) if swapped else ("(~c)", [~bit for bit in c])
    if negated:
        flip(b, ctrl, z, g)
    if n > 1:
        b.call_if(f"{addend}[{n - 1}]", mcx(controls), c=ctrl, t=z, g=g)
    with b.record() as prepare:
        b.x(*(a if swapped else ()))
        xor_constant(b, bits[1:], a[1:])
    starts = f"{addend} ^ {addend} >> 1 << 2"
    b.call(carries, **control_argument(ctrl), p=a, z=z, g=g, c=starts)
    b.undo(prepare)
    return b.build(f"z ^= c {relation} a")


def chain_spec(n: int) -> str:
    return f"h = 0\nfor i in range({n}): h = (h ^ c[i]) & p[i]\nz ^= h"


@cache
def constant_v(n: int, controls: int) -> Block:
    """V₂ with a constant in place of its `g`: the middle slice of Figure 7."""
    b = Builder(f"constant V({n}, controls={controls})")
    ctrl = control_register(b, controls)
    p, z, g = b.register("p", n), b.register("z"), b.register("g", 1, Role.DIRTY)
    b.register("c", n, Role.CLASSICAL)
    if n <= DIRECT:
        for i in range(n):
            b.call_if(f"c[{i}]", mcx(controls + n - i), c=ctrl + p[i:], t=z, g=g)
        return b.build(chain_spec(n))

    def stretch(start: int, stop: int, borrowed: Sequence[int]) -> None:
        gate, constant = borrowing_v(stop - start), f"c[{start}:{stop}]"
        sides, above = p[start : stop - 1], ctrl + p[stop - 1 :]
        if len(above) == 1:
            b.call(gate, p=sides + above, z=z, g=borrowed, c=constant)
            return
        for _ in range(2):
            flip(b, above, g[0], z)
            b.call(gate, p=sides + g, z=z, g=borrowed, c=constant)

    half = (n + 1) // 2
    stretch(0, half, borrowed=p[half - 1 :])
    stretch(half, n, borrowed=p)
    return b.build(chain_spec(n), splits=[f"p[{half - 1}:] == 2**{n - half + 1} - 1"])


@cache
def borrowing_v(n: int) -> Block:
    """The same, with n dirty wires."""
    b = Builder(f"borrowing V({n})")
    p, z, g = b.register("p", n), b.register("z"), b.register("g", n, Role.DIRTY)
    c = b.register("c", n, Role.CLASSICAL)
    for _ in range(2):
        b.call(v_gate(n), g=g, p=p, z=z)
        xor_constant(b, c, g)
    return b.build(chain_spec(n))
