"""A program's gates in an order that finishes one wire after another, with its swaps taken out.

A finished wire can be measured at once, and then ties no others together.
"""

import math
from collections import deque
from collections.abc import Iterator
from itertools import islice

import numpy as np
from attrs import frozen

from circuits.errors import UnsupportedError
from circuits.model import Gate
from circuits.programs.gates import flatten, wires_of
from circuits.programs.program import Program, Unitary
from circuits.programs.runs import ROUNDING, TWO, Matrix, Run, runs

NEGLIGIBLE = 1e-10
SWAP = TWO[[0, 2, 1, 3]]
_MAX_GATES = 1 << 23


@frozen
class Schedule:
    """Its wires are named by where their contents start."""

    events: tuple[Run | int, ...]
    """A number says that this wire is finished."""
    ends: tuple[int, ...]
    """What each of the program's wires holds at the end."""
    noise: float


def schedule(program: Program) -> Schedule:
    held, noise = list(range(len(program.wires))), 0.0
    queues: list[deque[Run]] = [deque() for _ in held]
    last = dict.fromkeys(held, 0)
    for time, run in enumerate(runs(_gates(program))):
        assert isinstance(run, Run)
        noise += ROUNDING * (run.gates + 4)
        run.wires, places = tuple(held[wire] for wire in run.wires), run.wires
        if len(places) == 2:
            if _purity(SWAP @ run.matrix) > _purity(run.matrix):
                run.matrix = SWAP @ run.matrix
                held[places[1]], held[places[0]] = run.wires
            first, second, distance = apart(_table(run.matrix))
            if distance < NEGLIGIBLE:
                noise += 4 * distance
                parts = first * math.sqrt(2), second / math.sqrt(2)
                for wire, part in zip(run.wires, parts, strict=True):
                    queues[wire].append(Run((wire,), part.reshape(2, 2)))
                continue
            last.update(dict.fromkeys(run.wires, time))
        for wire in run.wires:
            queues[wire].append(run)
    return Schedule(tuple(_in_turn(queues, sorted(last, key=last.__getitem__))), tuple(held), noise)


def apart(table: Matrix) -> tuple[Matrix, Matrix, float]:
    """A unit column and a row, and how far their product is from the table."""
    column = table[:, abs(table).argmax() % table.shape[1]]
    column = column / math.sqrt(np.vdot(column, column).real)
    rest = table - column[:, None] * (row := column.conj() @ table)
    return column, row, math.sqrt(np.vdot(rest, rest).real)


def _gates(program: Program) -> Iterator[Gate | Unitary]:
    ops = flatten(program.body)
    for op in islice(ops, _MAX_GATES):
        if not isinstance(op, Gate | Unitary) or len(wires_of(op)) > 2:
            raise UnsupportedError("a gate is on more than two wires")
        angles = () if isinstance(op, Gate) else (op.theta, op.phi, op.lam, op.gamma)
        if not math.isfinite(sum(angle for angle in angles if isinstance(angle, float))):
            raise UnsupportedError("a gate has an angle that is not finite")
        yield op
    if next(ops, None):
        raise UnsupportedError("too many gates to simulate")


def _in_turn(queues: list[deque[Run]], order: list[int]) -> Iterator[Run | int]:
    """For each wire its runs, and before each only those that must come first."""
    for wire in order:
        while queues[wire]:
            waiting = [queues[wire][0]]
            while waiting:
                heads = (queues[other][0] for other in waiting[-1].wires)
                if earlier := next((head for head in heads if head is not waiting[-1]), None):
                    waiting.append(earlier)
                    continue
                yield (run := waiting.pop())
                for other in run.wires:
                    queues[other].popleft()
        yield wire


def _table(matrix: Matrix) -> Matrix:
    """With a row for each entry of a gate on the first wire, and a column for the second."""
    return matrix.reshape(2, 2, 2, 2).transpose(0, 2, 1, 3).reshape(4, 4)


def _purity(matrix: Matrix) -> float:
    """Greatest for a gate on each wire."""
    square = (table := _table(matrix)) @ table.conj().T
    return float(np.vdot(square, square).real)
