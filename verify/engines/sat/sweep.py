"""Sweeping: find nodes that are equal, prove each pair in a small window, and merge them.

Once two carries are merged, the next two differ only in a few nodes, or hash alike. So no solver
call sees a whole carry chain. Nothing here is trusted: every merge comes with its refutation.

Three things suggest that two nodes are equal. A goal says so outright. Two ANDs may have the same
operands in another bracketing. And they may agree in simulation, perhaps up to an input bit, since
adders that work in place hold a carry XORed onto an operand.
"""

import random
from collections.abc import Hashable, Iterator
from itertools import combinations

from attrs import define

from certificates.proof import Merge
from encoders.graph import FALSE, Graph
from encoders.obligations import Formula, rewrite
from verify.sampling.patterns import UNIFORM, Simulation
from verify.solver import windows

_SMALL_WINDOW = 32
_LARGE_WINDOW = 4_096
_CONFLICTS = 2_000
_WORK_PER_NODE = 30  # for large windows that succeed; past that, one solver call does better


def sweep(formula: Formula, simulation: Simulation, certify: bool) -> tuple[Formula, list[Merge]]:
    sweeper = _Sweeper(formula, simulation, certify)
    swept = rewrite(formula, sweeper.cut)
    return (swept, sweeper.merges) if sweeper.merges else (formula, [])


@define
class _Allowance:
    waste: int
    """The work that may still go into large windows that fail. Success earns more."""
    largest: int
    first: int = windows.FIRST_SIZE
    """The size to start from, since neighbouring merges need windows of about one size."""


