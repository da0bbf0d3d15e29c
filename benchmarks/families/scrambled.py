"""Gates with no structure to find, which leave nothing but to try every input."""

import random

from benchmarks.families.adders import takahashi
from benchmarks.families.flat import Flat, Gates, Wires


def scrambled(n: int, count: int = 10_000) -> Flat:
    """On n wires: random Toffolis, a product that is added and taken off in another way, the
    Toffolis undone, and then the adder that the spec names. At most `count` gates in all."""
    flat, draw, third = Flat(), random.Random(n), n // 3
    a, b, c = (flat.register(name, third) for name in "abc")

    def product(x: Wires, y: Wires) -> Gates:
        return [gate for i in range(third) for gate in takahashi(x[: third - i], c[i:], on=[y[i]])]

    nothing, add = product(a, b) + product(b, a)[::-1], takahashi(a, b)
    half = (count - len(nothing) - len(add)) // 2
    noise: Gates = [tuple(draw.sample(range(flat.width), 3)) for _ in range(half)]
    return flat.done(noise + nothing + noise[::-1] + add, "b += a")
