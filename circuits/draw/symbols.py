"""What a picture shows: a circuit opened to some level, as gates and labelled boxes."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice

from attrs import evolve, frozen

from circuits.contract import Role
from circuits.errors import InputError
from circuits.expand import bind, fold
from circuits.measurement import Collapse, Measure, Reset, moved
from circuits.model import Block, Call, Gate, Op, Phase, Zero
from circuits.programs import gates
from circuits.programs.program import Angle, Apply, Instruction, Opaque, Program, Unitary
from circuits.spec.concrete import to_number
from circuits.spec.machine import Wires

MAX_SYMBOLS = 5_000
_COMFORTABLE = 60
_NAMED = {"y": "Y", "z": "Z", "h": "H", "s": "S", "sdg": "S†", "t": "T", "tdg": "T†"}
_NAMED |= {"sx": "√X", "sxdg": "√X†"}


@frozen
class Symbol:
    """A box on `targets`, or without a label a ⊕."""

    op: Instruction | Op
    """On the wires of the picture. A call has its constants written out."""
    targets: Wires
    controls: Wires = ()
    label: str = ""
    ports: tuple[str, ...] = ()
    """What a box on several wires calls each of them."""
    into: Wires = ()
    """The bit that a measurement writes."""
    result: tuple[int, ...] = ()
    """The result that a measurement or a reset gets, where an input is shown."""


def symbols(circuit: Block | Program, level: int | None, constants: Sequence[int]) -> list[Symbol]:
    """`level` layers of calls are opened. By default a file is shown as it is written, and a block
    is opened as far as stays easy to read."""
    if level is not None or isinstance(circuit, Program):
        return _limited(circuit, level or 0, constants)
    best = _limited(circuit, 0, constants)
    for deeper in range(1, _COMFORTABLE):
        if not any(isinstance(symbol.op, Call) for symbol in best):
            break
        opened = list(islice(_of_block(circuit, deeper, constants), MAX_SYMBOLS + 1))
        if len(opened) > (_COMFORTABLE if len(best) > 1 else MAX_SYMBOLS):
            break
        best = [symbol for symbol in opened if symbol]
    return best


def wire_names(circuit: Block | Program) -> list[str]:
    if isinstance(circuit, Program):
        return [*circuit.wires, *circuit.bits]
    names = [f"wire {wire}" for wire in range(circuit.width)]
    for register in reversed(circuit.registers):
        if max(register.wires, default=0) < circuit.width:
            for index, wire in enumerate(register.wires):
                names[wire] = register.name + f"[{index}]" * (len(register.wires) > 1)
    return names


def _limited(circuit: Block | Program, level: int, constants: Sequence[int]) -> list[Symbol]:
    if isinstance(circuit, Block):
        stream = _of_block(circuit, level, constants)
    else:
        stream = _of_program(circuit, level)
    steps = list(islice(stream, 4 * MAX_SYMBOLS + 1))
    found = [symbol for symbol in steps if symbol]
    if len(found) > MAX_SYMBOLS or len(steps) > 4 * MAX_SYMBOLS:
        advice = "a lower level or a smaller circuit" if level else "a smaller circuit"
        raise InputError(
            f"{circuit.name}: a picture holds at most {MAX_SYMBOLS:,} gates and boxes; try {advice}"
        )
    return found


def _of_block(top: Block, level: int, constants: Sequence[int]) -> Iterator[Symbol | None]:
    """None marks an opened call, so that a limit also stops a vast tree of empty ones."""
    stack: list[tuple[Block, Iterator[Op], Sequence[int], Sequence[int], bool]]
    free = top.width

    def with_bits(block: Block, wires: Sequence[int]) -> list[int]:
        """Each opened block's bits take the next rows. Classical registers have none."""
        nonlocal free
        free += block.bits
        return [*wires, *range(free - block.bits - block.size + block.width, free)]

    stack = [(top, iter(top.body), with_bits(top, range(top.width)), constants, False)]
    while stack:
        block, ops, wires, bits, inverse = stack[-1]
        for op in ops:
            if isinstance(op, Zero):
                yield _zero(wires[op.wire])
            elif isinstance(op, Gate | Phase):
                if (controls := fold(op.controls, block.width, wires, bits)) is None:
                    continue
                if isinstance(op, Gate):
                    yield Symbol(Gate(wires[op.target], controls), (wires[op.target],), controls)
                elif controls:
                    yield _phase(Phase(-op.turns if inverse else op.turns, controls))
            elif isinstance(op, Measure | Reset):
                if (controls := fold(op.conditions, block.width, wires, bits)) is not None:
                    yield _collapse(moved(op, wires.__getitem__, controls))
            elif (inner := bind(block, bits, op)) is not None and op.block.body:
                call = Call(op.block, tuple(wires[w] for w in op.wires), inverse != op.inverse)
                if len(stack) > level:
                    yield _folded(call, inner)
                    continue
                yield None
                body = reversed(op.block.body) if call.inverse else iter(op.block.body)
                stack.append((op.block, body, with_bits(op.block, call.wires), inner, call.inverse))
                break
        else:
            stack.pop()


