"""The gates of a block, for other tools. They are the expansion of the very tree that is proved."""

import os
from typing import Any

from circuits import formats
from circuits.model import Block


def export(block: Block, path: str | os.PathLike[str]) -> None:
    """Write the gate list, in the format that the extension names."""
    formats.write(block, path)


def to_qiskit(block: Block) -> Any:
    """The gates as a `qiskit.QuantumCircuit`."""
    return formats.to_qiskit(block)


def to_cirq(block: Block) -> Any:
    """The gates as a `cirq.Circuit`."""
    return formats.to_cirq(block)
