"""Confirming that plainer gates do what a stretch of a compiled circuit does.

The search proposes them, and nothing in a proposal is believed. The stretch goes into a frame, and
then the inverse of the proposal. If the identity is left, the two are equal, up to a global phase
and the error that was counted on the way.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING, TypeGuard

from attrs import evolve, frozen

from circuits.errors import InputError, UnsupportedError
from circuits.lifting.fourier import Addition, hadamard
from circuits.lifting.frame import Frame
from circuits.lifting.lift import Lifted, check_wires, lift, within
from circuits.lifting.measured import recut
from circuits.lifting.peephole import without_repeats
from circuits.lifting.size import MAX_INLINED
from circuits.lifting.steps import HALF, Hadamard
from circuits.measurement import Measure, Reset
from circuits.model import Gate, Phase
from circuits.programs.gates import GATES, flatten, phase, place
from circuits.programs.program import Apply, Instruction, Program, Unitary

if TYPE_CHECKING:
    from circuits.lifting.pairs import Offer, Word

MAX_CONTROLS = 7
"""A gate is a rotation for each subset of its wires."""

Plain = Gate | Phase | Hadamard | Addition


@frozen
class Rewrite:
    """The gates from `start` to `stop`, with all definitions opened, equal `steps`."""

    start: int
    stop: int
    steps: tuple[Plain, ...]
    words: "tuple[Word, ...] | None" = None
    """One for each run of gates on two wires: see `pairs`. Without them, angles are as given."""
    slack: int = 0
    """That of the frame."""


def lift_rewritten(
    program: Program,
    rewrites: Sequence[Rewrite],
    fixed: Mapping[int, int],
    tolerance: float,
    patience: int | None = None,
) -> Lifted:
    """Confirm the rewrites, and lift the program that they leave."""
    if not rewrites:
        return lift(program, fixed, tolerance, patience)
    gates, width = opened(program), len(program.wires)
    body: list[Instruction] = []
    done, error = 0, 0.0
    for rewrite in rewrites:
        if not done <= rewrite.start <= rewrite.stop <= len(gates):
            raise InputError("rewritten stretches must be in order, and within the circuit")
        error += _confirm(gates[rewrite.start : rewrite.stop], rewrite, width)
        body += gates[done : rewrite.start]
        body += (op for step in rewrite.steps for op in instructions(step))
        done = rewrite.stop
    lifted = lift(evolve(program, body=(*body, *gates[done:])), fixed, tolerance, patience)
    error = within(tolerance, lifted.error + error, program.name)
    paired = any(isinstance(step, Hadamard) for rewrite in rewrites for step in rewrite.steps)
    flips = [op for op in lifted.body if isinstance(op, Gate)]
    if paired and len(flips) == len(lifted.body):  # the CX gates around a phase outlive it
        return Lifted(tuple(without_repeats(without_repeats(flips))), error)
    return Lifted(lifted.body, error)


def opened(program: Program) -> list[Instruction]:
    """The program's instructions, with every definition opened and measurements cut cleanly."""
    gates = (op for op in program.body if not isinstance(op, Measure | Reset))
    check_wires(gates, len(program.wires) + len(program.bits))
    seen, bodies = set(), [program.body]
    while bodies:
        for op in bodies.pop():
            if isinstance(op, Apply) and op.definition not in seen:
                seen.add(op.definition)
                check_wires(op.definition.body, op.definition.width)
                if any(isinstance(inner, Measure | Reset) for inner in op.definition.body):
                    raise UnsupportedError("a measurement or a reset within a gate's definition")
                bodies.append(op.definition.body)
    if len(ops := list[Instruction](islice(flatten(program.body), MAX_INLINED))) == MAX_INLINED:
        raise UnsupportedError(f"the definitions expand to over {MAX_INLINED:,} gates")
    return recut(program, ops) if program.measures else ops


def fits(op: Instruction, width: int) -> TypeGuard[Gate | Unitary]:
    """Whether it is a small gate on qubits, which a frame can take."""
    if isinstance(op, Unitary):
        angles = op.theta, op.phi, op.lam, op.gamma
        if not all(math.isfinite(angle) for angle in angles if isinstance(angle, float)):
            return False
    if not isinstance(op, Gate | Unitary) or len(op.controls) > MAX_CONTROLS:
        return False
    return op.target < width and all(-width <= control < width for control in op.controls)


def load(frame: Frame, gates: Iterable[Gate | Unitary], offer: "Offer | None") -> float:
    """Append the gates to the frame, by words if some are on offer. Returns the error."""
    if offer is None:
        return frame.read(gates)
    from circuits.lifting.pairs import load_by_words

    return load_by_words(frame, gates, offer)


def undoing(step: Plain) -> Iterable[Gate | Phase | Hadamard]:
    if isinstance(step, Addition):
        return step.undoing()
    if isinstance(step, Gate) and len(step.controls) > 2:
        # Half a turn either way is the same gate, but only this way do its rotations cancel.
        turn = hadamard(step.target)
        return turn, Phase(-HALF, (*step.controls, step.target)), turn
    return [Phase(-step.turns, step.controls) if isinstance(step, Phase) else step]


def _confirm(stretch: Sequence[Instruction], rewrite: Rewrite, width: int) -> float:
    """A bound on the distance between the stretch and the steps."""
    if len(gates := [op for op in stretch if fits(op, width)]) < len(stretch):
        raise InputError("a rewritten stretch has an instruction that is no small gate")
    frame, words = Frame(width, rewrite.slack), iter(rewrite.words or ())
    error = load(frame, gates, None if rewrite.words is None else lambda _: next(words, ()))
    for step in reversed(rewrite.steps):
        _check(step, width)
        frame.run(undoing(step))
    if not frame.is_identity():
        raise UnsupportedError("the rewritten gates are not those of the circuit")
    return error + frame.error()


def _check(step: Plain, width: int) -> None:
    if isinstance(step, Addition):
        uses = [(step.register, controls) for _, controls in (*step.terms, (0, ()))]
    else:
        targets: tuple[int, ...] = () if isinstance(step, Phase) else (step.target,)
        uses = [(targets, () if isinstance(step, Hadamard) else step.controls)]
    for targets, controls in uses:
        wires = {*targets, *(c if c >= 0 else ~c for c in controls)}
        apart = len(wires) == len(targets) + len(controls) and all(0 <= w < width for w in wires)
        if not apart or len(controls) > MAX_CONTROLS + 1:
            raise InputError(f"a rewritten gate needs a few distinct wires below {width}")


def instructions(step: Plain) -> Iterable[Instruction]:
    if isinstance(step, Addition):
        return step.gates()
    if isinstance(step, Hadamard):
        return place(GATES["h"](), [step.target])
    return [phase(2 * step.turns, step.controls) if isinstance(step, Phase) else step]
