"""What has no reader here, and the export of it that has one. docs/exports.md shows each."""

import re

_BY_LIBRARY = {
    "pennylane": ("PennyLane", "qml.to_openqasm(tape, wires=range(n), measure_all=False)"),
    "qrisp": ("Qrisp", "variable.qs.to_qasm2(), with no compile(), which reuses qubits"),
    "pytket": (
        "pytket",
        "pytket.qasm.circuit_to_qasm_str(c), after c.replace_implicit_wire_swaps()",
    ),
}

BITCODE_MAGIC = (b"BC\xc0\xde", b"\xde\xc0\x17\x0b")
QIR = (
    "QIR is not read. Export OpenQASM from the tool that made it, such as "
    "pytket.qasm.circuit_to_qasm_str(circuit) or cudaq.translate(kernel, format='openqasm2')"
)


def is_qir(text: str) -> bool:
    return bool(re.search(r"(?m)^declare [^\n]{0,200}@__quantum__(qis|rt)__", text))


def why_not(circuit: object, libraries: set[str]) -> str:
    given = type(circuit).__name__
    for library, (title, export) in _BY_LIBRARY.items():
        if library in libraries:
            return f"a {given} of {title} is not read: give a file with the OpenQASM of {export}"
    return f"expected a Qiskit or Cirq circuit or a Qualtran bloq, but got a {given}"
