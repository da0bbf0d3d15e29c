"""The `pow` modifier. A fractional power takes each eigenvalue's angle in (−π, π]."""

import math
from fractions import Fraction

from attrs import evolve

from circuits.formats.assembly import Assembly
from circuits.model import Gate
from circuits.programs.gates import PI, ZERO, Body, add, inverse, radians
from circuits.programs.program import Angle, Apply, Opaque, Unitary

Exponent = Fraction | float


def power(out: Assembly, name: str, width: int, body: Body, exponent: Exponent) -> Body:
    """A gate on wires 0 to `width` − 1, raised to a power."""
    if whole := exponent == int(exponent):
        exponent = Fraction(exponent)
    if not body:
        return body
    if len(body) == 1 and isinstance(gate := body[0], Gate | Unitary):
        if isinstance(gate, Gate):
            if whole:
                return body * (int(exponent) % 2)
            gate = Unitary(gate.target, gate.controls, PI, ZERO, PI, ZERO, name)
        if (turned := _rotate(gate, exponent)) is not None:
            return (turned,)
    if not whole:
        return (Opaque(f"a fractional power of '{name}'"),)
    base = inverse(body) if exponent < 0 else body
    result: Body = ()
    for digit in f"{abs(int(exponent)):b}":  # by squaring, so that the size limit is met at once
        if result:
            result = (Apply(out.define(f"a power of {name}", width, result), (*range(width),)),) * 2
        if digit == "1":
            result += base
    return result


def _rotate(gate: Unitary, exponent: Exponent) -> Unitary | None:
    """The power of a rotation about Z or about an axis in the XY plane. None for any other."""
    theta, phi, lam, gamma = gate.theta, gate.phi, gate.lam, gate.gamma
    if isinstance(theta, Fraction) and theta % 2 == 1:
        gamma = add(gamma, phi / 2, lam / 2)
        phi = add(phi / 2, -lam / 2)
        lam = -phi
    if theta and add(phi, lam):
        return None
    spectrum = (add(gamma, -theta / 2), add(gamma, theta / 2))
    low, high = (
        _scale(a, exponent) for a in (spectrum if theta else (gamma, add(gamma, phi, lam)))
    )
    if low is None or high is None:
        return None
    if not theta:
        return evolve(gate, phi=ZERO, lam=add(high, -low), gamma=low)
    return evolve(gate, theta=add(high, -low), phi=phi, lam=lam, gamma=add(low, high) / 2)


def _scale(angle: Angle, exponent: Exponent) -> Angle | None:
    if isinstance(angle, Fraction):
        angle = 1 - (1 - angle) % 2
        return angle * exponent if isinstance(exponent, Fraction) else radians(angle) * exponent
    angle = math.remainder(angle, math.tau)
    # Rounding must neither pick the branch nor be multiplied into something that matters.
    on_the_cut = math.pi - abs(angle) < 1e-6 and exponent != int(exponent)
    return None if on_the_cut or abs(float(exponent)) > 1000 else angle * float(exponent)
