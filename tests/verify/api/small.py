"""Small circuits for the tests to check."""

from circuits.formats import parse
from circuits.programs.program import Program
from tests.places import ROOT

EXAMPLES = ROOT / "examples"
ADDER, FAULTY, REAL = (EXAMPLES / n for n in ("adder.qasm", "faulty_adder.qasm", "adder.real"))


def qasm(text: str, name: str = "test.qasm") -> Program:
    return parse(f'OPENQASM 2.0; include "qelib1.inc";\n{text}', name=name)


def real(wires: str, gates: str, constants: str = "", garbage: str = "") -> Program:
    """`gates` are separated by semicolons."""
    marks = {".constants": constants, ".garbage": garbage}
    header = [f".variables {wires}", *(f"{key} {line}" for key, line in marks.items() if line)]
    return parse("\n".join([*header, ".begin", *gates.split(";"), ".end"]), "real", "test.real")
