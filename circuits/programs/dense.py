"""Every amplitude of a circuit on a few wires, in floating point, with a bound on the rounding.

Gates are multiplied up in groups of a few wires, so a state is passed over once for each group.
Bit w of a row's number is the value of wire w.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import islice

import numpy as np
from attrs import define, evolve
from numpy.typing import NDArray

from circuits.errors import UnsupportedError
from circuits.model import Gate, Zero
from circuits.programs.gates import Step, flatten, matrix, wires_of
from circuits.programs.program import Opaque, Program, Unitary

States = NDArray[np.complex128]
"""A column for each input."""
Norms = NDArray[np.float64]

MAX_GATES = 1 << 20

_GROUP = 5
_GATE_ROUNDING = 2.0**-44
"""In operator norm: over twice what a gate's entries, and their use on 32 columns, can be off."""
_PASS_ROUNDING = 2.0**-42
"""Over twice what a product with a unitary of 32 rows can move one state."""


@define
class _Group:
    wires: list[int]
    gates: list[Gate | Unitary]


def opened(program: Program) -> list[Step]:
    steps = list(islice(flatten(program.body), MAX_GATES + 1))
    if len(steps) > MAX_GATES:
        raise UnsupportedError(f"{program.name}: over {MAX_GATES:,} gates are too many to simulate")
    return steps


class Simulator:
    def __init__(self, width: int, steps: Sequence[Step]) -> None:
        self.width = width
        self._gates = len(steps)
        self._passes = [(group, _product(group)) for group in _grouped(steps)]

    def noise(self, columns: int = 1) -> float:
        """How far rounding can move so many states, in operator norm."""
        passes = (len(self._passes) + 1) * _PASS_ROUNDING * math.sqrt(columns)
        return self._gates * _GATE_ROUNDING + passes

    def outputs(self, inputs: Sequence[int]) -> tuple[States, Norms]:
        states = np.zeros((1 << self.width, len(inputs)), np.complex128)
        states[inputs, range(len(inputs))] = 1
        return self.run(states)

    def run(self, states: States) -> tuple[States, Norms]:
        """The outputs, and for each the summed norms of the parts in which a `Zero` failed."""
        columns, shape = states.shape[1], (2,) * self.width + states.shape[1:]
        axes = declared = list(reversed(range(self.width)))
        tensor, lost = states.reshape(shape).copy(), np.zeros(columns)
        for group, product in self._passes:
            if not group.gates:
                ones = tensor.take(1, axes.index(group.wires[0]))
                lost += np.linalg.norm(ones.reshape(-1, columns), axis=0)
            elif product is None:
                _apply(tensor, axes, group.gates[0])
            else:
                front = group.wires + [wire for wire in axes if wire not in group.wires]
                rows = tensor.transpose(*map(axes.index, front), -1).reshape(len(product), -1)
                tensor, axes = (product @ rows).reshape(shape), front
        return tensor.transpose(*map(axes.index, declared), -1).reshape(-1, columns), lost


def _grouped(steps: Iterable[Step]) -> list[_Group]:
    """A gate may join the last group that touches one of its wires, or any later one.

    A gate that is too wide stays alone, and a `Zero` is a group with no gates.
    """
    groups: list[_Group] = []
    last: dict[int, int] = {}
    for step in steps:
        if not isinstance(step, Gate | Unitary | Zero):
            raise UnsupportedError(step.reason if isinstance(step, Opaque) else "it measures")
        wires = wires_of(step)
        earliest = max(last.get(wire, 0) for wire in wires)
        for index in () if isinstance(step, Zero) else range(earliest, len(groups))[:8]:
            if groups[index].gates and len({*groups[index].wires, *wires}) <= _GROUP:
                break
        else:
            index = len(groups)
            groups.append(_Group([], []))
        groups[index].wires += [wire for wire in wires if wire not in groups[index].wires]
        groups[index].gates += [] if isinstance(step, Zero) else [step]
        last.update(dict.fromkeys(wires, index))
    return groups


def _product(group: _Group) -> States | None:
    if len(group.wires) > _GROUP:
        return None
    product = np.eye(1 << len(group.wires), dtype=np.complex128)
    for gate in group.gates:
        _apply(product.reshape((2,) * len(group.wires) + (-1,)), group.wires, gate)
    return product


def _apply(tensor: States, axes: list[int], gate: Gate | Unitary) -> None:
    """In place. `axes` has the wire of each axis but the last."""
    where: list[int | slice] = [slice(None)] * len(axes)
    for control in gate.controls:
        where[axes.index(max(control, ~control))] = int(control >= 0)
    at = axes.index(gate.target)
    off, on = (tensor[(*where[:at], bit, *where[at + 1 :])] for bit in (0, 1))
    if isinstance(gate, Gate):
        off[...], on[...] = on.copy(), off.copy()
    else:
        (a, b), (c, d) = matrix(_reduced(gate))
        off[...], on[...] = a * off + b * on, c * off + d * on


def _reduced(gate: Unitary) -> Unitary:
    """A large multiple of π would lose its last places in radians."""
    angles = gate.theta, gate.phi, gate.lam, gate.gamma
    if not all(math.isfinite(angle) for angle in angles if isinstance(angle, float)):
        raise UnsupportedError("a gate has an angle that is not finite")
    theta, phi, lam, gamma = (a if isinstance(a, float) else a % 4 for a in angles)
    return evolve(gate, theta=theta, phi=phi, lam=lam, gamma=gamma)
