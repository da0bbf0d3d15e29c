"""Where to cut a program that measures, so that each piece can be lifted alone.

Only operations that share no wire change places here, and measurements and resets keep their order.
Which wires are in superposition at a cut is guessed, by running one input. A wrong guess can only
make the lifting fail.
"""

import cmath
import math
from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

from attrs import evolve

from circuits.errors import UnsupportedError
from circuits.measurement import Collapse, Measure, Reset
from circuits.programs.gates import wires_of
from circuits.programs.program import Instruction, Program
from circuits.programs.sparse import Group, State, TooWideError

Layer = tuple[list[Instruction], list[Collapse]]
"""Gates, and then measurements and resets that share no wire."""

Cut = tuple[list[Instruction], list[Instruction], dict[int, Fraction]]
"""The gates before it, those that wait, and the wires that are in the X basis there. Each has a
twist: a phase, in units of π, which a compiler may leave after the Hadamard."""

_WORK = 1 << 22
_ROUNDS = 8
_FAINT = 1e-4  # an amplitude that rounded angles may leave


def layers(body: Sequence[Instruction]) -> list[Layer]:
    """Every gate as early as it can be, so that it is not parted from the gates before it.

    But the one-qubit gates that open a wire go with the operation that first uses it.
    """
    found: list[Layer] = [([], [])]
    ready: dict[int, int] = {}
    opening: dict[int, list[Instruction]] = {}
    latest = 0
    for op in body:
        wires, collapses = wires_of(op), isinstance(op, Measure | Reset)
        if len(wires) == 1 and wires[0] not in ready and not collapses:
            opening.setdefault(wires[0], []).append(op)
            continue
        level = max([latest * collapses, *(ready.get(wire, 0) for wire in wires)])
        found[level][0].extend(gate for wire in wires for gate in opening.pop(wire, ()))
        if isinstance(op, Measure | Reset):
            found[latest := level][1].append(op)
            if (level := level + 1) == len(found):
                found.append(([], []))
        else:
            found[level][0].append(op)
        ready.update(dict.fromkeys(wires, level))
    found[-1][0].extend(gate for gates in opening.values() for gate in gates)
    return found


def cuts(blank: Program, layer: Layer, known: Mapping[int, int]) -> Iterator[Cut]:
    """The likeliest first. A superposition that is not measured waits, with all after it, if it
    can. Else it crosses the cut in the X basis."""
    now, later = layer[0], list[Instruction]()
    used = {wire for op in layer[1] for wire in wires_of(op)}
    groups = _superposed(blank, now, known)
    for _ in range(_ROUNDS):
        starts = {start for group, start in groups.items() if used.isdisjoint(group.wires)}
        if not starts or not (starts := starts & _last(now, used, blank.size)):
            break
        now, waiting = _split(now, starts)
        later, groups = waiting + later, _superposed(blank, now, known)
    yield now, later, _twists(groups)
    if tail := _last(now, used, 1):
        now, waiting = _split(now, tail)
        yield now, waiting + later, _twists(_superposed(blank, now, known))


def _superposed(
    blank: Program, gates: Sequence[Instruction], known: Mapping[int, int]
) -> dict[Group, int]:
    """What the gates leave in superposition, each with the place of the gate that began it."""
    state, clocks = State([0] * blank.size, {}, _WORK), []
    for wire in {wire for op in gates for wire in wires_of(op)}:
        state.bits[wire] = known.get(wire, wire * 40503 >> 7 & 1)
    try:
        for op in gates:
            state.run(evolve(blank, body=(op,)))
            clocks.append(state.clock)
    except (UnsupportedError, TooWideError):
        return {}
    return {group: bisect_left(clocks, group.birth) for group in state.groups.values()}


def _last(gates: Sequence[Instruction], used: Collection[int], most: int) -> set[int]:
    """The places of the gates on at most so many wires that could wait, with all after them."""
    held, places = set(used), set()
    for place in reversed(range(len(gates))):
        if held.isdisjoint(wires := wires_of(gates[place])) and len(wires) <= most:
            places.add(place)
        else:
            held.update(wires)
    return places


def _split(
    gates: Sequence[Instruction], starts: Collection[int]
) -> tuple[list[Instruction], list[Instruction]]:
    """The gates that follow none of those at these places, and the others."""
    now, waiting, held = [], [], set[int]()
    for place, op in enumerate(gates):
        if place in starts or not held.isdisjoint(wires_of(op)):
            held.update(wires_of(op))
            waiting.append(op)
        else:
            now.append(op)
    return now, waiting


def _twists(groups: Iterable[Group]) -> dict[int, Fraction]:
    found = {}
    for group in groups:
        amplitudes = group.amplitudes
        best = max((round(abs(value), 3), key) for key, value in amplitudes.items())[1]
        for at, wire in enumerate(group.wires):
            low, high = (amplitudes.get(key, 0) for key in (best & ~(1 << at), best | 1 << at))
            if abs(abs(low) - abs(high)) < _FAINT:
                found[wire] = Fraction(round(64 * cmath.phase(high / low) / math.pi), 64) % 1
    return found
