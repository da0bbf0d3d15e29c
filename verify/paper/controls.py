"""Sections 2 and 3 and the appendix: identities on controls, promise gates and ladders.

Each function draws one side of an identity, and its spec is the other side. Where the paper says
"any U", a proof needs a particular one, which the function names.
"""

from circuits.constructions.builder import Builder
from circuits.constructions.comparator_const import constant_comparator
from circuits.constructions.increment_promise import sqrt_promise_increment
from circuits.constructions.ladder import ladder, weave
from circuits.constructions.v_gate import promise_v, v_spec
from circuits.contract import Role
from circuits.model import Block, Gate
from verify.paper import plain


def equation_2(k: int) -> Block:
    b = Builder("Equation 2")
    c, t = b.register("c", k, Role.CONTROL), b.register("t")
    b.extend(plain.plus_one(c + t))
    b.undo(plain.plus_one(c))
    return b.build("t ^= 1")


def equation_3(k: int) -> Block:
    b = Builder("Equation 3")
    c, t, g = b.register("c", k, Role.CONTROL), b.register("t"), b.register("g", 1, Role.DIRTY)
    b.call(constant_comparator(k, const=2**k - 1, relation="<="), a=c, z=t, g=g)
    return b.build("t ^= 1")


def figure_1a(n: int, own_controls: int = 0) -> Block:
    """The fan-out of CX gates, against a definition that gives each gate controls of its own."""
    b = Builder("Figure 1a")
    c = b.register("c", 1, Role.CONTROL)
    x, t = b.register("x", n * own_controls), b.register("t", n)
    b.extend(plain.complement(t, c))
    return b.build("t ^= x" if x else f"t ^= 2**{n} - 1")


def figure_1b(n: int) -> Block:
    b = Builder("Figure 1b")
    x = b.register("x", 2 * n + 1)
    b.undo(plain.carries(x[::2], x[1::2]))
    return b.build(_ladder_spec(n, 2))


def figure_1c(n: int) -> Block:
    """Also Equation 18. The spec is the sum that Equation 19 unfolds to."""
    b = Builder("Figure 1c")
    b.extend(plain.v(*plain.chain(b, n)))
    return b.build(f"for i in range({n}): z ^= g[i] & (p[i:] == 2**({n} - i) - 1)")


def equation_10(n: int) -> Block:
    """U is V₂."""
    b = Builder("Equation 10")
    g, p, z = plain.chain(b, n)
    gate = promise_v(n, 0)
    b.call(gate, c=(), g=g, p=p, z=z, w=b.register("w", len(gate.views["w"]), Role.CLEAN))
    b.extend(plain.v(g, p, z))
    return b.build("")


def equation_11(n: int) -> Block:
    """U is V₂, and its promise register holds anything."""
    b = Builder("Equation 11")
    gate = promise_v(n, 0)
    wires = {r.name: b.register(r.name, len(r.wires)) for r in gate.registers}
    b.call(gate, **wires)
    b.uncall(gate, **wires)
    return b.build("")


def figure_2a(n: int, k: int, ancilla: Role) -> Block:
    """U is V₂, an involution."""
    b = Builder("Figure 2a")
    c, wires, (w,) = (
        b.register("c", k, Role.CONTROL),
        plain.chain(b, n),
        b.register("w", 1, ancilla),
    )
    b.mcx(c, w)
    b.extend(plain.v(*wires, [w]))
    b.mcx(c, w)
    if ancilla is Role.DIRTY:
        b.extend(plain.v(*wires, [w]))
    return b.build(v_spec(n))


def figure_2b_clean(n: int) -> Block:
    """U is the incrementer, as a weak promise gate."""
    b = Builder("Figure 2b")
    gate = sqrt_promise_increment(n)
    c = b.register("c", len(gate.views["p"]), Role.CONTROL)
    x, (w,) = b.register("x", n), b.register("w", 1, Role.CLEAN)
    b.mcx(c, w)
    with b.flipped(c):
        b.call(gate, c=w, x=x, p=c)
    b.mcx(c, w)
    return b.build("x += 1")


def figure_2b_dirty(n: int) -> Block:
    """U is V₂, as a strong promise gate."""
    b = Builder("Figure 2b")
    gate = promise_v(n)
    c = b.register("c", len(gate.views["w"]), Role.CONTROL)
    (g, p, z), (w,) = plain.chain(b, n), b.register("w", 1, Role.DIRTY)
    for run in (b.call, b.uncall):
        b.mcx(c, w)
        with b.flipped(c):
            run(gate, c=w, g=g, p=p, z=z, w=c)
    return b.build(v_spec(n))


def figure_3a(n: int, k: int) -> Block:
    """V is a ladder and U a Toffoli, here and in the next."""
    b = Builder("Figure 3a")
    c = b.register("c", k, Role.CONTROL)
    b.extend(plain.v(*plain.chain(b, n), c))
    return b.build(v_spec(n))


