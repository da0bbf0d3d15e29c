"""Products by a tree of full adders, which is copied out and then undone."""

from collections.abc import Sequence

from benchmarks.families.flat import Flat, Gates, Wires, copy
from benchmarks.families.products import PRODUCT, factors


def wallace(n: int) -> Flat:
    tree = _Tree(n)
    while max(map(len, tree.columns)) > 2:
        new: list[list[int]] = [[] for _ in range(2 * n + 1)]
        for i, column in enumerate(tree.columns):
            while len(column) > 2:
                total, carry = tree.count([column.pop(0) for _ in range(3)])
                new[i].append(total)
                new[i + 1].append(carry)
            new[i] += column
        tree.columns = new[:-1]
    return tree.ripple()


def dadda(n: int) -> Flat:
    """With a Kogge-Stone adder at the end."""
    heights = [2]
    while heights[-1] * 3 // 2 < n:
        heights.append(heights[-1] * 3 // 2)
    return _Tree(n).lower(heights[::-1]).kogge_stone()


def array(n: int) -> Flat:
    return _Tree(n).lower(range(n - 1, 1, -1)).ripple()


class _Tree:
    def __init__(self, n: int) -> None:
        self.flat, a, b, self.product = factors(n)
        self.columns: list[list[int]] = [[] for _ in range(2 * n)]
        self.gates: Gates = []
        for i, x in enumerate(a):
            for j, y in enumerate(b):
                self.columns[i + j] += self.flat.clean(1)
                self.gates.append((self.columns[i + j][-1], x, y))

    def count(self, bits: Wires) -> tuple[int, int]:
        """A half or a full adder: the wires of its sum and its carry."""
        [carry], (p, q, *rest) = self.flat.clean(1), bits
        self.gates += [(carry, p, q), (q, p)]
        for r in rest:
            self.gates += [(carry, q, r), (r, q)]
        return bits[-1], carry

    def lower(self, heights: Sequence[int]) -> "_Tree":
        for height in heights:
            for column, above in zip(self.columns, [*self.columns[1:], []], strict=True):
                while (excess := len(column) - height) > 0:
                    total, carry = self.count([column.pop(0) for _ in range(min(3, excess + 1))])
                    column.append(total)
                    above.append(carry)
        return self

    def ripple(self) -> Flat:
        totals: list[int] = []
        carries: list[int] = []
        for column in self.columns:
            bits = column + carries
            total, *carries = self.count(bits) if len(bits) > 1 else bits
            totals.append(total)
        return self._done(copy(totals, self.product))

    def kogge_stone(self) -> Flat:
        flat, n = self.flat, len(self.columns)
        x, y = zip(*(column + flat.clean(2 - len(column)) for column in self.columns), strict=True)
        generates, propagates = flat.clean(n), list(y)
        self.gates += [*zip(generates, x, y, strict=True), *copy(x, y)]
        for span in (1 << level for level in range((n - 1).bit_length())):
            for i in reversed(range(span, n)):
                self.gates.append((generates[i], propagates[i], generates[i - span]))
                if i >= 2 * span:
                    [both] = flat.clean(1)
                    self.gates.append((both, propagates[i], propagates[i - span]))
                    propagates[i] = both
        return self._done(copy(y, self.product) + copy(generates, self.product[1:]))

    def _done(self, out: Gates) -> Flat:
        return self.flat.done(self.gates + out + self.gates[::-1], PRODUCT)
