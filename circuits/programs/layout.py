"""A compiled circuit, seen from the qubits of its source.

A compiler puts each logical qubit on some physical wire, and routing leaves it on another. The
wires are renamed by where the qubits start, and swaps at the end bring each of them home. What
comes out is an ordinary program, so nothing after this knows of layouts.
"""

from collections.abc import Mapping

from attrs import evolve, frozen

from circuits.errors import InputError
from circuits.programs.gates import permute, place
from circuits.programs.program import Program
from circuits.spec.machine import Wires


@frozen
class Layout:
    names: tuple[str, ...]
    """Of the source's qubits, in its order."""
    registers: Mapping[str, Wires]
    """The source's, as positions among those names."""
    start: Wires
    """The physical wire on which each qubit starts. It may go on to list spare wires."""
    end: Wires
    """The physical wire on which each of those ends."""


def follow(program: Program, layout: Layout) -> Program:
    """The program on the source's qubits, and after them the wires that the source lacks."""
    width, count = len(program.wires), len(layout.names)
    for wires in (layout.start, layout.end):
        distinct = len(set(wires) & set(range(width)))
        if not count <= distinct == len(wires) == len(layout.start):
            raise InputError(
                f"{program.name}: a layout needs a wire of its own for each of {count} qubits, "
                "at the start and at the end"
            )
    start = (*layout.start, *sorted(set(range(width)) - set(layout.start)))
    logical = sorted(range(width), key=start.__getitem__)

    def renamed(wires: Wires) -> Wires:
        return tuple(sorted(logical[wire] for wire in wires))

    stem = "ancilla"
    while stem in layout.registers or any(name.startswith(f"{stem}[") for name in layout.names):
        stem += "_"
    spare = tuple(range(count, width))
    started = evolve(
        program,
        wires=(*layout.names, *(f"{stem}[{wire - count}]" for wire in spare)),
        registers={**layout.registers, **({stem: spare} if spare else {})},
        body=tuple(place(program.body, [*logical, *range(width, width + len(program.bits))])),
        fixed={logical[wire]: bit for wire, bit in program.fixed.items()},
        garbage=renamed(program.garbage),
        resets=renamed(program.resets),
        allocated=renamed(program.allocated),
        readout={bit: _moved(wire, logical) for bit, wire in program.readout.items()},
        spare=spare,
    )
    return bring_home(started, {qubit: logical[wire] for qubit, wire in enumerate(layout.end)})


def bring_home(program: Program, sources: Mapping[int, int]) -> Program:
    """The program, and then swaps after which each wire `w` holds what `sources[w]` held.

    What is pushed off its wire goes where its chain of moves began. All else stays in place.
    """
    complete, taken = dict(sources), set(sources.values())
    for home in sources.keys() - taken:
        vacated = home
        while vacated in sources:
            vacated = sources[vacated]
        complete[vacated] = home
    homes = list(range(len(program.wires)))
    for home, source in complete.items():
        homes[source] = home
    swaps = tuple(permute(dict(sorted(complete.items()))))
    return evolve(
        program,
        body=program.body + swaps,
        garbage=tuple(sorted(homes[wire] for wire in program.garbage)),
        readout={bit: _moved(wire, homes) for bit, wire in program.readout.items()},
        added=program.added + len(swaps),
    )


def _moved(wire: int, places: list[int]) -> int:
    return places[wire] if wire >= 0 else ~places[~wire]
