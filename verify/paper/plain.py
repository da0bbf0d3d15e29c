"""The boxes that the paper's identities are drawn with, each as its plainest circuit."""

from collections.abc import Sequence

from circuits.constructions.builder import Builder
from circuits.model import Gate, Op

Wires = Sequence[int]


def plus_one(x: Wires, controls: Wires = ()) -> list[Op]:
    """Figure 8a. `Builder.undo` makes it minus one."""
    return [Gate(x[i], (*controls, *x[:i])) for i in reversed(range(len(x)))]


def plus_constant(x: Wires, constant: Wires, controls: Wires = ()) -> list[Op]:
    return [gate for i, bit in enumerate(constant) for gate in plus_one(x[i:], (*controls, bit))]


def complement(x: Wires, controls: Wires = ()) -> list[Op]:
    return [Gate(wire, tuple(controls)) for wire in x]


def xor(sources: Wires, targets: Wires, controls: Wires = ()) -> list[Op]:
    return [Gate(t, (*controls, s)) for s, t in zip(sources, targets, strict=True)]


def cx_ladder(x: Wires) -> list[Op]:
    """L₁."""
    return xor(x[:-1], x[1:])[::-1]


def carries(g: Wires, p: Wires) -> list[Op]:
    """The adjoint of L₂. It reads one `p` fewer than there are `g`."""
    return [Gate(g[i + 1], (g[i], p[i])) for i in range(len(g) - 1)]


def v(g: Wires, p: Wires, z: int, controls: Wires = ()) -> list[Op]:
    """V₂, as in Figure 1c."""
    return [*carries(g, p), Gate(z, (*controls, g[-1], p[-1])), *carries(g, p)[::-1]]


def chain(b: Builder, n: int) -> tuple[tuple[int, ...], tuple[int, ...], int]:
    """The registers of V₂."""
    return b.register("g", n), b.register("p", n), b.register("z")[0]
