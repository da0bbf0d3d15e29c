"""Which wires may need to start at 0: an ancilla is written before it is read."""

from collections.abc import Iterable

from circuits.model import Gate
from circuits.programs.program import Unitary
from verify.structure.lanes import wire_of


def likely_ancillae(gates: Iterable[object]) -> list[frozenset[int]]:
    """Those that first get an AND, and then also those that first get a copy."""
    first: dict[int, int] = {}
    for gate in gates:
        if isinstance(gate, Gate) and gate.controls:
            for literal in gate.controls:
                first.setdefault(wire_of(literal), 0)
            first.setdefault(gate.target, len(gate.controls))
        elif isinstance(gate, Unitary) and gate.theta:  # such as the H that opens a Toffoli
            first.setdefault(gate.target, 2)
    return [frozenset(w for w, count in first.items() if count >= least) for least in (2, 1)]
