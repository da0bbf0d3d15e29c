"""What a block does to its bits, as reversible gates alone. Phases and marks are left out."""

from collections.abc import Iterable
from itertools import count

from circuits.contract import Contract, Register, Role
from circuits.errors import UnsupportedError
from circuits.expand import expand
from circuits.measurement import Measure, Reset, subject
from circuits.model import Block, Gate
from circuits.spec.machine import Wires


def unmeasured(block: Block) -> Block:
    """Classical inputs become qubits. After them come the bits, and wires of its own.

    Those are a free input for each result, and a `zero` one for each value that is thrown away.
    """
    if not block.marks and not block.classical:
        return Block(block.name, block.width, (), block.body, Contract())
    if block.classical and block.callees:
        raise UnsupportedError(f"{block.name} has no one list of gates without its constants")
    fresh, results = count(block.size + block.all_bits), set[int]()
    gates: list[Gate] = []

    def copy(controls: Wires) -> int:
        gates.append(Gate(wire := next(fresh), controls))
        return wire

    def clear(wire: int, conditions: Wires) -> None:
        gates.append(Gate(wire, (copy((wire, *conditions)),)))

    ops: Iterable[object] = expand(block) if block.callees else block.body
    for op in ops:
        if isinstance(op, Gate):
            gates.append(op)
        elif isinstance(op, Measure | Reset):
            on = (copy(op.conditions),) if op.conditions else ()
            if isinstance(op, Measure):
                clear(op.bit, on)
                if op.x_basis:
                    results.add(source := next(fresh))
                gates.append(Gate(op.bit, (source if op.x_basis else op.qubit, *on)))
            if isinstance(op, Reset) or op.x_basis:
                clear(subject(op), on)
    width = next(fresh)
    zero = [wire for wire in range(block.size, width) if wire not in results]
    return Block(block.name, width, (Register("own", zero, Role.ZERO),), tuple(gates), Contract())
