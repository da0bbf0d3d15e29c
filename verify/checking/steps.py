"""A circuit's gates one by one, with every definition and call opened and nothing simplified."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from circuits.expand import expand
from circuits.model import Block, Gate, Phase, Zero
from circuits.quantum.model import Apply, Instruction, Opaque, Program, Unitary
from circuits.spec.machine import Wires

Step = Gate | Unitary | Zero | Opaque


def steps(circuit: Program | Block) -> Iterator[Step]:
    """Equal gates give equal steps, whatever the order of their controls."""
    if isinstance(circuit, Program):
        return _open(circuit.body, range(len(circuit.wires)))
    return _open_block(circuit)


def _open_block(block: Block) -> Iterator[Step]:
    for op in expand(block):
        if isinstance(op, Gate):
            yield Gate(op.target, tuple(sorted(op.controls)))
        elif isinstance(op, Zero):
            yield op
        elif block.width:
            yield from _phase_steps(op)


def _phase_steps(phase: Phase) -> Iterator[Step]:
    zero, angle = Fraction(0), 2 * phase.turns
    if not phase.controls:
        yield Unitary(0, (), zero, zero, zero, angle)
        return
    *others, last = sorted(phase.controls)
    lam, gamma = (angle, zero) if last >= 0 else (-angle, angle)
    yield Unitary(last if last >= 0 else ~last, tuple(others), zero, zero, lam, gamma)


def _open(body: Sequence[Instruction], top: Sequence[int]) -> Iterator[Step]:
    stack: list[tuple[Iterator[Instruction], Sequence[int], Wires, bool]]
    stack = [(iter(body), top, (), False)]
    while stack:
        ops, wires, outer, inverse = stack[-1]
        for op in ops:
            if isinstance(op, Opaque | Zero):
                yield Zero(wires[op.wire]) if isinstance(op, Zero) else op
                continue
            own = (wires[c] if c >= 0 else ~wires[~c] for c in op.controls)
            controls = tuple(sorted((*outer, *own)))
            if isinstance(op, Apply):
                back, inner = inverse != op.inverse, op.definition.body
                placed = [wires[wire] for wire in op.wires]
                stack.append((reversed(inner) if back else iter(inner), placed, controls, back))
                break
            if isinstance(op, Gate):
                yield Gate(wires[op.target], controls)
            elif inverse:
                yield Unitary(wires[op.target], controls, -op.theta, -op.lam, -op.phi, -op.gamma)
            else:
                yield Unitary(wires[op.target], controls, op.theta, op.phi, op.lam, op.gamma)
        else:
            stack.pop()
