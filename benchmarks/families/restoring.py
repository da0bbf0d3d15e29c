"""Quotients and roots, a bit at a time: subtract, and add back if that went below 0."""

from benchmarks.families.adders import takahashi
from benchmarks.families.flat import Flat, Gates, Wires, copy
from circuits.contract import Role


def divide(n: int) -> Flat:
    """After Thapliyal and others, arXiv:1809.09732."""
    flat = Flat()
    a, b = flat.register("a", n), flat.register("b", n)
    y = a + flat.register("quot", n, Role.ZERO)
    gates: Gates = []
    for i in reversed(range(n)):
        gates += [*_try_to_subtract(b, y[i : i + n], y[i + n]), (y[i + n],)]
    return flat.done(gates, "quot = a // b; a = a % b", "b > 0")


def isqrt(n: int) -> Flat:
    """The root of n bits, with its remainder."""
    flat, half = Flat(), n // 2
    a, root, trial = flat.register("a", n), flat.register("root", half, Role.ZERO), flat.clean(n)
    gates: Gates = []
    for i in reversed(range(half)):
        put = [(trial[2 * i],), *copy(root[i + 1 :], trial[2 * i + 2 :])]
        gates += [*put, *_try_to_subtract(trial, a, root[i]), *put, (root[i],)]
    bit = f"({1 << half - 1} >> i)"
    loop = f"for i in range({half}): root += {bit} if (root + {bit})**2 <= a else 0"
    return flat.done(gates, f"{loop}\na -= root * root")


def _try_to_subtract(x: Wires, y: Wires, sign: int) -> Gates:
    return takahashi(x, y, sign)[::-1] + takahashi(x, y, on=[sign])
