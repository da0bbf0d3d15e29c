"""Arithmetic modulo N, on the five adders of Vedral, Barenco and Ekert."""

from benchmarks.families.adders import cuccaro
from benchmarks.families.flat import Flat, Gates, Wires, constant, copy, load, swap, unit
from circuits.contract import Role


def mod_add_register(n: int) -> Flat:
    flat = Flat()
    a, b, m = (flat.register(name, n) for name in "abm")
    return flat.done(_add(a, b, m, flat.clean(3)), "b = (a + b) % m", "a < m and b < m")


def mod_mul_const(n: int) -> Flat:
    flat, modulus = Flat(), constant(n)
    k, a = unit(n, modulus), flat.register("a", n)
    gates = _times(a, k, modulus, flat.clean(3 * n + 3))
    return flat.done(gates, f"a = a * {k} % {modulus}", f"a < {modulus}")


def shor(n: int) -> Flat:
    """The whole exponentiation, on 2n exponent bits, from a = 1."""
    flat, modulus = Flat(), constant(n)
    k, e, a = unit(n, modulus), flat.register("e", 2 * n), flat.register("a", n, Role.ZERO)
    gates, work = load(1, a), flat.clean(3 * n + 3)
    for i, bit in enumerate(e):
        gates += _times(a, pow(k, 1 << i, modulus), modulus, work, bit)
    return flat.done(gates, f"a = 1 * {k}**e % {modulus}")


def montgomery(n: int) -> Flat:
    """Add and halve, subtract once, copy out and uncompute, as in arXiv:1706.06752."""
    flat, modulus = Flat(), constant(n)
    a, b, z = flat.register("a", n), flat.register("b", n), flat.register("prod", n, Role.ZERO)
    total, m, (carry, pad) = flat.clean(2 * n + 2), flat.clean(n + 1), flat.clean(2)
    gates: Gates = []
    for i in range(n):
        gates += cuccaro([*b, pad], total[i : i + n + 1], carry, total[i + n + 1], a[i])
        put = load(modulus + 1 >> 1, m, total[i])
        gates += put + cuccaro(m, total[i + 1 : i + n + 2], carry) + put
    rest, sign, put = total[n:-1], total[-1], load(modulus, m)
    gates += put + cuccaro(m, rest, carry, sign)[::-1] + put
    gates += load(modulus, m, sign) + cuccaro(m, rest, carry)
    spec = f"prod = a * b * {pow(2, -n, modulus)} % {modulus}"
    return flat.done(gates + copy(rest, z) + gates[::-1], spec, f"a < {modulus} and b < {modulus}")


def _add(a: Wires, b: Wires, modulus: int | Wires, work: Wires) -> Gates:
    top, flag, carry, *m = work
    add = cuccaro(a, b, carry, top)
    if isinstance(modulus, int):
        plus, put, put_back = cuccaro(m, b, carry, top), load(modulus, m), load(modulus, m, flag)
        reduce = [*put, *plus[::-1], *put, (flag, top), *put_back, *plus, *put_back]
    else:
        minus = cuccaro(modulus, b, carry, top)[::-1]
        reduce = [*minus, (flag, top), *cuccaro(modulus, b, carry, top, flag)]
    return [*add, *reduce, *add[::-1], (top,), (flag, top), (top,), *add]


def _times(x: Wires, k: int, modulus: int, work: Wires, *controls: int) -> Gates:
    n = len(x)
    y, addend, rest = work[:n], work[n : 2 * n], work[2 * n :]

    def accumulate(k: int) -> Gates:
        puts = (load((k << i) % modulus, addend, *controls, bit) for i, bit in enumerate(x))
        return [gate for put in puts for gate in put + _add(addend, y, modulus, rest) + put]

    return accumulate(k) + swap(x, y, *controls) + accumulate(pow(k, -1, modulus))[::-1]
