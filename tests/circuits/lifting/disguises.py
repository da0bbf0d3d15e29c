"""Seeded circuits that hide a permutation in quantum gates, and near misses of them."""

import math
from fractions import Fraction

from attrs import evolve

from circuits.model import Gate
from circuits.programs.gates import GATES, inverse, place, wires_of
from circuits.programs.program import Apply, Definition, Unitary


def gates(text, wires=range(1 << 12)):
    """Instructions from lines such as `h 2; cx 0 1; rz(1/4) 2`, with angles in multiples of π."""
    body = []
    for part in text.split(";"):
        head, *operands = part.split()
        name, _, angle = head.rstrip(")").partition("(")
        angles = [Fraction(angle)] if angle else []
        body += place(GATES[name](*angles), [wires[int(w)] for w in operands])
    return body


CCZ = "cx 1 2; tdg 2; cx 0 2; t 2; cx 1 2; tdg 2; cx 0 2; t 1; t 2; cx 0 1; t 0; tdg 1; cx 0 1"
TOFFOLIS = [
    "h 2; ccz 0 1 2; h 2",
    f"h 2; {CCZ}; h 2",
    f"rz(1/2) 2; sx 2; rz(1/2) 2; {CCZ}; rz(1/2) 2; sx 2; rz(1/2) 2",
    f"ry(-1/2) 2; {CCZ}; ry(1/2) 2",
    "csx 0 2; csx 1 2; cx 0 1; h 2; csdg 1 2; h 2; cx 0 1",
    "crx(1/2) 0 2; crx(1/2) 1 2; cx 0 1; crx(-1/2) 1 2; cx 0 1; cs 0 1",
]
RCCX = "h 2; t 2; cx 1 2; tdg 2; cx 0 2; t 2; cx 1 2; tdg 2; h 2"
OTHERS = [
    RCCX,
    "ry(1/4) 2; cx 1 2; ry(1/4) 2; cx 0 2; ry(-1/4) 2; cx 1 2; ry(-1/4) 2",
    "h 2; t 2; cx 0 2; cx 1 2; cx 2 0; cx 2 1; tdg 0; tdg 1; t 2; cx 2 0; cx 2 1; h 2; s 2",
    "ch 0 2; cz 1 2; ch 0 2",
    "h 0; h 1; cx 0 1; h 0; h 1",
    "h 0; swap 0 1; cz 1 2; h 1",
    "h 0; s 0; h 0; s 0; h 0",
    "cry(1/3) 0 1; cry(2/3) 0 1",
    "cswap 0 1 2",
    "cy 0 1",
    "y 0",
    "t 0",
    "cp(1/5) 0 1",
    "cx 0 1",
]


def permutation(rng, width, length, depth=2):
    """A circuit that is a permutation with phases."""
    body = []
    for _ in range(length):
        wires = rng.sample(range(width), width)
        if depth and rng.random() < 0.2:
            inner = rng.randint(3, width)
            parts = _halves(rng, permutation(rng, inner, 2, depth - 1))
            controls = tuple(rng.choice((w, ~w)) for w in wires[inner : inner + rng.randint(0, 2)])
            back = rng.random() < 0.5
            for part in reversed(parts) if back else parts:
                definition = Definition("part", inner, tuple(part))
                body.append(Apply(definition, tuple(wires[:inner]), controls, back))
        elif rng.random() < 0.1:
            noise = [_rotation(rng, wires), Gate(wires[1], (wires[0],))]
            body += [*noise, *inverse(noise)]
        else:
            body += gates(rng.choice(rng.choice((TOFFOLIS, OTHERS))), wires)
    return shuffled(rng, body)


def _halves(rng, body):
    """Often a cut in two, so that neither part need be a permutation."""
    cut = rng.randrange(len(body) + 1)
    return rng.choice(([body], [body[:cut], body[cut:]]))


def _rotation(rng, wires):
    angles = [rng.choice((rng.uniform(-7, 7), Fraction(rng.randint(-16, 16), 4))) for _ in range(4)]
    controls = tuple(rng.choice((w, ~w)) for w in wires[1 : rng.randint(1, 3)])
    return Unitary(wires[0], controls, *angles)


def shuffled(rng, body):
    """The same circuit, with gates on separate wires in another order."""
    body = list(body)
    for _ in range(8 * len(body) if len(body) > 1 else 0):
        i = rng.randrange(len(body) - 1)
        if set(wires_of(body[i])).isdisjoint(wires_of(body[i + 1])):
            body[i], body[i + 1] = body[i + 1], body[i]
    return body


def with_floats(body, digits=17):
    """Each angle in radians, to so many decimal places."""

    def radians(angle):
        return round(angle if isinstance(angle, float) else angle * math.pi, digits)

    return [
        evolve(op, **{a: radians(getattr(op, a)) for a in ("theta", "phi", "lam", "gamma")})
        if isinstance(op, Unitary)
        else op
        for op in body
    ]


def near_miss(rng, width, body):
    """One gate dropped, doubled, inverted, moved, added or a little off."""
    body = list(body)
    i = rng.randrange(len(body))
    op = body.pop(i)
    wires = rng.sample(range(width), width)
    small = rng.choice((1e-3, 1e-5, 3e-7, 1e-9))
    nudge = GATES[rng.choice(("rx", "rz", "crx", "cp"))](small)
    choices = [[], [op, op], inverse([op]), [op, _rotation(rng, wires)], [op, *place(nudge, wires)]]
    where = rng.choice((i, i, i, rng.randrange(len(body) + 1)))
    body[where:where] = rng.choice(choices)
    return body
