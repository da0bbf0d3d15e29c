"""Guessing that a stretch does nothing.

That is seldom so. More often it is a gate with many controls, which may well be a stray one. Then
the proof fails with a state on which the gate fires, and that leads to the fault.
"""

from circuits.contract import Contract, Register, Role
from verify.structure.words.meaning import Meaning
from verify.structure.words.stretch import UNIFORM, Stretch

_LEAST_WIRES = 16


def guess(stretch: Stretch) -> Meaning | None:
    held = (stretch.marked | stretch.fresh) & stretch.zero_after
    before = [column & UNIFORM for column in stretch.draw(held)]
    after = [column & UNIFORM for column in stretch.run(before)]
    if stretch.width < _LEAST_WIRES or after != before:
        return None
    registers = Register("y", ()), Register("w", sorted(held), Role.CLEAN)
    return Meaning("idle run", registers, Contract())
