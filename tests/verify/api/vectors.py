"""Random small circuits, and the verdicts that their matrices give.

Nothing here comes from the product: the gates and the meaning of each role are written out again.
"""

import random

import numpy as np

Line = tuple[str, tuple[int, ...]]
Roles = dict[int, str]

_PLAIN = {
    "x": np.array([[0, 1], [1, 0]]),
    "y": np.array([[0, -1j], [1j, 0]]),
    "z": np.diag([1, -1]),
    "h": np.array([[1, 1], [1, -1]]) / 2**0.5,
    "s": np.diag([1, 1j]),
    "sdg": np.diag([1, -1j]),
    "t": np.diag([1, 1j**0.5]),
    "tdg": np.diag([1, (-1j) ** 0.5]),
    "sx": np.array([[1 + 1j, 1 - 1j], [1 - 1j, 1 + 1j]]) / 2,
    "sxdg": np.array([[1 - 1j, 1 + 1j], [1 + 1j, 1 - 1j]]) / 2,
}
_UNDO = {"s": "sdg", "sdg": "s", "t": "tdg", "tdg": "t", "sx": "sxdg", "sxdg": "sx"}
_KEPT = ("clean", "dirty", "promise", "strong_promise", "control")
_ROLES = (*_KEPT, "garbage", "zero", "one")


def qasm(width: int, lines: list[Line]) -> str:
    """A gate's last wire is its target, and the others are controls."""
    gates = [
        f"{'ctrl @ ' * (len(wires) - 1)}{'inv @ sx' if name == 'sxdg' else name} "
        + ", ".join(f"q[{wire}]" for wire in wires)
        for name, wires in lines
    ]
    return ";\n".join(["OPENQASM 3", 'include "stdgates.inc"', f"qubit[{width}] q", *gates, ""])


def matrix(width: int, lines: list[Line]) -> np.ndarray:
    state = np.eye(1 << width, dtype=complex)
    for name, (*controls, target) in lines:
        for row in range(1 << width):
            if not row >> target & 1 and all(row >> control & 1 for control in controls):
                rows = [row, row | 1 << target]
                state[rows] = _PLAIN[name] @ state[rows]
    return state


def undo(lines: list[Line]) -> list[Line]:
    return [(_UNDO.get(name, name), wires) for name, wires in reversed(lines)]


def toffolis(a: int, b: int, c: int) -> list[list[Line]]:
    """Several ways to write one Toffoli gate."""
    roots = [("sx", (b, c)), ("x", (a, b)), ("sxdg", (b, c)), ("x", (a, b)), ("sx", (a, c))]
    phases = [("s", (b, c)), ("x", (a, b)), ("sdg", (b, c)), ("x", (a, b)), ("s", (a, c))]
    h = ("h", (c,))
    return [[("x", (a, b, c))], [h, ("z", (a, b, c)), h], roots, [h, *phases, h]]


def relative_toffoli(a: int, b: int, c: int) -> list[Line]:
    h, t, tdg = ("h", (c,)), ("t", (c,)), ("tdg", (c,))
    return [h, t, ("x", (b, c)), tdg, ("x", (a, c)), t, ("x", (b, c)), tdg, h]


def random_pieces(draw: random.Random, width: int) -> list[list[list[Line]]]:
    """A circuit as pieces, each in some equal forms."""
    pieces = []
    for _ in range(draw.randint(1, 4)):
        a, b, c, *rest = draw.sample(range(width), width)
        kind = draw.random()
        if kind < 0.35:
            pieces.append(toffolis(a, b, c))
        elif kind < 0.6:
            pieces.append([[("x", (a, b))], [("h", (b,)), ("z", (a, b)), ("h", (b,))]])
        elif kind < 0.7:
            pieces.append([[("x", (a,))], [("y", (a,)), ("z", (a,))]])
        elif kind < 0.85:
            compute, act = relative_toffoli(a, b, c), ("x", (c, rest[0]))
            exact = ("x", (a, b, c))
            pieces.append([[*compute, act, *undo(compute)], [exact, act, exact]])
        else:
            stray = (draw.choice(list(_PLAIN)), draw.choice([(a,), (a, b)]))
            pieces.append([draw.choice([[stray], [stray], relative_toffoli(a, b, c)])])
    return pieces


def spell_out(draw: random.Random, pieces: list[list[list[Line]]]) -> list[Line]:
    return [line for forms in pieces for line in draw.choice(forms)]


def random_roles(draw: random.Random, width: int) -> Roles:
    return {wire: draw.choice(_ROLES) for wire in draw.sample(range(width), draw.randint(0, 3))}


def keywords(roles: Roles) -> dict[str, list[int]]:
    return {role: [w for w in roles if roles[w] == role] for role in set(roles.values())}


def meets(unitary: np.ndarray, roles: Roles, table: list[int]) -> bool:
    """Whether data wires end as in the table, every role is met, and the phase is one phase."""
    phases = []
    for x, promised, on in _valid_inputs(len(unitary), roles):
        if not _keeps(unitary[:, x], x, roles, promised, on):
            return False
        if promised or not on:
            y = int(np.argmax(abs(unitary[:, x])))
            ignored = _mask(roles, "garbage", *_KEPT)
            if abs(unitary[y, x]) < 0.999 or (on and (y ^ table[x]) & ~ignored):
                return False
            phases.append(unitary[y, x])
    return np.allclose(phases, phases[0])


def agree(first: np.ndarray, second: np.ndarray, roles: Roles) -> bool:
    """For permutations with phases, or for any two unitaries when there is no garbage."""
    ratios, garbage = [], _mask(roles, "garbage")
    for x, promised, on in _valid_inputs(len(first), roles):
        if not all(_keeps(u[:, x], x, roles, promised, on) for u in (first, second)):
            return False
        if promised or not on:
            y, z = (int(np.argmax(abs(u[:, x]))) for u in (first, second))
            if garbage and (y ^ z) & ~garbage:
                return False
            overlap = np.vdot(first[:, x], second[:, x])
            ratios.append(second[z, x] / first[y, x] if garbage else overlap)
    return np.allclose(ratios, ratios[0]) and abs(ratios[0]) > 0.999


def is_permutation(unitary: np.ndarray) -> bool:
    return np.allclose(abs(unitary).max(axis=0), 1)


def _mask(roles: Roles, *wanted: str) -> int:
    return sum(1 << wire for wire, role in roles.items() if role in wanted)


def _valid_inputs(count: int, roles: Roles):
    for x in range(count):
        if not x & _mask(roles, "clean", "zero") and not ~x & _mask(roles, "one"):
            yield (
                x,
                not x & _mask(roles, "promise", "strong_promise"),
                not ~x & _mask(roles, "control"),
            )


def _keeps(state: np.ndarray, x: int, roles: Roles, promised: bool, on: bool) -> bool:
    kept = _mask(roles, *(_KEPT if promised else ("strong_promise", "control"))) if on else -1
    return not any((y ^ x) & kept for y in np.flatnonzero(abs(state) > 1e-6).tolist())