def figure_3bc(n: int, ancilla: Role) -> Block:
    b = Builder("Figure 3")
    dirty = ancilla is Role.DIRTY
    c, (g, p, z) = b.register("c", n, Role.CONTROL), plain.chain(b, n)
    (w,) = b.register("w", 1, ancilla)
    gate = ladder(n - 1, 2, Role.STRONG_PROMISE if dirty else Role.PROMISE)
    b.mcx(c, w)
    with b.record() as conjugation, b.flipped(c):
        with b.record() as carry:
            b.uncall(gate, x=weave(g, [(side,) for side in p[:-1]]), p=c)
        b.mcx((w, g[-1], p[-1]), z)
        b.undo(carry)
    b.mcx(c, w)
    b.extend(conjugation if dirty else ())
    return b.build(v_spec(n))


def equation_13(n: int) -> Block:
    """Each U is a CX, here and in the next."""
    b = Builder("Equation 13")
    c, x, t = b.register("c", 1, Role.CONTROL), b.register("x", n), b.register("t", n)
    g = b.register("g", n - 1, Role.DIRTY)
    for first in (True, False):
        b.extend(plain.complement(g, c))
        b.extend(plain.xor(x[:1], t[:1], c) if first else ())
        b.extend(Gate(t[i], (g[i - 1], x[i])) for i in range(1, n))
    return b.build("t ^= x")


def equation_14(n: int, k: int) -> Block:
    b = Builder("Equation 14")
    c, x, t = b.register("c", k, Role.CONTROL), b.register("x", n), b.register("t", n)
    g = b.register("g", 1, Role.DIRTY)
    b.extend(2 * [*plain.complement(g, c), *plain.xor(x, t, g)])
    return b.build("t ^= x")


def equation_15() -> Block:
    b = Builder("Equation 15")
    c, (t,), (g,) = b.register("c", 3, Role.CONTROL), b.register("t"), b.register("g", 1, "dirty")
    b.extend(2 * [Gate(g, c[:2]), Gate(t, (c[2], g))])
    return b.build("t ^= 1")


def equation_16(n: int, k: int) -> Block:
    """With no controls, Figure 4."""
    b = Builder("Equation 16")
    c = b.register("c", k, Role.CONTROL)
    x, y, (z,) = b.register("a", n), b.register("b", n), b.register("z")
    differences, carries = plain.cx_ladder(x[1:]), plain.carries(x, y)
    b.extend([*plain.xor(x[1:], y[1:], c), Gate(z, (*c, x[-1])), *differences, *carries])
    b.extend([Gate(z, (*c, x[-1], y[-1])), *plain.xor(x[1:], y[1:], c)])
    b.extend(plain.complement(y[1:-1], c))
    b.undo(carries)
    b.extend(plain.complement(y[1:-1], c))
    b.undo(differences)
    b.extend(plain.xor(x, y, c))
    return b.build(f"z ^= (a + b) >> {n}; b += a")


def equation_57(order: int = 2, products: bool = False, adjoint: bool = True) -> Block:
    """One round of the ladder's recursion, on 8 rungs. With products, Equations 59 and 63."""
    b = Builder("Equation 57")
    x = b.register("x", 8 * order + 1)
    w = b.register("w", 3 * products, Role.CLEAN)
    rungs = [Gate(x[top], x[top - order : top]) for top in range(order, len(x), order)]
    pairs = [(rungs[i], rungs[i + 1]) for i in (1, 3, 5)]
    sides = [(*low.controls[1:], *high.controls[1:]) for low, high in pairs]
    compute = [Gate(*product) for product in zip(w, sides, strict=False)]
    b.extend(rungs[::2] + compute)
    for i, (low, high) in enumerate(pairs):
        b.mcx((low.controls[0], *(w[i : i + 1] or sides[i])), high.target)
    b.extend(compute + rungs[1::2])
    return b.build(_ladder_spec(8, order, adjoint))


def equation_58() -> Block:
    b = Builder("Equation 58")
    c, (t,), (w,) = b.register("c", 3, Role.CONTROL), b.register("t"), b.register("w", 1, "clean")
    b.extend([Gate(w, c[1:]), Gate(t, (c[0], w)), Gate(w, c[1:])])
    return b.build("t ^= 1")


def _ladder_spec(n: int, order: int, adjoint: bool = False) -> str:
    """Equation 5: each rung reads the input. In the adjoint, it reads the rung before it."""
    copy, source = ("", "x") if adjoint else ("old = x\n", "old")
    return (
        f"{copy}for i in range({order}, {order * n + 1}, {order}): "
        f"x[i] ^= {source}[i - {order}:i] == 2**{order} - 1"
    )
