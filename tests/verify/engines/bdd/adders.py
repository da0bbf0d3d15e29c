"""Flat modular adders, from the five ripple adders of Vedral, Barenco and Ekert."""

from circuits.contract import Contract, Register
from circuits.model import Block, Gate


def ripple(a, b, carry, top, *controls):
    """Cuccaro's b += a, where the controls hold. The carry out flips `top`."""
    columns = list(zip([carry, *a], b, a, strict=False))
    up = [g for c, y, x in columns for g in ((y, x), (c, x), (x, c, y))]
    down = [g for c, y, x in columns[::-1] for g in ((x, c, y), (y, *controls, c), (c, x), (y, x))]
    return [Gate(g[0], g[1:]) for g in (*up, (top, *controls, a[-1]), *down)]


def modular_adder(n, modulus=None):
    """b = (a + b) % m, where m is a register unless a modulus is given."""
    a, b, m = (list(range(k * n, k * n + n)) for k in range(3))
    carry, top, flag = work = range(3 * n, 3 * n + 3)
    load = [Gate(wire) for i, wire in enumerate(m) if (modulus or 0) >> i & 1]
    add = ripple(a, b, carry, top)
    body = [*add, *load, *ripple(m, b, carry, top)[::-1], Gate(flag, (top,))]
    body += [*ripple(m, b, carry, top, flag), *load, *add[::-1], Gate(flag, (~top,)), *add]
    registers = (
        Register("a", a),
        Register("b", b),
        Register("m", m, "clean" if modulus else "data"),
        Register("w", work, "clean"),
    )
    limit = modulus or "m"
    contract = Contract(f"b = (a + b) % {limit}", f"a < {limit} and b < {limit}")
    return Block("modular adder", 3 * n + 3, registers, tuple(body), contract)
