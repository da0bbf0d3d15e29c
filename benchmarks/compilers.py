"""Arithmetic as compilers leave it, in OpenQASM 2. Compiling counts in nobody's time."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from attrs import frozen

import verify
from circuits.expand import expand
from circuits.model import Gate

BASES = ("cx", "cz", "ecr")
COUPLINGS = ("full", "line", "grid", "heavy-hex")


@frozen
class Source:
    circuit: Any
    """Qiskit's."""
    spec: str
    registers: dict[str, range]
    roles: dict[str, range]

    @property
    def terms(self) -> tuple[str, ...]:
        """The arguments of `verify check` that state its claim."""
        flags = [f"--reg={name}=q[{r[0]}..{r[-1]}]" for name, r in self.registers.items()]
        flags += [f"--{role}=q[{r[0]}..{r[-1]}]" for role, r in self.roles.items()]
        return *flags, "--spec", self.spec


def source(name: str, n: int) -> Source:
    """One of `ripple`, `lookahead`, `inc`, `cmp`, `qft` and `multiplier`, on n bits."""
    from qiskit.circuit.library import MultiplierGate
    from qiskit.synthesis import adder_qft_d00, adder_ripple_c04

    both, top = {"a": range(n), "b": range(n, 2 * n)}, range(2 * n, 2 * n + 1)
    if name == "ripple":
        return Source(_flat(adder_ripple_c04(n, "fixed")), "b += a", both, {"clean": top})
    if name == "qft":
        return Source(_flat(adder_qft_d00(n, "fixed")), "b += a", both, {})
    if name == "multiplier":
        out = range(2 * n, 4 * n)
        return Source(_flat(MultiplierGate(n)), "p = a * b", both | {"p": out}, {"zero": out})
    if name == "lookahead":
        circuit = _from_rows(_lookahead_adder(n))
        return Source(circuit, "b += a", both, {"clean": range(2 * n, circuit.num_qubits)})
    gates = (op for op in expand(verify.build(name, n)) if isinstance(op, Gate))
    circuit = _from_rows([(*gate.controls, gate.target) for gate in gates])
    if name == "inc":
        return Source(circuit, "x += 1", {"x": range(n)}, {"dirty": range(n, n + 1)})
    return Source(circuit, "z ^= a < b", both | {"z": top}, {})


def compiled(circuit: Any, compiler: str) -> Any:
    """After `tket`, `pyzx`, or Qiskit as in `3 ecr heavy-hex`. Each qubit ends where it began."""
    from qiskit import QuantumCircuit, qasm2

    if compiler == "tket":
        from pytket.passes import FullPeepholeOptimise
        from pytket.qasm import circuit_from_qasm_str, circuit_to_qasm_str

        theirs = circuit_from_qasm_str(qasm2.dumps(_in_basis(circuit)))
        FullPeepholeOptimise().apply(theirs)
        theirs.replace_implicit_wire_swaps()
        return QuantumCircuit.from_qasm_str(circuit_to_qasm_str(theirs))
    if compiler == "pyzx":
        import pyzx

        graph = pyzx.Circuit.from_qasm(qasm2.dumps(_in_basis(circuit))).to_basic_gates().to_graph()
        reduced = pyzx.Circuit.from_graph(pyzx.teleport_reduce(graph))
        return QuantumCircuit.from_qasm_str(reduced.to_qasm())
    level, basis, coupling = compiler.split()
    return _by_qiskit(circuit, int(level), basis, coupling)


def _by_qiskit(circuit: Any, level: int, basis: str, coupling: str) -> Any:
    from qiskit import QuantumCircuit, transpile
    from qiskit.transpiler import CouplingMap

    width = circuit.num_qubits
    side = math.isqrt(width - 1) + 1
    distance = next(d for d in range(3, width + 4, 2) if 5 * d * d - 2 * d - 1 >= 2 * width)
    device = {
        "full": None,
        "line": CouplingMap.from_line(width),
        "grid": CouplingMap.from_grid(side, side),
        "heavy-hex": CouplingMap.from_heavy_hex(distance),
    }[coupling]
    routed = transpile(
        circuit,
        basis_gates=[basis, "rz", "sx", "x"],
        coupling_map=device,
        optimization_level=level,
        seed_transpiler=1,
        qubits_initially_zero=False,
    )
    if routed.layout is None:
        return routed
    start = routed.layout.initial_index_layout()
    renamed = sorted(range(len(start)), key=start.__getitem__)
    whole = QuantumCircuit(len(start)).compose(routed, renamed)
    places = [renamed[wire] for wire in routed.layout.final_index_layout(filter_ancillas=False)]
    for qubit in range(len(places)):
        if (place := places[qubit]) != qubit:
            whole.swap(qubit, place)
            places[places.index(qubit)], places[qubit] = place, qubit
    return whole


def _in_basis(circuit: Any) -> Any:
    from qiskit import transpile

    return transpile(circuit, basis_gates=["ccx", "cx", "x", "h", "rz"], optimization_level=0)


def _flat(circuit: Any) -> Any:
    """On one register, in gates that every tool reads."""
    from qiskit import QuantumCircuit, transpile

    whole = QuantumCircuit(circuit.num_qubits).compose(circuit)
    basis = ["ccx", "cx", "x", "h", "p", "cp", "swap"]
    return transpile(whole, basis_gates=basis, optimization_level=0, qubits_initially_zero=False)


def _from_rows(rows: Sequence[Sequence[int]]) -> Any:
    """Each row is a gate's controls, and then its target."""
    from qiskit import QuantumCircuit

    circuit = QuantumCircuit(1 + max(map(max, rows)))
    for row in rows:
        (circuit.x, circuit.cx, circuit.ccx)[len(row) - 1](*row)
    return circuit


def _lookahead_adder(n: int) -> list[tuple[int, ...]]:
    """In place and modulo 2ⁿ, after Draper, Kutin, Rains and Svore. n is at least 3."""
    a, b, carry = range(n), range(n, 2 * n), range(2 * n - 1, 3 * n - 1)  # there is no carry[0]
    ands = [(a[i], b[i], carry[i + 1]) for i in range(n - 1)]
    sums = [(a[i], b[i]) for i in range(n)]
    rounds = list(_carries(n - 1, carry, b, 3 * n - 1))
    nots = [(b[i],) for i in range(n - 1)]
    middle = [*((carry[i], b[i]) for i in range(1, n)), *nots, *sums[1:-1]]
    return [*ands, *sums, *rounds, *middle, *rounds[::-1], *sums[1:-1], *ands, *nots]


def _carries(n: int, carry: range, passes: range, spare: int) -> Iterator[tuple[int, ...]]:
    """From each bit's own carry, and whether it passes one on, to the carries of the whole."""
    spans, products = {(0, i): passes[i] for i in range(n)}, list[tuple[int, ...]]()
    for t in range(1, n.bit_length() - 1):
        for m in range(1, n >> t):
            spans[t, m] = spare + len(products)
            products.append((spans[t - 1, 2 * m], spans[t - 1, 2 * m + 1], spans[t, m]))
    yield from products
    for t in range(1, n.bit_length()):
        for m in range(n >> t):
            yield carry[2 * m + 1 << t - 1], spans[t - 1, 2 * m + 1], carry[m + 1 << t]
    for t in range((2 * n // 3).bit_length() - 1, 0, -1):
        for m in range(1, (n - (1 << t - 1) >> t) + 1):
            yield carry[m << t], spans[t - 1, 2 * m], carry[2 * m + 1 << t - 1]
    yield from reversed(products)
