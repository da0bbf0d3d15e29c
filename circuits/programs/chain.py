"""A quantum state that is cheap while its wires are little entangled: a matrix product state.

In compiled Fourier arithmetic every wire is in superposition, and a small error ties each to the
next. A wire on its own is kept as a vector. The others stand in a chain, where two wires are
brought side by side for a gate. All sites but the *centre* are isometries towards it, so the norm
of what is cut off there is the distance by which the state moves.
"""

import math
from collections.abc import Sequence

import numpy as np

from circuits.errors import UnsupportedError
from circuits.programs.runs import ROUNDING, TWO, Matrix, Run
from circuits.programs.schedule import SWAP, Schedule, apart
from circuits.programs.sparse import UNLIKELY

NEGLIGIBLE = 1e-7
"""Less entanglement than this is cut off, and counted as noise."""
MAX_BOND = 64
_STEP = 8
"""The work of one small decomposition, in the sparse state's amplitudes."""


class Chain:
    """Each finished wire is given its likelier value, and the rest of the state is let go."""

    def __init__(self, bits: Sequence[int], work: int) -> None:
        self.work, self.noise = work, 0.0
        self.bits = list(bits)
        self.amplitude: complex = 1
        """Of the part that is followed."""
        self.doubts: dict[int, float] = {}
        """By wire: the norm of the part in which it is the first to have the other value."""
        self._alone = {wire: TWO[bit, :2] for wire, bit in enumerate(bits)}
        self._wires: list[int] = []
        self._sites: list[Matrix] = []
        """Each has the indices (left, its wire, right)."""
        self._centre = 0

    def run(self, schedule: Schedule) -> None:
        self.noise += schedule.noise
        for event in schedule.events:
            self._spend(2)
            if not isinstance(event, Run):
                self._finish(event)
            elif len(event.wires) == 1:
                self._turn(event.wires[0], event.matrix)
            else:
                self._pair(*event.wires, matrix=event.matrix)
        self.bits = [self.bits[wire] for wire in schedule.ends]
        self.doubts = {place: self.doubts[wire] for place, wire in enumerate(schedule.ends)}

    def _turn(self, wire: int, matrix: Matrix) -> None:
        if wire in self._alone:
            self._alone[wire] = matrix @ self._alone[wire]
        else:
            index = self._wires.index(wire)
            self._sites[index] = matrix @ self._sites[index]

    def _pair(self, *wires: int, matrix: Matrix) -> None:
        (first, second), alone = wires, self._alone
        if first in alone and second not in alone:
            first, second, matrix = second, first, SWAP @ matrix @ SWAP
        if second in alone:
            table = (matrix.reshape(2, 2, 2, 2) @ alone[second]).transpose(1, 0, 2)
            column, row, distance = apart(
                table @ alone[first] if first in alone else table.reshape(2, 4)
            )
            if distance < NEGLIGIBLE:
                self.noise += 4 * distance  # the row may be that far from an isometry, too
                alone[second] = column
                if first in alone:
                    alone[first] = row
                else:
                    self._turn(first, row.reshape(2, 2))
                return
            if first in alone:
                self._insert(first, len(self._wires))
            self._insert(second, self._wires.index(first) + 1)
        goal, at = self._wires.index(first), self._wires.index(second)
        while abs(goal - at) > 1:
            left = at if at < goal else at - 1
            self._on_neighbours(left, SWAP)
            self._wires[left : left + 2] = self._wires[left + 1], self._wires[left]
            at += 1 if at < goal else -1
        self._on_neighbours(min(at, goal), matrix if goal < at else SWAP @ matrix @ SWAP)
        self._release(wires)

    def _finish(self, wire: int) -> None:
        if chained := wire not in self._alone:
            self._move_centre(index := self._wires.index(wire))
        site = self._sites[index] if chained else self._alone.pop(wire).reshape(1, 2, 1)
        norms = [float(np.linalg.norm(site[:, bit])) for bit in (0, 1)]
        bit = self.bits[wire] = int(norms[1] > norms[0])
        self.doubts[wire] = abs(self.amplitude) * norms[1 - bit]
        self.noise += ROUNDING
        if abs(self.amplitude) < UNLIKELY:
            raise UnsupportedError("no output is likely enough to follow")
        if not chained:
            self.amplitude *= complex(site[0, bit, 0])
            return
        self.amplitude *= norms[bit]
        rest, sites = site[:, bit] / norms[bit], self._sites
        del sites[index], self._wires[index]
        if index:
            self._centre, sites[index - 1] = index - 1, sites[index - 1] @ rest
        elif sites:
            sites[0] = np.tensordot(rest, sites[0], 1)
        else:
            self.amplitude *= complex(rest[0, 0])
        # That may have freed the others, which a sweep there and back finds.
        for left in (*range(self._centre, len(sites) - 1), *reversed(range(len(sites) - 1))):
            self._on_neighbours(left, TWO)
        self._release(list(self._wires))

    def _release(self, wires: Sequence[int]) -> None:
        for wire in wires:
            if self._sites[index := self._wires.index(wire)].size == 2:
                self._alone[self._wires.pop(index)] = self._sites.pop(index).ravel()
                self._centre -= index <= self._centre and self._centre > 0

    def _insert(self, wire: int, index: int) -> None:
        bond = self._sites[index - 1].shape[2] if index else 1
        self._centre += bool(self._wires) and index <= self._centre
        self._sites.insert(
            index, np.eye(bond, dtype=complex)[:, None] * self._alone.pop(wire)[:, None]
        )
        self._wires.insert(index, wire)

    def _on_neighbours(self, left: int, matrix: Matrix) -> None:
        self._move_centre(min(max(self._centre, left), left + 1))
        first, second = self._sites[left : left + 2]
        outer = len(first), second.shape[2]
        both = first.reshape(-1, len(second)) @ second.reshape(len(second), -1)
        both = (matrix @ both.reshape(outer[0], 4, outer[1])).reshape(both.shape)
        self._spend(_STEP + both.size // 4)
        columns, sizes, rows = np.linalg.svd(both, full_matrices=False)
        if (bond := int((sizes > NEGLIGIBLE).sum())) > MAX_BOND:
            raise UnsupportedError("the state is too entangled")
        self.noise += math.hypot(*sizes[bond:]) + ROUNDING * bond
        self._sites[left] = columns[:, :bond].reshape(outer[0], 2, bond)
        self._sites[left + 1] = (sizes[:bond, None] * rows[:bond]).reshape(bond, 2, outer[1])
        self._centre = left + 1

    def _move_centre(self, goal: int) -> None:
        sites = self._sites
        while (at := self._centre) != goal:
            left, _, right = sites[at].shape
            self._spend(_STEP + left * right // 4)
            self.noise += ROUNDING * max(left, right)
            if at < goal:
                q, r = np.linalg.qr(sites[at].reshape(-1, right))
                sites[at], sites[at + 1] = q.reshape(left, 2, -1), np.tensordot(r, sites[at + 1], 1)
            else:
                q, r = np.linalg.qr(sites[at].reshape(left, -1).T)
                sites[at], sites[at - 1] = q.T.reshape(-1, 2, right), sites[at - 1] @ r.T
            self._centre += 1 if at < goal else -1

    def _spend(self, work: int) -> None:
        self.work -= work
        if self.work < 0:
            raise UnsupportedError("too much work to simulate one input")
