"""Costs of blocks, and tables of them across widths and variants."""

from circuits import cost as tree
from circuits.cost import Cost
from circuits.model import Block


def cost(block: Block) -> Cost:
    """Qubits, gates, Toffolis, depth and Toffoli depth, without expanding the block."""
    return tree.cost(block)
