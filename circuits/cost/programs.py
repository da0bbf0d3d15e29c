"""The cost of a program, whose gates need not make a permutation."""

from collections.abc import Sequence

from attrs import evolve

from circuits.cost.feedback import Feedback
from circuits.cost.tree import Cost
from circuits.measurement import Measure, Reset
from circuits.model import Gate
from circuits.programs.gates import flatten
from circuits.programs.program import Apply, Definition, Instruction, Program, Unitary

_MAX_SCHEDULED = 2_000_000  # gates, past which their number has to do as a bound on the depth


def cost_of(program: Program) -> Cost:
    """The cost of gates as they were given, which need not be a permutation."""
    if program.added:
        program = evolve(program, body=program.body[: -program.added], added=0)
    if program.measures:
        return _with_feedback(program)
    gates, toffolis = _count(program.body, 0, {})
    width = len(program.wires)
    if gates > max(_MAX_SCHEDULED, len(program.body)):
        return Cost(width, gates, toffolis, gates, toffolis, ("depth", "toffoli_depth"))
    depths, toffoli_depths = [0] * width, [0] * width
    for step in flatten(program.body):
        if isinstance(step, Gate | Unitary):
            wires = [step.target, *[c if c >= 0 else ~c for c in step.controls]]
            depth = toffoli_depth = 0
            for wire in wires:  # written out, since max() would double the time
                if depths[wire] > depth:
                    depth = depths[wire]
                if toffoli_depths[wire] > toffoli_depth:
                    toffoli_depth = toffoli_depths[wire]
            toffoli_depth += len(wires) > 2 and isinstance(step, Gate)
            for wire in wires:
                depths[wire], toffoli_depths[wire] = depth + 1, toffoli_depth
    return Cost(width, gates, toffolis, max(depths, default=0), max(toffoli_depths, default=0))


def _with_feedback(program: Program) -> Cost:
    width, gates, toffolis, measurements = len(program.wires), 0, 0, 0
    depths, toffoli_depths = [0] * width, [0] * width
    ready: dict[int, tuple[int, int]] = {}
    for op in flatten(program.body):
        if isinstance(op, Gate) and 0 < len(controls := op.controls) <= 2:
            a, b, c = controls[0], controls[-1], op.target
            if 0 <= a < width and 0 <= b < width:  # most gates: keep this quick
                depths[a] = depths[b] = depths[c] = max(depths[a], depths[b], depths[c]) + 1
                late = max(toffoli_depths[a], toffoli_depths[b], toffoli_depths[c]) + (a != b)
                toffoli_depths[a] = toffoli_depths[b] = toffoli_depths[c] = late
                gates, toffolis = gates + 1, toffolis + (a != b)
                continue
        if isinstance(op, Measure | Reset):
            step = Feedback.of(op, [max(c, ~c) for c in op.conditions], width)
            measurements += isinstance(op, Measure)
        elif isinstance(op, Gate) or (isinstance(op, Unitary) and not _is_global(op)):
            step = Feedback.of(op, [op.target, *[c if c >= 0 else ~c for c in op.controls]], width)
            gates, toffolis = gates + bool(step.qubits), toffolis + step.toffoli
        else:
            continue
        step.schedule(depths, toffoli_depths, ready)
    depth, toffoli_depth = max(depths, default=0), max(toffoli_depths, default=0)
    return Cost(width, gates, toffolis, depth, toffoli_depth, (), measurements)


def _is_global(op: Unitary) -> bool:
    return not (op.controls or op.theta or op.phi or op.lam)


def _count(
    body: Sequence[Instruction], controls: int, known: dict[tuple[Definition, int], tuple[int, int]]
) -> tuple[int, int]:
    """The gates and the Toffolis under so many further controls, each definition counted once."""
    gates = toffolis = 0
    for op in body:
        if isinstance(op, Gate):
            gates, toffolis = gates + 1, toffolis + (controls + len(op.controls) >= 2)
        elif isinstance(op, Apply):
            key = op.definition, min(2, controls + len(op.controls))
            if key not in known:
                known[key] = _count(op.definition.body, key[1], known)
            gates, toffolis = gates + known[key][0], toffolis + known[key][1]
        else:
            gates += isinstance(op, Unitary)
    return gates, toffolis
