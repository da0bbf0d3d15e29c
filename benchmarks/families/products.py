"""Products that are added up row by row, or by halves."""

from benchmarks.families.adders import cuccaro, takahashi
from benchmarks.families.flat import Flat, Gates, Wires, copy
from circuits.contract import Role

PRODUCT = "prod = a * b"


def factors(n: int) -> tuple[Flat, list[int], list[int], list[int]]:
    flat = Flat()
    a, b = flat.register("a", n), flat.register("b", n)
    return flat, a, b, flat.register("prod", 2 * n, Role.ZERO)


def mul_cuccaro(n: int) -> Flat:
    flat, a, b, z = factors(n)
    return flat.done(_shift_and_add(a, b, z, *flat.clean(1)), PRODUCT)


def mul_munoz(n: int) -> Flat:
    """Muñoz-Coreas and Thapliyal: a row of Toffolis, then controlled Takahashi adders."""
    flat, a, b, z = factors(n)
    z += flat.clean(1)
    gates: Gates = [(z[i], b[0], a[i]) for i in range(n)]
    for j in range(1, n):
        gates += takahashi(a, z[j : j + n], z[j + n], [b[j]], z[j + n + 1])
    return flat.done(gates, PRODUCT)


def karatsuba(n: int) -> Flat:
    flat, a, b, z = factors(n)
    carry, *zeros = flat.clean(2 * n + 1)
    gates: Gates = []

    def add(x: Wires, y: Wires) -> Gates:
        return cuccaro([*x, *zeros][: len(y)], y, carry)

    def times(x: Wires, y: Wires) -> list[int]:
        m, h = len(x), len(x) // 2
        out = flat.clean(2 * m)
        if m < 4:
            gates.extend(_shift_and_add(x, y, out, carry))
            return out
        s, t = flat.clean(m - h + 1), flat.clean(m - h + 1)
        gates.extend(copy(x[h:], s) + add(x[:h], s) + copy(y[h:], t) + add(y[:h], t))
        low, high, middle = times(x[:h], y[:h]), times(x[h:], y[h:]), times(s, t)
        gates.extend(add(low, middle)[::-1] + add(high, middle)[::-1])
        gates.extend(copy(low + high, out) + add(middle, out[h:]))
        return out

    out = times(a, b)
    return flat.done(gates + copy(out, z) + gates[::-1], PRODUCT)


def _shift_and_add(a: Wires, b: Wires, z: Wires, carry: int) -> Gates:
    n = len(b)
    return [g for i, bit in enumerate(a) for g in cuccaro(b, z[i : i + n], carry, z[i + n], bit)]
