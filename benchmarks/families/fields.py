"""Products in GF(2^n): a product of polynomials is reduced, copied out and undone."""

from collections.abc import Callable

from benchmarks.families.flat import Flat, Gates, Wires, copy, load

_TAILS = {4: 0x3, 8: 0x1B, 16: 0x2B, 32: 0x8D, 64: 0x1B, 128: 0x87, 256: 0x425, 512: 0x125}
"""Of a polynomial of each degree. The circuits are right for any other too."""


def gf_schoolbook(n: int) -> Flat:
    return _field_product(n, _schoolbook)


def gf_karatsuba(n: int) -> Flat:
    """In place, for a power of 2."""
    return _field_product(n, _karatsuba)


def _field_product(n: int, multiply: Callable[[Wires, Wires, Wires], Gates]) -> Flat:
    flat, tail = Flat(), _TAILS.get(n, 0x3)
    a, b, z = (flat.register(name, n) for name in ("a", "b", "prod"))
    full = flat.clean(2 * n)
    gates = multiply(a, b, full)
    for k in range(2 * n - 2, n - 1, -1):
        gates += load(tail, full[k - n : k], full[k])
    return flat.done(gates + copy(full, z) + gates[::-1], f"prod ^= gf_mul(a, b, {1 << n | tail})")


def _schoolbook(a: Wires, b: Wires, out: Wires) -> Gates:
    return [(out[i + j], x, y) for i, x in enumerate(a) for j, y in enumerate(b)]


def _karatsuba(a: Wires, b: Wires, out: Wires) -> Gates:
    n, h = len(a), len(a) // 2
    if n == 1:
        return _schoolbook(a, b, out)
    divide, sums = copy(out, out[h:]), copy(a[h:], a) + copy(b[h:], b)  # the first by 1 + x^h
    halves = _karatsuba(a[:h], b[:h], out[:n]) + _karatsuba(a[h:], b[h:], out[h : h + n])
    return divide + halves + divide[::-1] + sums + _karatsuba(a[:h], b[:h], out[h : h + n]) + sums
