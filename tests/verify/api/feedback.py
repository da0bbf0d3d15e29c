"""Random circuits with feedback, as each library spells them, and their exact meaning.

A step is `(name, *qubits)`, `("measure", qubit, bit)` or `("if", condition, steps)`. A condition is
`("bit", bit, value)` or `(relation, number)`, which is about the register of all bits.
"""

import operator

import numpy as np

DATA, WIDTH, BITS = 3, 5, 2
RELATIONS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, ">=": operator.ge}
_ONE = {
    "x": np.array([[0, 1], [1, 0]]),
    "h": np.array([[1, 1], [1, -1]]) / 2**0.5,
    **{n: np.diag([1, 1j**k]) for n, k in {"z": 2, "s": 1, "t": 0.5, "tdg": -0.5}.items()},
}


def right(rng):
    """Steps that permute the data, with ANDs that are erased by measurement, and their table."""
    steps, table = [], list(range(1 << DATA))
    for _ in range(rng.randint(1, 3)):
        (a, b, t), w, m = (
            rng.sample(range(DATA), 3),
            rng.randrange(DATA, WIDTH),
            rng.randrange(BITS),
        )
        steps += _and(a, b, w) if rng.random() < 0.5 else [("ccx", a, b, w)]
        steps += [("cx", w, t), ("h", w), ("measure", w, m)]
        table = [x ^ (x >> a & x >> b & 1) << t for x in table]
        ones = [
            (("bit", m, 1),),
            [("==", 1 << m), ("==", 3)],
            [(">=", 2)] if m else [("bit", 0, 1)],
        ]
        fixes = [("if", condition, [("cz", a, b)]) for condition in rng.choice(ones)]
        if rng.random() < 0.2:
            fixes = [("cz", a, b), ("if", ("bit", m, 0), [("cz", a, b)])]
        clear = rng.choice([("reset", w), ("if", ("bit", m, 1), [("x", w)])])
        steps += rng.choice([[*fixes, clear], [clear, *fixes]])
    return steps, table


def _and(a, b, w):
    fan = [("cx", w, a), ("cx", w, b)]
    start = [("h", w), ("t", w), ("cx", a, w), ("cx", b, w)]
    return [*start, *fan, ("tdg", a), ("tdg", b), ("t", w), *fan, ("h", w), ("s", w)]


def disturbed(steps, rng):
    """With one step dropped or added. That is often harmless."""
    at = rng.randrange(len(steps))
    if rng.random() < 0.3:
        return steps[:at] + steps[at + 1 :]
    return [*steps[:at], _any_step(rng, 2), *steps[at:]]


def _any_step(rng, depth):
    p, q = rng.sample(range(WIDTH), 2)
    if depth and rng.random() < 0.6:
        on_one, on_all = ("bit", rng.randrange(BITS), rng.randrange(2)), rng.choice([*RELATIONS])
        condition = rng.choice([on_one, (on_all, rng.randrange(1 << BITS))])
        return "if", condition, [_any_step(rng, depth - 1) for _ in range(rng.randint(1, 2))]
    measure = ("measure", p, rng.randrange(BITS))
    return rng.choice([("x", p), ("z", p), ("cz", p, q), ("cx", p, q), ("reset", p), measure])


def holds(steps, table):
    """Whether every branch is a multiple of the permutation, with the ancillae back at 0."""
    start = np.eye(1 << WIDTH, 1 << DATA, dtype=complex)
    wanted = start[:, table]
    return all(
        np.allclose(state, state[table[0], 0] * wanted, atol=1e-9)
        for state, _ in _branches(steps, [(start, 0)])
    )


def _branches(steps, branches):
    for step in steps:
        branches = [
            new for old in branches for new in _after(step, *old) if abs(new[0]).max() > 1e-9
        ]
    return branches


