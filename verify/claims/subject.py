"""The circuit under test, whether it came as a path, a library's object or a block."""

import os
from collections.abc import Mapping

from attrs import evolve, frozen

from circuits import formats
from circuits.contract import Register, Role
from circuits.model import Block, Gate
from circuits.programs.flat import steps
from circuits.programs.preparation import without_preparation
from circuits.programs.program import Program
from circuits.spec.machine import Wires
from verify.claims.placement import placed
from verify.claims.request import Request
from verify.claims.wires import Names


@frozen
class Subject:
    circuit: Program | Block
    wires: tuple[str, ...]
    registers: Mapping[str, Wires]
    declared: Mapping[Role, Wires]
    """The roles that the circuit itself gives to wires."""
    classical: tuple[Register, ...] = ()
    notes: tuple[str, ...] = ()
    resets: Wires = ()
    allocated: Wires = ()
    clean: Wires = ()
    """The qubits that the format takes for clean ancillae, unless they are given another use."""
    provisos: str = ""
    """How this differs from the circuit that was given. Every claim about it ends with this."""

    def header(self, wanted: bool) -> Mapping[Role, Wires]:
        """The declared roles that count. An allocated qubit is no input, so it is always 0."""
        return self.declared if wanted else {Role.ZERO: self.allocated}

    @property
    def name(self) -> str:
        return self.circuit.name

    def names(self) -> Names:
        return Names(self.name, self.wires, self.registers)

    def input_names(self) -> Names:
        """Those of the qubits, and after them those of a file's classical inputs."""
        if not isinstance(program := self.circuit, Program) or not program.classical:
            return self.names()
        wires = (*program.wires, *program.bits)[: program.size]
        return Names(self.name, wires, {**self.registers, **program.classical})

    def program(self) -> Program:
        if isinstance(block := self.circuit, Program):
            return block
        body = tuple(steps(block))
        bits = tuple(f"m[{bit}]" for bit in range(block.all_bits))
        return Program(self.name, self.wires, self.registers, body, bits=bits)


def open_subject(circuit: object, request: Request | None = None) -> Subject:
    """The circuit, or the part of it that the request is about."""
    subject = _open(circuit)
    if request and (request.start or request.end):
        program, provisos = placed(subject.program(), request.start, request.end)
        subject = evolve(_of_program(program), provisos=provisos)
    return skipping_preparation(subject) if request and request.skip_prep else subject


def open_pair(first: object, second: object, request: Request) -> tuple[Subject, Subject]:
    """A layout is the second circuit's, unless only the first has physical qubits."""
    one, other = _open(first), _open(second)
    plain = evolve(request, start=(), end=())
    ours, theirs = plain, request
    if one.wires[:1] == ("$0",) != other.wires[:1]:
        ours, theirs = theirs, ours
    return open_subject(one.circuit, ours), open_subject(other.circuit, theirs)


def skipping_preparation(subject: Subject) -> Subject:
    """Without the leading gates that load an input. It is the same subject if there are none.

    Leading resets are among them: kept, they would leave a claim about the zero input alone.
    """
    program, skipped = without_preparation(subject.program())
    if not skipped and not subject.resets:
        return subject
    wires = {"reset": list(subject.resets)} if subject.resets else {}
    for op in skipped:
        wires.setdefault("x" if isinstance(op, Gate) else op.name, []).append(op.target)
    listed = " and ".join(f"{name} on {subject.names().spell(on)}" for name, on in wires.items())
    provisos = f"{subject.provisos}; without the leading {listed} of {subject.name}"
    if subject.resets:
        reset = set(subject.resets)
        fixed = {wire: bit for wire, bit in program.fixed.items() if wire not in reset}
        subject = _of_program(program := evolve(program, fixed=fixed, resets=()))
    return evolve(subject, circuit=program, provisos=provisos)


def _open(circuit: object) -> Subject:
    if isinstance(circuit, Block):
        return _of_block(circuit)
    if isinstance(circuit, str | os.PathLike):
        return _of_program(formats.read(circuit))
    return _of_program(circuit if isinstance(circuit, Program) else formats.from_object(circuit))


def _of_program(program: Program) -> Subject:
    declared = {
        Role.ZERO: tuple(sorted(wire for wire, bit in program.fixed.items() if not bit)),
        Role.ONE: tuple(sorted(wire for wire, bit in program.fixed.items() if bit)),
        Role.GARBAGE: program.garbage,
    }
    classical = tuple(Register(*named, Role.CLASSICAL) for named in program.classical.items())
    facts = program.notes, program.resets, program.allocated, program.clean
    return Subject(program, program.wires, program.registers, declared, classical, *facts)


def _of_block(block: Block) -> Subject:
    qubits = [register for register in block.registers if register.role is not Role.CLASSICAL]
    wires = [f"wire {wire}" for wire in range(block.width)]
    declared: dict[Role, Wires] = {}
    for register in reversed(qubits):
        for index, wire in enumerate(register.wires):
            wires[wire] = f"{register.name}[{index}]"
        if register.role is not Role.DATA:
            declared[register.role] = register.wires + declared.get(register.role, ())
    views = {register.name: register.wires for register in qubits}
    return Subject(block, tuple(wires), views, declared, block.classical)
