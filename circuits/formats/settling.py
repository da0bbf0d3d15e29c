"""Which measurements and resets belong to the circuit, once all of it has been read.

A reset is a fixed input if nothing has touched its wire before. A measurement only reads the output
if nothing touches its wire after, and nothing depends on its bit. All others stay.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import cast

from circuits.formats.feedback import FIRST_BIT, Feedback
from circuits.measurement import Measure, Reset
from circuits.model import Gate
from circuits.programs.gates import place, wires_of
from circuits.programs.program import Instruction, Opaque
from circuits.spec.machine import Wires


def leading_resets(body: list[Instruction], count: int, width: int) -> set[int]:
    """Take them out of a body that has at most `count` resets of qubits, and give their wires."""
    wires: set[int] = set()
    touched: set[int] = set()
    kept: list[Instruction] = []
    done = 0
    while count and done < len(body):
        op, done = body[done], done + 1
        if isinstance(op, Reset) and op.cleared < width:
            count -= 1
            if not op.conditions and op.cleared not in touched:
                wires.add(op.cleared)
                continue
        touched.update(wires_of(op))
        kept.append(op)
    body[:done] = kept
    return wires


def final_measurements(feedback: Feedback, inverted: Collection[int]) -> list[Measure]:
    """Take them out of the body, with all work on bits that no qubit ever depends on.

    A bit in `inverted` is measured once, and then flipped once.
    """
    body, start = feedback.body, feedback.start if feedback.wires else len(feedback.body)
    needed: set[int] = set()
    assigned: set[int] = set()
    finals: list[Measure] = []
    kept: list[Instruction] = []
    for op in reversed(body[start:]):
        target = op.target if isinstance(op, Gate) else op.cleared if isinstance(op, Reset) else 0
        if target >= FIRST_BIT and target not in needed:
            assigned.update(wires_of(op))
        elif isinstance(op, Measure) and _is_final(op, needed):
            finals.append(op)
            if op.bit in assigned and op.bit not in inverted:
                kept.append(Opaque("an assignment to or from the bits of a final measurement"))
        else:
            needed.update(wires_of(op))
            kept.append(op)
    body[start:] = reversed(kept)
    return finals[::-1]


def _is_final(op: Measure, needed: Collection[int]) -> bool:
    return not (op.conditions or op.x_basis or op.qubit in needed or op.bit in needed)


def number_bits(
    feedback: Feedback, width: int, inputs: Mapping[str, Wires]
) -> tuple[tuple[str, ...], dict[str, Wires]]:
    """Put the inputs, and then the bits in use, after the qubits. Returns the names and inputs."""
    if not feedback.wires:
        return (), {}
    body = feedback.body[feedback.start :]
    given = [bit for bits in inputs.values() for bit in bits]
    used = {wire for op in body for wire in wires_of(op) if wire >= FIRST_BIT}
    bits = [*given, *sorted(used.difference(given))]
    if not bits:
        return (), {}
    if bits == given:
        bits.append(feedback.bit())  # with a bit, the phase may depend on the classical inputs
    wires = {old: new for new, old in enumerate((*range(width), *bits))}
    feedback.body[feedback.start :] = place(body, cast("Sequence[int]", wires))
    names = {
        bit: f"{register}[{at}]" if isinstance(register, str) else f"bit {bit - FIRST_BIT}"
        for (register, at), bit in feedback.wires.items()
    }
    classical = {name: tuple(wires[bit] for bit in own) for name, own in inputs.items()}
    return tuple(names[bit] for bit in bits), classical
