"""Inputs for a quick look at a circuit, before any solver is asked."""

from collections.abc import Iterable, Mapping

from circuits.model import Block
from circuits.simulate import Bits
from verify.sampling import patterns


def telling_inputs(block: Block, count: int) -> list[Bits]:
    """Values of the qubits, from uniform ones to long runs that reach the end of a carry chain."""
    drawn = patterns.columns(block)[: block.width]
    rows = (patterns.row(drawn, k * patterns.COUNT // count) for k in range(count))
    return list(dict.fromkeys(rows))


def with_fixed(inputs: Iterable[Bits], fixed: Mapping[int, int]) -> list[Bits]:
    return [tuple(fixed.get(wire, bit) for wire, bit in enumerate(bits)) for bits in inputs]
