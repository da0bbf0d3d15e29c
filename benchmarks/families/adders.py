"""The adders that the other families are built on, and one that adds a constant."""

from benchmarks.families.flat import Flat, Gates, Wires, constant, copy, load
from circuits.contract import Role


def cuccaro(a: Wires, b: Wires, carry: int, out: int | None = None, *on: int) -> Gates:
    """b += a, as in quant-ph/0410184, under at most one control."""
    steps = list(zip([carry, *a], b, a, strict=False))
    gates: Gates = [gate for c, y, x in steps for gate in ((y, x), (c, x), (x, c, y))]
    if out is not None:
        gates.append((out, *on, a[-1]))
    for c, y, x in reversed(steps):
        gates += [(x, c, y), (y, *on, c), (c, x), (y, x)] if on else [(x, c, y), (c, x), (y, c)]
    return gates


def takahashi(a: Wires, b: Wires, out: int | None = None, on: Wires = (), spare: int = 0) -> Gates:
    """b += a with no ancilla, arXiv:0910.2530. Under a control, as in arXiv:1706.05113."""
    n, gates = len(a), copy(a[1:], b[1:])
    if out is not None and n > 1:
        gates.append((out, *on, a[-1]))
    gates += [(a[i + 1], a[i]) for i in range(n - 2, 0, -1)]
    gates += [(a[i + 1], a[i], b[i]) for i in range(n - 1)]
    if out is not None:
        top = a[-1], b[-1]
        gates += [(spare, *top), (out, *on, spare), (spare, *top)] if on else [(out, *top)]
    for i in range(n - 1, 0, -1):
        gates += [(b[i], *on, a[i]), (a[i], a[i - 1], b[i - 1])]
    gates.append((b[0], *on, a[0]))
    gates += [(a[i + 1], a[i]) for i in range(1, n - 1)]
    return gates + copy(a[1:], b[1:])


def vbe(n: int) -> Flat:
    """Vedral, Barenco and Ekert, quant-ph/9511018, whose carry takes two Toffolis."""
    flat = Flat()
    a, b, c = flat.register("a", n), flat.register("b", n), flat.clean(n)
    carries: list[Gates] = [
        [(c[i + 1], a[i], b[i]), (b[i], a[i]), (c[i + 1], c[i], b[i])] for i in range(n - 1)
    ]
    gates = [gate for carry in carries for gate in carry]
    for i, carry in reversed(list(enumerate([*carries, []]))):
        gates += [*carry[::-1], (b[i], a[i]), (b[i], c[i])]
    return flat.done(gates, "b += a")


def haner_const(n: int) -> Flat:
    """Häner, Roetteler and Svore, arXiv:1611.07995."""
    flat, number = Flat(), constant(n)
    a, [g] = flat.register("a", n), flat.register("g", 1, Role.DIRTY)
    return flat.done(_add_constant(a, number, g), f"a += {number}")


def _add_constant(x: Wires, k: int, g: int) -> Gates:
    if len(x) == 1:
        return load(k, x)
    m = (len(x) + 1) // 2
    low, high = x[:m], x[m:]
    toggles = [*high[: m - 1], g]
    carry: Gates = []
    for i in range(m - 1, 0, -1):
        carry += [(toggles[i], low[i]), (low[i],)] if k >> i & 1 else []
        carry.append((toggles[i], toggles[i - 1], low[i]))
    carry += load(k, toggles[:1], low[0])
    carry += [(toggles[i], toggles[i - 1], low[i]) for i in range(1, m)]
    carry += [gate for gate in reversed(carry) if gate[0] != g]
    step, flip = [*_increment([g, *high], low), (g,)], load(-1, high, g)
    halves = _add_constant(low, k, g) + _add_constant(high, k >> m, g)
    return step + flip + carry + step + carry + flip + halves


def _increment(x: Wires, dirty: Wires) -> Gates:
    """Gidney's: subtract the borrowed bits, and then their complement."""
    g, top = dirty[: len(x)], x[-1] if len(dirty) < len(x) else None
    half = takahashi(g, x[: len(g)], top)[::-1] + load(-1, g)
    return half + half + ([] if top is None else [(top,)])
