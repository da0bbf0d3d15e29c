"""Finding an addition in the Fourier basis at the end of a frame.

The transform back ends on the register's top wire, and each wire has an eighth of a turn that reads
the one below it. That gives the register. With the transform taken off, the numbers that were added
can be read from the phases, one bit on each wire.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

from attrs import evolve

from circuits.lifting.fourier import Addition
from circuits.lifting.frame import RIGHT, TURN
from verify.decompiling.peeling import Peeling, ones

_LEAST_WIRES = 4
_LOOK = 12
"""How many of a wire's last eighths may come after the one that reads the wire below."""
_FINEST = TURN >> 10
"""No coarser rotation is taken for one that a compiler dropped."""


def take_addition(peeling: Peeling, top: int) -> bool:
    """Take an addition to the register that ends on this wire, if there is one."""
    chain, frame = _chain(peeling, top), peeling.frame
    # The last link may have led to a control, since adding it to the lowest wire is a Toffoli.
    for register in (chain, chain[1:]):
        if len(register) < _LEAST_WIRES:
            break
        before, mark = frame.alive.bit_count(), peeling.mark()
        slack = max(frame.slack, _dropped(peeling, len(register)))
        for negated in (False, True):
            frame.slack = slack
            addition = _read(peeling, Addition(register, (), negated))
            peeling.restore(mark)
            for frame.slack in (slack, min(slack << 4, _FINEST)) if addition.terms else ():
                frame.run(addition.undoing())
                if frame.alive.bit_length() <= mark.frame.rotations and (
                    frame.alive.bit_count() < before
                ):
                    peeling.taken.append(addition)
                    return True
                peeling.restore(mark)
    return False


def _chain(peeling: Peeling, top: int) -> tuple[int, ...]:
    """The register, lowest wire first. Clifford gates may have put higher wires into any axis."""
    wires, above = [top], 0
    while True:
        wire = 1 << wires[-1]
        eighths = filter(peeling.is_eighth, ones(peeling.flipping(wires[-1])))
        rows = (peeling.row(rotation) for rotation, _ in zip(eighths, range(_LOOK), strict=False))
        reads = (z & ~above & ~wire for x, z in rows if x & ~above == wire)
        if not (below := next((z for z in reads if z.bit_count() == 1), 0)):
            return tuple(reversed(wires))
        wires.append(below.bit_length() - 1)
        above |= wire


def _dropped(peeling: Peeling, wires: int) -> int:
    """A slack that covers the rotations of which there are too few for two transforms and a sum."""
    frame = peeling.frame
    sizes = (abs(_centred(frame.angles[place])) for places in frame.places.values() for place in places)
    counts = Counter((TURN * 3 // (2 * size)).bit_length() - 1 for size in sizes)
    for bits in range(12, wires + 2):
        if counts[bits] < 3 * (wires + 2 - bits):
            return 3 * TURN >> bits
    return 0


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


def _terms(peeling: Peeling, addition: Addition, size: int) -> Iterator[tuple[int, tuple[int, ...]]]:
    """The numbers that are added under this many controls."""
    frame, places = peeling.frame, {1 << wire: t for t, wire in enumerate(addition.register)}
    inside, flipping = sum(places), 0
    for wire in addition.register:
        flipping |= peeling.flipping(wire)
    angles = defaultdict[int, dict[int, int]](dict)
    for rotation in ones(frame.alive & ~flipping):
        if abs(_centred(frame.angles[rotation])) > frame.slack:
            x, z = peeling.row(rotation)
            if not x and z & inside in places and (z & ~inside).bit_count() == size:
                angles[z & ~inside].setdefault(places[z & inside], peeling.angle(rotation, 0, z))
    sign = (-1) ** (size + addition.negated)
    for controls, seen in sorted(angles.items()):
        number = 0
        for t in range(2 - size, len(places)):
            unit, bit = TURN >> t + size + 1, 1 << t + size - 2
            number += bit * (abs(_centred(sign * seen.get(t, 0) - number * unit)) > RIGHT // 4)
        if number.bit_count() > (2 * bit - number).bit_count():
            number -= 2 * bit
        if number:
            yield number, tuple(ones(controls))


def _centred(angle: int) -> int:
    """Up to quarter turns, which are in the frame."""
    return (angle + RIGHT // 2) % RIGHT - RIGHT // 2
