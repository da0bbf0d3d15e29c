"""Inputs worth simulating, many at a time: a wire's values are the bits of one integer.

Uniform inputs never reach the end of a carry chain. So most of the inputs here start from
registers that are all zeros, all ones, or copies and complements of each other, and then flip a
few bits, at rates from a quarter down to none.
"""

import random
from collections.abc import Callable, Sequence

from circuits.model import Block
from circuits.simulate import Bits
from encoders.graph import Graph

_GROUP = 64
_GROUPS = 8
COUNT = _GROUP * _GROUPS
EVERY = (1 << COUNT) - 1
UNIFORM = (1 << _GROUP) - 1
"""The inputs that are uniformly random."""


def columns(block: Block, seed: int = 0) -> list[int]:
    """For each wire, its value in each of `COUNT` inputs."""
    draw = random.Random(seed).getrandbits
    alike = draw(COUNT) & draw(COUNT)
    shared_sign = draw(COUNT) & alike
    longest = max((len(register.wires) for register in block.registers), default=0)
    shared = [draw(COUNT) & ~alike for _ in range(longest)]
    base = [shared_sign] * block.size
    for register in sorted(block.registers, key=lambda r: (len(r.wires) > 1, -len(r.wires))):
        sign, copies = draw(COUNT) & ~alike | shared_sign, draw(COUNT)
        for wire, bits in zip(register.wires, shared, strict=False):
            base[wire] = bits & copies ^ sign
    for wire in range(block.size):
        noise = draw(COUNT - _GROUP)  # the last group is left as it is
        for group in range(1, _GROUPS - 1):
            thinner = draw(COUNT) & draw(COUNT) if group > 2 else draw(COUNT)
            noise &= thinner | (1 << group * _GROUP) - 1
        base[wire] ^= noise
    return base


def row(values: Sequence[int], index: int) -> Bits:
    """One input out of the columns."""
    return tuple(column >> index & 1 for column in values)


def evaluate(graph: Graph, values: list[int], variable: Callable[[int], int]) -> None:
    """Extend the values of the first nodes to all."""
    for node in range(len(values), len(graph.fanins)):
        if graph.leaves[node]:
            value = 0
            for literal in graph.fanins[node]:
                value ^= values[literal >> 1]
        elif graph.fanins[node]:
            a, b = graph.fanins[node]
            value = values[a >> 1] ^ EVERY if a & 1 else values[a >> 1]
            value &= values[b >> 1] ^ EVERY if b & 1 else values[b >> 1]
        else:
            value = variable(node)
        values.append(value)


class Simulation:
    """The value of every node of a growing graph, on inputs that are drawn when first needed."""

    def __init__(self, graph: Graph, block: Block, variables: Sequence[int]) -> None:
        """`variables` has the wire of each of the graph's first nodes, from node 1 on."""
        self._graph, self._block, self._variables = graph, block, variables
        self._values = [0]
        self._draw = random.Random(1).getrandbits
        self._possible, self._facts = EVERY, 0

    def values(self) -> list[int]:
        values, graph = self._values, self._graph
        if len(values) == 1:
            drawn = columns(self._block)
            for node, wire in enumerate(self._variables, 1):
                values.append(drawn[wire] if node not in graph.facts else EVERY * graph.facts[node])
        evaluate(graph, values, lambda node: self._draw(COUNT))
        return values

    def possible(self) -> int:
        """The inputs that meet the graph's facts."""
        values, facts = self.values(), self._graph.facts
        if len(facts) > self._facts:
            for node, fact in list(facts.items())[self._facts :]:
                self._possible &= values[node] if fact else ~values[node]
            self._facts = len(facts)
        return self._possible

    def where(self, literal: int) -> int:
        """The possible inputs on which a literal is true."""
        possible, value = self.possible(), self._values[literal >> 1]
        return possible & (~value if literal & 1 else value)
