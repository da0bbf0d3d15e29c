"""The matrix of a program, worked out plainly, with wire 0 as the lowest bit as in Qiskit."""

import random
from fractions import Fraction

import numpy as np

from circuits.model import Gate, Zero
from circuits.programs.gates import GATES, matrix, place
from circuits.programs.program import Apply, Definition, Program, Unitary


def unitary(program, width=None):
    body, width = (program, width) if width else (program.body, len(program.wires))
    state = np.eye(1 << width, dtype=complex)
    rows = np.arange(1 << width)
    for op in body:
        if isinstance(op, Zero):
            continue
        if isinstance(op, Apply):
            small, targets = unitary(op.definition.body, op.definition.width), op.wires
            small = small.conj().T if op.inverse else small
        else:
            small = np.array([[0, 1], [1, 0]] if isinstance(op, Gate) else matrix(op))
            targets = (op.target,)
        chosen = (rows & sum(1 << wire for wire in targets)) == 0
        for control in op.controls:
            chosen &= (rows >> max(control, ~control) & 1) == (control >= 0)
        offsets = [sum((k >> i & 1) << w for i, w in enumerate(targets)) for k in range(len(small))]
        groups = rows[chosen][:, None] + np.array(offsets)
        state[groups] = small @ state[groups]
    return state


def same(first, second):
    return np.allclose(first, second, atol=1e-9, rtol=0)


def same_but_for_phase(first, second):
    return same(first * np.exp(-1j * np.angle(np.vdot(second, first))), second)


def controls_and_rest(rng, width, needed):
    wires = rng.sample(range(width), rng.randint(needed, width))
    return tuple(rng.choice((w, w, ~w)) for w in wires[needed:]), tuple(wires[:needed])


def random_body(rng, width, size, kinds):
    body = []
    for _ in range(size):
        kind = rng.choice(kinds)
        if kind == "apply":
            inner = tuple(random_body(rng, 2, 3, [k for k in kinds if k != "apply"]))
            controls, wires = controls_and_rest(rng, width, 2)
            body.append(Apply(Definition("h", 2, inner), wires, controls, rng.random() < 0.5))
            continue
        controls, wires = controls_and_rest(rng, width, 1)
        angles = [rng.choice((Fraction(rng.randint(-9, 9), 4), rng.uniform(-7, 7))) for _ in "1234"]
        body += place(
            [Unitary(0, (), *angles)] if kind == "any" else GATES[kind](), wires, controls
        )
    return body


def random_program(seed, kinds, width=4, size=6):
    body = tuple(random_body(random.Random(seed), width, size, kinds))
    names = ("x[0]", *(f"a[{i}]" for i in range(width - 1)))
    return Program("random", names, {"x": (0,), "a": tuple(range(1, width))}, body)


EVERY_KIND = ["x", "y", "z", "h", "s", "sdg", "t", "tdg", "sx", "sxdg", "any", "any", "apply"]
