"""The gate list of a block: its tree of calls, streamed, with classical registers folded away."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import cast

from circuits.errors import InputError
from circuits.measurement import Measure, Reset, moved
from circuits.model import Block, Call, Gate, Op, Phase, Zero, control_wires
from circuits.spec.concrete import Concrete, to_bits
from circuits.spec.syntax import parse_expression

Flat = Gate | Phase | Zero | Measure | Reset
NEVER = (0, ~0)


def bind(caller: Block, constants: Sequence[int], call: Call) -> list[int] | None:
    """The callee's classical bits, given the caller's. None if the call is left out."""
    if not call.constants and not call.when:
        return []
    views = {r.name: tuple(w - caller.width for w in r.wires) for r in caller.classical}
    machine = Concrete(views, list(constants))
    if call.when and not machine.value(parse_expression(call.when)):
        return None
    return [
        bit
        for register, text in zip(call.block.classical, call.constants, strict=True)
        for bit in to_bits(machine.value(parse_expression(text)), len(register.wires))
    ]


def expand(top: Block, constants: Sequence[int] = (), idle: bool = False) -> Iterator[Flat]:
    """The operations on `top`'s qubits. `constants` holds a bit for each classical wire.

    Each call gets bits of its own, after those of `top`. With `idle`, a measurement or a reset that
    the constants switch off stays, under `NEVER`, and so keeps its place among the results.
    """
    if len(constants) != top.size - top.width:
        names = " and ".join(register.name for register in top.classical)
        raise InputError(f"{top.name}: a gate list needs a value for {names}")
    if not top.callees and not top.classical:  # as from a file: there is nothing to rename
        yield from cast("tuple[Flat, ...]", top.body)
        return
    stack: list[tuple[Block, Iterator[Op], Sequence[int], Sequence[int], bool]]
    stack = [(top, iter(top.body), range(free := top.size + top.bits), constants, False)]
    while stack:
        block, ops, wires, bits, inverse = stack[-1]
        for op in ops:
            if isinstance(op, Call):
                if (inner := bind(block, bits, op)) is not None:
                    back = inverse != op.inverse
                    body = reversed(op.block.body) if back else iter(op.block.body)
                    places = [wires[w] for w in op.wires]
                    if op.block.bits:  # the places of classical wires are never read
                        places += range(free - len(inner), free := free + op.block.bits)
                    stack.append((op.block, body, places, inner, back))
                    break
            elif isinstance(op, Zero):
                yield Zero(wires[op.wire])
            elif isinstance(op, Measure | Reset):
                controls = fold(op.conditions, block.width, wires, bits)
                if controls is not None or idle:
                    yield moved(op, wires.__getitem__, NEVER if controls is None else controls)
            elif (controls := fold(op.controls, block.width, wires, bits)) is None:
                continue
            elif isinstance(op, Gate):
                yield Gate(wires[op.target], controls)
            else:
                yield Phase(-op.turns if inverse else op.turns, controls)
        else:
            stack.pop()


def same_gates(first: Block, second: Block) -> bool:
    """Whether two trees expand to one list of operations, however it is scheduled."""
    if first == second or all(a == b for a, b in zip_longest(expand(first), expand(second))):
        return True
    return is_rescheduled(expand(first), expand(second))


def is_rescheduled(first: Iterable[object], second: Iterable[object]) -> bool:
    """Whether both have only X gates and `Zero`s, and each wire meets the same ones in one order.

    Then the one becomes the other by exchanging neighbours that share no wire, and those commute.
    """
    met: list[dict[int, list[object]]] = [{}, {}]
    for by_wire, ops in zip(met, (first, second), strict=True):
        for op in ops:
            if not isinstance(op, Gate | Zero):
                return False
            for wire in (op.wire,) if isinstance(op, Zero) else (op.target, *control_wires(op)):
                by_wire.setdefault(wire, []).append(op)
    return met[0] == met[1]


def fold(
    controls: tuple[int, ...], width: int, wires: Sequence[int], constants: Sequence[int]
) -> tuple[int, ...] | None:
    """The controls that are qubits or bits, or None if one on a classical register fails."""
    kept = []
    for control in controls:
        wire = control if control >= 0 else ~control
        if wire < width or wire >= width + len(constants):
            kept.append(wires[wire] if control >= 0 else ~wires[wire])
        elif constants[wire - width] != (control >= 0):
            return None
    return tuple(kept)
