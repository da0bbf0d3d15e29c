"""Finding an X gate under three controls that is of relative phase, as Qiskit's `rc3x` is.

It is eight eighths of a turn: two that flip the target and read one control, four that read the
target and the other two, and the first two again. Read one by one, each could be off by a Clifford
gate, which would stay in the frame and blur all gates before it. So it is taken in one fixed form,
and the next one on that target in the inverse form, whose phases cancel those of the first.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice, product

from attrs import frozen

from circuits.lifting.fourier import hadamard
from circuits.lifting.frame import ones
from circuits.lifting.rewrite import Plain
from circuits.model import Gate, Phase
from verify.decompiling.peeling import Peeling

_EIGHTH = Fraction(1, 8)
_WIRES = 3
_ALL, _LEAST = 8, 4
"""How many rotations go with it. Fewer do if a compiler has cancelled its end against the next."""


@frozen
class _End:
    """The gate's last two rotations."""

    cost: int
    target: int
    gathering: list[Plain]
    """The CX gates that put each of the target and the control on one wire."""
    steps: list[Plain]
    reads: list[int]


def take_relative(peeling: Peeling, rotations: tuple[int, int]) -> bool:
    """Take such a gate, if it ends with these two eighths."""
    start, before = peeling.mark(), peeling.frame.alive.bit_count()
    if best := min(_ends(peeling, rotations), key=lambda end: end.cost, default=None):
        target, end, (base, *reads) = best.target, best.steps, best.reads
        peeling.take(*best.gathering, *(Gate(target, (wire,)) for wire in ones(base)))
        p, q, _ = sorted((z ^ base for z in reads), key=int.bit_count)
        first, q = peeling.gather_reads(p, q)
        second, _ = peeling.gather_reads(q & ~(1 << first))
        sign, mark, options = peeling.signs.get(target, 1), peeling.mark(), []
        for a, b in product((first, ~first), (second, ~second)):
            peeling.take(*(steps := [*end, *_middle(target, a, b, sign), *end]))
            options.append((before - peeling.frame.alive.bit_count(), steps))
            peeling.restore(mark)
            if options[-1][0] >= _ALL:
                break
        gone, steps = max(options, key=lambda option: option[0])
        if gone >= _LEAST:
            peeling.take(*steps)
            peeling.signs = peeling.signs | {target: -sign}
            return True
    peeling.restore(start)
    return False


def _ends(peeling: Peeling, rotations: tuple[int, int]) -> Iterator[_End]:
    """Each that fits. CX gates that are yet to be taken may have spread it over several wires."""
    start, flips = peeling.mark(), peeling.row(rotations[0])[0]
    for target in islice(ones(flips), _WIRES):
        peeling.take(*(Gate(wire, (target,)) for wire in ones(flips ^ 1 << target)))
        (_, none), (_, read) = sorted(map(peeling.row, rotations))
        mark = peeling.mark()
        for control in islice(ones(0 if none or read >> target & 1 else read), _WIRES):
            peeling.take(*(Gate(control, (wire,)) for wire in ones(read ^ 1 << control)))
            for polarity, sign in product((control, ~control), (1, -1)):
                if reads := _middle_reads(peeling, target, steps := _end(target, polarity, sign)):
                    gathering = peeling.taken[start.taken :]
                    cost = len(gathering) + sum(map(int.bit_count, reads))
                    yield _End(cost, target, gathering, steps, reads)
            peeling.restore(mark)
        peeling.restore(start)


def _middle_reads(peeling: Peeling, target: int, end: list[Plain]) -> list[int]:
    """The other Zs of the four rotations that this end lays bare, the fewest first."""
    frame, mark, bit = peeling.frame, peeling.mark(), 1 << target
    peeling.take(*end)
    rotations = list(islice(ones(peeling.clashes(bit, 0)), 4))
    rows = [peeling.row(rotation) for rotation in rotations if peeling.is_eighth(rotation)]
    bare = not frame.alive & ~mark.frame.alive
    peeling.restore(mark)
    reads = sorted({z ^ bit for x, z in rows if not x}, key=lambda z: (z.bit_count(), z))
    whole = bare and len(reads) == 4 and reads[0] ^ reads[1] == reads[2] ^ reads[3]
    return reads if whole else []


def _end(target: int, control: int, sign: int) -> list[Plain]:
    there, back = (Phase(s * _EIGHTH, (target,)) for s in (sign, -sign))
    return [hadamard(target), back, Gate(target, (control,)), there, hadamard(target)]


def _middle(target: int, a: int, b: int, sign: int) -> list[Plain]:
    there, back = (Phase(s * _EIGHTH, (target,)) for s in (sign, -sign))
    return [back, Gate(target, (b,)), there, Gate(target, (a,))] * 2