def _folded(call: Call, constants: Sequence[int]) -> Symbol:
    block, names = call.block, wire_names(call.block)
    values = [to_number(constants[w - block.width] for w in r.wires) for r in block.classical]
    held = set(block.terms.roles[Role.CONTROL]) if block.contract else set()
    inside = [wire for wire in range(block.width) if wire not in held] or range(block.width)
    return Symbol(
        evolve(call, constants=tuple(map(hex, values))),
        targets=tuple(call.wires[wire] for wire in inside),
        controls=tuple(call.wires[wire] for wire in sorted(held.difference(inside))),
        label=_box_label(block.name, call.inverse),
        ports=tuple(names[wire].replace("wire ", "#") for wire in inside),
    )


def _of_program(program: Program, level: int) -> Iterator[Symbol | None]:
    stack = [iter(program.body)]
    while stack:
        for op in stack[-1]:
            if isinstance(op, Apply) and (len(stack) <= level or not op.wires):
                yield None
                body = gates.inverse(op.definition.body) if op.inverse else op.definition.body
                stack.append(gates.place(body, op.wires, op.controls))
                break
            yield _instruction(op, len(program.wires))
        else:
            stack.pop()


def _instruction(op: Instruction, width: int) -> Symbol | None:
    if isinstance(op, Gate):
        return Symbol(op, (op.target,), op.controls)
    if isinstance(op, Zero):
        return _zero(op.wire)
    if isinstance(op, Opaque):
        return Symbol(op, tuple(range(width)), (), "unknown", ("",) * width) if width else None
    if isinstance(op, Unitary):
        is_global = not (op.controls or op.theta or op.phi or op.lam)
        return None if is_global else Symbol(op, (op.target,), op.controls, _unitary_label(op))
    if isinstance(op, Measure | Reset):
        return _collapse(op)
    ports = tuple(f"#{index}" for index in range(len(op.wires)))
    return Symbol(op, op.wires, op.controls, _box_label(op.definition.name, op.inverse), ports)


def _zero(wire: int) -> Symbol:
    return Symbol(Zero(wire), (wire,), (), "=0")


def _collapse(op: Collapse) -> Symbol:
    if isinstance(op, Reset):
        return Symbol(op, (op.cleared,), op.conditions, "|0>")
    return Symbol(op, (op.qubit,), op.conditions, "MX" if op.x_basis else "M", into=(op.bit,))


def _phase(op: Phase) -> Symbol:
    *others, last = op.controls
    name = "Z" if op.turns % 1 == Fraction(1, 2) else f"P({_angle(2 * (op.turns % 1))})"
    label = name + " at 0" * (last < 0)
    return Symbol(op, (last if last >= 0 else ~last,), tuple(others), label)


def _box_label(name: str, inverse: bool) -> str:
    head, bracket, rest = (name or "?").partition("(")
    return head + "†" * inverse + bracket + rest


def _unitary_label(op: Unitary) -> str:
    """From the matrix, since an inverted gate keeps the name that it had in the file."""

    def matches(name: str, *angles: Angle) -> bool:
        (known,) = gates.GATES[name](*angles)
        assert isinstance(known, Unitary)
        pairs = zip(sum(gates.matrix(op), ()), sum(gates.matrix(known), ()), strict=True)
        return all(abs(a - b) < 1e-12 for a, b in pairs)

    for name, label in _NAMED.items():
        if matches(name):
            return label
    turn = gates.add(op.phi, op.lam)
    for name in ("p", "rz", "rx", "ry"):
        for angle in (turn,) if name in ("p", "rz") else (op.theta, -op.theta):
            if matches(name, angle):
                return f"{name.capitalize()}({_angle(angle)})"
    angles = (op.theta, op.phi, op.lam, op.gamma)[: 4 if op.gamma else 3]
    return f"U({','.join(map(_angle, angles))})"


def _angle(angle: Angle) -> str:
    if isinstance(angle, float):
        near = Fraction(angle / math.pi).limit_denominator(1024)
        if abs(gates.radians(near) - angle) > 1e-12:
            return f"{angle:.3g}"
        angle = near
    if not angle or max(abs(angle.numerator), angle.denominator) > 1 << 20:
        return f"{gates.radians(angle):.3g}"
    times = {1: "", -1: "-"}.get(angle.numerator, str(angle.numerator))
    return f"{times}π" + f"/{angle.denominator}" * (angle.denominator > 1)
