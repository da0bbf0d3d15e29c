"""Stretches that are one multi-controlled gate, or a layer of them."""

from collections.abc import Iterable, Sequence
from functools import cache

from circuits.model import Block, Call, Gate
from circuits.spec.machine import Wires
from verify.structure.lanes import Cube, Step, localise, support, wire_of
from verify.structure.pieces import Piece, propose
from verify.structure.summary import summarise

_GATES_PER_WIRE = 24  # decompositions are linear, so a denser stretch is something else


def find_wide_gates(steps: Sequence[Step], stretches: Iterable[tuple[int, int]]) -> list[Piece]:
    """Disjoint pieces, taken in the order given. Those of one shape share a block, and a lemma."""
    taken, pieces, as_gates = bytearray(len(steps)), [], cache(_as_gates)
    for start, stop in stretches:
        if taken.find(1, start, stop) >= 0:
            continue
        wires = support(stretch := steps[start:stop])
        if len(stretch) > _GATES_PER_WIRE * len(wires):
            continue
        if found := as_gates(localise(stretch, wires), len(wires)):
            pieces.append(_piece(start, stop, wires, *found))
            taken[start:stop] = b"\1" * len(stretch)
    return pieces


def with_guard_first(steps: Sequence[Step], piece: Piece, first: Wires) -> Piece:
    """The same piece, with a contract whose ANDs start on these wires."""
    wires = tuple(dict.fromkeys((*first, *piece.call.wires)))
    found = _as_gates(localise(steps[piece.start : piece.stop], wires), len(wires))
    return _piece(piece.start, piece.stop, wires, *found) if found else piece


def _as_gates(steps: tuple[Step, ...], width: int) -> tuple[Block, Cube] | None:
    """A block for the stretch, and the controls that all its gates share."""
    if not (summary := summarise(steps, width, (), most=1)):
        return None
    shared = set.intersection(*(set(cube) for _, cube in summary))
    guard = tuple(sorted(shared, key=wire_of))
    gates = [
        (target, guard + tuple(c for c in cube if c not in shared)) for target, cube in summary
    ]
    name = f"wide gate({len(guard)} controls, {len(gates)} targets)"
    return propose(name, width, tuple(Gate(*step) for step in steps), gates), guard


def _piece(start: int, stop: int, wires: Wires, block: Block, guard: Cube) -> Piece:
    outside = tuple(wires[c] if c >= 0 else ~wires[~c] for c in guard)
    return Piece(start, stop, Call(block, wires), outside)
