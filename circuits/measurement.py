"""Measurements and resets, which keep every basis state a basis state.

Measuring a qubit q in the X basis is a fair coin: with result m, the amplitude is multiplied by
(−1)^(m·q). A reset is the same with m forgotten. Measuring in the Z basis copies q and dephases
it, and dephasing is that sign again, with an m that nobody sees.

So each of these operations, on a qubit, has one *result*, which is a free input of the claim. A
circuit is right when, for every sequence of results, its outputs are right and its phase does not
depend on the qubits' input. Results are numbered as the gate list has them, with those that a
condition switches off.
"""

from collections.abc import Callable

from attrs import evolve, frozen

from circuits.spec.machine import Wires


@frozen
class Measure:
    """Measures a qubit into a bit, when every condition holds. They are read as controls are."""

    qubit: int
    bit: int
    conditions: Wires = ()
    x_basis: bool = False
    """The X basis leaves the qubit at 0. The Z basis leaves it as it was."""


@frozen
class Reset:
    """Sets a qubit or a bit to 0, when every condition holds."""

    cleared: int
    conditions: Wires = ()


Collapse = Measure | Reset


def subject(op: Collapse) -> int:
    """The wire that is measured or reset."""
    return op.qubit if isinstance(op, Measure) else op.cleared


def written(op: Collapse) -> Wires:
    return (op.qubit, op.bit) if isinstance(op, Measure) else (op.cleared,)


def moved(op: Collapse, place: Callable[[int], int], conditions: Wires) -> Collapse:
    """The same operation on other wires, and under these conditions."""
    if isinstance(op, Measure):
        return evolve(op, qubit=place(op.qubit), bit=place(op.bit), conditions=conditions)
    return Reset(place(op.cleared), conditions)
