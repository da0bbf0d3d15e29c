"""A table of random bytes, read by unary iteration as in arXiv:1805.03662."""

import random

from benchmarks.families.flat import Flat, Gates, load


def qrom(n: int) -> Flat:
    """With n address bits."""
    flat, draw = Flat(), random.Random(n)
    table = [draw.getrandbits(8) for _ in range(1 << n)]
    a, d, w = flat.register("a", n), flat.register("d", 8), flat.clean(n - 1)

    def walk(on: int, i: int, base: int) -> Gates:
        if i < 0:
            return load(table[base], d, on)
        low, high = walk(w[i], i - 1, base), walk(w[i], i - 1, base + (1 << i))
        return [(a[i],), (w[i], on, a[i]), (a[i],), *low, (w[i], on), *high, (w[i], on, a[i])]

    gates = [(a[-1],), *walk(a[-1], n - 2, 0), (a[-1],), *walk(a[-1], n - 2, 1 << n - 1)]
    return flat.done(gates, f"d ^= [{','.join(map(str, table))}][a]")
