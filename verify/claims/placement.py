"""Where a user says that a compiler has put the qubits, at the start and at the end."""

from collections.abc import Sequence

from attrs import evolve

from circuits.errors import InputError, brief
from circuits.programs.layout import Layout, bring_home, follow
from circuits.programs.program import Program
from circuits.spec.machine import Wires
from verify.claims.wires import Names, identifier

Listed = Sequence[str | int]
"""The items of a list of wires. `a=1` begins a register with wire 1."""


def placed(program: Program, start: Listed, end: Listed) -> tuple[Program, str]:
    """The program on the qubits of its source, and what a claim about it must add."""
    names = Names(program.name, program.wires, program.registers)
    first, registers = _parse(names, "start", start) if start else ((), {})
    last, named = _parse(names, "end", end) if end else (first, {})
    if named and named != registers:
        raise InputError("end: registers must be named and sized as in start, or not be named")
    if len(last) != (count := len(first or program.wires)):
        of = "start" if start else f"{program.name}, since no start is given"
        raise InputError(f"end: expected {count} wires, one for each of {of}, but got {len(last)}")
    if not start:
        moved = bring_home(program, dict(enumerate(last)))
        return moved, f"; the wires of {program.name} end on {names.spell(last)}"
    registers = registers or {"q": tuple(range(count))}
    own = tuple(f"{name}[{at}]" for name, wires in registers.items() for at in range(len(wires)))
    moved = follow(program, Layout(own, registers, first, last))
    moved = evolve(moved, qubits={}, clean=(), barriers=program.barriers)
    parts = (
        f"{name} starts on {names.spell(first[q] for q in qubits)} "
        f"and ends on {names.spell(last[q] for q in qubits)}"
        for name, qubits in registers.items()
    )
    return moved, f"; in {program.name}, {', '.join(parts)}"


def _parse(names: Names, what: str, listed: Listed) -> tuple[Wires, dict[str, Wires]]:
    """The wires, and the registers as positions among them. A bare number is a position."""
    wires: list[int] = []
    starts: dict[str, int] = {}
    for item in listed:
        if isinstance(item, str) and "=" in item:
            name, item = (part.strip() for part in item.split("=", 1))
            if identifier(name) != name or name in starts or (wires and not starts):
                rule = "each register needs a name of its own, as in a=1,3"
                raise InputError(f"{what}: {rule}, but got '{brief(name)}'")
            starts[name] = len(wires)
        if isinstance(item, str) and item.isdecimal() and len(item) < 10:
            item = int(item)
        wires += names.find(what, item)
    ends = [*starts.values(), len(wires)][1:]
    registers = {name: tuple(range(starts[name], e)) for name, e in zip(starts, ends, strict=True)}
    return names.distinct(what, tuple(wires)), registers
