"""Section 4: the comparators' figures and identities, drawn with wide gates as in the paper."""

from collections.abc import Sequence
from itertools import pairwise

from circuits.constructions.builder import Builder
from circuits.constructions.increment_promise import ceil_sqrt
from circuits.constructions.ladder import ladder, weave
from circuits.constructions.v_gate import promise_v, v_spec
from circuits.contract import Role
from circuits.model import Block, Gate, Op
from verify.paper import plain


def figure_5(n: int, complemented: str = "a") -> Block:
    """As printed, the X layers are on `b`."""
    b = Builder("Figure 5")
    x, y, (z,) = b.register("a", n), b.register("b", n), b.register("z")
    with b.record() as prepare:
        b.x(*(x if complemented == "a" else y))
        b.extend(plain.xor(x[1:], y[1:]))
    differences = plain.cx_ladder(x[1:])
    b.extend([Gate(z, x[-1:]), *differences, *plain.v(x, y, z)])
    b.undo(prepare + differences)
    return b.build("z ^= a < b")


def figure_7(n: int, complemented: str = "c") -> Block:
    """As printed, the X layers are on `a`. The constant has wires here, since the figure writes
    to them."""
    b = Builder("Figure 7")
    c, a, (z,) = b.register("c", n), b.register("a", n), b.register("z")
    with b.record() as prepare:
        b.x(*(a if complemented == "a" else c))
        b.extend(plain.xor(c[1:], a[1:]))
    differences = plain.cx_ladder(c[1:])
    b.extend([Gate(z, c[-1:]), *differences])
    b.extend(Gate(z, (c[i], *a[i:])) for i in reversed(range(n)))
    b.undo(prepare + differences)
    return b.build("z ^= c < a")


def equation_19(n: int) -> Block:
    b = Builder("Equation 19")
    g, p, z = plain.chain(b, n)
    b.extend([Gate(z, (g[0], *p)), *plain.v(g[1:], p[1:], z)])
    return b.build(v_spec(n))


def _groups(n: int) -> list[slice]:
    size = ceil_sqrt(n)
    return [slice(max(top - size, 0), top) for top in range(n, 0, -size)]


def equation_21(n: int) -> Block:
    b = Builder("Equation 21")
    g, p, z = plain.chain(b, n)
    for group in _groups(n):
        b.extend(plain.v(g[group], p[group], z, p[group.stop :]))
    return b.build(v_spec(n))


def equation_22(n: int, promises: bool = False) -> Block:
    """With promise gates for the ladders, Equation 23."""
    b = Builder("Equation 22")
    (g, p, z), groups = plain.chain(b, n), _groups(n)
    reaches = (p[-1], *b.register("w", len(groups) - 1, Role.CLEAN))
    work = b.register("work", ceil_sqrt(n) * promises, Role.CLEAN)
    between = [p[lower.stop - 1 : upper.stop - 1] for upper, lower in pairwise(groups)]
    paths = [Gate(reaches[j + 1], (reaches[j], *sides)) for j, sides in enumerate(between)]
    everyone = range(len(groups))
    b.extend(paths)
    for turn in (everyone[::2], everyone[1::2]) if promises else (everyone,):
        with b.record() as carry:
            for j in turn:
                starts, sides = g[groups[j]], p[groups[j]][:-1]
                if promises:
                    b.x(*(between[j - 1] if j else ()))
                    gate = ladder(len(sides), 2, Role.STRONG_PROMISE)
                    wires = weave(starts, [(side,) for side in sides])
                    b.uncall(gate, x=wires, p=between[j - 1] if j else work)
                else:
                    b.extend(plain.carries(starts, sides))
        b.extend(Gate(z, (g[groups[j]][-1], reaches[j])) for j in turn)
        b.undo(carry)
    b.undo(paths)
    return b.build(v_spec(n))


def equation_24(n: int) -> Block:
    b = Builder("Equation 24")
    (c,), x, y = b.register("c", 1, Role.CONTROL), b.register("x", n), b.register("y", n)
    (z,), g = b.register("z"), b.register("g", n - 1, Role.DIRTY)
    fan_in = [Gate(z, (wire,)) for wire in g]
    toffolis = [Gate(target, (c, x[i], y[i])) for i, target in enumerate((z, *g))]
    b.extend(fan_in + toffolis + fan_in + toffolis[1:])
    return b.build("z ^= popcount(x & y) % 2")


def equation_25(n: int) -> Block:
    """With as many pairs in the lower register as Lemma 6 needs promise qubits."""
    b = Builder("Equation 25")
    gate = promise_v(n)
    (g, p, z), (w,) = plain.chain(b, n + len(gate.views["w"])), b.register("w", 1, Role.DIRTY)
    for run in (b.call, b.uncall):
        b.mcx(p[n:], w)
        with b.flipped(p[n:]):
            run(gate, c=w, g=g[:n], p=p[:n], z=z, w=p[n:])
    b.extend(plain.v(g[n:], p[n:], z))
    return b.build(v_spec(len(g)))


def equation_28(n: int, k: int, borrowed: int | None = None) -> Block:
    """The dirty qubit is one more wire, or else the one of V₂'s own with this number."""
    b = Builder("Equation 28")
    c, (g, p, z) = b.register("c", k, Role.CONTROL), plain.chain(b, n)
    w = b.register("w", 1, Role.DIRTY)[0] if borrowed is None else (g + p)[borrowed]
    carries = plain.carries(g, p)
    middle = Gate(z, tuple({g[-1], w}))
    b.extend(2 * [Gate(w, (*c, p[-1])), *carries, middle, *carries[::-1]])
    return b.build(v_spec(n))


def _twice(c: Sequence[int], g: Sequence[int], p: Sequence[int], z: int) -> list[Op]:
    return 2 * [*plain.v(g, p, z), *plain.xor(c, g)]


def _constant_spec(n: int) -> str:
    return f"for i in range({n}): z ^= c[i] & (a[i:] == 2**({n} - i) - 1)"


def equation_30(n: int) -> Block:
    b = Builder("Equation 30")
    a, (z,), g = b.register("a", n), b.register("z"), b.register("g", n, Role.DIRTY)
    b.extend(_twice(b.register("c", n, Role.CLASSICAL), g, a, z))
    return b.build(_constant_spec(n))


def equation_31(n: int, borrowing: bool = False) -> Block:
    """Where each half borrows the other, Equation 32."""
    b = Builder("Equation 31")
    half = (n + 1) // 2
    a, (z,), w = b.register("a", n), b.register("z"), b.register("w", 1, Role.CLEAN)
    g = a[-half:] + a[:-half] if borrowing else b.register("g", n, Role.DIRTY)
    c = b.register("c", n, Role.CLASSICAL)
    upper = Gate(w[0], a[half - 1 :])
    b.extend([upper, *_twice(c[:half], g[:half], a[: half - 1] + w, z), upper])
    b.extend(_twice(c[half:], g[half:], a[half:], z))
    return b.build(_constant_spec(n))