class _Sweeper:
    def __init__(self, formula: Formula, simulation: Simulation, certify: bool) -> None:
        self.merges: list[Merge] = []
        self._old, self._certify = formula.graph, certify
        self._values, self._possible = simulation.values(), simulation.possible()
        self._work = _WORK_PER_NODE * len(self._old.fanins) + 20_000
        size = len(self._old.fanins)
        self._allowances = {
            False: _Allowance(size // 4 + 2_000, _LARGE_WINDOW),
            True: _Allowance(size + 2_000, max(size // 3, _LARGE_WINDOW)),
        }
        """By whether the merge is all but certain."""
        self._seen: set[int] = set()
        self._by_values: dict[Hashable, tuple[int, ...]] = {0: ()}
        self._siblings: dict[int, tuple[tuple[int, int], ...]] = {}
        """By literal: the latest ANDs that have it as an operand, with their simulated values."""
        self._by_operands: dict[int, int] = {}
        self._operands: dict[int, int] = {}
        """By literal: a random tag, or for an AND the sum of its operands' tags."""
        self._draw = random.Random(2).getrandbits
        self._wishes: dict[int, list[int]] = {}
        for literals in formula.goals.values():
            for goal in literals:
                *others, newest = sorted(self._old.leaves[goal >> 1] or (goal & ~1,))
                self._wishes.setdefault(newest >> 1, [*others, goal & 1])

    def cut(self, graph: Graph, image: list[int], node: int) -> int:
        literal = image[node]
        if literal >> 1 in self._seen and node not in self._wishes:
            return literal
        self._seen.add(literal >> 1)
        for equals, sure in self._candidates(graph, image, node):
            if _cancels(graph, (literal, *equals)):
                if sure:
                    break
            elif self._prove(graph, node, literal, equals, sure):
                return graph.parity(equals)
        self._remember(graph, image, node)
        return literal

    def _prove(
        self, graph: Graph, node: int, literal: int, equals: tuple[int, ...], sure: bool
    ) -> bool:
        allowance = self._allowances[sure]
        limit = max(_SMALL_WINDOW, min(self._work, allowance.waste, allowance.largest))
        result = windows.refute(
            graph, [(literal, *equals)], limit, _CONFLICTS, self._certify, first=allowance.first
        )
        self._work -= result.work
        if result.window:
            allowance.first = max(len(result.window.nodes) // 2, windows.FIRST_SIZE)
            allowance.waste += result.work
            self.merges.append(Merge(node, equals, result.window))
        else:
            allowance.waste -= result.work
        return result.window is not None

    def _candidates(
        self, graph: Graph, image: list[int], node: int
    ) -> Iterator[tuple[tuple[int, ...], bool]]:
        """Literals whose XOR may equal the node, and whether that is all but certain."""
        literal = image[node]
        if not graph.fanins[literal >> 1]:
            return
        if not graph.leaves[literal >> 1]:
            twin = self._by_operands.get(self._tag(graph, literal & ~1), literal & ~1)
            if twin != literal & ~1:
                yield (twin ^ (literal & 1),), True
        for key, extra in self._keys(image, node):
            if (match := self._by_values.get(key)) is not None:
                yield _tidy((*match, *extra)), False
        value = self._values[node] & self._possible
        for operand in self._and_operands(image, node) if value & UNIFORM else ():
            for (first, x), (second, y) in combinations(self._siblings.get(operand, ()), 2):
                if x ^ y == value:
                    yield _tidy((first, second)), False
        if node in self._wishes:
            yield _tidy(tuple(image[bit >> 1] ^ (bit & 1) for bit in self._wishes[node])), True

    def _remember(self, graph: Graph, image: list[int], node: int) -> None:
        literal = image[node]
        if graph.fanins[literal >> 1] and not graph.leaves[literal >> 1]:
            self._by_operands.setdefault(self._tag(graph, literal & ~1), literal & ~1)
        for key, extra in self._keys(image, node):
            self._by_values.setdefault(key, (literal, *extra))
        entry = (literal, self._values[node] & self._possible)
        for operand in self._and_operands(image, node):
            self._siblings[operand] = (*self._siblings.get(operand, ())[-2:], entry)

    def _and_operands(self, image: list[int], node: int) -> list[int]:
        fanins = () if self._old.leaves[node] else self._old.fanins[node]
        return [image[literal >> 1] ^ (literal & 1) for literal in fanins]

    def _keys(self, image: list[int], node: int) -> Iterator[tuple[Hashable, tuple[int, ...]]]:
        """Simulated values, each with the literals that must be XORed onto the node to get it."""
        old, possible = self._old, self._possible
        lowest, value = possible & -possible, self._values[node]
        options = [(value, FALSE)]
        leaves = old.leaves[node] or (2 * node,)
        # A rare value says little: the deep links of an AND chain all look alike.
        if old.fanins[node] and all(self._says_little(leaf >> 1) for leaf in leaves):
            for literal in () if old.leaves[node] else old.fanins[node]:
                if (
                    old.fanins[literal >> 1] and value & possible
                ):  # except among the ANDs that share an operand
                    yield (image[literal >> 1] ^ (literal & 1), value & possible), (FALSE,)
            return
        if 1 < len(leaves) <= 4:
            inputs = sorted(leaf >> 1 for leaf in leaves if not old.fanins[leaf >> 1])
            options += [(value ^ self._values[leaf], image[leaf]) for leaf in inputs]
        for value, extra in options:
            flip = bool(value & lowest)
            yield (~value if flip else value) & possible, (extra ^ flip,)

    def _says_little(self, node: int) -> bool:
        usual = self._possible & UNIFORM
        return not self._old.fanins[node] or self._values[node] & usual in (0, usual)

    def _tag(self, graph: Graph, literal: int) -> int:
        if literal not in self._operands:
            tags = self._operands
            is_and = not literal & 1 and not graph.leaves[literal >> 1]
            fanins = graph.fanins[literal >> 1] if is_and else ()
            for fanin in fanins:
                if fanin not in tags:
                    tags[fanin] = self._draw(60)
            tags[literal] = sum(tags[fanin] for fanin in fanins) if fanins else self._draw(60)
        return self._operands[literal]


def _tidy(literals: tuple[int, ...]) -> tuple[int, ...]:
    """The same XOR without repeats and constants."""
    odd: set[int] = set()
    for literal in literals:
        odd ^= {literal & ~1}
    first, *others = sorted(odd - {FALSE}) or [FALSE]
    return (first ^ (sum(literals) & 1), *others)


def _cancels(graph: Graph, literals: tuple[int, ...]) -> bool:
    """Whether hashing alone makes this XOR a constant."""
    odd: set[int] = set()
    for literal in literals:
        odd.symmetric_difference_update(graph.leaves[literal >> 1] or (literal & ~1,))
    return odd <= {FALSE}
