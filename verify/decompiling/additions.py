"""Finding an addition in the Fourier basis at the end of a frame.

The transform back ends on the register's top wire, and each wire has an eighth of a turn that reads
the one below it. That gives the register. With the transform taken off, the numbers that were added
can be read from the phases, one bit on each wire.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

from attrs import evolve

from circuits.lifting.fourier import Addition
from circuits.lifting.frame import RIGHT, TURN, centred, ones
from verify.decompiling.peeling import Peeling

_LEAST_WIRES = 4
_LOOK = 16
"""How many of a wire's last eighths may come after the one that reads the wire below."""


def take_addition(peeling: Peeling) -> bool:
    """Take the addition with which the circuit ends, if there is one."""
    chain, frame = _chain(peeling), peeling.frame
    # The last link may have led to a control, since adding it to the lowest wire is a Toffoli.
    for register in (chain, chain[1:]):
        if len(register) < _LEAST_WIRES:
            break
        mark = peeling.mark()
        for negated in (False, True):
            addition = _read(peeling, Addition(register, (), negated))
            peeling.restore(mark)
            if addition.terms:
                frame.run(addition.undoing())
                if not frame.alive & ~mark.frame.alive:
                    peeling.taken.append(addition)
                    return True
                peeling.restore(mark)
    return False


def _chain(peeling: Peeling) -> tuple[int, ...]:
    """The register, lowest wire first. Clifford gates may have put higher wires into any axis."""
    wires: list[int] = []
    above, candidates = 0, peeling.frame.alive
    while True:
        eighths = islice(filter(peeling.is_eighth, ones(candidates)), _LOOK)
        for x, z in map(peeling.row, eighths):
            x, z = x & ~above, z & ~above & ~x
            if x.bit_count() == z.bit_count() == 1 and (not wires or x == 1 << wires[-1]):
                break
        else:
            return tuple(reversed(wires))
        wires[-1:] = x.bit_length() - 1, z.bit_length() - 1
        above, candidates = above | x, peeling.flipping(wires[-1])


def _read(peeling: Peeling, addition: Addition) -> Addition:
    """With the terms that the phases show. It leaves the frame changed."""
    frame = peeling.frame
    old = len(frame.axes)
    for step in addition.transform():
        frame.run([step])
        if (frame.alive >> old).bit_count() > len(addition.register):  # it does not cancel
            return addition
    for size in (2, 1):
        found = evolve(addition, terms=tuple(_terms(peeling, addition, size)))
        frame.run(found.subtracting())
        addition = evolve(addition, terms=addition.terms + found.terms)
    return addition


def _terms(
    peeling: Peeling, addition: Addition, size: int
) -> Iterator[tuple[int, tuple[int, ...]]]:
    """The numbers that are added under this many controls."""
    frame, places = peeling.frame, {1 << wire: t for t, wire in enumerate(addition.register)}
    inside, flipping = sum(places), 0
    for wire in addition.register:
        flipping |= peeling.flipping(wire)
    angles = defaultdict[int, dict[int, int]](dict)
    for rotation in ones(frame.alive & ~flipping):
        x, z = peeling.row(rotation)
        if not x and z & inside in places and (z & ~inside).bit_count() == size:
            angles[z & ~inside].setdefault(places[z & inside], peeling.angle(rotation, 0, z))
    sign = (-1) ** (size + addition.negated)
    for controls, seen in sorted(angles.items()):
        number = 0
        for t in range(2 - size, len(places)):
            unit, bit = TURN >> t + size + 1, 1 << t + size - 2
            number += bit * (abs(centred(sign * seen.get(t, 0) - number * unit)) > RIGHT // 4)
        if number.bit_count() > (2 * bit - number).bit_count():
            number -= 2 * bit
        if number:
            yield number, tuple(ones(controls))
