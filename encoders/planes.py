"""A graph in which every way of writing a carry with one AND comes to one node.

Two operands p and q span a *plane*: p, q and p ^ q. Whichever two of those are ANDed, negated or
not, the results differ only by an XOR of p, q and 1. So Cuccaro's carry, Takahashi's, Gidney's and
the spec's hash alike, and a ripple adder needs no solver.
"""

from encoders.graph import Graph

Leaves = frozenset[int]


class PlaneGraph(Graph):
    def __init__(self) -> None:
        super().__init__()
        self._planes: dict[frozenset[Leaves], int] = {}
        """The first AND in each."""

    def _new_and(self, a: int, b: int) -> int:
        fanins, x, y = self.fanins, self.leaves[a >> 1], self.leaves[b >> 1]
        if not (x or y) and (fanins[a >> 1] or fanins[b >> 1]):
            return self._add((a, b), None)  # a link of an AND chain must stay one
        x, y = x or frozenset((a & ~1,)), y or frozenset((b & ~1,))
        plane = frozenset((x, y, x ^ y))
        if (first := self._planes.setdefault(plane, 2 * len(fanins))) >> 1 == len(fanins):
            return self._add((a, b), None)
        p, q = fanins[first >> 1]
        of_p, of_q = (self.leaves[bit >> 1] or {bit & ~1} for bit in (p, q))

        def terms(literal: int, own: Leaves) -> tuple[bool, bool, int]:
            """Whether p, q and 1 are in the XOR that it equals."""
            has_p, has_q = own != of_q, own != of_p
            return has_p, has_q, (literal ^ p * has_p ^ q * has_q) & 1

        (ap, aq, a1), (bp, bq, b1) = terms(a, x), terms(b, y)
        one = a1 & b1
        with_p, with_q = (ap ^ a1) & (bp ^ b1) ^ one, (aq ^ a1) & (bq ^ b1) ^ one
        return self.xor(self.current(first), self.xor(p * with_p, q * with_q)) ^ one
