"""The final measurements of two circuits: outputs are paired by the bits that they are read into.

A compiler that ends with its qubits on other wires says so only by where it measures them. So the
second circuit gets swaps that bring each measured wire to where the first reads the same bit.
"""

from collections.abc import Collection

from attrs import evolve, frozen

from circuits.model import Gate
from circuits.programs.layout import bring_home
from circuits.programs.program import Bit, Program
from circuits.spec.machine import Wires


@frozen
class Aligned:
    second: Program
    places: Wires
    obstacle: str = ""
    """How the measurements differ, where no pairing of outputs can make them the same."""


def align(first: Program, second: Program, places: Wires, silent: Collection[int]) -> Aligned:
    """`places` has the place of each wire of the second circuit among those of the first.

    A place in `silent` ends at 0 or does not count, so that only one circuit need measure it.
    """
    ours = dict(first.readout)
    theirs = {b: places[w] if w >= 0 else ~places[~w] for b, w in second.readout.items()}
    differ = Aligned(second, places, f"{first.name} and {second.name} measure differently: ")

    def refuse(why: str) -> Aligned:
        return evolve(differ, obstacle=differ.obstacle + why)

    for side, other in ((ours, second), (theirs, first)):
        used = set(other.bits)
        for bit, wire in side.items():
            if wire not in silent and bit not in other.readout and _name(bit) in used:
                return refuse(f"in {other.name}, {_name(bit)} holds no final measurement")
    if not ours or not theirs:
        return Aligned(second, places)
    if ours.keys().isdisjoint(theirs):
        mine, yours = ([w for w in side.values() if w not in silent] for side in (ours, theirs))
        if mine == yours:
            return Aligned(second, places)
        return refuse("they share no bit, and do not read the same wires in the same order")

    shared = [bit for bit in ours if bit in theirs]
    pairs = {
        (ours[bit], theirs[bit]) if ours[bit] >= 0 else (~ours[bit], ~theirs[bit]) for bit in shared
    }
    sources = {home: max(source, ~source) for home, source in pairs}
    if len(set(sources.values())) < len(pairs):
        return refuse("one reads a wire into several bits, which the other fills from several")

    # The second circuit may lack a wire on which the first has a result.
    lacking = sorted(sources.keys() - set(places))
    if lacking and second.bits:
        return refuse(f"only {first.name} has {first.wires[lacking[0]]}, which it measures")
    places, wires = (*places, *lacking), (*second.wires, *(first.wires[w] for w in lacking))
    own = {place: wire for wire, place in enumerate(places)}
    moved = bring_home(evolve(second, wires=wires), {own[h]: own[s] for h, s in sources.items()})
    flips = tuple(Gate(own[home]) for home, source in sorted(pairs) if source < 0)
    moved = evolve(moved, body=moved.body + flips, added=moved.added + len(flips))

    theirs = {b: places[w] if w >= 0 else -1 for b, w in moved.readout.items()}
    for program, side in ((first, ours), (second, theirs)):
        for bit in sorted(side.keys() - shared):
            if side[bit] not in silent:
                return Aligned(
                    moved, places, f"{differ.obstacle}only {program.name} writes {_name(bit)}"
                )
    return Aligned(moved, places)


def _name(bit: Bit) -> str:
    return f"{bit[0]}[{bit[1]}]"
