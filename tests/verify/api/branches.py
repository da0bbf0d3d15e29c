"""Random circuits that measure, and their verdict by the textbook: one Kraus operator a branch.

Nothing here uses the rule that a reset or a Z measurement is a hidden sign. They project.
"""

import random
from collections.abc import Iterator
from fractions import Fraction
from itertools import product

from circuits.contract import Contract, Register, Role
from circuits.measurement import Measure, Reset
from circuits.model import Block, Gate, Op, Phase

DATA, ANCILLAE, CONSTANT, BITS = (0, 1, 2), (3, 4), 5, (6, 7, 8)
HALF = Fraction(1, 2)
REGISTERS = (
    *(Register(name, (wire,)) for name, wire in zip("abc", DATA, strict=True)),
    Register("w", ANCILLAE, Role.CLEAN),
    Register("k", (CONSTANT,), Role.CLASSICAL),
)


def block_of(body: list[Op], toffolis: list[Gate]) -> Block:
    lines = (
        "{} ^= {} & {}".format(*("abc..k"[w] for w in (g.target, *g.controls))) for g in toffolis
    )
    return Block("random", 5, REGISTERS, tuple(body), Contract("; ".join(lines)), bits=len(BITS))


def right_circuit(rng: random.Random) -> tuple[list[Op], list[Gate]]:
    """A body, and the plain gates that it stands for."""
    body, toffolis = [], []
    for _ in range(rng.randint(1, 2)):
        a, b, t = rng.sample(DATA, 3)
        b = rng.choice((b, b, CONSTANT))
        w, spare = rng.sample(ANCILLAE, 2)
        m, n, other = rng.sample(BITS, 3)
        measure, sign = Measure(w, m, x_basis=True), Phase(HALF, (m, a, b))
        erasures = (
            [measure, sign],
            [measure, Phase(HALF, (a, b)), Phase(HALF, (~m, a, b))],
            [measure, Reset(n), Gate(n, (m,)), Reset(m), Phase(HALF, (n, a, b))],
            [measure, *[Phase(HALF / 2, (m, a, b))] * 2, Phase(HALF, (m,))],
            # The correction is itself a measured AND.
            [
                measure,
                Gate(spare, (m, a, b)),
                Phase(HALF, (m, spare)),
                Measure(spare, n, (m,), x_basis=True),
                Phase(HALF, (m, n, a, b)),
            ],
            # An earlier result picks one of two ways.
            [
                Gate(w, (other, a, b)),
                Measure(w, m, (~other,), x_basis=True),
                Phase(HALF, (~other, m, a, b)),
            ],
        )
        harmless = (
            [],
            [Reset(w)],
            [Gate(w, (m,)), Measure(w, n), Gate(w, (n,))],
            [Gate(w, (CONSTANT,)), Reset(w, (CONSTANT,))],
        )
        body += Gate(w, (a, b)), Gate(t, (w,)), *rng.choice(erasures), *rng.choice(harmless)
        toffolis.append(Gate(t, (a, b)))
    return body, toffolis


def mutated(rng: random.Random, body: list[Op]) -> list[Op]:
    qubit, other = rng.sample(DATA + ANCILLAE, 2)
    bit, condition = rng.sample(BITS, 2)
    when = rng.choice(((), (condition,), (~condition,), (CONSTANT,)))
    extra = (
        Measure(qubit, bit, when, x_basis=rng.random() < 0.5),
        Reset(rng.choice((qubit, bit)), when),
        Gate(bit, when),
        Gate(qubit, (*when, other)),
        Phase(rng.choice((HALF, HALF / 4)), (*when, qubit)),
    )
    at, kind = rng.randrange(len(body)), rng.random()
    if kind < 0.2:
        return body[:at] + body[at + 1 :]
    return [*body[:at], rng.choice(extra), *body[at + (kind < 0.3) :]]


def is_right(body: list[Op], toffolis: list[Gate]) -> bool:
    """Whether each branch that can happen is a multiple of the wanted permutation."""
    inputs = [(*bits, 0, 0) for bits in product((0, 1), repeat=3)]
    for k in (0, 1):
        wanted = {bits: bits for bits in inputs}
        for gate in toffolis:
            wanted = {x: _flipped(y, (k,), gate) for x, y in wanted.items()}
        for columns in _branches(body, {x: (x, Fraction(0)) for x in inputs}, (k, 0, 0, 0)):
            outputs = {x: y for x, (y, _) in columns.items()}
            if outputs != wanted or len({turns % 1 for _, turns in columns.values()}) > 1:
                return False
    return True


def _holds(qubits: tuple, bits: tuple, controls: tuple) -> bool:
    return all((qubits + bits)[max(c, ~c)] == (c >= 0) for c in controls)


def _put(values: tuple, index: int, value: int) -> tuple:
    return (*values[:index], value, *values[index + 1 :])


def _flipped(qubits: tuple, bits: tuple, gate: Gate) -> tuple:
    return _put(qubits, gate.target, qubits[gate.target] ^ _holds(qubits, bits, gate.controls))


def _branches(body: list[Op], columns: dict, bits: tuple) -> Iterator[dict]:
    """`columns` has the output and the phase of each input that this branch does not annihilate."""
    if not body or not columns:
        yield from [columns] * bool(columns)
        return
    op, rest, blank = body[0], body[1:], (0,) * 5
    if isinstance(op, Phase):
        after = {
            x: (y, t + op.turns * _holds(y, bits, op.controls)) for x, (y, t) in columns.items()
        }
        yield from _branches(rest, after, bits)
    elif isinstance(op, Gate) and op.target in BITS:
        yield from _branches(rest, columns, _flipped(blank + bits, (), op)[5:])
    elif isinstance(op, Gate):
        after = {x: (_flipped(y, bits, op), t) for x, (y, t) in columns.items()}
        yield from _branches(rest, after, bits)
    elif not _holds(blank, bits, op.conditions):
        yield from _branches(rest, columns, bits)
    elif isinstance(op, Reset) and op.cleared in BITS:
        yield from _branches(rest, columns, _put(bits, op.cleared - 5, 0))
    else:
        for m in (0, 1):
            seen = _put(bits, op.bit - 5, m) if isinstance(op, Measure) else bits
            yield from _branches(rest, _collapsed(op, columns, m), seen)


def _collapsed(op: Measure | Reset, columns: dict, m: int) -> dict:
    if isinstance(op, Reset):
        q = op.cleared
        return {x: (_put(y, q, 0), t) for x, (y, t) in columns.items() if y[q] == m}
    q = op.qubit
    if op.x_basis:
        return {x: (_put(y, q, 0), t + HALF * m * y[q]) for x, (y, t) in columns.items()}
    return {x: (y, t) for x, (y, t) in columns.items() if y[q] == m}
