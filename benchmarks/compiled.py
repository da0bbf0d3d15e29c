"""A circuit against its compiled form, beside MQT QCEC."""

import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from benchmarks import compilers
from benchmarks.tables import Row, compare
from benchmarks.timing import End, Timing
from benchmarks.tools import Tools

_NAMES = {
    "ripple": "ripple adder",
    "lookahead": "lookahead adder",
    "inc": "`inc`",
    "cmp": "`cmp`",
    "qft": "QFT adder",
    "multiplier": "`MultiplierGate`",
}
_PAIRS = (
    ("ripple", 8, "3 cz line"),
    ("ripple", 64, "0 cx full"),
    ("ripple", 64, "3 ecr heavy-hex"),
    ("ripple", 64, "tket"),
    ("ripple", 64, "pyzx"),
    ("lookahead", 64, "1 cz grid"),
    ("lookahead", 64, "3 cx line"),
    ("inc", 64, "3 cx full"),
    ("cmp", 64, "2 cz full"),
    ("qft", 128, "1 cx full"),
    ("multiplier", 16, "3 cx full"),
)
_CHECKERS = {
    "qcec": "QCEC, proportional",
    "qcec-lookahead": "QCEC, lookahead",
    "qcec-zx": "QCEC, ZX",
}
_SECONDS = 5
"""The most that a checker of QCEC's gets, unless we take longer."""


def compiled(tools: Tools) -> Iterator[Row]:
    for name, n, compiler in _PAIRS:
        *files, gates = _files(tools.folder, name, min(n, 4) if tools.quick else n, compiler)
        ours = tools.verify("equiv", *files)
        limit = min(tools.limit, max(_SECONDS, round(ours.seconds + 1)))
        timings = {label: _qcec(tools, tool, files, limit) for tool, label in _CHECKERS.items()}
        best = min(timings, key=lambda k: (timings[k].end is End.FAILED, timings[k].seconds))
        work = f"{n}-bit {_NAMES[name]}, {_describe(compiler)}, {gates:,} gates"
        against, theirs = best if timings[best] else "QCEC", timings[best]
        target = 1 if n >= 64 and theirs.end is not End.FAILED else None
        yield compare(work, ours, against, theirs, faster=target)


def _qcec(tools: Tools, tool: str, files: list[str], limit: float) -> Timing:
    script = str(Path(__file__).with_name("peers.py"))
    return tools.stopwatch.time([sys.executable, "-P", script, tool, *files], "proved", limit)


def _describe(compiler: str) -> str:
    if compiler in ("tket", "pyzx"):
        return "tket's `FullPeepholeOptimise`" if compiler == "tket" else "PyZX's `teleport_reduce`"
    level, basis, coupling = compiler.split()
    return f"level {level}, `{basis}`" + ("" if coupling == "full" else f", {coupling}")


@cache
def _files(folder: Path, name: str, n: int, compiler: str) -> tuple[str, str, int]:
    """The source on as many qubits as the device has, its compiled form, and that one's length."""
    from qiskit import QuantumCircuit, qasm2

    source = compilers.source(name, n).circuit
    after = compilers.compiled(source, compiler)
    stem = "-".join((name, str(n), *compiler.split()))
    # Decision diagrams need the operands interleaved, and the order of first use does that.
    used = (source.find_bit(qubit).index for gate in source.data for qubit in gate.qubits)
    order = list(dict.fromkeys((*used, *range(after.num_qubits))))
    places = sorted(range(len(order)), key=order.__getitem__)
    for circuit, file in ((source, f"{stem}-source.qasm"), (after, f"{stem}.qasm")):
        whole = QuantumCircuit(len(order)).compose(circuit, places[: circuit.num_qubits])
        qasm2.dump(whole, folder / file)
    return f"{stem}-source.qasm", f"{stem}.qasm", len(after)
