"""The names of a Qiskit circuit's qubits, and where the transpiler has put them."""

from collections.abc import Sequence
from typing import Any

from circuits.errors import InputError
from circuits.programs.layout import Layout
from circuits.spec.machine import Wires


def name_qubits(
    qubits: Sequence[Any], registers: Sequence[Any]
) -> tuple[tuple[str, ...], dict[str, Wires]]:
    """A name for each qubit, and the registers as positions among them."""
    index = {qubit: wire for wire, qubit in enumerate(qubits)}
    names = [f"{'qubit' if registers else 'q'}[{wire}]" for wire in range(len(qubits))]
    for register in reversed(registers):
        for at, qubit in enumerate(register):
            names[index[qubit]] = f"{register.name}[{at}]"
    views = {register.name: tuple(index[qubit] for qubit in register) for register in registers}
    return tuple(names), views or {"q": tuple(index.values())}


def layout_of(circuit: Any) -> Layout:
    """As `Operator.from_circuit` reads it: the source's order, the start, and then the routing."""
    layout = circuit.layout
    try:
        qubits = sorted(layout.input_qubit_mapping, key=layout.input_qubit_mapping.get)
        start = tuple(layout.initial_layout[qubit] for qubit in qubits)
        end = start
        if layout.final_layout is not None:
            end = tuple(layout.final_layout[circuit.qubits[wire]] for wire in start)
    except (KeyError, IndexError, TypeError):
        raise InputError(f"{circuit.name}: its layout is not about its qubits") from None
    source = qubits[: layout._input_qubit_count]  # the rest only fill the device
    owners = (getattr(qubit, "_register", None) for qubit in source)
    known = dict.fromkeys(
        [*owners, *sorted(layout.initial_layout.get_registers() - {None}, key=str)]
    )
    members = set(source)
    registers = [r for r in known if r is not None and members.issuperset(r)]
    return Layout(*name_qubits(source, registers), start, end)
