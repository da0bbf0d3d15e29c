"""A hashed XOR-AND graph.

A literal is twice the number of a node, plus 1 if it is negated. Node 0 is the constant. An XOR
node is keyed by the set of its leaves, so fan-out trees, CX ladders and compute/uncompute pairs
vanish as they are built, before any solver runs.
"""

from collections.abc import Iterable
from functools import reduce

from circuits.errors import UnsupportedError

FALSE, TRUE = 0, 1

MAX_NODES = 8_000_000
_MAX_LEAVES = 48  # past this an XOR node becomes a leaf itself, or memory would be quadratic
_MAX_PAIRED_LEAVES = 16
_MAX_FANINS = 6
_MAX_LINKS = 512


class Graph:
    def __init__(self, paired: bool = False) -> None:
        """If `paired`, an XOR's fanins are always the two operands that it was first made of."""
        self._most_fanins = 0 if paired else _MAX_FANINS
        self._most_leaves = _MAX_PAIRED_LEAVES if paired else _MAX_LEAVES
        self.fanins: list[tuple[int, ...]] = [()]
        """By node: the literals that it is the AND or the XOR of. A variable has none."""
        self.leaves: list[frozenset[int] | None] = [None]
        """By node: None unless it is an XOR, and then the literals that it comes down to."""
        self.facts: dict[int, int] = {}
        """The nodes that are assumed to have a value, with that value."""
        self.empty = False
        """Whether the facts plainly contradict each other."""
        self._table: dict[tuple[int, ...] | frozenset[int], int] = {}

    def variable(self) -> int:
        return self._add((), None)

    def and_(self, a: int, b: int) -> int:
        if a > b:
            a, b = b, a
        if a <= TRUE:
            return b if a else FALSE
        if a >> 1 == b >> 1:
            return a if a == b else FALSE
        key = (a, b)
        if (known := self._table.get(key)) is not None:
            return known
        operands = self.fanins[b >> 1]
        if self.leaves[b >> 1]:
            if len(operands) == 2 and a & ~1 in operands:  # a & (a ^ x) is a & ~x
                return self.and_(a, operands[0] ^ operands[1] ^ a ^ b & 1 ^ 1)
        elif operands:  # b's node may imply a, or its negation
            if self._is_and(a):
                operands = self._link(b >> 1, a >> 1)
            if a ^ 1 in operands:
                return a if b & 1 else FALSE
            if a in operands and not b & 1:
                return b
        self._table[key] = literal = self._new_and(a, b)
        return literal

    def xor(self, a: int, b: int) -> int:
        if a <= TRUE or b <= TRUE:
            return a ^ b
        sign = (a ^ b) & 1
        a, b = a & ~1, b & ~1
        left, right = self.leaves[a >> 1], self.leaves[b >> 1]
        if left is None and right is None:  # the commonest case, and the same as below
            leaves = frozenset((a, b) if a != b else ())
        else:
            if left is None or (right is not None and a in right):
                left = frozenset((a,))
            if right is None or b in left:
                right = frozenset((b,))
            leaves = left ^ right
        if len(leaves) > self._most_leaves:
            leaves = frozenset((a, b))
        if len(leaves) <= 1:
            return next(iter(leaves), FALSE) ^ sign
        if (literal := self._table.get(leaves)) is None:
            fanins = tuple(sorted(leaves)) if len(leaves) <= self._most_fanins else (a, b)
            self._table[leaves] = literal = self._add(fanins, leaves)
        return literal ^ sign

    def or_(self, a: int, b: int) -> int:
        return self.and_(a ^ 1, b ^ 1) ^ 1

    def mux(self, test: int, yes: int, no: int) -> int:
        if test <= TRUE:
            return yes if test else no
        return self.xor(no, self.and_(test, self.xor(yes, no)))

    def all(self, literals: Iterable[int]) -> int:
        """A chain from the first literal on, which is also how an increment's carries run."""
        return reduce(self.and_, literals, TRUE)

    def none(self, literals: Iterable[int]) -> int:
        return self.all(literal ^ 1 for literal in literals)

    def parity(self, literals: Iterable[int]) -> int:
        return reduce(self.xor, literals, FALSE)

    def assume(self, literal: int) -> None:
        """Take a literal as true. From now on, building its node gives a constant."""
        pending = [literal]
        while pending:
            literal = self.current(pending.pop())
            if literal <= TRUE:
                self.empty |= literal == FALSE
                continue
            node, value = literal >> 1, literal & 1 ^ 1
            self.facts[node] = value
            if self.fanins[node]:
                self._table[self.leaves[node] or self.fanins[node]] = value
            if value and self.leaves[node] is None:
                pending.extend(self.fanins[node])

    def current(self, literal: int) -> int:
        """The literal, or its value if that has been assumed."""
        value = self.facts.get(literal >> 1)
        return literal if value is None else value ^ (literal & 1)

    def cone(self, nodes: Iterable[int]) -> list[int]:
        """These nodes and all that they depend on, in the order in which they were made."""
        found = set(nodes)
        pending = list(found)
        while pending:
            for literal in self.fanins[pending.pop()]:
                if literal >> 1 not in found:
                    found.add(literal >> 1)
                    pending.append(literal >> 1)
        return sorted(found - {0})

    def _new_and(self, a: int, b: int) -> int:
        return self._add((a, b), None)

    def _link(self, node: int, older: int) -> tuple[int, ...]:
        """Down a chain of ANDs, the operands of the link that comes nearest to an older node."""
        operands = self.fanins[node]
        for _ in range(_MAX_LINKS):
            first, last = operands
            if last & 1 or last >> 1 <= older or first >> 1 == older or not self._is_and(last):
                break
            operands = self.fanins[last >> 1]
        return operands

    def _is_and(self, literal: int) -> bool:
        return self.leaves[literal >> 1] is None and bool(self.fanins[literal >> 1])

    def _add(self, fanins: tuple[int, ...], leaves: frozenset[int] | None) -> int:
        node = len(self.fanins)
        if node > MAX_NODES:
            raise UnsupportedError(f"the formula passes the limit of {MAX_NODES:,} nodes")
        self.fanins.append(fanins)
        self.leaves.append(leaves)
        return 2 * node
