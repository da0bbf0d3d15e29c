"""The paper's modular arithmetic, around the lean constant adder and comparator."""

from circuits.constructions.adder_const_lean import LEAN
from circuits.constructions.modular import modular_adder, modular_exponentiator, modular_multiplier
from circuits.constructions.registry import construction, find
from circuits.model import Block


@construction(
    "mod-add",
    "lean",
    summary="x = (x + c) % N, for c < N and x < N",
    source="after Vandaele 2026, Figure 12",
    least=2,
)
def lean_adder(
    n: int, controls: int = 0, const: int | None = None, modulus: int | None = None
) -> Block:
    return modular_adder(n, controls, const, modulus, parts=LEAN)


@construction(
    "mod-mul",
    "lean",
    summary="x = c * x % N, for x < N",
    source="after Vandaele 2026, Section 6.2",
    least=2,
    most=find("mod-mul").most,
)
def lean_multiplier(n: int, const: int, modulus: int, controls: int = 0) -> Block:
    return modular_multiplier(n, const, modulus, controls, parts=LEAN)


@construction(
    "mod-exp",
    "lean",
    summary="x = x * c**e % N, for x < N and an exponent e of 2n bits",
    source="after Vandaele 2026, Section 6.2",
    least=2,
    most=find("mod-exp").most,
    note=lambda n: find("mod-exp").notes(n)[0],
)
def lean_exponentiator(n: int, const: int, modulus: int, controls: int = 0) -> Block:
    return modular_exponentiator(n, const, modulus, controls, parts=LEAN)