def _after(step, state, bits):
    name, *on = step
    rows = np.arange(1 << WIDTH)
    if name == "if":
        kind, *rest = on[0]
        met = bits >> rest[0] & 1 == rest[1] if kind == "bit" else RELATIONS[kind](bits, rest[0])
        return _branches(on[1] if met else [], [(state, bits)])
    if name in ("measure", "reset"):
        low, high = (state * (rows >> on[0] & 1 == value)[:, None] for value in (0, 1))
        if name == "reset":
            return [(low, bits), (high[rows ^ 1 << on[0]], bits)]
        return [(low, bits & ~(1 << on[1])), (high, bits | 1 << on[1])]
    gate, value, mask = _ONE[name.lstrip("c")], rows >> on[-1] & 1, sum(1 << c for c in on[:-1])
    stay, flip = gate[value, value][:, None], gate[value, 1 - value][:, None]
    moved = stay * state + flip * state[rows ^ 1 << on[-1]]
    return [(np.where((rows & mask == mask)[:, None], moved, state), bits)]


def touched(steps):
    """Between gates that cancel, so that no reset or measurement is taken for a header."""
    idle = [("x", qubit) for qubit in range(WIDTH) for _ in range(2)]
    return [*idle, *steps, *idle]


def as_qasm(steps):
    head = f'OPENQASM 3; include "stdgates.inc"; qubit[{WIDTH}] q; bit[{BITS}] c;\n'
    return head + "\n".join(map(_statement, steps))


def _statement(step):
    name, *on = step
    if name == "if":
        kind, *rest = on[0]
        test = f"{'' if rest[1] else '!'}c[{rest[0]}]" if kind == "bit" else f"c {kind} {rest[0]}"
        return f"if ({test}) {{ {' '.join(map(_statement, on[1]))} }}"
    if name == "measure":
        return f"c[{on[1]}] = measure q[{on[0]}];"
    return f"{name} {', '.join(f'q[{qubit}]' for qubit in on)};"


def as_qiskit(steps, circuit=None):
    import qiskit
    from qiskit.circuit.classical import expr

    circuit = qiskit.QuantumCircuit(WIDTH, BITS) if circuit is None else circuit
    relations = {"==": expr.equal, "!=": expr.not_equal, "<": expr.less, ">=": expr.greater_equal}
    for name, *on in steps:
        if name != "if":
            getattr(circuit, name)(*on)
            continue
        kind, *rest = on[0]
        with circuit.if_test(
            tuple(rest) if kind == "bit" else relations[kind](*circuit.cregs, *rest)
        ):
            as_qiskit(on[1], circuit)
    return circuit


def as_cirq(steps):
    """None if Cirq cannot say it: it has no measurement under a condition."""
    import cirq

    qubits = cirq.LineQubit.range(WIDTH)
    start = [("measure", WIDTH - 1, bit) for bit in range(BITS)]  # a key is measured before its use
    try:
        operations = [*_operations([*start, *steps], qubits)]
    except ValueError:
        return None
    return cirq.Circuit(map(cirq.Moment, [cirq.I.on_each(qubits), *operations]))


def _operations(steps, qubits):
    import cirq
    import sympy

    for name, *on in steps:
        if name == "measure":
            yield cirq.measure(qubits[on[0]], key=f"c{on[1]}")
        elif name == "if":
            (kind, *rest), keys = on[0], sympy.symbols(f"c0:{BITS}")
            values = range(1 << BITS)
            met = [
                v
                for v in values
                if (v >> rest[0] & 1 == rest[1] if kind == "bit" else RELATIONS[kind](v, *rest))
            ]
            cases = (sympy.And(*(sympy.Eq(k, v >> i & 1) for i, k in enumerate(keys))) for v in met)
            test = f"c{rest[0]}" if kind == "bit" and rest[1] else sympy.Or(*cases)
            yield from (
                op.with_classical_controls(test) for op in _operations(on[1], qubits) if met
            )
        else:
            gate = {"tdg": cirq.T**-1, "reset": cirq.ResetChannel()}.get(name)
            yield (gate or getattr(cirq, name.upper()))(*(qubits[qubit] for qubit in on))
