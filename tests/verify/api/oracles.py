"""Random circuits with resets, layouts, idle qubits and final measurements, and what they do.

What they do is asked of the library that holds them, and never of `verify`.
"""

import cirq
import numpy as np
import qiskit
from attrs import evolve, frozen
from qiskit.quantum_info import Operator

WIDTH = 4
DEVICE = 5
SIZES = {"x": 1, "cx": 2, "ccx": 3, "swap": 2, "cz": 2}


@frozen
class Plan:
    gates: tuple
    resets: tuple
    readout: tuple
    """The qubit that is measured into each bit: all of them, or none."""

    def spec(self):
        """It says what the gates do, unless they leave a phase."""
        flips = []
        for name, wires in self.gates:
            if name == "swap":
                flips += [wires, wires[::-1], wires]
            elif name != "cz":
                flips.append(wires)
        return flips


def random_gate(rng, wires):
    name = rng.choices(list(SIZES), (2, 4, 2, 2, 0.5))[0]
    return name, tuple(rng.sample(wires, SIZES[name]))


def random_plan(rng):
    busy = rng.sample(range(WIDTH), rng.choice((3, WIDTH)))
    gates = tuple(random_gate(rng, busy) for _ in range(rng.randint(2, 5)))
    readout = rng.sample(range(WIDTH), rng.choice((0, WIDTH)))
    return Plan(gates, tuple(rng.sample(busy, rng.choice((0, 0, 1, 2)))), tuple(readout))


def varied(rng, plan):
    """A plan close by, which may or may not do the same."""
    a, b = rng.sample(range(WIDTH), 2)
    crossed = {a: b, b: a}
    readout = tuple(crossed.get(wire, wire) for wire in plan.readout)
    renamed = tuple((name, tuple(crossed.get(w, w) for w in ws)) for name, ws in plan.gates)
    return rng.choice(
        [
            plan,
            plan,
            evolve(plan, gates=(*plan.gates, ("x", (a,)), ("x", (a,)))),
            evolve(plan, gates=(*plan.gates, ("swap", (a, b))), readout=readout),
            evolve(plan, gates=(random_gate(rng, range(WIDTH)), *plan.gates)),
            evolve(plan, gates=renamed),
            evolve(plan, readout=readout),
            evolve(plan, resets=tuple({*plan.resets} ^ {a})),
        ]
    )


@frozen
class Known:
    circuit: object
    matrix: np.ndarray
    """Of the gates, on `DEVICE` qubits with qubit 0 lowest."""
    resets: tuple
    readout: tuple

    def columns(self, zero, by_bits=False):
        """The output state for each input in which these qubits are 0."""
        kept = ~sum(1 << wire for wire in self.resets)
        states = self.matrix[:, [x & kept for x in inputs(zero)]]
        if not by_bits:
            return states
        order = (*self.readout, *range(WIDTH, DEVICE))
        rows = [sum((y >> b & 1) << w for b, w in enumerate(order)) for y in range(1 << DEVICE)]
        return states[rows]


def inputs(zero):
    return [x for x in range(1 << DEVICE) if not any(x >> wire & 1 for wire in zero)]


def alike(first, second):
    return abs(np.vdot(first, second)) > first.shape[1] - 1e-6


def meets(known, flips, zero):
    outputs = np.array(inputs(zero))
    for *controls, target in flips:
        mask = sum(1 << wire for wire in controls)
        outputs ^= (outputs & mask == mask) << target
    return alike(known.columns(zero), np.eye(1 << DEVICE)[:, outputs])


def in_qiskit(plan, rng=None):
    """With `rng`, it is laid out and routed on a line, which may have a qubit to spare."""
    circuit = qiskit.QuantumCircuit(WIDTH, WIDTH)
    for wire in plan.resets:
        circuit.reset(wire)
    for name, wires in plan.gates:
        getattr(circuit, name)(*wires)
    if plan.readout:
        circuit.barrier()  # or the transpiler drops the phases that no measurement can see
        circuit.measure(plan.readout, range(WIDTH))
    if rng:
        size = rng.choice((WIDTH, DEVICE))
        circuit = qiskit.transpile(
            circuit,
            basis_gates=["h", "t", "tdg", "x", "cx", "swap"],
            coupling_map=qiskit.transpiler.CouplingMap.from_line(size),
            initial_layout=rng.sample(range(size), WIDTH),
            optimization_level=0,
            seed_transpiler=rng.randrange(100),
        )
    gates = circuit.copy()
    gates.data = [item for item in circuit.data if item.name not in ("reset", "measure")]
    matrix = Operator.from_circuit(gates).data
    padded = np.kron(np.eye(1 << DEVICE - circuit.num_qubits), matrix)
    return Known(circuit, padded, plan.resets, plan.readout)


def in_cirq(plan, rng=None):
    """Cirq leaves out the idle qubits. Qubit 3 is kept, since a spec may name it."""
    q = cirq.LineQubit.range(DEVICE)
    kinds = {"x": cirq.X, "cx": cirq.CX, "ccx": cirq.CCX, "swap": cirq.SWAP, "cz": cirq.CZ}
    gates = cirq.Circuit(kinds[name](*(q[w] for w in wires)) for name, wires in plan.gates)
    gates.append(cirq.I(q[rng.choice((3, 4)) if rng else 3]))
    circuit = cirq.Circuit(cirq.reset(q[wire]) for wire in plan.resets) + gates
    if plan.readout:
        circuit.append(cirq.measure(*(q[wire] for wire in plan.readout), key="c"))
    return Known(circuit, gates.unitary(q[::-1], q), plan.resets, plan.readout)
